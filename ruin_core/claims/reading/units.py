"""Amounts in thousands or millions: "Kwota (tys. zł)", "Loss £m", "All amounts in EUR '000"."""

import re
from collections.abc import Sequence

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.claims.reading.amounts import SCALED_CURRENCY, currency_in
from ruin_core.claims.reading.columns import Column, listed
from ruin_core.claims.reading.options import UNITS
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.vocabulary import is_heading, plain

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
_IN = ("in", "w", "en", "em", "i", "v", "в")
_SIGN = re.compile("[$€£¥]")
_NAME = re.compile(r"\b[A-Z]\w*(?:,? [A-Z]\w*)+")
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
        raise _question(f"In {quoted(heading)}, “mil” may mean thousands or millions. Say which.", "1000", "1000000")
    for caption in captions:
        if not (unit := unit_in(caption)):
            continue
        says = f"The file says {quoted(caption, 60)}"
        if states_a_unit(caption):
            remarks.warnings.append(f"{says}, {_multiplied(unit)}. Check that this is meant for {listed(columns)}.")
            return unit
        if unit_in(_NAME.sub(_without_name, caption)):
            raise _question(f"{says}. Say whether {listed(columns)} is in {UNITS[unit].lower()}.", unit)
        remarks.notes.append(f"{says}, which was taken for a name. The amounts were not multiplied.")
    return "1"


def _question(doubt: str, *units: str) -> Ambiguous:
    return Ambiguous(doubt, "unit", {unit: UNITS[unit] for unit in (*units, "1")})


def states_a_unit(caption: str) -> bool:
    """As "EUR '000", "w tys. zł" and "(in thousands)" do. "Claims in MN" may be those of Minnesota."""
    lower = caption.lower()
    if _ZEROS.search(lower) or SCALED_CURRENCY.search(lower):
        return True
    words = plain(_SIGN.sub(" eur ", lower)).replace(" of ", " ").split()
    return any(
        unit_in(word) and (currency_in(f"{before} {after}") or (before in _IN and len(word) > 4 and not after))
        for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False)
    )


def _without_name(match: re.Match[str]) -> str:
    """Capitalised words in a row are a name, as "Paper Mill" is, unless all of them speak of claims or units."""
    words = re.findall(r"\w+", match[0])
    is_plural = any(unit_in(word) and word.lower().endswith("s") for word in words)
    is_known = all(unit_in(word) or is_heading(word) or word.lower() in _IN for word in words)
    return match[0] if is_plural or is_known else ""


def _multiplied(unit: str) -> str:
    return f"so the amounts were multiplied by {int(unit):,}"


def scaled(values: Floats, unit: float) -> Floats:
    """4.92 thousand is 4,920 exactly."""
    if unit == 1:
        return values
    with np.errstate(over="ignore"):
        return np.round(values * unit, 6)
