"""A law that is typed one way and computed another."""

from abc import abstractmethod
from typing import Any

from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, Function
from ruin_core.cached import cached_property
from ruin_core.laws.base import Law, Phases, Pieces
from ruin_core.laws.sampling import Sampler, Shape


class Composed(Law):
    """Its fields are what the user gave; all arithmetic is left to its `form`, an equal law built from simpler ones."""

    @cached_property
    @abstractmethod
    def form(self) -> Law: ...

    def sf(self, x: ArrayLike) -> Floats:
        return self.form.sf(x)

    def cdf(self, x: ArrayLike) -> Floats:
        return self.form.cdf(x)

    def quantile(self, p: ArrayLike) -> Floats:
        return self.form.quantile(p)

    def isf(self, p: ArrayLike) -> Floats:
        return self.form.isf(p)

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        return self.form.stop_loss(x, order)

    def log_mgf(self, r: Any) -> Any:
        return self.form.log_mgf(r)

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self.form.sample(rng, size)

    def sample_tilted(self, rng: Generator, r: float | Floats, size: Shape) -> Floats:
        return self.form.sample_tilted(rng, r, size)

    def reweighted(self, log_weight: Function) -> Sampler:
        return self.form.reweighted(log_weight) if self.is_discrete else super().reweighted(log_weight)

    def simplified(self, bins: int) -> Law:
        simple = self.form.simplified(bins)
        return self if simple is self.form else simple

    @property
    def mgf_limit(self) -> float:
        return self.form.mgf_limit

    @property
    def largest(self) -> float:
        return self.form.largest

    @property
    def kinks(self) -> Floats:
        return self.form.kinks

    @property
    def atoms(self) -> tuple[Floats, Floats]:
        return self.form.atoms

    @property
    def phases(self) -> Phases | None:
        return self.form.phases

    @property
    def pieces(self) -> Pieces:
        return self.form.pieces

    @property
    def is_discrete(self) -> bool:
        return self.form.is_discrete

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        return self.form.quadrature

    @cached_property
    def mesh(self) -> Floats:
        return self.form.mesh
