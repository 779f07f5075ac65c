"""The exponential law and its sums and mixtures."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.checks import numbers, shares, store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import MAX_PHASES, Law, Phases, stop_loss_from_partial_moments
from ruin_core.laws.sampling import Shape

_FIRST_PHASE = np.eye(MAX_PHASES)[0]
_ERLANG_STEPS = np.eye(MAX_PHASES, k=1) - np.eye(MAX_PHASES)


@dataclass(frozen=True)
class Exponential(Law):
    """P(X > x) = exp(−x / `mean`). Use it when only the average is known; it has the most exact formulas.

    >>> round(float(Exponential(mean=100).sf(300)), 4)
    0.0498
    """

    mean: float
    name = "exponential"

    def __post_init__(self) -> None:
        store_numbers(self, "mean")

    def sf(self, x: ArrayLike) -> Floats:
        return np.exp(-np.maximum(floats(x), 0) / self.mean)

    def cdf(self, x: ArrayLike) -> Floats:
        return -np.expm1(-np.maximum(floats(x), 0) / self.mean)

    def quantile(self, p: ArrayLike) -> Floats:
        return -self.mean * special.log1p(-floats(p))

    def isf(self, p: ArrayLike) -> Floats:
        return -self.mean * np.log(floats(p))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        return math.factorial(order) * self.mean**order * self.sf(x)

    @property
    def mgf_limit(self) -> float:
        return 1 / self.mean

    def log_mgf(self, r: Any) -> Any:
        return -special.log1p(-r * self.mean)

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return rng.exponential(self.mean, size)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        return rng.standard_exponential(size) * (self.mean / (1 - r * self.mean))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.mean * factor)

    def sample_sums(self, rng: Generator, counts: Ints, r: float | Floats = 0.0) -> Floats:
        return rng.standard_gamma(counts) * (self.mean / (1 - r * self.mean))

    @property
    def phases(self) -> Phases:
        return Phases(np.ones(1), np.array([[-1 / self.mean]]))


@dataclass(frozen=True)
class Gamma(Law):
    """Mean `shape` / `rate`, and coefficient of variation 1 / √shape. A whole shape gives the Erlang law.

    Use it for light-tailed claims of a known spread, or for waits: a shape below 1 makes claims cluster.

    >>> claim = Gamma(shape=4, rate=2)
    >>> claim.mean, claim.variance
    (2.0, 1.0)
    """

    shape: float
    rate: float
    name = "gamma"

    def __post_init__(self) -> None:
        store_numbers(self, "shape", low=1e-3, high=1e6)
        store_numbers(self, "rate")
        store(self, {"mean": self.shape / self.rate})

    def sf(self, x: ArrayLike) -> Floats:
        return special.gammaincc(self.shape, self.rate * np.maximum(floats(x), 0))

    def cdf(self, x: ArrayLike) -> Floats:
        return special.gammainc(self.shape, self.rate * np.maximum(floats(x), 0))

    def quantile(self, p: ArrayLike) -> Floats:
        return special.gammaincinv(self.shape, floats(p)) / self.rate

    def isf(self, p: ArrayLike) -> Floats:
        return special.gammainccinv(self.shape, floats(p)) / self.rate

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        x = floats(x)
        partial = [
            special.poch(self.shape, j) / self.rate**j * special.gammaincc(self.shape + j, self.rate * x)
            for j in range(order + 1)
        ]
        return stop_loss_from_partial_moments(x, order, partial)

    @property
    def mgf_limit(self) -> float:
        return self.rate

    def log_mgf(self, r: Any) -> Any:
        return -self.shape * special.log1p(-r / self.rate)

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return rng.gamma(self.shape, 1 / self.rate, size)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        return rng.standard_gamma(self.shape, size) / (self.rate - r)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.shape, self.rate / factor)

    def sample_sums(self, rng: Generator, counts: Ints, r: float | Floats = 0.0) -> Floats:
        return rng.standard_gamma(self.shape * counts) / (self.rate - r)

    @cached_property
    def phases(self) -> Phases | None:
        if not self.shape.is_integer() or self.shape > MAX_PHASES:
            return None
        count = int(self.shape)
        return Phases(_FIRST_PHASE[:count], self.rate * _ERLANG_STEPS[:count, :count])


@dataclass(frozen=True)
class Hyperexponential(Law):
    """With probability `weights`[i], an exponential amount of mean `means`[i].

    Use it for many small claims mixed with a few large ones. The weights sum to 1.

    >>> Hyperexponential(weights=(0.75, 0.25), means=(1, 9)).mean
    3.0
    """

    weights: tuple[float, ...]
    means: tuple[float, ...]
    name = "hyperexponential"

    def __post_init__(self) -> None:
        weights, means = shares("weights", self.weights, MAX_PHASES), numbers("means", self.means, most=MAX_PHASES)
        if weights.size != means.size:
            raise InvalidInput(f"There are {weights.size} weights and {means.size} means; give one weight a mean.")
        store(self, {"weights": tuple(weights.tolist()), "means": tuple(means.tolist())})
        store(self, {"mean": float(weights @ means)})

    @cached_property
    def _parts(self) -> tuple[Floats, Floats]:
        """Weights and rates, slowest first, with equal means merged."""
        rates, group = np.unique(1 / floats(self.means), return_inverse=True)
        return floats(np.bincount(group, self.weights)), rates

    def sf(self, x: ArrayLike) -> Floats:
        return self.stop_loss(np.maximum(floats(x), 0), 0)

    def cdf(self, x: ArrayLike) -> Floats:
        weights, rates = self._parts
        return floats(-np.expm1(-np.multiply.outer(np.maximum(floats(x), 0), rates)) @ weights)

    def quantile(self, p: ArrayLike) -> Floats:
        return self._at_log_sf(special.log1p(-floats(p)))

    def isf(self, p: ArrayLike) -> Floats:
        return self._at_log_sf(np.log(floats(p)))

    def _at_log_sf(self, wanted: Floats) -> Floats:
        # log sf is convex, so Newton's steps from 0 rise to the root.
        weights, rates = self._parts
        goal, x = np.maximum(wanted, -700), np.zeros(wanted.shape)
        for _ in range(100):
            parts = np.exp(-np.multiply.outer(x, rates)) * weights
            tail = parts.sum(axis=-1)
            log_tail = np.where(tail > 0.5, special.log1p(-np.minimum(self.cdf(x), 0.5)), np.log(tail))
            step = (log_tail - goal) * tail / (parts @ rates)
            x = x + step
            if np.all(np.abs(step) <= 1e-12 * x):
                break
        return np.where(np.isinf(wanted), np.inf, x)

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        weights, rates = self._parts
        return floats(np.exp(-np.multiply.outer(floats(x), rates)) @ (math.factorial(order) * weights / rates**order))

    @property
    def mgf_limit(self) -> float:
        return 1 / max(self.means)

    def log_mgf(self, r: Any) -> Any:
        weights, rates = self._parts
        column = np.asarray(r)[..., None]
        excess = (column / (rates - column)) @ weights
        far = np.log((rates / (rates - column)) @ weights)
        return np.where(abs(excess) < 0.5, special.log1p(excess), far)[()]

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self.sample_tilted(rng, 0.0, size)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        weights, rates = self._parts
        chances = [weight * rate / (rate - r) for weight, rate in zip(weights, rates, strict=True)]
        pick, part = rng.random(size) * sum(chances), np.zeros(size, dtype=np.intp)
        for bound in np.cumsum(chances[:-1], axis=0):
            part += pick >= bound
        return floats(rng.standard_exponential(size) / (rates[part] - r))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.weights, tuple(mean * factor for mean in self.means))

    def _quadrature_below(self, cap: float) -> tuple[Floats, Floats]:
        rules = [Exponential(mean)._quadrature_below(cap) for mean in self.means]
        weights = [share * rule[1] for share, rule in zip(self.weights, rules, strict=True)]
        return np.concatenate([rule[0] for rule in rules]), np.maximum(np.concatenate(weights), 1e-320)

    @property
    def _turns(self) -> Floats:
        return self.mesh

    @cached_property
    def mesh(self) -> Floats:
        return floats(min(self.means) * np.concatenate([[0.0], 2.0 ** np.arange(400)]))

    @property
    def phases(self) -> Phases:
        weights, rates = self._parts
        return Phases(weights, np.diag(-rates))
