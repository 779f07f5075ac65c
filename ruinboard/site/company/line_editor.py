"""One line's claims, swings and treaties, with where its starting values come from."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import Line
from ruin_core.company import COVER_KINDS, SEGMENTS
from ruinboard import wording
from ruinboard.content import ranges
from ruinboard.site import inputs, layout
from ruinboard.site.company import cover_editor, editing, fields
from ruinboard.site.editors import law_editor
from ruinboard.site.session import state
from ruinboard.workspace import annual_report

_STARTED = ("claim_size", *annual_report.SHOCKS)


def edit() -> None:
    lines, chosen = editing.company().lines, state.kept("chosen_line", lambda: [0])
    at = min(chosen[0], len(lines) - 1)
    if len(lines) > 1:
        names = {index: f"{index + 1}. {line.name}" for index, line in enumerate(lines)}
        with st.container(width=320):
            inputs.choice("Line", at, names, key="chosen_line", on_change=partial(chosen.__setitem__, 0))
    left, right = st.columns(2, gap="large")
    with left:
        _claims(at, lines[at])
    with right:
        _swings(at, lines[at])
    layout.subheading("Treaties, in the order in which they apply")
    for column, kind in zip(st.columns(len(COVER_KINDS), border=True), COVER_KINDS, strict=True):
        with column:
            cover_editor.edit(at, kind)
    layout.note("A treaty that you switch on starts with invented terms. Enter your own.")


def _set(at: int, name: str, value: Any) -> None:
    editing.change_line(at, lambda line: replace(line, **{name: value}))


def _start(line: Line) -> Line | None:
    return annual_report.starting_line(annual_report.reported(line), editing.company().cost_cv)


def _claims(at: int, line: Line) -> None:
    currency = state.workspace().base.currency
    law_editor.edit(
        "Claim sizes",
        line.claim_size,
        key=f"line_{at}_size",
        on_change=partial(_set, at, "claim_size"),
        latest=lambda: editing.line(at).claim_size,
        unit=currency,
        average=ranges.titled("Average claim", currency),
    )
    if line.segment and "claim_size" in annual_report.at_start(line, editing.company().cost_cv):
        spread = wording.number(SEGMENTS[line.segment].claim_cv)
        layout.note(f"A starting value: a standard deviation of {spread} times the average is our illustration.")
    if ratio := annual_report.reported(line).loss_ratio:
        layout.note(f"These claims make a loss ratio of {wording.percent(ratio)}.")


def _swings(at: int, line: Line) -> None:
    start, unchanged = _start(line), annual_report.at_start(line, editing.company().cost_cv)
    for name, field in fields.SHOCKS.items():
        field.box(getattr(line, name), f"line_{at}_{name}", partial(_set, at, name))
        if start and name in unchanged:
            layout.note(f"A starting value, which follows the line’s figures. {_origin(start, name)}")
        elif start:
            usual = wording.percent(getattr(start, name))
            layout.note(
                f"Kept when the line’s figures change. The starting value would be {usual}. {_origin(start, name)}"
            )
    if start is None:
        layout.note("Starting values are offered for a line that has a segment, a premium and a loss ratio.")
    elif len(unchanged) < len(_STARTED):
        label = "Use the starting values for claim sizes and swings"
        inputs.button(label, key=f"line_{at}_restart", on_click=partial(editing.change_line, at, _restarted))


def _origin(start: Line, name: str) -> str:
    segment = SEGMENTS[str(start.segment)]
    if name == "reserve_cv":
        return f"With the cost shock, it gives Solvency II’s {wording.percent(segment.reserve_deviation)} of reserves."
    deviation = f"Solvency II’s {wording.percent(segment.premium_deviation)} of premium"
    if start.frequency_cv:
        return f"With luck and the cost shock, it gives {deviation}."
    return f"Luck and the cost shock already exceed {deviation}."


def _restarted(line: Line) -> Line:
    start = _start(line)
    return replace(line, **{name: getattr(start, name) for name in _STARTED}) if start else line
