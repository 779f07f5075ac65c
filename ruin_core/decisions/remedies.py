"""The remedies for an insurer that is short of capital or losing money. Each is enough by itself.

A remedy is a function of a `Pricing`, and its name is that of its lever. It raises the reason if it has nothing to
offer, `NothingSuffices` if that is sure, and returns None if it is not worth a mention.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from ruin_core.decisions.calculator import AtOnce, Sampling, unnamed
from ruin_core.decisions.insurer import CUSHIONS, CapitalNeed, CoverChange, Insurer, Market, Trial, is_exact
from ruin_core.decisions.pricing import Pricing, Remedy, cheapest, preferred
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.progress import Progress, part
from ruin_core.results import is_pending, needed
from ruin_core.scenario import AnyScenario

Search: TypeAlias = Callable[[Pricing], Remedy | None]

SEARCHES: dict[str, Search] = {}
MIXES = set[str]()  # A mix is seldom cheapest, so it is listed only once it is found to be.
_HELPS = 0.98  # Cover is worth showing if it leaves at most this share of the capital needed.


def remedy(*, is_mix: bool = False) -> Callable[[Search], Search]:
    def listed(search: Search) -> Search:
        SEARCHES[search.__name__] = search
        MIXES.update([search.__name__] * is_mix)
        return search

    return listed


@remedy()
def capital(pricing: Pricing) -> Remedy:
    insurer, held = pricing.insurer, pricing.insurer.scenario.capital
    if not insurer.is_short:
        raise NothingSuffices("No amount ends the loss.")
    need = insurer.need()
    if math.isinf(need.amount):
        raise NothingSuffices("No amount is enough at this premium.")
    if math.isnan(need.amount):
        raise NoAnswer(need.reason)
    least = 0.0 if need.lifts_ceiling and need.amount <= held else 1.001 * held
    options = [pricing.priced(insurer.scenario, need, max(amount, least)) for amount in need.proposals]
    return pricing.confirmed(options, need.estimate)


@remedy()
def premium(pricing: Pricing) -> Remedy:
    insurer = pricing.insurer
    if insurer.scenario.capital < insurer.least_today:
        raise NothingSuffices("No price rise restores today’s solvency ratio.")
    (least, estimate), options = insurer.least_price(), []
    for cushion in CUSHIONS[: 1 if is_exact(estimate) else None]:
        proposal = insurer.raised_to(least + (cushion - 1) * abs(least))
        # The requirement rises with the premium, and may take today's ratio below its target.
        options.append(pricing.priced(proposal, capital=insurer.under(proposal).least_today))
    return pricing.confirmed(options, estimate)


@remedy(is_mix=True)
def premium_and_capital(pricing: Pricing) -> Remedy | None:
    """A smaller price rise with capital, which is cheaper than either alone on a thin margin."""
    insurer, alone = pricing.insurer, pricing.found["capital"]
    if not insurer.is_short or is_pending(alone.obstacle):
        return None
    if not (rises := insurer.smaller_rises(pricing.found["premium"].proposal)):
        return None
    dearest = math.inf if alone.loss_left else alone.rank
    asked = (
        type(insurer),
        unnamed(insurer.scenario),
        tuple(map(unnamed, rises)),
        dearest,
        pricing.prices.cost_of_capital,
    )
    found = insurer.calculator.later("Mixing premium and capital", _cheapest_rise, *asked, insurer.calculator.sampling)
    at, need = needed(found)
    options = pricing.topped_up(rises[at], need)
    return pricing.confirmed(options, need.estimate) if pricing.improves(options[0]) else None


def _cheapest_rise(
    kind: type[Insurer[Any]],
    today: AnyScenario,
    rises: Sequence[AnyScenario],
    dearest: float,
    cost_of_capital: float,
    sampling: Sampling,
    progress: Progress,
) -> tuple[int, CapitalNeed]:
    """The rise that costs least with the capital it still needs. That cost falls and then rises."""
    best = None
    for at, rise in enumerate(rises):
        after = kind(rise, AtOnce(sampling, part(progress, at, len(rises))))
        if math.isfinite((need := after.need()).amount):
            cost = after.premium - after.under(today).premium + cost_of_capital * (need.amount - today.capital)
            if cost >= dearest or need.amount <= today.capital:
                break
            best, dearest = (at, need), cost
    if best is None:
        raise NothingSuffices("No mix is cheaper.")
    return best


@remedy()
def reinsurance(pricing: Pricing) -> Remedy | None:
    insurer = pricing.insurer
    if not (insurer.is_short or insurer.treaties()):
        return None
    market = insurer.market(pricing.prices)
    enough = [trial for trial, priced in _useful_covers(pricing, market) if not _is_mix(trial, priced)]
    least = insurer.least_covers(enough, market) if enough else []
    if found := cheapest(pricing.with_cover(trial)[0] for trial in least):
        return found
    lacks = "is enough by itself" if insurer.is_short else "ends the loss"
    said = f"No change tried {lacks}, at a reinsurer’s margin of {100 * market.margin:.3g}%. {market.failures}"
    raise (NoAnswer if market.failures else NothingSuffices)(said.strip())


@remedy(is_mix=True)
def reinsurance_and_capital(pricing: Pricing) -> Remedy | None:
    if "reinsurance" not in pricing.found:
        return None
    mixes = [each for each in _useful_covers(pricing, pricing.insurer.market(pricing.prices)) if _is_mix(*each)]
    if not (mixes and pricing.improves(mixes[0][1])):
        return None
    trial = mixes[0][0]
    return pricing.confirmed(pricing.with_cover(trial), trial.need.estimate)


@remedy(is_mix=True)
def higher_limit(pricing: Pricing) -> Remedy | None:
    """Cover for the claims that go through a tower. If it helps, it is shown even where another way is cheaper."""
    return _also_shown(pricing, lambda change: change.raises_limit, _HELPS)


@remedy(is_mix=True)
def quote(pricing: Pricing) -> Remedy | None:
    """The best of those on offer, with any capital that it still needs."""
    return _also_shown(pricing, lambda change: change.is_quote, math.inf)


def _also_shown(pricing: Pricing, is_wanted: Callable[[CoverChange], bool], most_need: float) -> Remedy | None:
    insurer = pricing.insurer
    if not insurer.is_short or any(each.cover and is_wanted(each.cover) for each in pricing.found.values()):
        return None
    wanted = (each for each in _useful_covers(pricing, insurer.market(pricing.prices)) if is_wanted(each[0].change))
    return next((priced for trial, priced in wanted if trial.need.amount < most_need * insurer.need().amount), None)


def _is_mix(trial: Trial, priced: Remedy) -> bool:
    return bool(priced.capital or trial.need.lifts_ceiling)


def _useful_covers(pricing: Pricing, market: Market) -> list[tuple[Trial, Remedy]]:
    """Each with any capital that it needs beyond today's, in the order of advice."""
    safe = (trial for trial in market.trials if not (trial.change.is_quote and trial.bares_a_tail))
    priced = [(trial, pricing.with_cover(trial)[0]) for trial in safe if math.isfinite(trial.need.amount)]
    useful = (each for each in priced if pricing.insurer.is_short or not each[1].loss_left)
    return sorted(useful, key=lambda each: preferred(each[1]))
