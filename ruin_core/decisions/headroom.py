"""How far capital and prices could fall, for an insurer that needs no remedy."""

import math

from ruin_core.decisions.insurer import Aim
from ruin_core.decisions.pricing import Pricing, Remedy
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.precision import round_up
from ruin_core.results import Pending, is_pending, needed, settled

_NO_ROOM = "No room can be counted on."


def capital(pricing: Pricing) -> Remedy:
    """The room; or the capital that is still short of the target ratio, or of ordinary bad years."""
    insurer, prices, held = pricing.insurer, pricing.prices, pricing.insurer.scenario.capital
    need, bad_years = insurer.need(as_planned=True), settled(insurer.capital_for_bad_years())
    beyond = {
        Aim.TARGET_RATIO: prices.target_ratio * (insurer.requirement or 0.0),
        Aim.BAD_YEARS: bad_years.value if bad_years else 0.0,
    }
    for aim, amount in beyond.items():
        if held < amount:
            return pricing.priced(insurer.scenario, capital=max(amount, 1.001 * held), aim=aim)
    if not prices.allows_room:
        raise NothingSuffices(_NO_ROOM)
    if math.isnan(need.amount):
        raise NoAnswer(need.reason)
    floors = {need.aim: need.proposals[0]} | beyond
    aim = max(floors, key=floors.__getitem__)
    change = min(round_up(floors[aim]) - held, 0.0)
    estimate = need.estimate if aim == Aim.RUIN else None
    return Remedy(cost=prices.cost_of_capital * change or None, capital=change, aim=aim, estimate=estimate)


def premium(pricing: Pricing) -> Remedy:
    """The room; or the price rise with which today's capital stands ordinary bad years."""
    insurer = pricing.insurer
    if is_pending(pricing.found["capital"].obstacle):
        raise Pending(str(pricing.found["capital"].obstacle))
    bad_years = insurer.price_for_bad_years()
    if bad_years is not None and is_short_for_bad_years(pricing):
        return pricing.priced(insurer.at_price(needed(bad_years), is_rise=True), aim=Aim.BAD_YEARS)
    if not pricing.prices.allows_room:
        raise NothingSuffices(_NO_ROOM)
    floors, estimate = insurer.price_floors()
    if (price := settled(bad_years)) is not None:
        floors = floors | {Aim.BAD_YEARS: price}
    aim = max(floors, key=floors.__getitem__)
    least = insurer.under(insurer.at_price(floors[aim]))
    change, margin = min(least.premium - insurer.premium, 0.0), least.scenario.model.loading
    return Remedy(premium=change, margin=margin, aim=aim, estimate=estimate if aim == Aim.RUIN else None)


def is_short_for_bad_years(pricing: Pricing) -> bool:
    found = pricing.found["capital"]
    return found.aim == Aim.BAD_YEARS and found.capital > 0
