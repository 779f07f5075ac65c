"""The years as a Markov chain in capital: one convolution takes a chance at a year's end back to its start.

With Δ the year's change in capital, f its floor and c its ceiling, and ψ = 0 after the last year,

    ψₜ(u) = P(u + Δ < f) + E[ψₜ₊₁(min(u + Δ, c)); u + Δ ≥ f].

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
from ruin_core.company.theory.change import Change
from ruin_core.pausing import pause

_NEGLIGIBLE = 1e-12
_FEWEST_CELLS_TO_FIT = 8


class Year(NamedTuple):
    change: Change
    floor: float  # capital below this at the year's end is failure
    ceiling: float


@dataclass(frozen=True)
class Curve:
    """A chance that falls with the capital u at a year's start: jump × P(u + change < floor), plus a smoother part."""

    change: Change
    floor: float
    jump: float
    capitals: Floats
    smoother: Floats
    far: float  # its value at infinite capital, if the grid reached the ceiling

    def __call__(self, capital: ArrayLike) -> Floats:
        capital = floats(capital)
        smoother = np.interp(capital, self.capitals, self.smoother)
        return floats(self.jump * self.change.below(self.floor - capital) + smoother)

    @property
    def step(self) -> float:
        return float(self.capitals[1] - self.capitals[0]) if self.capitals.size > 1 else 0.0

    def moving_range(self) -> tuple[float, float]:
        """The capitals outside which it is as good as constant."""
        low, high = self.floor - self.change.best, self.floor - self.change.worst
        moving = np.flatnonzero(np.abs(np.diff(self.smoother)) > _NEGLIGIBLE / self.smoother.size)
        if moving.size == 0:
            return low, high
        first, last = float(self.capitals[moving[0]]), float(self.capitals[moving[-1] + 1])
        return (min(low, first), max(high, last)) if abs(self.jump) > _NEGLIGIBLE else (first, last)


def year_back(
    change: Change,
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
    low = max(ends[0], floor)
    high = max(ends[1], low)
    first = max(starts[0], low - change.best)
    last = max(min(starts[1], high - change.worst), first)
    step = max(high - low, last - first) / points
    if high - low <= _NEGLIGIBLE * max(abs(high), step):
        level = later(np.array([low]))
        return Curve(change, floor, 1 - float(level[0]), np.array([first]), level, float(level[0]))

    cells = math.ceil((high - low) / step)
    if cells >= _FEWEST_CELLS_TO_FIT:
        # A ceiling makes a kink, which is best placed on a step.
        step = (high - low) / cells
    values = later(np.minimum(low + step * np.arange(cells + 1), high))
    count = math.ceil((last - first) / step) + 1
    chances = change.mean_below(low - first + step * np.arange(1 - count, cells + 1))
    length = fft.next_fast_len(chances.size, real=True)
    falls = -np.diff(values)
    sums = fft.irfft(fft.rfft(chances[::-1], length) * fft.rfft(falls, length), length)
    smoother = values[-1] + sums[cells - 1 : cells - 1 + count]
    return Curve(change, floor, 1 - float(values[0]), first + step * np.arange(count), smoother, float(values[-1]))


def failure_curve(years: Sequence[Year], reach: float, points: int) -> Curve:
    """The chance of failure in any of the years, for starting capitals from 0 to `reach`."""
    ranges = [(0.0, reach)]
    for year in years:
        ranges.append((year.floor, min(ranges[-1][1] + year.change.best, year.ceiling)))

    curve: Curve | None = None
    for index, year in reversed(list(enumerate(years))):
        later: Callable[[Floats], Floats] = np.zeros_like
        ends = (year.floor, year.floor)
        if year.ceiling < year.floor:
            later = np.ones_like
        elif curve is not None:
            low, high = curve.moving_range()
            top = ranges[index + 1][1]
            later, ends = curve, (min(low, top), min(high, top))
        curve = year_back(year.change, year.floor, later, ends, ranges[index], points)
    assert curve is not None
    return curve
