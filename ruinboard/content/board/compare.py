"""How much the answer hangs on the model."""

from collections.abc import Sequence

from ruin_core import Model, Scenario
from ruinboard import wording
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.figures import Answer, Figure, Outcome, Progress, Sampling, part, unreported
from ruinboard.content.models.specs import TITLES

_SCOPE = "All seven count only the luck of claims. The page “Your company” adds bad years, reserves and investments."


def results(
    scenario: Scenario, models: Sequence[Model], sampling: Sampling, progress: Progress = unreported
) -> Results:
    return {
        TITLES[model.name]: assessments.assessed(scenario, model, sampling, part(progress, at, len(models)))
        for at, model in enumerate(models)
    }


def _answered(found: Results) -> list[str]:
    """The rows that have a chance of ruin, the most dangerous first."""
    return [row for row, result in assessments.ranked(found).items() if result.ruin_probability]


def first_answer(scenario: Scenario, classical: Outcome) -> Answer:
    """What can be said while the other models are worked out."""
    chance = figures.value(scenario, "ruin_probability", classical)
    return Answer(
        f"{ruin.position(scenario)}, the classical model puts the chance of ruin at {chance}. The others follow.",
        scope=_SCOPE,
    )


def answer(scenario: Scenario, found: Results) -> Answer:
    opening = ruin.position(scenario)
    rows = _answered(found)
    if not rows:
        return Answer(f"{opening}, no model has an answer. {next(iter(found.values())).reason}")
    least, most = (assessments.chance_text(found[rows[end]]) for end in (-1, 0))
    spread = f"is {most} in every model" if least == most else f"runs from {least} to {most}, depending on the model"
    statuses = [assessments.status(scenario, result) for result in found.values()]
    inside, limit = statuses.count("inside"), f"your {wording.percent(scenario.target)} limit"
    sentence = f"{opening}, the chance of ruin {spread}."
    if unanswered := [row for row in found if row not in rows]:
        sentence = f"{sentence[:-1]}. That leaves out {', '.join(unanswered)}, for which there is no answer."
    if inside == len(found):
        return Answer(sentence, f"All {inside} are inside {limit}.", "inside", _SCOPE)
    if statuses.count("outside") == len(found):
        return Answer(sentence, f"All {len(found)} are above {limit}.", "outside", _SCOPE)
    count = f"{inside or 'None'} of the {len(found)} {'are' if inside > 1 else 'is'}"
    return Answer(sentence, f"{count} {'surely ' if 'unsure' in statuses else ''}inside {limit}.", "unsure", _SCOPE)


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
        row_of_figures.append(Figure(label, value[:1].upper() + value[1:], f"{row} ({remark}" if remark else row))
    return row_of_figures
