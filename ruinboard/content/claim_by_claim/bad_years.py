"""What a claim-by-claim verdict leaves out: the capital that ordinary bad years would call for."""

from dataclasses import dataclass, replace

from ruin_core import Scenario
from ruin_core.cached import cached_property
from ruin_core.decisions.as_company import ORDINARY_COST_CV, ORDINARY_FREQUENCY_CV
from ruin_core.decisions.calculator import Outcome
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.estimate import Whole
from ruin_core.results import is_pending, known
from ruinboard import wording
from ruinboard.content import figures, ruin
from ruinboard.content.figures import Answer, Figure

LUCK_ONLY = "Only the luck of claims is counted."
_ASSUMED = (
    f"claim numbers varying by {wording.percent(ORDINARY_FREQUENCY_CV)} a year, "
    f"costs by {wording.percent(ORDINARY_COST_CV)}"
)
_LABEL = "Capital for ordinary bad years"


@dataclass(frozen=True, eq=False)
class BadYears:
    """Its methods put the finding beside each thing that would otherwise read as an all-clear."""

    insurer: ModelInsurer

    @property
    def scenario(self) -> Scenario:
        return self.insurer.scenario

    @cached_property
    def needed(self) -> Outcome:
        return self.insurer.capital_for_bad_years()

    @property
    def _amount(self) -> str:
        return figures.value(self.scenario, "required_capital_by_horizon", self.needed)

    @property
    def _span(self) -> str:
        return wording.period(self.scenario.whole_years, 1)

    @property
    def is_short(self) -> bool:
        return isinstance(self.needed, Whole) and self.scenario.capital < self.needed.value

    @property
    def _counted(self) -> str:
        return "Only the luck of claims and the noise are counted." if self.scenario.model.noise_variance else LUCK_ONLY

    def beside(self, answer: Answer) -> Answer:
        if not isinstance(self.needed, Whole):
            rest = "Working out what ordinary bad years would call for…"
            if not is_pending(self.needed):
                rest = (
                    "Bad years, reserves and investments are not, and no figure for bad years could be worked out here."
                )
            # Not green for a moment, since bad years may yet withdraw it.
            status = "neutral" if is_pending(self.needed) and answer.status == "inside" else answer.status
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

    def surplus_figure(self, allows_room: bool) -> Figure:
        """Nothing is to spare that bad years would take, or while the claims are in doubt."""
        required = self.insurer.required_capital
        figure = ruin.surplus_figure(self.scenario, required)
        if not isinstance(required, Whole) or self.scenario.capital < required.high:
            return figure
        if is_pending(self.needed) or ((bad := known(self.needed)) and bad.value > required.value):
            held = wording.money(self.scenario.capital, self.scenario.currency)
            return Figure("Needed with bad years", self._amount, f"you hold {held}")
        if not allows_room:
            return Figure(figure.label, "Not known", "the claims file leaves it open")
        return replace(figure, note=f"{figure.note}; luck of claims only")

    def method(self) -> str:
        if not isinstance(self.needed, Whole):
            return f"{_LABEL}: {self.needed}"
        return (
            f"{_LABEL}: {self._amount} over {self._span}, {wording.accuracy(self.needed)}. It is the company model’s "
            f"figure for this insurer’s averages and treaty, with illustrative shocks ({_ASSUMED}) and capital checked "
            f"at each year’s end: {self.needed.method}."
        )
