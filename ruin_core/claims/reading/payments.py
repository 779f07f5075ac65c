"""Several rows of one claim: payments to add up, or running totals of which the latest counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.amounts import is_placeholder
from ruin_core.claims.reading.columns import LOSS_DAY, NAMED, PAYMENT_DAY, Column
from ruin_core.claims.reading.dates import Days, is_written_date
from ruin_core.claims.reading.dating import Dating, read_columns
from ruin_core.claims.reading.details import Names
from ruin_core.claims.reading.options import NO_COLUMN, ReadOptions
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

Indices = NDArray[np.intp]

_STRAY_REPEATS = 0.05
_MOST_ROWS_A_CLAIM = 50
_MEANINGS = {
    "sum": "Payments: add them up",
    "last": "Running totals or copies: take the latest",
    "separate": "Different claims: keep each",
}


def claim_numbers(table: Listing, others: Sequence[Column], options: ReadOptions) -> Column | None:
    """The column that tells one claim from another."""
    if options.claim_column not in (None, "", NO_COLUMN):
        return table.column(str(options.claim_column))
    likely = [
        column
        for column in others
        if vocabulary.CLAIM_NUMBER.search(column.words)
        and column.sample[column.sample != column.heading].nunique() > 1
        and not vocabulary.CLAIM_COUNT.search(column.words)
        # Under a bare "Claim", words are causes.
        and (vocabulary.NUMBERED.search(column.words) or column.sample.str.contains("[0-9]|^.{1,2}$").mean() > 0.5)
        and column.amount_score < NAMED
        and not (column.amount_score and column.looks_like_money and 2 * len(column.numbers) > len(column.sample))
    ]
    if likely and options.claim_column != NO_COLUMN:
        return max(likely, key=lambda column: (_names_a_claim(column), column.sample.nunique()))
    if options.payments in ("sum", "last"):
        raise InvalidInput("To bring the rows of a claim together, say which column holds the claim numbers.")
    return None


def _names_a_claim(column: Column) -> bool:
    return bool(vocabulary.NAMES_A_CLAIM.search(column.words))


@dataclass(frozen=True, eq=False)
class Claims:
    """One entry a claim, in the file's order."""

    rows: Indices
    """The row of the table that describes it."""
    amounts: Floats
    days: Days | None


@dataclass(frozen=True, eq=False)
class Repeats:
    """The `rows` of a table that carry a figure, grouped by the claim number in `column`."""

    table: Listing
    column: Column
    losses: Sequence[Column]
    rows: Indices
    values: Floats
    dating: Dating | None
    lines: Names | None
    options: ReadOptions

    @cached_property
    def claims(self) -> Indices:
        """The claim of each row, counted in order of appearance. One under several lines counts in each."""
        cells = self.table.cells(self.column).iloc[self.rows]
        codes = pd.factorize(cells.str.upper())[0]
        codes = np.where(is_placeholder(cells), -1 - np.arange(len(codes)), codes)
        if self.lines is not None and codes.max(initial=0) + 1 < len(codes):
            codes = codes * len(codes) + pd.factorize(self.lines[self.rows])[0]
        return pd.factorize(codes)[0]

    @property
    def count(self) -> int:
        """How many rows repeat an earlier number."""
        return len(self.rows) - int(self.claims.max(initial=-1)) - 1

    def treatment(self, remarks: Remarks) -> str:
        """A key of `PAYMENTS`: the one asked for, or the one that the figures point to."""
        repeats = f"{quoted(self.column.name)} repeats an earlier value in {self.count:,} of the rows"
        how = self.options.payments or self._guess()
        if how is None:
            number = self.table.cells(self.column).iloc[self.rows[self._pairs[0][0]]]
            raise Ambiguous(f"{repeats}, such as {quoted(number)}. Say what those rows are.", "payments", _MEANINGS)
        became = f"{len(self.rows):,} rows became {len(self.rows) - self.count:,} claims"
        outcome = {
            "separate": "Each row counts as one claim. If they are payments on the same claim, have them added up.",
            "sum": f"They were added up as payments on the same claim: {became}.",
            "last": f"They were read as running totals, of which the latest counts: {became}.",
        }[how]
        (remarks.notes if self.options.payments else remarks.warnings).append(f"{repeats}. {outcome}")
        return how

    def merge(self, how: str) -> Claims:
        latest = self._order[np.flatnonzero(np.diff(self.claims[self._order], append=-1))]
        values = self.values[self.rows]
        amounts = values[latest]
        if how == "sum":
            amounts = floats(pd.Series(values).groupby(self.claims).sum())
            # A payment and its reversal leave rounding behind.
            amounts = np.where(np.abs(amounts) > 1e-12 * np.bincount(self.claims, np.abs(values)), amounts, 0.0)
        days = None
        if self.dating:
            days = pd.Series(self.dating.days[self.rows]).groupby(self.claims).min().to_numpy("datetime64[D]")
        first = np.unique(self.claims, return_index=True)[1]
        return Claims(self.rows[first if how == "sum" else latest], amounts, days)

    def _guess(self) -> str | None:
        """None if only the user can tell."""
        if not self.options.claim_column and not self._are_one_claim():
            return "separate"
        before, after = (self.values[self.rows[side]] for side in self._pairs)
        falls, stays = np.count_nonzero(after < before), np.count_nonzero(after == before)
        rises = falls <= 0.2 * self.count
        # Payments fall from one to the next as often as they rise.
        rises_beyond_chance = rises and special.bdtr(falls, self.count, 0.5) < 0.05
        amount, *reserve = self.losses
        is_standing = amount.is_cumulative or bool(reserve or vocabulary.INCURRED.search(amount.words))
        has_valuations = self._clock is not None and bool(vocabulary.VALUATION.search(self._clock[0].words))
        if (has_valuations and self._is_one_at_a_time() and (is_standing or rises_beyond_chance)) or (
            amount.is_cumulative and rises
        ):
            return "last"
        if not (is_standing or has_valuations or rises_beyond_chance or 2 * stays > self.count):
            return "sum"
        return "separate" if self.count < max(3, _STRAY_REPEATS * len(self.rows)) else None

    def _are_one_claim(self) -> bool:
        """Rather than different claims under a number that is used again, say each year."""
        if len(self.rows) > _MOST_ROWS_A_CLAIM * (len(self.rows) - self.count):
            return False
        # Whole numbers under a bare "Claim" may be amounts, equal by chance.
        is_sure = _names_a_claim(self.column) and not self.column.amount_score
        if self.dating is None:
            return is_sure
        before, after = (self.dating.days[self.rows[side]] for side in self._pairs)
        if np.mean((before == after) | np.isnat(before) | np.isnat(after)) >= 0.9:
            return is_sure or self.dating.unit == "day"
        rank = self.dating.columns[0].date_rank
        in_one_year = np.mean(before.astype("datetime64[Y]") == after.astype("datetime64[Y]")) > 0.2
        return is_sure and rank != LOSS_DAY and bool(in_one_year or rank == PAYMENT_DAY)

    def _is_one_at_a_time(self) -> bool:
        """Whether no claim has two rows at one valuation, as it would with a row for each cover."""
        before, after = self._pairs
        return self._clock is not None and not np.any(self._clock[1][before] == self._clock[1][after])

    @cached_property
    def _clock(self) -> tuple[Column, Floats] | None:
        """The column that puts the rows of a claim in order of time, and its value in each row."""
        body = self.table.body.iloc[self.rows]
        valuations = [column for column in self.table.columns if vocabulary.VALUATION.search(column.words)]
        dates = sorted((each for each in self.table.columns if each.date_score), key=lambda each: each.date_score)
        for column in [*valuations, *dates]:
            if column in self.losses or column.sample.empty:
                continue
            if column.date_score or column.numbers.empty or is_written_date(column.sample.iloc[0]):
                days = self._days_in(body, column)
                times = np.where(np.isnat(days), np.nan, days.view(np.int64))
            else:
                times = floats(pd.to_numeric(body[column.position], errors="coerce"))
            if pd.Series(times).groupby(self.claims).nunique().max() > 1:
                return column, times
        return None

    def _days_in(self, body: pd.DataFrame, column: Column) -> Days:
        if self.dating and column in self.dating.columns:
            return self.dating.days[self.rows]
        try:
            return read_columns(body, [column], self.options.date_order)[0]
        except Ambiguous as question:
            # Either order serves if both put the rows in the same sequence, as with 01/01 of each year.
            days, *others = (read_columns(body, [column], order)[0] for order in question.choices)
            if self.options.payments == "sum" or not vocabulary.VALUATION.search(column.words):
                return days
            sequence = np.argsort(days, kind="stable")
            if all(np.array_equal(sequence, np.argsort(other, kind="stable")) for other in others):
                return days
            raise

    @cached_property
    def _order(self) -> Indices:
        """Claim by claim, the earliest row first."""
        return np.lexsort([np.nan_to_num(self._clock[1], nan=-np.inf), self.claims] if self._clock else [self.claims])

    @cached_property
    def _pairs(self) -> tuple[Indices, Indices]:
        """Each row of a claim but its latest, and the row after it."""
        same = np.diff(self.claims[self._order]) == 0
        return self._order[:-1][same], self._order[1:][same]
