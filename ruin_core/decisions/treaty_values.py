"""A treaty in money: the capital it frees, at the cost of capital, against the profit it gives up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from ruin_core.decisions.insurer import CapitalNeed, CoverChange, Insurer, Market, NoRoom, Prices, Trial
from ruin_core.decisions.pricing import Pricing, Remedy
from ruin_core.results import Result, caught, is_pending, known, settled

_WORTH_BUYING = 0.005  # of what the capital costs: no board would change its cover for less


@dataclass(frozen=True)
class TreatyValue:
    """The needs `without` and `with_` a treaty. One that is `in_force` is known by the `change` that drops it."""

    change: CoverChange
    in_force: bool
    profit_given_up: float
    without: CapitalNeed
    with_: CapitalNeed
    cost_of_capital: float

    @property
    def freed(self) -> float:
        return self.without.amount - self.with_.amount

    @property
    def error(self) -> float:
        return self.without.error + self.with_.error

    @property
    def saving(self) -> float:
        return self.cost_of_capital * self.freed if math.isfinite(self.freed) else self.freed

    @property
    def gain(self) -> float:
        return self.saving - self.profit_given_up

    @property
    def total_cost(self) -> float:
        """Of cover and capital together, a year."""
        return self.profit_given_up + self.cost_of_capital * self.with_.amount

    @property
    def pays(self) -> bool:
        least = 0.0 if self.in_force or math.isinf(self.freed) else _WORTH_BUYING * self.without.amount
        return self.gain > self.cost_of_capital * max(self.error, least)

    @property
    def loses(self) -> bool:
        return self.gain < -self.cost_of_capital * self.error


class Objection(Enum):
    """Why a change that pays is not advised."""

    RARE_CLAIMS = auto()
    NO_ROOM = auto()
    LEAVES_A_LOSS = auto()
    BAD_YEARS = auto()


@dataclass(frozen=True)
class Valuation:
    """Other cover is valued against `baseline`: no treaty if the market holds alternatives, and otherwise today's.

    Attributes:
        tried, offers: All other cover with its value; and that which is worth showing.
        change: The change that gains most, if one is advised. Its cost is minus its gain, and counts the capital freed.
        withheld: Under the objection of bad years, the change as it stands with them.
    """

    in_force: Sequence[TreatyValue]
    market: Result[Market]
    baseline: CapitalNeed
    tried: Sequence[TreatyValue] = ()
    offers: Sequence[TreatyValue] = ()
    change: Remedy | None = None
    objection: Objection | None = None
    withheld: TreatyValue | None = None

    @property
    def to_try(self) -> CoverChange | None:
        """Where no change is advised and no treaty is in force, one that gains on the figures but is in doubt."""
        return self.best_offer.change if self.best_offer and not (self.change or self.in_force) else None

    @property
    def best_offer(self) -> TreatyValue | None:
        return min((offer for offer in self.offers if offer.pays), key=lambda offer: offer.total_cost, default=None)


def in_force(insurer: Insurer[Any], prices: Prices) -> list[TreatyValue]:
    rate = prices.cost_of_capital
    return [TreatyValue(x.change, True, -x.profit_given_up, x.need, insurer.need(), rate) for x in insurer.drops()]


def value_treaties(insurer: Insurer[Any], prices: Prices) -> Valuation:
    market = caught(insurer.market, prices)
    today, drops, held = insurer.need(), insurer.drops(), in_force(insurer, prices)
    if is_pending(market):
        return Valuation(held, market, today)
    searched = known(market) or Market((), prices.reinsurer_margin)
    others = [trial for trial in searched.trials if trial.change.new]
    base = drops[0] if searched.alternatives and drops else None

    def value(trial: Trial, against: Trial | None = None) -> TreatyValue:
        cost, need = (against.profit_given_up, against.need) if against else (0.0, today)
        return TreatyValue(trial.change, False, trial.profit_given_up - cost, need, trial.need, prices.cost_of_capital)

    def is_advisable(each: TreatyValue, against: Trial | None = None) -> bool:
        """It pays, and does not turn a profit into a loss."""
        before = insurer.under(insurer.covered(against.change)) if against else insurer
        return each.pays and bool(before.yearly_loss or not insurer.under(insurer.covered(each.change)).yearly_loss)

    tried = [value(trial, base) for trial in others]
    advisable = [each for each in tried if is_advisable(each, base)]
    offers = _best_of_each_kind(tried, advisable) if searched.alternatives else _clear(tried)
    found = Valuation(held, market, base.need if base else today, tried, offers)
    candidates = [*drops, *(trial for trial, each in zip(others, tried, strict=True) if each in advisable)]
    paying = [trial for trial in candidates if is_advisable(value(trial))]
    affordable = [trial for trial in paying if not _lacks_room(insurer, trial)]
    safe = [trial for trial in affordable if not trial.bares_a_tail]
    if best := min(safe, key=lambda trial: value(trial).total_cost, default=None):
        return _advising(found, Pricing(insurer, prices), best, value(best))
    if paying:
        return replace(found, objection=Objection.RARE_CLAIMS if affordable else Objection.NO_ROOM)
    return replace(found, objection=Objection.LEAVES_A_LOSS) if found.best_offer and not advisable else found


def _lacks_room(insurer: Insurer[Any], trial: Trial) -> bool:
    """A gain is in doubt where no room can be counted on; and whoever is short cannot afford to need more."""
    is_barred = insurer.no_room not in (None, NoRoom.LOSS)
    if not insurer.is_short:
        return is_barred
    return trial.change.lessens and (is_barred or trial.need.amount > insurer.need().amount)


def _clear(tried: Sequence[TreatyValue]) -> list[TreatyValue]:
    return sorted((x for x in tried if x.pays or x.loses or x.change.is_quote), key=lambda each: -each.gain)


def _best_of_each_kind(tried: Sequence[TreatyValue], advisable: Sequence[TreatyValue]) -> list[TreatyValue]:
    """The cheapest in all if that pays, and otherwise the one that frees most capital."""
    offers = []
    for kind in dict.fromkeys(each.change.kind for each in tried):
        paying = sorted((x for x in advisable if x.change.kind == kind), key=lambda x: x.total_cost)
        useful = sorted((x for x in tried if x.change.kind == kind and x.freed > x.error), key=lambda x: x.with_.amount)
        offers += [*paying, *useful][:1]
    return [offer for offer in offers if offer.change.new != offer.change.old]


def _advising(found: Valuation, pricing: Pricing, trial: Trial, step: TreatyValue) -> Valuation:
    insurer = pricing.insurer
    both = [each.capital_for_bad_years() for each in (insurer, insurer.under(insurer.covered(trial.change)))]
    before, after = map(settled, both)
    if before and after:
        without, with_ = (CapitalNeed(max(x.amount, y.value)) for x, y in ((step.without, before), (step.with_, after)))
        if (tested := replace(step, without=without, with_=with_)).gain <= 0:
            return replace(found, objection=Objection.BAD_YEARS, withheld=tested)
    # Capital is added only where the change itself would leave too little.
    change = pricing.with_cover(replace(trial, need=CapitalNeed(0.0)) if insurer.is_short else trial)[0]
    change = pricing.with_least_ceiling(change)
    if math.isfinite(step.gain):
        change = replace(change, cost=-step.gain, capital=-step.freed)
    return replace(found, change=replace(change, lever="reinsurance"))
