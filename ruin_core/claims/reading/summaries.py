"""Tables whose rows are groups of claims. Fitted as claims, they would give far too few, of the wrong size."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags
from ruin_core.claims.reading import vocabulary
from ruin_core.claims.reading.columns import Column
from ruin_core.claims.reading.dates import Days
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

_SURELY_GROUPS = 5
_FEWEST_ORIGINS, _MOST_ORIGINS = 4, 120
_MOST_AXES, _MOST_TRIANGLE_ROWS = 6, 200_000
_REMEDY = "Export one row for each claim. If these rows are single claims, choose the column of amounts yourself."


def refuse_triangle(table: Listing) -> None:
    """A development triangle, laid out as one or listed with a row for each of its cells."""
    filled = [len(column.numbers) for column in table.columns]
    is_wide = "----" in "".join("-" if step == -1 else " " for step in np.diff(filled))
    if is_wide or _is_long_triangle(table):
        raise InvalidInput(f"This looks like a development triangle, which holds totals, not claims. {_REMEDY}")


def _is_long_triangle(table: Listing) -> bool:
    if len(table.body) > _MOST_TRIANGLE_ROWS:
        return False
    axes = [
        column
        for column in table.columns
        if _FEWEST_ORIGINS <= column.sample.nunique() <= min(_MOST_ORIGINS, len(column.sample) / 2)
        and column.sample.str.contains("[0-9]").all()
    ]
    return any(_fill_a_triangle(table, *pair) for pair in permutations(axes[:_MOST_AXES], 2))


def _fill_a_triangle(table: Listing, origin: Column, age: Column) -> bool:
    """Whether each pair of values has as many rows as the others, and each origin one age fewer than the next.

    Claims would crowd some pairs and miss others. A full square counts only if a heading says "development".
    """
    rows = pd.DataFrame({"origin": table.cells(origin), "age": table.cells(age)}).value_counts()
    ages = np.sort(rows.groupby("origin").size().to_numpy())
    is_even = rows.value_counts().iloc[0] >= 0.6 * len(rows) and len(rows) >= 0.45 * len(ages) * ages[-1]
    is_square = ages[0] == ages[-1] >= _FEWEST_ORIGINS and bool(vocabulary.VALUATION.search(age.words))
    is_staircase = np.mean(np.diff(ages) > 0) >= 0.6 and ages[-1] >= max(_FEWEST_ORIGINS, 2 * ages[0])
    return bool(is_even and (is_staircase or is_square) and not vocabulary.CLAIM_NUMBER.search(origin.words))


def about_rates(others: Sequence[Column], *, is_dated: bool, insists: bool) -> Iterator[str]:
    """Refuses undated rows that each have a rate, as in an event loss table, unless the user `insists`."""
    for column in others:
        if not column.holds_rates:
            continue
        found = f"{quoted(column.name)} seems to give each row a rate, chance or share"
        if not (is_dated or insists):
            raise InvalidInput(
                f"{found}, as a table of modelled events does. Counted once each, rare events would seem as common as "
                f"frequent ones. {_REMEDY}"
            )
        yield f"{found}. It was not used: each row counts as one claim, of the amount written."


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
