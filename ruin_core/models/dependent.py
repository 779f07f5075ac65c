"""Claim and premium intensities that are unknown, drawn together once and for all."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Self, TypeVar

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import instance, records, shares, store, store_numbers
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.estimate import Estimate, computed
from ruin_core.laws import Gamma, Law, with_average
from ruin_core.models.classical import Variant
from ruin_core.models.random_premiums import LADDER_FIGURES, RandomPremiums
from ruin_core.models.walk import OneLawModel
from ruin_core.quantities import QUANTITIES
from ruin_core.simulation.drawn_motion import DrawnMotion
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.poisson_motion import PoissonMotion, Tilt
from ruin_core.solvers.exponential_sum import ExponentialSum
from ruin_core.solvers.gamma_mixture import GammaMixture
from ruin_core.solvers.gamma_walks import gamma_walks

MAX_ENVIRONMENTS = 20

Rates = TypeVar("Rates", "Environment", "GammaIntensities")
_shared_mixture = lru_cache(maxsize=64)(GammaMixture)


@dataclass(frozen=True)
class Environment:
    """One possible pair of intensities, for `Dependent`.

    Args:
        weight: Its probability. The weights of a model's environments sum to 1.
        claim_rate: The average number of claims per time unit.
        premium_arrival_rate: The average number of premium payments per time unit.

    >>> Environment(weight=0.1, claim_rate=2, premium_arrival_rate=5).weight
    0.1
    """

    weight: float
    claim_rate: float
    premium_arrival_rate: float

    def __post_init__(self) -> None:
        store_numbers(self, "weight", "claim_rate", "premium_arrival_rate")


@dataclass(frozen=True)
class GammaIntensities:
    """Gamma intensities joined by a Gaussian copula, for a `Dependent` model whose rates vary continuously.

    Args:
        claim_rate, claim_cv: The mean and the coefficient of variation of the claims' intensity.
        premium_arrival_rate, premium_cv: The same for the premium payments.
        correlation: The copula's, from −0.99 to 0.99.

    >>> GammaIntensities(claim_rate=1, claim_cv=0.1, premium_arrival_rate=6, premium_cv=0.1, correlation=0.5).claim_cv
    0.1
    """

    claim_rate: float
    claim_cv: float
    premium_arrival_rate: float
    premium_cv: float
    correlation: float

    def __post_init__(self) -> None:
        store_numbers(self, "claim_rate", "premium_arrival_rate")
        store_numbers(self, "claim_cv", "premium_cv", low=0.005, high=2)
        store_numbers(self, "correlation", low=-0.99, high=0.99)

    @property
    def _laws(self) -> tuple[Gamma, Gamma]:
        claims, payments = self.claim_cv**-2, self.premium_cv**-2
        return Gamma(claims, claims / self.claim_rate), Gamma(payments, payments / self.premium_arrival_rate)


@dataclass(frozen=True, kw_only=True)
class Dependent(Variant, OneLawModel):
    """The random-premiums model with its two rates drawn once, together. Use it when the true rates are unknown.

    An unprofitable draw is ruined whatever the capital, so ψ never falls below `ruin_floor`.

    Args:
        premium_rate: The steady premium per time unit, which may be 0.
        claim_size: The law of one claim.
        premium_size: The law of one payment.
        environments: The possible pairs of rates, each an `Environment`.
        intensities: `GammaIntensities`, in place of environments.

    >>> cases = Environment(0.9, 1, 2), Environment(0.1, 3, 2)
    >>> insurer = Dependent(premium_rate=0, claim_size=Exponential(1), premium_size=Exponential(1), environments=cases)
    >>> round(insurer.ruin_floor, 2)
    0.1
    """

    name = "dependent"
    premium_size: Law
    environments: tuple[Environment, ...] | None = None
    intensities: GammaIntensities | None = None

    def __post_init__(self) -> None:
        with_average("premium_size", self.premium_size)
        if (self.environments is None) == (self.intensities is None):
            raise InvalidInput("Give either environments or intensities, and not both.")
        if self.intensities is None:
            table = records("environments", self.environments, Environment, 1, MAX_ENVIRONMENTS)
            weights = shares("The weights of the environments", [row.weight for row in table], MAX_ENVIRONMENTS)
            store(self, {"environments": tuple(replace(row, weight=w) for row, w in zip(table, weights, strict=True))})
        else:
            instance("intensities", self.intensities, GammaIntensities)
        super().__post_init__()

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """A quiet, a normal and a busy market, in which claims swing by 10% and sales by 7%."""
        base = RandomPremiums.like(insurer)
        table = tuple(
            Environment(weight, base.claim_rate * (1 + 0.1 * swing), base.premium_arrival_rate * (1 + 0.07 * swing))
            for weight, swing in ((0.25, -1), (0.5, 0), (0.25, 1))
        )
        return cls(premium_rate=0, claim_size=base.claim_size, premium_size=base.premium_size, environments=table)

    @property
    def ruin_floor(self) -> float:
        if self.intensities:
            return self._mixture(self.intensities).floor
        doomed = [weight for weight, part in self._parts if part.ruin_floor]
        return 1.0 if len(doomed) == len(self._parts) else math.fsum(doomed)

    def adjustment_coefficient(self) -> Estimate[float]:
        if self.intensities or self.ruin_floor:
            raise NoAnswer("There is no adjustment coefficient: an unprofitable draw is ruined whatever the capital.")
        return super().adjustment_coefficient()

    @property
    def _table(self) -> tuple[Environment, ...]:
        """The environments; for gamma intensities, their means."""
        if self.intensities:
            return (Environment(1.0, self.intensities.claim_rate, self.intensities.premium_arrival_rate),)
        return self.environments or ()

    @cached_property
    def _parts(self) -> list[tuple[float, RandomPremiums]]:
        part = partial(
            RandomPremiums, premium_rate=self.premium_rate, claim_size=self.claim_size, premium_size=self.premium_size
        )
        return [
            (row.weight, part(claim_rate=row.claim_rate, premium_arrival_rate=row.premium_arrival_rate))
            for row in self._table
        ]

    def _mixture(self, intensities: GammaIntensities) -> GammaMixture:
        return _shared_mixture(
            *intensities._laws, intensities.correlation, self.premium_rate, self.premium_size, self.claim_size.mean
        )

    @property
    def _claim_rate(self) -> float:
        return math.fsum(row.weight * row.claim_rate for row in self._table)

    @property
    def random_income(self) -> float:
        return math.fsum(row.weight * row.premium_arrival_rate for row in self._table) * self.premium_size.mean

    @cached_property
    def decay_rate(self) -> float:
        return 0.0 if self.intensities else min(part.decay_rate for _, part in self._parts)

    def _with_rates(self, claims: float, payments: float) -> Self:
        def scaled(row: Rates) -> Rates:
            return replace(
                row, claim_rate=row.claim_rate * claims, premium_arrival_rate=row.premium_arrival_rate * payments
            )

        if self.intensities:
            return replace(self, intensities=scaled(self.intensities))
        return replace(self, environments=tuple(scaled(row) for row in self._table))

    def _with_frequency(self, factor: float) -> Self:
        return self._with_rates(factor, 1.0)

    def _with_pace(self, factor: float) -> Self:
        return self._with_rates(factor, factor)

    def with_income(self, steady: float, random: float) -> Self:
        return replace(self, premium_rate=steady, premium_size=self._payments(self.premium_size, random))

    @cached_property
    def _closed_form(self) -> ExponentialSum | None:
        if self.intensities:
            return None
        weights, rates, rounding = [[self.ruin_floor]] * bool(self.ruin_floor), [[0.0]] * bool(self.ruin_floor), 0.0
        for weight, part in self._parts:
            if not part.ruin_floor:
                if (formula := part._closed_form) is None:
                    return None
                weights.append(list(weight * formula.weights))
                rates.append(list(formula.rates))
                rounding = max(rounding, formula.rounding)
        order = np.argsort(np.concatenate(rates).real)
        return ExponentialSum(np.concatenate(weights)[order], np.concatenate(rates)[order], rounding)

    def _ruin_probability(self, capital: Floats) -> Estimate[Floats]:
        if self.intensities:
            return self._averaged(self._mixture(self.intensities), capital)
        weights = floats([weight for weight, _ in self._parts])
        each = [
            part._ruin_probability(capital) if not part.ruin_floor else part.ruin_probability(capital)
            for _, part in self._parts
        ]
        method = "average over the environments of: " + "; ".join(dict.fromkeys(part.method for part in each))
        return computed(
            capital, weights @ [part.value for part in each], weights @ [part.error for part in each], method, 1.0
        )

    def _averaged(self, rates: GammaMixture, capital: Floats) -> Estimate[Floats]:
        if self._memoryless_mean and not rates.steep:
            given, (value, error) = "closed form", rates.ruin_probability(capital)
        else:
            given = "Wiener–Hopf factorisation"
            value, error = gamma_walks(self.claim_size, rates).ruin_probability(capital)
        return computed(capital, value, error, f"{given} averaged over the intensities by Gauss quadrature", 1.0)

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        if self.intensities or self.ruin_floor or quantity not in LADDER_FIGURES:
            return super()._theory_given_ruin(quantity, capital)
        each = [part._theory_given_ruin(quantity, capital) for _, part in self._parts]
        # Beyond this capital the riskiest environment has all the weight, and the others would underflow.
        weighed_at = np.minimum(capital, 500 / self.decay_rate)
        chances = floats([weight * part.ruin_probability(weighed_at).value for weight, part in self._parts])
        value, error = (
            np.average(column, axis=0, weights=chances) for column in ([e.value for e in each], [e.error for e in each])
        )
        return computed(capital, value, error, f"average over the environments of: {each[0].method}")

    def require_defined(self, quantity: str) -> None:
        if QUANTITIES[quantity].sample == "loans" and (self.intensities or self.ruin_floor):
            raise NoAnswer("After an unprofitable draw the insurer cannot be expected to recover and repay a loan.")
        if QUANTITIES[quantity].sample == "time" and self.intensities:
            raise NoAnswer(
                "The mean time to ruin is infinite: draws close to break-even take arbitrarily long to fail."
            )
        for _, part in self._parts:
            (part.with_loading(1.0) if self.intensities else part).require_defined(quantity)

    def motion(self) -> Motion:
        claim_rates = floats([row.claim_rate for row in self._table])
        table = PoissonMotion(
            (self.claim_size,),
            claim_rates,
            self.premium_rate,
            floats([row.premium_arrival_rate for row in self._table]),
            self.premium_size,
            start=floats([row.weight for row in self._table]),
            tilt=Tilt(floats([part.decay_rate for _, part in self._parts]), np.ones(claim_rates.size)),
            losing=all(part.loading < 0 for _, part in self._parts),
        )
        if self.intensities is None:
            return table
        return DrawnMotion(table, *self.intensities._laws, self.intensities.correlation)
