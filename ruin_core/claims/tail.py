"""The largest claims on their own: their mean excess, and a generalised Pareto law for them."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ruin_core.arrays import Floats, floats
from ruin_core.claims.sample import Sample
from ruin_core.errors import InvalidInput

FEWEST_IN_TAIL = 10
_LIGHTEST_SHAPE = -0.5  # below it, maximum likelihood is no longer to be trusted
_POINTS = 60
# Below 0 a tail would have an end that nobody gave, and from 1 no average.
_SHAPES = np.arange(0.005, 0.95, 0.01)
_THETAS = np.exp(np.arange(-8, 9, 0.03))  # shape / scale, in units of the median excess
# The rate of an exponential prior on the shape is a twentieth of the claims in the tail, within these bounds. A flat
# prior trebles the margin of a light tail, and with a fixed one, many lognormal claims pass for a heavy power law.
_PRIOR_CLAIMS, _PRIOR_RATES = 20, (2.25, 4.5)
_LEDGERS = 100  # The rare claim comes once in so many ledgers: in about 200 years, if one holds two.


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
    if len(sizes := np.unique(exact)) <= FEWEST_IN_TAIL + 1:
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
    above, exact = _above(sample, start)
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


def predictive_tail(sample: Sample, start: float) -> tuple[float, float]:
    """The shape and the scale of one tail that stands for all the plausible ones, each weighted by its likelihood.

    Averaged over them, P(excess > y) = Σ weight·(1 + shape·y / scale)^(−1 / shape). That is the posterior predictive
    law, under an exponential prior on the shape and a flat one on the log of the scale. The tail returned has the same
    rare claim. Of all that do, it is the lightest whose average, within the policy limits, is at most the ledger's.
    """
    above, exact = _above(sample, start)
    unit = float(np.median(above.amounts - start))
    excess, chance = (above.amounts - start) / unit, 1 / (_LEDGERS * above.count)
    logs, shapes = np.log1p(np.outer(_THETAS, excess)), _SHAPES[:, None]
    log_likelihoods = exact.sum() * np.log(_THETAS / shapes) - logs @ exact - logs @ above.counts / shapes
    weights = special.softmax(log_likelihoods - shapes * np.clip(above.count / _PRIOR_CLAIMS, *_PRIOR_RATES))

    def surplus_chance(log_size: float) -> float:
        return float(np.sum(weights * np.exp(-np.log1p(_THETAS * math.exp(log_size)) / shapes))) - chance

    rare = math.exp(optimize.brentq(surplus_chance, -20, 60, xtol=1e-6))
    scales = rare * _SHAPES / (chance**-_SHAPES - 1)
    means = sum(
        share * scales / (1 - _SHAPES) * (1 - (1 + _SHAPES * (limit - start) / unit / scales) ** (1 - 1 / _SHAPES))
        for limit, share in above.limit_shares.items()
    )
    best = int(np.argmin(np.maximum(means, (above.mean - start) / unit)))
    return round(float(_SHAPES[best]), 3), float(scales[best]) * unit


def _above(sample: Sample, start: float) -> tuple[Sample, Floats]:
    """The claims in the tail, and how many in each row are known in full."""
    above = sample.where(sample.amounts > start)
    exact = above.counts * ~above.censored
    if not exact.any():
        raise InvalidInput("No claim above the start of the tail is known in full. Start the tail lower.")
    return above, exact
