"""What every model offers. A model overrides the theory it has; the rest says "simulated only" and why."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ruin_core.arrays import EPSILON, Floats
from ruin_core.averages import Averages
from ruin_core.cached import cached_property
from ruin_core.checks import numbers, store_numbers
from ruin_core.errors import InvalidInput, NoAnswer, NoTheory
from ruin_core.estimate import Estimate, V, computed, computed_number, shaped_like, with_note
from ruin_core.laws import Law
from ruin_core.quantities import QUANTITIES
from ruin_core.simulation.motion import Motion
from ruin_core.solvers.exponential_sum import ExponentialSum

BREAK_EVEN = 1e-12  # a loading this close to 0 is 0, typed in rounded figures
MAX_LOADING = 1e6


@dataclass(frozen=True, kw_only=True)
class ModelCore(ABC):
    """The questions of ruin theory, and what a model must supply to answer them."""

    name: ClassVar[str]
    premium_rate: float

    def __post_init__(self) -> None:
        store_numbers(self, "premium_rate", low=0)
        if self.loading > MAX_LOADING:
            raise InvalidInput(
                f"The income is {self.loading:,.0f} times the expected claims; the limit is {MAX_LOADING:,.0f}. "
                "Check that all amounts share one currency and all rates one time unit."
            )

    # Averages

    @property
    @abstractmethod
    def expected_claims(self) -> float:
        """The long-run average paid in claims per time unit."""

    @property
    def expected_income(self) -> float:
        """The long-run average premium per time unit."""
        return self.premium_rate * self.income_per_rate + self.random_income

    @cached_property
    def loading(self) -> float:
        """The safety margin: expected income / expected claims − 1."""
        margin = self.expected_income / self.expected_claims - 1
        return margin if abs(margin) > BREAK_EVEN else 0.0

    @property
    def ruin_floor(self) -> float:
        """The probability of ruin that no capital removes."""
        return 0.0 if self.loading > 0 else 1.0

    @property
    def averages(self) -> Averages:
        """The average income and claim rate, and a claim law of the average size."""
        size = self.claim_laws[0].with_mean(self.expected_claims / self._claim_rate)
        return Averages(self.expected_income, self._claim_rate, size)

    # Theory

    def ruin_probability(self, capital: V) -> Estimate[V]:
        """ψ(u): the probability that the surplus ever falls below zero, from one `capital` or each of an array.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> insurer.ruin_probability([0, 10]).value.round(4)
        array([0.8333, 0.1574])
        """
        capitals = numbers("capital", capital, low=0)
        if self.ruin_floor == 1:
            reason = "ruin is certain: the income does not exceed the expected claims"
            return shaped_like(capital, computed(capitals, np.ones(capitals.size), 0.0, reason, 1.0))
        return shaped_like(capital, qualified(self._ruin_probability(capitals), 1e-6))

    def ruin_by_horizon(self, capital: V | float, horizon: V | float) -> Estimate[V]:
        """The probability of ruin from a `capital` by the time `horizon`. Either may be an array, but not both.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> insurer.ruin_by_horizon(10, [10, 100]).value.round(4)
        array([0.0241, 0.1399])
        """
        if np.ndim(capital) and np.ndim(horizon):
            raise InvalidInput("Give an array of capitals or an array of horizons, not both.")
        capitals, horizons = numbers("capital", capital, low=0), numbers("horizon", horizon, low=0, most=1000)
        question: Any = horizon if np.ndim(horizon) else capital
        parts = [self._ruin_by_horizon(capitals, time) for time in horizons.tolist()]
        value, error = np.concatenate([part.value for part in parts]), np.concatenate([part.error for part in parts])
        method = "; ".join(dict.fromkeys(part.method for part in parts))
        estimate = computed(horizons if np.ndim(horizon) else capitals, value, error, method, 1.0)
        return shaped_like(question, qualified(estimate, 1e-4))

    def adjustment_coefficient(self) -> Estimate[float]:
        """R: the rate at which ψ falls with capital. It needs light-tailed claims and a positive margin.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.adjustment_coefficient().value, 4)
        0.1667
        """
        if self.loading <= 0:
            raise NoAnswer("There is no adjustment coefficient: the income does not exceed the expected claims.")
        if self._heavy_tailed:
            raise NoAnswer(
                "There is no adjustment coefficient and no Lundberg bound: the claims are heavy-tailed, "
                "so the chance of ruin falls more slowly than any exponential."
            )
        root = self.decay_rate
        if math.isinf(root):
            raise NoAnswer("There is no adjustment coefficient: no claim can exceed the income earned before it.")
        error = root * (1e-11 + 50 * EPSILON / self.loading)
        return computed_number(root, error, "positive root of Lundberg's equation")

    def closed_form(self) -> ExponentialSum:
        """ψ(u) as Σ weights·exp(−rates·u), to quote as a formula. Raises `NoTheory` for laws that have none.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> formula = insurer.closed_form()
        >>> formula.weights.round(4), formula.rates.round(4)
        (array([0.8333]), array([0.1667]))
        """
        if self.ruin_floor == 1:
            raise NoAnswer("Ruin is certain, so the formula is ψ(u) = 1.")
        if self._closed_form is None:
            raise NoTheory("The chance of ruin is not a finite sum of exponentials for these laws.")
        return self._closed_form

    def mean_time_to_ruin(self, capital: V) -> Estimate[V]:
        """The mean time until ruin from this `capital`, given ruin: how much warning there is.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.mean_time_to_ruin(10).value, 2)
        46.67
        """
        return self._given_ruin("mean_time_to_ruin", capital)

    def mean_deficit(self, capital: V) -> Estimate[V]:
        """The mean shortfall at the moment of ruin from this `capital`, given ruin: the first loan needed.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.mean_deficit(10).value, 2)
        1.0
        """
        return self._given_ruin("mean_deficit", capital)

    def mean_recovery_time(self, capital: V) -> Estimate[V]:
        """The mean time from ruin until the surplus is back at zero, having started with this `capital`.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.mean_recovery_time(10).value, 2)
        5.0
        """
        return self._given_ruin("mean_recovery_time", capital)

    def second_loan_probability(self, capital: V) -> Estimate[V]:
        """The chance, given ruin from this `capital`, that the shortfall deepens before it is repaid.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.second_loan_probability(10).value, 2)
        0.35
        """
        return self._given_ruin("second_loan_probability", capital)

    def mean_largest_loan(self, capital: V) -> Estimate[V]:
        """The mean of the deepest shortfall between ruin from this `capital` and recovery: all that must be borrowed.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.mean_largest_loan(10).value, 2)
        2.15
        """
        return self._given_ruin("mean_largest_loan", capital)

    # What a model supplies

    @property
    @abstractmethod
    def _claim_rate(self) -> float: ...

    @property
    @abstractmethod
    def claim_laws(self) -> tuple[Law, ...]: ...

    @abstractmethod
    def motion(self) -> Motion: ...

    @abstractmethod
    def _ruin_probability(self, capital: Floats) -> Estimate[Floats]: ...

    @property
    @abstractmethod
    def decay_rate(self) -> float:
        """R; 0 where there is none, and infinite where ruin is impossible."""

    @cached_property
    def _closed_form(self) -> ExponentialSum | None:
        return None

    def _ruin_by_horizon(self, capital: Floats, horizon: float) -> Estimate[Floats]:
        raise NoTheory("Ruin by a horizon is not computed for this model, so it is simulated.")

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        if quantity == "mean_deficit" and (mean := self._memoryless_mean):
            return computed(capital, np.full(capital.size, mean), 0.0, "exact: exponential claims have no memory")
        raise NoTheory("No formula is known for this figure under this model and claim law, so it is simulated.")

    @property
    def income_per_rate(self) -> float:
        return 1.0

    @property
    def random_income(self) -> float:
        return 0.0

    @property
    def noise_variance(self) -> float:
        """Of any Brownian noise, per time unit."""
        return 0.0

    def require_defined(self, quantity: str) -> None:
        """Refuse a figure given ruin that does not exist. Theory and simulation share these rules."""
        if self.loading > 0 and math.isinf(self.decay_rate):
            raise NoAnswer("Ruin is impossible here, so there is nothing to say about what follows it.")
        asked = QUANTITIES[quantity]
        if asked.sample == "loans" and self.loading <= 0:
            raise NoAnswer("Without a positive margin the insurer cannot be expected to recover and repay a loan.")
        if asked.sample == "time" and self.loading == 0:
            raise NoAnswer("With no margin ruin is certain, but the mean time until it comes is infinite.")
        order = asked.moment + (self.loading >= 0)
        if asked.moment and any(math.isinf(law.moment(order)) for law in self.claim_laws):
            moment = "variance" if order == 2 else "third moment"
            raise NoAnswer(f"This figure is infinite, because the {moment} of the claims is.")

    # Shared steps

    @property
    def _heavy_tailed(self) -> bool:
        return any(law.heavy_tailed for law in self.claim_laws)

    @property
    def _memoryless_mean(self) -> float | None:
        """The mean claim, if all claims follow one exponential law."""
        first, *others = self.claim_laws
        is_exponential = (phases := first.phases) is not None and phases.start.size == 1
        return first.mean if is_exponential and all(law == first for law in others) else None

    def _given_ruin(self, quantity: str, capital: V) -> Estimate[V]:
        capitals = numbers("capital", capital, low=0, most=1000)
        self.require_defined(quantity)
        return shaped_like(capital, qualified(self._theory_given_ruin(quantity, capitals), 1e-5))


def qualified(estimate: Estimate[Floats], target: float) -> Estimate[Floats]:
    """Say so in the method if the error exceeds the `target` share of the value."""
    missed = estimate.error > target * estimate.value + 1e-280
    if not missed.any():
        return estimate
    worst = float((estimate.error[missed] / np.maximum(estimate.value[missed], 1e-300)).max())
    if worst > 0.3:
        return with_note(estimate, "the smallest figures are too small to resolve: read them as below value + error")
    return with_note(estimate, f"the relative accuracy reached is {worst:.1g}, short of the usual {target:g}")
