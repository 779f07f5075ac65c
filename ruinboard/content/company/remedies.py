"""The capital, and the premium, at which a company's verdict is an all-clear.

The limit on ruin is not enough for that: a company can keep it and still be likely to fall below its requirement.
"""

import math
from dataclasses import replace

from ruin_core import Company, NoAnswer, RuinError, Scenario
from ruin_core.company import least_premium_factor
from ruinboard import wording
from ruinboard.content import ruin
from ruinboard.content.board.remedies import Remedy
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.company.standing import WORRYING_BREACH, Standing
from ruinboard.content.figures import Progress, part, unreported

_FOR_RUIN = "keeps ruin within the limit"
_FOR_BREACH = f"holds the chance of falling below the requirement to {wording.odds(WORRYING_BREACH)}"
_FOR_PROFIT = "breaks even in the first year"
_AWAITED = "Working this out…"
_DOUBLINGS, _HALVINGS = 12, 14
_STEPS = 1000  # Premiums move by tenths of a per cent.


def heading(found: Standing) -> str:
    if not found.keeps_limit:
        return "Ways back inside the limit"
    worried = found.below_requirement or found.breach_worries or found.expected_loss
    return "Ways to a safer plan" if worried else "Room inside the limit"


def _capital_for_breach(company: Company, years: int, progress: Progress = unreported) -> float:
    """The least amount of three digits, from the requirement up, at which a breach is no worry."""

    def enough(capital: float) -> bool:
        return company.breach_by_horizon(capital, years).value <= WORRYING_BREACH

    low = high = wording.round_up(company.first_requirement)
    for doubling in range(_DOUBLINGS):
        progress(0)
        if enough(high):
            break
        low, high = high, wording.round_up(max(2 * high, company.expected_claims * 2 ** (doubling - 3)))
    else:
        raise NoAnswer(f"But no amount {_FOR_BREACH}.")
    for halving in range(_HALVINGS):
        progress(halving / _HALVINGS)
        if not low < (middle := float(f"{(low + high) / 2:.3g}")) < high:
            break
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def capital(found: Standing, calculator: Calculator) -> Remedy:
    scenario, needed, currency = found.scenario, found.needed, found.scenario.currency
    if isinstance(needed, RuinError):
        return Remedy("Capital", str(needed))
    for_ruin = wording.round_up(needed.high if ruin.too_close(scenario.capital, needed) else needed.value)
    enough, purpose, remark = for_ruin, _FOR_RUIN, ""
    if found.requirement:
        label, years = "Finding the capital", standing.years(scenario)
        for_breach = calculator.later(label, _capital_for_breach, scenario.model, years)
        if for_breach is None:
            return Remedy("Capital", _AWAITED)
        if isinstance(for_breach, RuinError):
            remark = f" {for_breach}"
            if found.requirement > for_ruin:
                enough, purpose = wording.round_up(found.requirement), "just meets today’s requirement"
        elif for_breach > for_ruin:
            enough, purpose = for_breach, _FOR_BREACH
            if not found.keeps_limit:
                remark = f" The limit on ruin alone needs {wording.money(for_ruin, currency)}."
    total = wording.money(enough, currency)
    if found.requirement:
        total += f" (a solvency ratio of {wording.percent(enough / found.requirement)})"
    if enough >= scenario.capital and found.keeps_limit and not (found.below_requirement or found.breach_worries):
        return Remedy("Capital", f"No room: today’s is about the least that {purpose}.")
    if enough > scenario.capital:
        more = wording.money(wording.round_up(enough - scenario.capital), currency)
        return Remedy("Capital", f"Add {more}, to {total}. That {purpose}.{remark}", replace(scenario, capital=enough))
    if found.breach_worries:
        return Remedy("Capital", f"No amount {_FOR_BREACH}. Check the dividend ceiling.")
    return Remedy("Capital", f"Could fall to {total}, the least that {purpose}.{remark}")


def _premium_factor(scenario: Scenario[Company], progress: Progress = unreported) -> tuple[float, str]:
    """The least factor on premiums, rounded up, and the aim that sets it."""
    company, held, years = scenario.model, scenario.capital, standing.years(scenario)
    factors = {
        _FOR_RUIN: least_premium_factor(company, held, scenario.target, years, "ruin", part(progress, 0, 2)).value
    }
    # Below the requirement only capital helps today, and a year's premium that made up for it would be absurd.
    if (standing.first_requirement(company) or math.inf) <= held:
        factors[_FOR_BREACH] = least_premium_factor(
            company, held, WORRYING_BREACH, years, "breach", part(progress, 1, 2)
        ).value
    profit = company.expected_profit().value
    from_premium = profit - company.stressed(premium=0).expected_profit().value
    if from_premium > 0:
        factors[_FOR_PROFIT] = 1 - profit / from_premium
    purpose = max(factors, key=factors.__getitem__)
    return math.ceil(factors[purpose] * _STEPS - 1e-6) / _STEPS, purpose


def premium(found: Standing, calculator: Calculator) -> Remedy:
    scenario = found.scenario
    result = calculator.later("Finding the premium", _premium_factor, replace(scenario, name="", currency=""))
    if result is None or isinstance(result, RuinError):
        return Remedy("Premium", str(result or _AWAITED))
    factor, purpose = result
    unmet = "Only capital restores today’s requirement."
    if factor > 1:
        text = f"Raise prices by {wording.percent(factor - 1)}. If no business is lost, that {purpose}."
        proposal = replace(scenario, model=scenario.model.stressed(premium=factor))
        return Remedy("Premium", f"{text} {unmet}" if found.below_requirement else text, proposal)
    if found.below_requirement:
        return Remedy("Premium", unmet)
    if factor == 1:
        return Remedy("Premium", f"No room: today’s is the least that {purpose}.")
    return Remedy("Premium", f"Prices could fall by {wording.percent(1 - factor)}, to the least that {purpose}.")
