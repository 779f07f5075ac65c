"""A pinned scenario beside the one on the sliders."""

import math
from dataclasses import replace

from ruin_core import Company, Estimate, Scenario
from ruin_core.arrays import Floats
from ruin_core.models import as_classical
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Chart, Colour, Marker, Series
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.board import verdict
from ruinboard.content.calculator import AtOnce, Calculator
from ruinboard.content.company import outlook, rows, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, Progress, Sampling, Table, part, unreported
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import TITLES

_DETAILS = ("Expected claims", "Expected profit")
_NONE = "none"
_NEEDED = "Capital needed for the limit"
_SAME = Answer("The sliders are where they were when the scenario was pinned.", "Move one to make a proposal.")


def finding(pinned: AnyScenario, proposal: AnyScenario, calculator: Calculator, cost_of_capital: float) -> Finding:
    """What the proposal changes and what that does, with both curves and both columns of figures."""
    both = pinned, proposal, calculator.sampling
    return Finding(
        _SAME if pinned == proposal else _answer(pinned, proposal, calculator),
        [calculator.later("Comparing", chart, *both)],
        [calculator.later("Comparing", table, *both, cost_of_capital)],
    )


def changes_only(found: Finding) -> Finding:
    """Without the details, and the rows that read the same in both columns, to fit on a projector."""
    whole = found.tables[0]
    if not isinstance(whole, Table):
        return found
    shown = [row for row in whole.rows if row[1] != row[2] and row[0] not in _DETAILS]
    return replace(found, tables=[Table(whole.headings, shown)])


def _answer(pinned: AnyScenario, proposal: AnyScenario, calculator: Calculator) -> Answer:
    before, after = (verdict.chance(each, calculator) for each in (pinned, proposal))
    was, now = (figures.value(proposal, "ruin_probability", chance).lower() for chance in (before, after))
    then = "" if ruin.span(pinned) == ruin.span(proposal) else ruin.span(pinned) or " ever"
    effect = f"stays at {now}" if was + then == now else f"goes from {was}{then} to {now}"
    sentence = f"The proposal {standing.listed(_changes(pinned, proposal))}. The chance of ruin{ruin.span(proposal)}"
    return replace(verdict.answer(proposal, calculator), sentence=f"{sentence} {effect}.")


def _changes(pinned: AnyScenario, proposal: AnyScenario) -> list[str]:
    changes, currency = [], proposal.currency
    if more := proposal.capital - pinned.capital:
        changes.append(f"{'adds' if more > 0 else 'releases'} {wording.money(abs(more), currency)} of capital")
    if type(pinned.model) is not type(proposal.model):
        return [*changes, "uses another model"]
    (income, claims), (new_income, new_claims) = _book(pinned), _book(proposal)
    for name, was, now in (("premiums", income, new_income), ("expected claims", claims, new_claims)):
        if not math.isclose(was, now):
            by = f"by {wording.percent(abs(now / was - 1))}" if was else f"to {wording.yearly(now, 1, currency)}"
            changes.append(f"{'raises' if now > was else 'lowers'} {name} {by}")
    old, new = _covers(pinned), _covers(proposal)
    for place in (place for place in old | new if old.get(place, _NONE) != new.get(place, _NONE)):
        verb = "buys" if old.get(place, _NONE) == _NONE else "drops" if new.get(place, _NONE) == _NONE else "changes"
        changes.append(f"{verb} {place[0].lower()}{place[1:]}")
    if (pinned.target, ruin.span(pinned)) != (proposal.target, ruin.span(proposal)):
        changes.append("changes the limit")
    return changes or ["changes other assumptions"]


def _book(scenario: AnyScenario) -> tuple[float, float]:
    """A year's premiums and expected claims, before reinsurance."""
    if is_company(scenario):
        lines = scenario.model.lines
        return sum(line.premium for line in lines), sum(line.claim_rate * line.claim_size.mean for line in lines)
    return scenario.model.expected_income * scenario.year, scenario.model.expected_claims * scenario.year


def _covers(scenario: AnyScenario) -> dict[str, str]:
    """A row for the treaty, or one for each line's."""
    currency = scenario.currency
    if not is_company(scenario):
        return {"Reinsurance": wording.treaty(scenario.reinsurance, currency) if scenario.reinsurance else _NONE}
    return {
        f"Reinsurance for {line.name}": "; ".join(rows.cover(each, currency) for each in line.reinsurance) or _NONE
        for line in scenario.model.lines
    }


def _priced(scenario: AnyScenario, profit: float, cost_of_capital: float) -> dict[str, str]:
    """`profit` is a year's."""
    cost = cost_of_capital * scenario.capital
    amounts = {
        "Expected profit": profit,
        f"Cost of capital at {wording.percent(cost_of_capital)}": cost,
        "Profit after that cost": profit - cost,
    }
    return {label: wording.yearly(amount, 1, scenario.currency) for label, amount in amounts.items()}


def _column(scenario: Scenario, sampling: Sampling, cost_of_capital: float, progress: Progress) -> dict[str, str]:
    insurer, treaty, currency = as_classical(scenario.model), scenario.reinsurance, scenario.currency
    cover = treaty.expected_cost(scenario.model) if treaty else 0.0
    cells = {
        "Model": TITLES[scenario.model.name],
        "Capital": wording.money(scenario.capital, currency),
        "Safety margin": wording.percent(scenario.model.loading),
        "Expected claims": wording.yearly(insurer.expected_claims, scenario.year, currency),
        **_covers(scenario),
        **_priced(scenario, (insurer.loading * insurer.expected_claims - cover) * scenario.year, cost_of_capital),
        "Limit on ruin": _limit(scenario),
    }
    asked = {figures.label(scenario, quantity): quantity for quantity in ("ruin_probability", "ruin_by_horizon")}
    asked[_NEEDED] = scenario.limited("required_capital")
    for index, (label, quantity) in enumerate(asked.items()):
        outcome = figures.attempt(scenario, quantity, sampling, part(progress, index, len(asked)))
        if isinstance(outcome, Estimate):
            cells[label] = figures.value(scenario, quantity, outcome) + (" (simulated)" if outcome.paths else "")
        else:
            cells[label] = str(outcome)
    return cells


def _limit(scenario: AnyScenario) -> str:
    return wording.percent(scenario.target) + (ruin.span(scenario) or ", ever")


def _company_column(scenario: Scenario[Company], sampling: Sampling, cost_of_capital: float) -> dict[str, str]:
    company, currency, found = scenario.model, scenario.currency, standing.work_out(scenario, AtOnce(sampling))
    return {
        "Model": rows.TITLE,
        "Capital": wording.money(scenario.capital, currency),
        "Safety margin": wording.percent(company.loading),
        "Expected claims": f"{wording.yearly(company.expected_claims, 1, currency)}, net",
        **_covers(scenario),
        **(_priced(scenario, found.profit.value, cost_of_capital) if isinstance(found.profit, Estimate) else {}),
        "Limit on ruin": _limit(scenario),
        figures.label(scenario, standing.RUIN): ruin.chance_figure(found.scenario, found.ruin).value,
        "Chance of falling below the requirement": standing.breach_figure(found).value,
        _NEEDED: standing.capital_figure(found).value,
    }


def table(
    pinned: AnyScenario,
    proposal: AnyScenario,
    sampling: Sampling,
    cost_of_capital: float,
    progress: Progress = unreported,
) -> Table:
    def column(scenario: AnyScenario, step: Progress) -> dict[str, str]:
        if is_company(scenario):
            return _company_column(scenario, sampling, cost_of_capital)
        return _column(claim_by_claim(scenario), sampling, cost_of_capital, step)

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
        if ruin.span(pinned) or ruin.span(proposal):
            legend += f",{ruin.span(scenario) or ' ever'}"
        if not is_company(scenario) and (is_company(pinned) or is_company(proposal)):
            legend += ", from the luck of claims alone"
        series.append(Series.of(curve, f"{legend} (simulated)" if curve.paths else legend, colour))
        markers.append(Marker(name, scenario.capital, curve[curve.at.tolist().index(scenario.capital)].value, colour))
    alt = (
        "Chance of ruin against starting capital, for the pinned scenario and the proposal. The table has the figures."
    )
    axes = ranges.capital_axis(proposal), ranges.ruin_axis()
    return Chart("Pinned against proposal", *axes, series, alt, markers, offer_log=True)
