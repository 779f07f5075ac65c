"""A company in a ranking: under the board's stresses, and beside the seven models of its averages."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruin_core import Company, RuinError, Scenario
from ruin_core.decisions import Stress
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import assessments, figures
from ruinboard.content.assessments import Results
from ruinboard.content.board import stresses
from ruinboard.content.calculator import AtOnce, Calculator
from ruinboard.content.company import rows, standing
from ruinboard.content.company.standing import Standing
from ruinboard.content.figures import Answer, Figure, Progress, Sampling, Table, unreported
from ruinboard.content.finding import Finding

NOT_ALIKE = (
    "The seven models take the company’s first-year averages: its lines as one book, premiums net of expenses, and no "
    "reinsurance, bad years, reserves, investments, tax or dividends. Their other assumptions are illustrations."
)


@dataclass(frozen=True)
class _Row:
    """A company's figures for its plan, under the names by which a ranking reads them."""

    ruin_probability: Whole | None
    required_capital: Whole | None
    reason: str


def _row(found: Standing) -> _Row:
    chance, needed = (each if isinstance(each, Whole) else None for each in (found.ruin, found.needed))
    reasons = (str(each) for each in (found.needed, found.ruin) if isinstance(each, RuinError))
    return _Row(chance, needed, " ".join(dict.fromkeys(reasons)))


def _stressed(
    scenario: Scenario[Company], tested: Sequence[Stress], progress: Progress = unreported
) -> dict[str, Standing]:
    found = {}
    for index, stress in enumerate(tested):
        progress(index / len(tested))
        company = scenario.model.stressed(stress.claim_size, stress.claim_rate, stress.premium)
        # A price cut would lower the standard formula's figure, and so flatter the chance of a breach.
        company = replace(company, requirement=standing.first_requirement(scenario.model))
        found[stress.name] = standing.work_out(replace(scenario, model=company), AtOnce(Sampling()))
    return found


def under_stress(scenario: Scenario[Company], calculator: Calculator, tested: Sequence[Stress]) -> Finding:
    cases = calculator.later("Applying stresses", _stressed, replace(scenario, name="", currency=""), tuple(tested))
    if cases is None:
        return Finding(Answer("Applying the stresses…"), [None, None])
    if isinstance(cases, RuinError):
        return Finding(Answer(str(cases)))
    today = standing.work_out(scenario, calculator)
    cases = cases | {stresses.TODAY: today}
    found = assessments.ranked({name: _row(case) for name, case in cases.items()})
    answer = stresses.answer(scenario, found)
    if answer.status == "inside" and (today.below_requirement or any(case.breach_worries for case in cases.values())):
        answer = Answer(answer.sentence, f"{answer.verdict} But the requirement is at risk.", "unsure")
    span = wording.period(standing.years(scenario), 1)
    charts = [
        assessments.chance_chart(scenario, found, f"Chance of ruin within {span}"),
        assessments.capital_chart(scenario, found, "Capital needed for your limit"),
    ]
    columns = 3 if today.requirement else 2
    table = Table(
        ("Case", "Expected result, first year", "Chance of falling below the requirement")[:columns],
        [
            (
                name,
                figures.value(scenario, "expected_profit", cases[name].profit),
                standing.breach_figure(cases[name]).value,
            )[:columns]
            for name in found
        ],
    )
    note = (
        "A stress lasts for the whole plan, with no response from management. Reserves, the requirement and treaties "
        "at a fixed price stay as they are."
    )
    return Finding(replace(answer, scope=standing.scope(scenario.model)), charts, [table], [note])


def beside_models(found: Standing, models: Results) -> Results:
    """Each row's name says how long it looks ahead."""
    name = f"{rows.TITLE}, {wording.duration(standing.years(found.scenario), 1)}"
    return {name: _row(found)} | {f"{title}, ever": result for title, result in assessments.ranked(models).items()}


def answer_beside_models(found: Standing) -> Answer:
    own = standing.answer(found)
    if isinstance(found.ruin, RuinError):
        return own
    sentence = f"Over {standing.plan(found.scenario)}, the company’s chance of ruin is {wording.estimate(found.ruin)}."
    reinsured = any(line.reinsurance for line in found.scenario.model.lines)
    others = (
        "The seven models answer another question: ruin at any time, however late, from the luck of claims alone"
        f"{', and without your reinsurance' if reinsured else ''}."
    )
    return replace(own, sentence=sentence, scope=f"{others} The verdict is the company’s. {own.scope}")


def figures_beside_models(found: Standing, of_models: Sequence[Figure]) -> list[Figure]:
    """`of_models` is the row that Compare shows for the seven."""
    span = f"within {wording.period(standing.years(found.scenario), 1)}"
    _, highest, _, most = of_models
    return [
        replace(standing.ruin_figure(found), label=f"Company: ruin {span}"),
        replace(highest, label="Models: highest ruin, ever"),
        replace(standing.capital_figure(found), label="Company: capital needed"),
        replace(most, label="Models: most capital needed"),
    ]
