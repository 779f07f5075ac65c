"""A rough chance of ruin from where a path stands. It decides where effort goes, and never enters an estimate.

It is the larger of two guesses: Brownian motion with the book's drift and spread, and ruin by one large claim.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.simulation.grades import GRADES, Grades

_FOREVER = 1e60  # mean times between claims
_BISECTIONS = 14
_TYPICAL_DEPTH = 3.0  # −log of a chance of ruin, where a losing book offers no rate of its own


@dataclass(frozen=True, eq=False)
class Outlook:
    grades: Grades

    def log_chance(self, surplus: Floats, states: Ints, grade: Ints, time_left: Floats) -> Floats:
        cell = states * GRADES + grade
        variance, log_lead = (table.take(cell) for table in self._diffusion)
        profit, claim_rate = self._profit[states], self._claim_rates[states]
        span, square_span = (self._span(states, time_left, power) for power in (1, 2))
        gain = profit * span
        # As in Bernstein's inequality: a sum of few claims is skewed, and its tail far fatter than a normal one.
        skew = self._jumps.take(cell) * np.clip(surplus + gain, 0, surplus)
        spread = np.sqrt(variance * square_span + skew) + 1e-30 * self.grades.scales[0]

        at_the_end = special.log_ndtr(-(surplus + gain) / spread)
        on_the_way = special.log_ndtr((gain - surplus) / spread) - 2 * profit * surplus / variance
        by_many = np.where(profit > 0, np.logaddexp(at_the_end, on_the_way), at_the_end + math.log(2)) + log_lead

        needed = np.log(np.maximum(surplus + np.minimum(gain, 0), self.grades.scales[0]))
        log_sizes, log_tail, log_excess = self._tails
        while_near = np.log(span + 1e-300) + np.interp(needed, log_sizes, log_tail)
        until_far = np.interp(needed, log_sizes, log_excess) - np.log(np.maximum(profit, 1e-300))
        by_one = np.log(claim_rate) + np.minimum(while_near, until_far)
        return floats(np.minimum(np.maximum(by_many, by_one), 0.0))

    def drain(self, states: Ints, time_left: Floats) -> Floats:
        """What a losing book can expect to lose in the time left, discounted to now; 0 for any other."""
        return floats(np.maximum(-self._profit[states], 0) * self._span(states, time_left, 1))

    def _span(self, states: Ints, time_left: Floats, power: int) -> Floats:
        """The time left, discounted at so many times the force of interest."""
        span, force = np.minimum(time_left, _FOREVER / self._claim_rates[states]), power * self.grades.flows.force
        return floats(-np.expm1(-force * span) / force if force else span)

    def log_tail(self, size: Floats) -> Floats:
        """The log chance of a claim above each size, or of the largest claims if none is."""
        log_sizes, log_tail, _ = self._tails
        possible = log_tail > -600
        if not possible.any():
            return np.zeros(size.size)
        return floats(np.interp(np.log(np.maximum(size, 1e-300)), log_sizes[possible], log_tail[possible]))

    @cached_property
    def _profit(self) -> Floats:
        return self.grades.flows.long_run(self.grades.flows.profit)

    @cached_property
    def _claim_rates(self) -> Floats:
        return self.grades.flows.long_run(self.grades.flows.claim_rates)

    @cached_property
    def _jumps(self) -> Floats:
        """By state and grade: about E X³ / 3 E X², from the ratio of the two moments below."""
        flows = self.grades.flows
        outgo = flows.claim_rates * floats([law.mean for law in flows.claims])[flows.law_of_state]
        return floats(self.grades.whole_variance / np.maximum(3 * outgo[:, None], 1e-300))

    @cached_property
    def _tails(self) -> tuple[Floats, Floats, Floats]:
        """Logarithms of sizes, and of the survival function and the stop-loss transform of all claims together."""
        flows = self.grades.flows
        sizes = self.grades.scales[0] * 2.0 ** np.arange(0, GRADES + 1, 0.25)
        mix = flows.shares * flows.claim_rates / self._claim_rates if len(flows.claims) > 1 else np.ones(1)
        tail, excess = (mix @ [getattr(law, name)(sizes) for law in flows.claims] for name in ("sf", "stop_loss"))
        return np.log(sizes), np.log(tail + 1e-300), np.log(excess / sizes + 1e-300) + np.log(sizes)

    @cached_property
    def _diffusion(self) -> tuple[Floats, Floats]:
        """By state and grade: the variance of the Brownian guess, and the log factor for the present state."""
        flows, scales = self.grades.flows, self.grades.scales
        variance = self.grades.whole_variance + 1e-3 * flows.claim_rates[:, None] * scales[0] ** 2
        if flows.switching is None:
            return variance, np.zeros(variance.shape)

        def leading(rates: Floats) -> tuple[Floats, Floats]:
            own = (variance * rates / 2 - flows.profit[:, None]) * rates
            values, vectors = np.linalg.eig(flows.generator + own.T[:, :, None] * np.eye(len(own)))
            best = values.real.argmax(axis=1)
            vector = np.abs(vectors[np.arange(GRADES), :, best]).T + 1e-12
            return flows.shares @ (own * vector) / (flows.shares @ vector), vector

        profit, excess = self._profit[0], flows.profit - self._profit
        overall = flows.shares @ variance + 2 * flows.shares @ (excess * (flows.deviation @ excess))
        rates = _TYPICAL_DEPTH / scales
        if profit > 0:  # the variance that gives the chain's own rate of decay
            low, high = profit / overall / 100, 2 * flows.profit.max() / variance.min(axis=0)
            for _ in range(_BISECTIONS):
                rates = np.sqrt(low * high)
                too_high = leading(rates)[0] > 0
                low, high = np.where(too_high, low, rates), np.where(too_high, rates, high)
            overall = 2 * profit / rates
        vector = leading(rates)[1]
        return np.ascontiguousarray(np.broadcast_to(overall, variance.shape)), np.log(vector / vector.max(axis=0))
