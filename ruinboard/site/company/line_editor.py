"""One line's claims, swings and treaties, with where its starting values come from."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput, Line
from ruin_core.company import COVER_KINDS, SEGMENTS
from ruin_core.company.starting_values import size_factor, with_cost_shock, without_cost_shock
from ruinboard import wording
from ruinboard.content import ranges
from ruinboard.content.company.starting import TRACK_RECORD
from ruinboard.site import inputs, layout
from ruinboard.site.company import catastrophe_editor, cover_editor, editing, fields, tower_editor
from ruinboard.site.editors import law_editor
from ruinboard.site.session import state
from ruinboard.workspace import annual_report, company_edits
from ruinboard.workspace.line_notes import LineNotes


def edit() -> None:
    lines, chosen = company_edits.lines(state.workspace()), state.kept("chosen_line", lambda: [0])
    id = chosen[0] if chosen[0] in lines else next(iter(lines))
    if len(lines) > 1:
        names = {each: f"{number}. {line.name}" for number, (each, (line, _)) in enumerate(lines.items(), 1)}
        with st.container(width=320):
            inputs.choice("Line", id, names, key="chosen_line", on_change=partial(chosen.__setitem__, 0))
    line, notes = lines[id]
    with inputs.of(line.name):
        left, right = st.columns(2, gap="large")
        with left:
            _claims(line, notes)
        with right:
            _swings(line, notes)
        if line.is_catastrophe and not line.is_in_run_off:
            catastrophe_editor.edit(id)
        layout.subheading("Treaties, in the order in which they apply")
        with st.container(border=True):
            tower_editor.edit(id)
        for column, kind in zip(st.columns(2, border=True), COVER_KINDS[1:], strict=True):
            with column:
                cover_editor.edit(id, kind)
    layout.note("A new treaty starts with invented terms: enter your own. One that is switched off keeps them.")


def _whole(line: Line, name: str) -> float:
    return float(f"{with_cost_shock(getattr(line, name), editing.company().cost_cv):.6g}")


def _set_whole(id: int, name: str, spread: float) -> None:
    if spread < (cost_cv := editing.company().cost_cv) * (1 - 1e-5):
        raise InvalidInput(
            f"The cost shock alone is {wording.percent(cost_cv)}. Give at least that, or lower it under “Plan”."
        )
    own: dict[str, Any] = {name: without_cost_shock(spread, cost_cv)}
    editing.change_line(id, lambda line: replace(line, **own))


def _start(line: Line) -> Line | None:
    return annual_report.starting_line(line, editing.company())


def _claims(line: Line, notes: LineNotes) -> None:
    id, currency = notes.id, state.workspace().base.currency
    law_editor.edit(
        "Claim sizes",
        line.claim_size,
        key=f"line_{id}_size",
        on_change=lambda law: editing.change_line(id, lambda old: annual_report.with_claim_size(old, law)),
        latest=lambda: editing.line(id).claim_size,
        unit=currency,
        average=ranges.titled("Average claim", currency),
    )
    if line.segment and "claim_size" in notes.follows:
        spread = wording.number(SEGMENTS[line.segment].claim_cv)
        layout.note(f"A starting value: a standard deviation of {spread} times the average is our illustration.")
    if ratio := annual_report.reported(line).loss_ratio:
        layout.note(f"These claims make a loss ratio of {wording.percent(ratio)}, after any deductible and limit.")


def _swings(line: Line, notes: LineNotes) -> None:
    id, start, unchanged = notes.id, _start(line), notes.follows
    for name, field in fields.SHOCKS.items():
        field.box(_whole(line, name), f"line_{id}_{name}", partial(_set_whole, id, name))
        if start and name in unchanged:
            layout.note(f"A starting value, which follows the line’s figures. {_origin(start, name)}")
        elif start:
            usual = wording.percent(_whole(start, name))
            layout.note(
                f"Kept when the line’s figures change. The starting value would be {usual}. {_origin(start, name)}"
            )
    offered = "Starting values are offered for a line that has a segment, a premium and a loss ratio."
    layout.note(TRACK_RECORD if start else offered)
    if start and len(unchanged) < len(annual_report.STARTED):
        label = "Use the starting values for claim sizes and swings"
        inputs.button(label, key=f"line_{id}_restart", on_click=partial(editing.change_line, id, _restarted))


def _origin(start: Line, name: str) -> str:
    segment = SEGMENTS[str(start.segment)]
    factor = size_factor(start.premium, editing.company().euro)
    small = f", times {wording.number(factor)} for so small a book" * (factor > 1)
    if name == "reserve_cv":
        return f"It is Solvency II’s {wording.percent(segment.reserve_deviation)} of reserves{small}."
    deviation = f"Solvency II’s {wording.percent(segment.premium_deviation)} of premium{small}"
    return (
        f"With luck, it gives {deviation}."
        if start.frequency_cv
        else f"Luck and the cost shock already exceed {deviation}."
    )


def _restarted(line: Line) -> Line:
    return annual_report.restarted(line, editing.company(), annual_report.STARTED)
