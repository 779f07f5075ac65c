"""The largest dividend and the fastest growth within a company's appetite."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from ruin_core.company import Company, Dividends
from ruin_core.company.assumptions import MAX_GROWTH, MIN_GROWTH
from ruin_core.decisions import appetite
from ruin_core.decisions.appetite import Aim, AppetiteCheck
from ruin_core.decisions.boundary import STEP, first_kept, last_kept
from ruin_core.errors import NothingSuffices
from ruin_core.progress import Progress, unreported
from ruin_core.scenario import Scenario

_GROWTH_TRIALS = (MIN_GROWTH, -0.2, 0.0, 0.15, MAX_GROWTH)
_USUAL_TRIALS = 8


@dataclass(frozen=True)
class PlanLimit:
    """A setting that was seen to meet the appetite, and the part that binds just beyond it, if any does."""

    setting: float
    binding: Aim | None


def payout_limit(scenario: Scenario[Company], progress: Progress = unreported) -> PlanLimit:
    """The ceiling stays as it is."""
    company, dividends = scenario.model, scenario.model.dividends or Dividends()
    return _limit(
        scenario, lambda x: replace(company, dividends=replace(dividends, payout=x)), company.payout, (0, 1), progress
    )


def growth_limit(scenario: Scenario[Company], progress: Progress = unreported) -> PlanLimit:
    """Growth can also lessen the risk, so the search ends at the limit nearest to the growth that is planned."""
    company = scenario.model
    return _limit(scenario, lambda growth: replace(company, growth=growth), company.growth, _GROWTH_TRIALS, progress)


def _limit(
    scenario: Scenario[Company],
    company_at: Callable[[float], Company],
    planned: float,
    trials: Sequence[float],
    progress: Progress,
) -> PlanLimit:
    @cache
    def check(setting: float) -> AppetiteCheck:
        progress(check.cache_info().currsize / (check.cache_info().currsize + _USUAL_TRIALS / 2))
        return appetite.check(replace(scenario, model=company_at(setting)))

    def load(setting: float) -> float:
        return check(setting).load

    if load(planned) > 1:
        found = first_kept(load, planned, [trial for trial in reversed(trials) if trial < planned])
    elif (passed := next((trial for trial in trials if trial > planned and load(trial) > 1), None)) is None:
        return PlanLimit(trials[-1], None)
    else:
        found = last_kept(load, max(planned, *(trial for trial in trials if trial < passed)), passed)
    if found is None:
        raise NothingSuffices("No setting meets the appetite by itself.")
    return PlanLimit(found, check(min(found + STEP, trials[-1])).binding)
