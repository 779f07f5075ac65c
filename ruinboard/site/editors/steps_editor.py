"""A plan or a scenario as one small table of years by lines."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from ruin_core import InvalidInput, Line, Step
from ruin_core.company.plan import LEAST_FACTOR, MOST_FACTOR
from ruinboard.site import inputs, layout
from ruinboard.site.session import state
from ruinboard.workspace import company_edits
from ruinboard.workspace.plan_table import AMOUNTS, PlanTable, neutral

_OF_LINES = {
    "volume": "Volume of business (± %)",
    "premium": "Prices (± %)",
    "claim_size": "Claim size (± %)",
    "claim_rate": "Claim frequency (± %)",
    "expenses": "Expenses (± %)",
    "reserves": "Cost of the reserves, once (± %)",
    "catastrophe": "A catastrophe, before reinsurance",
}
_OF_COMPANY = {"capital": "Capital raised", "investments": "Investments, once (± %)"}
_ABREAST = 7

Steps = tuple[Step, ...]


def edit(key: str, latest: Callable[[], Steps], on_change: Callable[[Steps], None]) -> None:
    def table() -> PlanTable:
        scenario = state.workspace().company_scenario()
        return PlanTable(scenario.model.lines, latest(), scenario.whole_years)

    def typed(what: str, year: int, id: int | None, value: float) -> None:
        value += neutral(what)
        if what not in AMOUNTS and not LEAST_FACTOR <= value <= MOST_FACTOR:
            raise InvalidInput("Give a change from −99% to 9,900%.")
        line = None if id is None else company_edits.line(state.workspace(), id)[0]
        on_change(table().with_cell(what, year, line, value))

    chosen, shown = state.kept(f"{key}_shown", lambda: {"what": "volume"}), table()
    with st.container(width=360):
        inputs.choice(
            "For each line", chosen["what"], _OF_LINES, key=f"{key}_what", on_change=lambda x: chosen.update(what=x)
        )
    cells: list[tuple[str, str, int | None, Line | None]] = [
        *((x.name, chosen["what"], id, x) for id, (x, _) in company_edits.lines(state.workspace()).items()),
        *((title, what, None, None) for what, title in _OF_COMPANY.items()),
    ]
    for first in range(0, len(cells), _ABREAST):
        block = cells[first : first + _ABREAST]
        with st.container(key=f"grid-{key}-{first}", gap="xsmall"):
            for year in range(1, shown.years + 1):
                with inputs.row(f"{key}_{first}_{year}"), inputs.of(f"year {year}"):
                    st.markdown(f"Year {year}", width=60)
                    for title, what, id, line in block:
                        change = partial(typed, what, year, id)
                        inputs.optional_number(
                            title,
                            round(shown.cell(what, year, line) - neutral(what), 10) or None,
                            key=f"{key}_{what}_{id}_{year}",
                            on_change=change,
                            on_empty=partial(change, 0.0),
                            placeholder="0",
                            percent=what not in AMOUNTS,
                            shows_label=year == 1,
                        )
    layout.note(
        "Each change is against the year as it would be with growth and inflation alone, and fills the years below it. "
        "Capital that is paid out is negative. A catastrophe line follows the volume of its segment."
    )
