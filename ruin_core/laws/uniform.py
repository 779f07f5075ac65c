"""The uniform law."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats, gauss
from ruin_core.cached import cached_property
from ruin_core.checks import store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law
from ruin_core.laws.sampling import Shape


def _log_sinhc(x: Any) -> Any:
    """log(sinh(x) / x) by its series, exact to rounding for |x| < 0.1."""
    square = x * x
    return square * (1 / 6 - square * (1 / 180 - square * (1 / 2835 - square * (1 / 37800 - square / 467775))))


@dataclass(frozen=True)
class Uniform(Law):
    """Every value from `low` to `high` is equally likely. Use it when only the range of the claims is known.

    >>> Uniform(low=10_000, high=22_000).mean
    16000.0
    """

    low: float
    high: float
    name = "uniform"

    def __post_init__(self) -> None:
        store_numbers(self, "low", low=0)
        store_numbers(self, "high")
        if self.high <= self.low:
            raise InvalidInput(
                f"The high end, {self.high:,.10g}, must be above the low end, {self.low:,.10g}. "
                "For one fixed amount use the constant law."
            )
        store(self, {"mean": (self.low + self.high) / 2})

    @property
    def _width(self) -> float:
        return self.high - self.low

    def sf(self, x: ArrayLike) -> Floats:
        return np.minimum(np.maximum((self.high - floats(x)) / self._width, 0.0), 1.0)

    def cdf(self, x: ArrayLike) -> Floats:
        return np.minimum(np.maximum((floats(x) - self.low) / self._width, 0.0), 1.0)

    def quantile(self, p: ArrayLike) -> Floats:
        return self.low + self._width * floats(p)

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        far, near = np.maximum(self.high - floats(x), 0), np.maximum(self.low - floats(x), 0)
        # (far^(k+1) − near^(k+1)) / (far − near), without the subtraction.
        return floats(self.sf(x) * sum(far**j * near ** (order - j) for j in range(order + 1)) / (order + 1))

    def log_mgf(self, r: Any) -> Any:
        half = r * (self._width / 2)
        if isinstance(half, float) and abs(half) < 0.1:  # a root finder asks for one number at a time
            return r * self.mean + _log_sinhc(half)
        half = half * np.where(np.real(half) < 0, -1, 1)
        small = abs(half) < 0.1
        safe = np.where(small, 1.0, half)
        return r * self.mean + np.where(small, _log_sinhc(half), safe + np.log(-np.expm1(-2 * safe) / (2 * safe)))[()]

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return rng.uniform(self.low, self.high, size)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        if not np.any(r):
            return self.sample(rng, size)
        steep = np.maximum(np.abs(r), 1e-100)
        inward = np.log1p(rng.random(size) * np.expm1(-steep * self._width))
        return floats(np.where(r > 0, self.high, self.low) + inward / np.where(r > 0, steep, -steep))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.low * factor, self.high * factor)

    @property
    def largest(self) -> float:
        return self.high

    @property
    def kinks(self) -> Floats:
        return np.array([self.low, self.high] if self.low else [self.high])

    def _quadrature_below(self, cap: float) -> tuple[Floats, Floats]:
        span = min(cap, self.high) - self.low
        if span <= 0:
            return np.empty(0), np.empty(0)
        near_end = np.concatenate([[0.0], 2.0 ** np.arange(-40, -4)])
        shares, weights = gauss(np.concatenate([near_end, np.arange(1, 16) / 16, 1 - near_end[::-1]]))
        return self.low + span * shares, weights * span / self._width

    @cached_property
    def mesh(self) -> Floats:
        return np.concatenate([[0.0], self.kinks])
