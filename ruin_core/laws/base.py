"""What every law offers, with numerical defaults for all that has no closed form."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from ruin_core.arrays import Floats, Function, Ints, Numbers, floats, gauss
from ruin_core.cached import cached_property
from ruin_core.checks import instance, number
from ruin_core.errors import InvalidInput
from ruin_core.laws.caching import cache_by_law
from ruin_core.laws.sampling import Sampler, Shape, by_rejection, reweighted_sampler

# Panel edges in −log(2·probability), from the median out to a probability of 1e-300.
_DEPTHS = np.concatenate([[0, 0.25, 0.6, 1.2], np.linspace(2**0.5, 690**0.5, 52) ** 2])
_MOST_DRAWS_AT_ONCE = 1 << 20
TAIL_MARKS = np.exp(-np.array([2.5, 6, 11, 17, 24, 32, 42, 54, 70]))
MAX_PHASES = 20

Pieces: TypeAlias = "list[tuple[float, Law]]"  # each with its probability


class Phases(NamedTuple):
    """A phase-type law: the time to leave a Markov chain with this start and sub-generator."""

    start: Floats
    generator: Floats

    @property
    def is_simple(self) -> bool:
        """Whether the diagonal tells all: an Erlang chain, or a mixture of exponentials with increasing rates."""
        rates, count = -self.generator.diagonal(), self.start.size
        if self.start[0] == 1 and np.array_equal(self.generator, rates[0] * (np.eye(count, k=1) - np.eye(count))):
            return True
        return np.count_nonzero(self.generator) == count and bool(self.start.all() and np.all(np.diff(rates) > 0))


class Law(ABC):
    """The distribution of a positive random amount or time X. Laws are frozen and hashable.

    Use it in annotations, and build one of its subclasses. Each has a `mean`, a `variance` and the methods below.

    >>> claim: Law = Uniform(10, 30)
    >>> claim.mean, claim.heavy_tailed
    (20.0, False)
    """

    name: ClassVar[str]
    holds_data = False
    mean: float

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        """Copy and pickle the parameters, not what has been cached."""
        return type(self), tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]

    @abstractmethod
    def sf(self, x: ArrayLike) -> Floats:
        """P(X > x), for a number or an array `x`. Far in the tail it is more exact than 1 − cdf.

        >>> Uniform(0, 10).sf([2, 5])
        array([0.8, 0.5])
        """

    def cdf(self, x: ArrayLike) -> Floats:
        """P(X ≤ x), for a number or an array `x`.

        >>> Uniform(0, 10).cdf([2, 5])
        array([0.2, 0.5])
        """
        return 1 - self.sf(x)

    @abstractmethod
    def quantile(self, p: ArrayLike) -> Floats:
        """The least x with P(X ≤ x) ≥ `p`, for one probability or an array.

        >>> Uniform(0, 10).quantile([0.5, 0.9])
        array([5., 9.])
        """

    def isf(self, p: ArrayLike) -> Floats:
        """The quantile at 1 − `p`, accurate for tiny p: use it for the size of a rare claim.

        >>> round(float(Exponential(1).isf(1e-30)), 2)
        69.08
        """
        return self.quantile(1 - floats(p))

    @abstractmethod
    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        """E[(X − `x`)₊ ** `order`] for x ≥ 0; infinite where that moment is. Order 1 prices the cover above x.

        >>> float(Uniform(0, 10).stop_loss(6))
        0.8
        """

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        """`sf` and `stop_loss` at the array `x`, which together are half the work for some laws.

        >>> import numpy as np
        >>> Uniform(0, 10).tail(np.array([6.0]))
        (array([0.4]), array([0.8]))
        """
        return self.sf(x), self.stop_loss(x)

    @abstractmethod
    def sample(self, rng: Generator, size: Shape) -> Floats:
        """Independent draws from the NumPy generator `rng`, in an array of shape `size`.

        >>> from numpy.random import default_rng
        >>> Exponential(1).sample(default_rng(0), (2, 3)).shape
        (2, 3)
        """

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The law of `factor`·X: for inflation, or another currency.

        >>> Uniform(10, 30).scaled(2)
        Uniform(low=20.0, high=60.0)
        """

    def with_mean(self, mean: float) -> Self:
        """The same shape with another `mean`: for comparing laws on equal terms.

        >>> Uniform(10, 30).with_mean(2)
        Uniform(low=1.0, high=3.0)
        """
        ratio = number("mean", mean) / with_average("The law", self).mean
        return self if abs(ratio - 1) < 1e-14 else self.scaled(ratio)

    def moment(self, order: int) -> float:
        """E[X ** `order`], for a whole order; infinite if the tail is too heavy for it.

        >>> Exponential(3).moment(2), Pareto(shape=2, scale=1).moment(2)
        (18.0, inf)
        """
        return float(self.stop_loss(0.0, order))

    @property
    def variance(self) -> float:
        return max(self.moment(2) - self.mean**2, 0.0) if self.mean < math.inf else math.inf

    @property
    def mgf_limit(self) -> float:
        """E exp(rX) is finite for r below this."""
        return math.inf

    @property
    def heavy_tailed(self) -> bool:
        """True when E exp(rX) is infinite for every r > 0."""
        return self.mgf_limit == 0

    def log_mgf(self, r: Any) -> Any:
        """log E exp(rX) for a number or array `r`, real or complex, with real part below `mgf_limit`.

        >>> round(float(Exponential(1).log_mgf(0.5)), 4)
        0.6931
        """
        return log_mean_exp(r, *self.quadrature)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        """Like `sample(rng, size)`, from the law reweighted by exp(rx): for importance sampling.

        `r` must be below `mgf_limit`. An array of them is broadcast to `size`.

        >>> from numpy.random import default_rng
        >>> round(float(Exponential(1).sample_tilted(default_rng(0), 0.5, 10_000).mean()))
        2
        """
        top = float(np.max(r))
        draw = self.sample if top == 0 else _tilted_sampler(self, top)
        if np.min(r) == top:
            return draw(rng, size)
        below_top = np.broadcast_to(r - top, size).ravel()
        return by_rejection(rng, size, draw, lambda x, slots: below_top[slots] * x)

    # The rest serves the solvers and the simulation engine. It is not public, and may change between releases.

    @property
    def largest(self) -> float:
        return math.inf

    @property
    def kinks(self) -> Floats:
        """Where the survival function jumps or bends."""
        return np.empty(0)

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        """Values of positive probability, and those probabilities."""
        return np.empty(0), np.empty(0)

    @property
    def phases(self) -> Phases | None:
        return None

    @property
    def parts(self) -> "tuple[Law, ...]":
        """The laws that it was given."""
        return ()

    @property
    def family(self) -> "Iterator[Law]":
        """The law, its parts, and theirs."""
        yield self
        for part in self.parts:
            yield from part.family

    @property
    def pieces(self) -> Pieces:
        """The law as a mixture of laws that are discrete, continuous, or continuous up to a cap."""
        return [(1.0, self)]

    @property
    def is_discrete(self) -> bool:
        return False

    def at_score(self, score: Floats) -> Floats:
        """The quantile at each standard normal score."""
        tail, upper, values = special.ndtr(-np.abs(score)), score > 0, np.empty(score.shape)
        values[upper], values[~upper] = self.isf(tail[upper]), self.quantile(tail[~upper])
        return values

    def simplified(self, bins: int) -> "Law":
        """A stand-in with at most 2·bins atoms; the law itself unless it has more."""
        return self

    def sample_sums(self, rng: Generator, counts: Ints, r: float | Floats = 0.0) -> Floats:
        """For each count, the sum of that many draws tilted by `r`."""
        flat, tilts = counts.ravel(), np.broadcast_to(r, counts.shape).ravel()
        sums, left = np.zeros(flat.size), flat.copy()
        while (open_ := np.flatnonzero(left)).size:
            taken = np.minimum(left[open_], max(_MOST_DRAWS_AT_ONCE // open_.size, 1))
            tilt = np.repeat(tilts[open_], taken) if np.ndim(r) else r
            draws = self.sample_tilted(rng, tilt, int(taken.sum()))
            sums[open_] += np.add.reduceat(draws, np.cumsum(taken) - taken)
            left[open_] -= taken
        return sums.reshape(counts.shape)

    def reweighted(self, log_weight: Function) -> Sampler:
        """A sampler of the law reweighted by exp(log_weight(x)), which must be monotone."""
        return reweighted_sampler(self.sample, self.quantile, self.isf, log_weight)

    def _area_up_to(self, x: Floats, cap: float) -> Floats | None:
        """∫ P(X > y) dy from x to the cap, if a formula gives it without losing digits."""
        ceded = self.stop_loss(cap)
        return np.maximum(self.stop_loss(x) - ceded, 0.0) if ceded < 0.99 * self.mean else None

    def _tilted(self, r: float) -> Sampler:
        return self.reweighted(lambda x: r * x)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Points and weights that give expectations of smooth functions, far into both tails."""
        return self._quadrature_below(self.largest)

    @property
    def _turns(self) -> Floats:
        """Amounts around which the quantile function may turn sharply, as one part of a law gives way to another."""
        return np.empty(0)

    def _quadrature_below(self, cap: float) -> tuple[Floats, Floats]:
        """The same for E[f(X); X ≤ cap]."""
        steps = np.linspace(0, cap, 33)[1:] if cap < math.inf else np.array([cap])
        steps = np.append(self._turns[self._turns < cap], steps)
        with np.errstate(divide="ignore"):
            left, right = -np.log(2 * self.cdf(steps)), -np.log(2 * self.sf(steps))
        sides = (
            (self.quantile, left, max(left[-1], 0.0), _DEPTHS[-1]),
            (self.isf, right, 0.0, min(right[-1], _DEPTHS[-1])),
        )
        # A panel of a heavy tail spans many scales, and a discount can fall from 1 to 0 within it.
        order = 20 if self.heavy_tailed and cap == math.inf else 10
        points, weights = [], []
        for invert, extra, first, last in sides:
            if first < last:
                depths, widths = gauss(np.unique(np.clip(np.concatenate([_DEPTHS, extra]), first, last)), order)
                tail = np.exp(-depths) / 2
                points.append(invert(tail))
                weights.append(widths * tail)
        return np.concatenate([[], *points]), np.concatenate([[], *weights])

    @cached_property
    def mesh(self) -> Floats:
        """Edges from 0 between which a ten-point Gauss rule integrates the survival function."""
        body = self.quantile([1e-13, 1e-8, 1e-4, 0.02, 0.4])
        marks = np.concatenate([body, self.isf(TAIL_MARKS)])
        edges = [max(float(marks[0]), 1e-10 * (self.mean if self.mean < math.inf else body[-1]))]
        for mark in marks:
            # Panels may be at most three times as far from the singularity at 0 as they start.
            while mark > edges[-1]:
                edges.append(min(3 * edges[-1], mark))
        return np.concatenate([[0.0], edges, edges[-1] * 3.0 ** np.arange(1, 100)])


@cache_by_law(32)
def _tilted_sampler(law: Law, r: float) -> Sampler:
    return law._tilted(r)


def with_average(name: str, value: Any) -> Law:
    """`value` if it is a law that a model can take."""
    law = instance(name, value, Law)  # type: ignore[type-abstract]
    if law.mean == math.inf:
        raise InvalidInput.of(
            name, "has so heavy a tail that its average is infinite. Give it a limit, or a lighter tail."
        )
    return law


def log_mean_exp(r: Any, points: Floats, weights: Floats) -> Any:
    """log Σ weights·exp(r·points), keeping its relative accuracy near r = 0 and free of overflow."""
    exponents: Numbers = np.multiply.outer(r, points)
    peak = (exponents.real + np.log(weights)).max(axis=-1, keepdims=True)
    direct = np.log(np.exp(exponents + np.log(weights) - peak).sum(axis=-1)) + peak[..., 0]
    small = np.abs(direct) < 0.5
    if not small.any():
        return direct
    with np.errstate(all="ignore"):
        near_zero = special.log1p(np.expm1(np.minimum(exponents, 700)) @ weights)
    return np.where(small, near_zero, direct)[()]


def stop_loss_from_partial_moments(x: Floats, order: int, partial: Sequence[Floats]) -> Floats:
    """E[(X − x)₊ ** order] from partial[j] = E[X ** j; X > x]."""
    terms = (math.comb(order, j) * (-x) ** (order - j) * partial[j] for j in range(order + 1))
    return floats(np.maximum(sum(terms), 0.0))
