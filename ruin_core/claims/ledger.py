"""An insurer's claims, read from its own file."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading import doubts, rows
from ruin_core.claims.reading.amounts import DECIMAL_MARKS, Amounts, currency_in, read_amounts
from ruin_core.claims.reading.columns import Column, guess_amounts, guess_dates
from ruin_core.claims.reading.dates import DATE_ORDERS, Days, read_dates
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.rows import Reason
from ruin_core.claims.reading.sheet import MAX_BYTES, MAX_CLAIMS, TOO_MANY_ROWS
from ruin_core.claims.reading.table import Listing, read_tables
from ruin_core.claims.reading.vocabulary import CURRENCY_COLUMN
from ruin_core.errors import InvalidInput

NO_DATES = "none"


@dataclass(frozen=True)
class ReadOptions:
    r"""Overrides for the guesses of `read_claims`. Use them when it asks, or guesses wrongly.

    Args:
        sheet: The name of a workbook's sheet.
        amount, date: A column, by name or by number from 1. A date of "none" reads no dates.
        decimal: "." or ",".
        date_order: "dmy", "mdy" or "ymd".
        separator: "tab", "semicolon", "bar", "comma", "space", "aligned" or "none".

    >>> content = b"amount\n1.250\n2.500"
    >>> read_claims(content, ReadOptions(decimal=",")).amounts
    array([1250., 2500.])
    """

    sheet: str | None = None
    amount: str | None = None
    date: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    separator: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InvalidInput("The decimal mark must be a point or a comma.")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InvalidInput(f"The date order must be one of: {', '.join(DATE_ORDERS)}.")


@dataclass(frozen=True, eq=False)
class Ledger:
    r"""What `read_claims` gives: the claims in the file's order, with an account of how the file was read.

    Attributes:
        amounts, dates: One entry a claim. The dates are None if none were read.
        currency: As the file names it, or empty.
        form, sheet, amount_column, date_column: The kind of file, and where in it the claims were found.
        left_out: Every row that is neither blank, the header nor a claim: row, reason, content.
        warnings: Doubts to show to whoever relies on the figures.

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

    @property
    def total(self) -> float:
        return math.fsum(self.amounts)

    @property
    def first_date(self) -> date | None:
        return None if self.dates is None else self.dates.min().item()

    @property
    def last_date(self) -> date | None:
        return None if self.dates is None else self.dates.max().item()

    @property
    def days(self) -> int | None:
        """From the first claim to the last, both included; None when the dates do not span a period."""
        if self.first_date is None or self.last_date is None or self.first_date == self.last_date:
            return None
        return (self.last_date - self.first_date).days + 1

    @property
    def lost_rows(self) -> dict[str, int]:
        """How many rows that may have been claims were left out, by reason."""
        counts = self.left_out["reason"].value_counts()
        return {str(reason): count for reason, count in counts.items() if reason not in rows.LAYOUT}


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
    if wanted == NO_DATES:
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
