"""What else a file says of each claim: its line of business, its policy limit and its deductible."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ruin_core.arrays import Flags, Floats, floats
from ruin_core.claims.reading import units, vocabulary
from ruin_core.claims.reading.amounts import is_placeholder
from ruin_core.claims.reading.columns import Column
from ruin_core.claims.reading.options import NO_COLUMN, ReadOptions
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput

Names = NDArray[np.object_]

NO_LINE = "Not given"
_MOST_LINES, _MOST_LINES_GUESSED = 50, 12
_MOST_ABOVE_LIMIT = 0.05


@dataclass(frozen=True, eq=False)
class Details:
    """`others` are the columns not yet in use, and `rows` those that belong to claims."""

    table: Listing
    others: list[Column]
    rows: Flags
    options: ReadOptions
    remarks: Remarks

    def lines(self) -> tuple[str, Names] | tuple[None, None]:
        """The column's name, and the line in each row of the table."""
        wanted = self.options.line_column
        for column in self._candidates(wanted, _is_surely_lines, _may_be_lines):
            cells = self.table.cells(column).str.slice(0, 60)
            cells = cells.where(~is_placeholder(cells) & self.rows, NO_LINE)
            codes, _ = pd.factorize(cells.str.lower().str.replace(" +", " ", regex=True))
            count = len(np.unique(codes[self.rows]))
            if wanted and count > _MOST_LINES:
                raise InvalidInput(
                    f"{quoted(column.name)} has {count:,} different values, and there can be {_MOST_LINES} lines of "
                    "business at most. Choose another column, or none."
                )
            if wanted or 1 < count <= _MOST_LINES_GUESSED:
                first_spellings = cells.iloc[np.unique(codes, return_index=True)[1]].to_numpy(object)
                return column.name, first_spellings[codes]
            if count > 1 and _is_surely_lines(column):
                self.remarks.notes.append(f"{quoted(column.name)} lists {count:,} lines, which were taken together.")
        return None, None

    def deductibles(self, unit: float, claims: NDArray[np.intp]) -> tuple[str, Floats] | tuple[None, None]:
        """The column's name, and the deductible in each of the rows `claims`."""
        wanted = self.options.deductible_column
        for column in self._candidates(wanted, _is_plain_deductible):
            own_unit = units.unit_in(column.heading)
            if (wanted or own_unit or unit == 1) and (values := self._figures(column, wanted)) is not None:
                values = units.scaled(np.abs(np.nan_to_num(values[claims])), float(own_unit or unit))
                if wanted or values.any():
                    return column.name, values
        return None, None

    def limits(
        self, unit: float, claims: NDArray[np.intp], amounts: Floats, deductibles: Floats | None
    ) -> tuple[str | None, Floats | None, Flags | None]:
        """The column's name, and for each claim its limit and whether it stops there."""
        wanted = self.options.limit_column
        name, flags = None, None
        for column in self._candidates(wanted, lambda column: bool(vocabulary.AT_LIMIT.search(column.words))):
            if _holds_flags(column):
                name, flags = column.name, self.table.cells(column).str.lower().isin(vocabulary.YES).to_numpy()[claims]
                break
        for column in self._candidates(wanted, _is_limit, _is_sum_insured):
            if _holds_flags(column) or (values := self._figures(column, wanted)) is None:
                continue
            limits = np.where(values[claims] > 0, values[claims], np.inf)
            as_written = np.mean(amounts > limits) < _MOST_ABOVE_LIMIT and self.options.unit is None
            limits = units.scaled(limits, float(units.unit_in(column.heading) or (1 if as_written else unit)))
            reached = _equal(amounts, limits) | _equal(amounts + (0 if deductibles is None else deductibles), limits)
            above = (amounts > limits) & ~reached
            is_used = bool(wanted) or above.mean() <= _MOST_ABOVE_LIMIT
            if not wanted and not _is_limit(column) and not (is_used and reached.any()):
                continue
            if above.any():
                self.remarks.warnings.append(
                    f"The amount exceeds {quoted(column.name)} in {above.sum():,} of the claims"
                    + (", which were taken as they are." if is_used else ", so that was not read as their limit.")
                )
            if is_used:
                return column.name, limits, reached if flags is None else flags
        return name, None, flags

    def _candidates(self, wanted: str | None, *tests: Callable[[Column], bool]) -> Iterator[Column]:
        """The column that was asked for, or those that pass each test in turn."""
        if not wanted:
            yield from (column for test in tests for column in self.others if test(column))
        elif wanted != NO_COLUMN:
            column = self.table.column(wanted)
            if column not in self.others:
                raise InvalidInput(f"{quoted(column.name)} already holds the amounts or dates. Choose another column.")
            yield column

    def _figures(self, column: Column, wanted: str | None) -> Floats | None:
        """A column that was only guessed is dropped rather than stop the reading."""
        try:
            (values,), _ = self.table.amounts([column], self.options.decimal)
        except Ambiguous:
            # A limit or deductible of 15,000 or 15.000 is a round sum.
            uses_points = self.table.cells(column).str.contains(r"\.[0-9]{3}").any()
            (values,), _ = self.table.amounts([column], "," if uses_points else ".")
        except InvalidInput:
            if wanted:
                raise
            return None
        if wanted and np.isnan(values).all():
            raise InvalidInput(f"{quoted(column.name)} holds no amounts. Choose another column, or none.")
        return floats(values)


def _is_surely_lines(column: Column) -> bool:
    return bool(vocabulary.LINE_OF_BUSINESS.search(column.words))


def _may_be_lines(column: Column) -> bool:
    """Under "Line", numbers count the rows."""
    return bool(vocabulary.LINE.search(column.words)) and column.words != "name" and column.numbers.empty


def _is_plain_deductible(column: Column) -> bool:
    return column.other_money == "deductible" and column.holds_figures and 2 * len(column.numbers) > column.sampled


def _is_limit(column: Column) -> bool:
    return bool(vocabulary.LIMIT.search(column.words)) and column.holds_figures


def _is_sum_insured(column: Column) -> bool:
    return bool(vocabulary.SUM_INSURED.search(column.words)) and column.holds_figures


def _holds_flags(column: Column) -> bool:
    answers = vocabulary.YES | vocabulary.NO | {column.heading.lower()}
    return not column.sample.empty and bool(column.sample.str.lower().isin(answers).all())


def _equal(amounts: Floats, limits: Floats) -> Flags:
    return np.isclose(amounts, limits, rtol=1e-7, atol=0)
