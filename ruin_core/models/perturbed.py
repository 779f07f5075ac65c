"""The classical model with Brownian noise on the surplus."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import numbers, store_numbers
from ruin_core.errors import InvalidInput, NoAnswer, NoTheory
from ruin_core.estimate import Estimate, V, computed, shaped_like
from ruin_core.models.classical import Variant
from ruin_core.models.core import qualified
from ruin_core.models.walk import CLOSED_FORM, OneLawModel
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.perturbed_motion import PerturbedMotion
from ruin_core.solvers.diffusion import NoisyRuin, exponential_claims
from ruin_core.solvers.exponential_sum import ExponentialSum
from ruin_core.solvers.finite_time import TOLERANCE
from ruin_core.solvers.lattice import Approximate
from ruin_core.solvers.many_claims import by_transform
from ruin_core.solvers.roots import positive_root

# Volatilities, as multiples of the swing that the number of claims causes.
_ILLUSTRATIVE, _LOUDEST = 0.5, 1e6
_VAGUEST, _UNSEEN = 0.01, 1e-7  # a relative error that leaves a figure to the simulation; a chance too small to mind
_INVERSION = "Laplace inversion in capital"


@dataclass(frozen=True, kw_only=True)
class Perturbed(Variant, OneLawModel):
    """The classical surplus plus volatility × Brownian motion, so that ruin can also come between claims.

    Use it for the many small gains and losses that are not claims, such as those on investments. Treaties and stresses
    leave the noise as it is. With no capital, ruin is certain and comes at once.

    Args:
        premium_rate: The premium earned per time unit.
        claim_rate: The average number of claims per time unit.
        claim_size: The law of one claim.
        volatility: The standard deviation of the noise over one time unit. Over t units it is √t times that.

    >>> insurer = Perturbed(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1), volatility=0.5)
    >>> round(insurer.ruin_probability(10).value, 4)
    0.1858
    """

    name = "perturbed"
    claim_rate: float
    volatility: float

    def __post_init__(self) -> None:
        store_numbers(self, "claim_rate")
        store_numbers(self, "volatility", low=0)
        super().__post_init__()
        if self.volatility:
            store_numbers(self, "volatility")
        if self.volatility > _LOUDEST * _count_swing(self):
            raise InvalidInput(
                "The noise is more than a million times as large as the swing in the claims. "
                "Check that all amounts share one currency and all rates one time unit."
            )

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """Half the swing that the number of claims causes."""
        return cls(
            premium_rate=insurer.premium_rate,
            claim_rate=insurer.claim_rate,
            claim_size=insurer.claim_size,
            volatility=_ILLUSTRATIVE * _count_swing(insurer),
        )

    def matching(self, insurer: HasAverages) -> Self:
        """The noise keeps its proportion to the claims, as it must when the currency or the time unit changes."""
        volatility = self.volatility * (_count_swing(insurer) / _count_swing(self))
        return replace(self.like(insurer), volatility=volatility)

    def ruin_by_noise(self, capital: V) -> Estimate[V]:
        """The chance, from this `capital`, that ruin ever comes and that the noise takes the surplus through zero.

        >>> insurer = Perturbed(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1), volatility=0.5)
        >>> insurer.ruin_by_noise([0, 10]).value.round(4)
        array([1.    , 0.0178])
        """
        capitals = numbers("capital", capital, low=0)
        if not self.volatility:
            return shaped_like(capital, computed(capitals, np.zeros(capitals.size), 0.0, "exact: there is no noise"))
        return shaped_like(capital, qualified(_inverted(capitals, self._solver.by_noise(capitals)), 1e-6))

    def ruin_by_claim(self, capital: V) -> Estimate[V]:
        """The rest of the chance of ruin from this `capital`: that a claim takes the surplus below zero.

        >>> insurer = Perturbed(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1), volatility=0.5)
        >>> insurer.ruin_by_claim([0, 10]).value.round(4)
        array([0.   , 0.168])
        """
        if not self.volatility:
            return self.ruin_probability(capital)
        capitals = numbers("capital", capital, low=0)
        return shaped_like(capital, qualified(_inverted(capitals, self._solver.by_claim(capitals)), 1e-6))

    @property
    def _claim_rate(self) -> float:
        return self.claim_rate

    @property
    def noise_variance(self) -> float:
        return self.volatility**2

    @property
    def _noise(self) -> float:
        return self.noise_variance / (2 * self.claim_rate)

    @property
    def _per_claim(self) -> float:
        return self.premium_rate / self.claim_rate if self.loading else self.claim_size.mean

    @cached_property
    def _solver(self) -> NoisyRuin:
        return NoisyRuin(self.claim_size, self._per_claim, self._noise, self.decay_rate)

    @cached_property
    def decay_rate(self) -> float:
        if not (without_noise := self.insurer.decay_rate) or not self.volatility:
            return without_noise
        law, drift = self.claim_size, self._per_claim - self.claim_size.mean

        def cumulant(r: float) -> float:
            return math.expm1(float(law.log_mgf(r))) - (self._per_claim - self._noise * r) * r

        return positive_root(cumulant, -drift, min(without_noise, drift / self._noise), law.mgf_limit)

    @cached_property
    def _closed_form(self) -> ExponentialSum | None:
        if not self.volatility:
            return self.insurer._closed_form
        mean = self._memoryless_mean
        return exponential_claims(mean, self._per_claim, self._noise) if mean and self.loading > 0 else None

    def _with_frequency(self, factor: float) -> Self:
        return replace(self, claim_rate=self.claim_rate * factor)

    def motion(self) -> Motion:
        if not self.volatility:
            return self.insurer.motion()
        return PerturbedMotion(
            self.claim_size, self.claim_rate, self.premium_rate, self.noise_variance, self.decay_rate, self.loading < 0
        )

    def _ruin_probability(self, capital: Floats) -> Estimate[Floats]:
        if not self.volatility:
            return self.insurer._ruin_probability(capital)
        if formula := self._closed_form:
            value, error = formula.with_error(capital)
            return computed(capital, np.where(capital > 0, value, 1.0), error, CLOSED_FORM, 1.0)
        return _inverted(capital, self._solver.chance(capital))

    def _ruin_by_horizon(self, capital: Floats, horizon: float) -> Estimate[Floats]:
        if not (self.volatility and horizon):
            return self.insurer._ruin_by_horizon(capital, horizon)
        claims, ever = self.claim_rate * horizon, self.ruin_probability(capital)
        value, error = np.ones(capital.size), np.zeros(capital.size)
        if (above := capital > 0).any():
            value[above], error[above] = by_transform(
                self.claim_size, self._per_claim, claims, self.decay_rate, capital[above], TOLERANCE / 10, self._noise
            )
        if np.any(np.minimum(error, ever.high) > np.maximum(_VAGUEST * value, _UNSEEN)):
            raise NoTheory("So few claims and so little noise leave corners that the inversion cannot resolve.")
        method = "Laplace inversion in time and capital"
        return computed(capital, np.minimum(value, ever.high), np.minimum(error, ever.high), method, 1.0)

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        if not self.volatility:
            return self.insurer._theory_given_ruin(quantity, capital)
        profit, chance = self.premium_rate - self.expected_claims, self.ruin_probability(capital)
        if chance.high.min() < 1e-140:
            raise NoAnswer("Ruin is too rare at this capital to say what it would look like.")
        if quantity == "mean_time_to_ruin" and profit > 0:
            total, unit = self._solver.total_time(capital), self.claim_rate
        else:
            total, unit = self._solver.total_deficit(capital), 1.0 if quantity == "mean_deficit" else abs(profit)
        if quantity == "mean_time_to_ruin" and profit < 0:  # Wald's identity: the capital and the deficit are lost
            total = total._replace(value=total.value + capital)
        if np.any(chance.error >= _VAGUEST * chance.value) or np.any(total.error > _VAGUEST * total.value):
            raise NoTheory("The inversion cannot resolve so rare a ruin, so the figure is simulated.")
        value = total.value / chance.value
        return computed(capital, value / unit, (total.error + value * chance.error) / chance.value / unit, _INVERSION)

    def require_defined(self, quantity: str) -> None:
        super().require_defined(quantity)
        if self.volatility and quantity in ("second_loan_probability", "mean_largest_loan", "largest_loan_survival"):
            raise NoAnswer("Further loans are not counted with noise, which deepens every shortfall a little at once.")


def _count_swing(insurer: HasAverages) -> float:
    """The volatility of the claims if each were of the average size. Unlike their whole volatility, it is finite."""
    return insurer.claim_size.mean * math.sqrt(insurer.claim_rate)


def _inverted(capital: Floats, chance: Approximate) -> Estimate[Floats]:
    return computed(capital, *chance, _INVERSION, 1.0)
