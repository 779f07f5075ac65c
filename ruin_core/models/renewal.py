"""The Sparre Andersen model: any law for the time between claims."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ruin_core.arrays import Floats, Function
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.estimate import Estimate, computed
from ruin_core.laws import Gamma, Law, with_average
from ruin_core.models.classical import Variant
from ruin_core.models.walk import WalkModel
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.renewal_motion import RenewalMotion
from ruin_core.solvers.income import Income, SteadyIncome


@dataclass(frozen=True, kw_only=True)
class WaitsModel(Variant, WalkModel):
    """Claims are separated by independent `waits`, and the clock starts just after a claim."""

    waits: Law

    def __post_init__(self) -> None:
        with_average("waits", self.waits)
        super().__post_init__()

    @property
    def _income_curve(self) -> tuple[Function, Function] | None:
        """What a wait earns per unit of premium rate, and the inverse, unless that is the wait itself."""
        return None

    @property
    def _claim_rate(self) -> float:
        return 1 / self.waits.mean

    def _with_frequency(self, factor: float) -> Self:
        return replace(self, waits=self.waits.with_mean(self.waits.mean / factor))

    def motion(self) -> Motion:
        return RenewalMotion(
            self.claim_size, self.waits, self.premium_rate, self.decay_rate, self.loading, self._income_curve
        )

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        mean = self._memoryless_mean
        if quantity != "mean_time_to_ruin" or not mean or self.loading <= 0:
            return super()._theory_given_ruin(quantity, capital)
        # Given ruin, exponential claims and their waits follow the laws tilted by R; Wald's identity does the rest.
        waits, weights = self.waits.quadrature
        income = self.premium_rate * (self._income_curve[0](waits) if self._income_curve else waits)
        weights = weights * np.exp(-self.decay_rate * (income - income.min()))
        tilted_claim = mean / np.exp(self._income.log_discount(self.decay_rate))
        value = (capital + tilted_claim) * (weights @ waits) / (tilted_claim * weights.sum() - weights @ income)
        return computed(capital, value, value * 1e-10 / min(self.loading, 1), "closed form for exponential claims")


@dataclass(frozen=True, kw_only=True)
class Renewal(WaitsModel):
    """A steady premium, and claims separated by independent waits of any law.

    Use it when claims come in bursts, or more regularly than by chance.

    Args:
        premium_rate: The premium earned per time unit.
        claim_size: The law of one claim.
        waits: The law of the time between claims. The clock starts just after a claim.

    >>> insurer = Renewal(premium_rate=1.2, waits=Gamma(0.5, 0.5), claim_size=Exponential(1))
    >>> round(insurer.ruin_probability(10).value, 4)
    0.2853
    """

    name = "renewal"

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """Somewhat clustered claims: gamma waits of shape 1/2."""
        waits = Gamma(0.5, 0.5 * insurer.claim_rate)
        return cls(premium_rate=insurer.premium_rate, waits=waits, claim_size=insurer.claim_size)

    @cached_property
    def _income(self) -> Income:
        return SteadyIncome(self.premium_rate, self.waits)
