"""The board pack: each scenario's pages, after one that sets several scenarios side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ruin_core import Estimate, RuinError, Scenario
from ruin_core.decisions import Stress
from ruin_core.estimate import Whole
from ruin_core.quantities import MODEL_QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import assessments, figures, given_ruin, paths, ruin
from ruinboard.content.board import bad_years, frontier, over_time, reinsurance, remedies, stresses
from ruinboard.content.board.bad_years import BadYears
from ruinboard.content.calculator import AtOnce
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.company.outlook import USUAL_TARGET_RATIO
from ruinboard.content.figures import Answer, Sampling, Table, caught
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES
from ruinboard.report import company, method_page, side_by_side
from ruinboard.report.document import Document, Section, Subject, printable

Outcomes = Mapping[str, Whole | RuinError]


def document(
    scenarios: Sequence[AnyScenario],
    sampling: Sampling,
    tested: Sequence[Stress],
    quote: float,
    target_ratio: float = USUAL_TARGET_RATIO,
) -> Document:
    names = [printable(scenario.name).strip() or "Your insurer" for scenario in scenarios]
    if len(scenarios) > 1:
        names = [f"{number}. {name}" for number, name in enumerate(names, 1)]
    subjects = [
        company.subject(name, each, sampling, tested, target_ratio)
        if is_company(each)
        else _subject(name, claim_by_claim(each), sampling, tested, quote)
        for name, each in zip(names, scenarios, strict=True)
    ]
    return Document("Board pack", sampling, subjects, [side_by_side.section(subjects)] if len(subjects) > 1 else [])


def outcomes_of(scenario: Scenario, sampling: Sampling) -> dict[str, Whole | RuinError]:
    return {quantity: figures.attempt(scenario, quantity, sampling) for quantity in MODEL_QUANTITIES}


def _subject(name: str, scenario: Scenario, sampling: Sampling, tested: Sequence[Stress], quote: float) -> Subject:
    outcomes = outcomes_of(scenario, sampling)
    margin = scenario.reinsurance.loading if scenario.reinsurance else quote
    searches = caught(reinsurance.search, replace(scenario, reinsurance=None), margin, sampling)
    found = caught(ruin.work_out, scenario, AtOnce(sampling))
    bad = bad_years.work_out(scenario, AtOnce(sampling))
    if isinstance(found, RuinError):
        # Only a treaty that costs more than all the income leaves no insurer to describe.
        opening, outlook = Finding(Answer(f"{ruin.position(scenario)}: {found}", status="outside")), []
    else:
        opening, outlook = _opening(found, outcomes, bad), _outlook(scenario, sampling)
    sections = [
        Section(opening, title=name),
        _ways(scenario, outcomes, searches, margin, bad),
        Section(_frontier(scenario, outcomes["required_capital"], sampling)),
        *outlook,
        Section(_treaties(scenario, searches, margin), "What a treaty would do", "Reinsurance and stresses"),
        Section(_stresses(scenario, tested, sampling), "If things turn out worse"),
        *method_page.sections(scenario, outcomes, sampling, [bad.method()]),
    ]
    return Subject(name, scenario, outcomes, sections, curve=next(iter(opening.charts), None))


def _opening(found: ruin.Ruin, outcomes: Outcomes, bad: BadYears) -> Finding:
    scenario = found.scenario
    basis = f"Model: {TITLES[scenario.model.name]}."
    if scenario.reinsurance:
        basis += f" Reinsurance: {wording.treaty(scenario.reinsurance, scenario.currency)}."
    answer = bad.beside(ruin.answer(scenario, found.chance))
    return Finding(
        replace(answer, scope=f"{answer.scope} To count them, use the page “Your company”."),
        [ruin.chart(found)],
        notes=[f"{basis} {ruin.check(found).sentence}"],
        figures=[
            ruin.chance_figure(found),
            figures.figure(scenario, "ruin_by_horizon", outcomes["ruin_by_horizon"]),
            ruin.capital_figure(scenario, found.required_capital),
            bad.surplus_figure(found.required_capital),
        ],
    )


def _ways(
    scenario: Scenario, outcomes: Outcomes, searches: reinsurance.Searches | RuinError, margin: float, bad: BadYears
) -> Section:
    chance = outcomes["ruin_probability"]
    inside = isinstance(chance, Estimate) and wording.status(chance, scenario.target) == "inside"
    ways = [
        remedies.capital(scenario, outcomes["required_capital"]),
        remedies.premium(scenario, outcomes["required_premium"]),
        *([] if inside else [remedies.treaty(scenario, searches, margin)]),
    ]
    table = Table(("Lever", "Each by itself"), [(way.lever, bad.on_room(way).text) for way in ways])
    return Section(Finding(tables=[table]), "Room inside the limit" if inside else "Ways back inside the limit")


def _outlook(scenario: Scenario, sampling: Sampling) -> list[Section]:
    curve = caught(over_time.curve, scenario, sampling)
    ahead = Finding(
        charts=[curve if isinstance(curve, RuinError) else curve[0], caught(paths.fan, scenario, sampling)],
        tables=[] if isinstance(curve, RuinError) else [curve[1]],
        notes=["In the fan, a ruined future carries on below zero, as if a bank had lent the deficit."],
    )
    after_ruin = Finding(
        tables=[caught(given_ruin.table, scenario, sampling)],
        notes=["At ruin a bank lends the deficit. The total loan is the deepest deficit before recovery."],
    )
    futures = Finding(charts=[caught(paths.sample_paths, scenario, sampling)])
    return [Section(ahead, title="The outlook"), Section(futures), Section(after_ruin, "What ruin would look like")]


def _frontier(scenario: Scenario, required: Whole | RuinError, sampling: Sampling) -> Finding:
    margins = frontier.margins(scenario)
    if isinstance(required, Estimate) and required.source == "simulation":
        margins = margins[::-3][::-1]  # Each is a search by simulation.
    curve = caught(frontier.trace, scenario, margins, sampling)
    return Finding(charts=[curve if isinstance(curve, RuinError) else frontier.chart(scenario, curve, required)])


def _treaties(scenario: Scenario, searches: reinsurance.Searches | RuinError, margin: float) -> Finding:
    if isinstance(searches, RuinError):
        return Finding(Answer(str(searches)))
    answer = reinsurance.answer(scenario, searches, margin)
    if not any(option.required_capital for search in searches.values() for option in search.options):
        return Finding(answer)
    return Finding(answer, [reinsurance.chart(scenario, searches)], [reinsurance.table(scenario, searches)])


def _stresses(scenario: Scenario, tested: Sequence[Stress], sampling: Sampling) -> Finding:
    if not tested:
        return Finding(Answer("No stress was set."))
    found = caught(stresses.results, scenario, tested, sampling)
    if isinstance(found, RuinError):
        return Finding(Answer(str(found)))
    charts = [
        assessments.chance_chart(scenario, found, "Chance of ruin under stress"),
        assessments.capital_chart(scenario, found, "Capital needed under stress"),
    ]
    return Finding(stresses.answer(scenario, found), charts)
