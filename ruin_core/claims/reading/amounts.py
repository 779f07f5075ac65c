"""Sums of money as people write them: 7256.65, $7,256.65, 7 256,65 zł, (7'256.65), 7.256,-."""

import re

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading.questions import Ambiguous, quoted
from ruin_core.claims.reading.vocabulary import CURRENCIES, NOTHING, UNKNOWN
from ruin_core.errors import InvalidInput
from ruin_core.text import whole_part

DECIMAL_MARKS = {".": "A point marks decimals: 1,234.56", ",": "A comma marks decimals: 1.234,56"}

# The point in "kr. 50" belongs to the word; the one in "$.50" to the number.
_SIGNS = (sign + r"\.?" if sign.isalpha() else re.escape(sign) for sign in sorted(CURRENCIES, key=len, reverse=True))
_CURRENCY = re.compile(f"(?i:{'|'.join(_SIGNS)})")
_MONEY = "|".join(re.escape(sign) for sign in CURRENCIES if len(sign) > 2 or not sign.isalpha() or sign in ("zł", "kr"))
SCALED_CURRENCY = re.compile(
    rf"(?<![^\W_])(?<!\d )(?:(?P<prefix>[ktm]) ?(?P<after>{_MONEY})|(?P<before>{_MONEY})[ _'’]?(?P<suffix>k|mm?|mn|bn))"
    r"(?![^\W_])"
)
"""kEUR, TEUR, M€, £m, USD bn: in lower case."""
_MINUS = "[-−–]"
_EXPONENT = "[eE][-+]?[0-9]{1,3}"


def _pattern(decimal: str) -> str:
    """An amount whose currency, if it has one, was replaced by ¤."""
    whole = whole_part(decimal)
    number = f"(?:{whole}(?:[{decimal}](?:[0-9]*|{_MINUS}+))?|[{decimal}][0-9]+)(?:{_EXPONENT})?"
    sign = rf"(?:(?:{_MINUS}|[+(]) ?)?"
    return rf"'?{sign}(?:¤ *)?{sign}{number}\)?(?: *¤)?(?: ?{_MINUS}|\))?"


_PATTERNS = {mark: _pattern(mark) for mark in DECIMAL_MARKS}
_ANY_AMOUNT = re.compile("|".join(_PATTERNS.values()))


def is_amount(cell: str) -> bool:
    return len(cell) < 60 and bool(_ANY_AMOUNT.fullmatch(_CURRENCY.sub("¤", cell)))


def says_nothing(cells: "pd.Series[str]") -> Flags:
    """Blanks, dashes and NULL."""
    return cells.str.fullmatch(f"(?i:{NOTHING}|)").to_numpy(bool)


def is_placeholder(cells: "pd.Series[str]") -> Flags:
    """Nothing, or a word for "not known"."""
    return cells.str.fullmatch(f"(?i:{NOTHING}|{UNKNOWN}|)").to_numpy(bool)


def read_amounts(cells: "pd.Series[str]", decimal: str | None) -> Floats:
    """NaN where there is no amount. Cells such as 1.234 follow `decimal`, or else the cells that leave no doubt."""
    has_signs = cells.str.contains("[^-0-9., ]").any()
    bare = cells.str.replace(_CURRENCY.pattern, "¤", regex=True) if has_signs else cells
    fits = {mark: bare.str.fullmatch(_PATTERNS[mark]) for mark in ([decimal] if decimal else DECIMAL_MARKS)}
    if decimal is None:
        either = fits["."] & fits[","]
        likelier = _decimal_mark(cells, either, [mark for mark, fit in fits.items() if (fit & ~either).any()])
        fits = {mark: fit if mark == likelier else fit & ~either for mark, fit in fits.items()}
    values = np.full(len(cells), np.nan)
    for mark, fit in fits.items():
        if fit.any():
            values[fit.to_numpy()] = _convert(bare[fit], mark)
    return np.where(np.isfinite(values), values, np.nan)


def currency_in(name: str) -> str:
    """The currency that a column's name gives, as in "Amount (EUR)"; empty if none."""
    words = re.findall(r"[^\s\d()\[\],_/.'’]+", name.lower())
    words += [match["before"] or match["after"] for match in SCALED_CURRENCY.finditer(name.lower())]
    return next((CURRENCIES[word] for word in words if word in CURRENCIES), "")


def _decimal_mark(cells: "pd.Series[str]", either: "pd.Series[bool]", proven: list[str]) -> str:
    if len(proven) == 1:
        return proven[0]
    doubtful = cells[either & cells.str.contains("[0-9][.,][0-9]{3}(?:[^0-9,]|$)")]
    doubtful = doubtful[~doubtful.str.contains("[0-9],[0-9]{2},")]
    if doubtful.empty:
        return "."
    reason = "other rows use both marks" if proven else "no other row settles it"
    raise Ambiguous(
        f"In {quoted(doubtful.iloc[0])} (row {doubtful.index[0]}) the mark may separate decimals or thousands, "
        f"and {reason}. Say which mark is the decimal one.",
        "decimal",
        DECIMAL_MARKS,
    )


def _convert(cells: "pd.Series[str]", decimal: str) -> "pd.Series[float]":
    """Numbers from cells known to match the pattern for `decimal`."""
    cells = cells.str.replace(f"[{decimal}]{_MINUS}+", "", regex=True)
    negative = cells.str.contains(rf"[()]|(?:^|[^eE]){_MINUS}")
    digits = cells.str.replace(rf"^[^0-9.,]+|[^0-9]+$|[^0-9eE+{decimal}-]", "", regex=True).str.replace(",", ".")
    values = digits.astype("float64[pyarrow]").astype(float)
    return values.where(~negative, -values)


def currency_of(cells: "pd.Series[str]") -> str:
    """The one currency that these amounts carry; empty if none."""
    first_rows: dict[str, object] = {}
    marked = cells[cells.str.contains("[^-−–0-9.,+() '’eE]")]
    while len(marked):
        sign = _CURRENCY.findall(marked.iloc[0])[0].rstrip(".")
        first_rows.setdefault(CURRENCIES.get(sign.lower(), sign), marked.index[0])
        marked = marked[~marked.str.contains(sign, regex=False)]
    for shared, codes in {"$": {"USD", "CAD", "AUD"}, "kr": {"DKK", "SEK", "NOK"}}.items():
        if codes & first_rows.keys():
            first_rows.pop(shared, None)
    if len(first_rows) > 1:
        found = ", ".join(f"{currency} in row {row}" for currency, row in first_rows.items())
        raise InvalidInput(f"The amounts are in several currencies ({found}). Convert them to one.")
    return next(iter(first_rows), "")
