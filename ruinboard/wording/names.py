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
    return f"keeps the first {show(cover.retention, currency)} of {each}{layer}{_annual_terms(cover, currency, show)}"


def layer(cover: Cover, currency: str = "", show: Callable[[float, str], str] = money) -> str:
    """'80 million xs 6 million EUR', with any name that it has."""
    size = (f"{show(cover.limit, '')} xs " if cover.limit else "above ") + show(cover.retention, currency)
    return f"{size} “{cover.name}”" if cover.name else size


def slip(cover: Cover, currency: str = "", show: Callable[[float, str], str] = money) -> str:
    """The same, with its annual terms."""
    return layer(cover, currency, show) + _annual_terms(cover, currency, show)


def _annual_terms(cover: Cover, currency: str, show: Callable[[float, str], str]) -> str:
    count, said = cover.reinstatements, [f"{digits(100 * cover.share, 6)}% placed"] * (cover.share < 1)
    if count == 0:
        said.append("no reinstatement")
    elif count or cover.reinstating:
        price = f"at {digits(100 * cover.reinstating, 6)}%" if cover.reinstating else "for nothing"
        said.append(f"{count or 'unlimited'} reinstatement{'s' * (count != 1)} {price}")
    if cover.aggregate_deductible:
        said.append(f"an aggregate deductible of {show(cover.aggregate_deductible, currency)}")
    return f" ({', '.join(said)})" if said else ""


def treaty(value: Treaty, currency: str = "") -> str:
    return f"{COVER_NAMES[value.kind].lower()} that {terms(value.cover, currency)}"
