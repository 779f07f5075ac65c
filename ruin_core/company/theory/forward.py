"""The law of the capital at each year's end, for a company that carries on whatever its capital."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.company.theory.chain import Curve, Year, constant, through, year_back
from ruin_core.company.theory.even_table import area

_SEARCH_POINTS, _SEARCH_ROUNDS = 257, 4


@dataclass(frozen=True)
class Closing:
    """The capital at one year's end, before the ceiling.

    P(capital < x) is `mirrored(−x)`: a step forward in capital is a step back in minus the capital.
    """

    mirrored: Curve
    lowest: float  # below this the law is not known
    highest: float
    ceiling: float

    def quantiles(self, levels: Floats) -> Floats:
        """After the ceiling."""
        low, high = np.full(levels.size, self.lowest), np.full(levels.size, self.highest)
        rows = np.arange(levels.size)
        for _ in range(_SEARCH_ROUNDS):
            capitals = np.linspace(low, high, _SEARCH_POINTS, axis=1)
            reached = self.mirrored(-capitals) >= levels[:, None]
            reached[:, 0], reached[:, -1] = False, True
            first = reached.argmax(axis=1)
            low, high = capitals[rows, first - 1], capitals[rows, first]
        return floats(np.minimum(high, self.ceiling))

    def mean_above_ceiling(self, points: int) -> float:
        if self.highest <= self.ceiling:
            return 0.0
        capitals = np.linspace(self.ceiling, self.highest, points + 1)
        return max(float(area(1 - self.mirrored(-capitals))) * (self.highest - self.ceiling) / points, 0.0)


def closings(years: Sequence[Year], capital: float, least_level: float, points: int) -> list[Closing]:
    """Each is known from its quantile at `least_level` upward."""
    lows = _lowest_needed(years, capital, least_level)
    found: list[Closing] = []
    top = capital
    for year, lowest in zip(years, lows, strict=True):
        highest = top + year.change.best
        starts = (-highest, -lowest)
        if found:
            before = found[-1]
            ends = before.mirrored.moving_range(-top, -before.lowest)
            curve = year_back(year, -top, through(before.mirrored, year.link.back), ends, starts, points)
        else:
            curve = year_back(year, -top, constant(year, 0.0), (-top, -top), starts, points)
        found.append(Closing(curve, lowest, highest, year.ceiling))
        top = min(highest, year.ceiling)
    return found


def _lowest_needed(years: Sequence[Year], capital: float, least_level: float) -> list[float]:
    """For each year, a capital below its least quantile, and too low to reach a later year's."""
    lows, possible = [], []
    low = least = capital
    for year in years:
        # The chance that any of the years is this bad is less than the least level.
        low = min(low + year.change.quantile(least_level / len(years) / 2), year.ceiling)
        least = min(least + year.change.worst, year.ceiling)
        lows.append(low)
        possible.append(least)
    for index in reversed(range(len(years) - 1)):
        lows[index] = min(lows[index], max(lows[index + 1] - years[index + 1].change.best, possible[index]))
    return lows
