"""From weighted paths to estimates, standard errors and 95% intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.estimate import Z_95

FEWEST_RUINS = 20  # below this many, a mean given ruin would be a guess
_SKEW_ALLOWANCE = 40.0  # one ruin leaves room for a mean this many times larger; ten leave the usual interval
_LONE_RUIN = 1.5  # effective ruins: a single one, of any weight, rules out no more than none would
_MOST_MISSING = 0.1  # standard errors
_ROUNDING = 1e-12  # relative: the least error of a weighted mean, even if all its weights are equal
_TINY, _TINY_TO_SQUARE = 1e-300, 1e-100  # stand in for 0 as a divisor; the second leaves room to square the quotient


class Figures(NamedTuple):
    value: Floats
    error: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Tally:
    """Sums over paths of w·fⱼ and w²·fⱼ·fₖ, for the features f₀ = 1, f₁, …; the last axis is what was asked."""

    paths: int
    first: Floats
    second: Floats
    missing: Floats | float
    rare_weight: float = 0.0  # the error allows for one path of this weight, seen or not
    doubt: Floats | float = 0.0  # the relative error that an approximation may leave
    skewed: bool = False  # whether a few ruins may understate the mean many times over

    @classmethod
    def of(cls, weights: Floats, features: Sequence[Floats] = (), missing: float = 0.0) -> "Tally":
        """`weights` is paths × questions, and 0 for a path that was not ruined."""
        terms = np.stack(np.broadcast_arrays(weights, *(weights * feature for feature in features)))
        return cls._of_terms(terms, missing)

    @classmethod
    def of_copies(
        cls, shape: tuple[int, int], cells: tuple[Ints, Ints], weights: Floats, features: Sequence[Floats]
    ) -> "Tally":
        """`weights` is ruins × questions; each ruin is added to its cell, in a table of paths × capitals."""
        flat = np.ravel_multi_index(cells, shape)
        adding = sparse.csr_array((np.ones(flat.size), (flat, np.arange(flat.size))), (shape[0] * shape[1], flat.size))
        terms = np.broadcast_arrays(weights, *(weights * feature for feature in features))
        return cls._of_terms(np.stack([(adding @ term).reshape(shape[0], -1) for term in terms]))

    @classmethod
    def _of_terms(cls, terms: Floats, missing: float = 0.0) -> "Tally":
        return cls(terms.shape[1], terms.sum(axis=1), np.einsum("jpq,kpq->jkq", terms, terms), missing)

    def __add__(self, other: "Tally") -> "Tally":
        sums = {name: getattr(self, name) + getattr(other, name) for name in ("paths", "first", "second", "missing")}
        return Tally(**sums, doubt=np.maximum(self.doubt, other.doubt))

    @property
    def misses_ruin(self) -> bool:
        """Whether what the stopped paths could still add would show beside the noise."""
        return bool(np.any(self.missing > _MOST_MISSING * np.maximum(np.sqrt(self.second[0, 0]), 1.0)))

    @property
    def effective_ruins(self) -> Floats:
        return floats(self.first[0] ** 2 / np.maximum(self.second[0, 0], _TINY))

    def probability(self, scale: Floats, weighted: bool) -> Figures:
        """The mean weight. Weights are in units of `scale`; what stopped paths could still add widens the top."""
        n = self.paths
        mean = self.first[0] / n
        if weighted:
            variance = np.maximum(self.second[0, 0] / n - mean**2, 0) + self.rare_weight**2 / n
            error = np.sqrt(variance / max(n - 1, 1))
            # Few paths carry the estimate: stretch the interval as Wilson's does for a small count.
            if_seen = Z_95**2 / 2 * error**2 / np.maximum(mean, _TINY)
            if_unseen = Z_95**2 / 2 / n * max(self.rare_weight, 1)
            stretch = np.where(mean > 0, if_seen, if_unseen)
            half = np.sqrt((Z_95 * error) ** 2 + stretch**2)
            low, high = mean + stretch - half, mean + stretch + half
            error = np.where(mean > 0, np.maximum(error, _ROUNDING * mean), half / Z_95)
        else:
            mean, error, low, high = wilson(mean, floats(n))
        if self.skewed:
            high = np.maximum(high, mean * (1 + _SKEW_ALLOWANCE / np.maximum(self.effective_ruins, 1) ** 2))
            high = np.where(self.effective_ruins < _LONE_RUIN, np.maximum(high, Z_95**2 / n), high)
        widening = np.hypot(error, self.doubt * mean) - error
        error, low, high = error + widening, low - Z_95 * widening, high + Z_95 * widening + self.missing / n
        value, low, high = (np.clip(part * scale, 0, 1) for part in (mean, low, high))
        return Figures(value, error * scale, low, np.maximum(high, _TINY))

    def mean(self, feature: int, fewest: Floats | float = FEWEST_RUINS) -> Figures:
        """The weighted mean of a feature over the ruined paths, if there are at least the `fewest`."""
        mean = self._means[feature]
        return self._interval(mean, {0: -mean, feature: np.ones(mean.shape)}, fewest)

    def deviation(self, feature: int, square: int) -> Figures:
        mean, mean_square = self._means[feature], self._means[square]
        value = np.sqrt(np.maximum(mean_square - mean**2, 0))
        half = 0.5 / np.maximum(value, _TINY_TO_SQUARE)
        gradient = {0: (2 * mean**2 - mean_square) * half, feature: -2 * mean * half, square: half}
        return self._interval(value, gradient)

    def share(self, feature: int) -> Figures:
        """The mean of a yes-or-no feature, with Wilson's interval at the effective number of paths."""
        value, error, _, _ = self.mean(feature)
        informative = (value > 0) & (value < 1) & (error > 0)
        binomial_count = value * (1 - value) / np.where(informative, error, 1) ** 2
        count = np.where(informative, binomial_count, self.effective_ruins)
        return wilson(np.clip(value, 0, 1), np.maximum(count, 1))

    @property
    def _means(self) -> Floats:
        return floats(self.first / np.maximum(self.first[0], _TINY))

    def _interval(self, value: Floats, gradient: dict[int, Floats], fewest: Floats | float = FEWEST_RUINS) -> Figures:
        """The delta method: `gradient` weighs the features into each path's influence on the value."""
        variance = sum(a * b * self.second[j, k] for j, a in gradient.items() for k, b in gradient.items())
        ruins = self.effective_ruins
        known = np.where(ruins >= fewest, 1.0, np.nan)
        error = np.sqrt(np.maximum(variance, 0)) / np.maximum(self.first[0], _TINY_TO_SQUARE) * known
        half = special.stdtrit(np.maximum(ruins, 2) - 1, 0.975) * error
        return Figures(value * known, error, np.maximum(value - half, 0), value + half)


def wilson(share: Floats, count: Floats) -> Figures:
    """Wilson's score interval, for counts that need not be whole. With no event seen, the error is not 0."""
    pull = Z_95**2 / count
    centre = (share + pull / 2) / (1 + pull)
    half = np.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    error = np.where((share == 0) | (share == 1), half / Z_95, np.sqrt(share * (1 - share) / count))
    return Figures(share, error, np.clip(centre - half, 0, share), np.clip(centre + half, share, 1))
