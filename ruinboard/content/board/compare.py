"""How much the answer hangs on the model."""

from collections.abc import Sequence
from dataclasses import replace

from ruin_core import Model, Scenario
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.calculator import Calculator, needed, outcome
from ruinboard.content.company import comparisons, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, Figure, Outcome, Progress, Sampling, part, unreported
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES

_SCOPE = "They count little but the luck of claims. The page “Your company” adds bad years, reserves and investments."


_ALIKE = (
    "Every model has the same average income and claims. Its other assumptions are illustrations until you set them on "
    "its own page, under Models."
)


def finding(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Finding:
    """The answer, four figures and two charts. `models` are the visitor's, the classical one first."""
    insurer, results = _insurer(scenario, models), _of_models(scenario, models, calculator)
    rows, shown, within = found(scenario, models, calculator), headline(insurer, results), None
    if is_company(scenario):
        own = standing.work_out(scenario, calculator)
        said, shown = comparisons.answer_beside_models(own), comparisons.figures_beside_models(own, shown)
        within = ""  # Each row's name says how far it looks.
    elif results is None:
        said = _first_answer(insurer, outcome(calculator, insurer, insurer.limited("ruin_probability")))
    else:
        said = answer(insurer, results)
    charts = [
        None if rows is None else assessments.chance_chart(scenario, rows, "Chance of ruin in each model", within),
        None if rows is None else assessments.capital_chart(scenario, rows, "Capital needed in each model"),
    ]
    return Finding(said, charts, notes=[comparisons.NOT_ALIKE if is_company(scenario) else _ALIKE], figures=shown)


def found(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Results | None:
    """A row for each model, after the company's own if it is one. None while they are awaited."""
    results = _of_models(scenario, models, calculator)
    if results is None or not is_company(scenario):
        return results
    return comparisons.beside_models(standing.work_out(scenario, calculator), results)


def _insurer(scenario: AnyScenario, models: Sequence[Model]) -> Scenario:
    insurer = replace(claim_by_claim(scenario), model=models[0])
    return ruin.for_ever(insurer) if is_company(scenario) else insurer


def _of_models(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Results | None:
    bare = replace(_insurer(scenario, models), name="", currency="")
    return needed(calculator.later("Comparing the models", _results, bare, tuple(models), calculator.sampling))


def _results(
    scenario: Scenario, models: Sequence[Model], sampling: Sampling, progress: Progress = unreported
) -> Results:
    return {
        TITLES[model.name]: assessments.assessed(scenario, model, sampling, part(progress, at, len(models)))
        for at, model in enumerate(models)
    }


def _answered(found: Results) -> list[str]:
    """The rows that have a chance of ruin, the most dangerous first."""
    return [row for row, result in assessments.ranked(found).items() if result.ruin_probability]


def _first_answer(scenario: Scenario, classical: Outcome) -> Answer:
    """What can be said while the other models are worked out."""
    chance = figures.value(scenario, "ruin_probability", classical)
    found = f"the classical model puts the chance of ruin{ruin.span(scenario)} at {chance}"
    return Answer(f"{ruin.position(scenario)}, {found}. The others follow.", scope=_SCOPE)


def answer(scenario: Scenario, found: Results) -> Answer:
    opening = ruin.position(scenario)
    rows = _answered(found)
    if not rows:
        return Answer(f"{opening}, no model has an answer. {next(iter(found.values())).reason}")
    least, most = (assessments.chance_text(found[rows[end]]) for end in (-1, 0))
    spread = f"is {most} in every model" if least == most else f"runs from {least} to {most}, depending on the model"
    statuses = [assessments.status(scenario, result) for result in found.values()]
    inside, limit = statuses.count("inside"), f"your {wording.percent(scenario.target)} limit"
    sentence = f"{opening}, the chance of ruin{ruin.span(scenario)} {spread}."
    if unanswered := [row for row in found if row not in rows]:
        sentence = f"{sentence[:-1]}. That leaves out {', '.join(unanswered)}, for which there is no answer."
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

    shown = [(row, assessments.chance_text(found[row])) for row in (rows[-1], rows[0])]
    shown += [
        (row, assessments.capital_text(scenario, found[row])) for row in (min(rows, key=need), max(rows, key=need))
    ]
    row_of_figures = []
    for label, (row, text) in zip(labels, shown, strict=True):
        value, _, remark = text.partition(" (")
        row_of_figures.append(Figure(label, wording.capitalised(value), f"{row} ({remark}" if remark else row))
    return row_of_figures
