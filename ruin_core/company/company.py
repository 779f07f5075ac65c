"""The whole company, with the questions that theory answers for it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

from ruin_core.checks import number, numbers
from ruin_core.company import standard_formula as formula
from ruin_core.company.plan import (
    FORMULA_AS_REQUIREMENT,
    MAX_CAPITALS,
    Plan,
    checked_target,
    checked_years,
    require_formula_for_breach,
)
from ruin_core.company.theory.failure import failure_chance, least_capital
from ruin_core.company.theory.means import LineMeans, total, year_means
from ruin_core.company.theory.years import Course
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate, V, computed_number, shaped_like, with_note
from ruin_core.reinsurance.cover import QUOTA_SHARE

MAX_LOADING = 1e6
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class Company(Plan):
    """An insurer's lines, treaties and investments over a plan of whole years, with its capital checked at each end.

    Use it for a real insurer's capital: the claim-by-claim models count only the luck of claims.

    Attributes:
        lines: 1 to 20 of `Line`.
        requirement: The capital that the supervisor asks for in the first year. If None, the standard formula's.
        cost_cv: The spread of a yearly shock to the cost of every claim and all reserves.
        growth: The yearly rise in the volume of business.
        inflation: The yearly rise in prices.
        tax: The share of a profit that is paid in tax.
        dividends, investments: A `Dividends` and an `Investments`, or None.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))])
    >>> round(company.ruin_by_horizon(50, 5).value, 4)
    0.0183
    >>> round(company.required_capital(0.005, 1).value, 1)
    42.8
    """

    name: ClassVar[str] = "company"

    def ruin_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        """The chance that the capital, one amount or an array, is below 0 at the end of any of `horizon` years."""
        capitals = numbers("capital", capital, low=0, most=MAX_CAPITALS)
        return shaped_like(capital, failure_chance(Course.of(self, checked_years(horizon)), capitals))

    def breach_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        """The chance that it is below that year's requirement. Today's capital is not checked."""
        capitals = numbers("capital", capital, low=0, most=MAX_CAPITALS)
        chance = failure_chance(Course.of(self, checked_years(horizon), self.first_requirement), capitals)
        if self.requirement is None:
            chance = with_note(chance, FORMULA_AS_REQUIREMENT)
        return shaped_like(capital, chance)

    def required_capital(self, target: float, horizon: float) -> Estimate[float]:
        """The least capital that keeps the chance of ruin in `horizon` years within `target`."""
        return least_capital(self, checked_years(horizon), checked_target(target))

    def expected_profit(self) -> Estimate[float]:
        """The first year's mean result before tax: `expected_income` − `expected_claims` + investment earnings."""
        value = self.expected_income - self.expected_claims + self.assets.mean_earnings
        error = sum(line.income.error + line.net_claims.error for line in self._means)
        error += _ROUNDING * (abs(self.expected_income) + self.expected_claims)
        return Estimate(value, error, value - error, value + error, 0.0, "the means of the first year's accounts")

    def standard_formula(self) -> Estimate[float]:
        """Solvency II's capital for premium and reserve risk, one part of the SCR. Every line needs a segment."""
        formula.require_segments(self.lines)
        costs = [total([cost for kind, cost in line.costs.items() if kind != QUOTA_SHARE]) for line in self._means]
        value = formula.premium_and_reserve_risk(self.lines, [cost.value for cost in costs])
        # The figure moves by less than the premiums do.
        return computed_number(value, total(costs).error + _ROUNDING * value, formula.METHOD)

    @property
    def first_requirement(self) -> float:
        """The first year's requirement: the one given, or else the standard formula's figure."""
        if self.requirement is not None:
            return self.requirement
        require_formula_for_breach(self)
        return self.standard_formula().value

    @property
    def expected_income(self) -> float:
        """The first year's premiums, less expenses and treaty costs. Investment earnings are not in it."""
        return total([line.income for line in self._means]).value

    @property
    def expected_claims(self) -> float:
        """The first year's mean claims, net of reinsurance."""
        return total([line.net_claims for line in self._means]).value

    @property
    def loading(self) -> float:
        """The safety margin: expected income / expected claims − 1."""
        margin = self.expected_income / self.expected_claims - 1
        return margin if abs(margin) > _ROUNDING else 0.0

    def with_loading(self, loading: float) -> Self:
        """The same claims, with every line's premium multiplied by the one factor that gives this safety margin."""
        wanted = (1 + number("loading", loading, low=-1, high=MAX_LOADING)) * self.expected_claims
        without_premium = self.stressed(premium=0).expected_income
        from_premium = self.expected_income - without_premium
        if from_premium <= _ROUNDING * abs(without_premium):
            raise NoAnswer(
                "No premium changes the margin: there is none, or expenses and quota shares take all of it. "
                "Give a line a premium, or lower its expenses."
            )
        return self.stressed(premium=(wanted - without_premium) / from_premium)

    def stressed(self, claim_size: float = 1.0, claim_rate: float = 1.0, premium: float = 1.0) -> Self:
        """Every line's claim sizes, claim rate and gross premium, each multiplied by its factor.

        Reserves, retentions and prices stay as they are; a treaty with a loading follows its expected recovery.
        """
        size, rate = number("claim_size", claim_size), number("claim_rate", claim_rate)
        premium = number("premium", premium, low=0)
        lines = tuple(
            replace(
                line,
                claim_size=line.claim_size if size == 1 else line.claim_size.scaled(size),
                claim_rate=line.claim_rate * rate,
                premium=line.premium * premium,
            )
            for line in self.lines
        )
        return replace(self, lines=lines)

    @cached_property
    def _means(self) -> list[LineMeans]:
        return year_means(self, 1)
