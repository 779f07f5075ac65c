"""What a careful reader would want checked, although the file could be read."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.columns import Column
from ruin_core.claims.reading.dates import Days
from ruin_core.claims.reading.periods import MONTHS_IN
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.rows import is_sum
from ruin_core.claims.reading.table import Listing


def about_currencies(table: Listing) -> Iterator[str]:
    for column in table.columns:
        if vocabulary.CURRENCY_COLUMN.search(column.words) and column.numbers.empty:
            currencies = currencies_in(table, column)
            if len(currencies) > 1:
                found = ", ".join(map(quoted, currencies[:5]))
                yield f"{quoted(column.name)} lists several currencies ({found}), and no amount was converted."


def about_rows(table: Listing, amount: Column, kept: Flags, unreadable: Flags) -> Iterator[str]:
    first, last = table.body.index[kept][[0, -1]]
    suspects = table.body[unreadable].loc[first:last].head(100)
    for row, cells in suspects.iterrows():
        if vocabulary.is_heading(cells[amount.position]) and not cells.str.contains("[0-9]").any():
            yield f"Row {row} looks like the header of another table, yet the rows below it were read as claims."
            break


def currencies_in(table: Listing, column: Column) -> list[str]:
    return sorted({cell.upper() for cell in table.body[column.position].unique()} - {"", column.heading.upper()})


def about_total(amounts: Floats, totals: Flags) -> Iterator[str]:
    """A file that states its total lets us check the reading."""
    stated = amounts[totals & np.isfinite(amounts)]
    added = float(np.nansum(amounts[~totals]))
    if len(stated) and not any(is_sum(total, added) for total in [*stated[-20:], stated[0], stated.sum()]):
        yield f"The file's summary row says {stated.max():,.2f}, but the rows read add up to {added:,.2f}."


def about_undated(amounts: Floats, kept: Flags, undated: Flags) -> Iterator[str]:
    """Large claims decide ruin, so one that is lost for its date must not hide in a count of rows."""
    lost, read = amounts[undated], amounts[kept]
    if len(lost) and (lost.max() > read.max() or lost.sum() > 0.01 * read.sum()):
        yield (
            f"Claims of {lost.sum():,.2f} in all, the largest {lost.max():,.2f}, were left out for want of a readable "
            "date. Correct their dates, or read the file without dates."
        )


def about_gaps(days: Days, unit: str) -> Iterator[str]:
    ordered = np.sort(days)
    gaps = np.diff(ordered).astype(int)
    if len(days) >= 20 and gaps.max() > max(62 * MONTHS_IN.get(unit, 1), gaps.sum() / 2):
        at = int(gaps.argmax())
        yield (
            f"There is no claim between {ordered[at]} and {ordered[at + 1]}, over half of the period. "
            "A mistyped date makes claims look rarer than they are: check the period."
        )


def about_end_years(days: Days) -> Iterator[str]:
    """Dated by year alone, a part of a year shows only in its count."""
    years, counts = np.unique(days.astype("datetime64[Y]"), return_counts=True)
    if len(years) < 2 or np.diff(years).astype(int).max() > 2:
        return
    for end, beside in ((0, counts[1:4]), (-1, counts[-4:-1])):
        usual = float(np.median(beside))
        if counts[end] < min(0.6 * usual, usual - 3 * np.sqrt(usual)):
            yield (
                f"{years[end]} has {counts[end]:,} of the claims, against about {usual:,.0f} a year next to it. If it "
                "is incomplete, claims are more frequent than they look: shorten the period, or leave that year out."
            )


def about_swapped_dates(days: Days, cells: "pd.Series[str]") -> Iterator[str]:
    """A spreadsheet set to the other order converts the dates it can, wrongly, and leaves the rest as text."""
    converted = cells.str.match("[0-9]{4}-").to_numpy()
    early = (days - days.astype("datetime64[M]")).astype(int) < 12
    if min(converted.sum(), (~converted).sum()) >= 3 and np.array_equal(converted, early):
        yield (
            "Dates up to the 12th of a month are written differently from the rest. "
            "A spreadsheet may have swapped their day and month: check them."
        )
