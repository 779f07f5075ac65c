"""Poisson claims and a steady premium, with interest on the surplus."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.laws import Law
from ruin_core.simulation.flows import Flows
from ruin_core.simulation.motion import Block, Motion

# Times, in units of 1 / force:
_FADED = 6  # the tilt is down to a 400th, and is dropped
_TILTED_SPAN, _PLAIN_SPAN = 0.1, 5  # of one block; short under a tilt, which is held fixed within it
_MOST_LOG_GROWTH = 400  # keeps a grown surplus finite

_STEEPEST_TILT = 30  # beyond R, as the exponent that it gives a large claim
_COMMON_RUIN = 0.5  # a bound on ruin above exp(−0.5) leaves a tilt nothing to gain


@dataclass
class InterestMotion(Motion):
    """`adjustment` is R without interest, or 0. A tilt starts at `tilt` and fades at the force of interest."""

    claims: Law
    claim_rate: float
    rate: float
    force: float
    adjustment: float
    tilt: float = 0.0

    def __post_init__(self) -> None:
        self.claim_mean, self.event_rate = self.claims.mean, self.claim_rate

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        # Whole percents of fading, so that tilted samplers are reused. Any tilt is unbiased, given its weights.
        fading = round(self.force * float(clocks.mean()), 2) if self.tilt else math.inf
        tilt = self.tilt * math.exp(-fading) if fading < _FADED else 0.0
        log_mgf = float(self.claims.log_mgf(tilt)) if tilt else 0.0
        claim_rate = self.claim_rate * math.exp(log_mgf)
        span = _TILTED_SPAN if tilt else _PLAIN_SPAN
        size = (min(steps, int(span * claim_rate / self.force) + 1), states.size)
        waits, claims = rng.exponential(1 / claim_rate, size), self.claims.sample_tilted(rng, tilt, size)
        log_weights = (claim_rate - self.claim_rate) * waits - tilt * claims if tilt else None
        ends = clocks + np.cumsum(waits, axis=0)
        return Block(waits, self.earn(waits, ends - waits), claims * np.exp(-self.force * ends), log_weights)

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return floats(np.exp(-self.force * since) * np.expm1(-self.force * elapsed) * (-self.rate / self.force))

    def flows(self) -> Flows:
        return Flows((self.claims,), floats([self.claim_rate]), self.rate, np.zeros(1), force=self.force)

    def growth(self, clocks: Floats) -> Floats:
        return floats(np.exp(np.minimum(self.force * clocks, _MOST_LOG_GROWTH)))

    @property
    def can_stop(self) -> bool:
        return not self.claims.heavy_tailed

    @cached_property
    def _local_rates(self) -> tuple[Floats, Floats, Floats]:
        """Capitals, the adjustment coefficient if the income stayed as it is there, and that rate's integral."""
        below_pole, large_claim = self.claims.mgf_limit * (1 - 1e-6), float(self.claims.isf(1e-3))
        top = min(below_pole, self.adjustment + _STEEPEST_TILT / large_claim)
        rates = self.adjustment + max(top - self.adjustment, 0.0) * np.geomspace(1e-7, 1, 400)
        needed = self.claim_rate * np.expm1(np.minimum(self.claims.log_mgf(rates), 100)) / rates
        capitals = np.maximum.accumulate(np.append(0.0, (needed - self.rate) / self.force))
        rates = np.append(self.adjustment, rates)
        return capitals, rates, np.append(0.0, np.cumsum(rates[:-1] * np.diff(capitals)))

    def log_risk(self, surplus: Floats, states: Ints) -> Floats:
        if self.claims.heavy_tailed:
            return super().log_risk(surplus, states)
        capitals, rates, integrals = self._local_rates  # Asmussen and Nielsen's bound
        below = np.searchsorted(capitals[1:], surplus, side="right")
        return floats(-integrals[below] - rates[below] * (surplus - capitals[below]))

    def _tilt_for(self, capital: Floats | float) -> Floats:
        return floats(np.interp(capital, *self._local_rates[:2]))

    def tilted(self, capital: float) -> Motion | None:
        if self.claims.heavy_tailed or self.log_scale(floats([capital]))[0] > -_COMMON_RUIN:
            return None
        return replace(self, tilt=float(self._tilt_for(capital)))

    def bands(self, capital: Floats) -> list[Floats]:
        if self.claims.heavy_tailed:
            return [capital]
        tilts = self._tilt_for(capital)
        served = (tilts[-1] - tilts) * (capital[-1] - capital) <= 1
        return [capital] if served.all() else [*self.bands(capital[~served]), capital[served]]
