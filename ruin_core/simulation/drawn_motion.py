"""Poisson claims and payments whose two rates every path draws anew, from a Gaussian copula."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ruin_core._arrays import Floats, Ints, floats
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
        claim_rates = np.maximum(self.claim_rate._at_score(scores[0]), 1e-4 * self.claim_rate.mean)
        arrival_rates = self.arrival_rate._at_score(linked)
        tilt = Tilt(self._adjustments(claim_rates, arrival_rates), np.ones(paths))
        motion = replace(self.typical, claim_rates=claim_rates, arrival_rates=arrival_rates, tilt=tilt)
        return Start(motion, np.arange(paths), log_weights)

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, Floats]:
        """Rates r, and at each what one claim costs and one payment brings in Lundberg's equation."""
        claims, premium = self.typical.claims[0], self.typical.premium
        top = min(
            0.95 * claims.mgf_limit, 5 / float(claims.isf(1e-3)) + 0.95 / claims.mean * (claims._phases is not None)
        )
        rates = top * np.geomspace(1e-6, 1, 600)
        brought = -np.expm1(premium.log_mgf(-rates)) / rates if premium else np.zeros(rates.size)
        return rates, np.expm1(claims.log_mgf(rates)) / rates, brought

    def _adjustments(self, claim_rates: Floats, arrival_rates: Floats) -> Floats:
        """Each path's R, from just below, so that Lundberg's bound holds with it; 0 if the path is unprofitable."""
        if not self.can_stop:
            return np.zeros(claim_rates.size)
        rates, cost, brought = self._terms
        profit = self.typical.steady + np.outer(arrival_rates, brought) - np.outer(claim_rates, cost)
        return floats(np.append(0.0, rates)[(profit >= 0).sum(axis=1)])

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        return self.typical.advance(rng, states, clocks, steps)

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return self.typical.earn(elapsed, since)

    @property
    def can_stop(self) -> bool:
        return not self.typical.claims[0].heavy_tailed

    def tilted(self, capital: float) -> Motion | None:
        return self if self.can_stop else None

    def detailed(self) -> Motion:
        return replace(self, typical=replace(self.typical, every_payment=True))
