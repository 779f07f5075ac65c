"""Which column dates the claims, or which columns together: Year, Month, Day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ruin_core.claims.reading import doubts, periods, vocabulary
from ruin_core.claims.reading.columns import LOSS_DAY, PAYMENT_DAY, Column, joint_name, listed
from ruin_core.claims.reading.dates import Days, is_date, read_dates
from ruin_core.claims.reading.options import NO_COLUMN, STRAY_DATES, ReadOptions
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

_FINEST_FIRST = ("day", "month", "quarter", "year")
_ROWS_COMPARED = 200
_MOST_COMPARED = 20
_GUESSWORK = 1
_SHORT_YEARS_SPAN = np.timedelta64(15 * 365, "D")


@dataclass(frozen=True, eq=False)
class Dating:
    columns: Sequence[Column]
    days: Days
    """For each row of the table; NaT where it has none."""
    unit: str
    """How finely they are written."""
    cells: "pd.Series[str]"

    def settle(self, days: Days, rows: NDArray[np.intp], options: ReadOptions, remarks: Remarks) -> tuple[Days, str]:
        """The claims' dates and what they stand for. `days` and `rows` have one entry a claim."""
        wanted = options.date_unit
        unit = wanted or (periods.unit_shown_by(days) if self.unit == "day" else self.unit)
        name = quoted(joint_name(self.columns))
        if _FINEST_FIRST.index(unit) < _FINEST_FIRST.index(self.unit):
            raise InvalidInput(f"{name} gives only the {self.unit}, so a date cannot stand for a {unit}.")
        days = periods.first_days(days, unit)
        if options.stray_dates != "right":
            days = self._without_strays(days, rows, options, remarks)
        remarks.warnings += doubts.about_gaps(days, unit)
        if unit == "day":
            remarks.warnings += doubts.about_swapped_dates(days, self.cells.iloc[rows])
            return days, unit
        count = int(np.ptp(days.astype("datetime64[M]").view(np.int64))) // periods.MONTHS_IN[unit] + 1
        reason = f"Every date in {name} falls on the same day of its {unit}"
        if wanted or unit == self.unit:
            reason = f"The claims are dated by {unit}"
        remarks.notes.append(
            f"{reason}, so the period is taken as {count:,} whole {unit}{'s' * (count > 1)}, "
            f"{days.min()} to {periods.last_day(days, unit)}."
        )
        if unit == "year":
            remarks.warnings += doubts.about_end_years(days)
        return days, unit

    def _without_strays(self, days: Days, rows: NDArray[np.intp], options: ReadOptions, remarks: Remarks) -> Days:
        first, last = periods.span_without_strays(days)
        strays = self.cells.iloc[rows[(days < first) | (days > last)]]
        if strays.empty:
            return days
        named = ", ".join(f"row {row} is dated {quoted(cell)}" for row, cell in strays.head(3).items())
        more = f", and {len(strays) - 3:,} more lie as far out" if len(strays) > 3 else ""
        found = f"The claims run from {first} to {last}, but {named}{more}."
        if options.stray_dates is None:
            raise Ambiguous(f"{found} That sets the claims a year. Say if it is right.", "stray_dates", STRAY_DATES)
        remarks.notes.append(f"{found} Such a claim was counted at the nearer end of that period.")
        return np.clip(days, first, last)


def find_dates(table: Listing, amounts: Sequence[Column], options: ReadOptions, remarks: Remarks) -> Dating | None:
    if options.date == NO_COLUMN:
        return None
    others = [column for column in table.columns if column not in amounts]
    columns = table.several(options.date) if options.date else _guess(table, others, remarks)
    if not columns:
        for column in others:
            if vocabulary.DATE.search(column.words) or _part(column) in (("year", ""), ("month", "")):
                example = "".join(f" (it holds {quoted(cell)})" for cell in column.sample[:1])
                remarks.warnings.append(f"No dates were taken from {quoted(column.name)}{example}.")
        return None
    if both := [column for column in columns if column in amounts]:
        raise InvalidInput(f"{listed(both)} cannot hold both the amounts and the dates. Choose another column.")
    return Dating(columns, *read_columns(table.body, columns, options.date_order), table.cells(columns[0]))


def read_columns(rows: pd.DataFrame, columns: Sequence[Column], order: str | None) -> tuple[Days, str]:
    """The dates in these rows, and how finely they are written."""
    if len(columns) > 1:
        return _from_parts(rows, columns)
    if _share_of_periods(columns[0]) > np.mean([0, *map(is_date, columns[0].sample)]):
        return periods.read_periods(rows[columns[0].position])
    return read_dates(rows[columns[0].position], order), "day"


def _guess(table: Listing, columns: Sequence[Column], remarks: Remarks) -> Sequence[Column]:
    ranked = [(column.date_score, [column]) for column in columns if column.date_score]
    ranked += _coarse_candidates(columns)
    ranked = sorted(ranked, key=lambda candidate: -candidate[0])[:_MOST_COMPARED]
    if not ranked:
        return []
    rank, best = ranked[0] if len(ranked) == 1 else _best_of(table, ranked)
    if rank == _GUESSWORK:
        remarks.warnings.append(f"The numbers in {listed(best)} were read as the dates of loss. Check that they are.")
    elif best[0].date_rank == PAYMENT_DAY:
        remarks.notes.append(f"The claims are dated by {listed(best)}, as the file has no date of loss.")
    return best


def _best_of(table: Listing, ranked: list[tuple[int, list[Column]]]) -> tuple[int, list[Column]]:
    """The earliest of the likeliest, since a loss comes before its report; or finer dates that agree with them."""
    rows = table.body.sample(min(len(table.body), _ROWS_COMPARED), random_state=0)
    readings = []
    for _, columns in ranked:
        try:
            readings.append(read_columns(rows, columns, None))
        except Ambiguous as question:
            readings.append(read_columns(rows, columns, next(iter(question.choices))))

    def order(index: int) -> tuple[int, int, float]:
        days, unit = readings[index]
        known = days[~np.isnat(days)].view(np.int64)
        return -ranked[index][0], _FINEST_FIRST.index(unit), float(np.median(known)) if len(known) else np.inf

    best, *rest = sorted(range(len(ranked)), key=order)
    days, unit = readings[best]
    dated = ~np.isnat(days)
    for index in rest:
        finer, finer_unit = readings[index]
        is_finer = _FINEST_FIRST.index(finer_unit) < _FINEST_FIRST.index(unit)
        if is_finer and np.array_equal(periods.first_days(finer[dated], unit), days[dated]):
            return ranked[index]
    return ranked[best]


def _coarse_candidates(columns: Sequence[Column]) -> Iterator[tuple[int, list[Column]]]:
    """Columns of years, quarters or months, a year with its month and day, each with its rank."""
    parts = {column: _part(column) for column in columns}
    for column, (part, subject) in parts.items():
        if column.date_score or column.sample.empty:
            continue
        is_named = bool(part or vocabulary.PERIOD.search(column.words) or vocabulary.DATE.search(column.words))
        if not is_named and (column.amount_score > 2 or vocabulary.is_heading(column.heading)):
            continue
        is_written = 2 * len(column.numbers) < len(column.sample)
        if not (is_named or is_written or (not column.heading and column.looks_like_labels)):
            continue
        if _share_of_periods(column) <= (0.5 if is_named else 0.9):
            continue
        if vocabulary.UNDERWRITING.search(subject):
            rank = _GUESSWORK
        elif not is_written and not is_named:
            rank = _GUESSWORK if column.sample.str.len().min() >= 4 else 0
        elif column.date_rank in (LOSS_DAY, PAYMENT_DAY, 0) or vocabulary.REPORT_DATE.search(subject):
            rank = column.date_rank
        else:  # A bare "Year" yields to any full date, and "Model year" is none.
            rank = PAYMENT_DAY * bool(is_written or not subject or vocabulary.CALENDAR.search(subject))
        if rank:
            beside = {parts[other][0]: other for other in columns if parts[other][1] in (subject, "")}
            finer = _finer_parts(beside) if part == "year" else []
            yield rank + (len(finer) == 2 and rank == PAYMENT_DAY and not subject), [column, *finer]


def _part(column: Column) -> tuple[str, str]:
    """Which part of a date the heading names, and of what: "Year of loss" gives ("year", "loss")."""
    words = column.words
    named = [part for part, pattern in vocabulary.DATE_PARTS.items() if pattern.search(words)]
    for pattern in (*vocabulary.DATE_PARTS.values(), vocabulary.PERIOD, vocabulary.DATE, vocabulary.FILLER):
        words = pattern.sub("", words)
    return (named[-1] if named else ""), " ".join(words.split())


def _finer_parts(beside: dict[str, Column]) -> list[Column]:
    def holds(part: str, most: int) -> bool:
        numbers = _part_numbers(beside[part].sample) if part in beside else np.zeros(0)
        return len(numbers) > 0 and bool(np.mean((numbers >= 1) & (numbers <= most)) > 0.9)

    if holds("month", 12):
        return [beside["month"], beside["day"]] if holds("day", 31) else [beside["month"]]
    return [beside["quarter"]] if holds("quarter", 4) else []


def _share_of_periods(column: Column) -> float:
    days, unit = periods.read_periods(column.sample)
    known = days[~np.isnat(days)]
    # "Jan 23" and "Mar 05" are days without a year, unless the years that they would give lie close together.
    has_short_years = unit == "month" and not column.sample.str.contains("[0-9]{4}").any()
    if not len(known) or (has_short_years and np.ptp(known) > _SHORT_YEARS_SPAN):
        return 0.0
    return len(known) / len(days)


def _part_numbers(cells: "pd.Series[str]") -> NDArray[np.int64]:
    codes, distinct = pd.factorize(cells.str.slice(0, 20))
    return np.array([periods.part_number(vocabulary.plain(text)) or 0 for text in distinct], dtype=np.int64)[codes]


def _from_parts(rows: pd.DataFrame, columns: Sequence[Column]) -> tuple[Days, str]:
    """The year comes first, then the month or quarter, then the day, unless the headings say otherwise."""
    if len(columns) > 3:
        raise InvalidInput("A date can be made of three columns at most: the year, the month and the day.")
    if all(_part(column)[0] for column in columns):
        columns = sorted(columns, key=lambda column: -_FINEST_FIRST.index(_part(column)[0]))
    year, within, *day = columns
    unit = "quarter" if _part(within)[0] == "quarter" else "month"
    years = periods.read_periods(rows[year.position])[0].astype("datetime64[Y]")
    months = years.astype("datetime64[M]") + (_part_numbers(rows[within.position]) - 1) * periods.MONTHS_IN[unit]
    days = months.astype("datetime64[D]") + (_part_numbers(rows[day[0].position]) - 1 if day else 0)
    exists = (months.astype("datetime64[Y]") == years) & (days.astype("datetime64[M]") == months)
    return np.where(exists, days, np.datetime64("NaT")), "day" if day else unit
