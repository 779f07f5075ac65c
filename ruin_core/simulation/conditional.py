"""Rare ruin under heavy-tailed Poisson claims, by conditional Monte Carlo on the drops between new lows.

With n + 1 drops, the largest is integrated out: ψ(u) = Σ (n + 1)·ρⁿ⁺¹·(1 − ρ)·E P(drop > max(Mₙ, u − Sₙ)), where Sₙ
and Mₙ are the sum and the largest of n drops (Asmussen and Kroese, 2006). That alone is erratic when ruin comes
from many middling claims, so the drops are also tilted up to a cap, until every path runs to the capital.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.optimize import brentq

from ruin_core.arrays import Floats, floats, gauss
from ruin_core.laws import Law
from ruin_core.simulation.engine import BLOCK
from ruin_core.simulation.runner import Meter

_ROULETTE = 0.2  # a path with little left to add goes on with this chance, weighted up
_LITTLE_LEFT = 0.05  # of what the path has already added
_RARE_DROPS = 0.05  # the cap is a size that a path passes about this often
_STEEPEST_TILT = 60  # rate × cap, as the far end of the search for the rate
_STRIDE = 0.8  # of the mean number of drops
_DROP_COST, _TAIL_COST = 4, 2  # in events of the budget


@dataclass
class ConditionalEstimator:
    """`chance` is ρ, the probability of another new low."""

    claims: Law
    chance: float

    def __post_init__(self) -> None:
        law, sizes = self.claims, self.claims.mean * 1.5 ** np.arange(60)
        rare = law.stop_loss(sizes) < _RARE_DROPS * (1 - self.chance) * law.mean
        self._cap = float(sizes[np.argmax(rare) if rare.any() else -1])
        points, weights = gauss(np.union1d(law.mesh[law.mesh < self._cap], np.linspace(0, self._cap, 33)))
        weights = np.append(weights * law.sf(points), law.stop_loss(self._cap)) / law.mean
        points = np.append(points, self._cap)

        def log_growth(rate: float) -> float:
            return math.log(self.chance * (weights @ np.exp(rate * points)))

        self._rate = float(brentq(log_growth, 0, _STEEPEST_TILT / self._cap, xtol=1e-300))
        self._draw_claims = law.reweighted(lambda claim: np.log(self._area(claim)))

    def _area(self, size: Floats) -> Floats:
        """∫ exp(rate·min(y, cap)) dy from 0 to the size."""
        below = np.minimum(size, self._cap)
        return floats(np.expm1(self._rate * below) / self._rate + (size - below) * math.exp(self._rate * self._cap))

    def _draw_drops(self, rng: Generator, size: tuple[int, int]) -> Floats:
        area = self._area(self._draw_claims(rng, size)) * rng.random(size)
        beyond = np.maximum(area - self._area(floats(self._cap)), 0)
        up_to_cap = np.log1p(self._rate * (area - beyond)) / self._rate
        return floats(up_to_cap + beyond * math.exp(-self._rate * self._cap))

    def estimates(self, rng: Generator, paths: int, capital: Floats, meter: Meter) -> Floats:
        """Unbiased estimates of ψ at increasing capitals, paths × capitals."""
        # Terms change slowly with n, so one in each stride stands for all of them.
        ending = 1 - self.chance
        stride = max(int(_STRIDE / ending), 1)
        sums, alive = np.zeros((paths, capital.size)), np.arange(paths)
        count, weight, total, largest = np.zeros(paths), np.ones(paths), np.zeros(paths), np.zeros(paths)
        steps = rng.integers(stride, size=paths)
        while alive.size:
            while steps.any():
                rows = min(int(steps.max()), max(BLOCK // alive.size, 1))
                size = (rows, alive.size)
                meter.spend(_DROP_COST * rows * alive.size)
                if meter.exhausted:
                    meter.give_up()
                taken = np.minimum(steps, rows)
                drops = self._draw_drops(rng, size) * (np.arange(rows)[:, None] < taken)
                weight = weight * np.exp(-self._rate * np.minimum(drops, self._cap).sum(axis=0))
                total, largest = total + drops.sum(axis=0), np.maximum(largest, drops.max(axis=0))
                count, steps = count + taken, steps - taken

            meter.spend(_TAIL_COST * alive.size * capital.size)
            needed = np.maximum(largest[:, None], capital - total[:, None])
            tail = self.claims.stop_loss(needed) / self.claims.mean
            sums[alive] += (stride * self.chance * ending * (count + 1) * weight)[:, None] * tail

            # No later term can exceed the one at the capital, where the largest drop so far is all that is needed.
            to_come = weight * (count + 1 / ending) * self.claims.stop_loss(largest) / self.claims.mean
            fading = to_come <= _LITTLE_LEFT * sums[alive, -1] + 1e-290
            going = ~fading | (rng.random(alive.size) < _ROULETTE)
            weight = np.where(fading, weight / _ROULETTE, weight)
            alive, count, weight, total, largest = (part[going] for part in (alive, count, weight, total, largest))
            steps = np.full(alive.size, stride)
        return sums
