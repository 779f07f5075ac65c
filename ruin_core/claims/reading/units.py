"""Amounts in thousands or millions: "Kwota (tys. zł)", "Loss £m", "All amounts in EUR '000"."""

import re
from collections.abc import Sequence

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.claims.reading.amounts import SCALED_CURRENCY
from ruin_core.claims.reading.columns import Column, listed
from ruin_core.claims.reading.options import UNITS
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.vocabulary import plain

# After a number these are a size, not a unit: "Losses over 1 million".
_WORDS = {
    unit: re.compile(rf"(?<!\d )(?<!\ba )(?<!\bone )\b(?:{words})\b")
    for unit, words in {
        "1000": "thousands?|thous|ths|tys|tysiac(?:e|ach)|tsd|tausend|milliers?|miles de|en miles|migliaia|milhares"
        "|duizend(?:en)?|tusen(?:tal)?|tusinde?|tis|тыс",
        "1000000": "millions?|millionen|mln|mn|mio|mill|milion(?:y|ach|i)|millones|milhoes|miljoen(?:en)?|млн",
        "1000000000": "billions?|bn|mld|mrd|milliards?|milliarden|млрд",
    }.items()
}
_ZEROS = re.compile(
    r"(?:(?<![\d.,'’])(?<!\d )['’]?|(?:\bin |\bw |\ben |(?<![a-z])[x×*] ?|[(\[])(?:[a-z]{3} |[$€£] ?)?1[,.' ]?)"
    r"000(?P<more>[,.' ]?000)?(?![\d+]|[,.' ]\d| ?(?:-|and |or |to ))"
)
_LETTER = re.compile(r"(?:[(\[]|\bin |_)(k|mm?)(?:[)\]]|$)")
_LETTERS = {"k": "1000", "t": "1000", "m": "1000000", "mm": "1000000", "mn": "1000000", "bn": "1000000000"}


def unit_in(text: str) -> str | None:
    """The key of `UNITS` that a heading or title gives."""
    words, lower = plain(text), text.lower()
    if named := [unit for unit, pattern in _WORDS.items() if pattern.search(words)]:
        return named[0]
    if zeros := _ZEROS.search(lower):
        return "1000000" if zeros["more"] else "1000"
    if scaled := SCALED_CURRENCY.search(lower):
        return _LETTERS[scaled["prefix"] or scaled["suffix"]]
    letter = _LETTER.search(lower)
    return _LETTERS[letter[1]] if letter else None


def guess_unit(columns: Sequence[Column], captions: Sequence[str], remarks: Remarks) -> str:
    """From the heading of the amounts, or else from the `captions`: the text above and below the claims."""
    heading = columns[0].heading
    if unit := unit_in(heading):
        remarks.notes.append(f"{quoted(heading)} is in {UNITS[unit].lower()}, {_multiplied(unit)}.")
        return unit
    if re.search(r"\bmil\b", plain(heading)):
        raise Ambiguous(
            f"In {quoted(heading)}, “mil” may mean thousands or millions. Say which.",
            "unit",
            {unit: UNITS[unit] for unit in ("1000", "1000000", "1")},
        )
    for caption in captions:
        if unit := unit_in(caption):
            remarks.warnings.append(
                f"The file says {quoted(caption, 60)}, {_multiplied(unit)}. Check that this is meant for "
                f"{listed(columns)}."
            )
            return unit
    return "1"


def _multiplied(unit: str) -> str:
    return f"so the amounts were multiplied by {int(unit):,}"


def scaled(values: Floats, unit: float) -> Floats:
    """4.92 thousand is 4,920 exactly."""
    if unit == 1:
        return values
    with np.errstate(over="ignore"):
        return np.round(values * unit, 6)
