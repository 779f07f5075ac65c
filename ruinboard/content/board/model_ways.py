"""The ways back inside the limit for a claim-by-claim model, with the treaties that are among them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ruin_core import ExcessOfLoss, RuinError, Scenario
from ruin_core.decisions import RetentionOption, Treaty
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content.board import bad_years, model_levers, model_room, reinsurance, ways
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.ways import CAPITAL, PREMIUM, REINSURANCE, Advice, Way
from ruinboard.content.calculator import Calculator, outcome, slow_outcome
from ruinboard.content.company.kinds import claim_by_claim
from ruinboard.content.figures import Progress, Sampling, part, unreported

_HALVINGS = 9
_NO_CURE = Way(CAPITAL, "More of it does not mend the prices")


def advice(scenario: Scenario, calculator: Calculator, prices: Prices) -> Advice:
    chance = outcome(calculator, scenario, scenario.limited("ruin_probability"))
    required = outcome(calculator, scenario, scenario.limited("required_capital"))
    rate = slow_outcome(calculator, scenario, scenario.limited("required_premium"))
    if chance is None:
        return ways.ranked(scenario, "What to do", [ways.unknown(lever, None) for lever in (CAPITAL, PREMIUM)], prices)
    inside = isinstance(chance, Whole) and wording.status(chance, scenario.target) == "inside"
    if inside and not ways.yearly_loss(scenario):
        return model_room.advice(scenario, required, rate, calculator, prices)
    capital = _NO_CURE if inside else model_levers.capital(scenario, required, calculator, prices)
    singles = [capital, model_levers.premium(scenario, rate, calculator, prices)]
    if not inside:
        singles += model_levers.premium_and_capital(scenario, singles, calculator, prices)
    if scenario.reinsurance or not inside:
        singles += _cover(scenario, singles, calculator, prices)
    found = ways.ranked(scenario, ways.SAFER_PLAN if inside else ways.WAYS_BACK, singles, prices)
    if not (found.advised and found.advised.proposal):
        return found
    warning = bad_years.work_out(claim_by_claim(found.advised.proposal), calculator).after_advice()
    return replace(found, answer=replace(found.answer, verdict=f"{found.answer.verdict} {warning}".strip()))


def _least_cover(
    scenario: Scenario, enough: Treaty, too_high: float, sampling: Sampling, progress: Progress = unreported
) -> tuple[Treaty, ...]:
    """The highest retention below `too_high` that keeps the limit; none if not even that of `enough` is seen to."""

    def keeps(treaty: Treaty, step: int) -> bool:
        covered = replace(scenario, reinsurance=treaty if reinsurance.cedes(treaty) else None)
        return model_levers.is_inside(covered, sampling, part(progress, step, _HALVINGS + 1))

    if not keeps(enough, 0):
        return ()
    for step in range(1, _HALVINGS + 1):
        middle = replace(enough, retention=float(f"{math.sqrt(enough.retention * too_high):.3g}"))
        if not enough.retention < middle.retention < too_high:
            break
        enough, too_high = (middle, too_high) if keeps(middle, step) else (enough, middle.retention)
    return (enough,)


def _bracket(options: Sequence[RetentionOption], held: float) -> tuple[Treaty, float] | None:
    """The least cover tried that is enough, and a retention that is too high."""
    enough = [option.treaty for option in options if _needs(option) <= held]
    if not enough:
        return None
    most = ways.MOST_IN_ONE_CLAIM * held if isinstance(enough[0], ExcessOfLoss) else 1.0
    treaty = max(
        (each for each in enough if each.retention <= most), key=lambda each: each.retention, default=enough[0]
    )
    return treaty, min([most, *(each.treaty.retention for each in options if each.treaty.retention > treaty.retention)])


def _cover(scenario: Scenario, singles: Sequence[Way], calculator: Calculator, prices: Prices) -> list[Way]:
    """Reinsurance by itself, and with capital if that is cheaper than any single lever."""
    market = reinsurance.market(scenario, calculator, prices)
    if market is None:
        return [ways.unknown(REINSURANCE, None)]
    bare, cures = replace(scenario, name=""), []
    for options in (search.options for search in market.searches.values()):
        if terms := _bracket(options, scenario.capital):
            found = calculator.later("Finding the least cover", _least_cover, bare, *terms, calculator.sampling)
            if found is None:
                return [ways.unknown(REINSURANCE, None)]
            cures += [] if isinstance(found, RuinError) else [*found]
    alone = ways.cheapest(ways.priced(scenario, reinsurance.change(scenario, each), prices) for each in cures)
    if alone is None:
        margin = wording.percent(market.margin)
        action = f"No treaty tried is enough by itself, at a reinsurer’s margin of {margin}"
        alone = Way(REINSURANCE, action, remark=" ".join(market.failures), is_known=not market.failures)

    def topped_up(option: RetentionOption, needed: float) -> Way:
        way = reinsurance.change(scenario, option.treaty)
        return ways.with_capital(scenario, way, wording.round_up(needed), prices)

    tried = [*(option for search in market.searches.values() for option in search.options), market.bare]
    mixes = {
        topped_up(option, model_levers.amounts(option.required_capital)[0]): option
        for option in tried
        if option.required_capital and _needs(option) > scenario.capital and option.treaty != market.today.treaty
    }
    mixed = ways.cheapest(mixes)
    if not (mixed and ways.improves(mixed, [*singles, alone]) and (needed := mixes[mixed].required_capital)):
        return [alone]
    topped = [topped_up(mixes[mixed], each) for each in model_levers.amounts(needed)]
    return [alone, model_levers.confirmed(topped, needed, calculator)]


def _needs(option: RetentionOption) -> float:
    return option.required_capital.high if option.required_capital else math.inf
