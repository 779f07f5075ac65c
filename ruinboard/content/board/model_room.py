"""The room that a claim-by-claim model leaves inside the limit."""

from ruin_core import RuinError, Scenario
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import ruin
from ruinboard.content.board import bad_years, frontier, model_levers, ways
from ruinboard.content.board.bad_years import BadYears
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.ways import CAPITAL, PREMIUM, Advice, Way
from ruinboard.content.calculator import Calculator
from ruinboard.content.figures import Answer, Outcome


def advice(scenario: Scenario, required: Outcome, rate: Outcome, calculator: Calculator, prices: Prices) -> Advice:
    """Room is only what ordinary bad years would leave."""
    bad, currency = bad_years.work_out(scenario, calculator), scenario.currency
    if required is None or bad.needed is None:
        waiting = tuple(ways.unknown(lever, None) for lever in (CAPITAL, PREMIUM))
        return Advice(ways.ROOM, Answer("Working out the room…"), waiting)
    margin = bad_years.margin(scenario, calculator)
    if bad.is_short:
        premium = (
            model_levers.more_premium(scenario, margin, prices)
            if isinstance(margin, float)
            else ways.unknown(PREMIUM, margin)
        )
        both = ways.by_cost([model_levers.more_capital(scenario, bad.enough, prices), premium])
        sentence = (
            "Pay out no capital and cut no prices: the limit holds only on the luck of claims, and ordinary bad years "
            f"would need {wording.money(bad.enough, currency)}."
        )
        return Advice("Ways to stand bad years", Answer(sentence), both, notes=[ways.how_priced(prices)], is_room=True)
    capital_room = _capital_room(scenario, required, bad, prices)
    sentence = "Nothing is needed for the limit."
    if capital_room.capital:
        sentence += (
            f" Count reserves and investments before paying out any of the "
            f"{wording.money(-capital_room.capital, currency)} that it leaves."
        )
    notes = ["Each may use up all the room, so do not combine them."]
    return Advice(
        ways.ROOM,
        Answer(sentence),
        (capital_room, _premium_room(scenario, rate, bad, margin)),
        notes=notes,
        is_room=True,
    )


def _capital_room(scenario: Scenario, required: Whole | RuinError, bad: BadYears, prices: Prices) -> Way:
    if isinstance(required, RuinError):
        return ways.unknown(CAPITAL, required)
    least = max(wording.round_up(model_levers.amounts(required)[0]), bad.enough)
    if least >= scenario.capital or ruin.too_close(scenario.capital, required):
        return Way(CAPITAL, "No room: today’s is about the least that keeps the limit")
    remark = bad.on_the_room
    if required.source == "simulation" and least > bad.enough:
        remark += " Simulated."
    change = least - scenario.capital
    action = f"Could fall to {wording.money(least, scenario.currency)}"
    return Way(CAPITAL, action, prices.cost_of_capital * change, remark=remark, capital=change)


def _premium_room(scenario: Scenario, rate: Outcome, bad: BadYears, for_bad_years: float | RuinError | None) -> Way:
    if not isinstance(rate, Whole):
        return ways.unknown(PREMIUM, rate)
    if for_bad_years is None:
        return ways.unknown(PREMIUM, None)
    model, for_limit = scenario.model, frontier.repriced(scenario, model_levers.amounts(rate)[0]).model.loading
    floors, remark = [for_limit, model_levers.break_even(scenario)], bad_years.LUCK_ONLY
    if isinstance(for_bad_years, float):
        floors, remark = [*floors, for_bad_years], bad.on_the_room
    if (margin := wording.round_up(max(floors))) >= model.loading:
        return Way(PREMIUM, "No room: today’s is about the least that is safe", remark=remark)
    if max(floors) == model_levers.break_even(scenario):
        remark = "That only breaks even."
    elif max(floors) == for_limit and rate.source == "simulation":
        remark += " Simulated."
    change = (margin - model.loading) * model.expected_claims * scenario.year
    action = f"The margin on expected claims could fall to {wording.percent(margin)}"
    return Way(PREMIUM, action, remark=remark, premium=change)
