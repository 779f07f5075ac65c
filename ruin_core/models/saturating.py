"""Income that slows down the longer no claim has come."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ruin_core.arrays import Function
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import choice
from ruin_core.laws import Exponential
from ruin_core.models.renewal import WaitsModel
from ruin_core.solvers.income import CurvedIncome, Income

INCOME_CURVES: dict[str, tuple[Function, Function]] = {"log": (np.log1p, np.expm1), "sqrt": (np.sqrt, np.square)}


@dataclass(frozen=True, kw_only=True)
class Saturating(WaitsModel):
    """A time t after the last claim, premium_rate·g(t) has been earned. The clock restarts at each claim.

    Use it when income slows during a spell without claims.

    Args:
        premium_rate: The multiple of g that is earned.
        claim_size: The law of one claim.
        waits: The law of the time between claims.
        income: "log" for g = ln(1 + t), which depends on the time unit, or "sqrt" for √t.

    >>> insurer = Saturating(premium_rate=2, waits=Exponential(1), claim_size=Exponential(1), income="log")
    >>> round(insurer.ruin_probability(10).value, 4)
    0.0975
    """

    name = "saturating"
    income: str

    def __post_init__(self) -> None:
        choice("income", self.income, INCOME_CURVES)
        super().__post_init__()

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """Poisson claims and logarithmic income."""
        waits = Exponential(1 / insurer.claim_rate)
        return cls(premium_rate=0, waits=waits, claim_size=insurer.claim_size, income="log").earning(
            insurer.premium_rate
        )

    @property
    def _income_curve(self) -> tuple[Function, Function]:
        return INCOME_CURVES[self.income]

    @cached_property
    def _income(self) -> Income:
        return CurvedIncome(self.premium_rate, self.waits, *self._income_curve)

    @property
    def income_per_rate(self) -> float:
        return CurvedIncome(1.0, self.waits, *self._income_curve).mean / self.waits.mean
