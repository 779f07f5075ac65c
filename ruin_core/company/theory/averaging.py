"""Amounts with their errors, and means over a lognormal cost shock."""

import math
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats

SCORES = np.linspace(-9, 9, 1153)  # so many for claim tables, whose kinks slow the trapezoid rule
ROUNDING = 1e-12


class Amount(NamedTuple):
    value: float
    error: float = 0.0

    def times(self, factor: float) -> "Amount":
        return Amount(self.value * factor, self.error * abs(factor))


def total(amounts: Iterable[Amount]) -> Amount:
    listed = list(amounts)
    return Amount(math.fsum(amount.value for amount in listed), math.fsum(amount.error for amount in listed))


def unit_lognormal(cv: float, score: ArrayLike) -> Floats:
    """The lognormal with mean 1 at each standard normal score."""
    sigma = log_deviation(cv)
    return np.exp(sigma * floats(score) - sigma**2 / 2)


def log_deviation(cv: float) -> float:
    return math.sqrt(math.log1p(cv**2))


def shocks(cv: float, scores: Floats = SCORES) -> Floats:
    return unit_lognormal(cv, scores) if cv else np.ones(1)


def averaged(values: Floats, scores: Floats = SCORES) -> Amount:
    """Of values at the `shocks`, whose scores are evenly spread about 0."""
    if values.size == 1:
        return Amount(float(values[0]))
    fine, coarse, coarsest = (_weights(float(scores[-1]), scores.size) @ values).tolist()
    return Amount(fine, abs(fine - coarse) + abs(fine - coarsest))


@cache
def _weights(highest: float, count: int) -> Floats:
    """Of the trapezoid rule on every score, every second and every fourth."""
    weights = np.exp(-(np.linspace(-highest, highest, count) ** 2) / 2) * (np.arange(count) % [[1], [2], [4]] == 0)
    return floats(weights / weights.sum(axis=1, keepdims=True))
