"""The capital at which a company's verdict is an all-clear.

The limit on ruin is not enough for that: a company can keep it and still be likely to fall below its requirement.
"""

import math
from dataclasses import replace

import numpy as np

from ruin_core.company import Company
from ruin_core.decisions.insurer import CapitalNeed
from ruin_core.errors import NothingSuffices, RuinError
from ruin_core.precision import is_rough
from ruin_core.results import caught, known

WORRYING_BREACH = 0.05  # The board sets no limit on a breach. Above this chance, a verdict is no all-clear.
_DOUBLINGS, _POINTS, _ROUNDS = 12, 33, 3  # three rounds of 33 points place the capital to 1 in 30,000


def first_requirement(company: Company) -> float | None:
    found = known(caught(lambda: company.first_requirement))
    return found if found and found > 0 else None


def without_ceiling(company: Company) -> Company:
    return replace(company, dividends=company.dividends and replace(company.dividends, ceiling=None))


def capital_need(company: Company, target: float, years: int, as_planned: bool = False) -> CapitalNeed:
    """Capital above the dividend ceiling is paid out after a year, so a need for more takes the ceiling away."""
    try:
        found = _as_planned(company, target, years)
        if as_planned or found.amount <= company.ceiling(1):
            return found
        return replace(_as_planned(without_ceiling(company), target, years), lifts_ceiling=True)
    except RuinError as error:
        return CapitalNeed(math.nan, reason=str(error))


def _as_planned(company: Company, target: float, years: int) -> CapitalNeed:
    try:
        found = company.required_capital(target, years).whole()
        for_ruin = found.high if is_rough(found) else found.value, found.error
    except NothingSuffices:
        for_ruin = math.inf, 0.0
    for_breach = _for_breach(company, years)
    return CapitalNeed(for_ruin[0], for_breach[0], max(for_ruin, for_breach)[1])


def _for_breach(company: Company, years: int) -> tuple[float, float]:
    """The least capital, from the requirement up, at which a breach is no worry; and its error."""
    low = high = first_requirement(company) or 0.0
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
