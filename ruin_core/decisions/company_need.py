"""The capital, and the dividend ceiling, with which a company meets its whole appetite."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import optimize

from ruin_core.company import Company
from ruin_core.company.accounts import expected_capitals, least_expected_capitals
from ruin_core.company.theory.failure import is_far_within, least_capital
from ruin_core.company.theory.years import Course
from ruin_core.decisions import appetite
from ruin_core.decisions.boundary import last_kept
from ruin_core.decisions.insurer import CapitalNeed
from ruin_core.errors import NothingSuffices, RuinError
from ruin_core.precision import is_rough, round_up
from ruin_core.progress import Progress, unreported
from ruin_core.scenario import Scenario

_TOLERANCE = 1e-5  # of the capital
_AMPLE = 3.0  # times a capital or a ceiling: more would change nothing


def with_ceiling(company: Company, ceiling: float | None) -> Company:
    return replace(company, dividends=company.dividends and replace(company.dividends, ceiling=ceiling))


def capital_need(scenario: Scenario[Company], as_planned: bool = False, parts_from: float = 0.0) -> CapitalNeed:
    """Capital above the dividend ceiling is paid out after a year, so a need for more lifts the ceiling.

    A part may be given as 0 where it is below both another part and `parts_from`, which spares its search.
    """
    try:
        found = _as_planned(scenario, parts_from)
        if as_planned or found.amount <= scenario.model.ceiling(1):
            return found
        lifted = replace(scenario, model=with_ceiling(scenario.model, None))
        return replace(_as_planned(lifted, parts_from), lifts_ceiling=True)
    except RuinError as error:
        return CapitalNeed(math.nan, reason=str(error))


def _as_planned(scenario: Scenario[Company], parts_from: float) -> CapitalNeed:
    company, years = scenario.model, scenario.whole_years
    floors = [each.larger for each in company.requirements(years)]
    for_breach = _for_chance(Course.of(company, years, floors), scenario.breach_limit)
    ruin, enough = Course.of(company, years), min(parts_from, for_breach[0])
    is_spared = 0 < enough < math.inf and is_far_within(ruin, enough, scenario.target)
    for_ruin = (0.0, 0.0) if is_spared else _for_chance(ruin, scenario.target)
    ratio = capital_for_ratio(company, scenario.target_ratio, years, min(parts_from, max(for_ruin, for_breach)[0]))
    return CapitalNeed(for_ruin[0], for_breach[0], ratio, max(for_ruin, for_breach, (ratio, _TOLERANCE * ratio))[1])


def _for_chance(course: Course, limit: float) -> tuple[float, float]:
    try:
        found = least_capital(course, limit).whole()
    except NothingSuffices:
        return math.inf, 0.0
    return found.high if is_rough(found) else found.value, found.error


def capital_for_ratio(company: Company, target_ratio: float, years: int, above: float = 0.0) -> float:
    """The least with which the ratio is on target today, and is expected to be at each year's end.

    Where it would take a search, but is seen to be less than `above`, it is given as 0.
    """
    aims = [target_ratio * each.larger for each in company.requirements(years)]

    @cache
    def shortfall(capital: float, has_ceiling: bool = True) -> float:
        return float(np.max(aims - expected_capitals(company, capital, years, has_ceiling=has_ceiling)))

    # Without a ceiling, each unit of capital today is one more in every year.
    least = max(target_ratio * company.today.larger, shortfall(0.0, has_ceiling=False))
    if math.isinf(company.ceiling(1)):
        return least
    if least < above < math.inf and (
        (least_expected_capitals(company, above, years) >= aims).all() or shortfall(above) <= 0
    ):
        return 0.0
    if shortfall(least) <= 0:
        return least
    # The ceiling mostly takes little of what is added, so a near guess spares the far tail.
    guesses = least + _AMPLE * shortfall(least), _AMPLE * max(least, company.ceiling(1))
    if (enough := next((each for each in guesses if shortfall(each) <= 0), None)) is None:
        return math.inf
    tolerance = _TOLERANCE * least
    return float(optimize.brentq(shortfall, least, enough, xtol=tolerance)) + tolerance


def least_ceiling(scenario: Scenario[Company], old: float, progress: Progress = unreported) -> float | None:
    """From the `old` one up, the lowest that meets the appetite; None if only doing without one does."""

    def load(ceiling: float) -> float:
        progress(0.0)
        return appetite.check(replace(scenario, model=with_ceiling(scenario.model, ceiling))).load

    ample = _AMPLE * max(scenario.capital, old)
    if load(old) <= 1:
        return old
    return round_up(last_kept(load, ample, old, step=1e-4 * old)) if load(ample) <= 1 else None
