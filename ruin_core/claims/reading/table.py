"""The table inside a file: which sheet, which row names the columns, and what each column holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ruin_core.arrays import Floats
from ruin_core.cached import cached_property
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.amounts import currency_of, is_amount, is_placeholder, read_amounts
from ruin_core.claims.reading.columns import Column
from ruin_core.claims.reading.dates import is_written_date
from ruin_core.claims.reading.questions import Ambiguous, quoted
from ruin_core.claims.reading.sheet import MAX_BYTES, SHRINK, Sheet
from ruin_core.claims.reading.text import SEPARATORS, read_text
from ruin_core.claims.reading.workbook import read_workbook
from ruin_core.errors import InvalidInput

_SAMPLE_ROWS, _SPARSE_SAMPLE = 200, 10
WORKBOOK_START = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True, eq=False)
class Listing:
    sheet: Sheet
    rows: pd.DataFrame
    """The sheet's rows that are not blank."""
    header_row: int
    """0 when there is no header."""

    @cached_property
    def body(self) -> pd.DataFrame:
        return self.rows.loc[self.header_row + 1 :]

    @cached_property
    def columns(self) -> list[Column]:
        """The columns in use, each under a name of its own and with a sample from the whole of its length."""
        sample = self.body.sample(min(len(self.body), _SAMPLE_ROWS), random_state=0).sort_index()
        columns: dict[str, Column] = {}
        for position in map(int, self.rows.columns):
            heading = " ".join(str(self.rows.at[self.header_row, position]).split())[:80] if self.header_row else ""
            name = heading or f"Column {position + 1}"
            while name in columns:
                name += f" (column {position + 1})"
            if heading or (self.body[position] != "").any():
                cells = _filled(sample[position])
                if cells.empty and len(sample) < len(self.body):  # Few claims have a reserve, and they are large.
                    cells = _filled(self.body[position]).head(_SPARSE_SAMPLE)
                columns[name] = Column(name, position, heading, cells, len(sample))
        return list(columns.values())

    def column(self, wanted: str) -> Column:
        """The column with this name, in any case, or with this number counted from 1."""
        exact = [column for column in self.columns if column.name == wanted]
        spelled = wanted.strip().casefold()
        close = [column for column in self.columns if spelled in (column.name.casefold(), str(column.position + 1))]
        if not exact + close:
            names = ", ".join(quoted(column.name) for column in self.columns[:30])
            raise InvalidInput(f"There is no column {quoted(wanted)}. The columns are {names}.")
        return (exact + close)[0]

    def several(self, wanted: str) -> list[Column]:
        """One column, or several joined by plus signs: "Paid + Reserve"."""
        try:
            return [self.column(wanted)]
        except InvalidInput:
            if "+" not in wanted:
                raise
        return list(dict.fromkeys(self.column(name) for name in wanted.split(" + " if " + " in wanted else "+")))

    def cells(self, column: Column) -> "pd.Series[str]":
        return self.body[column.position]

    def amounts(self, columns: Sequence[Column], decimal: str | None) -> tuple[Floats, str]:
        """One row of values for each column, NaN where a cell holds none; and their currency."""
        values, typed = self._numbers(self.body, columns, decimal)
        return values, currency_of(typed)

    def glance(self, columns: Sequence[Column], decimal: str | None, rows: int) -> Floats:
        """The values in so many rows, for comparing columns. It asks no question."""
        drawn = self.body.sample(min(len(self.body), rows), random_state=0).index
        sample = self.body.loc[pd.unique(np.concatenate([drawn, *(column.sample.index for column in columns)]))]
        try:
            return self._numbers(sample, columns, decimal)[0]
        except Ambiguous:
            return self._numbers(sample, columns, ".")[0]

    def _numbers(
        self, rows: pd.DataFrame, columns: Sequence[Column], decimal: str | None
    ) -> tuple[Floats, "pd.Series[str]"]:
        """The values, and the cells whose text gave one. Read together, one column settles another's decimal mark."""
        cells = pd.concat([rows[column.position] for column in columns])
        values = np.full(len(cells), np.nan)
        if (stored := self.sheet.numbers) is not None:
            values = np.concatenate([stored[column.position].loc[rows.index] for column in columns])
        is_text = np.isnan(values)
        values[is_text] = read_amounts(cells[is_text], decimal)
        return values.reshape(len(columns), -1), cells[is_text & ~np.isnan(values)]

    @property
    def promise(self) -> tuple[bool, bool, bool, int]:
        """Orders sheets by how much they look like a list of claims."""
        has_amounts = any(column.amount_score > 0 for column in self.columns)
        has_dates = any(column.date_score > 0 for column in self.columns)
        return has_amounts, not self.sheet.hidden, has_dates, len(self.body)


def _filled(cells: "pd.Series[str]") -> "pd.Series[str]":
    return cells[~is_placeholder(cells)]


def read_sheets(data: bytes, separator: str | None = None) -> list[Sheet]:
    if len(data) > MAX_BYTES:
        raise InvalidInput(f"The file is larger than {MAX_BYTES // 2**20} MB, which is the limit. {SHRINK}")
    if separator not in (None, *SEPARATORS):
        raise InvalidInput(f"The separator must be one of: {', '.join(SEPARATORS)}.")
    if data.startswith(_OLD_OFFICE):
        raise InvalidInput("This is an old xls workbook, or one with a password. Save it as plain xlsx or CSV.")
    return read_workbook(data) if data.startswith(WORKBOOK_START) else [read_text(data, separator)]


def read_tables(data: bytes, separator: str | None = None) -> list[Listing]:
    """The table on each sheet that is not empty, the likeliest list of claims first."""
    tables = []
    for sheet in read_sheets(data, separator):
        filled = (sheet.cells != "").any(axis=1)
        if filled.any():
            rows = sheet.cells if filled.all() else sheet.cells[filled]
            tables.append(Listing(sheet, rows, _find_header(rows.head(_SAMPLE_ROWS))))
    if not tables:
        raise InvalidInput("The file is empty. Export the claims again.")
    return sorted(tables, key=lambda table: table.promise, reverse=True)


def _find_header(top: pd.DataFrame) -> int:
    """The row above the data that has words where the data have amounts and dates."""
    numeric = top.map(is_amount).to_numpy(bool)
    dated = top.map(is_written_date).to_numpy(bool)
    is_value = numeric | dated
    if not is_value.any():
        return int(top.index[0])

    # Judged by the kind of value, so that "Exported; 2025-08-01" above the table does not pass for a claim.
    as_usual = np.where(dated.sum(axis=0) > numeric.sum(axis=0), dated, numeric)
    counts = as_usual.sum(axis=0)
    is_data = np.asarray(as_usual[:, counts >= 0.8 * counts.max()].all(axis=1))
    value_columns = counts >= 0.5 * counts.max()
    runs = np.flatnonzero(np.convolve(is_data, np.ones(5))[4:] == 5)
    end = runs[0] if len(runs) else np.flatnonzero(is_value.any(axis=1))[-1]

    filled = (top != "").to_numpy()
    is_title = (filled[:, 0] & (filled.sum(axis=1) == 1)) & (np.median(filled.sum(axis=1)) > 1)
    possible = ~is_value[:, value_columns].any(axis=1) & ~is_title & ~top.duplicated().to_numpy()
    worded = ~is_placeholder(pd.Series(top.to_numpy().ravel(), dtype="str")).reshape(top.shape)
    ranks = {}
    for index in np.flatnonzero(possible[:end]).tolist():
        words = [str(cell) for cell in top.iloc[index].to_numpy()[value_columns & worded[index]]]
        known = sum(map(vocabulary.is_heading, words))
        if known or (2 * len(words) > value_columns.sum() and not is_data[:index].any()):
            ranks[int(top.index[index])] = (len(words), known, index)
    return max(ranks, key=lambda row: ranks[row], default=0)
