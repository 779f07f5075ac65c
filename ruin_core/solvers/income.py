"""The premium earned between one claim and the next, as the random walk solvers need it."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft, special

from ruin_core.arrays import Floats, Function, Numbers, floats, gauss_between
from ruin_core.cached import cached_property
from ruin_core.laws import Exponential, Law
from ruin_core.laws.base import log_mean_exp
from ruin_core.solvers.laplace import Panels, of_atoms, tail_transform
from ruin_core.solvers.lattice import masses_from, tail_averages

_NO_CHANCE = 1e-100
_LOST_IN_ROUNDING = 1e-17  # a tail that does not change a total mass of 1
_LONGEST_WAIT = 45  # in mean waits; exp(−45) is lost in rounding too
_MOST_FINE_POINTS = 1 << 20
_DAMPING = 21  # what wraps round the transform returns with the weight exp(−21)


def compound_tail(earned: Numbers, r: Numbers) -> Numbers:
    """The tail transform of the income until a claim, if that of a mean wait has the Laplace exponent r·`earned`."""
    return np.asarray(earned / (1 + r * earned))


class Income(ABC):
    @property
    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def log_discount(self, r: Any) -> Any:
        """log E exp(−r·income)."""

    @abstractmethod
    def masses(self, step: float, count: int) -> Floats:
        """Up to `count` probabilities of the lattice law with the same mean."""

    @abstractmethod
    def tail_transform(self, r: Numbers) -> Numbers:
        """∫ exp(−rx)·P(income > x) dx, for complex r other than 0 with Re r ≥ 0."""

    @property
    @abstractmethod
    def law(self) -> Law:
        """Of the waits or payments that make up the income."""

    @property
    def heavy_tailed(self) -> bool:
        return self.law.heavy_tailed

    @property
    def lump(self) -> float:
        """The mean size of the lumps in which it comes, or 0 if its law has no atoms."""
        return self.mean if self.law.atoms[0].size else 0.0

    @property
    def least(self) -> float:
        return 0.0

    @property
    def values(self) -> Floats | None:
        """Amounts of which every income is a sum, if it is discrete."""
        return None


@dataclass(frozen=True)
class SteadyIncome(Income):
    """`rate` × the waiting time."""

    rate: float
    waits: Law

    @property
    def mean(self) -> float:
        return self.rate * self.waits.mean

    @property
    def law(self) -> Law:
        return self.waits

    def log_discount(self, r: Any) -> Any:
        return self.waits.log_mgf(-r * self.rate)

    def tail_transform(self, r: Numbers) -> Numbers:
        return np.asarray(self.rate * tail_transform(self.waits, r * self.rate))

    def masses(self, step: float, count: int) -> Floats:
        count = min(count, int(self.rate * self.waits.isf(_LOST_IN_ROUNDING) / step) + 3)
        return masses_from(tail_averages(self.waits, np.arange(count + 1) * (step / self.rate)))

    @property
    def least(self) -> float:
        return self.rate * float(self.waits.quantile(0.0))

    @property
    def values(self) -> Floats | None:
        return self.rate * self.waits.kinks if self.waits.is_discrete else None


@dataclass(frozen=True)
class CurvedIncome(Income):
    """`rate` × earn(waiting time), for an increasing `earn` with the inverse `time_for`."""

    rate: float
    waits: Law
    earn: Function
    time_for: Function

    @cached_property
    def _rule(self) -> tuple[Floats, Floats]:
        points, weights = self.waits.quadrature
        earned = self.earn(points)
        if self.waits.is_discrete:  # its rule may be binned, and a thin margin needs the mean exact
            values, chances = self.waits.atoms
            earned = earned * (self.earn(values) @ chances / (earned @ weights))
        return self.rate * earned, weights

    @property
    def mean(self) -> float:
        return float(np.dot(*self._rule))

    @property
    def law(self) -> Law:
        return self.waits

    def log_discount(self, r: Any) -> Any:
        return log_mean_exp(-r, *self._rule)

    def tail_transform(self, r: Numbers) -> Numbers:
        return of_atoms(*self._rule, r, 0) if self.waits.is_discrete else self._tail.transform(r)

    @cached_property
    def _tail(self) -> Panels:
        waits = self.waits.mesh
        waits = waits[: np.count_nonzero(self.waits.sf(waits) > _NO_CHANCE) + 1]
        edges = self.rate * self.earn(np.union1d(waits, np.sqrt(waits[1:-1] * waits[2:])))
        return Panels.of(lambda x: self.waits.sf(self.time_for(x / self.rate)), edges, not self.waits.kinks.size)

    def masses(self, step: float, count: int) -> Floats:
        count = min(count, int(self.rate * self.earn(self.waits.isf(_LOST_IN_ROUNDING)) / step) + 3)
        cells = np.arange(count + 1) * step
        extra = np.concatenate([self.rate * self.earn(self.waits.mesh), step * 1.5 ** -np.arange(1.0, 60)])
        edges = np.union1d(cells, extra[extra < cells[-1]])
        points, weights = gauss_between(edges[:-1], edges[1:], 6)
        with np.errstate(over="ignore"):
            areas = (self.waits.sf(self.time_for(points / self.rate)) * weights).sum(axis=1)
        return masses_from(np.add.reduceat(areas, np.searchsorted(edges, cells[:-1])) / step)

    @property
    def least(self) -> float:
        return self.rate * float(self.earn(self.waits.quantile(0.0)))

    @property
    def values(self) -> Floats | None:
        return self.rate * self.earn(self.waits.kinks) if self.waits.is_discrete else None


@dataclass(frozen=True)
class CompoundIncome(Income):
    """Until a claim that comes at rate 1: a `steady` rate, and payments of this `size` at the rate `arrivals`."""

    steady: float
    arrivals: float
    size: Law

    @property
    def mean(self) -> float:
        return self.steady + self.arrivals * self.size.mean

    @property
    def law(self) -> Law:
        return self.size

    @property
    def lump(self) -> float:
        return self.size.mean

    def log_discount(self, r: Any) -> Any:
        return -special.log1p(self.steady * r - self.arrivals * special.expm1(self.size.log_mgf(-r)))

    def tail_transform(self, r: Numbers) -> Numbers:
        return compound_tail(self.steady + self.arrivals * tail_transform(self.size, r), r)

    def masses(self, step: float, count: int) -> Floats:
        # Every payment put on the grid adds a little variance, so small payments get a finer grid of their own.
        largest_payment = self.size.isf(_LOST_IN_ROUNDING / (1 + self.arrivals))
        count = min(count, int((_LONGEST_WAIT * self.mean + 2 * largest_payment) / step) + 3)
        wanted = 1 if self.values is not None and step <= self.size.mean else math.ceil(math.sqrt(1 + self.arrivals))
        split = max(min(wanted, _MOST_FINE_POINTS // count), 1)
        edges = np.arange((count + 1) * split + 1) * (step / split)
        length = fft.next_fast_len(3 * edges.size, real=True)
        damping = np.exp(-np.arange(edges.size - 1) * (_DAMPING / length))

        def transform(law: Law) -> Any:
            return fft.rfft(masses_from(tail_averages(law, edges)) * damping, length)

        has_steady = self.steady > 1e-15 * self.mean
        between = transform(Exponential(self.steady / (1 + self.arrivals))) if has_steady else 1.0
        total = between / (1 + self.arrivals * (1 - between * transform(self.size)))
        fine = (fft.irfft(total, length)[: edges.size - 1] / damping).reshape(-1, split)
        upward = fine @ (np.arange(split) / split)
        return floats((fine.sum(axis=1) - upward + np.append(0.0, upward[:-1]))[:count])

    @property
    def values(self) -> Floats | None:
        return self.size.kinks if self.size.is_discrete and not self.steady else None
