"""The ways back inside the limit for a claim-by-claim model, or the room that is left inside it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ruin_core import ExcessOfLoss, RuinError, Scenario
from ruin_core.decisions import RetentionOption, Treaty
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import figures, ruin
from ruinboard.content.board import bad_years, frontier, model_treaties, ways
from ruinboard.content.board.bad_years import BadYears
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.ways import CAPITAL, PREMIUM, REINSURANCE, Advice, Way
from ruinboard.content.calculator import Calculator, outcome, slow_outcome
from ruinboard.content.company.kinds import claim_by_claim
from ruinboard.content.figures import Answer, Outcome, Progress, Sampling, part, unreported

_CUSHIONS = (1.0, 1.03, 1.08, 1.2)  # on a simulated figure, until a fresh simulation agrees that it is enough
_HALVINGS, _BEYOND_TRIED = 11, 1000
_LEAST_MARGIN = 0.001  # above breaking even


def advice(scenario: Scenario, calculator: Calculator, prices: Prices) -> Advice:
    chance = outcome(calculator, scenario, scenario.limited("ruin_probability"))
    required = outcome(calculator, scenario, scenario.limited("required_capital"))
    rate = slow_outcome(calculator, scenario, scenario.limited("required_premium"))
    if chance is None:
        return ways.ranked(scenario, "What to do", [ways.unknown(lever, None) for lever in (CAPITAL, PREMIUM)], prices)
    inside = isinstance(chance, Whole) and wording.status(chance, scenario.target) == "inside"
    if inside and not ways.yearly_loss(scenario):
        return _room(scenario, required, rate, calculator, prices)
    singles = [
        Way(CAPITAL, "No amount ends the loss") if inside else capital(scenario, required, calculator, prices),
        _premium(scenario, rate, calculator, prices),
    ]
    if scenario.reinsurance or not inside:
        singles += _cover(scenario, singles, calculator, prices)
    found = ways.ranked(scenario, ways.SAFER_PLAN if inside else ways.WAYS_BACK, singles, prices)
    if not (found.advised and found.advised.proposal):
        return found
    warning = bad_years.work_out(claim_by_claim(found.advised.proposal), calculator).after_advice()
    return replace(found, answer=replace(found.answer, verdict=f"{found.answer.verdict} {warning}".strip()))


def _is_inside(scenario: Scenario, sampling: Sampling, progress: Progress) -> bool:
    chance = figures.attempt(scenario, scenario.limited("ruin_probability"), sampling, progress)
    return isinstance(chance, Whole) and wording.status(chance, scenario.target) == "inside"


def _first_inside(proposals: tuple[Scenario, ...], sampling: Sampling, progress: Progress = unreported) -> int:
    """-1 if none is."""
    steps = enumerate(proposals)
    return next((at for at, each in steps if _is_inside(each, sampling, part(progress, at, len(proposals)))), -1)


def _is_exact(found: Whole) -> bool:
    return found.source == "theory" and not wording.is_rough(found)


def _enough(found: Whole) -> list[float]:
    """Amounts to propose, the least first. Of a rough figure, only the top of its interval is sure to be enough."""
    return [found.value] if _is_exact(found) else [cushion * found.high for cushion in _CUSHIONS]


def _confirmed(options: Sequence[Way], found: Whole, calculator: Calculator) -> Way:
    """The first of the `options`, made from `_enough`, whose proposal the pages will call inside the limit."""
    if _is_exact(found):
        return options[0]
    proposals = tuple(replace(claim_by_claim(way.proposal), name="") for way in options if way.proposal)
    at = calculator.later("Checking the proposal", _first_inside, proposals, calculator.sampling)
    if not isinstance(at, int):
        return ways.unknown(options[0].lever, at)
    way = options[max(at, 0)]
    doubt = "Simulated." if found.source == "simulation" else ""
    if at < 0:
        doubt = "Simulated, with too few paths to confirm it." if doubt else "It is too close to confirm."
    return replace(way, remark=f"{way.remark} {doubt}".strip())


def capital(scenario: Scenario, required: Outcome, calculator: Calculator, prices: Prices) -> Way:
    if isinstance(required, NothingSuffices):
        return Way(CAPITAL, "No amount is enough at this premium")
    if not isinstance(required, Whole):
        return ways.unknown(CAPITAL, required)

    return _confirmed([_more_capital(scenario, needed, prices) for needed in _enough(required)], required, calculator)


def _more_capital(scenario: Scenario, needed: float, prices: Prices) -> Way:
    total = wording.round_up(max(needed, 1.001 * scenario.capital))
    way = Way(CAPITAL, ways.raising(scenario, total), proposal=replace(scenario, capital=total))
    return ways.priced(scenario, way, prices)


def _break_even(scenario: Scenario) -> float:
    """The least margin that leaves a profit after the treaty."""
    model, treaty = scenario.model, scenario.reinsurance
    return _LEAST_MARGIN + (treaty.expected_cost(model) / model.expected_claims if treaty else 0.0)


def _at_margin(scenario: Scenario, margin: float) -> Scenario:
    """Only the steady premium moves, as in the search for it."""
    model = scenario.model
    more = (margin - model.loading) * model.expected_claims / model.income_per_rate
    return frontier.repriced(scenario, max(model.premium_rate + more, 0.0))


def _premium(scenario: Scenario, rate: Outcome, calculator: Calculator, prices: Prices) -> Way:
    if not isinstance(rate, Whole):
        return ways.unknown(PREMIUM, rate)
    least = frontier.repriced(scenario, _enough(rate)[0]).model.loading
    raised = [_more_premium(scenario, least + (cushion - 1) * abs(least), prices) for cushion in _CUSHIONS]
    return _confirmed(raised, rate, calculator)


def _more_premium(scenario: Scenario, needed: float, prices: Prices) -> Way:
    model = scenario.model
    margin = wording.round_up(max(needed, _break_even(scenario), 1.001 * model.loading))
    proposal = _at_margin(scenario, margin)
    more = proposal.model.expected_income - model.expected_income
    by = f" by {wording.percent(more / model.expected_income)}" if model.expected_income else ""
    action = f"Raise prices{by}, to a margin of {wording.percent(margin)} on expected claims"
    way = Way(PREMIUM, action, proposal=proposal, remark=ways.WHO_PAYS, premium=more * scenario.year)
    return ways.priced(scenario, way, prices)


def _least_cover(
    scenario: Scenario, enough: Treaty, too_high: float, sampling: Sampling, progress: Progress = unreported
) -> tuple[Treaty, ...]:
    """The highest retention below `too_high` that keeps the limit; none if not even that of `enough` is seen to."""

    def keeps(treaty: Treaty, step: int) -> bool:
        covered = replace(scenario, reinsurance=treaty if model_treaties.cedes(treaty) else None)
        return _is_inside(covered, sampling, part(progress, step, _HALVINGS + 1))

    if not keeps(enough, 0):
        return ()
    for step in range(1, _HALVINGS + 1):
        middle = replace(enough, retention=float(f"{math.sqrt(enough.retention * too_high):.3g}"))
        if not enough.retention < middle.retention < too_high:
            break
        enough, too_high = (middle, too_high) if keeps(middle, step) else (enough, middle.retention)
    return (enough,)


def _cover(scenario: Scenario, singles: Sequence[Way], calculator: Calculator, prices: Prices) -> list[Way]:
    """Reinsurance by itself, and with capital if that is cheaper than any single lever."""
    market = model_treaties.market(scenario, calculator, prices)
    if market is None:
        return [ways.unknown(REINSURANCE, None)]
    bare, cures = replace(scenario, name=""), []
    for options in (search.options for search in market.searches.values()):
        if enough := [at for at, option in enumerate(options) if _needs(option) <= scenario.capital]:
            treaty, higher = options[enough[-1]].treaty, options[enough[-1] + 1 :]
            beyond = _BEYOND_TRIED * treaty.retention if isinstance(treaty, ExcessOfLoss) else 1.0
            terms = treaty, higher[0].treaty.retention if higher else beyond
            found = calculator.later("Finding the least cover", _least_cover, bare, *terms, calculator.sampling)
            if found is None:
                return [ways.unknown(REINSURANCE, None)]
            cures += [] if isinstance(found, RuinError) else [*found]
    alone = ways.cheapest(ways.priced(scenario, model_treaties.change(scenario, each), prices) for each in cures)
    if alone is None:
        margin = wording.percent(market.margin)
        action = f"No treaty tried is enough by itself, at a reinsurer’s margin of {margin}"
        alone = Way(REINSURANCE, action, remark=" ".join(market.failures), is_known=not market.failures)

    def topped_up(option: RetentionOption, needed: float) -> Way:
        way = model_treaties.change(scenario, option.treaty)
        return ways.with_capital(scenario, way, wording.round_up(needed), prices)

    tried = [*(option for search in market.searches.values() for option in search.options), market.bare]
    mixes = {
        topped_up(option, _enough(option.required_capital)[0]): option
        for option in tried
        if option.required_capital and _needs(option) > scenario.capital and option.treaty != market.today.treaty
    }
    mixed = ways.cheapest(mixes)
    if not (mixed and ways.improves(mixed, [*singles, alone]) and (needed := mixes[mixed].required_capital)):
        return [alone]
    return [alone, _confirmed([topped_up(mixes[mixed], each) for each in _enough(needed)], needed, calculator)]


def _needs(option: RetentionOption) -> float:
    return option.required_capital.high if option.required_capital else math.inf


def _room(scenario: Scenario, required: Outcome, rate: Outcome, calculator: Calculator, prices: Prices) -> Advice:
    """Room is only what ordinary bad years would leave."""
    bad, currency = bad_years.work_out(scenario, calculator), scenario.currency
    if required is None or bad.needed is None:
        waiting = tuple(ways.unknown(lever, None) for lever in (CAPITAL, PREMIUM))
        return Advice(ways.ROOM, Answer("Working out the room…"), waiting)
    margin = bad_years.margin(scenario, calculator)
    if bad.is_short:
        premium = (
            _more_premium(scenario, margin, prices) if isinstance(margin, float) else ways.unknown(PREMIUM, margin)
        )
        both = ways.by_cost([_more_capital(scenario, bad.enough, prices), premium])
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
    least = max(wording.round_up(_enough(required)[0]), bad.enough)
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
    model, for_limit = scenario.model, frontier.repriced(scenario, _enough(rate)[0]).model.loading
    floors, remark = [for_limit, _break_even(scenario)], bad_years.LUCK_ONLY
    if isinstance(for_bad_years, float):
        floors, remark = [*floors, for_bad_years], bad.on_the_room
    if (margin := wording.round_up(max(floors))) >= model.loading:
        return Way(PREMIUM, "No room: today’s is about the least that is safe", remark=remark)
    if max(floors) == _break_even(scenario):
        remark = "That only breaks even."
    elif max(floors) == for_limit and rate.source == "simulation":
        remark += " Simulated."
    change = (margin - model.loading) * model.expected_claims * scenario.year
    action = f"The margin on expected claims could fall to {wording.percent(margin)}"
    return Way(PREMIUM, action, remark=remark, premium=change)
