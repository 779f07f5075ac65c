"""What a careful reader would want checked, although the file could be read."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.columns import NAMED, Column
from ruin_core.claims.reading.dates import Days
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.rows import is_sum
from ruin_core.claims.reading.table import Listing


def about_sheets(tables: Sequence[Listing], chosen: Listing) -> Iterator[str]:
    others = [table for table in tables if table is not chosen and table.promise[0] and len(table.body) > 2]
    if others:
        names = ", ".join(f"{quoted(table.sheet.name)} ({len(table.body):,} rows)" for table in others[:8])
        yield f"Only sheet {quoted(chosen.sheet.name)} was read. There are also amounts on {names}."


def about_columns(table: Listing, amount: Column, date: Column | None) -> Iterator[str]:
    least_rival = 1 if amount.amount_score < NAMED else NAMED if amount.amount_score > NAMED else NAMED - 1
    for column in table.columns:
        if column is not amount and column is not date and column.amount_score >= least_rival:
            yield f"The amounts were taken from {quoted(amount.name)}; {quoted(column.name)} could also hold them."
        if date is None and column is not amount and vocabulary.DATE.search(column.words) and not column.date_score:
            example = "".join(f" (it holds {quoted(cell)})" for cell in column.sample[:1])
            yield f"No dates were taken from {quoted(column.name)}{example}."
        if vocabulary.CURRENCY_COLUMN.search(column.words) and column.numbers.empty:
            currencies = currencies_in(table, column)
            if len(currencies) > 1:
                found = ", ".join(map(quoted, currencies[:5]))
                yield f"{quoted(column.name)} lists several currencies ({found}), and no amount was converted."
    if date is not None and date.date_score == 1:
        yield f"The numbers in {quoted(date.name)} were read as dates. Check that they are."


def about_rows(table: Listing, amount: Column, kept: Flags, unreadable: Flags) -> Iterator[str]:
    first, last = table.body.index[kept][[0, -1]]
    suspects = table.body[unreadable].loc[first:last].head(100)
    for row, cells in suspects.iterrows():
        if vocabulary.is_heading(cells[amount.position]) and not cells.str.contains("[0-9]").any():
            yield f"Row {row} looks like the header of another table, yet the rows below it were read as claims."
            break
    for column in table.columns:
        if column is not amount and vocabulary.CLAIM.search(column.words) and vocabulary.NOT_MONEY.search(column.words):
            labels = table.body[column.position][kept]
            if repeats := int(labels[labels != ""].duplicated().sum()):
                yield (
                    f"{quoted(column.name)} repeats an earlier value in {repeats:,} of the rows. Each row counts as "
                    "one claim, so payments on the same claim should be added up first."
                )


def currencies_in(table: Listing, column: Column) -> list[str]:
    return sorted({cell.upper() for cell in table.body[column.position].unique()} - {"", column.heading.upper()})


def about_total(amounts: Floats, totals: Flags) -> Iterator[str]:
    """A file that states its total lets us check the reading."""
    stated = amounts[totals & np.isfinite(amounts)]
    added = float(np.nansum(amounts[~totals]))
    if len(stated) and not any(is_sum(total, added) for total in [*stated[-20:], stated[0], stated.sum()]):
        yield f"The file's summary row says {stated.max():,.2f}, but the rows read add up to {added:,.2f}."


def about_dates(days: Days, cells: "pd.Series[str]") -> Iterator[str]:
    ordered = np.sort(days)
    gaps = np.diff(ordered).astype(int)
    if len(days) >= 20 and gaps.max() > max(62, gaps.sum() / 2):
        at = int(gaps.argmax())
        yield (
            f"There is no claim between {ordered[at]} and {ordered[at + 1]}, over half of the period. "
            "A mistyped date makes claims look rarer than they are: check the period."
        )
    # A spreadsheet set to the other order converts the dates it can, wrongly, and leaves the rest as text.
    converted = cells.str.match("[0-9]{4}-").to_numpy()
    early = (days - days.astype("datetime64[M]")).astype(int) < 12
    if min(converted.sum(), (~converted).sum()) >= 3 and np.array_equal(converted, early):
        yield (
            "Dates up to the 12th of a month are written differently from the rest. "
            "A spreadsheet may have swapped their day and month: check them."
        )
