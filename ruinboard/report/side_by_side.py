"""The page that opens a pack of several scenarios."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

from ruin_core import Company, Estimate
from ruinboard import wording
from ruinboard.charts import Chart, Marker
from ruinboard.content import cases, figures, ranges
from ruinboard.content.company.verdict import BREACH, RUIN
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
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
    kinds = {subject.scenario.model.name == Company.name for subject in subjects}
    notes = [
        _NOT_ALIKE if len(kinds) > 1 else "" if any(kinds) else _LUCK_ONLY,
        "Each scenario follows on its own pages.",
    ]
    together = Finding(charts=_together(subjects), tables=[table], notes=notes)
    return Section(together, title="The scenarios side by side", summary=True)


def _cells(subject: Subject) -> dict[str, str]:
    scenario = subject.scenario

    def value(quantity: str) -> str:
        return figures.brief(scenario, quantity, subject.outcomes[quantity]) if quantity in subject.outcomes else ""

    span = wording.period(scenario.horizon_or_year, scenario.year)
    capital = f"{value(scenario.limited('required_capital'))} for {wording.percent(scenario.target)}"
    return {
        "Scenario": subject.name,
        "Model": subject.model
        + (f"; {wording.treaty(treaty, scenario.currency)}" if (treaty := scenario.reinsurance) else ""),
        "Capital": wording.money(scenario.capital, scenario.currency),
        "Margin": wording.percent(scenario.model.loading),
        "Ruin, ever": value("ruin_probability"),
        "Ruin by the horizon": f"{value(RUIN)} in {span}",
        "Below the requirement": value(BREACH) if isinstance(subject.outcomes.get(BREACH), Estimate) else "",
        "Capital needed": capital + f" in {span}" * (scenario.limit_horizon is not None),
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
        curve = subject.curve and subject.curve()
        if isinstance(curve, Chart) and curve.series and isinstance(chance, Estimate):
            series.append(replace(curve.series[0], name=name, colour=colour))
            markers.append(Marker("", scenario.capital, chance.value, colour))
    if not series or len({subject.scenario.currency for subject in subjects}) > 1:
        return []
    axes = ranges.capital_axis(subjects[0].scenario), ranges.ruin_axis()
    alt = "Chance of ruin against starting capital for each scenario. The table has the figures."
    return [Chart("Chance of ruin; a diamond marks each scenario's capital", *axes, series, alt, markers)]
