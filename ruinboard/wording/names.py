"""What approximations and treaties are called."""

from ruin_core import ExcessOfLoss, QuotaShare
from ruin_core.decisions import Treaty
from ruinboard.wording.numbers import money, percent

APPROXIMATION_NAMES = {
    "adjustment": "(i) Adjustment coefficient",
    "mean_loss": "(ii) Mean largest loss",
    "erlang2": "Erlang-2 claims",
    "lundberg": "Lundberg's bound",
    "cramer_lundberg": "Cramér–Lundberg",
    "de_vylder": "De Vylder",
    "subexponential": "Heavy-tail asymptote",
}


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, this keeps the capitals of names further on."""
    return text[:1].upper() + text[1:]


def treaty(value: Treaty, currency: str = "") -> str:
    if isinstance(value, QuotaShare):
        return f"quota share that keeps {percent(value.retention)} of each claim"
    kept = f"excess of loss that keeps the first {money(value.retention, currency)} of each claim"
    if isinstance(value, ExcessOfLoss) and value.limit is not None:
        return f"{kept}, and whatever exceeds {money(value.retention + value.limit, currency)}"
    return kept
