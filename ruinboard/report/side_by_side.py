"""The page that opens a pack of several scenarios."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

from ruin_core import Estimate
from ruinboard import wording
from ruinboard.charts import Chart, Marker
from ruinboard.content import cases, figures, ranges
from ruinboard.content.company import rows
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.company.standing import BREACH, NEEDED, RUIN
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES
from ruinboard.report.document import Section, Subject

_LONGEST_LEGEND = 60
_LUCK_ONLY = "Only the luck of claims is counted. Each scenario’s first page gives the capital for ordinary bad years."
_NOT_ALIKE = (
    "A company’s figures are for its plan, and count the risks entered for it. The other models count only the luck "
    "of claims, and their limit is on ruin at any time unless a horizon is named. The two kinds are not like for like."
)


def section(subjects: Sequence[Subject]) -> Section:
    cells = [_cells(subject) for subject in subjects]
    headings = [heading for heading in cells[0] if any(row[heading] for row in cells)]
    table = Table(headings, [[row[heading] or "–" for heading in headings] for row in cells])
    mixed = len({is_company(subject.scenario) for subject in subjects}) > 1
    notes = [
        _NOT_ALIKE if mixed else "" if is_company(subjects[0].scenario) else _LUCK_ONLY,
        "Each scenario follows on its own pages.",
    ]
    together = Finding(charts=_together(subjects), tables=[table], notes=notes)
    return Section(together, title="The scenarios side by side", summary=True)


def _cells(subject: Subject) -> dict[str, str]:
    scenario = subject.scenario

    def value(quantity: str) -> str:
        if (outcome := subject.outcomes.get(quantity)) is None:
            return ""
        simulated = isinstance(outcome, Estimate) and outcome.source == "simulation"
        return figures.value(scenario, quantity, outcome) + (" (simulated)" if simulated else "")

    span = wording.period(scenario.horizon_or_year, scenario.year)
    if is_company(scenario):
        model, needed = rows.TITLE, f"{value(NEEDED)} for {wording.percent(scenario.target)} in {span}"
    else:
        cover = wording.treaty(scenario.reinsurance, scenario.currency) if scenario.reinsurance else "no treaty"
        model = f"{TITLES[claim_by_claim(scenario).model.name]}; {cover}"
        needed = f"{value(scenario.limited('required_capital'))} for {wording.percent(scenario.target)}"
        needed += "" if scenario.limit_horizon is None else f" in {span}"
    return {
        "Scenario": subject.name,
        "Model": model,
        "Capital": wording.money(scenario.capital, scenario.currency),
        "Margin": wording.percent(scenario.model.loading),
        "Ruin, ever": value("ruin_probability"),
        "Ruin by the horizon": f"{value(RUIN)} in {span}",
        "Below the requirement": value(BREACH) if isinstance(subject.outcomes.get(BREACH), Estimate) else "",
        "Capital needed": needed,
    }


def _together(subjects: Sequence[Subject]) -> list[Chart]:
    """Each scenario's own curve against capital in one chart, if they share a currency."""
    series, markers = [], []
    for subject, colour in zip(subjects, cycle(cases.COLOURS)):
        scenario, name = subject.scenario, subject.name[:_LONGEST_LEGEND]
        chance = subject.outcomes[scenario.limited("ruin_probability")]
        if scenario.limit_horizon is not None:
            name += f" (within {wording.period(scenario.horizon_or_year, scenario.year)})"
        elif any(each.scenario.limit_horizon is not None for each in subjects):
            name += " (ever)"
        if isinstance(subject.curve, Chart) and subject.curve.series and isinstance(chance, Estimate):
            series.append(replace(subject.curve.series[0], name=name, colour=colour))
            markers.append(Marker("", scenario.capital, chance.value, colour))
    if not series or len({subject.scenario.currency for subject in subjects}) > 1:
        return []
    axes = ranges.capital_axis(subjects[0].scenario), ranges.ruin_axis()
    alt = "Chance of ruin against starting capital for each scenario. The table has the figures."
    return [Chart("Chance of ruin; a diamond marks each scenario's capital", *axes, series, alt, markers)]
