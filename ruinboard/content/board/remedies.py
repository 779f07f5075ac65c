"""The ways back inside the limit, or the room that is left inside it."""

from dataclasses import dataclass, replace

from ruin_core import RuinError, Scenario
from ruin_core.estimate import Whole
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import ruin
from ruinboard.content.board import frontier, reinsurance
from ruinboard.content.figures import Outcome


@dataclass(frozen=True)
class Remedy:
    """One lever. `proposal` is the scenario once it has been pulled; `is_room` if it could be eased instead."""

    lever: str
    text: str
    proposal: AnyScenario | None = None
    is_room: bool = False


def _unknown(lever: str, outcome: RuinError | None) -> Remedy:
    return Remedy(lever, "Working this out…" if outcome is None else str(outcome))


def _doubt(estimate: Whole) -> str:
    return " Simulated." if estimate.source == "simulation" else ""


def capital(scenario: Scenario, required: Outcome) -> Remedy:
    if not isinstance(required, Whole):
        return _unknown("Capital", required)
    # Where the error leaves the verdict open, only the top of the interval is sure to be enough.
    needed = required.high if ruin.too_close(scenario.capital, required) else required.value
    enough = wording.round_up(needed)
    total = wording.money(enough, scenario.currency)
    if needed <= scenario.capital:
        return Remedy("Capital", f"Could fall to {total}.{_doubt(required)}", is_room=True)
    more = wording.money(wording.round_up(enough - scenario.capital), scenario.currency)
    return Remedy("Capital", f"Add {more}, to {total}.{_doubt(required)}", replace(scenario, capital=enough))


def premium(scenario: Scenario, required: Outcome) -> Remedy:
    if not isinstance(required, Whole):
        return _unknown("Premium", required)
    model = scenario.model
    needed = required.high if ruin.too_close(model.premium_rate, required) else required.value
    exact = frontier.repriced(scenario, needed).model
    margin = wording.round_up(exact.loading)
    if needed <= model.premium_rate:
        return Remedy("Premium", f"The margin could fall to {wording.percent(margin)}.{_doubt(required)}", is_room=True)
    # Only the steady premium moves, as in the figure that was found.
    per_margin = (exact.premium_rate - model.premium_rate) / (exact.loading - model.loading or 1)
    proposal = frontier.repriced(scenario, exact.premium_rate + per_margin * (margin - exact.loading))
    more = wording.yearly(proposal.model.expected_income - model.expected_income, scenario.year, scenario.currency)
    return Remedy("Premium", f"Charge {more} more: a margin of {wording.percent(margin)}.{_doubt(required)}", proposal)


def treaty(scenario: Scenario, searches: reinsurance.Searches | RuinError | None, loading: float) -> Remedy:
    if searches is None or isinstance(searches, RuinError):
        return _unknown("Reinsurance", searches)
    price = f"at a reinsurer's margin of {wording.percent(loading)}"
    option = reinsurance.cheapest_cure(searches, scenario.capital)
    if option is None:
        return Remedy("Reinsurance", f"No treaty is enough by itself, {price}.")
    if option is reinsurance.without_treaty(searches):
        return Remedy("Reinsurance", "You are inside the limit with no treaty.", replace(scenario, reinsurance=None))
    terms = wording.treaty(option.treaty, scenario.currency)
    text = f"Buy {terms}. It gives up {reinsurance.cost(scenario, option)}, {price}."
    return Remedy("Reinsurance", text, replace(scenario, reinsurance=option.treaty))
