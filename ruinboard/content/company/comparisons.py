"""A company in a ranking, beside the other models, which take its averages."""

from collections.abc import Sequence
from dataclasses import replace

from ruin_core import RuinError
from ruinboard import wording
from ruinboard.content import assessments, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.company import rows, standing
from ruinboard.content.company.standing import Standing
from ruinboard.content.figures import Answer, Figure

NOT_ALIKE = (
    "The other models take the company’s first-year averages: its lines as one book, premiums net of expenses, and no "
    "reinsurance, bad years, reserves, investments, tax or dividends. Their other assumptions are illustrations."
)


def beside_models(found: Standing, models: Results) -> Results:
    """Each row's name says how long it looks ahead."""
    name = f"{rows.TITLE}, {wording.duration(standing.years(found.scenario), 1)}"
    return {name: assessments.Row.of(found.ruin, found.needed)} | {
        for_ever(title): result for title, result in assessments.ranked(models).items()
    }


def for_ever(title: str) -> str:
    return f"{title}, ever"


def answer_beside_models(found: Standing) -> Answer:
    own = standing.answer(found)
    if isinstance(found.ruin, RuinError):
        return own
    sentence = f"Over {standing.plan(found.scenario)}, the company’s chance of ruin is {wording.estimate(found.ruin)}."
    reinsured = any(line.reinsurance for line in found.scenario.model.lines)
    others = (
        "The other models answer another question: ruin at any time, however late, from the luck of claims alone"
        f"{', and without your reinsurance' if reinsured else ''}."
    )
    return replace(own, sentence=sentence, scope=f"{others} The verdict is the company’s. {own.scope}")


def figures_beside_models(found: Standing, of_models: Sequence[Figure]) -> list[Figure]:
    """`of_models` is the row that Compare shows for the other models."""
    span = f"within {wording.period(standing.years(found.scenario), 1)}"
    _, highest, _, most = of_models
    return [
        replace(ruin.chance_figure(found.scenario, found.ruin), label=f"Company: ruin {span}"),
        replace(highest, label="Models: highest ruin, ever"),
        replace(standing.capital_figure(found), label="Company: capital needed"),
        replace(most, label="Models: most capital needed"),
    ]
