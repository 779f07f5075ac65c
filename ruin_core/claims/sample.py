"""Claim amounts together with how they were observed: from which size on, and up to which limit."""

import math
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Flags, Floats, floats
from ruin_core.cached import cached_property
from ruin_core.errors import InvalidInput
from ruin_core.estimate import Z_95
from ruin_core.laws import Empirical

FEWEST_CLAIMS = 2
_LIMIT_LEVELS = 6


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows in rising order of amount, each standing for `counts` claims.

    Attributes:
        censored: The loss was at least the amount, which is all that was paid.
        floors: The claim would not have been listed below this. They differ only once amounts are indexed.
        limits: The policy's limit, infinite if none, rounded up to one of a few levels.
    """

    amounts: Floats
    counts: Floats
    censored: Flags
    floors: Floats
    limits: Floats

    @classmethod
    def of(
        cls, amounts: ArrayLike, floors: ArrayLike = 0.0, limits: ArrayLike = math.inf, censored: Flags | None = None
    ) -> Self:
        """Unless `censored` says otherwise, the claims that reach their limit are censored."""
        x = floats(amounts).ravel()
        if len(x) < FEWEST_CLAIMS:
            raise InvalidInput(f"Fitting needs at least {FEWEST_CLAIMS} claims. Use a longer period.")
        if not (x.min() > 0 and np.isfinite(x.max())):
            raise InvalidInput("Every claim amount must be a number above 0.")
        low, high = (floats(bound).ravel() for bound in (floors, limits))
        if not np.all((low >= 0) & (low <= x)):
            raise InvalidInput(f"The reporting threshold must be from 0 to the smallest claim, {x.min():,.10g}.")
        if high.size not in (1, x.size) or not np.all(high > 0):
            raise InvalidInput("Give one limit above 0, or one for each claim.")
        columns = (x, 1.0, x >= high if censored is None else censored, low, _few_levels(np.maximum(high, x)))
        order = np.argsort(x, kind="stable")
        return cls(*(np.broadcast_to(column, x.shape)[order] for column in columns))

    @cached_property
    def count(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def mean(self) -> float:
        return float(self.counts @ self.amounts) / self.count

    @property
    def largest(self) -> float:
        return float(self.amounts[-1])

    @cached_property
    def threshold(self) -> float:
        return float(self.floors.min())

    @cached_property
    def censored_count(self) -> int:
        return int(self.counts[self.censored].sum())

    @property
    def limit(self) -> float | None:
        """The limit, if every claim has the same."""
        lowest = float(self.limits.min())
        return lowest if lowest == self.limits.max() < math.inf else None

    @property
    def is_complete(self) -> bool:
        return not self.threshold and not self.censored_count

    @property
    def cost_cv(self) -> float:
        """The standard error of the total, as a share of it, if the number of claims is Poisson: √Σx² / Σx."""
        return math.sqrt(self.counts @ (self.amounts / self.mean) ** 2) / self.count

    @property
    def cost_error(self) -> float:
        """Half its 95% interval."""
        return Z_95 * self.cost_cv

    @cached_property
    def limit_shares(self) -> dict[float, float]:
        levels, group = np.unique(self.limits, return_inverse=True)
        return dict(zip(levels.tolist(), (np.bincount(group, self.counts) / self.count).tolist(), strict=True))

    @cached_property
    def empirical(self) -> Empirical:
        return Empirical(tuple(self.amounts.tolist()), tuple(self.counts.tolist()) if self.counts.max() > 1 else None)

    def where(self, chosen: Flags) -> Self:
        return type(self)(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def redrawn(self, rng: np.random.Generator) -> Self:
        """Each claim a Poisson number of times."""
        while not (counts := rng.poisson(self.counts)).any():
            pass
        return replace(self, counts=floats(counts)).where(counts > 0)

    def coarse(self, bins: int) -> Self:
        """Like claims within each of `bins` equal steps of log size, merged at their mean."""
        if len(self.amounts) <= bins:
            return self
        logs = np.log(self.amounts)
        key = ((logs - logs[0]) / (logs[-1] - logs[0] or 1) * (bins - 1)).astype(np.int64)
        for column in (self.censored, self.floors, self.limits):
            levels, level = np.unique(column, return_inverse=True)
            key = key * len(levels) + level
        _, first, group = np.unique(key, return_index=True, return_inverse=True)
        counts = floats(np.bincount(group, self.counts))
        means = np.clip(np.bincount(group, self.counts * self.amounts) / counts, self.floors[first], self.limits[first])
        order = np.argsort(means, kind="stable")
        rows = first[order]
        return type(self)(means[order], counts[order], self.censored[rows], self.floors[rows], self.limits[rows])


def _few_levels(limits: Floats) -> Floats:
    levels = np.unique(limits)
    if len(levels) > _LIMIT_LEVELS:
        finite = limits[limits < math.inf]
        shares = np.linspace(0, 1, _LIMIT_LEVELS)[1:]
        levels = np.union1d(np.quantile(finite, shares, method="inverted_cdf"), levels[-1:])
    return floats(levels[np.searchsorted(levels, limits)])
