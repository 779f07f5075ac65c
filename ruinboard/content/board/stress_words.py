"""A stress in words: what it changes, how long it lasts, and its name in a chart."""

from collections.abc import Sequence
from typing import Any

from ruin_core import Law
from ruin_core.decisions.insurer import Insurer
from ruin_core.decisions.stress import Stress
from ruin_core.laws import Layer
from ruinboard import wording
from ruinboard.content.company import steps
from ruinboard.content.view import View

UNSTRESSED = "No stress"
DURATIONS = {True: "for one year", False: "for good", None: "once"}
FACTORS = {
    "claim_size": "claim size",
    "claim_rate": "frequency",
    "premium": "premium",
    "expenses": "expenses",
    "investments": "investments",
}


def change(insurer: Insurer[Any], stress: Stress) -> str:
    """'Claim size +10%, premium −5%'."""
    moves = {name: getattr(stress, factor) - 1 for factor, name in FACTORS.items()}
    parts = [f"{name} {wording.percent(move, signed=True)}" for name, move in moves.items() if move]
    if short := stress.reserves - 1:
        parts.append(f"reserves {wording.percent(abs(short))} {'short' if short > 0 else 'to spare'}")
    if stress.catastrophe:
        amount = wording.money(stress.catastrophe, insurer.scenario.currency)
        line = insurer.catastrophe_line and (stress.line or insurer.catastrophe_line)
        parts.append(f"a catastrophe of {amount} ({line})" if line else f"one claim of {amount}")
    if stress.capital_loss:
        parts.append(f"a loss of {wording.money(stress.capital_loss, insurer.scenario.currency)} of capital")
    parts += ["; ".join(steps.in_words(step, insurer.scenario.currency) for step in stress.steps)] * bool(stress.steps)
    return wording.capitalised(", ".join(parts)) or "No change"


def lasts(stress: Stress) -> str:
    return "by year" if stress.steps else DURATIONS[stress.one_year if stress.changes_business else None]


def title(insurer: Insurer[Any], stress: Stress) -> str:
    """Whatever it is called, a stress that can last says for how long."""
    name = stress.name.strip() or change(insurer, stress)
    return f"{name}, {lasts(stress)}" if stress.changes_business and not stress.steps else name


def titles(insurer: Insurer[Any], stresses: Sequence[Stress]) -> list[str]:
    """No two are the same, nor the same as UNSTRESSED."""
    taken = [UNSTRESSED]
    for stress in stresses:
        name = title(insurer, stress)
        choices = (name, *(f"{name} ({count})" for count in range(2, len(taken) + 2)))
        taken.append(next(choice for choice in choices if choice not in taken))
    return taken[1:]


def terms(view: View[Any], stresses: Sequence[Stress]) -> list[str]:
    """What these changes in the business do to the terms of reinsurance and of the policies."""
    covers, said = [drop.old for drop in view.insurer.treaties()], []
    by_margin = any(cover.loading is not None for cover in covers)
    if by_margin and view.insurer.scenarios and stresses:
        said.append("A treaty that is priced by a margin costs more as the claims do.")
    elif by_margin and not all(stress.one_year for stress in stresses):
        said.append("Under a change for good, a treaty that is priced by a margin costs more as the claims do.")
        said += ["Under one of a year, its price stays."] * any(stress.one_year for stress in stresses)
    elif covers and stresses:
        said.append("Reinsurance keeps its price and terms.")
    if any(stress.claim_size != 1 for stress in stresses) and any(map(_has_policy_terms, view.claim_laws)):
        said.append("Policy deductibles and limits move with the claim size.")
    return said


def _has_policy_terms(law: Law) -> bool:
    return isinstance(law, Layer) or any(map(_has_policy_terms, law.parts))
