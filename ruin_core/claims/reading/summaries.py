"""Tables whose rows are groups of claims. Fitted as claims, they would give far too few, of the wrong size."""

from collections.abc import Iterator, Sequence

import numpy as np

from ruin_core.arrays import Flags
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.columns import Column
from ruin_core.claims.reading.dates import Days
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

_SURELY_GROUPS = 5
_REMEDY = "Export one row for each claim. If these rows are single claims, choose the column of amounts yourself."


def refuse_triangle(table: Listing) -> None:
    """A development triangle: each column of figures is one row shorter than the one before."""
    filled = [len(column.numbers) for column in table.columns]
    if "----" in "".join("-" if step == -1 else " " for step in np.diff(filled)):
        raise InvalidInput(f"This looks like a development triangle, which holds totals, not claims. {_REMEDY}")


def about_counts(table: Listing, amounts: Sequence[Column], kept: Flags, *, insists: bool) -> Iterator[str]:
    """Refuses a table that counts many claims in each row, unless the user `insists`."""
    for column in table.columns:
        if column in amounts or not vocabulary.CLAIM_COUNT.search(column.words) or column.numbers.empty:
            continue
        cells = table.cells(column)[kept].str.replace(r"[.,]0{1,2}$|[ ,.'](?=[0-9]{3}\b)", "", regex=True)
        counts = cells[cells.str.fullmatch("[0-9]{1,9}")].astype("int64").to_numpy()
        numbers_the_rows = len(counts) > 2 and np.mean(np.diff(counts) == 1) > 0.6
        if 2 * len(counts) <= len(cells) or counts.max() <= 1 or numbers_the_rows:
            continue
        found = f"{quoted(column.name)} counts {counts.sum():,} claims in {len(cells):,} rows"
        if np.median(counts) >= _SURELY_GROUPS and column.words != "n" and not insists:
            raise InvalidInput(
                f"This is a summary table: {found}. Totals and averages hide the large claims that decide ruin. "
                + _REMEDY
            )
        yield f"{found}, yet each row was read as one claim. If rows are groups, claims are smaller and more frequent."


def about_totals(amount: Column, days: Days | None, unit: str) -> Iterator[str]:
    if vocabulary.AVERAGE.search(amount.words):
        yield f"{quoted(amount.name)} seems to hold averages, which hide the large claims that decide ruin."
    elif days is not None and unit != "day" and len(np.unique(days)) == len(days) > 2:
        yield f"No {unit} has more than one row. If the rows are totals for each {unit}, they are not claims to fit."
