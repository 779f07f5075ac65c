"""The largest dividend and the fastest growth that keep a company's limit."""

import math
from dataclasses import dataclass, replace

from ruin_core.company import Company
from ruin_core.company.levers import fastest_growth, largest_payout
from ruin_core.company.plan import Dividends
from ruin_core.decisions.calculator import Outcome, computed
from ruin_core.estimate import Whole
from ruin_core.progress import Progress, unreported
from ruin_core.results import caught
from ruin_core.scenario import Scenario

_STEPS = 1000  # Settings are shown to a tenth of a per cent.


@dataclass(frozen=True)
class PlanLimit:
    """A setting, rounded down so that the one shown keeps the limit, with the search and the breach that go with it."""

    setting: float
    search: Whole
    breach: Outcome


def _rounded_down(setting: float) -> float:
    return math.floor(setting * _STEPS + 1e-9) / _STEPS


def payout_limit(scenario: Scenario[Company], progress: Progress = unreported) -> PlanLimit:
    company = scenario.model
    found = largest_payout(company, scenario.capital, scenario.target, scenario.whole_years, progress=progress)
    payout = _rounded_down(found.value)
    paying = replace(company, dividends=replace(company.dividends or Dividends(), payout=payout))
    return PlanLimit(payout, found.whole(), _breach(scenario, paying))


def growth_limit(scenario: Scenario[Company], progress: Progress = unreported) -> PlanLimit:
    company = scenario.model
    found = fastest_growth(company, scenario.capital, scenario.target, scenario.whole_years, progress=progress)
    growth = _rounded_down(found.value)
    return PlanLimit(growth, found.whole(), _breach(scenario, replace(company, growth=growth)))


def _breach(scenario: Scenario[Company], company: Company) -> Outcome:
    return caught(computed, replace(scenario, model=company), "breach_by_horizon")
