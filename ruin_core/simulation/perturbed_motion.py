"""Poisson claims, a steady premium and Brownian noise, whose low between two claims is drawn exactly."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.laws import Law
from ruin_core.simulation.flows import Flows
from ruin_core.simulation.motion import Block, Bridges, Motion

_DRAWN_EVENTS = 600  # at least, in a path for a chart


@dataclass
class PerturbedMotion(Motion):
    """`adjustment` is 0 if there is no R. `idle_rate` adds events with no claim, at which the noise can be seen."""

    claims: Law
    claim_rate: float
    steady: float
    noise: float = 0.0
    adjustment: float = 0.0
    losing: bool = False
    tilt: float = 0.0
    idle_rate: float = 0.0

    def __post_init__(self) -> None:
        self.claim_mean = self.claims.mean
        growth = math.exp(self.claims.log_mgf(self.tilt)) if self.tilt else 1.0
        self.event_rate = self.claim_rate * growth + self.idle_rate

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        size = (steps, states.size)
        waits = rng.standard_exponential(size) / self.event_rate
        variance = self.noise * waits
        income = (self.steady - self.tilt * self.noise) * waits + np.sqrt(variance) * rng.standard_normal(size)
        claims = self.claims.sample_tilted(rng, self.tilt, size) if self.tilt else self.claims.sample(rng, size)
        if self.idle_rate:
            claims = claims * (rng.random(size) * self.event_rate > self.idle_rate)
        # P(dip > x) = exp(−2x·(x + income)/variance), solved so that faint noise is not lost in rounding.
        depth = variance * rng.standard_exponential(size)
        dips = np.maximum(-income, 0) + depth / (np.sqrt(income**2 + 2 * depth) + np.abs(income))
        log_weights = self.tilt * (income - claims) if self.tilt else None
        return Block(waits, income, claims, log_weights, bridges=Bridges(dips, self.tilt))

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return self.steady * elapsed

    def flows(self) -> Flows:
        return Flows((self.claims,), floats([self.claim_rate]), self.steady, np.zeros(1), noise=self.noise)

    @property
    def can_stop(self) -> bool:
        return self.adjustment > 0 or self.losing

    def log_risk(self, surplus: Floats, states: Ints) -> Floats:
        return -self.adjustment * surplus  # Lundberg's inequality

    def tilted(self, capital: float) -> Motion | None:
        return replace(self, tilt=self.adjustment) if self.adjustment else None

    def drawn(self, horizon: float) -> Motion:
        return replace(self, idle_rate=max(_DRAWN_EVENTS / horizon - self.claim_rate, 0.0))
