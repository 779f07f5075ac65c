"""The expected accounts of each year of the plan."""

from dataclasses import dataclass

from ruin_core.checks import number
from ruin_core.company.company import Company
from ruin_core.company.plan import checked_years
from ruin_core.company.theory.forward import closings
from ruin_core.company.theory.means import year_means
from ruin_core.company.theory.years import Course

_POINTS = 1 << 13
_LEAST_LEVEL = 0.5  # only what lies above the ceiling is read


@dataclass(frozen=True)
class Accounts:
    """One year's means, in that year's money. A ruined company is taken to carry on.

    The result is before tax. Tax and dividends are means over good and bad years, so they exceed their share of the
    mean result. Reserve losses have mean 0, because the reserves are taken to be a best estimate.
    """

    year: int
    opening_capital: float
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


def expected_accounts(company: Company, capital: float, horizon: float) -> tuple[Accounts, ...]:
    """The `Accounts` of each year up to `horizon`, from this `capital`. Use them to hold the model against the budget.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))], tax=0.2)
    >>> [first] = expected_accounts(company, 50, 1)
    >>> round(first.result, 1), round(first.tax, 1), round(first.closing_capital, 1)
    (10.0, 2.6, 57.4)
    """
    opening = number("capital", capital, low=0)
    years = Course.of(company, checked_years(horizon)).years()
    accounts = []
    for index, closing in enumerate(closings(years, opening, _LEAST_LEVEL, _POINTS)):
        year = index + 1
        lines, prices = year_means(company, year), company.price_level(year)
        premiums = prices * sum(line.premium for line in lines)
        expenses = prices * sum(line.expenses for line in lines)
        treaty_costs = prices * sum(line.treaty_costs.value for line in lines)
        net_claims = prices * sum(line.net_claims.value for line in lines)
        earnings = company.assets.mean_earnings * company.size(year)
        result = premiums - expenses - treaty_costs - net_claims + earnings

        profit = years[index].change.mean_profit
        tax = company.tax * profit
        dividends = company.payout * (profit - tax) + closing.mean_above_ceiling(_POINTS)
        accounts.append(
            Accounts(
                year=year,
                opening_capital=opening,
                premiums=premiums,
                expenses=expenses,
                treaty_costs=treaty_costs,
                net_claims=net_claims,
                reserve_losses=0.0,
                investment_earnings=earnings,
                result=result,
                tax=tax,
                dividends=dividends,
                closing_capital=opening + result - tax - dividends,
            )
        )
        opening = accounts[-1].closing_capital
    return tuple(accounts)
