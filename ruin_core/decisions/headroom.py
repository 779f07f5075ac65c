"""How far the capital could fall, for an insurer that needs no remedy; or what ordinary bad years would take."""

import math

from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.pricing import Pricing, Remedy
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.precision import round_up
from ruin_core.results import needed, settled


def capital(pricing: Pricing) -> Remedy:
    """The room; or the capital that is short for ordinary bad years."""
    insurer, prices, held = pricing.insurer, pricing.prices, pricing.insurer.scenario.capital
    need, bad_years = insurer.need(as_planned=True), settled(insurer.capital_for_bad_years())
    if bad_years and held < bad_years.value:
        return pricing.priced(insurer.scenario, capital=max(bad_years.value, 1.001 * held), aim=Aim.BAD_YEARS)
    if insurer.no_room or not prices.allows_room:
        raise NothingSuffices("No room can be counted on.")
    if math.isnan(need.amount):
        raise NoAnswer(need.reason)
    floors = {need.aim: need.proposals[0], Aim.BAD_YEARS: bad_years.value if bad_years else 0.0}
    aim = max(floors, key=floors.__getitem__)
    change = min(round_up(floors[aim]) - held, 0.0) if math.isfinite(floors[aim]) else 0.0
    estimate = need.estimate if aim == Aim.RUIN else None
    return Remedy(cost=prices.cost_of_capital * change or None, capital=change, aim=aim, estimate=estimate)


def premium(pricing: Pricing) -> Remedy | None:
    """The price rise with which today's capital stands ordinary bad years. Prices are never said to have room."""
    price = pricing.insurer.price_for_bad_years() if is_short_for_bad_years(pricing) else None
    return None if price is None else pricing.priced(pricing.insurer.raised_to(needed(price)), aim=Aim.BAD_YEARS)


def is_short_for_bad_years(pricing: Pricing) -> bool:
    found = pricing.found["capital"]
    return found.aim == Aim.BAD_YEARS and found.capital > 0
