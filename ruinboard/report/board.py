"""The board pack: four pages for each scenario, after one that sets several scenarios side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

from ruin_core import Estimate, RuinError, Scenario
from ruin_core.decisions import Stress
from ruin_core.estimate import Whole
from ruin_core.quantities import MODEL_QUANTITIES
from ruinboard import wording
from ruinboard.charts import Chart, Marker
from ruinboard.content import assessments, cases, figures, given_ruin, paths, ranges, ruin
from ruinboard.content.board import frontier, over_time, reinsurance, remedies, stresses
from ruinboard.content.calculator import AtOnce
from ruinboard.content.figures import Answer, Sampling, Table, caught
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES
from ruinboard.report import method_page
from ruinboard.report.document import Document, Section, Subject, printable

Outcomes = Mapping[str, Whole | RuinError]

_LONGEST_LEGEND = 60
_SIDE_BY_SIDE = ("ruin_probability", "ruin_by_horizon", "required_capital")


def document(scenarios: Sequence[Scenario], sampling: Sampling, tested: Sequence[Stress], quote: float) -> Document:
    names = [printable(scenario.name).strip() or "Your insurer" for scenario in scenarios]
    if len(scenarios) > 1:
        names = [f"{number}. {name}" for number, name in enumerate(names, 1)]
    subjects = [_subject(name, each, sampling, tested, quote) for name, each in zip(names, scenarios, strict=True)]
    return Document("Board pack", sampling, subjects, [_side_by_side(subjects)] if len(subjects) > 1 else [])


def outcomes_of(scenario: Scenario, sampling: Sampling) -> dict[str, Whole | RuinError]:
    return {quantity: figures.attempt(scenario, quantity, sampling) for quantity in MODEL_QUANTITIES}


def _subject(name: str, scenario: Scenario, sampling: Sampling, tested: Sequence[Stress], quote: float) -> Subject:
    outcomes = outcomes_of(scenario, sampling)
    margin = scenario.reinsurance.loading if scenario.reinsurance else quote
    searches = caught(reinsurance.search, replace(scenario, reinsurance=None), margin, sampling)
    found = caught(ruin.work_out, scenario, AtOnce(sampling))
    if isinstance(found, RuinError):
        # Only a treaty that costs more than all the income leaves no insurer to describe.
        opening, outlook = Finding(Answer(f"{ruin.position(scenario)}: {found}", status="outside")), []
    else:
        opening, outlook = _opening(found, outcomes), _outlook(scenario, sampling)
    sections = [
        Section(opening, title=name),
        _ways(scenario, outcomes, searches, margin),
        Section(_frontier(scenario, outcomes["required_capital"], sampling)),
        *outlook,
        Section(_treaties(scenario, searches, margin), "What a treaty would do", "Reinsurance and stresses"),
        Section(_stresses(scenario, tested, sampling), "If things turn out worse"),
        *method_page.sections(scenario, outcomes, sampling),
    ]
    return Subject(name, scenario, outcomes, sections)


def _opening(found: ruin.Ruin, outcomes: Outcomes) -> Finding:
    scenario = found.scenario
    basis = f"Model: {TITLES[scenario.model.name]}."
    if scenario.reinsurance:
        basis += f" Reinsurance: {wording.treaty(scenario.reinsurance, scenario.currency)}."
    return Finding(
        ruin.answer(scenario, found.chance),
        [ruin.chart(found)],
        notes=[f"{basis} {ruin.check(found).sentence}"],
        figures=[
            ruin.chance_figure(found),
            figures.figure(scenario, "ruin_by_horizon", outcomes["ruin_by_horizon"]),
            ruin.capital_figure(scenario, found.required_capital),
            ruin.surplus_figure(scenario, found.required_capital),
        ],
    )


def _ways(scenario: Scenario, outcomes: Outcomes, searches: reinsurance.Searches | RuinError, margin: float) -> Section:
    chance = outcomes["ruin_probability"]
    inside = isinstance(chance, Estimate) and wording.status(chance, scenario.target) == "inside"
    ways = [
        remedies.capital(scenario, outcomes["required_capital"]),
        remedies.premium(scenario, outcomes["required_premium"]),
        *([] if inside else [remedies.treaty(scenario, searches, margin)]),
    ]
    table = Table(("Lever", "Each by itself"), [(way.lever, way.text) for way in ways])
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


def _side_by_side(subjects: Sequence[Subject]) -> Section:
    def row(subject: Subject) -> tuple[str, ...]:
        scenario = subject.scenario
        cover = wording.treaty(scenario.reinsurance, scenario.currency) if scenario.reinsurance else "no treaty"
        values = []
        for quantity in _SIDE_BY_SIDE:
            outcome = subject.outcomes[quantity]
            simulated = isinstance(outcome, Estimate) and outcome.source == "simulation"
            values.append(figures.value(scenario, quantity, outcome) + (" (simulated)" if simulated else ""))
        return (
            subject.name,
            f"{TITLES[scenario.model.name]}; {cover}",
            wording.money(scenario.capital, scenario.currency),
            wording.percent(scenario.model.loading),
            values[0],
            f"{values[1]} in {wording.period(scenario.horizon_or_year, scenario.year)}",
            f"{values[2]} for {wording.percent(scenario.target)}",
        )

    headings = ("Scenario", "Model", "Capital", "Margin", "Ruin, ever", "By the horizon", "Capital needed")
    table = Table(headings, [row(subject) for subject in subjects])
    finding = Finding(charts=_together(subjects), tables=[table], notes=["Each scenario follows on its own pages."])
    return Section(finding, title="The scenarios side by side")


def _together(subjects: Sequence[Subject]) -> list[Chart]:
    """Each scenario's own curve against capital in one chart, if they share a currency."""
    series, markers = [], []
    for subject, colour in zip(subjects, cycle(cases.COLOURS)):
        own, chance = next(iter(subject.sections[0].finding.charts), None), subject.outcomes["ruin_probability"]
        if isinstance(own, Chart) and own.series and isinstance(chance, Estimate):
            series.append(replace(own.series[0], name=subject.name[:_LONGEST_LEGEND], colour=colour))
            markers.append(Marker("", subject.scenario.capital, chance.value, colour))
    if not series or len({subject.scenario.currency for subject in subjects}) > 1:
        return []
    axes = ranges.capital_axis(subjects[0].scenario), ranges.ruin_axis()
    alt = "Chance of ruin against starting capital for each scenario. The table has the figures."
    return [Chart("Chance of ruin; a diamond marks each scenario's capital", *axes, series, alt, markers)]
