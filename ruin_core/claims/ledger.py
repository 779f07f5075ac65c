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
from ruin_core.claims.reading import doubts, periods, rows, summaries, units
from ruin_core.claims.reading.amounts import currency_in
from ruin_core.claims.reading.columns import joint_name
from ruin_core.claims.reading.dates import Days
from ruin_core.claims.reading.dating import find_dates
from ruin_core.claims.reading.details import Details
from ruin_core.claims.reading.losses import guess_losses
from ruin_core.claims.reading.options import ReadOptions
from ruin_core.claims.reading.payments import Repeats, claim_numbers
from ruin_core.claims.reading.questions import Remarks, quoted
from ruin_core.claims.reading.sheet import MAX_BYTES
from ruin_core.claims.reading.sheets import choose_table
from ruin_core.claims.reading.sifting import Sieve, content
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
        period: The first and the last day covered; None without dates, or if they span too few days to tell.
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
        first, last = self.first_date, self.last_date
        if first and last and not (self.period or periods.is_too_brief((last - first).days + 1, len(self.amounts))):
            object.__setattr__(self, "period", (first, last))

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


def ledger_from(tables: Sequence[Listing], options: ReadOptions) -> Ledger:
    """The second half of `read_claims`, for trying other options without splitting the file again."""
    remarks = Remarks()
    table = choose_table(tables, options.sheet, remarks)
    if table.body.empty:
        raise InvalidInput(f"There are no claims below the first row, {quoted(content(table.rows).iloc[0])}.")
    shifted = rows.shifted_rows(table)
    remarks.warnings += doubts.about_currencies(table)
    if not options.amount:
        summaries.refuse_triangle(table)
    losses = table.several(options.amount) if options.amount else guess_losses(table, options.decimal, remarks)
    figures, currency = table.amounts(losses, options.decimal)
    dating = find_dates(table, losses, options, remarks)
    sieve = Sieve(table, losses, figures, dating.days if dating else None, shifted)
    others = [column for column in table.columns if column not in (*losses, *(dating.columns if dating else ()))]
    details = Details(table, others, sieve.entries, options, remarks)
    line_column, lines = details.lines()

    numbers = claim_numbers(table, others, options)
    entries = np.flatnonzero(sieve.entries)
    repeats = numbers and Repeats(table, numbers, losses, entries, sieve.values, dating, lines, options)
    payments = repeats.treatment(remarks) if repeats and repeats.count else "separate"
    claims = sieve.whole_claims(repeats, payments) if repeats and payments != "separate" else sieve.single_claims()
    left_out = sieve.left_out()
    remarks.warnings += summaries.about_counts(table, losses, sieve.kept, insists=bool(options.amount))
    remarks.warnings += summaries.about_rates(others, is_dated=dating is not None, insists=bool(options.amount))
    remarks.warnings += sieve.doubts()

    unit = float(options.unit or units.guess_unit(losses, sieve.captions(), remarks))
    amounts = units.scaled(claims.amounts, unit)
    days, date_unit = None, "day"
    if dating and claims.days is not None:
        days, date_unit = dating.settle(claims.days, claims.rows, options, remarks)
    remarks.warnings += summaries.about_totals(losses[0], days, date_unit)
    deductible_column, deductibles = details.deductibles(unit, claims.rows)
    limit_column, limits, at_limit = details.limits(unit, claims.rows, amounts, deductibles)
    ledger = Ledger(
        amounts=amounts,
        dates=days,
        currency=currency or currency_in(losses[0].heading) or _listed_currency(table),
        form=table.sheet.form,
        sheet=table.sheet.name,
        amount_column=joint_name(losses),
        date_column=joint_name(dating.columns) if dating else None,
        left_out=left_out,
        warnings=tuple(remarks.warnings),
        notes=tuple(remarks.notes),
        date_unit=date_unit,
        lines=None if lines is None else lines[claims.rows],
        limits=limits,
        at_limit=at_limit,
        deductibles=deductibles,
        line_column=line_column,
        limit_column=limit_column,
        deductible_column=deductible_column,
        claim_column=numbers.name if numbers else None,
        payments=payments,
        unit=unit,
    )
    if days is None or ledger.period:
        return ledger
    brief = f"All the claims fall from {ledger.first_date} to {ledger.last_date}, which says nothing of a year's rate."
    return replace(ledger, warnings=(*ledger.warnings, f"{brief} Give the period that the file covers."))


def _listed_currency(table: Listing) -> str:
    columns = [column for column in table.columns if CURRENCY_COLUMN.search(column.words)]
    listed = doubts.currencies_in(table, columns[0]) if columns else []
    return currency_in(listed[0]) if len(listed) == 1 else ""
