"""Models that watch one random walk: each step is a claim minus the income since the claim before."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.cached import cached_property
from ruin_core.estimate import Estimate, computed
from ruin_core.laws import Law, with_average
from ruin_core.models.base import Model
from ruin_core.solvers.exponential_sum import ExponentialSum, exponential_sum
from ruin_core.solvers.income import Income
from ruin_core.solvers.roots import positive_root
from ruin_core.solvers.walk_maximum import walk_maximum

CLOSED_FORM = "closed form: a sum of exponentials"


@dataclass(frozen=True, kw_only=True)
class OneLawModel(Model):
    """A model whose claims all follow one law."""

    claim_size: Law

    def __post_init__(self) -> None:
        with_average("claim_size", self.claim_size)
        super().__post_init__()

    @property
    def expected_claims(self) -> float:
        return self._claim_rate * self.claim_size.mean

    @property
    def claim_laws(self) -> tuple[Law, ...]:
        return (self.claim_size,)

    def with_claims(self, change: Callable[[Law], Law]) -> Self:
        return replace(self, claim_size=change(self.claim_size))


@dataclass(frozen=True, kw_only=True)
class WalkModel(OneLawModel):
    @cached_property
    @abstractmethod
    def _income(self) -> Income: ...

    @property
    def _ruin_is_impossible(self) -> bool:
        return self.claim_size.largest < np.inf and self.claim_size.largest <= self._income.least * (1 + 1e-12)

    @property
    def ruin_floor(self) -> float:
        return 0.0 if self.loading > 0 or self._ruin_is_impossible else 1.0

    @property
    def decay_rate(self) -> float:
        return self._roots[0]

    @cached_property
    def _roots(self) -> tuple[float, float | None]:
        """The first positive root of Lundberg's equation, and the second if it comes for free."""
        claims, income = self.claim_size, self._income
        if self._ruin_is_impossible:
            return np.inf, None
        if self.loading <= 0 or claims.heavy_tailed:
            return 0.0, None

        def cumulant(r: float) -> float:
            return float(claims.log_mgf(r) + income.log_discount(r))

        guess = 2 * min(self.loading, 1.0) / claims.mean
        return positive_root(cumulant, claims.mean - income.mean, guess, claims.mgf_limit), None

    @cached_property
    def _closed_form(self) -> ExponentialSum | None:
        if not 0 < self.decay_rate < np.inf:
            return None
        margin = min(self.loading, 1.0)
        return exponential_sum(self.claim_size, self._income.log_discount, self.decay_rate, margin, self._roots[1])

    def _ruin_probability(self, capital: Floats) -> Estimate[Floats]:
        if self.decay_rate == np.inf:
            return computed(capital, np.zeros(capital.size), 0.0, "exact: no claim can exceed the income before it")
        if formula := self._closed_form:
            return computed(capital, *formula.with_error(capital), CLOSED_FORM, 1.0)
        return self._numerical(capital)

    def _numerical(self, capital: Floats) -> Estimate[Floats]:
        (value, error), method = walk_maximum(self.claim_size, self._income, self.decay_rate, capital)
        return computed(capital, value, error, method, 1.0)
