"""A stress in words: what it changes, how long it lasts, and its name in a chart."""

from collections.abc import Sequence

from ruin_core import Company, Law
from ruin_core.decisions import Stress
from ruin_core.decisions.stressed_company import struck_line
from ruin_core.laws import Layer
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import is_company

UNSTRESSED = "No stress"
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
            parts.append(f"a catastrophe of {amount} ({stress.line or struck_line(scenario.model).name})")
        else:
            parts.append(f"one claim of {amount}")
    if stress.capital_loss:
        parts.append(f"a loss of {wording.money(stress.capital_loss, scenario.currency)} of capital")
    return wording.capitalised(", ".join(parts)) or "No change"


def lasts(stress: Stress) -> str:
    if not stress.changes_business:
        return ONCE
    return ONE_YEAR if stress.one_year else FOR_GOOD


def title(scenario: AnyScenario, stress: Stress) -> str:
    """Whatever it is called, a stress that can last says for how long."""
    name = stress.name.strip() or change(scenario, stress)
    return f"{name}, {lasts(stress)}" if stress.changes_business else name


def titles(scenario: AnyScenario, stresses: Sequence[Stress]) -> list[str]:
    """No two are the same, nor the same as UNSTRESSED."""
    taken = [UNSTRESSED]
    for stress in stresses:
        name = title(scenario, stress)
        choices = (name, *(f"{name} ({count})" for count in range(2, len(taken) + 2)))
        taken.append(next(choice for choice in choices if choice not in taken))
    return taken[1:]


def scope(scenario: AnyScenario) -> str:
    if is_company(scenario):
        return standing.scope(scenario.model)
    return "Beside the stress, only the luck of claims is counted: not other bad years, reserves or investments."


def terms(scenario: AnyScenario, stresses: Sequence[Stress]) -> list[str]:
    """What these changes in the business do to the terms of reinsurance and of the policies."""
    model, said = scenario.model, []
    if isinstance(model, Company):
        covers = [cover for line in model.lines for cover in line.reinsurance]
        reinsured, by_margin = bool(covers), any(cover.loading is not None for cover in covers)
        laws = [line.claim_size for line in model.lines]
    else:
        reinsured = by_margin = scenario.reinsurance is not None
        laws = list(model.claim_laws)
    if by_margin and not all(stress.one_year for stress in stresses):
        said.append("Under a change for good, a treaty that is priced by a margin costs more as the claims do.")
        said += ["Under one of a year, its price stays."] * any(stress.one_year for stress in stresses)
    elif reinsured and stresses:
        said.append("Reinsurance keeps its price and terms.")
    if any(stress.claim_size != 1 for stress in stresses) and any(map(_has_policy_terms, laws)):
        said.append("Policy deductibles and limits move with the claim size.")
    return said


def _has_policy_terms(law: Law) -> bool:
    return isinstance(law, Layer) or any(map(_has_policy_terms, law.parts))
