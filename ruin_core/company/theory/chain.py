"""The years as a Markov chain in capital: one convolution takes a chance at a year's end back to its start.

With Δ the year's change in capital, f its floor and c its ceiling, and ψ = 0 after the last year,

    ψₜ(u) = P(u + Δ < f) + E[ψₜ₊₁(min(u + Δ, c)); u + Δ ≥ f].

Where cost shocks last, ψ and Δ also depend on the year's shock, and a small matrix leads from one year's to the next.
Reference: De Vylder and Goovaerts, Recursive calculation of finite-time ruin probabilities (1988).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.company.theory.change import Change
from ruin_core.company.theory.even_table import EvenTable, area, with_true_areas
from ruin_core.company.theory.lasting import INDEPENDENT, Link
from ruin_core.pausing import pause

_NEGLIGIBLE, _HAIR = 1e-12, 1e-6
_FEWEST_CELLS_TO_FIT = 8
_MOST_POINTS, _MOST_FIGURES = 1 << 17, 1 << 20  # figures are points × nodes
_FIRST_POINTS, _FINER_AT_ATOMS = 1 << 7, 4
_LEAST_GENTLE_SHARE = 0.25  # of a profit: where less is kept, the good years crowd together almost into an atom
_COARSER_FOR_LAWS = 4


class Year(NamedTuple):
    """`weights` are the chances of the cost shock's nodes, as seen today; `link` is to the year before."""

    change: Change
    floor: float  # capital below this at the year's end is failure
    ceiling: float
    weights: Floats = INDEPENDENT.onward[0]
    link: Link = INDEPENDENT


@dataclass(frozen=True, eq=False)
class Curve:
    """A chance that falls with the capital u at a year's start: jump × P(u + change < floor), plus a smoother part.

    `jumps`, `smoother` and `ends` have a column for each node of the year's cost shock.
    """

    year: Year
    floor: float
    jumps: Floats
    smoother: EvenTable
    ends: Floats  # its values at infinite capital, if the grid reached the ceiling

    def __call__(self, capital: ArrayLike) -> Floats:
        """As seen today."""
        capitals = floats(capital)
        jumps = np.interp(self.year.change.loss_at(self.floor - capitals), *self._of_jumps, left=self._jump)
        return floats(jumps + self._of_smoother(capitals))

    def given(self, capitals: Floats) -> Floats:
        """At even steps, and as `with_true_areas` has them."""
        change, span = self.year.change, capitals[-1] - capitals[0]
        below, found = change.below(self.floor - capitals), self.smoother(capitals)
        found += self.jumps * below
        found, kink = with_true_areas(found), self.floor - change.raised - capitals[0]
        if change.loss.smooth and capitals.size > _FEWEST_CELLS_TO_FIT and 0 < kink < span:
            # Tax and the payout make a kink, whose area would depend on where it falls between two steps.
            cells, [mean] = capitals.size - 1, change.mean_below(self.floor - capitals[:: 1 - capitals.size], span)
            found[min(max(round(kink / span * cells), 1), cells - 1)] += self.jumps * (cells * mean - area(below))
        return found

    @property
    def far(self) -> float:
        return float(self.ends @ self.year.weights)

    def moving_range(self, lowest: float, highest: float) -> tuple[float, float]:
        """The capitals, among these, outside which it is as good as constant."""
        low, high = self.floor - self.year.change.best, self.floor - self.year.change.worst
        has_jump = abs(self._jump) > _NEGLIGIBLE
        if not (has_jump and low <= lowest and highest <= high):
            table = self._of_smoother
            moving = np.flatnonzero(np.abs(np.diff(table.values)) > _NEGLIGIBLE / len(table.values))
            if moving.size:
                first, last = table.first + table.step * int(moving[0]), table.first + table.step * int(moving[-1] + 1)
                low, high = (min(low, first), max(high, last)) if has_jump else (first, last)
        return max(low, lowest), min(high, highest)

    @cached_property
    def _jump(self) -> float:
        return float(self.jumps @ self.year.weights)

    @cached_property
    def _of_jumps(self) -> tuple[Floats, Floats]:
        laws = self.year.change.given
        return laws.amounts, laws.survival @ (self.year.weights * self.jumps)

    @cached_property
    def _of_smoother(self) -> EvenTable:
        return EvenTable(self.smoother.first, self.smoother.step, self.smoother.values @ self.year.weights)


def year_back(
    year: Year,
    floor: float,
    later: Callable[[Floats], Floats],
    ends: tuple[float, float],
    starts: tuple[float, float],
    points: int,
) -> Curve:
    """The mean, over the year's change, of a chance that is 1 below `floor` and `later` from there on.

    `later` is taken as constant outside `ends`. The result holds for capitals in `starts`.
    """
    pause()
    change, low = year.change, max(ends[0], floor)
    high = max(ends[1], low)
    first = max(starts[0], low - change.best)
    last = max(min(starts[1], high - change.worst), first)
    step = max(high - low, last - first) / points
    if high - low <= _NEGLIGIBLE * max(abs(high), step):
        level = later(np.array([low]))
        return Curve(year, floor, 1 - level[0], EvenTable(first, 0.0, level), level[0])

    cells = math.ceil((high - low) / step)
    if cells >= _FEWEST_CELLS_TO_FIT:
        # A ceiling makes a kink, which is best placed on a step.
        step = (high - low) / cells
    capitals = np.minimum(low + step * np.arange(cells + 1), high)
    # Where no profit is kept, `later` may jump at the floor itself, and that belongs to the floor's own jump.
    capitals[0] = max(low, floor + _HAIR * step)
    values = later(capitals)
    count = math.ceil((last - first) / step) + 1
    chances = change.mean_below(low - first + step * np.arange(1 - count, cells + 1), step)
    length = fft.next_fast_len(len(chances), real=True)
    product = np.fft.rfft(values[:-1] - values[1:], length, axis=0)
    product *= np.fft.rfft(chances[::-1], length, axis=0)
    smoother = values[-1] + np.fft.irfft(product, length, axis=0)[cells - 1 : cells - 1 + count]
    return Curve(year, floor, 1 - values[0], EvenTable(first, step, smoother), values[-1])


def constant(year: Year, chance: float) -> Callable[[Floats], Floats]:
    return lambda capitals: np.full((capitals.size, year.weights.size), chance)


def through(curve: Curve, chances: Floats) -> Callable[[Floats], Floats]:
    """The curve at the nodes of a neighbouring year, given the `chances` of its own."""
    return lambda capitals: curve.given(capitals) @ chances


def is_smooth(years: Sequence[Year]) -> bool:
    return all(year.change.loss.smooth for year in years)


def is_gentle(years: Sequence[Year]) -> bool:
    return is_smooth(years) and years[0].change.retained >= _LEAST_GENTLE_SHARE


def with_worse_laws(years: Sequence[Year]) -> list[Year]:
    return [year._replace(change=year.change.worse) for year in years]


def refinements(years: Sequence[Year], fewest: int = _FIRST_POINTS) -> list[int]:
    """Numbers of points, as far as memory allows. Atoms gain too little from one doubling."""
    first = fewest if is_gentle(years) else _FINER_AT_ATOMS * fewest
    most = min(_MOST_POINTS, _MOST_FIGURES // max(year.weights.size for year in years))
    doublings = max(int(math.log2(most / first)), 0)
    return [first << each for each in range(0, doublings + 1, 1 if is_smooth(years) else 2)]


def points_for_laws(years: Sequence[Year], points: int) -> int:
    """Enough to show what the worse laws change, since two digits of an error will do."""
    return max(points // (_COARSER_FOR_LAWS if is_smooth(years) else 2), _FIRST_POINTS // 2)


def capital_ranges(years: Sequence[Year], reach: float) -> list[tuple[float, float]]:
    """Of a company that has not failed: at the start, and at each year's end."""
    ranges = [(0.0, reach)]
    for year in years:
        ranges.append((year.floor, min(ranges[-1][1] + year.change.best, year.ceiling)))
    return ranges


def failure_curve(years: Sequence[Year], reach: float, points: int) -> Curve:
    """The chance of failure in any of the years, for starting capitals from 0 to `reach`."""
    ranges = capital_ranges(years, reach)
    curve: Curve | None = None
    for index, year in reversed(list(enumerate(years))):
        # Below this not even the best year reaches the next floor. Where no profit is kept, the chance jumps there.
        floor = max(year.floor, curve.floor - curve.year.change.best) if curve else year.floor
        later, ends = constant(year, float(year.ceiling < floor)), (floor, floor)
        if curve is not None and year.ceiling >= floor:
            low, high = curve.moving_range(*ranges[index + 1])
            later, ends = through(curve, curve.year.link.onward), (min(low, ranges[index + 1][1]), high)
        curve = year_back(year, floor, later, ends, ranges[index], points)
    assert curve is not None
    return curve
