"""The ways to an all-clear for a company, or the room that it has."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ruin_core import Company, RuinError, Scenario
from ruin_core.company import least_premium_factor
from ruinboard import wording
from ruinboard.content.board import company_cover, company_needs, company_treaties, ways
from ruinboard.content.board.company_needs import FOR_BREACH, FOR_RUIN, Need
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.ways import CAPITAL, PREMIUM, REINSURANCE, Advice, Way
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.company.standing import WORRYING_BREACH, Standing
from ruinboard.content.figures import Answer, Progress, part, unreported

_FOR_PROFIT = "breaks even in the first year"
_STEPS = 1000  # Premiums move by tenths of a per cent.


def advice(scenario: Scenario[Company], calculator: Calculator, prices: Prices) -> Advice:
    found, need = standing.work_out(scenario, calculator), company_needs.today(scenario, calculator)
    if isinstance(need, RuinError):
        return Advice("What to do", Answer(f"No advice can be given. {need}"), ())
    short = found.is_short
    if not (short or found.expected_loss):
        plan = scenario.model, scenario.target, standing.years(scenario)
        planned = calculator.now(company_needs.as_planned, *plan) if need.lifts_ceiling else need
        return _room(found, planned if isinstance(planned, Need) else need, calculator, prices)
    options = [
        _capital(found, need, prices) if short else Way(CAPITAL, "No amount ends the loss"),
        _premium(found, calculator, prices),
    ]
    if found.expected_loss and short:
        options += [way for way in _breaking_even(scenario, calculator, prices) if ways.improves(way, options)]
    options += _cover(scenario, options, short, calculator, prices)
    ranked = ways.ranked(scenario, ways.SAFER_PLAN if found.keeps_limit else ways.WAYS_BACK, options, prices)
    if found.requirement is None:
        return ranked
    return replace(ranked, notes=[*ranked.notes, f"Each {FOR_RUIN}, and {FOR_BREACH}."])


def _ratio(capital: float, requirement: float | None, prices: Prices) -> str:
    if not requirement:
        return ""
    below = f", below your target of {wording.percent(prices.target_ratio)}"
    ratio = capital / requirement
    return f"The solvency ratio is then {wording.percent(ratio)}{below if ratio < prices.target_ratio else ''}."


def _capital(found: Standing, need: Need, prices: Prices) -> Way:
    scenario, currency = found.scenario, found.scenario.currency
    if math.isinf(need.amount):
        return Way(CAPITAL, "No amount is enough")
    if need.amount <= scenario.capital and need.lifts_ceiling:
        action, remark = "Remove the dividend ceiling", "It pays out capital that the plan needs."
    else:
        need = replace(need, for_ruin=max(need.for_ruin, 1.001 * scenario.capital))
        action = ways.raising(scenario, need.enough) + (company_needs.AND_CEILING if need.lifts_ceiling else "")
        remark = _ratio(need.enough, found.requirement, prices)
        if need.for_breach > need.for_ruin and not found.keeps_limit and not need.lifts_ceiling:
            remark += f" The limit on ruin alone needs {wording.money(wording.round_up(need.for_ruin), currency)}."
    priced = company_needs.met(scenario, Way(CAPITAL, action, remark=remark), scenario.model, need, prices)
    return replace(priced, lever=CAPITAL, action=action)


def _break_even_factor(company: Company) -> float:
    """0 where premiums bring in nothing."""
    profit = company.expected_profit().value
    from_premium = profit - company.stressed(premium=0).expected_profit().value
    return 1 - profit / from_premium if from_premium > 0 else 0.0


def _rounded_up(factor: float) -> float:
    return math.ceil(factor * _STEPS - 1e-6) / _STEPS


def _premium_factor(scenario: Scenario[Company], progress: Progress = unreported) -> tuple[float, str]:
    """The least factor on premiums, rounded up, and the aim that sets it."""
    company, held, years = scenario.model, scenario.capital, standing.years(scenario)
    factors = {
        FOR_RUIN: least_premium_factor(company, held, scenario.target, years, "ruin", part(progress, 0, 2)).value,
        _FOR_PROFIT: _break_even_factor(company),
    }
    if standing.first_requirement(company):
        factors[FOR_BREACH] = least_premium_factor(
            company, held, WORRYING_BREACH, years, "breach", part(progress, 1, 2)
        ).value
    purpose = max(factors, key=factors.__getitem__)
    return _rounded_up(factors[purpose]), purpose


def _least_factor(scenario: Scenario[Company], calculator: Calculator) -> tuple[float, str] | RuinError | None:
    return calculator.later("Finding the premium", _premium_factor, replace(scenario, name="", currency=""))


def _raised(scenario: Scenario[Company], factor: float) -> tuple[Way, Scenario[Company]]:
    proposal = replace(scenario, model=scenario.model.stressed(premium=factor))
    more = (factor - 1) * sum(line.premium for line in scenario.model.lines)
    action = f"Raise prices by {wording.percent(factor - 1)}"
    return Way(PREMIUM, action, proposal=proposal, remark=ways.WHO_PAYS, premium=more), proposal


def _premium(found: Standing, calculator: Calculator, prices: Prices) -> Way:
    scenario = found.scenario
    if found.below_requirement:
        return Way(PREMIUM, "No price rise restores today’s requirement")
    result = _least_factor(scenario, calculator)
    if not isinstance(result, tuple):
        return ways.unknown(PREMIUM, result)
    way, proposal = _raised(scenario, max(result[0], 1 + 1 / _STEPS))
    # The standard formula's requirement rises with the premium, and may pass today's capital.
    requirement = standing.first_requirement(proposal.model) or 0.0
    needed = wording.round_up(requirement) if requirement > scenario.capital else 0.0
    return replace(ways.with_capital(scenario, way, needed, prices), lever=PREMIUM)


def _breaking_even(scenario: Scenario[Company], calculator: Calculator, prices: Prices) -> list[Way]:
    """The prices that end the loss, with the capital that is then still short."""
    if (factor := _rounded_up(_break_even_factor(scenario.model))) <= 1:
        return []
    way, proposal = _raised(scenario, factor)
    need = company_needs.today(proposal, calculator)
    if isinstance(need, RuinError) or not scenario.capital < need.amount < math.inf:
        return []
    return [
        company_needs.met(scenario, replace(way, action=f"{way.action} to break even"), proposal.model, need, prices)
    ]


def _cover(
    scenario: Scenario[Company], others: Sequence[Way], short: bool, calculator: Calculator, prices: Prices
) -> list[Way]:
    """Reinsurance by itself, and with capital if that is cheaper than any other way."""
    results = company_treaties.shortlist(scenario, calculator, prices)
    if not isinstance(results, tuple):
        return [ways.unknown(REINSURANCE, results)]
    tried = [trial for trial in results if math.isfinite(trial.needed)]
    priced = {company_treaties.way(scenario, trial, prices): trial for trial in tried}
    useful = [way for way in priced if short or not way.loss_left]
    alone = ways.cheapest(way for way in useful if not way.capital)
    if alone:
        plan = scenario.capital, scenario.target, standing.years(scenario)
        least = calculator.later("Finding the least cover", company_cover.eased, scenario.model, priced[alone], *plan)
        if least is None:
            return [ways.unknown(REINSURANCE, None)]
        alone = alone if isinstance(least, RuinError) else company_treaties.way(scenario, least, prices)
    else:
        alone = Way(REINSURANCE, f"No change tried {'is enough by itself' if short else 'ends the loss'}")
    mixed = ways.cheapest(way for way in useful if way.capital)
    return [alone, mixed] if mixed and ways.improves(mixed, [*others, alone]) else [alone]


def _room(found: Standing, need: Need, calculator: Calculator, prices: Prices) -> Advice:
    scenario, currency = found.scenario, found.scenario.currency
    for_target = prices.target_ratio * (found.requirement or 0.0)
    least, purpose = need.enough, need.purpose
    if for_target > need.amount:
        least, purpose = wording.round_up(for_target), f"meets your target of {wording.percent(prices.target_ratio)}"
    change, sentence = least - scenario.capital, "Nothing is needed for the limit."
    if scenario.capital < for_target:
        action = f"To meet your solvency target, add {ways.added(scenario, least)}"
        capital = ways.priced(scenario, Way(CAPITAL, action, proposal=replace(scenario, capital=least)), prices)
        sentence += " Pay out no capital: the solvency ratio is below your target."
    elif change >= 0:
        capital = Way(CAPITAL, f"No room: today’s is about the least that {purpose}")
        sentence += " There is no capital to spare."
    else:
        action = f"Could fall to {wording.money(least, currency)}, the least that {purpose}"
        capital = Way(CAPITAL, action, prices.cost_of_capital * change, capital=change)
        sentence += f" On the risks counted, {wording.money(-change, currency)} of capital is to spare."
    notes = ["Each may use up all the room, so do not combine them."]
    return Advice(
        ways.ROOM, Answer(sentence), (capital, _premium_room(scenario, calculator)), notes=notes, is_room=True
    )


def _premium_room(scenario: Scenario[Company], calculator: Calculator) -> Way:
    result = _least_factor(scenario, calculator)
    if not isinstance(result, tuple):
        return ways.unknown(PREMIUM, result)
    factor, purpose = result
    if factor >= 1:
        return Way(PREMIUM, f"No room: today’s is the least that {purpose}")
    change = (factor - 1) * sum(line.premium for line in scenario.model.lines)
    return Way(
        PREMIUM, f"Prices could fall by {wording.percent(1 - factor)}, to the least that {purpose}", premium=change
    )
