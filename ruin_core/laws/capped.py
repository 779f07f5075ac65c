"""A claim cut off at a policy limit, or at the retention of an excess of loss."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats, gauss, gauss_between
from ruin_core.cached import cached_property
from ruin_core.checks import store
from ruin_core.laws.base import Law
from ruin_core.laws.blend import blend
from ruin_core.laws.caching import cache_by_law
from ruin_core.laws.discrete import Constant, Discrete, Weighted
from ruin_core.laws.sampling import Shape, by_rejection

_MOST_THINNING = 1.0  # −log of the share of draws that is kept


@dataclass(frozen=True)
class Capped(Law):
    """min(X, cap) for a continuous X. `Capped.of` takes any law."""

    law: Law
    cap: float
    name = "capped"

    def __post_init__(self) -> None:
        store(self, {"mean": self.moment(1)})

    @classmethod
    def of(cls, law: Law, cap: float) -> Law:
        if cap >= law.largest or law.sf(cap) < 1e-290:
            return law
        if law.cdf(cap) < 1e-15:
            return Constant(cap)
        if law.pieces[0][1] is not law:
            return blend([(weight, cls.of(piece, cap)) for weight, piece in law.pieces])
        if isinstance(law, Discrete):
            return Weighted.of(np.minimum(law.atoms[0], cap), law.atoms[1])
        return cls(law.law if isinstance(law, Capped) else law, cap)

    def sf(self, x: ArrayLike) -> Floats:
        return np.where(floats(x) < self.cap, self.law.sf(x), 0.0)

    def cdf(self, x: ArrayLike) -> Floats:
        return np.where(floats(x) < self.cap, self.law.cdf(x), 1.0)

    def quantile(self, p: ArrayLike) -> Floats:
        return np.minimum(self.law.quantile(p), self.cap)

    def isf(self, p: ArrayLike) -> Floats:
        return np.minimum(self.law.isf(p), self.cap)

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        x = np.minimum(floats(x), self.cap)
        if order == 1 and (area := self.law._area_up_to(x, self.cap)) is not None:
            return area
        return integrated_tail(self, x, order)  # the uncapped moments may be infinite

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return np.minimum(self.law.sample(rng, size), self.cap)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        """By thinning the uncapped law's tilted draws where few are lost, since quantiles may be slow to invert."""
        if np.ndim(r) or not 0 < r < self.law.mgf_limit or self.law.log_mgf(r) - self.log_mgf(r) > _MOST_THINNING:
            return super().sample_tilted(rng, r, size)

        def draw(rng: Generator, size: Shape) -> Floats:
            return self.law.sample_tilted(rng, r, size)

        return np.minimum(by_rejection(rng, size, draw, lambda x, _: r * np.minimum(self.cap - x, 0)), self.cap)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.law.scaled(factor), self.cap * factor)

    @property
    def largest(self) -> float:
        return self.cap

    @property
    def kinks(self) -> Floats:
        return np.append(self.law.kinks[self.law.kinks < self.cap], self.cap)

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        return np.array([self.cap]), self.law.sf([self.cap])

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        points, weights = self.law._quadrature_below(self.cap)
        return np.append(points, self.cap), np.append(weights, self.law.sf(self.cap))

    @cached_property
    def mesh(self) -> Floats:
        return np.append(self.law.mesh[self.law.mesh < self.cap], self.cap)


def integrated_tail(law: Law, x: Floats, order: int) -> Floats:
    """E[(X − x)₊ ** order] for a bounded law, as the integral of order·(y − x) ** (order − 1)·P(X > y) on its mesh."""
    x = np.minimum(x, law.largest)
    panel = np.minimum(np.searchsorted(law.mesh, x, side="right"), law.mesh.size - 1)
    edge = law.mesh[panel]
    points, weights = gauss_between(x, edge)
    near = (weights * law.sf(points) * (points - x[..., None]) ** (order - 1)).sum(axis=-1)
    beyond = sum(math.comb(order - 1, j) * (edge - x) ** (order - 1 - j) * _beyond(law, j)[panel] for j in range(order))
    return floats(order * (near + beyond))


@cache_by_law(128)
def _beyond(law: Law, power: int) -> Floats:
    """∫ (y − edge) ** power · sf(y) dy from each edge of the mesh to the end."""
    points, weights = gauss(law.mesh)
    distance = points - law.mesh[:, None]
    return floats(np.where(distance > 0, distance**power, 0.0) @ (weights * law.sf(points)))
