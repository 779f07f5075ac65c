"""A pinned scenario beside the one on the sliders."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core.decisions.calculator import AtOnce, Calculator, Outcome, Sampling, outcome
from ruin_core.decisions.insurer import Insurer
from ruin_core.progress import Progress, unreported
from ruin_core.results import caught, is_hopeless, reason
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Chart, Colour, Marker, Series
from ruinboard.content import appetite, figures, ranges, ruin
from ruinboard.content.board.views import view_of
from ruinboard.content.company import rows
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.view import View

ENDS = ("Pinned", "Proposal")
_NONE = "none"
_CHANCES = ("ruin_probability", "ruin_by_horizon", "breach_by_horizon")
_SAME = Answer("The sliders are where they were when the scenario was pinned.", "Move one to make a proposal.")


def finding(
    pinned: AnyScenario, proposal: AnyScenario, calculator: Calculator, cost_of_capital: float, *, brief: bool = False
) -> Finding:
    """What the proposal changes and what that does, with both curves and both columns of figures.

    A `brief` table fits on a projector: it leaves out the details, and the rows that read the same in both columns.
    """
    both = pinned, proposal, calculator.sampling
    return Finding(
        _SAME if pinned == proposal else _answer(view_of(pinned, calculator), view_of(proposal, calculator)),
        [calculator.later("Comparing", chart, *both)],
        [calculator.later("Comparing", table, *both, cost_of_capital, brief)],
    )


def _answer(pinned: View[Any], proposal: View[Any]) -> Answer:
    was, now = (figures.value(x.scenario, "ruin_probability", x.insurer.ruin).lower() for x in (pinned, proposal))
    before, after = ruin.span(pinned.scenario), ruin.span(proposal.scenario)
    then = "" if before == after else before or " ever"
    effect = f"stays at {now}" if was + then == now else f"goes from {was}{then} to {now}"
    changes = wording.listed(_changes(pinned.insurer, proposal.insurer))
    return replace(proposal.verdict(), sentence=f"The proposal {changes}. The chance of ruin{after} {effect}.")


def _changes(pinned: Insurer[Any], proposal: Insurer[Any]) -> list[str]:
    old, new = pinned.scenario, proposal.scenario
    changes, currency = [], new.currency
    if more := new.capital - old.capital:
        changes.append(f"{'adds' if more > 0 else 'releases'} {wording.money(abs(more), currency)} of capital")
    if type(old.model) is not type(new.model):
        return [*changes, "uses another model"]
    books = ("premiums", pinned.premium, proposal.premium), ("expected claims", pinned.claims, proposal.claims)
    for name, was, now in books:
        if not math.isclose(was, now):
            by = f"by {wording.percent(abs(now / was - 1))}" if was else f"to {wording.yearly(now, 1, currency)}"
            changes.append(f"{'raises' if now > was else 'lowers'} {name} {by}")
    before, after = _covers(pinned), _covers(proposal)
    for place in (place for place in before | after if before.get(place) != after.get(place)):
        changes.append(f"{'buys' if place not in before else 'drops' if place not in after else 'changes'} {place}")
    if pinned.ceiling != proposal.ceiling:
        changes.append(f"{'raises' if proposal.ceiling > pinned.ceiling else 'lowers'} the dividend ceiling")
    if (old.target, ruin.span(old)) != (new.target, ruin.span(new)):
        changes.append("changes the limit")
    return changes or ["changes other assumptions"]


def _covers(insurer: Insurer[Any]) -> dict[str, str]:
    """The treaties of the insurer, or of each line that has any."""
    found: dict[str, list[str]] = {}
    for drop in insurer.treaties():
        place = " for ".join(["reinsurance", *(name for _, name in drop.lines)])
        found.setdefault(place, []).extend(
            rows.cover(
                each, insurer.scenario.currency, wording.money if drop.lines else wording.exactly, bool(drop.lines)
            )
            for each in filter(None, [drop.old])
        )
    return {place: "; ".join(each) for place, each in found.items()}


def _column(view: View[Any], places: Iterable[str], cost_of_capital: float, brief: bool) -> dict[str, str]:
    insurer, scenario, covers = view.insurer, view.scenario, _covers(view.insurer)
    yearly = partial(wording.yearly, year=1, unit=scenario.currency)
    claims, cost = scenario.model.expected_claims * scenario.year, cost_of_capital * scenario.capital
    details = {
        "Expected claims": yearly(claims) + ", net" * (not math.isclose(claims, insurer.claims)),
        "Expected profit": yearly(insurer.yearly_profit),
    }
    chances = [
        name for name in _CHANCES if name in scenario.quantities and (insurer.requirement or name != _CHANCES[-1])
    ]
    return {
        "Model": view.model[0],
        "Capital": wording.money(scenario.capital, scenario.currency),
        **_solvency(insurer),
        "Safety margin": wording.percent(scenario.model.loading),
        **{wording.capitalised(place): covers.get(place, _NONE) for place in places},
        **({} if brief else details),
        f"Cost of capital at {wording.percent(cost_of_capital)}": yearly(cost),
        "Profit after that cost": yearly(insurer.yearly_profit - cost),
        "Limit on ruin": wording.percent(scenario.target) + (ruin.span(scenario) or ", ever"),
        **{figures.label(scenario, name): _cell(view, name) for name in chances},
        f"Capital needed for {appetite.name(insurer)}": _needed(view),
    }


def _needed(view: View[Any]) -> str:
    insurer, quantity = view.insurer, view.scenario.limited("required_capital")
    return _cell(view, quantity, caught(insurer.need(as_planned=True).whole) if len(insurer.aims) > 1 else None)


def _solvency(insurer: Insurer[Any]) -> dict[str, str]:
    if not (required := insurer.requirement):
        return {}
    scenario = insurer.scenario
    return {
        "SCR": wording.money(required, scenario.currency),
        "Solvency ratio": wording.percent(scenario.capital / required),
    }


def _cell(view: View[Any], quantity: str, found: Outcome | None = None) -> str:
    found = found or outcome(view.calculator, view.scenario, quantity)
    return "None is enough" if is_hopeless(found) else reason(found) or figures.brief(view.scenario, quantity, found)


def table(
    pinned: AnyScenario,
    proposal: AnyScenario,
    sampling: Sampling,
    cost_of_capital: float,
    brief: bool = False,
    progress: Progress = unreported,
) -> Table:
    views = [view_of(each, AtOnce(sampling, progress)) for each in (pinned, proposal)]
    places = _covers(views[0].insurer) | _covers(views[1].insurer)
    before, after = (_column(view, places, cost_of_capital, brief) for view in views)
    cells = [(label, before.get(label, "–"), after.get(label, "–")) for label in before | after]
    return Table(("Figure", "Pinned", "Proposal"), [row for row in cells if not brief or row[1] != row[2]])


def chart(pinned: AnyScenario, proposal: AnyScenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    sides: tuple[tuple[str, Colour], ...] = (("Pinned", "grey"), ("Proposal", "blue"))
    views = [view_of(each, AtOnce(sampling, progress)) for each in (pinned, proposal)]
    top = max(view.widest_capital() for view in views)
    series, markers = [], [ruin.limit_marker(proposal)]
    for (name, colour), view in zip(sides, views, strict=True):
        curve, legend, capital = view.curve(top), name, view.scenario.capital
        if ruin.span(pinned) or ruin.span(proposal):
            legend += f",{ruin.span(view.scenario) or ' ever'}"
        if type(views[0]) is not type(views[1]):  # As a file of an earlier release may have them.
            legend += f" ({view.model[0].lower()})"
        series.append(Series.of(curve, f"{legend} (simulated)" if curve.paths else legend, colour))
        markers.append(Marker(name, capital, curve[curve.at.tolist().index(capital)].value, colour))
    alt = (
        "Chance of ruin against starting capital, for the pinned scenario and the proposal. The table has the figures."
    )
    axes = ranges.capital_axis(proposal), ranges.ruin_axis()
    return Chart("Pinned against proposal", *axes, series, alt, markers, offer_log=True)
