"""The time until a Markov chain is left, tabulated once so that each value costs no matrix exponential.

The exact values are sums of positive terms (uniformisation, then squaring). So they keep their digits in both tails,
and complex or repeated eigenvalues need no special care.
"""

import math

import numpy as np
from numpy.random import Generator
from scipy import interpolate, special

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.laws.base import Phases
from ruin_core.laws.sampling import Shape

_POINTS_AN_OCTAVE, _DEGREE = 64, 7
_SHORTEST = -50  # log₂ of the first time, in stays of the fastest phase
_TERMS = 40  # of the series within one such stay: twenty to reach the last phase, and twenty to converge
_DEEPEST = 1000.0  # decay lengths, by which any chain of twenty phases has underflowed
_UNDERFLOW = 1e-303


class PhaseTable:
    """Splines against the logarithm of time. `decay` is the slowest rate at which the chain empties."""

    def __init__(self, phases: Phases, decay: float) -> None:
        self._pace = float(-phases.generator.diagonal().min())
        octaves = np.arange(_SHORTEST, math.log2(_DEEPEST * self._pace / decay), 1 / _POINTS_AN_OCTAVE)
        chances = _state_chances(phases.start, phases.generator / self._pace, 2.0**octaves)
        inside, left = chances[:, :-1].sum(axis=1), chances[:, -1]
        kept = (inside > _UNDERFLOW) & (left > _UNDERFLOW)
        self._logs, self._odds = octaves[kept] * math.log(2), np.log(left[kept]) - np.log(inside[kept])
        self._whereabouts = chances[kept, :-1] / inside[kept, None]
        self._generator, self._residuals = phases.generator, dict[int, interpolate.PPoly]()
        self._spline = self._through(self._odds)

    def _through(self, values: Floats) -> interpolate.PPoly:
        spline = interpolate.make_interp_spline(self._logs, values, _DEGREE)
        return interpolate.PPoly.from_spline((spline.t, spline.c, _DEGREE))

    def _log_time(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return floats(np.log(np.maximum(x, 0) * self._pace))

    @cached_property
    def _first_slope(self) -> float:
        """Before the table begins, the chance of having left is a whole power of time."""
        return float(np.round(self._spline(self._logs[0], 1)))

    def log_odds(self, x: Floats) -> Floats:
        """Of having left by x."""
        logs, first, last = self._log_time(x), self._logs[0], self._logs[-1]
        odds = self._spline(np.clip(logs, first, last)) + self._first_slope * np.minimum(logs - first, 0)
        return np.where(logs > last, np.inf, odds)

    def at_log_odds(self, wanted: Floats) -> Floats:
        """By Newton's method, within a bracket from the table."""
        rising = self._rising_odds
        goal = np.clip(wanted, rising[0], rising[-1])
        above = np.maximum(np.searchsorted(rising, goal), 1)
        low, high = self._logs[above - 1], self._logs[above]
        logs = low + (high - low) * (goal - rising[above - 1]) / np.maximum(rising[above] - rising[above - 1], 1e-300)
        for _ in range(2):
            logs = np.clip(logs + (goal - self._spline(logs)) / np.maximum(self._spline(logs, 1), 1e-12), low, high)
        x = np.exp(logs + np.minimum(wanted - rising[0], 0) / self._first_slope) / self._pace
        return np.where(wanted == np.inf, np.inf, x)

    @cached_property
    def _rising_odds(self) -> Floats:
        return np.maximum.accumulate(self._odds)

    def residual_moment(self, x: Floats, order: int) -> Floats:
        """E[(X − x) ** order | X > x]."""
        if order not in self._residuals:
            by_phase = np.ones(len(self._generator))
            for power in range(1, order + 1):
                by_phase = power * np.linalg.solve(-self._generator, by_phase)
            self._residuals[order] = self._through(np.log(self._whereabouts @ by_phase))
        return floats(np.exp(self._residuals[order](np.clip(self._log_time(x), self._logs[0], self._logs[-1]))))

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self.at_log_odds(rng.logistic(size=size))


def _state_chances(start: Floats, generator: Floats, times: Floats) -> Floats:
    """Times × states, the last of which is having left. No rate of the generator exceeds 1."""
    count = start.size
    jump = np.eye(count + 1)
    jump[:count] += np.column_stack([generator, -generator.sum(axis=1)])
    jump = np.maximum(jump, 0.0)
    powers = [np.eye(count + 1)]
    for _ in range(_TERMS - 1):
        powers.append(powers[-1] @ jump)
    weights = 1 / special.factorial(np.arange(_TERMS))
    rest, whole = np.modf(times)
    poisson = np.exp(-rest)[:, None] * np.vander(rest, _TERMS, increasing=True) * weights
    chances, leap = poisson @ (np.append(start, 0.0) @ floats(powers)), np.tensordot(weights / math.e, powers, 1)
    while whole.any():
        whole, odd = np.divmod(whole, 2)
        chances[odd > 0] = chances[odd > 0] @ leap
        leap = leap @ leap
    return floats(chances)
