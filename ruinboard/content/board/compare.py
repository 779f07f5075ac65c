"""How much the answer hangs on the model."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ruin_core import Model, RuinError, Scenario
from ruin_core.estimate import Whole
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Chart
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.assessments import Results
from ruinboard.content.calculator import Calculator, slow_outcome
from ruinboard.content.company import comparisons, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES

_SCOPE = "They count little but the luck of claims. The page “Your company” adds bad years, reserves and investments."
_ALIKE = (
    "Every model has the same average income and claims. Its other assumptions are illustrations until you set them on "
    "its own page, under Models."
)


def finding(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Finding:
    """The answer, four figures and two charts, which fill in model by model: first the chances, then the capitals."""
    insurer, known = _insurer(scenario, models), chances(scenario, models, calculator)
    results = _with_capitals(scenario, models, calculator)
    shown, within = headline(insurer, results if len(results) == len(models) else None), None
    if is_company(scenario):
        own = standing.work_out(scenario, calculator)
        said, shown = comparisons.answer_beside_models(own), comparisons.figures_beside_models(own, shown)
        within = ""  # Each name says how far it looks.
    elif len(known) < len(models):
        said = _answer_so_far(insurer, known, len(models), calculator)
    else:
        said = answer(insurer, known)

    def chart(so_far: Results, draw: Callable[[Results], Chart]) -> Chart | None:
        awaited = [TITLES[model.name] for model in models if TITLES[model.name] not in so_far]
        names = [comparisons.for_ever(title) for title in awaited] if is_company(scenario) else awaited
        return assessments.with_awaited(draw(_rows(scenario, so_far, calculator)), names) if so_far else None

    charts = [
        chart(known, lambda rows: assessments.chance_chart(scenario, rows, "Chance of ruin in each model", within)),
        chart(results, lambda rows: assessments.capital_chart(scenario, rows, "Capital needed in each model")),
    ]
    return Finding(said, charts, notes=[comparisons.NOT_ALIKE if is_company(scenario) else _ALIKE], figures=shown)


def found(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Results | None:
    """A row for each model, after the company's own if it is one. None while any is awaited."""
    results = _with_capitals(scenario, models, calculator)
    return _rows(scenario, results, calculator) if len(results) == len(models) else None


def chances(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Results:
    """The rows that are known so far, without their capitals. They are all that the answer needs."""
    known = _so_far(scenario, models, "ruin_probability", calculator)
    return {title: assessments.Row.of(chance) for title, chance in known.items()}


def _rows(scenario: AnyScenario, results: Results, calculator: Calculator) -> Results:
    return (
        comparisons.beside_models(standing.work_out(scenario, calculator), results) if is_company(scenario) else results
    )


def _insurer(scenario: AnyScenario, models: Sequence[Model]) -> Scenario:
    insurer = replace(claim_by_claim(scenario), model=models[0])
    return ruin.for_ever(insurer) if is_company(scenario) else insurer


def _so_far(
    scenario: AnyScenario, models: Sequence[Model], quantity: str, calculator: Calculator
) -> dict[str, Whole | RuinError]:
    insurer, known = _insurer(scenario, models), {}
    for model in models:
        title = TITLES[model.name]
        outcome = slow_outcome(calculator, replace(insurer, model=model), insurer.limited(quantity), title)
        if outcome is not None:
            known[title] = outcome
    return known


def _with_capitals(scenario: AnyScenario, models: Sequence[Model], calculator: Calculator) -> Results:
    chance, needed = (_so_far(scenario, models, name, calculator) for name in ("ruin_probability", "required_capital"))
    return {title: assessments.Row.of(chance[title], needed[title]) for title in chance if title in needed}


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
    return Answer(f"{ruin.position(scenario)}, {said}", scope=_SCOPE)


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
