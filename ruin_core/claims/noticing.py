"""Two marks that a ledger's making leaves on its amounts: a reporting threshold, and a pile at a policy limit."""

import math

import numpy as np

from ruin_core.arrays import Floats

_FEWEST_FOR_THRESHOLD = 30
_FEWEST_MISSING = 8
_SMALLEST_PILE = 3
_NEIGHBOURS = 5


def reporting_threshold(amounts: Floats) -> float:
    """The round size below which claims seem not to be listed, or 0.

    On a log scale an ordinary ledger thins out towards its smallest claim. One cut at a threshold is about as
    dense there as in its middle, and trails off to the right only.
    """
    smallest = float(amounts.min())
    # Claims equal to the smallest may be a standard fee, and say nothing of the density.
    logs = np.sort(np.log(amounts[amounts > smallest] / smallest))
    count = len(logs)
    if count < _FEWEST_FOR_THRESHOLD or len(np.unique(logs)) < _FEWEST_FOR_THRESHOLD / 2:
        return 0.0
    lower, middle, upper = np.quantile(logs, [0.25, 0.5, 0.75])
    nearest = math.ceil(1.5 * math.sqrt(count))
    nearest = int(np.searchsorted(logs, logs[nearest - 1], side="right"))
    density = nearest / float(logs[nearest - 1])  # claims per unit of log size
    is_dense = density * (upper - lower) / (count / 2) > 0.45 + 5.5 / math.sqrt(count)
    is_rounding = logs[0] > 0.2  # the smallest is just the first step of the unit, as in 1, 2, 3
    if not is_dense or is_rounding or logs.mean() <= middle or density * math.log(2) < _FEWEST_MISSING:
        return 0.0
    return _roundest(smallest * math.exp(-5 / density), smallest)


def _roundest(low: float, high: float) -> float:
    """The number of fewest digits from `low` to `high`."""
    top = math.floor(math.log10(high))
    for power in range(top, top - 12, -1):
        candidate = float(f"{math.floor(high / 10.0**power * (1 + 1e-14))}e{power}")
        if low <= candidate <= high:
            return candidate
    return high


def piled_limit(amounts: Floats) -> float:
    """The largest amount, if far more claims equal it than equal the amounts just below. Otherwise infinite."""
    sizes, counts = np.unique(amounts, return_counts=True)
    if len(sizes) <= 2 * _NEIGHBOURS:
        return math.inf  # a table of fixed benefits
    usual = float(np.median(counts[-1 - _NEIGHBOURS : -1]))
    # Where amounts are round estimates, ties are common and a pile must be larger to mean anything.
    needed = _SMALLEST_PILE * usual + (2 if len(sizes) < len(amounts[amounts < sizes[-1]]) / 2 else 0)
    return float(sizes[-1]) if counts[-1] >= needed else math.inf
