"""Laws whose tail falls as a power, which may have no average until a limit is put on them."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law, stop_loss_from_partial_moments
from ruin_core.laws.composed import Composed
from ruin_core.laws.exponential import Exponential
from ruin_core.laws.sampling import Sampler, Shape

HEAVIEST = 0.1  # the least power of a tail
_LONGEST = 400.0  # log(amount / scale) beyond which a quantile is cut, to stay within floating point
_FADED = 70.0  # −log of a tail that no longer counts


@dataclass(frozen=True)
class GeneralisedPareto(Law):
    """P(X > x) = (1 + shape·(x − start) / scale) ** (−1 / shape): exponential at shape 0, and bounded below it."""

    start: float
    shape: float
    scale: float
    name = "generalised_pareto"

    def __post_init__(self) -> None:
        store(self, {"mean": self.start + self.scale / (1 - self.shape) if self.shape < 1 else math.inf})

    def _depth(self, x: ArrayLike) -> Floats:
        """−log P(X > x)."""
        excess = np.maximum(floats(x) - self.start, 0) / self.scale
        if not self.shape:
            return floats(excess)
        depth = special.log1p(np.maximum(self.shape * excess, -1)) / self.shape
        return np.where(floats(x) < self.largest, depth, np.inf) if self.shape < 0 else depth

    def _at_depth(self, depth: Floats) -> Floats:
        excess = np.expm1(np.minimum(self.shape * depth, _LONGEST)) / self.shape if self.shape else depth
        return np.minimum(self.start + self.scale * excess, self.largest)

    def sf(self, x: ArrayLike) -> Floats:
        return np.exp(-self._depth(x))

    def cdf(self, x: ArrayLike) -> Floats:
        return -np.expm1(-self._depth(x))

    def quantile(self, p: ArrayLike) -> Floats:
        return self._at_depth(-special.log1p(-floats(p)))

    def isf(self, p: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return self._at_depth(-np.log(floats(p)))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        if order * self.shape >= 1:
            return np.full(np.shape(x), np.inf)
        # The excess over any amount is of the same kind, with its scale grown by exp(shape·depth).
        depth, gap, moment = self._depth(x), np.maximum(self.start - floats(x), 0), 1.0
        below_start = np.zeros(gap.shape)
        for j in range(order):
            below_start += math.comb(order, j) * gap ** (order - j) * moment
            moment *= (j + 1) * self.scale / (1 - (j + 1) * self.shape)
        return floats(below_start + moment * np.exp((order * self.shape - 1) * depth))

    def _area_up_to(self, x: Floats, cap: float) -> Floats:
        depth = self._depth(x)
        span, fading = self._depth(cap) - depth, self.shape - 1
        above_start = self.scale * np.exp(fading * depth) * span * special.exprel(fading * span)
        return floats(np.maximum(self.start - x, 0) + above_start)

    @property
    def mgf_limit(self) -> float:
        return 0.0 if self.shape > 0 else math.inf if self.shape else 1 / self.scale

    def log_mgf(self, r: Any) -> Any:
        return super().log_mgf(r) if self.shape else r * self.start + Exponential(self.scale).log_mgf(r)

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self._at_depth(rng.standard_exponential(size))

    def _tilted(self, r: float) -> Sampler:
        return super()._tilted(r) if self.shape else type(self)(self.start, 0, self.scale / (1 - r * self.scale)).sample

    def scaled(self, factor: float) -> Self:
        return type(self)(self.start * factor, self.shape, self.scale * factor)

    @property
    def largest(self) -> float:
        return self.start - self.scale / self.shape if self.shape < 0 else math.inf

    @property
    def kinks(self) -> Floats:
        return floats([edge for edge in (self.start, self.largest) if 0 < edge < math.inf])

    @cached_property
    def mesh(self) -> Floats:
        # Each panel keeps its own width away from the singularity, at start − scale / shape.
        depths, widest = [0.0], 1 / max(abs(self.shape), 1 / 16)
        while depths[-1] < _FADED and -24 < self.shape * depths[-1] < 100:
            depths.append(depths[-1] + min(2 + depths[-1] / 2, widest))
        edges = self._at_depth(floats(depths))
        far = np.minimum(self.start + (edges[-1] - self.start) * 3.0 ** np.arange(1, 100), self.largest)
        return np.unique(np.concatenate([[0.0], edges, far]))


@dataclass(frozen=True)
class SinglePareto(Composed):
    """P(X > x) = (`minimum` / x) ** `shape`: the single-parameter or European Pareto, with no claim below the minimum.

    Use it for large claims above a reporting threshold. `Pareto` is the same tail moved to start at 0.
    A shape of 1 or less has no average, and needs a `Layer` with a limit.

    >>> SinglePareto(shape=2, minimum=10).mean
    20.0
    """

    shape: float
    minimum: float
    name = "single_pareto"

    def __post_init__(self) -> None:
        store_numbers(self, "shape", low=HEAVIEST, high=1e3)
        store_numbers(self, "minimum")
        store(self, {"mean": self.form.mean})

    @cached_property
    def form(self) -> Law:
        return GeneralisedPareto(self.minimum, 1 / self.shape, self.minimum / self.shape)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.shape, self.minimum * factor)


@dataclass(frozen=True)
class Burr(Law):
    """P(X > x) = (1 + (x / `scale`) ** `power`) ** −`shape`: Burr's type XII.

    Use it for claims with a hump and a Pareto tail. Only moments below shape × power are finite; if that is 1 or less,
    it needs a `Layer` with a limit. Power 1 gives the `Pareto` law, and shape 1 the loglogistic.

    >>> float(Burr(shape=1, power=2, scale=10).sf(10))
    0.5
    """

    shape: float
    power: float
    scale: float
    name = "burr"

    def __post_init__(self) -> None:
        store_numbers(self, "shape", low=1e-3, high=1e6)
        store_numbers(self, "power", low=0.1, high=1e3)
        store_numbers(self, "scale")
        if self.shape * self.power < HEAVIEST:
            raise InvalidInput(f"shape × power must be at least {HEAVIEST}, not {self.shape * self.power:g}.")
        store(self, {"mean": self.moment(1)})

    def _log_base(self, x: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return floats(np.logaddexp(0, self.power * np.log(np.maximum(floats(x), 0) / self.scale)))

    def _at_depth(self, depth: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            log_power = depth / self.shape + np.log(-np.expm1(-depth / self.shape))
        return floats(self.scale * np.exp(np.minimum(log_power / self.power, _LONGEST)))

    def sf(self, x: ArrayLike) -> Floats:
        return floats(np.exp(-self.shape * self._log_base(x)))

    def cdf(self, x: ArrayLike) -> Floats:
        return floats(-np.expm1(-self.shape * self._log_base(x)))

    def quantile(self, p: ArrayLike) -> Floats:
        return self._at_depth(-special.log1p(-floats(p)))

    def isf(self, p: ArrayLike) -> Floats:
        return self._at_depth(-np.log(floats(p)))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        if order >= self.shape * self.power:
            return np.full(np.shape(x), np.inf)
        log_base = self._log_base(x)
        partial = [self._partial_moment(j, log_base) for j in range(1, order + 1)]
        with np.errstate(over="ignore", invalid="ignore"):
            whole = stop_loss_from_partial_moments(floats(x), order, [np.exp(-self.shape * log_base), *partial])
        # So far out that the tail is a pure power, the terms above may underflow one by one.
        index = self.shape * self.power
        moment = math.prod(j * self.scale / (index - j) for j in range(1, order + 1))
        return np.where(log_base > 50, moment * np.exp((order - index) / self.power * log_base), whole)

    def _partial_moment(self, order: int, log_base: Floats) -> Floats:
        a, b = self.shape - order / self.power, 1 + order / self.power
        return floats(self.scale**order * self.shape * special.beta(a, b) * special.betainc(a, b, np.exp(-log_base)))

    @property
    def mgf_limit(self) -> float:
        return 0.0

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self._at_depth(rng.standard_exponential(size))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.shape, self.power, self.scale * factor)

    @cached_property
    def mesh(self) -> Floats:
        """A high power turns sharply at the scale, wherever the quantiles lie."""
        turn = floats([-16, -8, -4, -2, 0, 2, 4, 8, 16]) / self.power
        return np.union1d(super().mesh, self.scale * np.exp(turn[np.abs(turn) < 1]))
