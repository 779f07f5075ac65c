"""Premiums that arrive as random payments, with or without a steady part."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import store_numbers
from ruin_core.estimate import Estimate, computed
from ruin_core.laws import Exponential, Law, with_average
from ruin_core.models.classical import Variant
from ruin_core.models.walk import WalkModel
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.poisson_motion import PoissonMotion, Tilt
from ruin_core.solvers.income import CompoundIncome, Income
from ruin_core.solvers.modulated import Ladder, solve_ladder

PAYMENTS_PER_CLAIM = 5.0  # in the illustrative assumptions


@dataclass(frozen=True, kw_only=True)
class RandomPremiums(Variant, WalkModel):
    """Poisson claims against Poisson premium payments. Use it when sales are uncertain as well as claims.

    Args:
        premium_rate: The steady premium per time unit, which may be 0.
        claim_rate: The average number of claims per time unit.
        claim_size: The law of one claim.
        premium_arrival_rate: The average number of premium payments per time unit.
        premium_size: The law of one payment.

    >>> insurer = RandomPremiums(
    ...     premium_rate=0, claim_rate=1, claim_size=Exponential(1), premium_arrival_rate=6, premium_size=Constant(0.2)
    ... )
    >>> round(insurer.ruin_probability(10).value, 4)
    0.1818
    """

    name = "random_premiums"
    claim_rate: float
    premium_arrival_rate: float
    premium_size: Law

    def __post_init__(self) -> None:
        store_numbers(self, "claim_rate", "premium_arrival_rate")
        with_average("premium_size", self.premium_size)
        super().__post_init__()

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """All income from exponential payments, five to a claim."""
        arrivals = PAYMENTS_PER_CLAIM * insurer.claim_rate
        return cls(
            premium_rate=0,
            claim_rate=insurer.claim_rate,
            claim_size=insurer.claim_size,
            premium_arrival_rate=arrivals,
            premium_size=Exponential(insurer.claim_size.mean),
        ).earning(insurer.premium_rate)

    @property
    def _claim_rate(self) -> float:
        return self.claim_rate

    @property
    def random_income(self) -> float:
        return self.premium_arrival_rate * self.premium_size.mean

    @cached_property
    def _income(self) -> Income:
        return CompoundIncome(
            self.premium_rate / self.claim_rate, self.premium_arrival_rate / self.claim_rate, self.premium_size
        )

    def with_income(self, steady: float, random: float) -> Self:
        return replace(self, premium_rate=steady, premium_size=self._payments(self.premium_size, random))

    def _with_pace(self, factor: float) -> Self:
        return replace(self._with_frequency(factor), premium_arrival_rate=self.premium_arrival_rate * factor)

    def _with_frequency(self, factor: float) -> Self:
        return replace(self, claim_rate=self.claim_rate * factor)

    def motion(self) -> Motion:
        return PoissonMotion(
            (self.claim_size,),
            floats([self.claim_rate]),
            self.premium_rate,
            floats([self.premium_arrival_rate]),
            self.premium_size,
            start=np.ones(1),
            tilt=Tilt(floats([self.decay_rate]), np.ones(1)),
            losing=self.loading < 0,
        )

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        phases = self.claim_size.phases
        if phases is None or self.loading <= 0 or quantity not in LADDER_FIGURES:
            return super()._theory_given_ruin(quantity, capital)
        earning = Earning(self.premium_rate, self.premium_arrival_rate, self.premium_size)
        ladder = solve_ladder(
            np.zeros((1, 1)), floats([self.claim_rate]), [phases], earning, np.ones(1), min(self.loading, 1)
        )
        return from_ladder(ladder, quantity, capital)


@dataclass(frozen=True)
class Earning:
    """log E exp(d × the income of one time unit), as a function of d."""

    steady: float
    arrival_rate: float | None
    size: Law | None

    def __call__(self, d: Any) -> Any:
        if not (self.size and self.arrival_rate):
            return self.steady * d
        return self.steady * d + self.arrival_rate * special.expm1(self.size.log_mgf(d))


LADDER_FIGURES = {"mean_time_to_ruin": Ladder.mean_time, "mean_deficit": Ladder.mean_deficit}


def from_ladder(ladder: Ladder, quantity: str, capital: Floats) -> Estimate[Floats]:
    value = LADDER_FIGURES[quantity](ladder, capital)
    return computed(capital, value, value * (1e-10 + 10 * ladder.rounding), "closed form from the chain of new lows")
