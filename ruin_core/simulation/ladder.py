"""Heavy-tailed Poisson claims, simulated from one new low of the surplus to the next, so that every path ends.

Another low comes with probability 1/(1 + θ). The claim that causes it is size-biased, and splits uniformly into
the part that used up the gains since the last low and the part that goes below it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints
from ruin_core.laws import Law
from ruin_core.simulation.motion import Block, Motion

_GONE = 1e200  # the income that stands for "no further low"
_PATHS_A_LARGE_CLAIM = 4  # often enough to see ruin, seldom enough to keep the weights even
_LEAST_SHARE = 1e-250  # keeps the boost finite


@dataclass
class LadderMotion(Motion):
    """Its "waits" are the gains used up; earning their total again takes as long as reaching that low did."""

    claims: Law
    chance: float
    capital: float | None

    def __post_init__(self) -> None:
        self.claim_mean, self.event_rate = self.claims.mean, 1.0
        self._large = (self.capital or 0.0) / 2  # claims above this are made more common
        paid_in_large = float(self.claims.stop_loss(self._large) + self._large * self.claims.sf(self._large))
        share = paid_in_large / self.claim_mean
        wanted_share = (1 - self.chance) / _PATHS_A_LARGE_CLAIM
        boost = max(wanted_share / max(share, _LEAST_SHARE) - 1, 0.0)
        self._log_boost, self._log_norm = float(np.log1p(boost)), float(np.log1p(boost * share))
        self._draw = self.claims.reweighted(lambda x: np.log(x) + self._log_boost * (x > self._large))

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        size = (min(steps, int(1 / (1 - self.chance)) + 1), states.size)
        claims, split = self._draw(rng, size), rng.random(size)
        income = np.where(rng.random(size) < self.chance, 0.0, _GONE)
        log_weights = self._log_norm - self._log_boost * (claims > self._large)
        return Block(claims * (1 - split), income, claims * split, log_weights)

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return np.zeros(elapsed.shape)

    @property
    def can_stop(self) -> bool:
        return True

    def log_risk(self, surplus: Floats, states: Ints) -> Floats:
        return np.where(surplus > _GONE / 2, -np.inf, 0.0)
