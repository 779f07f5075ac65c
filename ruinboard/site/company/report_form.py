"""A first entry, from a filing or by hand. Nothing is replaced until the figures are whole."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import Company, InvalidInput, Scenario
from ruin_core.claims import Ambiguous
from ruin_core.company.assumptions import MAX_LINES
from ruin_core.company.segments import PROPERTY
from ruin_core.company.solvency import euro_rate
from ruin_core.filings import starting
from ruin_core.filings.filing import Filing, Reported
from ruin_core.filings.lines_table import NEEDED
from ruin_core.filings.reading import MAX_BYTES, read_filing
from ruinboard import wording
from ruinboard.content.company import starting as words
from ruinboard.content.figures import Answer
from ruinboard.site import finding_view, inputs, layout, uploads
from ruinboard.site.company import fields, report_rows
from ruinboard.site.session import changes, state, work
from ruinboard.workspace import plausibility
from ruinboard.workspace.form import Form

_UNITS = dict(zip(starting.UNITS, ("Whole units", "Thousands", "Millions"), strict=True))


def _draft() -> Form:
    return state.workspace().form or Form()


def _set(name: str, value: Any) -> None:
    state.update(form=replace(_draft(), **{name: value}))


def is_open() -> bool:
    form = state.workspace().form
    return form is not None and form.is_open and not state.presenting()


def start() -> None:
    _set("is_open", True)


def show() -> None:
    draft = _draft()
    opening = "Open your Solvency II templates or a table of lines, or copy the figures from your annual report."
    layout.answer(Answer(f"{opening} The rest is filled in for you."), "answer_form")
    upload, paste = st.columns(2, gap="medium")
    with upload:
        label = "Open a workbook of templates, or a table of lines"
        uploads.box(label, key="filing", on_upload=lambda _, content: _read(content), megabytes=MAX_BYTES // 2**20)
    with paste:
        inputs.pasted(
            f"Or paste a table: {', '.join(NEEDED)}", key="pasted_lines", on_change=lambda text: _read(text.encode())
        )
    _head(draft)
    with inputs.row("report-actions"):
        does = f"Enter “{draft.name}”"
        inputs.button("Show the answer", key="report_done", on_click=_finish, type="primary", does=does)
        inputs.button("Cancel", key="report_cancel", on_click=partial(_set, "is_open", False), does="Close the form")
    for note in draft.notes:
        layout.explain(note)
    report_rows.show(draft.rows, "report", _set_figure, _remove)
    if len(draft.lines) < MAX_LINES:
        inputs.button("Add a line", key="report_add", on_click=_add, icon=":material/add:")
    layout.note(f"{report_rows.MEANING} This company replaces the insurer on every page; Undo brings that back.")
    if not _gaps(draft):
        _review(draft)


def _head(draft: Form) -> None:
    def optional(name: str, field: fields.Field, absent: str) -> None:
        sets = partial(_set, name)
        field.box(getattr(draft, name), f"report_{name}", sets, on_empty=partial(sets, None), placeholder=absent)

    with inputs.row("report-head"):
        inputs.text("Company", draft.name, key="report_name", on_change=partial(_set, "name"))
        inputs.text("Currency", draft.currency, key="report_currency", on_change=partial(_set, "currency"))
        if euro_rate(draft.currency, None) is None:
            fields.EURO.box(draft.euro, "report_euro", _set_euro)
        inputs.choice("Amounts are in", draft.unit or 1.0, _UNITS, key="report_unit", on_change=partial(_set, "unit"))
        fields.OWN_FUNDS.box(draft.capital, "report_capital", partial(_set, "capital"))
        optional("requirement", fields.REQUIREMENT, "optional")
        optional("invested", fields.INVESTED, "own funds + reserves")
        if any(row.segment in PROPERTY for row in draft.lines):
            optional("catastrophe", fields.CATASTROPHE, "0 for none")


def _review(draft: Form) -> None:
    layout.subheading("What is assumed")
    if layout.ready(made := work.now(_made, draft, _years())):
        finding_view.show(words.review(draft, made, work.calculator()), "assumed")
        finding_view.show(words.questions(made, work.calculator()), "questions")


def _made(filing: Filing, years: float) -> Scenario[Company]:
    return starting.start(filing, years=years)


def _read(content: bytes, decimal: str | None = None) -> None:
    try:
        state.update(form=_draft().with_filing(read_filing(content, decimal)))
    except Ambiguous as doubt:
        if doubt.option != "decimal":
            raise
        answers = {meaning: partial(_read, content, mark) for mark, meaning in doubt.choices.items()}
        raise changes.Question(str(doubt), answers) from None


def _set_euro(rate: float) -> None:
    draft = replace(_draft(), euro=rate)
    state.update(form=replace(draft, unit=starting.likely_unit(draft) or draft.unit))


def _set_figure(id: int, name: str, value: Any) -> None:
    state.update(form=_draft().with_figure(id, name, value))


def _add() -> None:
    state.update(form=_draft().with_another_row())


def _remove(id: int) -> None:
    state.update(form=_draft().without_row(id))


def _years() -> float:
    """The board's horizon, if it has set one."""
    return state.workspace().company_scenario().horizon or starting.USUAL_YEARS


def _missing(row: Reported) -> list[str]:
    asked = (name for name in fields.REPORTED if name != "loss_ratio" or row.premium != 0)
    absent = [fields.REPORTED[name].title for name in asked if getattr(row, name) is None]
    return [f"“{title}”" for title in (*([] if row.segment else ["Segment"]), *absent)]


def _gaps(draft: Form) -> list[str]:
    head = {fields.OWN_FUNDS: draft.capital, fields.EURO: euro_rate(draft.currency, draft.euro)}
    rows = [f"{wording.listed(missing)} for {row.name}" for row in draft.lines if (missing := _missing(row))]
    return [*(f"“{field.title}”" for field, value in head.items() if value is None), *rows]


def _finish() -> None:
    if changes.has_unseen_refusal("report_"):
        raise InvalidInput("One of the figures was not taken. See the message above, then try again.")
    if gaps := _gaps(draft := _draft()):
        raise InvalidInput(f"Still to fill in: {'; '.join(gaps)}.")
    state.load_at_once(state.workspace().with_own_appetite(starting.start(draft, draft.name, _years())))
    entered = replace(state.workspace(), form=None)
    state.store(plausibility.confirmed(entered, plausibility.in_workspace(entered)) if draft.is_checked else entered)
