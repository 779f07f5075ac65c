"""The whole company as an `Insurer`. Its price is a factor on every line's premium."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ruin_core.cached import cached_property
from ruin_core.company import Company
from ruin_core.company.allocation import unexpected_loss
from ruin_core.company.assumptions import TODAY
from ruin_core.company.plan import struck_line
from ruin_core.company.requirement import LEVEL
from ruin_core.company.solvency import Requirement
from ruin_core.company.theory.means import mean_result, year_means
from ruin_core.decisions import appetite, company_covers, company_need
from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.boundary import STEP, least_rise
from ruin_core.decisions.breach_moves import moves_to_breach
from ruin_core.decisions.calculator import Outcome, outcome, unnamed
from ruin_core.decisions.insurer import (
    MOST_IN_ONE_CLAIM,
    CapitalNeed,
    CoverChange,
    Insurer,
    Market,
    NoRoom,
    Prices,
    Trial,
)
from ruin_core.decisions.reverse_stress import Move
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stressed_company import StressedCompany, standard_scenarios
from ruin_core.errors import NothingSuffices
from ruin_core.precision import status
from ruin_core.progress import Progress, unreported
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS
from ruin_core.results import known, needed, settled
from ruin_core.scenario import Scenario

LEAST_RISK_HELD = 2 / 3  # of an entered SCR: a model with less leaves out too much to be relied on


class CompanyInsurer(Insurer[Company]):
    @cached_property
    def floor(self) -> float | None:
        return appetite.legal_floor(self.scenario)

    @cached_property
    def lawful(self) -> Scenario[Company]:
        """What the appetite is tested on: with the legal floor, even if that was not entered."""
        return unnamed(appetite.with_floor(self.scenario, self.floor))

    @cached_property
    def _at_any_capital(self) -> Scenario[Company]:
        return replace(self.lawful, capital=0)

    @cached_property
    def today(self) -> Requirement:
        return needed(self.calculator.now(_today, self.lawful.model))

    @cached_property
    def breach(self) -> Outcome:
        return self.figure("breach_by_horizon")

    @cached_property
    def below_minimum(self) -> Outcome:
        return self.figure("below_minimum_by_horizon")

    @cached_property
    def lawful_breach(self) -> Outcome:
        return outcome(self.calculator, self.lawful, "breach_by_horizon")

    @cached_property
    def profit(self) -> Outcome:
        return self.figure("expected_profit")

    @property
    def aims(self) -> tuple[Aim, ...]:
        return Aim.RUIN, Aim.BREACH, Aim.TARGET_RATIO

    @cached_property
    def unmet(self) -> list[Aim]:
        scenario, breach = self.lawful, known(self.lawful_breach)
        asked = scenario.model, scenario.target_ratio, scenario.whole_years
        for_ratio = known(self.calculator.now(company_need.capital_for_ratio, *asked))
        is_met = {
            Aim.RUIN: self.keeps_limit,
            Aim.BREACH: breach is not None and status(breach, scenario.breach_limit) == "inside",
            Aim.TARGET_RATIO: for_ratio is not None and scenario.capital >= for_ratio * (1 - 1e-9),
        }
        return [aim for aim in self.aims if not is_met[aim]]

    @property
    def requirement(self) -> float | None:
        return self.today.solvency or None

    @property
    def least_today(self) -> float:
        return self.scenario.target_ratio * self.today.larger

    @property
    def risk_held(self) -> float | None:
        """The model's 1-in-200 loss beyond the average year, over an entered SCR before deferred tax."""
        company, filed = self.scenario.model, self.today.solvency + self.today.parts["deferred_tax"]
        return (
            needed(self.calculator.now(unexpected_loss, company, LEVEL)) / filed if company.entered and filed else None
        )

    @property
    def is_thin(self) -> bool:
        return (held := self.risk_held) is not None and held < LEAST_RISK_HELD

    @property
    def no_room(self) -> NoRoom | None:
        bars = {
            NoRoom.LOSS: self.yearly_loss,
            NoRoom.THIN_MODEL: self.is_thin,
            NoRoom.UNKNOWN_CATASTROPHES: self.scenario.model.lacks_catastrophes,
            NoRoom.UNKNOWN_FLOOR: self.floor is None,
        }
        return next((bar for bar, holds in bars.items() if holds), None)

    @property
    def yearly_profit(self) -> float:
        return needed(self.profit).value

    @property
    def yearly_loss(self) -> float:
        return max(known(self.calculator.now(_yearly_losses, self.scenario.model, self.scenario.whole_years)) or [0.0])

    def need(self, *, as_planned: bool = False) -> CapitalNeed:
        found = needed(self.calculator.now(company_need.capital_need, self._at_any_capital))
        if as_planned and found.lifts_ceiling:
            return needed(self.calculator.now(company_need.capital_need, self._at_any_capital, True))
        return found

    @property
    def ceiling(self) -> float:
        return self.scenario.model.ceiling(1)

    def with_ceiling(self, ceiling: float | None) -> Scenario[Company]:
        return replace(self.scenario, model=company_need.with_ceiling(self.scenario.model, ceiling))

    def least_ceiling(self, old: float) -> float | None:
        return needed(self.calculator.later("Finding the ceiling", company_need.least_ceiling, self.lawful, old))

    @property
    def premium(self) -> float:
        return sum(line.premium for line in self.scenario.model.lines)

    @property
    def claims(self) -> float:
        return sum(line.claim_rate * line.claim_size.mean for line in self.scenario.model.lines)

    def least_price(self) -> tuple[float, None]:
        if not self.premium:
            raise NothingSuffices("No line has a premium.")
        return needed(self.calculator.later("Finding the premium", _least_factor, self.lawful, self._break_even)), None

    def raised_to(self, price: float) -> Scenario[Company]:
        return replace(self.scenario, model=self.scenario.model.stressed(premium=max(price, self._break_even)))

    @cached_property
    def _break_even(self) -> float:
        """Rounded up, and at least one step above today's prices."""
        company, years = self.scenario.model, self.scenario.whole_years
        losses = _yearly_losses(company, years, sure=False)
        doubled = _yearly_losses(company.stressed(premium=2), years, sure=False)
        rises = [loss / (loss - then) for loss, then in zip(losses, doubled, strict=True) if loss > max(then, 0)]
        return round(1 + STEP * math.ceil(max([STEP, *rises]) / STEP - 1e-6), 3)

    def smaller_rises(self, whole: Scenario[Any] | None) -> list[Scenario[Company]]:
        """The one that ends a loss."""
        return [self.raised_to(1)] if self.yearly_loss else []

    def treaties(self) -> dict[CoverChange, tuple[float, float]]:
        company, found = self.scenario.model, {}
        for drop in company_covers.drops(company):
            assert drop.old
            means = year_means(company.year(TODAY))[drop.lines[0][0]].treaties[drop.old]
            found[drop] = means.cost, means.recovery.value
        return found

    def covered(self, change: CoverChange) -> Scenario[Company]:
        return replace(self.scenario, model=company_covers.applied(self.scenario.model, change))

    def drops(self) -> tuple[Trial, ...]:
        if not (changes := tuple(company_covers.advisable_drops(self.scenario.model))):
            return ()
        return needed(self.calculator.later("Valuing each treaty", company_covers.tried, self._at_any_capital, changes))

    def market(self, prices: Prices) -> Market:
        asked = self._at_any_capital, prices.reinsurer_margin, prices.cost_of_capital
        found = needed(self.calculator.later("Trying other cover", company_covers.shortlisted, *asked))
        # A quote is always valued, even if it is not one to advise.
        marked = (replace(trial, bares_a_tail=self._is_reckless(trial)) for trial in found)
        return Market(tuple(x for x in marked if x.change.is_quote or not x.bares_a_tail), prices.reinsurer_margin)

    def _is_reckless(self, trial: Trial) -> bool:
        """Whether it bares a tail, raises a retention until one claim can take most of the capital, or rests on a model
        that leaves out too much to show what less cover would cost."""
        old, new = trial.change.old, trial.change.new
        most = MOST_IN_ONE_CLAIM * max(self.scenario.capital, trial.need.amount)
        is_high = old and new and new.kind == EXCESS_OF_LOSS and new.retention > max(old.retention, most)
        return bool(
            trial.bares_a_tail
            or is_high
            or (trial.change.lessens and (self.is_thin or self.scenario.model.lacks_catastrophes))
        )

    def least_covers(self, enough: Sequence[Trial], market: Market) -> list[Trial]:
        """Only the cheapest is eased, since each step takes a whole plan."""
        eased = self.calculator.later("Finding the least cover", company_covers.eased, self.lawful, enough[0])
        return [settled(eased) or enough[0]]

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
        return StressedCompany(self.lawful, stress)

    @property
    def scenarios(self) -> tuple[Stress, ...]:
        return standard_scenarios(self.scenario.model)

    def moves_to_breach(self, one_year: bool) -> list[Move]:
        asked = self.lawful, tuple(self.drivers.items()), one_year
        return needed(self.calculator.later("Moving each driver to a breach", moves_to_breach, *asked))

    def feels(self, stress: Stress) -> bool:
        holdings = (self.drivers[name] and getattr(stress, name) != 1 for name in ("reserves", "investments"))
        others = stress.changes_business or stress.catastrophe or stress.capital_loss or stress.steps
        return bool(others or any(holdings) or not stress.needs_company)

    @property
    def catastrophe_line(self) -> str:
        return struck_line(self.scenario.model.lines).name


def _today(company: Company) -> Requirement:
    return company.today


def _yearly_losses(company: Company, years: int, sure: bool = True) -> tuple[float, float]:
    """The expected loss of the first year, and that of the plan's average year. A `sure` one is beyond its error."""
    results = [mean_result(company.year(year)) for year in range(1, years + 1)]
    mean = sum(x.value * company.year(year).price_level for year, x in enumerate(results, 1)) / years
    error = max(x.error for x in results) if sure else -math.inf
    first, average = (-result if -result > error else 0.0 for result in (results[0].value, mean))
    return first, average


def _least_factor(scenario: Scenario[Company], least: float, progress: Progress) -> float:
    def load(factor: float) -> float:
        progress(0.0)
        return appetite.check(replace(scenario, model=scenario.model.stressed(premium=factor)), from_today=False).load

    if (factor := least_rise(load, least)) is None:
        raise NothingSuffices("No price rise is enough.")
    return factor
