"""A stress in words: what it changes, how long it lasts, and its name in a chart."""

from collections.abc import Sequence

from ruin_core.decisions import Stress
from ruin_core.decisions.stressed_company import struck_line
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.company.kinds import is_company

TODAY = "As today"
ONE_YEAR, FOR_GOOD, ONCE = "for one year", "for good", "once"
FACTORS = {
    "claim_size": "claim size",
    "claim_rate": "frequency",
    "premium": "premium",
    "expenses": "expenses",
    "investments": "investments",
}


def change(scenario: AnyScenario, stress: Stress) -> str:
    """'Claim size +10%, premium −5%'."""
    moves = {name: getattr(stress, factor) - 1 for factor, name in FACTORS.items()}
    parts = [f"{name} {wording.percent(move, signed=True)}" for name, move in moves.items() if move]
    if short := stress.reserves - 1:
        parts.append(f"reserves {wording.percent(abs(short))} {'short' if short > 0 else 'to spare'}")
    if stress.catastrophe:
        amount = wording.money(stress.catastrophe, scenario.currency)
        if is_company(scenario):
            parts.append(f"a catastrophe of {amount} in “{stress.line or struck_line(scenario.model).name}”")
        else:
            parts.append(f"one claim of {amount}")
    if stress.capital_loss:
        parts.append(f"a loss of {wording.money(stress.capital_loss, scenario.currency)} of capital")
    return capitalised(", ".join(parts)) or "No change"


def lasts(stress: Stress) -> str:
    if not stress.changes_business:
        return ONCE
    return ONE_YEAR if stress.one_year else FOR_GOOD


def title(scenario: AnyScenario, stress: Stress) -> str:
    """Whatever it is called, a stress that can last says for how long."""
    name = stress.name.strip() or change(scenario, stress)
    return f"{name}, {lasts(stress)}" if stress.changes_business else name


def titles(scenario: AnyScenario, stresses: Sequence[Stress]) -> list[str]:
    """No two are the same, nor the same as TODAY."""
    taken = [TODAY]
    for stress in stresses:
        name = title(scenario, stress)
        choices = (name, *(f"{name} ({count})" for count in range(2, len(taken) + 2)))
        taken.append(next(choice for choice in choices if choice not in taken))
    return taken[1:]


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def treaty_terms(scenario: AnyScenario, one_year: bool) -> str:
    """What becomes of the price of reinsurance, if there is any."""
    if not is_company(scenario):
        if scenario.reinsurance is None:
            return ""
        if one_year:
            return "For one year, the treaty keeps today’s price."
        return "For good, the reinsurer’s price follows the claims from today."
    covers = [cover for line in scenario.model.lines for cover in line.reinsurance]
    if not covers:
        return ""
    if one_year:
        return "For one year, treaties keep today’s terms."
    if all(cover.loading is None for cover in covers):
        return "For good, treaties keep today’s terms, which a reinsurer may not grant."
    return "For good, a treaty priced by a margin follows the claims from today, and any other keeps its terms."
