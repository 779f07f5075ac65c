"""The whole company, with the questions that theory answers for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from scipy import optimize

from ruin_core.averages import Averages
from ruin_core.cached import cached_property
from ruin_core.checks import number, numbers
from ruin_core.company import requirement, standard_formula
from ruin_core.company.assumptions import MAX_CAPITALS, TODAY, Assumptions, checked_target
from ruin_core.company.lines import Line
from ruin_core.company.plan import Step, checked_years
from ruin_core.company.solvency import SCR, Requirement
from ruin_core.company.theory.averaging import total
from ruin_core.company.theory.failure import failure_chance, least_capital
from ruin_core.company.theory.means import LineMeans, mean_result, year_means
from ruin_core.company.theory.years import Course
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate, V, computed_number, shaped_like
from ruin_core.laws import Law, Mixture

MAX_LOADING = 1e6
_ROUNDING, _SLIDING_TOLERANCE = 1e-12, 1e-7


@dataclass(frozen=True, kw_only=True)
class Company(Assumptions):
    """An insurer's lines, treaties and investments over a plan of whole years, with its capital checked at each end.

    Use it for a real insurer's capital: the claim-by-claim models count only the luck of claims.

    Attributes:
        lines: 1 to 20 of `Line`.
        requirement: Today's SCR as filed. If None, it is worked out from its parts.
        cost_cv: The spread of a yearly shock to the cost of every claim and all reserves.
        persistence: How much of a year's cost shock is left in the next. At 0 the years are independent.
        other_risk: The standard deviation of a year's other results, such as reinsurers' default and operations.
        growth: The yearly rise in the volume of business.
        inflation: The yearly rise in prices.
        tax: The share of a profit that is paid in tax.
        dividends, investments: A `Dividends` and an `Investments`, or None.
        solvency: A `Solvency` with the parts of the SCR that are known, or None.
        plan: `Step`s that change the years ahead.
        euro: Units of the currency to one euro, for the starting values and the legal floor.
        catastrophes_unknown: Whether it insures property, and nobody has yet said what catastrophes would cost.
        origins: Which figures a filing gave, for the board pack. It changes no answer.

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
        return self._failure(capital, horizon, ())

    def breach_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        """The chance that it is below the larger of that date's SCR and MCR. Today's capital is not checked."""
        return self._failure(capital, horizon, [each.larger for each in self.requirements(checked_years(horizon))])

    def below_minimum_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        """The chance that it is below the MCR."""
        return self._failure(capital, horizon, [each.minimum for each in self.requirements(checked_years(horizon))])

    def _failure(self, capital: V, horizon: float, floors: Sequence[float]) -> Estimate[V]:
        capitals = numbers("capital", capital, low=0, most=MAX_CAPITALS)
        return shaped_like(capital, failure_chance(Course.of(self, checked_years(horizon), floors), capitals))

    def required_capital(self, target: float, horizon: float) -> Estimate[float]:
        """The least capital that keeps the chance of ruin in `horizon` years within `target`."""
        return least_capital(Course.of(self, checked_years(horizon)), checked_target(target))

    def expected_profit(self) -> Estimate[float]:
        """The mean result of the plan's first year, before tax."""
        value, error = mean_result(self.year(1))
        return Estimate(value, error, value - error, value + error, 0.0, "the means of the first year's accounts")

    def standard_formula(self) -> Estimate[float]:
        """The estimate of today's premium and reserve risk outside health, one part of the SCR."""
        volumes, error = requirement.volumes(self, TODAY)
        value = standard_formula.premium_and_reserve_risk(volumes)
        return computed_number(value, error + _ROUNDING * value, standard_formula.METHOD)

    def solvency_requirement(self) -> Estimate[float]:
        """Today's SCR."""
        if self.requirement is not None:
            return computed_number(self.requirement, 0.0, "as entered")
        return computed_number(
            self.today.solvency, self.today.error + _ROUNDING * self.today.solvency, requirement.METHOD
        )

    def minimum_requirement(self) -> Estimate[float]:
        """Today's MCR."""
        method = "the linear formula, held between 25% and 45% of the SCR, and at least any floor that is entered"
        return computed_number(self.today.minimum, self.today.error + _ROUNDING * self.today.minimum, method)

    @property
    def lacks_catastrophes(self) -> bool:
        return self.catastrophes_unknown and not any(x.is_catastrophe and not x.is_in_run_off for x in self.lines)

    @property
    def entered(self) -> dict[str, float]:
        """The parts of the requirement that are the user's, with the whole among them."""
        return self.filed.entered | ({} if self.requirement is None else {SCR: self.requirement})

    @cached_property
    def today(self) -> Requirement:
        return requirement.requirement(self, TODAY, self.entered, None)

    def requirements(self, horizon: int) -> tuple[Requirement, ...]:
        """The capital at a year's end is held against the business of the next."""
        for year in range(len(self._requirements) + 1, horizon + 1):
            self._requirements[year] = requirement.requirement(self, year + 1, self.entered, self.today)
        return tuple(self._requirements[year] for year in range(1, horizon + 1))

    @cached_property
    def _requirements(self) -> dict[int, Requirement]:
        return {}

    def proposing(self, **changes: Any) -> Self:
        """With a proposal carried out: each entered part of the requirement moves in proportion to its estimate."""
        changed = replace(self, **changes)
        if not self.entered:
            return changed
        parts = requirement.requirement(changed, TODAY, self.entered, self.today).parts
        moved: dict[str, Any] = {name: parts[name] for name in self.filed.entered}
        solvency = changed.solvency and replace(changed.solvency, **moved)
        return replace(changed, solvency=solvency, requirement=None if self.requirement is None else parts[SCR])

    def with_lines(self, lines: Sequence[Line]) -> Self:
        """The steps of a line that has gone go with it."""
        names = {None, *(line.name for line in lines)}
        return replace(self, lines=tuple(lines), plan=tuple(step for step in self.plan if step.line in names))

    def with_steps(self, steps: Sequence[Step]) -> Self:
        """On top of its plan."""
        return replace(self, plan=(*self.plan, *steps)) if steps else self

    @property
    def averages(self) -> Averages:
        """Today's lines as one book, before reinsurance, with premiums net of expenses."""
        rates = [line.claim_rate for line in self.lines]
        income = sum(line.premium * (1 - line.expenses) for line in self.lines)
        return Averages(income, sum(rates), Mixture.of(rates, [line.claim_size for line in self.lines]))

    @property
    def claims_by_line(self) -> list[tuple[str, float, Law]]:
        """Each line's name, claim rate and law."""
        return [(line.name, line.claim_rate, line.claim_size) for line in self.lines]

    @property
    def expected_income(self) -> float:
        """Today's premiums, less expenses and treaty costs. Investment earnings are not in it."""
        return total([line.income for line in self._means]).value

    @property
    def expected_claims(self) -> float:
        """Today's mean claims, net of reinsurance."""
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
        factor = (wanted - without_premium) / from_premium
        if any(len(cover.slide) > 1 for line in self.lines for cover in line.reinsurance):  # It moves with the price.
            factor = optimize.newton(
                lambda x: self.stressed(premium=max(x, 0.0)).expected_income - wanted,
                factor,
                tol=_SLIDING_TOLERANCE,
                disp=False,
            )
        return self.stressed(premium=factor)

    def stressed(self, claim_size: float = 1.0, claim_rate: float = 1.0, premium: float = 1.0) -> Self:
        """Every line's claim sizes, claim rate and gross premium, each multiplied by its factor.

        Reserves, retentions and prices stay as they are; a treaty with a loading follows its expected recovery. What
        is entered of the requirement moves with its estimate.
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
        return self.proposing(lines=lines)

    @cached_property
    def _means(self) -> list[LineMeans]:
        return year_means(self.year(TODAY))
