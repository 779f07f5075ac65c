"""Poisson claims and payments whose two rates every path draws anew, from a Gaussian copula."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints
from ruin_core.laws import Law
from ruin_core.simulation.motion import Block, Motion, Start
from ruin_core.simulation.poisson_motion import PoissonMotion, Tilt

_WIDENING = 2.5  # when favouring risk, half the paths draw their rates with this much more spread


@dataclass
class DrawnMotion(Motion):
    """`typical` is the motion at the mean rates. The paths themselves move by what `begin` returns."""

    typical: PoissonMotion
    claim_rate: Law
    arrival_rate: Law
    correlation: float

    def __post_init__(self) -> None:
        self.claim_mean, self.event_rate = self.typical.claim_mean, self.typical.event_rate

    def begin(self, rng: Generator, paths: int, favour_risk: bool) -> Start:
        scores, log_weights = rng.standard_normal((2, paths)), np.zeros(paths)
        if favour_risk:
            scores *= np.where(rng.random(paths) < 0.5, _WIDENING, 1.0)
            log_ratio = (scores**2).sum(axis=0) / 2 * (1 - _WIDENING**-2) - 2 * math.log(_WIDENING)
            log_weights = math.log(2) - np.logaddexp(0, log_ratio)
        linked = self.correlation * scores[0] + math.sqrt(1 - self.correlation**2) * scores[1]
        claim_rates = np.maximum(self.claim_rate.at_score(scores[0]), 1e-4 * self.claim_rate.mean)
        arrival_rates = self.arrival_rate.at_score(linked)
        tilt = Tilt(np.zeros(paths), np.ones(paths))
        motion = replace(self.typical, claim_rates=claim_rates, arrival_rates=arrival_rates, tilt=tilt)
        return Start(motion, np.arange(paths), log_weights)

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        return self.typical.advance(rng, states, clocks, steps)

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return self.typical.earn(elapsed, since)

    def detailed(self) -> Motion:
        return replace(self, typical=replace(self.typical, every_payment=True))
