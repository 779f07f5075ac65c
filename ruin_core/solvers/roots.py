"""The positive root of a cumulant function: the adjustment coefficient."""

import math
from collections.abc import Callable

from scipy.optimize import brentq


def positive_root(cumulant: Callable[[float], float], slope: float, guess: float, limit: float = math.inf) -> float:
    """The r in (0, limit) with cumulant(r) = 0, or infinity if the cumulant never turns positive.

    `cumulant` is convex, 0 at 0, and starts with the negative `slope`.
    """

    def chord(r: float) -> float:
        return cumulant(r) / r if r else slope

    low, high = 0.0, min(guess, limit / 2)
    for _ in range(60):
        if chord(high) > 0:
            return float(brentq(chord, low, high, xtol=1e-300, rtol=1e-15, disp=False))
        low, high = high, min(2 * high, (high + limit) / 2)
        if high >= limit * (1 - 1e-15):
            return low  # closer to the pole than floating point can tell
    return math.inf
