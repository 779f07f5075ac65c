"""What a claim-by-claim verdict leaves out: the capital that ordinary bad years would call for."""

import math
from dataclasses import dataclass, replace

from ruin_core import Company, RuinError, Scenario
from ruin_core.company import least_premium_factor
from ruin_core.company.plan import MAX_YEARS
from ruin_core.decisions.as_company import ORDINARY_COST_CV, ORDINARY_FREQUENCY_CV, with_ordinary_bad_years
from ruin_core.estimate import Whole
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.content import figures, ruin
from ruinboard.content.calculator import Calculator
from ruinboard.content.figures import Answer, Figure, Outcome, Progress, unreported

LUCK_ONLY = "Only the luck of claims is counted."
_ASSUMED = (
    f"claim numbers varying by {wording.percent(ORDINARY_FREQUENCY_CV)} a year, "
    f"costs by {wording.percent(ORDINARY_COST_CV)}"
)
_LABEL = "Capital for ordinary bad years"


def _years(scenario: Scenario) -> int:
    return min(max(math.ceil(scenario.horizon_or_year / scenario.year - 1e-9), 1), MAX_YEARS)


def _company(scenario: Scenario) -> Company:
    return with_ordinary_bad_years(as_classical(scenario.model), scenario.year, scenario.reinsurance)


def _required(scenario: Scenario, progress: Progress = unreported) -> Whole:
    return _company(scenario).required_capital(scenario.target, _years(scenario)).whole()


def _margin(scenario: Scenario, progress: Progress = unreported) -> float:
    factor = least_premium_factor(
        _company(scenario), scenario.capital, scenario.target, _years(scenario), "ruin", progress
    )
    return (1 + scenario.model.loading) * factor.value - 1


def margin(scenario: Scenario, calculator: Calculator) -> float | RuinError | None:
    """The least safety margin at which today's capital stands ordinary bad years."""
    return calculator.later("Adding bad years", _margin, replace(scenario, name="", currency=""))


@dataclass(frozen=True, eq=False)
class BadYears:
    """Its methods put the finding beside each thing that would otherwise read as an all-clear."""

    scenario: Scenario
    needed: Outcome

    @property
    def _amount(self) -> str:
        return figures.value(self.scenario, "required_capital_by_horizon", self.needed)

    @property
    def _span(self) -> str:
        return wording.period(_years(self.scenario), 1)

    @property
    def enough(self) -> float:
        """As it is shown; 0 if it is not known."""
        return wording.round_up(self.needed.value) if isinstance(self.needed, Whole) else 0.0

    @property
    def is_short(self) -> bool:
        return isinstance(self.needed, Whole) and self.scenario.capital < self.needed.value

    @property
    def _counted(self) -> str:
        return "Only the luck of claims and the noise are counted." if self.scenario.model.noise_variance else LUCK_ONLY

    @property
    def on_the_room(self) -> str:
        if not isinstance(self.needed, Whole):
            return LUCK_ONLY
        return f"That allows for ordinary bad years, looking {self._span} ahead."

    def after_advice(self) -> str:
        """For the proposal that is advised."""
        if not self.is_short:
            return ""
        return f"But that counts only the luck of claims: ordinary bad years would need {self._amount} of capital."

    def beside(self, answer: Answer) -> Answer:
        if not isinstance(self.needed, Whole):
            rest = "Working out what ordinary bad years would call for…"
            if isinstance(self.needed, RuinError):
                rest = (
                    "Bad years, reserves and investments are not, and no figure for bad years could be worked out here."
                )
            # Not green for a moment, since bad years may yet withdraw it.
            status = "neutral" if self.needed is None and answer.status == "inside" else answer.status
            return replace(answer, status=status, scope=f"{self._counted} {rest}")
        amount = self._amount if self.needed.value else "no capital"
        scope = (
            f"{self._counted} With ordinary bad years ({_ASSUMED}), the limit over {self._span}, at year ends, calls "
            f"for {amount}{', more than you hold' if self.is_short else ''}. Reserves and investments would add to "
            "that."
        )
        if answer.status == "inside" and self.is_short:
            return Answer(answer.sentence, f"{answer.verdict} But bad years need {amount}.", "unsure", scope)
        return replace(answer, scope=scope)

    def surplus_figure(self, required: Outcome, doubt: str = "") -> Figure:
        """Nothing is to spare that bad years would take, or while there is a `doubt` about the claims."""
        figure = ruin.surplus_figure(self.scenario, required)
        if not isinstance(required, Whole) or self.scenario.capital < required.high:
            return figure
        if self.needed is None or (isinstance(self.needed, Whole) and self.needed.value > required.value):
            held = wording.money(self.scenario.capital, self.scenario.currency)
            return Figure("Needed with bad years", self._amount, f"you hold {held}")
        if doubt:
            return Figure(figure.label, "Not known", "the claims file leaves it open")
        return replace(figure, note=f"{figure.note}; luck of claims only")

    def method(self) -> str:
        if not isinstance(self.needed, Whole):
            return f"{_LABEL}: {self.needed or 'being worked out…'}"
        return (
            f"{_LABEL}: {self._amount} over {self._span}, {wording.accuracy(self.needed)}. It is the company model’s "
            f"figure for this insurer’s averages and treaty, with illustrative shocks ({_ASSUMED}) and capital checked "
            f"at each year’s end: {self.needed.method}."
        )


def work_out(scenario: Scenario, calculator: Calculator) -> BadYears:
    bare = replace(scenario, name="", currency="", capital=0)
    return BadYears(scenario, calculator.later("Adding bad years", _required, bare))
