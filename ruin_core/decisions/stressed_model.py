"""A claim-by-claim model under a stress.

What strikes once comes off today's capital. A stress of one year leaves the treaty's price as it is; under one for
good, the price follows the claims.
"""

from dataclasses import dataclass, replace

from ruin_core.arrays import floats
from ruin_core.cached import cached_property
from ruin_core.decisions.appetite import Aim, AppetiteCheck
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.insurer import CapitalNeed
from ruin_core.decisions.stress import Stress, wiped_out, with_loss
from ruin_core.decisions.two_periods import TwoPeriods
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate
from ruin_core.models import Model
from ruin_core.quantities import BY_HORIZON, QUANTITIES
from ruin_core.questions.question import Question
from ruin_core.questions.subject import DEFAULT_TARGET, checked_target, model_of
from ruin_core.reinsurance.treaties import net_of
from ruin_core.results import PENDING, caught
from ruin_core.scenario import Scenario
from ruin_core.simulation import Simulation


@dataclass(frozen=True)
class StressedModel:
    """`simulation` is of the scenario's insurer as it is today, before reinsurance. A `horizon` of None is for ever."""

    scenario: Scenario
    stress: Stress
    simulation: Simulation

    def __post_init__(self) -> None:
        if self.stress.needs_company:
            raise NoAnswer("Only a company has expenses, reserves and investments to stress.")

    def ruin(self, capital: float, horizon: float | None) -> Estimate[float]:
        if self._loss > capital:
            return wiped_out(capital)
        if periods := self._periods(horizon):
            return periods.chance(floats([capital - self._loss]))[0]
        return self._throughout("ruin_probability", capital - self._loss, DEFAULT_TARGET, horizon)

    def required_capital(self, target: float, horizon: float | None) -> Estimate[float]:
        if periods := self._periods(horizon):
            return with_loss(periods.required_capital(checked_target(target)), self._loss)
        return with_loss(self._throughout("required_capital", 0.0, target, horizon), self._loss)

    def check(self) -> AppetiteCheck:
        scenario = self.scenario
        return AppetiteCheck(scenario.target, {Aim.RUIN: self.ruin(scenario.capital, scenario.limit_horizon).whole()})

    def need(self) -> CapitalNeed:
        found = caught(lambda: self.required_capital(self.scenario.target, self.scenario.limit_horizon).whole())
        return CapitalNeed.of(Assessment.of(PENDING, found))

    @property
    def expected_profit(self) -> None:
        """It is not given, since it would leave out all that a company's result holds besides claims."""

    @property
    def catastrophe_kept(self) -> float:
        """What the catastrophe costs after reinsurance."""
        gross = self.stress.catastrophe
        return self.scenario.reinsurance.cover.kept(gross) if self.scenario.reinsurance else gross

    @cached_property
    def _loss(self) -> float:
        return self.stress.capital_loss + self.catastrophe_kept

    @property
    def _passes(self) -> bool:
        return self.stress.one_year and self.stress.changes_business

    @cached_property
    def _gross(self) -> Model:
        stress, today = self.stress, model_of(self.simulation)
        if not stress.changes_business:
            return today
        return today.stressed(stress.claim_size, stress.claim_rate, stress.premium)

    @cached_property
    def _first_year(self) -> Simulation:
        """Net of the treaty, at today's price."""
        net = self._gross
        if treaty := self.scenario.reinsurance:
            covered = replace(treaty, loading=-1).apply(net)
            income = covered.expected_income - treaty.price(model_of(self.simulation))
            if income < 0:
                raise NoAnswer("Under this stress the treaty costs more than all the premium income.")
            random = min(covered.random_income, income)
            net = covered.with_income(income - random, random)
        return replace(self.simulation, model=net)

    def _periods(self, horizon: float | None) -> TwoPeriods | None:
        """None if the insurer stays the same until the horizon."""
        if not self._passes or (horizon is not None and horizon <= self.scenario.year * (1 + 1e-9)):
            return None
        return TwoPeriods(
            self._first_year, net_of(model_of(self.simulation), self.scenario.reinsurance), self.scenario.year, horizon
        )

    def _throughout(self, quantity: str, capital: float, target: float, horizon: float | None) -> Estimate[float]:
        asked = QUANTITIES[quantity if horizon is None else BY_HORIZON[quantity]]
        if self._passes:
            return Question(asked, capital, target, None, horizon).answer(self._first_year)
        stressed = replace(self.simulation, model=self._gross)
        return Question(asked, capital, target, self.scenario.reinsurance, horizon).answer(stressed)
