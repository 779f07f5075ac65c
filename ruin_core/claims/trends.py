"""Steady growth in the number or the size of claims, and how much years differ beyond it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ruin_core.arrays import Floats, floats

_STEEPEST = 20.0  # in the log of the rate, from first to last
_MATERIAL_RATE = 0.005
_FEWEST_FREE_YEARS = 3


@dataclass(frozen=True)
class Trend:
    """A yearly rate of growth with its 95% interval."""

    rate: float
    low: float
    high: float

    @property
    def is_clear(self) -> bool:
        return self.low * self.high > 0 and abs(self.rate) >= _MATERIAL_RATE


@dataclass(frozen=True)
class Spread:
    """A coefficient of variation with its 95% interval, from so many `years`."""

    value: float
    low: float
    high: float
    years: int


def count_slope(times: Floats, counts: Floats, exposures: Floats) -> tuple[float, float]:
    """The slope of a log-linear Poisson regression, and its standard error."""
    centred = times - counts @ times / counts.sum()

    def score(slope: float) -> float:
        return float(centred @ _expected(times, counts, exposures, slope))

    bound = _STEEPEST / float(np.ptp(times))
    if score(-bound) * score(bound) >= 0:
        return 0.0, math.inf  # every claim is in the first period, or the last
    slope = optimize.brentq(score, -bound, bound, xtol=1e-14)
    return slope, 1 / math.sqrt(centred**2 @ _expected(times, counts, exposures, slope))


def count_trend(times: Floats, counts: Floats, exposures: Floats) -> Trend:
    slope, error = count_slope(times, counts, exposures)
    return _trend(slope, error, _pearson(counts, _expected(times, counts, exposures, slope)), len(times) - 2)


def size_trend(times: Floats, counts: Floats, mean_logs: Floats, variance: float) -> Trend:
    """From each year's mean log amount, which one large claim hardly moves. `variance` is that within a year."""
    centred = times - np.average(times, weights=counts)
    reach = float(counts @ centred**2)
    slope = float(counts @ (centred * mean_logs)) / reach
    misses = mean_logs - np.average(mean_logs, weights=counts) - slope * centred
    variance = max(variance, 1e-12)
    return _trend(slope, math.sqrt(variance / reach), float(counts @ misses**2) / variance, len(times) - 2)


def frequency_spread(times: Floats, counts: Floats, exposures: Floats, trend: Trend | None) -> Spread | None:
    """By the method of moments: a count of mean m has variance m + (cv·m)², about a clear trend if there is one."""
    has_trend = trend is not None and trend.is_clear
    freedom = len(times) - 1 - has_trend
    if freedom < _FEWEST_FREE_YEARS or not counts.any():
        return None
    expected = _expected(times, counts, exposures, count_slope(times, counts, exposures)[0] if has_trend else 0.0)
    centred = times - np.average(times, weights=expected)
    leverage = expected / expected.sum() + has_trend * expected * centred**2 / (expected @ centred**2)
    typical = float(expected @ (1 - leverage)) / freedom
    pivots = (freedom, *special.chdtri(freedom, [0.025, 0.975]))
    value, low, high = (math.sqrt(max(_pearson(counts, expected) / pivot - 1, 0) / typical) for pivot in pivots)
    return Spread(value, low, high, len(times))


def _expected(times: Floats, counts: Floats, exposures: Floats, slope: float) -> Floats:
    shape = exposures * np.exp(slope * (times - times.mean()))
    return floats(counts.sum() * shape / shape.sum())


def _pearson(counts: Floats, expected: Floats) -> float:
    return float(np.sum((counts - expected) ** 2 / expected))


def _trend(slope: float, error: float, statistic: float, freedom: int) -> Trend:
    """The wider of two intervals: from the luck of single claims, and from the years' scatter about the line."""
    reach = error * max(1.96, math.sqrt(statistic / freedom) * special.stdtrit(freedom, 0.975))
    return Trend(*(math.expm1(min(end, _STEEPEST)) for end in (slope, slope - reach, slope + reach)))
