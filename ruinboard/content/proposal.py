"""A pinned scenario beside the one on the sliders."""

from ruin_core import Company, Estimate, Scenario
from ruin_core.arrays import Floats
from ruin_core.models import as_classical
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Chart, Colour, Marker, Series
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.calculator import AtOnce
from ruinboard.content.company import outlook, rows, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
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


def _company_column(scenario: Scenario[Company], sampling: Sampling) -> dict[str, str]:
    company, currency, found = scenario.model, scenario.currency, standing.work_out(scenario, AtOnce(sampling))
    treaties = [f"{line.name}: {rows.cover(cover, currency)}" for line in company.lines for cover in line.reinsurance]
    return {
        "Model": rows.TITLE,
        "Capital": wording.money(scenario.capital, currency),
        "Safety margin": wording.percent(company.loading),
        "Expected claims": f"{wording.yearly(company.expected_claims, 1, currency)}, net",
        "Reinsurance": "; ".join(treaties) or "none",
        "Expected profit": f"{figures.value(scenario, 'expected_profit', found.profit)} a year",
        "Limit and horizon": f"{wording.percent(scenario.target)}, {wording.duration(standing.years(scenario), 1)}",
        "Chance of ruin by the horizon": standing.ruin_figure(found).value,
        "Chance of falling below the requirement": standing.breach_figure(found).value,
        "Capital needed over the plan": standing.capital_figure(found).value,
    }


def table(pinned: AnyScenario, proposal: AnyScenario, sampling: Sampling, progress: Progress = unreported) -> Table:
    def column(scenario: AnyScenario, step: Progress) -> dict[str, str]:
        if is_company(scenario):
            return _company_column(scenario, sampling)
        return _column(claim_by_claim(scenario), sampling, step)

    before, after = (column(each, part(progress, at, 2)) for at, each in enumerate((pinned, proposal)))
    cells = [(label, before.get(label, "–"), after.get(label, "–")) for label in before | after]
    return Table(("Figure", "Pinned", "Proposal"), cells)


def _top(scenario: AnyScenario, sampling: Sampling) -> float:
    if is_company(scenario):
        return outlook.capitals(standing.work_out(scenario, AtOnce(sampling)))[-1]
    return ranges.capital_top(claim_by_claim(scenario))


def _curve(scenario: AnyScenario, top: float, sampling: Sampling, progress: Progress) -> Estimate[Floats]:
    capitals = ranges.capitals(scenario, top, ruin.LINE_STEPS)
    if is_company(scenario):
        return outlook.theory_curve(scenario.model, capitals, standing.years(scenario))
    model = claim_by_claim(scenario).net_model
    if isinstance(curve := figures.caught(ruin.theory_curve, model, capitals, scenario.limit_horizon), Estimate):
        return curve
    return ruin.simulated_curve(
        model, ranges.capitals(scenario, top, ruin.DOT_STEPS), sampling, scenario.limit_horizon, progress
    )


def chart(pinned: AnyScenario, proposal: AnyScenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    sides: tuple[tuple[str, AnyScenario, Colour], ...] = (("Pinned", pinned, "grey"), ("Proposal", proposal, "blue"))
    top = max(_top(scenario, sampling) for _, scenario, _ in sides)
    series, markers = [], [ruin.limit_marker(proposal)]
    for index, (name, scenario, colour) in enumerate(sides):
        curve, legend = _curve(scenario, top, sampling, part(progress, index, 2)), name
        if is_company(scenario):
            legend += f", within {wording.period(standing.years(scenario), 1)}"
        elif is_company(pinned) or is_company(proposal):
            legend += ", ever, from the luck of claims alone"
        series.append(Series.of(curve, f"{legend} (simulated)" if curve.paths else legend, colour))
        markers.append(Marker(name, scenario.capital, curve[curve.at.tolist().index(scenario.capital)].value, colour))
    alt = (
        "Chance of ruin against starting capital, for the pinned scenario and the proposal. The table has the figures."
    )
    axes = ranges.capital_axis(proposal), ranges.ruin_axis()
    return Chart("Pinned against proposal", *axes, series, alt, markers, offer_log=True)
