"""Ruin with Poisson claims of any law when all income is in exponential payments: the factorisation is explicit.

Payments of mean y overshoot any level by an exponential amount, so the descending factor is known (Boikov, 2003).
With d the mean income per claim less the mean claim, and W(s) the transform of E(X − x)₊ + y·P(X > x),

    ψ̂(s) = W(s)/(d + s·W(s)),

which at y = 0 is the formula of Pollaczek and Khinchine.
"""

from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import EPSILON, Floats, Numbers
from ruin_core.laws import Law
from ruin_core.solvers.discrete_errors import binning_error, staircase_error
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.laplace import AIM, MOST_TERMS, invert, stop_loss_transform
from ruin_core.solvers.lattice import Approximate

_LEAST_CAPITAL = 1e-7  # of a mean claim. Below it W loses its digits, but ψ lies between its values here and at 0


@dataclass(frozen=True, eq=False)
class ExponentialPayments:
    """Insurers that differ only in how many payments they get. Their chances of ruin are summed with `weights`."""

    claims: Law
    payment: float  # y
    margins: Floats  # d
    weights: Floats
    tilt: float = 0.0

    def ruin_probability(self, capital: Floats) -> Approximate:
        first = self.claims.mean + self.payment * float(self.claims.sf(0.0))  # s·W(s) far away
        at_zero, above = float(self.weights @ (first / (self.margins + first))), capital > 0
        value, error = np.full(capital.size, at_zero), np.zeros(capital.size)
        inverted = np.maximum(capital, _LEAST_CAPITAL * self.claims.mean)
        value[above], error[above] = invert(self._transform, inverted[above], AIM, self.tilt, MOST_TERMS)
        error += np.abs(at_zero - value) * (inverted > capital)
        size = np.clip(np.abs(value), TINY, 1)
        rounding = 4 * EPSILON * (1 + self.claims.mean * (self.weights @ (1 / self.margins))) * (1 - np.log(size))
        run = self.payment / (self.payment + self.claims.mean + float(self.margins.min()))
        unseen = size * binning_error(self.claims, capital, self.payment)
        unseen += staircase_error(self.claims, capital, size, run)
        return Approximate(value, error + size * rounding + (1 - at_zero) * unseen * above)

    def _transform(self, s: Numbers) -> Numbers:
        excess = stop_loss_transform(self.claims, s, self.tilt)
        both = (excess + self.payment * (self.claims.mean - s * excess))[:, None]
        return np.asarray(both / (self.margins + s[:, None] * both) @ self.weights)
