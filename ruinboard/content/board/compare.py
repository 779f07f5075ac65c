"""How much the answer hangs on the model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core import Model, Scenario
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.calculator import Calculator, Outcome, slow_outcome
from ruin_core.decisions.insurer import Insurer
from ruin_core.results import PENDING, Result, is_pending
from ruinboard import wording
from ruinboard.charts import Chart
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES

_SCOPE = "They count little but the luck of claims. The page “Your company” adds bad years, reserves and investments."
_ALIKE = (
    "Every model has the same average income and claims. Its other assumptions are illustrations until you set them on "
    "its own page, under Models."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """An insurer under each of the `models`. The rows fill in one by one: first the chances, then the capitals."""

    insurer: Insurer[Any]
    models: Sequence[Model]

    @property
    def asked(self) -> Scenario:
        return replace(self.insurer.scenario, model=self.models[0])

    def chances(self) -> Results:
        """The models that are known so far, without their capitals. They are all that the answer needs."""
        return {title: Assessment.of(chance) for title, chance in self._arrived("ruin_probability").items()}

    def results(self) -> Results:
        chance, capital = map(self._arrived, ("ruin_probability", "required_capital"))
        return {title: Assessment.of(chance[title], capital[title]) for title in chance if title in capital}

    def _arrived(self, quantity: str) -> dict[str, Outcome]:
        scenario, calculator = self.asked, self.insurer.calculator
        asked = {TITLES[model.name]: replace(scenario, model=model) for model in self.models}
        found = {title: slow_outcome(calculator, x, scenario.limited(quantity), title) for title, x in asked.items()}
        return {title: each for title, each in found.items() if not is_pending(each)}

    def dissent(self) -> Results:
        """The models that put ruin above the limit, and so cast doubt on a verdict."""
        return {x: each for x, each in self.results().items() if assessments.status(self.asked, each) == "outside"}

    def finding(self) -> Finding:
        first, count, calculator = self.chances(), len(self.models), self.insurer.calculator
        said = (
            answer(self.asked, first) if len(first) == count else _answer_so_far(self.asked, first, count, calculator)
        )
        return Finding(said, self._charts(), notes=[_ALIKE], figures=self._headline())

    def in_a_pack(self, edited: Sequence[str]) -> Finding:
        """`edited` are the titles of the models whose assumptions are the user's."""
        whose = (
            f"You set the other assumptions of {wording.listed(edited)}; the rest"
            if edited
            else "Their other assumptions"
        )
        note = f"Every model has the same average income and claims. {whose} are illustrations."
        return replace(self.finding(), figures=(), notes=[note])

    def _headline(self) -> list[Figure]:
        results = self.results()
        return headline(self.asked, results if len(results) == len(self.models) else None)

    def _charts(self) -> list[Result[Chart]]:
        scenario, everyone = self.insurer.scenario, [TITLES[model.name] for model in self.models]

        def chart(results: Results, draw: Callable[[Results], Chart]) -> Result[Chart]:
            awaited = [title for title in everyone if title not in results]
            return assessments.with_awaited(draw(results), awaited) if results else PENDING

        return [
            chart(self.chances(), lambda x: assessments.chance_chart(scenario, x, "Chance of ruin in each model")),
            chart(self.results(), lambda x: assessments.capital_chart(scenario, x, "Capital needed in each model")),
        ]


def _answered(found: Results) -> list[str]:
    """The rows that have a chance of ruin, the most dangerous first."""
    return [row for row, result in assessments.ranked(found).items() if result.ruin_probability]


def _answer_so_far(scenario: Scenario, results: Results, count: int, calculator: Calculator) -> Answer:
    """No verdict yet, since any model that is still to come may change it."""
    if len(rows := _answered(results)) > 1:
        said = f"the chance of ruin{ruin.span(scenario)} {_spread(results, rows)} ({len(results)} of {count} so far)…"
    else:
        chance = figures.value(scenario, "ruin_probability", ruin.chance(scenario, calculator))
        said = f"the classical model puts the chance of ruin{ruin.span(scenario)} at {chance}. The others follow…"
    return Answer(f"{ruin.position(scenario)}, {said}", scope=_SCOPE, is_pending=True)


def _spread(found: Results, rows: Sequence[str]) -> str:
    least, most = (assessments.chance_text(found[rows[end]]) for end in (-1, 0))
    return f"is {most} in every model" if least == most else f"runs from {least} to {most}, depending on the model"


def answer(scenario: Scenario, found: Results) -> Answer:
    opening = ruin.position(scenario)
    rows = _answered(found)
    if not rows:
        return Answer(f"{opening}, no model has an answer. {next(iter(found.values())).reason}")
    statuses = [assessments.status(scenario, result) for result in found.values()]
    inside, limit = statuses.count("inside"), f"your {wording.percent(scenario.target)} limit"
    sentence = f"{opening}, the chance of ruin{ruin.span(scenario)} {_spread(found, rows)}."
    if unanswered := [row for row in found if row not in rows]:
        sentence = f"{sentence} That leaves out {', '.join(unanswered)}, for which there is no answer."
    if inside == len(found) and scenario.net_model.ruin_floor >= 1:
        return Answer(sentence, f"All {inside} are inside {limit}, but the book makes no profit.", "unsure", _SCOPE)
    if inside == len(found):
        return Answer(sentence, f"All {inside} are inside {limit}.", "inside", _SCOPE)
    if statuses.count("outside") == len(found):
        return Answer(sentence, f"All {len(found)} are above {limit}.", "outside", _SCOPE)
    if outside := statuses.count("outside"):
        count = f"{outside} of the {len(found)} {'are' if outside > 1 else 'is'}"
        return Answer(sentence, f"{count} above {limit}.", "unsure", _SCOPE)
    count = f"{inside or 'None'} of the {len(found)} {'are' if inside > 1 else 'is'}"
    return Answer(sentence, f"{count} surely inside {limit}.", "unsure", _SCOPE)


def headline(scenario: Scenario, found: Results | None) -> list[Figure]:
    labels = ("Lowest chance of ruin", "Highest chance of ruin", "Least capital needed", "Most capital needed")
    if found is None or not (rows := _answered(found)):
        return [Figure(label, "…" if found is None else "–") for label in labels]

    def need(row: str) -> float:
        required = found[row].required_capital
        return required.value if required else float("inf")

    shown = [
        (row, found[row].ruin_probability, assessments.chance_text(found[row], with_remark=False))
        for row in (rows[-1], rows[0])
    ] + [
        (row, found[row].required_capital, assessments.capital_text(scenario.currency, found[row], with_remark=False))
        for row in (min(rows, key=need), max(rows, key=need))
    ]
    return [
        Figure(label, wording.capitalised(text), row + assessments.remark(estimate))
        for label, (row, estimate, text) in zip(labels, shown, strict=True)
    ]
