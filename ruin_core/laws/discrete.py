"""Laws that take finitely many values."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, Function, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.checks import numbers, store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law
from ruin_core.laws.sampling import Sampler, Shape

MAX_EMPIRICAL_VALUES = 1_000_000


class Discrete(Law):
    """The shared arithmetic of laws given by their increasing `atoms`."""

    @cached_property
    def _tail_moments(self) -> list[Floats]:
        """Row k, entry i: E[(X − xᵢ) ** k; X ≥ xᵢ], summed from the right so that nothing cancels."""
        points, weights = self.atoms
        gaps = np.diff(points)
        rows = [np.minimum(np.cumsum(weights[::-1])[::-1], 1.0)]
        for order in range(1, 5):
            gains = floats(sum(math.comb(order, j) * gaps ** (order - j) * rows[j][1:] for j in range(order)))
            rows.append(np.append(np.cumsum(gains[::-1])[::-1], 0.0))
        return [np.append(row, 0.0) for row in rows]

    def sf(self, x: ArrayLike) -> Floats:
        return floats(self._tail_moments[0][np.searchsorted(self.atoms[0], floats(x), side="right")])

    def quantile(self, p: ArrayLike) -> Floats:
        return floats(self.atoms[0][np.searchsorted(self._rising_chances, floats(p) - 1e-12)])

    @cached_property
    def _rising_chances(self) -> Floats:
        """P(X ≤ x) at each atom but the largest."""
        return np.cumsum(self.atoms[1][:-1])

    def isf(self, p: ArrayLike) -> Floats:
        rising_tails = self._rising_tails
        return floats(self.atoms[0][-np.searchsorted(rising_tails, floats(p) * (1 + 1e-12), side="right")])

    @cached_property
    def _rising_tails(self) -> Floats:
        """P(X > x) at each atom, from the largest down."""
        return self._tail_moments[0][:0:-1].copy()

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        points, weights = self.atoms
        if order >= len(self._tail_moments):
            return floats(np.maximum(points - floats(x)[..., None], 0) ** order @ weights)
        above = np.searchsorted(points, floats(x), side="right")
        gap = np.maximum(points[np.minimum(above, points.size - 1)] - floats(x), 0)
        rows = self._tail_moments
        return floats(sum(math.comb(order, j) * gap ** (order - j) * rows[j][above] for j in range(order + 1)))

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self._plain_sampler(rng, size)

    @cached_property
    def _plain_sampler(self) -> Sampler:
        return self.reweighted(np.zeros_like)

    def reweighted(self, log_weight: Function) -> Sampler:
        points, weights = self.atoms
        with np.errstate(divide="ignore"):
            logs = log_weight(points)
        chances = np.cumsum(weights * np.exp(logs - logs.max()))
        return lambda rng, size: points[np.searchsorted(chances[:-1], rng.random(size) * chances[-1], side="right")]

    @property
    def is_discrete(self) -> bool:
        return True

    @property
    def largest(self) -> float:
        return float(self.atoms[0][-1])

    @property
    def kinks(self) -> Floats:
        return self.atoms[0]

    @cached_property
    def mesh(self) -> Floats:
        return np.union1d([0.0], self.kinks)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        return self.simplified(1024).atoms

    @cached_property
    def _simplifications(self) -> dict[int, Law]:
        return {}

    def simplified(self, bins: int) -> Law:
        if self.atoms[0].size <= 2 * bins:
            return self
        if bins not in self._simplifications:
            self._simplifications[bins] = self._binned(bins)
        return self._simplifications[bins]

    def _binned(self, bins: int) -> Law:
        """Each bin of neighbouring atoms becomes the two-point Gauss rule that keeps its first three moments."""
        points, weights = self.atoms
        # A bin's effect on ψ goes as mass × width² / (tail beyond it): make that equal.
        gaps = np.diff(points)
        cost = np.cumsum(np.cbrt(weights[1:] * gaps**2 / self._tail_moments[1][:-2]))
        starts = np.flatnonzero(np.diff(np.floor(np.append(0.0, cost) / cost[-1] * (bins - 1)), prepend=-1))
        sizes = np.diff(starts, append=points.size)
        mass = np.add.reduceat(weights, starts)
        centre = np.add.reduceat(weights * points, starts) / mass
        offset = points - np.repeat(centre, sizes)
        variance, third = (np.add.reduceat(weights * offset**k, starts) / mass for k in (2, 3))
        pair = (sizes > 1) & (variance > 0)
        skew = third[pair] / variance[pair] / 2
        reach = np.sqrt(skew**2 + variance[pair])
        lower_share = (reach + skew) / (2 * reach)
        new_points = [centre[~pair], centre[pair] + skew - reach, centre[pair] + skew + reach]
        new_weights = [mass[~pair], mass[pair] * lower_share, mass[pair] * (1 - lower_share)]
        return Weighted.of(np.maximum(np.concatenate(new_points), points[0]), np.concatenate(new_weights))


@dataclass(frozen=True)
class Constant(Discrete):
    """Always the same `value`. Use it for fixed sums insured, or for claims that come at fixed intervals.

    >>> Constant(value=5).cdf([4, 5])
    array([0., 1.])
    """

    value: float
    name = "constant"

    def __post_init__(self) -> None:
        store_numbers(self, "value")
        store(self, {"mean": self.value})

    def log_mgf(self, r: Any) -> Any:
        return r * self.value

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return np.full(size, self.value)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        return self.sample(rng, size)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.value * factor)

    def sample_sums(self, rng: Generator, counts: Ints, r: float | Floats = 0.0) -> Floats:
        return floats(counts * self.value)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        return np.array([self.value]), np.ones(1)


@dataclass(frozen=True)
class Empirical(Discrete):
    """One of the observed `values`. Use it for a table of amounts, or when no fitted law reaches the largest claims.

    Values are equally likely unless they have `weights`, which may be shares or counts. It takes up to a million
    amounts, and allows for no claim above the largest.

    >>> claim = Empirical(values=(1, 2, 2, 7))
    >>> claim.mean, float(claim.sf(2))
    (3.0, 0.25)
    >>> Empirical(values=(1, 2, 7), weights=(1, 2, 1)).mean
    3.0
    """

    values: tuple[float, ...]
    weights: tuple[float, ...] | None = None
    name = "empirical"
    holds_data = True

    def __post_init__(self) -> None:
        values = numbers("values", self.values, low=0, most=MAX_EMPIRICAL_VALUES)
        weights = None if self.weights is None else numbers("weights", self.weights, low=0, most=MAX_EMPIRICAL_VALUES)
        if weights is not None:
            if weights.size != values.size:
                raise InvalidInput(
                    f"There are {weights.size} weights and {values.size} values; give one weight a value."
                )
            if not weights.any():
                raise InvalidInput("weights must hold at least one number above 0.")
            store(self, {"weights": tuple(weights.tolist())})
        store(self, {"values": tuple(values.tolist()), "mean": float(np.average(values, weights=weights))})
        if self.mean < 1e-30:
            raise InvalidInput("values must hold at least one amount above 0.")

    @cached_property
    def _array(self) -> Floats:
        return floats(self.values)

    @cached_property
    def _hash(self) -> int:
        return hash((self.values, self.weights))

    def __hash__(self) -> int:
        return self._hash  # a tuple hashes its million values anew on every cache look-up

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return super().sample(rng, size) if self.weights else self._array[rng.integers(self._array.size, size=size)]

    def scaled(self, factor: float) -> Self:
        return type(self)(tuple((self._array * factor).tolist()), self.weights)

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        if self.weights:
            return _merged(self._array, floats(self.weights) / math.fsum(self.weights))
        points, counts = np.unique(self._array, return_counts=True)
        return points, counts / self._array.size


@dataclass(frozen=True)
class Weighted(Discrete):
    """Increasing `points` with their probabilities: what simplifying or capping a discrete law gives."""

    points: tuple[float, ...]
    weights: tuple[float, ...]
    name = "weighted"
    holds_data = True

    def __post_init__(self) -> None:
        store(self, {"mean": float(np.dot(*self.atoms))})

    @classmethod
    def of(cls, points: Floats, weights: Floats) -> Self:
        distinct, chances = _merged(points, weights)
        return cls(tuple(distinct.tolist()), tuple(chances.tolist()))

    def __hash__(self) -> int:
        return hash((len(self.points), self.mean))

    def scaled(self, factor: float) -> Self:
        return self.of(self.atoms[0] * factor, self.atoms[1])

    @cached_property
    def atoms(self) -> tuple[Floats, Floats]:
        return floats(self.points), floats(self.weights)


def _merged(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The distinct points that have any weight, in order, with their weights."""
    distinct, group = np.unique(points[weights > 0], return_inverse=True)
    return distinct, floats(np.bincount(group, weights[weights > 0]))
