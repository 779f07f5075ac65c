"""The laws used for large claims: lognormal, Pareto and Weibull."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.checks import store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law, Phases, stop_loss_from_partial_moments
from ruin_core.laws.exponential import Exponential
from ruin_core.laws.sampling import Shape


@dataclass(frozen=True)
class Lognormal(Law):
    """log X is normal with mean `mu` and standard deviation `sigma`.

    Use it for skewed claims: it is heavy-tailed, yet all its moments are finite.

    >>> round(Lognormal(mu=0, sigma=1).mean, 4)
    1.6487
    """

    mu: float
    sigma: float
    name = "lognormal"

    def __post_init__(self) -> None:
        store_numbers(self, "mu", low=-60, high=50)
        store_numbers(self, "sigma", low=1e-3, high=6)
        store(self, {"mean": math.exp(self.mu + self.sigma**2 / 2)})

    def _score(self, x: ArrayLike) -> Floats:
        return (np.log(np.maximum(floats(x), 1e-300)) - self.mu) / self.sigma

    def sf(self, x: ArrayLike) -> Floats:
        return special.ndtr(-self._score(x))

    def cdf(self, x: ArrayLike) -> Floats:
        return special.ndtr(self._score(x))

    def quantile(self, p: ArrayLike) -> Floats:
        return np.exp(self.mu + self.sigma * special.ndtri(floats(p)))

    def isf(self, p: ArrayLike) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri(floats(p)))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        score = self._score(x)
        partial = [
            math.exp(j * self.mu + (j * self.sigma) ** 2 / 2) * special.ndtr(j * self.sigma - score)
            for j in range(order + 1)
        ]
        return stop_loss_from_partial_moments(floats(x), order, partial)

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        score = self._score(x)
        survival = special.ndtr(-score)
        return survival, np.maximum(self.mean * special.ndtr(self.sigma - score) - x * survival, 0)

    @property
    def mgf_limit(self) -> float:
        return 0.0

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return np.exp(rng.normal(self.mu, self.sigma, size))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.mu + math.log(factor), self.sigma)


@dataclass(frozen=True)
class Pareto(Law):
    """P(X > x) = (`scale` / (scale + x)) ** `shape`, also called Lomax or type II. It starts at 0.

    Use it when the largest claims dominate. The shape must exceed 1, and only moments below it are finite.
    For claims that start at a minimum, use `SinglePareto`.

    >>> claim = Pareto(shape=2, scale=10)
    >>> claim.mean, claim.variance
    (10.0, inf)
    """

    shape: float
    scale: float
    name = "pareto"

    def __post_init__(self) -> None:
        store_numbers(self, "shape", high=1e6)
        store_numbers(self, "scale")
        if self.shape <= 1:
            raise InvalidInput(
                f"A Pareto shape of {self.shape:g} has an infinite average, which no premium covers: "
                "ruin is certain. Give a shape above 1, or in a file a limit."
            )
        store(self, {"mean": self.scale / (self.shape - 1)})

    def _log_ratio(self, x: ArrayLike) -> Floats:
        return np.log1p(np.maximum(floats(x), 0) / self.scale)

    def sf(self, x: ArrayLike) -> Floats:
        return floats(np.exp(-self.shape * self._log_ratio(x)))

    def cdf(self, x: ArrayLike) -> Floats:
        return floats(-np.expm1(-self.shape * self._log_ratio(x)))

    def quantile(self, p: ArrayLike) -> Floats:
        return floats(self.scale * np.expm1(-special.log1p(-floats(p)) / self.shape))

    def isf(self, p: ArrayLike) -> Floats:
        return self.scale * np.expm1(np.minimum(-np.log(floats(p)) / self.shape, 400))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        if order >= self.shape:
            return np.full(np.shape(x), np.inf)
        moment = math.prod(j * self.scale / (self.shape - j) for j in range(1, order + 1))
        return floats(moment * np.exp((order - self.shape) * self._log_ratio(x)))

    def tail(self, x: Floats) -> tuple[Floats, Floats]:
        survival = self.sf(x)
        return survival, survival * (self.scale + x) / (self.shape - 1)

    @property
    def mgf_limit(self) -> float:
        return 0.0

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self.scale * np.expm1(rng.exponential(1 / self.shape, size))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.shape, self.scale * factor)


@dataclass(frozen=True)
class Weibull(Law):
    """P(X > x) = exp(−(x / `scale`) ** `shape`); heavy-tailed when the shape is below 1.

    Use it for a tail between the exponential and the lognormal, or one lighter than both.

    >>> claim = Weibull(shape=0.5, scale=10)
    >>> claim.mean, claim.heavy_tailed
    (20.0, True)
    """

    shape: float
    scale: float
    name = "weibull"

    def __post_init__(self) -> None:
        store_numbers(self, "shape", low=0.1, high=1e3)
        store_numbers(self, "scale")
        store(self, {"mean": self.scale * math.gamma(1 + 1 / self.shape)})

    def _hazard(self, x: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return (np.maximum(floats(x), 0) / self.scale) ** self.shape

    def sf(self, x: ArrayLike) -> Floats:
        return np.exp(-self._hazard(x))

    def cdf(self, x: ArrayLike) -> Floats:
        return -np.expm1(-self._hazard(x))

    def quantile(self, p: ArrayLike) -> Floats:
        return self.scale * (-special.log1p(-floats(p))) ** (1 / self.shape)

    def isf(self, p: ArrayLike) -> Floats:
        return self.scale * (-np.log(floats(p))) ** (1 / self.shape)

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        hazard = self._hazard(x)
        partial = [
            self.scale**j * math.gamma(1 + j / self.shape) * special.gammaincc(1 + j / self.shape, hazard)
            for j in range(1, order + 1)
        ]
        return stop_loss_from_partial_moments(floats(x), order, [np.exp(-hazard), *partial])

    @property
    def mgf_limit(self) -> float:
        if self.shape <= 1:
            return 0.0 if self.shape < 1 else 1 / self.scale
        return math.inf

    def log_mgf(self, r: Any) -> Any:
        return Exponential(self.scale).log_mgf(r) if self.shape == 1 else super().log_mgf(r)

    @property
    def phases(self) -> Phases | None:
        return Exponential(self.scale).phases if self.shape == 1 else None

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self.scale * rng.standard_exponential(size) ** (1 / self.shape)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.shape, self.scale * factor)
