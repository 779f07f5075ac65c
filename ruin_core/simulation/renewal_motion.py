"""Independent waits and claims, with income that depends on the wait alone."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Function, Ints, floats
from ruin_core.laws import Exponential, Law
from ruin_core.laws.sampling import Sampler
from ruin_core.simulation.flows import Flows, Rhythm
from ruin_core.simulation.motion import Block, Lows, Motion


@dataclass
class RenewalMotion(Motion):
    """A wait W earns rate·W, or rate·curve[0](W) with the inverse curve[1]. `adjustment` is 0 if there is no R."""

    claims: Law
    waits: Law
    rate: float
    adjustment: float
    loading: float
    curve: tuple[Function, Function] | None = None
    tilted_waits: Sampler | None = None

    def __post_init__(self) -> None:
        self.claim_mean, self.event_rate = self.claims.mean, 1 / self.waits.mean

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        size = (steps, states.size)
        if self.tilted_waits is None:
            waits = self.waits.sample(rng, size)
            return Block(waits, self.earn(waits, clocks), self.claims.sample(rng, size))
        waits, claims = self.tilted_waits(rng, size), self.claims.sample_tilted(rng, self.adjustment, size)
        income = self.earn(waits, clocks)
        return Block(waits, income, claims, self.adjustment * (income - claims))

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return self.rate * (self.curve[0](elapsed) if self.curve else elapsed)

    def flows(self) -> Flows:
        income = (1 + self.loading) * self.claim_mean * self.event_rate
        rhythm = None if self._is_poisson else Rhythm(self.waits, lambda waits: self.earn(waits, waits))
        return Flows((self.claims,), floats([self.event_rate]), income, np.zeros(1), rhythm=rhythm)

    @property
    def _is_poisson(self) -> bool:
        return isinstance(self.waits, Exponential) and not self.curve

    def time_to_earn(self, amount: Floats) -> Floats:
        return self.curve[1](amount / self.rate) if self.curve else amount / self.rate

    @property
    def can_stop(self) -> bool:
        return self.adjustment > 0 or self.loading < 0

    def log_risk(self, surplus: Floats, states: Ints) -> Floats:
        return -min(self.adjustment, 1e100) * np.maximum(surplus, 1e-30)  # Lundberg's inequality

    def tilted(self, capital: float) -> Motion | None:
        if not 0 < self.adjustment < np.inf:
            return None
        tilt = -self.adjustment * self.rate
        if curve := self.curve:
            return replace(self, tilted_waits=self.waits.reweighted(lambda wait: tilt * curve[0](wait)))
        return replace(self, tilted_waits=lambda rng, size: self.waits.sample_tilted(rng, tilt, size))

    @property
    def lows(self) -> Lows | None:
        known = self._is_poisson and self.loading > 0 and self.claims.heavy_tailed
        return Lows(self.claims, 1 / (1 + self.loading)) if known else None
