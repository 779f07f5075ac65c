"""A claim-by-claim model as an `Insurer`. Its price is the safety margin."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ruin_core.company import Company
from ruin_core.decisions.as_company import with_ordinary_bad_years
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.boundary import least_rise
from ruin_core.decisions.calculator import AtOnce, Outcome, Sampling, slow_outcome, unnamed
from ruin_core.decisions.insurer import (
    MOST_IN_ONE_CLAIM,
    USUAL_COST_OF_CAPITAL,
    CapitalNeed,
    CoverChange,
    Insurer,
    Market,
    Prices,
    Trial,
    is_exact,
)
from ruin_core.decisions.retention import RetentionOption, RetentionSearch, best_retention
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stressed_model import StressedModel
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Whole
from ruin_core.models import Classical, Interest, Model, Perturbed, as_classical
from ruin_core.precision import round_up
from ruin_core.progress import Progress, part, unreported
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE
from ruin_core.reinsurance.treaties import TREATIES, Treaty, as_treaty
from ruin_core.results import Result, is_hopeless, needed, reason, settled
from ruin_core.scenario import Scenario

_SHARES_OF_THE_RISE = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4)
_LEAST_MARGIN = 0.001  # above breaking even
_POINTS, _SIMULATED_POINTS = 12, 8  # retentions of each kind to start from
_HALVINGS = 9  # bring a retention to three digits


class ModelInsurer(Insurer[Model]):
    @property
    def _cost_of_cover(self) -> float:
        """The profit given up in a time unit."""
        treaty = self.scenario.reinsurance
        return treaty.expected_cost(self.scenario.model) if treaty else 0.0

    @property
    def yearly_profit(self) -> float:
        return self.premium - self.claims - self._cost_of_cover * self.scenario.year

    @property
    def yearly_loss(self) -> float:
        scenario = self.scenario
        interest = scenario.model.interest if isinstance(scenario.model, Interest) else 0.0
        loss = -self.yearly_profit - interest * scenario.capital * scenario.year
        return loss if loss > 1e-9 * self.claims else 0.0

    def need(self, *, as_planned: bool = False) -> CapitalNeed:
        model, treaty, found = self.scenario.model, self.scenario.reinsurance, self.required_capital
        is_ruinous = is_hopeless(found) or bool(treaty and treaty.price(model) > model.expected_income)
        return CapitalNeed.of(Assessment(None, settled(found), reason(found), is_ruinous))

    def capital_for_bad_years(self) -> Outcome:
        return self.calculator.later("Adding bad years", _capital_for_bad_years, unnamed(self.scenario, capital=0))

    def price_for_bad_years(self) -> Result[float]:
        return self.calculator.later("Adding bad years", _margin_for_bad_years, unnamed(self.scenario))

    @property
    def premium(self) -> float:
        return self.scenario.model.expected_income * self.scenario.year

    @property
    def claims(self) -> float:
        return self.scenario.model.expected_claims * self.scenario.year

    @property
    def _break_even(self) -> float:
        return _LEAST_MARGIN + self._cost_of_cover / self.scenario.model.expected_claims

    def least_price(self) -> tuple[float, Whole]:
        scenario = self.scenario
        rate = needed(slow_outcome(self.calculator, scenario, scenario.limited("required_premium")))
        sure = replace(scenario.model, premium_rate=rate.value if is_exact(rate) else rate.high)
        return sure.loading, rate

    def raised_to(self, price: float) -> Scenario:
        """Only the steady premium moves, as in the search for it."""
        model = self.scenario.model
        margin = round_up(max(price, self._break_even, 1.001 * model.loading))
        more = (margin - model.loading) * model.expected_claims / model.income_per_rate
        return replace(self.scenario, model=replace(model, premium_rate=max(model.premium_rate + more, 0.0)))

    def smaller_rises(self, whole: Scenario[Any] | None) -> list[Scenario]:
        if whole is None:
            return []
        low, high = max(self.scenario.model.loading, self._break_even), whole.model.loading
        return [self.raised_to(low + share * (high - low)) for share in _SHARES_OF_THE_RISE]

    def _change(self, treaty: Treaty | None) -> CoverChange:
        held = self.scenario.reinsurance
        return CoverChange(held.cover if held else None, treaty.cover if treaty else None)

    def _trial(self, treaty: Treaty | None, cost: float, need: CapitalNeed) -> Trial:
        return Trial(self._change(treaty), (cost - self._cost_of_cover) * self.scenario.year, need)

    def treaties(self) -> dict[CoverChange, tuple[float, float]]:
        if (treaty := self.scenario.reinsurance) is None:
            return {}
        price, year = treaty.price(self.scenario.model), self.scenario.year
        return {self._change(None): (price * year, (price - self._cost_of_cover) * year)}

    def covered(self, change: CoverChange) -> Scenario:
        return replace(self.scenario, reinsurance=as_treaty(change.new) if change.new else None)

    def drops(self) -> tuple[Trial, ...]:
        return tuple(self._trial(None, 0.0, self.under(self.covered(drop)).need()) for drop in self.treaties())

    def market(self, prices: Prices) -> Market:
        scenario, sampling = self.scenario, self.calculator.sampling
        margin = scenario.reinsurance.loading if scenario.reinsurance else prices.reinsurer_margin
        bare = unnamed(scenario, capital=0, horizon=scenario.limit_horizon, reinsurance=None)
        terms = margin, prices.cost_of_capital, _POINTS, sampling
        if self.under(replace(scenario, reinsurance=None)).need().is_simulated:
            # A simulated search is slow, and is not refined around its best: one serves for any cost of capital.
            terms = margin, USUAL_COST_OF_CAPITAL, _SIMULATED_POINTS, sampling
        found = [self.calculator.later("Trying treaties", _search, bare, kind, *terms) for kind in TREATIES.values()]
        trials = [
            self._trial(each.treaty, each.profit_given_up, CapitalNeed.of(_assessment(each)))
            for search in filter(None, map(settled, found))
            for each in search.options
            if (each.treaty.kind, each.treaty.retention) != (QUOTA_SHARE, 1)
        ]
        return Market((*trials, *self.drops()), margin, alternatives=True, failures=reason(*found))

    def least_covers(self, enough: Sequence[Trial], market: Market) -> list[Trial]:
        """Of each kind, from between the least cover tried that is enough and the next retention above it."""
        capital, found = self.scenario.capital, []
        for kind in TREATIES:
            tried = {each.change.new: each for each in market.trials if each.change.new and each.change.kind == kind}
            covers = [cover for cover, each in tried.items() if each in enough]
            if covers:
                most = MOST_IN_ONE_CLAIM * capital if kind == EXCESS_OF_LOSS else 1.0
                low = next((cover for cover in reversed(covers) if cover.retention <= most), covers[0])
                high = min([most, *(cover.retention for cover in tried if cover.retention > low.retention)])
                asked = unnamed(self.scenario), as_treaty(low), high, self.calculator.sampling
                found.append(self.calculator.later("Finding the least cover", _least_cover, *asked))
        least = [
            self._trial(treaty, treaty.expected_cost(self.scenario.model), CapitalNeed(capital))
            for treaty in filter(None, map(settled, found))
        ]
        return [*least, *(each for each in enough if each.change.new is None)]

    @property
    def drivers(self) -> dict[str, float]:
        return {"claim_size": self.claims, "claim_rate": self.claims, "premium": self.premium}

    def stressed(self, stress: Stress, progress: Progress = unreported) -> StressedModel:
        scenario = self.scenario
        return StressedModel(scenario, stress, self.calculator.sampling.of(scenario.model, progress))

    def feels(self, stress: Stress) -> bool:
        return not stress.needs_company

    @property
    def has_quick_passing_stresses(self) -> bool:
        scenario = self.scenario
        return (
            isinstance(scenario.model, Classical | Perturbed) or (scenario.limit_horizon or math.inf) <= scenario.year
        )


def _assessment(option: RetentionOption) -> Assessment:
    return Assessment(None, option.required_capital, option.reason, option.nothing_suffices)


def _with_bad_years(scenario: Scenario) -> Company:
    return with_ordinary_bad_years(as_classical(scenario.model), scenario.year, scenario.reinsurance)


def _capital_for_bad_years(scenario: Scenario, progress: Progress) -> Whole:
    return _with_bad_years(scenario).required_capital(scenario.target, scenario.whole_years).whole()


def _margin_for_bad_years(scenario: Scenario, progress: Progress) -> float:
    company = _with_bad_years(scenario)

    def load(factor: float) -> float:
        progress(0.0)
        return (
            company.stressed(premium=factor).ruin_by_horizon(scenario.capital, scenario.whole_years).value
            / scenario.target
        )

    if (factor := least_rise(load)) is None:
        raise NothingSuffices("No price rise is enough.")
    return (1 + scenario.model.loading) * factor - 1


def _search(
    scenario: Scenario,
    kind: type[Treaty],
    margin: float,
    cost_of_capital: float,
    points: int,
    sampling: Sampling,
    progress: Progress,
) -> RetentionSearch:
    simulation, rate = sampling.of(scenario.model, lambda _: progress(0)), cost_of_capital / scenario.year
    limit = scenario.target, scenario.limit_horizon
    return best_retention(simulation, kind, margin, *limit, points=points, progress=progress, cost_of_capital=rate)


def _least_cover(scenario: Scenario, enough: Treaty, too_high: float, sampling: Sampling, progress: Progress) -> Treaty:
    """The highest retention below `too_high` that keeps the limit, by bisection of its logarithm."""

    def keeps(treaty: Treaty, step: int) -> bool:
        calculator = AtOnce(sampling, part(progress, step, _HALVINGS + 1))
        return ModelInsurer(replace(scenario, reinsurance=treaty), calculator).keeps_limit

    if not keeps(enough, 0):
        raise NoAnswer("The cover could not be confirmed.")
    for step in range(1, _HALVINGS + 1):
        middle = replace(enough, retention=float(f"{math.sqrt(enough.retention * too_high):.3g}"))
        if not enough.retention < middle.retention < too_high:
            break
        enough, too_high = (middle, too_high) if keeps(middle, step) else (enough, middle.retention)
    return enough
