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
from ruin_core.company.theory.lasting import INDEPENDENT, Link
from ruin_core.company.theory.node_laws import between
from ruin_core.pausing import pause

_NEGLIGIBLE = 1e-12
_FEWEST_CELLS_TO_FIT = 8
_MOST_POINTS, _MOST_FIGURES = 1 << 17, 1 << 20  # figures are points × nodes
_FEWEST_POINTS, _COARSER_FOR_LAWS = 1 << 8, 8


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
    capitals: Floats
    smoother: Floats
    ends: Floats  # its values at infinite capital, if the grid reached the ceiling

    def __call__(self, capital: ArrayLike) -> Floats:
        """As seen today."""
        capitals = floats(capital)
        jumps = np.interp(self.year.change.loss_at(self.floor - capitals), *self._of_jumps, left=self._jump)
        return floats(jumps + np.interp(capitals, self.capitals, self._of_smoother))

    def given(self, capitals: Floats) -> Floats:
        found = between(self.capitals, self.smoother, capitals)
        found += self.jumps * self.year.change.below(self.floor - capitals)
        return found

    @property
    def far(self) -> float:
        return float(self.ends @ self.year.weights)

    @property
    def step(self) -> float:
        return float(self.capitals[1] - self.capitals[0]) if self.capitals.size > 1 else 0.0

    def moving_range(self) -> tuple[float, float]:
        """The capitals outside which it is as good as constant."""
        low, high = self.floor - self.year.change.best, self.floor - self.year.change.worst
        moving = np.flatnonzero(np.abs(np.diff(self._of_smoother)) > _NEGLIGIBLE / self.capitals.size)
        if moving.size == 0:
            return low, high
        first, last = float(self.capitals[moving[0]]), float(self.capitals[moving[-1] + 1])
        return (min(low, first), max(high, last)) if abs(self._jump) > _NEGLIGIBLE else (first, last)

    @cached_property
    def _jump(self) -> float:
        return float(self.jumps @ self.year.weights)

    @cached_property
    def _of_jumps(self) -> tuple[Floats, Floats]:
        laws = self.year.change.given
        return laws.amounts, laws.survival @ (self.year.weights * self.jumps)

    @cached_property
    def _of_smoother(self) -> Floats:
        return self.smoother @ self.year.weights


def year_back(
    year: Year,
    floor: float,
    later: Callable[[Floats], Floats],
    ends: tuple[float, float],
    starts: tuple[float, float],
    points: int,
) -> Curve:
    """The mean, over the year's change, of a chance that is 1 below `floor` and `later` from there on.

    `later` is taken as constant outside `ends`, and as linear between steps. The result holds for capitals in `starts`.
    """
    pause()
    change, low = year.change, max(ends[0], floor)
    high = max(ends[1], low)
    first = max(starts[0], low - change.best)
    last = max(min(starts[1], high - change.worst), first)
    step = max(high - low, last - first) / points
    if high - low <= _NEGLIGIBLE * max(abs(high), step):
        level = later(np.array([low]))
        return Curve(year, floor, 1 - level[0], np.array([first]), level, level[0])

    cells = math.ceil((high - low) / step)
    if cells >= _FEWEST_CELLS_TO_FIT:
        # A ceiling makes a kink, which is best placed on a step.
        step = (high - low) / cells
    values = later(np.minimum(low + step * np.arange(cells + 1), high))
    count = math.ceil((last - first) / step) + 1
    chances = change.mean_below(low - first + step * np.arange(1 - count, cells + 1))
    length = fft.next_fast_len(len(chances), real=True)
    product = np.fft.rfft(values[:-1] - values[1:], length, axis=0)
    product *= np.fft.rfft(chances[::-1], length, axis=0)
    sums = np.fft.irfft(product, length, axis=0)
    smoother = values[-1] + sums[cells - 1 : cells - 1 + count]
    return Curve(year, floor, 1 - values[0], first + step * np.arange(count), smoother, values[-1])


def constant(year: Year, chance: float) -> Callable[[Floats], Floats]:
    return lambda capitals: np.full((capitals.size, year.weights.size), chance)


def through(curve: Curve, chances: Floats) -> Callable[[Floats], Floats]:
    """The curve at the nodes of a neighbouring year, given the `chances` of its own."""
    return lambda capitals: curve.given(capitals) @ chances


def is_smooth(years: Sequence[Year]) -> bool:
    return all(year.change.loss.smooth for year in years)


def with_worse_laws(years: Sequence[Year]) -> list[Year]:
    return [year._replace(change=year.change.worse) for year in years]


def refinements(years: Sequence[Year], first: int) -> list[int]:
    """Numbers of points, as far as memory allows. Atoms gain too little from one doubling."""
    most = min(_MOST_POINTS, _MOST_FIGURES // max(year.weights.size for year in years))
    doublings = max(int(math.log2(most / first)), 0)
    return [first << each for each in range(0, doublings + 1, 1 if is_smooth(years) else 2)]


def points_for_laws(years: Sequence[Year], points: int) -> int:
    """Enough to show what the worse laws change, since two digits of an error will do."""
    return max(points // (_COARSER_FOR_LAWS if is_smooth(years) else 2), _FEWEST_POINTS)


def failure_curve(years: Sequence[Year], reach: float, points: int) -> Curve:
    """The chance of failure in any of the years, for starting capitals from 0 to `reach`."""
    ranges = [(0.0, reach)]
    for year in years:
        ranges.append((year.floor, min(ranges[-1][1] + year.change.best, year.ceiling)))

    curve: Curve | None = None
    for index, year in reversed(list(enumerate(years))):
        later, ends = constant(year, float(year.ceiling < year.floor)), (year.floor, year.floor)
        if curve is not None and year.ceiling >= year.floor:
            low, high = curve.moving_range()
            top = ranges[index + 1][1]
            later, ends = through(curve, curve.year.link.onward), (min(low, top), min(high, top))
        curve = year_back(year, year.floor, later, ends, ranges[index], points)
    assert curve is not None
    return curve
