"""The Cramér–Lundberg model: Poisson claims and a steady premium."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import EPSILON, Floats, floats
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import number, numbers, store_numbers
from ruin_core.errors import NoAnswer, NoTheory
from ruin_core.estimate import Estimate, V, computed, shaped_like
from ruin_core.laws import Exponential
from ruin_core.models.approximations import APPROXIMATIONS
from ruin_core.models.base import Model
from ruin_core.models.walk import WalkModel
from ruin_core.quantities import QUANTITIES
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.renewal_motion import RenewalMotion
from ruin_core.solvers.exponential_sum import poisson_roots
from ruin_core.solvers.finite_time import ruin_by_time
from ruin_core.solvers.given_ruin import GivenRuin
from ruin_core.solvers.income import Income, SteadyIncome
from ruin_core.solvers.ruin_curve import MOST_BINS, RuinCurve, ruin_curve

_SETTLED = 200.0  # R·u from which figures given ruin are constant, or straight lines, in the capital
_UNIT_WAITS = Exponential(1.0)


@dataclass(frozen=True, kw_only=True)
class Classical(WalkModel):
    """Surplus = capital + premium_rate·t − claims, which arrive independently at a steady rate.

    Start with this model: it has the most theory, and the others are measured against it.

    Args:
        premium_rate: The premium earned per time unit.
        claim_rate: The average number of claims per time unit.
        claim_size: The law of one claim.

    >>> insurer = Classical(premium_rate=70_400, claim_rate=4, claim_size=Uniform(10_000, 22_000))
    >>> round(insurer.ruin_probability(500_000).value, 5)
    0.00351
    """

    name = "classical"
    claim_rate: float

    def __post_init__(self) -> None:
        store_numbers(self, "claim_rate")
        super().__post_init__()

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        return cls(premium_rate=insurer.premium_rate, claim_rate=insurer.claim_rate, claim_size=insurer.claim_size)

    @property
    def insurer(self) -> Self:
        return self

    def matching(self, insurer: HasAverages) -> Self:
        return self.like(insurer)

    @property
    def approximations(self) -> dict[str, Callable[[ArrayLike], Floats]]:
        """Textbook approximations and bounds of ψ by name, each a function of the capital."""
        return {name: partial(self._approximate, name) for name in APPROXIMATIONS}

    def sd_time_to_ruin(self, capital: V) -> Estimate[V]:
        """The standard deviation of the time of ruin from this `capital`, given ruin.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.sd_time_to_ruin(10).value, 1)
        52.7
        """
        return self._given_ruin("sd_time_to_ruin", capital)

    def deficit_survival(self, capital: float, sizes: V) -> Estimate[V]:
        """P(deficit > size | ruin) from one `capital`, for each of the `sizes`: whether a credit line would do.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> insurer.deficit_survival(10, [1, 5]).value.round(3)
        array([0.368, 0.007])
        """
        return self._survival("deficit_survival", GivenRuin.deficit_survival, capital, sizes)

    def largest_loan_survival(self, capital: float, sizes: V) -> Estimate[V]:
        """P(largest loan > size | ruin) from one `capital`, for each of the `sizes`.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> insurer.largest_loan_survival(10, [1, 5]).value.round(3)
        array([0.479, 0.114])
        """
        return self._survival("largest_loan_survival", GivenRuin.largest_loan_survival, capital, sizes)

    @property
    def _claim_rate(self) -> float:
        return self.claim_rate

    @property
    def _per_claim(self) -> float:
        return self.premium_rate / self.claim_rate

    @cached_property
    def _income(self) -> Income:
        return SteadyIncome(self._per_claim, _UNIT_WAITS)

    @cached_property
    def _roots(self) -> tuple[float, float | None]:
        phases = self.claim_size.phases
        if phases is None or phases.start.size != 2 or not phases.is_simple or self.loading <= 0:
            return super()._roots
        return poisson_roots(phases, self._per_claim, self.loading)

    def _with_frequency(self, factor: float) -> Self:
        return replace(self, claim_rate=self.claim_rate * factor)

    def motion(self) -> Motion:
        waits = Exponential(1 / self.claim_rate)
        return RenewalMotion(self.claim_size, waits, self.premium_rate, self.decay_rate, self.loading)

    def _approximate(self, name: str, capital: ArrayLike) -> Floats:
        if self.loading <= 0:
            raise NoAnswer("Ruin is certain without a positive margin, so there is nothing to approximate.")
        return APPROXIMATIONS[name](self, numbers("capital", capital, low=0)).reshape(np.shape(capital))

    def _curve(self, reach: float, rough: bool = False) -> RuinCurve:
        return self._closed_form or ruin_curve(self.claim_size, self._per_claim, self.decay_rate, reach, rough=rough)

    def _numerical(self, capital: Floats) -> Estimate[Floats]:
        curve = self._curve(capital.max())
        return computed(capital, *curve.with_error(capital), "renewal equation by adaptive collocation", 1.0)

    def _ruin_by_horizon(self, capital: Floats, horizon: float) -> Estimate[Floats]:
        if horizon == 0:
            return computed(capital, np.zeros(capital.size), 0.0, "exact: no time, no claims")
        claims = self.claim_rate * horizon
        ever = self.ruin_probability(capital)
        late = self._bound_on_later_ruin(capital, claims)
        if np.all(late <= 1e-6 * ever.value):
            method = f"as for ruin ever, since later ruin is provably negligible ({ever.method})"
            return computed(capital, ever.value, ever.error + late, method, 1.0)
        (value, error), method = ruin_by_time(self.claim_size, self._per_claim, claims, self.decay_rate, capital)
        return computed(capital, np.minimum(value, ever.value), np.minimum(error, ever.high), method, 1.0)

    def _bound_on_later_ruin(self, capital: Floats, claims: float) -> Floats:
        """P(t < T < ∞) ≤ exp(−ru + κ(r)·t) wherever κ(r) < 0: between 0 and R, or below 0 when underpriced."""
        if self.loading < 0:
            rates = -np.geomspace(1e-7, 10, 60) / self.claim_size.mean
        else:
            rates = self.decay_rate * np.linspace(0, 1, 41)
        cumulant = np.expm1(self.claim_size.log_mgf(rates)) - self._per_claim * rates if rates.any() else rates
        exponents = np.where(cumulant <= 0, cumulant * claims - np.outer(capital, rates), 0.0)
        return floats(np.exp(np.minimum(exponents.min(axis=1), 0.0)))

    def _twice(self, capital: Floats, figure: Callable[[GivenRuin, Floats], Floats]) -> tuple[Floats, Floats]:
        """A figure given ruin, and its difference from the same figure with coarser panels and rules."""
        if self.loading <= 0:
            raise NoTheory("The formulas given ruin need a positive margin; without one the figure is simulated.")
        if self._curve(capital.max())(capital).min() < 1e-140:
            raise NoAnswer("Ruin is too rare at this capital to say what it would look like.")
        fine, rough = (
            figure(GivenRuin(self.claim_size.simplified(bins), self._per_claim, curve_to, order), capital)
            for bins, curve_to, order in (
                (MOST_BINS[0], self._curve, 10),
                (MOST_BINS[1], partial(self._curve, rough=True), 8),
            )
        )
        return fine, 2 * np.abs(fine - rough) + np.abs(fine) * (1e-9 + 1e3 * EPSILON) / min(self.loading, 1.0)

    @property
    def _settled_capital(self) -> float:
        return _SETTLED / self.decay_rate if self.decay_rate else math.inf

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        if quantity == "mean_deficit" and self._memoryless_mean:
            return super()._theory_given_ruin(quantity, capital)
        figure, unit = {
            "mean_time_to_ruin": (GivenRuin.mean_time, self.claim_rate),
            "sd_time_to_ruin": (GivenRuin.time_variance, self.claim_rate**2),
            "mean_deficit": (GivenRuin.mean_deficit, 1.0),
            "mean_recovery_time": (GivenRuin.mean_deficit, self.loading * self.expected_claims),
            "second_loan_probability": (GivenRuin.second_loan_probability, 1.0),
            "mean_largest_loan": (GivenRuin.mean_largest_loan, 1.0),
        }[quantity]
        settled = self._settled_capital
        value, error = self._twice(np.minimum(capital, settled), figure)
        if capital.max() > settled and QUANTITIES[quantity].sample == "time":
            ends, end_errors = self._twice(floats([settled / 2, settled]), figure)
            further = 2 * np.maximum(capital / settled - 1, 0)
            value, error = value + further * (ends[1] - ends[0]), error + further * end_errors.sum()
        value, error = value / unit, error / unit
        if quantity == "sd_time_to_ruin":
            value = np.sqrt(np.maximum(value, 1e-300))
            error = error / value / 2
        return computed(capital, value, error, "integrals of the ruin probability by Gauss quadrature")

    def _survival(
        self, quantity: str, figure: Callable[[GivenRuin, float, Floats], Floats], capital: float, sizes: V
    ) -> Estimate[V]:
        start = floats([min(number("capital", capital, low=0), self._settled_capital)])
        asked = numbers("sizes", sizes, low=0, most=1000)
        self.require_defined(quantity)
        value, error = self._twice(start, lambda given, u: figure(given, float(u[0]), asked))
        return shaped_like(sizes, computed(asked, value, error, "from the ruin probability by Gauss quadrature", 1.0))


def as_classical(model: Model) -> Classical:
    """The classical model of the same averages."""
    return model if isinstance(model, Classical) else Classical.like(model.averages)


class Variant(Model):
    """A model that departs from the classical one."""

    @property
    def insurer(self) -> Classical:
        return as_classical(self)
