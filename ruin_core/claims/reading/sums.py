"""Columns that are the sum of others, as incurred is paid plus reserve less recoveries."""

from collections.abc import Sequence

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.claims.reading.columns import Column

MOST_TERMS = 14
_PROBES = 12
_MOST_TRIED = 200


class Sums:
    """Tries every subset of `columns`, which are at most `MOST_TERMS`; `values` has a row of figures for each."""

    def __init__(self, columns: Sequence[Column], values: Floats) -> None:
        self._columns = list(columns)
        self._is_recovery = np.array([column.other_money == "recovery" for column in columns])
        self._values = np.where(self._is_recovery[:, None], -np.abs(values), values)
        self._last_digits = np.array([_last_digit(figures) for figures in values])
        subsets = (np.arange(2 ** len(columns))[:, None] >> np.arange(len(columns))) % 2 == 1
        subsets = subsets[(subsets & ~self._is_recovery).sum(axis=1) >= 2]
        self._subsets = subsets[np.argsort(subsets.sum(axis=1), kind="stable")]

    def parts(self, total: Column, including: Column | None = None) -> list[Column]:
        """The fewest columns that add up to `total` in nearly every row; empty if none do."""
        if not {total, including or total} <= set(self._columns):
            return []
        at = self._columns.index(total)
        subsets = self._subsets[~self._subsets[:, at]]
        if including:
            subsets = subsets[subsets[:, self._columns.index(including)]]
        values = self._values[:, self._values[at] != 0]
        if values.shape[1] < 2:
            return []
        rounding = 0.51 * (subsets @ self._last_digits + self._last_digits[at])
        probes = values[:, :_PROBES]
        likely = (np.abs(subsets @ probes - probes[at]) <= rounding[:, None]).mean(axis=1) >= 0.75
        for subset, slack in list(zip(subsets[likely], rounding[likely], strict=True))[:_MOST_TRIED]:
            holds = np.abs(subset @ values - values[at]) <= slack
            # Each part must be seen to count: a column of zeros adds up with anything.
            counts = np.abs(values[subset]) > slack
            if holds.mean() >= 0.9 and np.all((counts & holds).sum(axis=1) > 0.8 * counts.sum(axis=1)):
                return [column for column, is_part in zip(self._columns, subset, strict=True) if is_part]
        return []


def _last_digit(values: Floats) -> float:
    """What the figures were rounded to: 0.01 for cents."""
    places = (places for places in range(6) if np.allclose(values, np.round(values, places), rtol=1e-12, atol=1e-9))
    return 10.0 ** -next(places, 6)
