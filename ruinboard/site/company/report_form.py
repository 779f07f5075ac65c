"""A first entry from the annual report. Nothing is worked out, or replaced, until the figures are whole."""

from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import InvalidInput, Line, Scenario
from ruin_core.company.assumptions import MAX_LINES
from ruin_core.decisions.as_company import ORDINARY_COST_CV
from ruinboard import wording
from ruinboard.content.figures import Answer
from ruinboard.site import inputs, layout
from ruinboard.site.company import fields, report_rows
from ruinboard.site.session import changes, state
from ruinboard.workspace import annual_report
from ruinboard.workspace.annual_report import Reported
from ruinboard.workspace.form import Form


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
    layout.answer(Answer("Copy these figures from your annual report. The rest is filled in for you."), "answer_form")
    with inputs.row("report-head"):
        inputs.text("Company", draft.name, key="report_name", on_change=partial(_set, "name"))
        inputs.text("Currency", draft.currency, key="report_currency", on_change=partial(_set, "currency"))
        fields.OWN_FUNDS.box(draft.capital, "report_capital", partial(_set, "capital"))
        for name, box, absent in (
            ("requirement", fields.REQUIREMENT, "optional"),
            ("invested", fields.INVESTED, "own funds + reserves"),
        ):
            sets = partial(_set, name)
            box.box(getattr(draft, name), f"report_{name}", sets, on_empty=partial(sets, None), placeholder=absent)
    report_rows.show(draft.rows, "report", _set_figure, _remove)
    layout.note(report_rows.MEANING)
    with inputs.row("report-actions"):
        inputs.button(
            "Show the answer", key="report_done", on_click=_finish, type="primary", does=f"Enter “{draft.name}”"
        )
        if len(draft.lines) < MAX_LINES:
            inputs.button("Add a line", key="report_add", on_click=_add, icon=":material/add:")
        inputs.button("Cancel", key="report_cancel", on_click=partial(_set, "is_open", False), does="Close the form")
    layout.note(_filled_in())


def _filled_in() -> str:
    cost, inflation, tax, earned, swing = map(
        wording.percent,
        (
            ORDINARY_COST_CV,
            annual_report.USUAL_INFLATION,
            annual_report.USUAL_TAX,
            annual_report.USUAL_RETURN,
            annual_report.USUAL_VOLATILITY,
        ),
    )
    return (
        "Filled in, and yours to change afterwards: each line’s swings, from Solvency II’s figures for its segment; "
        f"and, as illustrations, the spread of claim sizes, a cost shock of {cost}, a plan of "
        f"{wording.duration(_years(), 1)} with {inflation} inflation and {tax} tax, and a return of {earned} give or "
        f"take {swing}. There are no catastrophes, treaties, growth or dividends until you add them. "
        "This company replaces the insurer on every page; Undo in the sidebar brings that back."
    )


def _set_figure(id: int, name: str, value: Any) -> None:
    state.update(form=_draft().with_figure(id, name, value))


def _add() -> None:
    state.update(form=_draft().with_another_row())


def _remove(id: int) -> None:
    state.update(form=_draft().without_row(id))


def _years() -> float:
    """The board's horizon, if it has set one."""
    return state.workspace().company_scenario().horizon or annual_report.USUAL_YEARS


def _missing(row: Reported) -> list[str]:
    absent = [box.title for name, box in fields.REPORTED.items() if getattr(row, name) is None]
    return [f"“{title}”" for title in (*([] if row.segment else ["Segment"]), *absent)]


def _line(row: Reported) -> Line:
    if line := annual_report.starting_line(row, ORDINARY_COST_CV):
        return line
    raise InvalidInput(f"“{row.name}” needs a gross premium above 0. Catastrophes can be added after the first answer.")


def _finish() -> None:
    if changes.has_unseen_refusal("report_"):
        raise InvalidInput("One of the figures was not taken. See the message above, then try again.")
    draft = _draft()
    gaps = [f"{wording.listed(missing)} for {row.name}" for row in draft.lines if (missing := _missing(row))]
    if draft.capital is None or gaps:
        funds = [f"“{fields.OWN_FUNDS.title}”"] if draft.capital is None else []
        raise InvalidInput(f"Still to fill in: {'; '.join([*funds, *gaps])}.")
    lines = [_line(row) for row in draft.lines]
    company = annual_report.starting_company(lines, draft.capital, draft.requirement, draft.invested)
    limit = state.workspace().base.target
    state.load_at_once(Scenario(company, draft.capital, draft.name, draft.currency, horizon=_years(), target=limit))
    state.update(form=None)
