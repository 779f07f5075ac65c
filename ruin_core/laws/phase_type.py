"""The general phase-type law."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special
from scipy.sparse import csgraph

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import LARGEST, numbers, shares, store
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import MAX_PHASES, Law, Phases
from ruin_core.laws.phase_table import PhaseTable
from ruin_core.laws.sampling import Sampler, Shape

_MOST_STIFFNESS = 1e6  # the fastest rate over the slowest decay; rounding grows with it
_TYPED_ROUNDING = 2e-5  # of a row's own rate: a row that adds up to this much means 0


@dataclass(frozen=True)
class PhaseType(Law):
    """The time until a Markov chain is left: P(X > x) = `start`·exp(`rates`·x)·1, with up to 20 phases.

    Use it for a law fitted in this form. `start` adds up to 1. In `rates`, entry i, j is the rate from phase i to
    phase j, and each diagonal entry is minus the whole rate of leaving its phase.

    >>> PhaseType(start=(1, 0), rates=((-2, 1), (0, -1))).mean
    1.0
    """

    start: tuple[float, ...]
    rates: tuple[tuple[float, ...], ...]
    name = "phase_type"

    def __post_init__(self) -> None:
        start = numbers("start", self.start, low=0, high=1, most=MAX_PHASES).copy()
        if not start.any():
            raise InvalidInput("start must add up to 1, not 0.")
        start[start > 0] = shares("start", start[start > 0], MAX_PHASES)
        rows = _sub_generator(self.rates, start.size)
        store(self, {"start": tuple(start.tolist()), "rates": tuple(map(tuple, rows.tolist()))})
        if self.mgf_limit * _MOST_STIFFNESS <= -self.phases.generator.diagonal().min():
            raise InvalidInput(
                "With these rates the chain is never left, or a million times more slowly than its fastest phase. "
                "Every phase must lead to one whose row adds up to less than 0."
            )
        store(self, {"mean": float(self._resolved(0.0, np.ones(self.phases.start.size)))})

    @cached_property
    def phases(self) -> Phases:
        """Those that can be reached."""
        start, rates = floats(self.start), floats(self.rates)
        rates -= np.diag(np.maximum(rates.sum(axis=1), 0))
        reached = start > 0
        for _ in start:
            reached |= (rates[reached] > 0).any(axis=0)
        return Phases(start[reached], rates[np.ix_(reached, reached)])

    @cached_property
    def mgf_limit(self) -> float:
        # Within a class of phases that lead to each other the leading eigenvalue is simple, and so keeps its digits.
        rates = self.phases.generator
        count, labels = csgraph.connected_components(rates > 0, connection="strong")
        blocks = (rates[np.ix_(labels == label, labels == label)] for label in range(count))
        return float(-max(np.linalg.eigvals(block).real.max() for block in blocks))

    @cached_property
    def _table(self) -> PhaseTable:
        return PhaseTable(self.phases, self.mgf_limit)

    @cached_property
    def _exits(self) -> Floats:
        return floats(np.maximum(-self.phases.generator.sum(axis=1), 0.0))

    def _resolved(self, r: Any, column: Floats) -> Any:
        """start·(−rates − r)⁻¹·column."""
        start, rates = self.phases
        return np.linalg.solve(-rates - np.multiply.outer(r, np.eye(start.size)), column[:, None])[..., 0] @ start

    def sf(self, x: ArrayLike) -> Floats:
        return floats(special.expit(-self._table.log_odds(floats(x))))

    def cdf(self, x: ArrayLike) -> Floats:
        return floats(special.expit(self._table.log_odds(floats(x))))

    def quantile(self, p: ArrayLike) -> Floats:
        return self._table.at_log_odds(special.logit(floats(p)))

    def isf(self, p: ArrayLike) -> Floats:
        return self._table.at_log_odds(-special.logit(floats(p)))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        return self.sf(x) * self._table.residual_moment(floats(x), order)

    def log_mgf(self, r: Any) -> Any:
        excess = r * self._resolved(r, np.ones(self._exits.size))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(abs(excess) < 0.5, special.log1p(excess), np.log(self._resolved(r, self._exits)))[()]

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self._table.sample(rng, size)

    def _tilted(self, r: float) -> Sampler:
        """A tilted phase-type law is one too."""
        if r < 0:
            return super()._tilted(r)
        start, rates = self.phases
        shifted = rates + r * np.eye(start.size)
        gain = np.linalg.solve(-shifted, self._exits)
        tilted = Phases(start * gain / (start @ gain), shifted * gain / gain[:, None])
        return PhaseTable(tilted, self.mgf_limit - r).sample

    def scaled(self, factor: float) -> Self:
        return type(self)(self.start, tuple(tuple(rate / factor for rate in row) for row in self.rates))

    @property
    def _turns(self) -> Floats:
        return self.mesh

    @cached_property
    def mesh(self) -> Floats:
        """Any phase may be far faster than the quantiles show."""
        rates = -self.phases.generator.diagonal()
        doubling = 2.0 ** np.arange(400) / rates.max()
        return np.union1d([0.0, *doubling], self.quantile([1e-4, 0.02, 0.2, 0.5, 0.8, 0.98, 1 - 1e-4]))


def _sub_generator(rates: Any, count: int) -> Floats:
    square = f"rates must be {count} rows of {count} numbers, one for each entry of start, such as [[-2, 1], [0, -1]]."
    if not isinstance(rates, list | tuple | np.ndarray) or len(rates) != count:
        raise InvalidInput(square)
    rows = [numbers("rates", row, low=-LARGEST, most=MAX_PHASES) for row in rates]
    for index, row in enumerate(rows):
        if row.size != count:
            raise InvalidInput(square)
        if row[index] >= 0 or np.delete(row, index).min(initial=0) < 0:
            raise InvalidInput(f"Row {index + 1} of rates must be below 0 on the diagonal, and at least 0 elsewhere.")
        if row.sum() > -_TYPED_ROUNDING * row[index]:
            raise InvalidInput(
                f"Row {index + 1} of rates adds up to {row.sum():g}. Lower its diagonal until the sum is at most 0."
            )
    return floats(rows)
