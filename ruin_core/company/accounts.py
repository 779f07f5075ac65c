"""The expected accounts of each year of the plan."""

import math
from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.checks import number
from ruin_core.company.company import Company
from ruin_core.company.plan import checked_years
from ruin_core.company.theory.chain import Year, refinements
from ruin_core.company.theory.failure import shared_reach
from ruin_core.company.theory.forward import closings
from ruin_core.company.theory.means import mean_result, year_means
from ruin_core.company.theory.years import Course
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

_POINTS = 1 << 8  # The capitals are then good to a few parts in 100,000, or to 1% with hardly a claim a year.
_CACHED = 64
_LEAST_LEVEL = 0.5  # only what lies above the ceiling is read


@dataclass(frozen=True)
class Accounts:
    """One year's means, in that year's money. A ruined company is taken to carry on.

    The result is before tax. Tax and dividends are means over good and bad years, so they exceed their share of the
    mean result. Reserve losses are those of the plan alone, because the reserves are taken to be a best estimate.
    The SCR and the MCR are those of the year's end.
    """

    year: int
    opening_capital: float
    capital_raised: float
    premiums: float
    expenses: float
    treaty_costs: float
    net_claims: float
    reserve_losses: float
    investment_earnings: float
    result: float
    tax: float
    dividends: float
    closing_capital: float
    solvency_requirement: float
    minimum_requirement: float

    @property
    def combined_ratio(self) -> float | None:
        """Claims, expenses and the price of reinsurance, over the gross premiums."""
        return 1 - (self.result - self.investment_earnings) / self.premiums if self.premiums else None

    @property
    def solvency_ratio(self) -> float | None:
        return self.closing_capital / self.solvency_requirement if self.solvency_requirement else None


def expected_accounts(company: Company, capital: float, horizon: float) -> tuple[Accounts, ...]:
    """The `Accounts` of each year up to `horizon`, from this `capital`. Use them to hold the model against the budget.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))], tax=0.2)
    >>> [first] = expected_accounts(company, 50, 1)
    >>> round(first.result, 1), round(first.tax, 1), round(first.closing_capital, 1)
    (10.0, 2.6, 57.4)
    """
    opening, course = number("capital", capital, low=0), Course.of(company, checked_years(horizon))
    closing, accounts = expected_capitals(company, opening, len(course.terms)).tolist(), list[Accounts]()
    profits = [each.change.mean_profit for each in _years(course, opening)]
    dates = zip(course.terms, profits, company.requirements(len(closing)), closing, strict=True)
    for terms, profit, required, capital in dates:
        lines, prices = year_means(terms), terms.price_level
        result, tax = prices * mean_result(terms).value, company.tax * profit
        paid = opening + terms.capital + result - tax - capital
        accounts.append(
            Accounts(
                year=len(accounts) + 1,
                opening_capital=opening,
                capital_raised=terms.capital,
                premiums=prices * sum(line.premium for line in lines),
                expenses=prices * sum(line.expenses for line in lines),
                treaty_costs=prices * sum(line.treaty_costs.value for line in lines),
                net_claims=prices * sum(line.net_claims.value for line in lines),
                reserve_losses=prices * sum(line.reserve_loss for line in terms.lines),
                investment_earnings=prices * terms.earnings,
                result=result,
                tax=tax,
                dividends=paid if company.dividends else 0.0,
                closing_capital=capital,
                solvency_requirement=required.solvency,
                minimum_requirement=required.minimum,
            )
        )
        opening = capital
    return tuple(accounts)


def expected_capitals(company: Company, capital: float, years: int, *, has_ceiling: bool = True) -> Floats:
    """At the end of each year."""
    course = Course.of(company, years)
    results = [terms.capital + terms.price_level * mean_result(terms).value for terms in course.terms]
    profits = [each.change.mean_profit for each in _years(course, capital)]
    changes = floats(results) - (1 - course.retained) * floats(profits)
    if has_ceiling and math.isfinite(company.ceiling(1)):
        changes -= _above_ceilings(course.owner, course, capital)
    return floats(capital + np.cumsum(changes))


@cache_by_law(_CACHED)
def _above_ceilings(owner: Law, course: Course, capital: float) -> tuple[float, ...]:
    years = _years(course, capital)
    points = refinements(years, _POINTS)[0]
    return tuple(each.mean_above_ceiling(points) for each in closings(years, capital, _LEAST_LEVEL, points))


def least_expected_capitals(company: Company, capital: float, years: int) -> Floats:
    """A quick bound on `expected_capitals`, for a company with a ceiling.

    That takes at most the sum of what each year gains beyond the ceiling's own rise, less the room below it today.
    For a given mean of the sum, it takes most if the sum is either 0 or as large as it can be.
    """
    ahead, room = _years(Course.of(company, years), capital), company.ceiling(1) - capital
    rises = np.diff([year.ceiling for year in ahead], prepend=company.ceiling(1))
    gains = [(x.change.most_above(rise), max(x.change.best - rise, 0)) for x, rise in zip(ahead, rises, strict=True)]
    mean, most = np.cumsum(gains, axis=0).T
    taken = mean * (1 - room / np.maximum(most, room)) if room > 0 else mean - room
    return floats(expected_capitals(company, capital, years, has_ceiling=False) - taken)


def _years(course: Course, capital: float) -> list[Year]:
    """Without a ceiling only profits are read from the tables, so they need not reach into the tail.

    With one, a loss that is fatal is as good as any larger one, since no company comes back from it to the ceiling.
    """
    return course.years(shared_reach(course, floats([capital])).item() if course.terms[0].ceiling < math.inf else 0.0)
