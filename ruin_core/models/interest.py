"""The classical model with interest earned on the surplus."""

import math
from dataclasses import dataclass, replace
from typing import Self

from ruin_core.arrays import Floats
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import store_numbers
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate, computed
from ruin_core.models.classical import Variant
from ruin_core.models.walk import OneLawModel
from ruin_core.quantities import QUANTITIES
from ruin_core.simulation.interest_motion import InterestMotion
from ruin_core.simulation.motion import Motion
from ruin_core.solvers.constant_interest import any_claims, exponential_claims
from ruin_core.solvers.exponential_sum import ExponentialSum


@dataclass(frozen=True, kw_only=True)
class Interest(Variant, OneLawModel):
    """The classical surplus earning interest, so that survival is possible at any premium.

    Use it when the capital is invested and ruin would take years to come.

    Args:
        premium_rate: The premium earned per time unit.
        claim_rate: The average number of claims per time unit.
        claim_size: The law of one claim.
        interest: The force of interest per time unit: ln(1.03) / 365 for 3% a year, in days.

    >>> insurer = Interest(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1), interest=0.01)
    >>> round(insurer.ruin_probability(10).value, 4)
    0.0793
    """

    name = "interest"
    claim_rate: float
    interest: float

    def __post_init__(self) -> None:
        store_numbers(self, "claim_rate")
        store_numbers(self, "interest", low=0)
        super().__post_init__()

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """3% a year."""
        return cls(
            premium_rate=insurer.premium_rate,
            claim_rate=insurer.claim_rate,
            claim_size=insurer.claim_size,
            interest=math.log(1.03) / year,
        )

    @property
    def ruin_floor(self) -> float:
        return 0.0 if self.interest else super().ruin_floor

    def adjustment_coefficient(self) -> Estimate[float]:
        if self.interest:
            raise NoAnswer(
                "There is no single adjustment coefficient with interest: the income grows with the capital, "
                "and so does the rate at which the chance of ruin falls."
            )
        return super().adjustment_coefficient()

    @property
    def _claim_rate(self) -> float:
        return self.claim_rate

    @cached_property
    def decay_rate(self) -> float:
        return self.insurer.decay_rate

    @cached_property
    def _closed_form(self) -> ExponentialSum | None:
        return None if self.interest else self.insurer._closed_form

    def _with_frequency(self, factor: float) -> Self:
        return replace(self, claim_rate=self.claim_rate * factor)

    def motion(self) -> Motion:
        if not self.interest:
            return self.insurer.motion()
        return InterestMotion(self.claim_size, self.claim_rate, self.premium_rate, self.interest, self.decay_rate)

    def _ruin_probability(self, capital: Floats) -> Estimate[Floats]:
        if not self.interest:
            return self.insurer._ruin_probability(capital)
        income, force = self.premium_rate / self.claim_rate, self.interest / self.claim_rate
        if mean := self._memoryless_mean:
            method = "closed form: a ratio of incomplete gamma functions"
            return computed(capital, *exponential_claims(mean, income, force, capital), method, 1.0)
        method = "Volterra equation by adaptive collocation"
        return computed(capital, *any_claims(self.claim_size, income, force, capital), method, 1.0)

    def _ruin_by_horizon(self, capital: Floats, horizon: float) -> Estimate[Floats]:
        if not self.interest:
            return self.insurer._ruin_by_horizon(capital, horizon)
        return super()._ruin_by_horizon(capital, horizon)

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        if not self.interest:
            return self.insurer._theory_given_ruin(quantity, capital)
        return super()._theory_given_ruin(quantity, capital)

    def require_defined(self, quantity: str) -> None:
        if not self.interest:
            super().require_defined(quantity)
        elif QUANTITIES[quantity].sample == "loans":
            raise NoAnswer("Recovery is not defined with interest: the model does not say what a debt costs.")
