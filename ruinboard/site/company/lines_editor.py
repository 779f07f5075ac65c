"""The company's lines of business, by the figures of the annual report."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Company, InvalidInput, Line
from ruin_core.company.plan import MAX_LINES
from ruinboard import wording
from ruinboard.site import inputs, layout
from ruinboard.site.company import editing, report_rows
from ruinboard.site.session import state
from ruinboard.workspace import annual_report


def edit() -> None:
    company = editing.company()
    report_rows.show([annual_report.reported(line) for line in company.lines], "line", _revise, _remove)
    if len(company.lines) < MAX_LINES:
        with inputs.row("line-actions"):
            for label, key, make in (
                ("Add a line", "add_line", annual_report.another_line),
                ("Add catastrophes", "add_catastrophes", annual_report.catastrophe),
            ):
                inputs.button(label, key=key, on_click=partial(_add, make), icon=":material/add:")
    layout.note(
        f"{_totals(company)}{report_rows.MEANING} Changing one figure keeps the others in its row, and the average "
        "claim follows. A new line comes with invented figures to type over. Catastrophes are a line without premium: "
        "set their size under “Claims and treaties”."
    )


def _totals(company: Company) -> str:
    premium = sum(line.premium for line in company.lines)
    costs = sum(line.claim_rate * line.claim_size.mean + line.premium * line.expenses for line in company.lines)
    if not premium:
        return ""
    amount = wording.money(premium, state.workspace().base.currency)
    return f"In all, {amount} of premium at a gross combined ratio of {wording.percent(costs / premium)}. "


def _revise(at: int, field: str, value: Any) -> None:
    editing.change_line(at, lambda line: annual_report.revised(line, editing.company().cost_cv, field, value))


def _add(make: Callable[[Company], Line]) -> None:
    company = editing.company()
    editing.change(lines=(*company.lines, make(company)))


def _remove(at: int) -> None:
    company = editing.company()
    rest = company.lines[:at] + company.lines[at + 1 :]
    if not rest:
        raise InvalidInput("A company needs at least one line. Add another before removing this one.")
    state.load_at_once(state.workspace().with_company(replace(company, lines=rest)))  # so that it can be undone
