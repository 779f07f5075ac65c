"""The largest claims on their own: their mean excess, and a generalised Pareto law for them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ruin_core.arrays import Floats, floats
from ruin_core.claims.sample import Sample
from ruin_core.errors import InvalidInput

FEWEST_IN_TAIL = 10
_LIGHTEST_SHAPE = -0.5  # below it, maximum likelihood is no longer to be trusted
_POINTS = 60


@dataclass(frozen=True, eq=False)
class MeanExcess:
    """By how much, on average, the `counts` claims above each threshold exceed it, with the standard error."""

    thresholds: Floats
    means: Floats
    errors: Floats
    counts: Floats


def mean_excess(sample: Sample) -> MeanExcess:
    """Above a threshold from which the means follow a straight line, the tail is generalised Pareto."""
    x, size = sample.amounts / sample.mean, len(sample.amounts)
    ranks = np.union1d(np.geomspace(1, size, _POINTS).round(), np.linspace(1, size, _POINTS).round()).astype(int)
    thresholds = np.unique(x[-ranks])
    above = np.searchsorted(x, thresholds, side="right")
    counts, sums, squares = (np.append(np.cumsum((sample.counts * x**k)[::-1])[::-1], 0)[above] for k in range(3))
    thresholds, sums, squares, counts = (each[counts >= 3] for each in (thresholds, sums, squares, counts))
    errors = np.sqrt(np.maximum(squares / counts - (sums / counts) ** 2, 0) / (counts - 1))
    return MeanExcess(
        thresholds * sample.mean, (sums / counts - thresholds) * sample.mean, errors * sample.mean, counts
    )


def tail_range(sample: Sample) -> tuple[float, float, float] | None:
    """The lowest, the suggested and the highest start of a tail; None if the claims are too few for one.

    The suggestion leaves about 2·√n claims above it, and is a round number.
    """
    exact = sample.amounts[~sample.censored]
    if len(exact) < 3 * FEWEST_IN_TAIL or len(sizes := np.unique(exact)) <= 2 * FEWEST_IN_TAIL:
        return None
    low, high = float(sizes[0]), float(sizes[-FEWEST_IN_TAIL - 1])
    start = min(float(exact[-1 - max(round(2.3 * math.sqrt(len(exact))), FEWEST_IN_TAIL)]), high)
    rounded = (float(f"{start:.{digits}g}") for digits in range(2, 16))
    near = (each for each in rounded if low <= each <= high and abs(each - start) <= 0.1 * (high - low))
    return low, next(near, start), high


def fit_tail(sample: Sample, start: float) -> tuple[float, float]:
    """The shape and the scale of the excess over `start`, by maximum likelihood with censoring.

    Given θ = shape / scale the best shape is explicit (Grimshaw, 1993), which leaves a search over θ.
    """
    above = sample.where(sample.amounts > start)
    exact = above.counts * ~above.censored
    if not exact.any():
        raise InvalidInput("No claim above the start of the tail is known in full. Start the tail lower.")
    unit = above.largest - start
    excess = (above.amounts - start) / unit

    def fitted(log_end: float) -> tuple[float, float, float]:
        """The loss, shape and scale where log(1 + θ) is `log_end`."""
        theta = math.expm1(log_end) or 1e-12
        logs = np.log1p(theta * excess)
        shape = float(above.counts @ logs / exact.sum())
        return float(math.log(shape / theta) + exact @ logs / exact.sum()), shape, shape / theta

    grid = floats([point for point in np.arange(-12, 40, 0.5) if fitted(point)[1] >= _LIGHTEST_SHAPE])
    lowest = grid[0]
    if lowest > -12:
        lowest = optimize.brentq(lambda point: fitted(point)[1] - _LIGHTEST_SHAPE, lowest - 0.5, lowest)
    best = min(grid, key=lambda point: fitted(point)[0])
    bounds = (max(best - 0.5, lowest), best + 0.5)
    peak = optimize.minimize_scalar(lambda point: fitted(point)[0], bounds=bounds, options={"xatol": 1e-9})
    _, shape, scale = fitted(peak.x)
    return shape, scale * unit
