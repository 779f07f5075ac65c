"""What the board should do, in money a year."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from ruin_core.checks import instance, number
from ruin_core.company import Company
from ruin_core.decisions import headroom, remedies
from ruin_core.decisions.calculator import AtOnce, Calculator, Sampling
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import (
    USUAL_COST_OF_CAPITAL,
    USUAL_REINSURER_MARGIN,
    Insurer,
    Prices,
)
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.decisions.pricing import Pricing, Remedy, cheapest
from ruin_core.decisions.treaty_values import Valuation, value_treaties
from ruin_core.errors import RuinError
from ruin_core.reinsurance.cover import MAX_COVER_LOADING
from ruin_core.results import PENDING, Result, caught, is_pending, known, then
from ruin_core.scenario import AnyScenario, Scenario


class Position(Enum):
    """An insurer that is `AT_RISK` meets its appetite, but loses money."""

    UNKNOWN = auto()
    OUTSIDE_LIMIT = auto()
    AT_RISK = auto()
    SHORT_FOR_BAD_YEARS = auto()
    SAFE = auto()


@dataclass(frozen=True)
class Advice:
    """Remedies by rising cost; or, where none is needed, the room that there is.

    Attributes:
        advised: The cheapest remedy, unless it leaves a loss that another would end.
        is_pending: Whether something is still being worked out, and so nothing is advised.
        valuation: Where no remedy is needed, whether the cover should change.
        room_left: Where it should, the capital that is still to spare afterwards.
    """

    position: Position
    remedies: tuple[Remedy, ...]
    advised: Remedy | None = None
    is_pending: bool = False
    valuation: Result[Valuation] | None = None
    room_left: float = 0.0

    @property
    def needs_remedy(self) -> bool:
        return self.position not in (Position.SHORT_FOR_BAD_YEARS, Position.SAFE)


def advise(
    scenario: AnyScenario,
    cost_of_capital: float = USUAL_COST_OF_CAPITAL,
    reinsurer_margin: float = USUAL_REINSURER_MARGIN,
    *,
    paths: int = Sampling.paths,
    seed: int = 0,
) -> Advice:
    """The priced advice that the dashboard gives for a `scenario`, of a claim-by-claim model or of a company.

    Args:
        cost_of_capital: What a unit of capital costs a year, beyond what it earns when invested.
        reinsurer_margin: What a reinsurer would add to the claims that it expects to pay.
        paths, seed: For figures that have no theory.

    >>> insurer = Classical(premium_rate=1200, claim_rate=1000, claim_size=Exponential(1))
    >>> found = advise(Scenario(insurer, capital=25, time_unit="year"))
    >>> [(each.lever, round(each.cost, 2)) for each in found.remedies]
    [('capital', 0.57), ('reinsurance', 7.54), ('premium', 55.0)]
    >>> found.advised.proposal.capital
    30.7
    """
    prices = Prices(
        number("cost_of_capital", cost_of_capital, 0, 1),
        number("reinsurer_margin", reinsurer_margin, -1, MAX_COVER_LOADING),
    )
    return whole_advice(insurer_of(instance("scenario", scenario, Scenario), AtOnce(Sampling(paths, seed))), prices)


def insurer_of(scenario: Scenario[Any], calculator: Calculator) -> Insurer[Any]:
    return (CompanyInsurer if isinstance(scenario.model, Company) else ModelInsurer)(scenario, calculator)


def advice_on_limit(insurer: Insurer[Any], prices: Prices) -> Advice:
    """The remedies, or the room. It searches for treaties only if they may be a remedy."""
    if is_pending(insurer.ruin):
        waiting = (Remedy(lever, obstacle=PENDING) for lever in ("capital", "premium"))
        return Advice(Position.UNKNOWN, tuple(waiting), is_pending=True)
    pricing = Pricing(insurer, prices)
    is_safe = not (insurer.is_short or insurer.yearly_loss)
    searches = {"capital": headroom.capital, "premium": headroom.premium} if is_safe else remedies.SEARCHES
    for lever, search in searches.items():
        try:
            if found := search(pricing):
                pricing.found[lever] = replace(pricing.with_least_ceiling(found), lever=lever)
        except RuinError as obstacle:
            pricing.found[lever] = Remedy(lever, obstacle=obstacle.with_traceback(None))
    waits = is_pending(*(each.obstacle for each in pricing.found.values()))
    listed = [each for each in pricing.found.values() if each.proposal or each.lever not in remedies.MIXES]
    if is_safe and not headroom.is_short_for_bad_years(pricing):
        return Advice(Position.SAFE, tuple(listed), is_pending=waits)
    ranked = tuple(sorted(listed, key=lambda each: each.rank))
    if is_safe:
        return Advice(Position.SHORT_FOR_BAD_YEARS, ranked, is_pending=waits)
    position = Position.OUTSIDE_LIMIT if insurer.is_short else Position.AT_RISK
    return Advice(position, ranked, None if waits else cheapest(ranked), waits)


def whole_advice(insurer: Insurer[Any], prices: Prices) -> Advice:
    """The same; and where no remedy is needed, any change of cover that pays."""
    found = advice_on_limit(insurer, prices)
    if found.needs_remedy:
        return found
    valuation = caught(value_treaties, insurer, prices)
    change = known(then(valuation, lambda valued: valued.change))
    if change is None or change.proposal is None:
        return replace(found, valuation=valuation)
    after = caught(headroom.capital, Pricing(insurer.under(change.proposal), prices))
    # What the change itself must add leaves nothing to pay out.
    left = (known(then(after, lambda room: -room.capital)) or 0.0) * (
        change.proposal.capital == insurer.scenario.capital
    )
    waits = found.is_pending or is_pending(after)
    return Advice(found.position, (*found.remedies, change), change, waits, valuation, max(left, 0.0))
