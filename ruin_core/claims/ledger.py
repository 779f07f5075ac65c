"""An insurer's claims, read from its own file."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading import doubts, periods, rows
from ruin_core.claims.reading.amounts import Amounts, currency_in, read_amounts
from ruin_core.claims.reading.columns import Column, guess_amounts, guess_dates
from ruin_core.claims.reading.dates import Days, read_dates
from ruin_core.claims.reading.options import NO_COLUMN, ReadOptions
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.rows import Reason
from ruin_core.claims.reading.sheet import MAX_BYTES, MAX_CLAIMS, TOO_MANY_ROWS
from ruin_core.claims.reading.table import Listing, read_tables
from ruin_core.claims.reading.vocabulary import CURRENCY_COLUMN
from ruin_core.errors import InvalidInput

_PER_CLAIM = ("amounts", "dates", "lines", "limits", "at_limit", "deductibles")


@dataclass(frozen=True, eq=False)
class Ledger:
    r"""What `read_claims` gives: the claims in the file's order, with an account of how the file was read.

    Attributes:
        amounts, dates: One entry a claim. The dates are None if none were read.
        currency: As the file names it, or empty.
        form, sheet, amount_column, date_column: The kind of file, and where in it the claims were found.
        left_out: Every row that is neither blank, the header nor a claim: row, reason, content.
        warnings: Doubts to show to whoever relies on the figures.
        notes: What the reader decided, such as to add payments up. Show these too.
        period: The first and the last day covered; None when the dates do not span a period.
        date_unit: "day", or the "month", "quarter" or "year" that a date stands for. `dates` has its first day.
        lines, limits, at_limit, deductibles: One entry a claim, or None if the file does not give them: its line of
            business, its policy limit (infinite if none), whether it was cut off there, and its deductible.
        line_column, limit_column, deductible_column, claim_column: Where these and the claim numbers were found.
        payments, unit: How rows of one claim were treated, and what the amounts were multiplied by.

    >>> content = b"date,amount\n2025-01-13,120.50\n2025-01-22,300\n2025-01-25,0"
    >>> ledger = read_claims(content)
    >>> ledger.total, ledger.days, len(ledger.left_out)
    (420.5, 10, 1)
    """

    amounts: Floats
    dates: Days | None
    currency: str
    form: str
    sheet: str
    amount_column: str
    date_column: str | None
    left_out: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()
    period: tuple[date, date] | None = None
    date_unit: str = "day"
    lines: NDArray[np.object_] | None = None
    limits: Floats | None = None
    at_limit: Flags | None = None
    deductibles: Floats | None = None
    line_column: str | None = None
    limit_column: str | None = None
    deductible_column: str | None = None
    claim_column: str | None = None
    payments: str = "separate"
    unit: float = 1.0

    def __post_init__(self) -> None:
        if self.period is None and self.first_date != self.last_date:
            object.__setattr__(self, "period", (self.first_date, self.last_date))

    @property
    def total(self) -> float:
        return math.fsum(self.amounts)

    @property
    def first_date(self) -> date | None:
        return None if self.dates is None else self.dates.min().item()

    @property
    def last_date(self) -> date | None:
        """The day of the last claim, or the end of its month, quarter or year if the dates are no finer."""
        return None if self.dates is None else periods.last_day(self.dates, self.date_unit)

    @property
    def days(self) -> int | None:
        """The length of the period, both ends included."""
        return None if self.period is None else (self.period[1] - self.period[0]).days + 1

    @property
    def line_names(self) -> tuple[str, ...]:
        """The lines of business, the one with the largest total first."""
        if self.lines is None:
            return ()
        totals = pd.Series(self.amounts).groupby(self.lines).sum()
        return tuple(totals.sort_values(ascending=False, kind="stable").index)

    @property
    def lost_rows(self) -> dict[str, int]:
        """How many rows that may have been claims were left out, by reason."""
        counts = self.left_out["reason"].value_counts()
        return {str(reason): count for reason, count in counts.items() if reason not in rows.LAYOUT}

    def of_line(self, name: str) -> "Ledger":
        """The claims of one line of business, over the period of the whole."""
        if name not in self.line_names:
            names = ", ".join(map(quoted, self.line_names))
            remedy = f"The lines are {names}." if names else "Say which column holds the lines of business."
            raise InvalidInput(f"There is no line {quoted(name)}. {remedy}")
        return self.where(np.asarray(self.lines == name))

    def where(self, chosen: Flags) -> "Ledger":
        """The claims for which `chosen` is true, over the period of the whole."""
        if not chosen.any():
            raise InvalidInput("No claim was chosen.")
        columns = {name: getattr(self, name) for name in _PER_CLAIM}
        return replace(self, **{name: column[chosen] for name, column in columns.items() if column is not None})


def read_claims(source: bytes | str | os.PathLike[str], options: ReadOptions | None = None) -> Ledger:
    r"""Read a CSV, TSV, text or xlsx file of one claim a row, ready for `fit_laws` and `check_arrivals`.

    `source` is its path or its content, and `options` override the guesses about it. Raises `Ambiguous` when the file
    has two readings, and `InvalidInput` when it has none.

    >>> content = b"date,amount\n2025-01-13,120.50\n2025-01-22,300\n2025-01-25,0"
    >>> read_claims(content).amounts.tolist()
    [120.5, 300.0]
    """
    options = options or ReadOptions()
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InvalidInput(f"The file cannot be opened: {error.strerror}.") from None
    return ledger_from(read_tables(source, options.separator), options)


def choose_table(tables: Sequence[Listing], sheet: str | None) -> Listing:
    for table in tables:
        if sheet is None or table.sheet.name.casefold() == sheet.casefold():
            return table
    names = ", ".join(quoted(table.sheet.name) for table in tables if table.sheet.name)
    raise InvalidInput(f"No sheet {quoted(sheet)} has data. " + (f"Choose from {names}." if names else "This is text."))


def ledger_from(tables: Sequence[Listing], options: ReadOptions) -> Ledger:
    """The second half of `read_claims`, for trying other options without splitting the file again."""
    table = choose_table(tables, options.sheet)
    body = table.body
    if body.empty:
        raise InvalidInput(f"There are no claims below the first row, {quoted(_content(table.rows).iloc[0])}.")
    shifted = rows.shifted_rows(table)
    amount = table.column(options.amount) if options.amount else guess_amounts(table.columns)
    when = _date_column(table, amount, options.date)

    read = _amounts(table, amount, options.decimal)
    values = read.values.to_numpy()
    days = None if when is None else read_dates(body[when.position], options.date_order)
    dated = np.zeros(len(body), dtype=bool) if days is None else ~np.isnat(days)
    totals = rows.total_rows(body, values, dated)
    faults = {
        Reason.TITLE: rows.titles(body, np.isfinite(values) | dated),
        Reason.HEADER: rows.repeated_headers(table),
        Reason.TOTAL: totals,
        Reason.SHIFTED: shifted,
        Reason.NO_AMOUNT: (body[amount.position] == "").to_numpy(),
        Reason.UNREADABLE: np.isnan(values),
        Reason.ZERO: values == 0,
        Reason.NEGATIVE: values < 0,
        Reason.OUT_OF_RANGE: (values < rows.SMALLEST) | (values > rows.LARGEST),
        Reason.NO_DATE: ~dated & (days is not None),
    }
    kept = ~np.any(list(faults.values()), axis=0)
    left_out = _left_out(table, faults, kept)
    _refuse_if_mostly_lost(left_out, int(kept.sum()), amount)

    warnings = [*doubts.about_sheets(tables, table), *doubts.about_columns(table, amount, when)]
    warnings += doubts.about_rows(table, amount, kept, np.isnan(values) & ~faults[Reason.HEADER])
    warnings += doubts.about_total(np.where(np.abs(values) <= rows.LARGEST, values, np.nan), totals)
    if when is not None and days is not None:
        warnings += doubts.about_dates(days[kept], body[when.position][kept])
    return Ledger(
        amounts=values[kept],
        dates=None if days is None else days[kept],
        currency=read.currency or currency_in(amount.heading) or _listed_currency(table),
        form=table.sheet.form,
        sheet=table.sheet.name,
        amount_column=amount.name,
        date_column=None if when is None else when.name,
        left_out=left_out,
        warnings=tuple(warnings),
    )


def _date_column(table: Listing, amount: Column, wanted: str | None) -> Column | None:
    if wanted == NO_COLUMN:
        return None
    column = table.column(wanted) if wanted else guess_dates(table.columns, amount)
    if column is amount:
        raise InvalidInput(f"{quoted(amount.name)} cannot hold both the amounts and the dates. Choose another column.")
    return column


def _amounts(table: Listing, column: Column, decimal: str | None) -> Amounts:
    cells = table.body[column.position]
    if table.sheet.numbers is None:
        return read_amounts(cells, decimal)
    stored = table.sheet.numbers[column.position].loc[cells.index]
    typed = read_amounts(cells[stored.isna()], decimal)
    return Amounts(stored.fillna(typed.values), typed.currency)


def _listed_currency(table: Listing) -> str:
    columns = [column for column in table.columns if CURRENCY_COLUMN.search(column.words)]
    listed = doubts.currencies_in(table, columns[0]) if columns else []
    return currency_in(listed[0]) if len(listed) == 1 else ""


def _left_out(table: Listing, faults: dict[Reason, Flags], kept: Flags) -> pd.DataFrame:
    titles = table.rows.loc[: table.header_row - 1]
    first_fault = np.argmax([fault[~kept] for fault in faults.values()], axis=0)
    reasons = [Reason.TITLE.value] * len(titles) + np.array([reason.value for reason in faults], object)[
        first_fault
    ].tolist()
    content = _content(pd.concat([titles, table.body[~kept]]))
    return pd.DataFrame({"row": content.index, "reason": pd.array(reasons, dtype="str"), "content": content.array})


def _content(cells: pd.DataFrame) -> "pd.Series[str]":
    joined = pd.Series("", index=cells.index, dtype="str")
    for _, column in cells.iloc[:, :30].items():
        joined = joined + column.str.slice(0, 60) + " | "
    return joined.str.strip(" |")


def _refuse_if_mostly_lost(left_out: pd.DataFrame, kept: int, amount: Column) -> None:
    if kept > MAX_CLAIMS:
        raise InvalidInput(TOO_MANY_ROWS)
    # Many empty or zero amounts are normal in a ledger; many unreadable rows mean a wrong reading.
    suspect = left_out[left_out["reason"].isin([Reason.UNREADABLE, Reason.NEGATIVE, Reason.NO_DATE])]
    if kept and len(suspect) <= max(kept, 3):
        return
    blamed = suspect if len(suspect) else left_out
    reason = blamed["reason"].mode().iloc[0]
    example = blamed[blamed["reason"] == reason].iloc[0]
    remedy = {
        Reason.NEGATIVE: "If payments are booked with a minus sign, remove it.",
        Reason.NO_DATE: "Choose another date column or order, or read the file without dates.",
    }.get(reason, "Check the amount column and the decimal mark.")
    raise InvalidInput(
        f"With amounts from {quoted(amount.name)}, {'most' if kept else 'all'} rows would be left out. "
        f"Row {example['row']}, {quoted(example['content'], 60)}: {reason}. {remedy}"
    )
