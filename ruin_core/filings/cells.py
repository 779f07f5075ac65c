"""Amounts and units in the cells of a sheet."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ruin_core.claims.reading.amounts import currency_in, read_amounts, says_nothing
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.sheet import Sheet
from ruin_core.claims.reading.units import states_a_unit, unit_in
from ruin_core.errors import InvalidInput


class Cell(NamedTuple):
    """`place` names it in a message."""

    sheet: Sheet
    row: int
    column: int
    place: str

    @property
    def text(self) -> str:
        return str(self.sheet.cells.at[self.row, self.column])

    @property
    def stored(self) -> float:
        """NaN unless a workbook holds it as a number."""
        return np.nan if self.sheet.numbers is None else float(self.sheet.numbers[self.column][self.row])


def filled_rows(sheet: Sheet) -> dict[int, dict[int, str]]:
    """The text of each cell that has any, by row and column."""
    columns: list[Any] = sheet.cells.columns.tolist()
    rows = ((row, dict(zip(columns, texts, strict=True))) for row, *texts in sheet.cells.itertuples())
    return {row: {at: text for at, text in cells.items() if text} for row, cells in rows if any(cells.values())}


def amounts(cells: Sequence[Cell], decimal: str | None) -> list[float | None]:
    """None for an empty cell. They are read together, so that one cell can settle the decimal mark of another."""
    values = np.array([cell.stored for cell in cells], float)
    texts = pd.Series([cell.text for cell in cells], [cell.row for cell in cells], dtype="str")
    typed = np.isnan(values) & ~says_nothing(texts)
    if typed.any():
        values[typed] = read_amounts(texts[typed], decimal)
    for at in np.flatnonzero(typed & np.isnan(values))[:1]:
        raise InvalidInput(f"{cells[at].place} reads {quoted(cells[at].text)}, which is not an amount. Correct it.")
    return [None if np.isnan(value) else float(value) for value in values]


def stated(captions: Iterable[str]) -> tuple[float | None, str]:
    """The unit and the currency that the text around a table gives, if it does."""
    for caption in captions:
        if (unit := unit_in(caption)) and states_a_unit(caption):
            return float(unit), currency_in(caption)
    return None, ""
