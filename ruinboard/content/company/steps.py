"""A step of a plan or a scenario in words."""

from ruin_core import Step
from ruinboard import wording

FACTORS = {
    "volume": "volume",
    "premium": "prices",
    "claim_size": "claim size",
    "claim_rate": "claim frequency",
    "expenses": "expenses",
}


def in_words(step: Step, currency: str) -> str:
    """'years 1 to 3, Motor: prices −5%'. What strikes once is said apart from what lasts."""

    def moves(names: dict[str, str]) -> list[str]:
        changed = ((words, getattr(step, key) - 1) for key, words in names.items())
        return [f"{words} {wording.percent(move, signed=True)}" for words, move in changed if move]

    once = moves({"reserves": "cost of reserves", "investments": "investments"})
    once += [f"a catastrophe of {wording.money(step.catastrophe, currency)}"] * bool(step.catastrophe)
    capital = f"{wording.money(abs(step.capital), currency)} of capital {'raised' if step.capital > 0 else 'paid out'}"
    once += [capital] * bool(step.capital)
    first, line = f"year {step.year}", f", {step.line}" if step.line else ""
    span = (
        f"from {first}"
        if step.until is None
        else first
        if step.until == step.year
        else f"years {step.year} to {step.until}"
    )
    said = ((span, moves(FACTORS)), (first, once))
    return "; ".join(f"{when}{line}: {', '.join(what)}" for when, what in said if what) or f"{first}: no change"
