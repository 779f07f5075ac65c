"""What the board should do, in money a year, for a scenario of either kind."""

from dataclasses import replace

from ruin_core.scenario import AnyScenario
from ruinboard.content.board import company_treaties, company_ways, model_ways, reinsurance, ways
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.treaties import PricedTreaty, Valuation
from ruinboard.content.board.ways import Advice
from ruinboard.content.calculator import Calculator
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding


def for_the_limit(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> Advice:
    """The ways back, or the room. It searches for treaties only if they may be a way back."""
    if is_company(scenario):
        found = company_ways.advice(scenario, calculator, prices)
    else:
        found = model_ways.advice(claim_by_claim(scenario), calculator, prices)
    return _without_room(found, prices.doubt) if prices.doubt and found.heading == ways.ROOM else found


def _without_room(found: Advice, doubt: str) -> Advice:
    """A figure for what could be paid out would be acted on, whatever warning stood beside it."""
    kept = tuple(way if way.proposal else ways.Way(way.lever, "No room can be counted on") for way in found.ways)
    answer = Answer(f"Pay out no capital and cut no prices. {doubt}")
    return replace(found, answer=answer, ways=kept, notes=())


def work_out(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> Advice:
    """The same; and where no way back is needed, whether the cover should change."""
    found = for_the_limit(scenario, calculator, prices)
    if not found.is_room:
        return found
    cover = valuation(scenario, calculator, prices)
    if cover.awaited or cover.finding.answer is None:
        return replace(found, ways=(*found.ways, ways.unknown(ways.REINSURANCE, None)))
    verdict = cover.finding.answer.verdict
    way = cover.change or ways.Way(ways.REINSURANCE, verdict.removesuffix("."))
    if cover.change and found.heading != ways.ROOM:
        way = replace(way, remark=f"{way.remark} That is a saving, and may not be enough for bad years.".strip())
    answer = replace(found.answer, sentence=f"{found.answer.sentence} {verdict}")
    return replace(found, answer=answer, ways=(*found.ways, way), advised=way if cover.change else None)


def finding(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> Finding:
    found = work_out(scenario, calculator, prices)
    costs = (ways.cost_text(way, scenario.currency).removeprefix("costs ") or "–" for way in found.ways)
    rows = [(way.lever, way.text, cost) for way, cost in zip(found.ways, costs, strict=True)]
    return Finding(found.answer, tables=[Table(("Way", "Each by itself", "Cost"), rows)], notes=found.notes)


def on_treaties_in_force(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> str:
    """A sentence if any does not pay. It searches for no other cover."""
    if is_company(scenario):
        held = company_treaties.in_force(scenario, calculator, prices)
    else:
        held = reinsurance.in_force(claim_by_claim(scenario), calculator, prices)
    if not (losing := sum(treaty.loses for treaty in held)):
        return ""
    which = "The treaty" if len(held) == 1 else f"{losing} of the {len(held)} treaties"
    return f"{which} in force {'does' if losing == 1 else 'do'} not pay."


def valuation(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> Valuation:
    if is_company(scenario):
        return company_treaties.valuation(scenario, calculator, prices)
    return reinsurance.valuation(claim_by_claim(scenario), calculator, prices)


def treaties(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> Finding:
    return valuation(scenario, calculator, prices).finding


def priced_treaties(scenario: AnyScenario, calculator: Calculator, prices: Prices) -> tuple[PricedTreaty, ...]:
    return valuation(scenario, calculator, prices).treaties
