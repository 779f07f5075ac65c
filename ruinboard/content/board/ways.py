"""A way back inside the limit with its cost a year, and the advice that follows from several."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ruin_core import Interest, RuinError
from ruin_core.errors import NothingSuffices
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.board.prices import Prices
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer

CAPITAL, PREMIUM, REINSURANCE = "Capital", "Premium", "Reinsurance"
WAYS_BACK, SAFER_PLAN, ROOM = "Ways back inside the limit", "Ways to a safer plan", "Room inside the limit"
AND_CAPITAL = " and capital"
WHO_PAYS = "Policyholders pay, and none is assumed to leave."
MOST_IN_ONE_CLAIM = 0.5  # of the capital: the cheapest cover that keeps the limit may let one claim take it all
_WORTH_MIXING = 0.95  # Two steps at once must be clearly cheaper than one.


@dataclass(frozen=True)
class Way:
    """One lever, or two together. Inside the limit, it is the room to ease that lever.

    Attributes:
        action: A sentence with no full stop: what to do, or why nothing can be.
        cost: A year, whoever bears it; negative for a saving, and None if the lever has no answer.
        proposal: The scenario once the lever has been pulled.
        loss_left: The loss a year that the proposal is still expected to make.
        capital, premium, profit_given_up: What it adds to each; the last two are a year's.
        is_known: False if the lever may do better, being still `awaited` or beyond calculation.
    """

    lever: str
    action: str
    cost: float | None = None
    proposal: AnyScenario | None = None
    remark: str = ""
    loss_left: float = 0.0
    capital: float = 0.0
    premium: float = 0.0
    profit_given_up: float = 0.0
    is_known: bool = True
    awaited: bool = False

    @property
    def text(self) -> str:
        loss = self.proposal and self.loss_left and f"It leaves a loss of {a_year(self.proposal, self.loss_left)}."
        return " ".join(filter(None, (f"{self.action}.", self.remark, loss or "")))


@dataclass(frozen=True)
class Advice:
    """`ways` are by rising cost, unless none is needed and it `is_room`. `advised` is the one that the answer names."""

    heading: str
    answer: Answer
    ways: tuple[Way, ...]
    advised: Way | None = None
    notes: Sequence[str] = ()
    is_room: bool = False


def a_year(scenario: AnyScenario, amount: float) -> str:
    return wording.yearly(amount, 1, scenario.currency)


def cost_text(way: Way, currency: str) -> str:
    if way.cost is None:
        return ""
    return f"{'costs' if way.cost >= 0 else 'saves'} {wording.yearly(abs(way.cost), 1, currency)}"


def yearly_loss(scenario: AnyScenario) -> float:
    """The expected loss of the first year, after reinsurance and interest; 0 for a profit."""
    if is_company(scenario):
        profit = scenario.model.expected_profit()
        return -profit.value if profit.high < 0 else 0.0
    model, treaty = claim_by_claim(scenario).model, scenario.reinsurance
    loss = model.expected_claims - model.expected_income + (treaty.expected_cost(model) if treaty else 0.0)
    if isinstance(model, Interest):
        loss -= model.interest * scenario.capital
    return loss * scenario.year if loss > 1e-9 * model.expected_claims else 0.0


def unknown(lever: str, reason: RuinError | None) -> Way:
    if reason is None:
        return Way(lever, "Working this out", is_known=False, awaited=True)
    return Way(lever, str(reason).removesuffix("."), is_known=isinstance(reason, NothingSuffices))


def priced(today: AnyScenario, way: Way, prices: Prices) -> Way:
    """With the capital that its proposal adds, its whole cost, and the loss that it leaves."""
    proposal = way.proposal or today
    capital = proposal.capital - today.capital
    cost = prices.cost_of_capital * capital + way.premium + way.profit_given_up
    return replace(way, capital=capital, cost=cost, loss_left=yearly_loss(proposal))


def added(today: AnyScenario, capital: float) -> str:
    """What it takes to reach `capital`, in money."""
    return wording.money(wording.round_up(capital - today.capital), today.currency)


def raising(today: AnyScenario, capital: float) -> str:
    return f"Add {added(today, capital)} of capital, to {wording.money(capital, today.currency)}"


def with_capital(today: AnyScenario, way: Way, capital: float, prices: Prices) -> Way:
    """`way`, topped up to `capital` if that is more than today's."""
    if way.proposal and capital > today.capital:
        action = f"{way.action}, and add {added(today, capital)} of capital"
        way = replace(
            way, lever=way.lever + AND_CAPITAL, action=action, proposal=replace(way.proposal, capital=capital)
        )
    return priced(today, way, prices)


def cheapest(ways: Iterable[Way]) -> Way | None:
    """Of those that leave no loss, if there are any."""
    return min((way for way in ways if way.proposal), key=lambda way: (way.loss_left > 0, _cost(way)), default=None)


def improves(mixed: Way, singles: Iterable[Way]) -> bool:
    """Whether two steps at once do clearly better than each single one."""
    best = cheapest(singles)
    if best is None or bool(best.loss_left) != bool(mixed.loss_left):
        return best is None or not mixed.loss_left
    return _cost(mixed) < _cost(best) - (1 - _WORTH_MIXING) * abs(_cost(best))


def _cost(way: Way) -> float:
    return math.inf if way.cost is None else way.cost


def by_cost(ways: Iterable[Way]) -> tuple[Way, ...]:
    return tuple(sorted(ways, key=_cost))


def how_priced(prices: Prices) -> str:
    return (
        f"Capital is priced at {wording.percent(prices.cost_of_capital)} a year, a price rise "
        "at what policyholders pay, and a treaty at the profit it gives up, all before tax."
    )


def ranked(scenario: AnyScenario, heading: str, ways: Iterable[Way], prices: Prices) -> Advice:
    """The cheapest way is advised, unless it leaves a loss that another would end."""
    ways = by_cost(ways)
    advised = None if any(way.awaited for way in ways) else cheapest(ways)
    # A mix is seldom cheapest, so it is given no row while it is awaited.
    shown = tuple(way for way in ways if not (way.awaited and way.lever.endswith(AND_CAPITAL)))
    return Advice(
        heading, _answer(scenario, ways, advised), shown, advised, ["Each way is enough by itself.", how_priced(prices)]
    )


def _answer(scenario: AnyScenario, ways: Sequence[Way], advised: Way | None) -> Answer:
    if any(way.awaited for way in ways):
        return Answer("Pricing each way…")
    if advised is None:
        return Answer("No way was found that is enough by itself.")
    which = "cheapest way" if all(way.is_known for way in ways) else "cheapest way found"
    if sum(way.cost is not None for way in ways) == 1:
        which = "only way found"
    sentence = f"{advised.action}. That {cost_text(advised, scenario.currency)}, and is the {which}"
    passed_over = ""
    if advised is not ways[0] and ways[0].loss_left:
        sentence += " that leaves no loss"
        passed_over = f"{ways[0].lever} costs less, but leaves a loss of {a_year(scenario, ways[0].loss_left)}."
    left = f"But it leaves a loss of {a_year(scenario, advised.loss_left)}." if advised.loss_left else ""
    return Answer(" ".join(filter(None, (f"{sentence}.", WHO_PAYS if advised.premium else "", passed_over))), left)
