"""Ruin ever under Poisson claims, a steady premium and Brownian noise, from Laplace transforms in capital.

Claims arrive at rate 1: `income` is c/λ and `noise` is σ²/2λ. With U the transform of E(X − x)₊, the surplus has the
exponent κ(s) = s·(income − E X + s·(U(s) + noise)), whose largest root Φ is 0 unless the book loses money. By Gerber
and Landry (1998), ruin by the noise has the transform noise·(s − Φ)/κ(s), ruin by a claim (s·U(s) − Φ·U(Φ))/κ(s), and
the deficit (U(Φ) − U(s))/κ(s).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.laws import Law
from ruin_core.solvers.discrete_errors import binning_error
from ruin_core.solvers.exponential_sum import ExponentialSum
from ruin_core.solvers.laplace import AIM, MOST_TERMS, MOST_TILT, invert, stop_loss_transform
from ruin_core.solvers.lattice import Approximate
from ruin_core.solvers.roots import positive_root

_MOST_TERMS_AT_CORNERS = 16_384  # faint noise hardly rounds the corners that a few atoms put in the curves
_FEW_CORNERS = 24
_TRANSFORM_ERROR = 1e-11  # relative: of a law's transform, which varies too smoothly for the inversion to notice
_NEARLY_NONE = 1e-100  # mean claims of capital, below which a series would overflow

Numerator = Callable[[Numbers, Numbers], Numbers]  # of s and U(s)


def exponential_claims(mean: float, income: float, noise: float) -> ExponentialSum:
    """ψ for a positive margin. Its rates are the roots of a quadratic, one on each side of the claims' own rate."""
    rate, gap = 1 / mean, income / noise - 1 / mean
    width = math.hypot(gap, 2 / math.sqrt(noise))
    far = (width + abs(gap)) / 2
    below, above = (1 / noise / far, far) if gap > 0 else (far, 1 / noise / far)
    slow = (income - mean) / (mean * noise * (rate + above))
    weights = floats([below * (rate + above), above * slow]) * mean / width
    return ExponentialSum(weights, floats([slow, rate + above]), 20 * EPSILON * income / (income - mean))


@dataclass(frozen=True)
class NoisyRuin:
    """`decay` is the adjustment coefficient, or 0 if there is none. With no capital, the noise ruins at once."""

    law: Law
    income: float
    noise: float
    decay: float

    def chance(self, capital: Floats) -> Approximate:
        """For a positive margin."""
        return self._curve(lambda s, excess: excess + self.noise, capital, 1.0, self._drift / self.income)

    def by_noise(self, capital: Floats) -> Approximate:
        return self._curve(lambda s, excess: self.noise * (1 - self._root / s), capital, 1.0)

    def by_claim(self, capital: Floats) -> Approximate:
        return self._curve(lambda s, excess: excess - self._root * self._excess_at_root / s, capital, 0.0)

    def total_deficit(self, capital: Floats) -> Approximate:
        """E[deficit; ruin]."""
        if self._root:
            return self._curve(lambda s, excess: (self._excess_at_root - excess) / s, capital, 0.0)
        return self._curve(lambda s, excess: stop_loss_transform(self.law, s, self._tilt, 2), capital, 0.0)

    def total_time(self, capital: Floats) -> Approximate:
        """E[time of ruin; ruin] for a positive margin, from the slope of the discounted transform at no discount."""
        mean_loss = (self.law.moment(2) / 2 + self.noise) / self._drift

        def numerator(s: Numbers, excess: Numbers) -> Numbers:
            spread = excess + self.noise
            second = stop_loss_transform(self.law, s, self._tilt, 2)
            return np.asarray((second + mean_loss * spread) / (self._drift + s * spread))

        return self._curve(numerator, capital, 0.0)

    @property
    def _drift(self) -> float:
        return self.income - self.law.mean

    @property
    def _tilt(self) -> float:
        return min(self.decay, MOST_TILT * self.law.mgf_limit)

    def _excess(self, s: float) -> float:
        return float(stop_loss_transform(self.law, floats([s]))[0].real)

    @cached_property
    def _root(self) -> float:
        if self._drift >= 0:
            return 0.0
        # The claims only add to κ, so the root is no further out than that of the noise alone.
        guess = -self._drift / self.noise
        return positive_root(lambda s: s * (self._drift + s * (self._excess(s) + self.noise)), self._drift, 2 * guess)

    @cached_property
    def _excess_at_root(self) -> float:
        return self._excess(self._root) if self._root else 0.0

    def _curve(self, numerator: Numerator, capital: Floats, at_zero: float, binned: float = 1.0) -> Approximate:
        """The curve whose transform is the `numerator` over κ(s)/s. It shows the share `binned` of a binning error."""

        def transform(s: Numbers) -> Numbers:
            excess = stop_loss_transform(self.law, s, self._tilt)
            swing = s * (excess + self.noise)
            values = numerator(s, excess) / (self._drift + swing)
            cancelling = (abs(self._drift) + np.abs(swing)) / np.abs(self._drift + swing)
            return np.stack([values, 8 * EPSILON * np.abs(values) * cancelling])

        value, error = np.full(capital.size, at_zero), np.zeros(capital.size)
        above = capital > _NEARLY_NONE * self.law.mean
        most = _MOST_TERMS_AT_CORNERS if 0 < self.law.kinks.size <= _FEW_CORNERS else MOST_TERMS
        value[above], error[above] = invert(transform, capital[above], AIM, self._tilt, most)
        unseen = _TRANSFORM_ERROR * (1 + self.decay * capital) + binned * binning_error(self.law, capital)
        return Approximate(value, error + np.abs(value) * unseen * above)
