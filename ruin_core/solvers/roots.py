"""The cumulant function of the loss, and its positive root: the adjustment coefficient.

R > 0 solves Lundberg's equation E exp(R·(claim − income)) = 1 (Asmussen and Albrecher, Ruin Probabilities, IV.5).
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from ruin_core.arrays import Floats, floats
from ruin_core.laws import Law
from ruin_core.solvers.extremes import TINY

_RESOLUTION = 1e-15  # relative: a few roundings, and about the least that Brent's method accepts
_MOST_DOUBLINGS = 60  # of the first guess, before the root is taken not to exist
_LARGEST_LOG_MGF = 200  # no such tilt is ever chosen, and the cap keeps products with it finite


def loss_growth(law: Law, income: float, rates: Floats, noise: float = 0.0) -> Floats:
    """κ(r) where it is positive, and else 0: how fast E exp(r·loss) grows when claims arrive at rate 1."""
    log_mgf = np.minimum(law.log_mgf(rates), _LARGEST_LOG_MGF)
    return floats(np.maximum(np.expm1(log_mgf) - (income - noise * rates) * rates, 0.0))


def root_between(function: Callable[..., float], low: float, high: float, *arguments: object) -> float:
    """The root to full relative precision, however near 0 it lies."""
    return float(brentq(function, low, high, arguments, xtol=TINY, rtol=_RESOLUTION, disp=False))


def positive_root(cumulant: Callable[[float], float], slope: float, guess: float, limit: float = math.inf) -> float:
    """The r in (0, limit) with cumulant(r) = 0, or infinity if the cumulant never turns positive.

    `cumulant` is convex, 0 at 0, and starts with the negative `slope`.
    """

    def chord(r: float) -> float:
        return cumulant(r) / r if r else slope

    low, high = 0.0, min(guess, limit / 2)
    for _ in range(_MOST_DOUBLINGS):
        if chord(high) > 0:
            return root_between(chord, low, high)
        low, high = high, min(2 * high, (high + limit) / 2)
        if high >= limit * (1 - _RESOLUTION):
            return low  # closer to the pole than floating point can tell
    return math.inf
