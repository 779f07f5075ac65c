"""The whole company as an `Insurer`. Its price is a factor on every line's premium."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ruin_core.company import Company
from ruin_core.company.levers import least_premium_factor
from ruin_core.company.theory.means import year_means
from ruin_core.decisions import company_covers, company_need
from ruin_core.decisions.calculator import Outcome, unnamed
from ruin_core.decisions.insurer import MOST_IN_ONE_CLAIM, Aim, CapitalNeed, CoverChange, Insurer, Market, Prices, Trial
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stressed_company import StressedCompany, struck_line
from ruin_core.progress import Progress, part, unreported
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS
from ruin_core.results import needed, settled
from ruin_core.scenario import Scenario

_STEPS = 1000  # Premiums move by tenths of a per cent.


class CompanyInsurer(Insurer[Company]):
    @property
    def _plan(self) -> tuple[float, int]:
        return self.scenario.target, self.scenario.whole_years

    @cached_property
    def breach(self) -> Outcome:
        return self.figure("breach_by_horizon")

    @cached_property
    def profit(self) -> Outcome:
        return self.figure("expected_profit")

    @cached_property
    def requirement(self) -> float | None:
        return company_need.first_requirement(self.scenario.model)

    @property
    def breach_worries(self) -> bool:
        breach = self.requirement and settled(self.breach)
        return bool(breach and breach.value > company_need.WORRYING_BREACH)

    @property
    def is_short(self) -> bool:
        return self.is_below_requirement or self.breach_worries or not self.keeps_limit

    @property
    def yearly_profit(self) -> float:
        return needed(self.profit).value

    @property
    def yearly_loss(self) -> float:
        profit = settled(self.profit)
        return -profit.value if profit and profit.high < 0 else 0.0

    def need(self, *, as_planned: bool = False) -> CapitalNeed:
        found = needed(self.calculator.now(company_need.capital_need, self.scenario.model, *self._plan))
        if as_planned and found.lifts_ceiling:
            return needed(self.calculator.now(company_need.capital_need, self.scenario.model, *self._plan, True))
        return found

    def without_ceiling(self) -> tuple[Scenario[Company], float]:
        scenario = self.scenario
        kept = max(scenario.capital - scenario.model.ceiling(1), 0.0)
        return replace(scenario, model=company_need.without_ceiling(scenario.model)), kept

    @property
    def premium(self) -> float:
        return sum(line.premium for line in self.scenario.model.lines)

    @property
    def claims(self) -> float:
        return sum(line.claim_rate * line.claim_size.mean for line in self.scenario.model.lines)

    def price_floors(self) -> tuple[dict[Aim, float], None]:
        return needed(self.calculator.later("Finding the premium", _premium_factors, unnamed(self.scenario))), None

    def at_price(self, price: float, *, is_rise: bool = False) -> Scenario[Company]:
        factor = max(math.ceil(price * _STEPS - 1e-6), _STEPS + 1 if is_rise else 0) / _STEPS
        return replace(self.scenario, model=self.scenario.model.stressed(premium=factor))

    def smaller_rises(self, whole: Scenario[Any] | None) -> list[Scenario[Company]]:
        """The one that ends a loss."""
        factor = _break_even_factor(self.scenario.model) if self.yearly_loss else 0.0
        return [self.at_price(factor, is_rise=True)] if factor > 1 else []

    def treaties(self) -> dict[CoverChange, tuple[float, float]]:
        company, found = self.scenario.model, {}
        for drop in company_covers.drops(company):
            means = year_means(company, 1)[drop.lines[0][0]]
            found[drop] = means.costs[drop.kind].value, means.recoveries[drop.kind].value
        return found

    def covered(self, change: CoverChange) -> Scenario[Company]:
        return replace(self.scenario, model=company_covers.applied(self.scenario.model, change))

    def drops(self) -> tuple[Trial, ...]:
        company = self.scenario.model
        if not (changes := tuple(company_covers.drops(company))):
            return ()
        return needed(self.calculator.later("Valuing each treaty", company_covers.tried, company, changes, *self._plan))

    def market(self, prices: Prices) -> Market:
        asked = self.scenario.model, *self._plan, prices.reinsurer_margin, prices.cost_of_capital
        found = needed(self.calculator.later("Trying other cover", company_covers.shortlisted, *asked))
        return Market(tuple(trial for trial in found if not self._is_reckless(trial)), prices.reinsurer_margin)

    def _is_reckless(self, trial: Trial) -> bool:
        """Whether it raises a retention until one claim can take most of the capital."""
        old, new = trial.change.old, trial.change.new
        most = MOST_IN_ONE_CLAIM * max(self.scenario.capital, trial.need.amount)
        return bool(old and new and new.kind == EXCESS_OF_LOSS and new.retention > max(old.retention, most))

    def least_covers(self, enough: Sequence[Trial], market: Market) -> list[Trial]:
        """Only the cheapest is eased, since each step takes a whole plan."""
        asked = self.scenario.model, enough[0], self.scenario.capital, *self._plan
        return [settled(self.calculator.later("Finding the least cover", company_covers.eased, *asked)) or enough[0]]

    @property
    def drivers(self) -> dict[str, float]:
        company = self.scenario.model
        return {
            "claim_size": self.claims,
            "claim_rate": self.claims,
            "premium": self.premium,
            "expenses": sum(line.premium * line.expenses for line in company.lines),
            "reserves": sum(line.reserves for line in company.lines),
            "investments": company.assets.amount,
            "catastrophe": self.premium,
        }

    def stressed(self, stress: Stress, progress: Progress = unreported) -> StressedCompany:
        return StressedCompany(self.scenario.model, stress)

    def feels(self, stress: Stress) -> bool:
        holdings = (self.drivers[name] and getattr(stress, name) != 1 for name in ("reserves", "investments"))
        others = stress.changes_business or stress.catastrophe or stress.capital_loss
        return bool(others or any(holdings) or not stress.needs_company)

    @property
    def catastrophe_line(self) -> str:
        return struck_line(self.scenario.model).name


def _break_even_factor(company: Company) -> float:
    """0 where premiums bring in nothing."""
    profit = company.expected_profit().value
    from_premium = profit - company.stressed(premium=0).expected_profit().value
    return 1 - profit / from_premium if from_premium > 0 else 0.0


def _premium_factors(scenario: Scenario[Company], progress: Progress) -> dict[Aim, float]:
    company, held, years = scenario.model, scenario.capital, scenario.whole_years
    factors = {
        Aim.RUIN: least_premium_factor(company, held, scenario.target, years, "ruin", part(progress, 0, 2)).value,
        Aim.PROFIT: _break_even_factor(company),
    }
    if company_need.first_requirement(company):
        most = company_need.WORRYING_BREACH
        factors[Aim.BREACH] = least_premium_factor(company, held, most, years, "breach", part(progress, 1, 2)).value
    return factors
