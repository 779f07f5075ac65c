"""The company's lines of business, by the figures of the annual report."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ruin_core import Company, Line
from ruin_core.company.assumptions import MAX_LINES
from ruinboard import wording
from ruinboard.site import inputs, layout
from ruinboard.site.company import editing, report_rows
from ruinboard.site.session import state
from ruinboard.workspace import annual_report, company_edits


def edit() -> None:
    company = editing.company()
    rows = {id: annual_report.reported(line) for id, (line, _) in company_edits.lines(state.workspace()).items()}
    report_rows.show(rows, "line", _revise, _remove)
    if len(company.lines) < MAX_LINES:
        with inputs.row("line-actions"):
            for label, key, make in (
                ("Add a line", "add_line", annual_report.another_line),
                ("Add catastrophes", "add_catastrophes", annual_report.catastrophe),
            ):
                inputs.button(label, key=key, on_click=partial(_add, make), icon=":material/add:")
            if company.lacks_catastrophes:
                none = partial(editing.change, catastrophes_unknown=False)
                inputs.button("We have no catastrophe risk", key="no_catastrophes", on_click=none)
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


def _revise(id: int, field: str, value: Any) -> None:
    editing.store(company_edits.revised(state.workspace(), id, field, value))


def _add(make: Callable[[Company], Line]) -> None:
    company = editing.company()
    editing.change(lines=(*company.lines, make(company)))


def _remove(id: int) -> None:
    editing.store(company_edits.without_line(state.workspace(), id))
