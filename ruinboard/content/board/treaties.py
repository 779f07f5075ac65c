"""Which treaties pay, and whether other cover would, in words and a chart."""

import math
from collections.abc import Sequence
from typing import Any, Literal

from ruin_core.decisions.insurer import Insurer, Prices
from ruin_core.decisions.treaty_values import Objection, TreatyValue, Valuation, in_force, value_treaties
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE
from ruin_core.results import Pending, caught, is_pending, known, reason
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.content import ranges
from ruinboard.content.board import remedy_words
from ruinboard.content.board.remedy_words import RemedyWords
from ruinboard.content.company import rows
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.view import View

_HOW_PRICED = (
    "A treaty pays if the capital it frees, at the cost of capital, is worth more a year than the profit it gives "
    "up. That holds only if the capital is then paid out, or need not be raised."
)
_STAND_INS = (
    "The filing’s cessions count as quota shares, which only stand for the real treaties and are not valued. "
    "Enter the treaties to see what they are worth."
)
_COLOURS: dict[str, Colour] = {QUOTA_SHARE: "blue", EXCESS_OF_LOSS: "orange"}


@or_reason(charts=1)
def finding(view: View[Any], prices: Prices) -> Finding:
    insurer, currency = view.insurer, view.scenario.currency
    found = value_treaties(insurer, prices)
    market, shown = known(found.market), (*found.in_force, *found.offers)
    if is_pending(found.market) and not shown:
        raise Pending(str(found.market))
    status: Literal["unsure", "neutral"] = "unsure" if found.objection == Objection.BAD_YEARS else "neutral"
    answer = Answer(_sentence(found, currency, prices) + _on_quotes(found, currency), verdict(found, insurer), status)
    has_chart = market and market.alternatives and math.isfinite(found.baseline.amount)
    basis, *more = view.on_treaties(found)
    notes = [f"{_HOW_PRICED} {basis}", *more, market.failures if market else reason(found.market)]
    if any(each.freed < -each.error for each in found.in_force):
        notes.append("A treaty frees less than nothing if, over time, it costs more than it protects.")
    if any(each.profit_given_up < -1e-9 * insurer.claims for each in found.in_force):
        notes.append(
            "A treaty that costs less than it is expected to recover is unusual: check its price and the claims."
        )
    tables = [table for table in (_table(shown, currency), _costs(insurer), *view.programme()) if table.rows]
    lead = _STAND_INS * any(drop.old.stands_in for drop in insurer.treaties() if drop.old)
    return Finding(answer, [_chart(found, currency, prices)] if has_chart else [], tables, notes, lead=lead)


def on_those_in_force(insurer: Insurer[Any], prices: Prices) -> str:
    """A sentence if any does not pay. It searches for no other cover."""
    held = known(caught(in_force, insurer, prices)) or []
    if not (losing := sum(treaty.loses for treaty in held)):
        return ""
    which = "The treaty" if len(held) == 1 else f"{losing} of the {len(held)} treaties"
    return f"{which} in force {'does' if losing == 1 else 'do'} not pay."


def name(treaty: TreatyValue, currency: str) -> str:
    change = treaty.change
    if change.new is None:
        return remedy_words.treaty(change)
    if change.lines and change.kind == EXCESS_OF_LOSS:
        what = "quoted" if change.is_quote else "changed" if change.old else "higher" if change.raises_limit else "new"
        price = rows.price(change.new, currency)
        return f"{what} layer on “{change.lines[0][1]}”: {wording.slip(change.new, currency)}, {price}"
    changed = change.old and change.old.kind == change.kind
    what = "quoted" if change.is_quote else "changed" if changed else "new"
    return f"{what} {remedy_words.treaty(change)}: {wording.terms(change.new, currency)}"


def outcome(treaty: TreatyValue) -> str:
    if math.isnan(treaty.gain):
        return "Cannot tell"
    return "Pays" if treaty.pays else "Does not pay" if treaty.loses else "About even"


def _balance(treaty: TreatyValue, currency: str) -> str:
    """'frees 77,000 PLZ of capital, worth 7,700 PLZ a year, and gives up 1.21 million PLZ a year'."""
    profit, amount = treaty.profit_given_up, wording.money(abs(treaty.freed), currency)
    price = f"{'gives up' if profit >= 0 else 'brings in'} {wording.yearly(abs(profit), 1, currency)}"
    if math.isnan(treaty.freed):
        return price
    if math.isinf(treaty.freed):
        return f"{price}, and {'without' if treaty.freed > 0 else 'with'} it no capital is enough"
    if abs(treaty.freed) <= treaty.error:
        return f"frees no capital, and {price}"
    worth = wording.yearly(abs(treaty.saving), 1, currency)
    if treaty.freed < 0:
        return f"needs {amount} more capital, costing {worth}, and {price}"
    return f"frees {amount} of capital, worth {worth}, and {price}"


def _sentence(found: Valuation, currency: str, prices: Prices) -> str:
    held, market = found.in_force, known(found.market)
    at = f"At a cost of capital of {wording.percent(prices.cost_of_capital)}"
    if len(held) == 1:
        pays = "pays: it " if held[0].pays else "does not pay: it " if held[0].loses else ""
        return f"{at}, the treaty in force {pays}{_balance(held[0], currency)}."
    if losing := [f"the {name(each, currency)}" for each in held if each.loses]:
        which = wording.listed(losing) if len(losing) <= 3 else f"{len(losing)} of the {len(held)} treaties in force"
        return f"{at}, {which} {'does' if len(losing) == 1 else 'do'} not pay."
    if held:
        all_pay = all(each.pays for each in held)
        return f"{at}, {'every treaty in force pays' if all_pay else 'no treaty in force is seen to lose money'}."
    at += f" and a reinsurer’s margin of {wording.percent(market.margin if market else prices.reinsurer_margin)}"
    if best := found.best_offer:
        return f"{at}, the treaty that gains most {_balance(best, currency)}."
    if not math.isfinite(found.baseline.amount):
        return found.baseline.reason or "No capital is enough."
    if useful := [each for each in found.offers if each.freed > each.error]:
        return f"{at}, the strongest cover tried {_balance(max(useful, key=lambda each: each.freed), currency)}."
    return f"{at}, no treaty clearly lowers the capital needed."


def _on_quotes(found: Valuation, currency: str) -> str:
    """They come by falling gain."""
    if not (quotes := [each for each in found.offers if each.change.is_quote and math.isfinite(each.gain)]):
        return ""
    best, which = quotes[0], "The quote" if len(quotes) == 1 else f"The best of the {len(quotes)} quotes"
    if not (best.pays or best.loses):
        return f" {which} is about even with the programme in force."
    gain = wording.yearly(abs(best.gain), 1, currency)
    return f" {which} {'gains' if best.pays else 'loses'} {gain} against the programme in force."


def verdict(found: Valuation, insurer: Insurer[Any]) -> str:
    """What to do about the cover. It can stand by itself."""
    currency, market = insurer.scenario.currency, known(found.market)
    if change := found.change:
        gain = f": that gains {wording.yearly(-change.rank, 1, currency)}" if change.rank < 0 else ""
        loss = f" It leaves a loss of {wording.yearly(change.loss_left, 1, currency)}." if change.loss_left else ""
        return f"{RemedyWords(change, insurer).action}{gain}.{loss}"
    if tested := found.withheld:
        caution = "Leave the cover as it is" if insurer.keeps_limit else "Take care"
        return (
            f"{caution}. {remedy_words.change_of_cover(tested.change, currency)}, and you gain on the luck of claims, "
            f"but with ordinary bad years lose {wording.yearly(-tested.gain, 1, currency)}."
        )
    if found.objection == Objection.RARE_CLAIMS:
        return "Ask for a better price, but keep the cover: without it, one rare claim could take the minimum capital."
    if found.objection == Objection.NO_ROOM:
        return "Leave the cover as it is: a change would rest on capital that cannot be counted on."
    if found.objection == Objection.LEAVES_A_LOSS:
        return "Only cover that turns the profit into a loss would pay, so buy none."
    if market is None:
        return "Trying other cover…" if is_pending(found.market) else "Other cover could not be tried."
    if not (found.in_force or math.isfinite(found.baseline.amount)):
        return "No treaty helps at this premium." if found.baseline.amount > 0 else "No treaty can be valued."
    which = "could be valued" if market.failures else "was tried"
    return f"No {'other cover' if found.in_force else 'treaty'} that {which} pays."


def _table(treaties: Sequence[TreatyValue], currency: str) -> Table:
    def money(amount: float) -> str:
        return wording.number(amount) if math.isfinite(amount) else "–"

    def row(treaty: TreatyValue) -> tuple[str, ...]:
        freed, said = money(treaty.freed), outcome(treaty)
        if math.isinf(treaty.freed):
            freed = f"none is enough {'without' if treaty.freed > 0 else 'with'} it"
        elif treaty.pays or treaty.loses:
            said += f": {'gains' if treaty.pays else 'loses'} {money(abs(treaty.gain))}"
        title = wording.capitalised("in force: " * treaty.in_force + name(treaty, currency))
        return title, freed, money(treaty.saving), money(treaty.profit_given_up), said

    first = f"Treaty (amounts in {currency})" if currency else "Treaty"
    headings = (first, "Capital freed", "Its worth a year", "Profit given up a year", "Verdict, a year")
    return Table(headings, [row(treaty) for treaty in treaties])


def _costs(insurer: Insurer[Any]) -> Table:
    cells = [
        (
            wording.capitalised(remedy_words.treaty(drop)),
            *(wording.money(x, insurer.scenario.currency) for x in amounts),
        )
        for drop, amounts in insurer.treaties().items()
        if not (drop.old and drop.old.stands_in)
    ]
    return Table(("Treaty in force", "Expected cost a year", "Expected recovery a year"), cells)


def _chart(found: Valuation, currency: str, prices: Prices) -> Chart:
    """Both kinds of treaty on one scale: what cover and capital cost together, against the capital then needed."""
    uncovered, best, series = found.baseline.amount, found.best_offer, []
    bare = prices.cost_of_capital * uncovered
    top = 2.5 * bare
    for kind, colour in _COLOURS.items():
        tried = [each for each in found.tried if each.change.kind == kind and math.isfinite(each.with_.amount)]
        x, y = [*(each.with_.amount for each in tried), uncovered], [*(each.total_cost for each in tried), bare]
        if any(each.with_.is_simulated for each in tried):
            series.append(Series("points", f"{wording.COVER_NAMES[kind]} (simulated)", x, y, colour=colour))
        elif tried:
            series.append(Series("theory", wording.COVER_NAMES[kind], x, y, colour=colour))
        top = top if best else max(top, 1.15 * min(zip(x, y, strict=True))[1])
    markers = [Marker("No treaty", y=bare, colour="grey"), Marker("", uncovered, bare, "grey")]
    for label, treaty in (("Best", best), *(("In force", each) for each in found.in_force)):
        if treaty and math.isfinite(treaty.gain):
            markers.append(Marker(label, treaty.with_.amount, treaty.total_cost))
            top = max(top, 1.15 * treaty.total_cost)
    return Chart(
        "A treaty pays where it falls below the grey line",
        Axis(ranges.titled("Capital needed", currency), low=0, high=1.25 * uncovered or None),
        Axis(ranges.titled("Cover and capital, cost a year", currency), low=0, high=top or None),
        series,
        "The profit given up plus the cost of the capital needed, for each retention of a quota share and of an "
        f"excess of loss. With no treaty it is {wording.yearly(bare, 1, currency)}.",
        markers,
    )
