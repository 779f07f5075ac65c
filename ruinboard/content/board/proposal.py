"""A pinned scenario beside the one on the sliders."""

from ruin_core import Estimate, Scenario
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.charts import Chart, Colour, Marker, Series
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.figures import Progress, Sampling, Table, part, unreported
from ruinboard.content.models.specs import TITLES

_QUANTITIES = ("ruin_probability", "ruin_by_horizon", "required_capital")


def _column(scenario: Scenario, sampling: Sampling, progress: Progress) -> dict[str, str]:
    insurer, treaty, currency = as_classical(scenario.model), scenario.reinsurance, scenario.currency
    cover = treaty.expected_cost(scenario.model) if treaty else 0.0
    cells = {
        "Model": TITLES[scenario.model.name],
        "Capital": wording.money(scenario.capital, currency),
        "Safety margin": wording.percent(scenario.model.loading),
        "Expected claims": wording.yearly(insurer.expected_claims, scenario.year, currency),
        "Reinsurance": wording.treaty(treaty, currency) if treaty else "none",
        "Expected profit": wording.yearly(insurer.loading * insurer.expected_claims - cover, scenario.year, currency),
        "Limit and horizon": f"{wording.percent(scenario.target)}, "
        + wording.duration(scenario.horizon_or_year, scenario.year),
    }
    labels = ("Chance of ruin, ever", "Chance of ruin by the horizon", "Capital needed")
    for index, (label, quantity) in enumerate(zip(labels, _QUANTITIES, strict=True)):
        outcome = figures.attempt(scenario, quantity, sampling, part(progress, index, len(_QUANTITIES)))
        if isinstance(outcome, Estimate):
            cells[label] = figures.value(scenario, quantity, outcome) + (" (simulated)" if outcome.paths else "")
        else:
            cells[label] = str(outcome)
    return cells


def table(pinned: Scenario, proposal: Scenario, sampling: Sampling, progress: Progress = unreported) -> Table:
    before, after = (_column(each, sampling, part(progress, at, 2)) for at, each in enumerate((pinned, proposal)))
    return Table(("Figure", "Pinned", "Proposal"), [(label, before[label], after[label]) for label in before])


def chart(pinned: Scenario, proposal: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    sides: tuple[tuple[str, Scenario, Colour], ...] = (("Pinned", pinned, "grey"), ("Proposal", proposal, "blue"))
    top = max(ranges.capital_top(scenario) for _, scenario, _ in sides)
    series, markers = [], [ruin.limit_marker(proposal)]
    for index, (name, scenario, colour) in enumerate(sides):
        capitals = ranges.capitals(scenario, top, ruin.LINE_STEPS)
        curve = figures.caught(ruin.theory_curve, scenario.net_model, capitals)
        if not isinstance(curve, Estimate):
            capitals = ranges.capitals(scenario, top, ruin.DOT_STEPS)
            curve = ruin.simulated_curve(scenario.net_model, capitals, sampling, part(progress, index, 2))
        series.append(Series.of(curve, f"{name} (simulated)" if curve.paths else name, colour))
        markers.append(Marker(name, scenario.capital, curve[capitals.index(scenario.capital)].value, colour))
    alt = (
        "Chance of ruin against starting capital, for the pinned scenario and the proposal. The table has the figures."
    )
    axes = ranges.capital_axis(proposal), ranges.ruin_axis()
    return Chart("Pinned against proposal", *axes, series, alt, markers, offer_log=True)
