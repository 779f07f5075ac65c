"""The capital at which a company's verdict is an all-clear.

The limit on ruin is not enough for that: a company can keep it and still be likely to fall below its requirement.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ruin_core import Company, RuinError, Scenario
from ruin_core.errors import NothingSuffices
from ruinboard import wording
from ruinboard.content.board import ways
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.ways import Way
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.company.standing import WORRYING_BREACH

FOR_RUIN = "keeps ruin within the limit"
FOR_BREACH = f"holds the chance of falling below the requirement to {wording.odds(WORRYING_BREACH)}"
AND_CEILING = "; and remove the dividend ceiling"
_DOUBLINGS, _POINTS, _ROUNDS = 12, 33, 3


@dataclass(frozen=True)
class Need:
    """An amount is infinite where none is enough. `for_breach` is at least the requirement, and 0 without one.

    With `lifts_ceiling`, the amounts are those of the company without its dividend ceiling.
    """

    for_ruin: float
    for_breach: float
    error: float
    lifts_ceiling: bool = False

    @property
    def amount(self) -> float:
        return max(self.for_ruin, self.for_breach)

    @property
    def enough(self) -> float:
        """The amount as it is shown and proposed."""
        return wording.round_up(self.amount)

    @property
    def purpose(self) -> str:
        return FOR_BREACH if self.for_breach > self.for_ruin else FOR_RUIN


def as_planned(company: Company, target: float, years: int) -> Need:
    try:
        found = company.required_capital(target, years).whole()
        for_ruin = found.high if wording.is_rough(found) else found.value, found.error
    except NothingSuffices:
        for_ruin = math.inf, 0.0
    for_breach = _for_breach(company, years)
    return Need(for_ruin[0], for_breach[0], max(for_ruin, for_breach)[1])


def need(company: Company, target: float, years: int) -> Need:
    """Capital above the dividend ceiling is paid out after a year, so a need for more takes the ceiling away."""
    found = as_planned(company, target, years)
    if found.amount <= company.ceiling(1):
        return found
    return replace(as_planned(without_ceiling(company), target, years), lifts_ceiling=True)


def without_ceiling(company: Company) -> Company:
    return replace(company, dividends=company.dividends and replace(company.dividends, ceiling=None))


def met(today: Scenario[Company], way: Way, company: Company, found: Need, prices: Prices) -> Way:
    """`way` leads to `company`. It is priced, with whatever that still needs beyond today's capital."""
    kept = 0.0
    if found.lifts_ceiling:
        company, kept = without_ceiling(company), max(today.capital - company.ceiling(1), 0.0)
    way = replace(way, proposal=replace(today, model=company))
    way = ways.with_capital(today, way, found.enough if found.amount > today.capital else 0.0, prices)
    action = way.action + (AND_CEILING if found.lifts_ceiling else "")
    # Capital that the ceiling would have paid out has its cost too.
    return replace(way, action=action, cost=(way.cost or 0.0) + prices.cost_of_capital * kept)


def today(scenario: Scenario[Company], calculator: Calculator) -> Need | RuinError:
    return calculator.now(need, scenario.model, scenario.target, standing.years(scenario))


def _for_breach(company: Company, years: int) -> tuple[float, float]:
    """The least capital, from the requirement up, at which a breach is no worry; and its error."""
    low = high = standing.first_requirement(company) or 0.0
    for doubling in range(_DOUBLINGS):
        if not high or company.breach_by_horizon(high, years).value <= WORRYING_BREACH:
            break
        low, high = high, max(2 * high, company.expected_claims * 2 ** (doubling - 3))
    else:
        return math.inf, 0.0
    error = 0.0
    for _ in range(_ROUNDS if low < high else 0):
        capitals = np.linspace(low, high, _POINTS)
        chances = company.breach_by_horizon(capitals, years)
        at = min(int(np.flatnonzero(chances.value > WORRYING_BREACH).max(initial=0)) + 1, _POINTS - 1)
        low, high = float(capitals[at - 1]), float(capitals[at])
        if (fall := chances.value[at - 1] - chances.value[at]) > 0:
            error = (high - low) * (1 + float(chances.error[at] / fall))
    return high, error
