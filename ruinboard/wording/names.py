"""What approximations and treaties are called."""

from collections.abc import Callable, Sequence

from ruin_core import Cover
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS
from ruin_core.reinsurance.treaties import Treaty
from ruinboard.wording.numbers import digits, money

COVER_NAMES = {EXCESS_OF_LOSS: "Excess of loss", QUOTA_SHARE: "Quota share", STOP_LOSS: "Stop loss"}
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


def listed(items: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def terms(cover: Cover, currency: str = "", show: Callable[[float, str], str] = money) -> str:
    """'keeps the first 3 million EUR of each claim'."""
    if cover.kind == QUOTA_SHARE:
        return f"keeps {digits(100 * cover.retention, 6)}% of the claims"
    each = "each claim" if cover.kind == EXCESS_OF_LOSS else "the year’s claims"
    layer = "" if cover.limit is None else f" and covers the next {show(cover.limit, currency)}"
    return f"keeps the first {show(cover.retention, currency)} of {each}{layer}"


def treaty(value: Treaty, currency: str = "") -> str:
    return f"{COVER_NAMES[value.kind].lower()} that {terms(value.cover, currency)}"
