"""The library's refusals, which name a file's keys, in the words and units of the input that caused them."""

import math
import re

from ruin_core import InvalidInput
from ruin_core.checks import LARGEST, SMALLEST
from ruinboard.wording.names import capitalised
from ruinboard.wording.numbers import exactly

_PAGE_WORDS = {"loading": "margin", "target": "limit", "cv": "spread"}
# What stands in quotation marks is the visitor's own text.
_KEY = re.compile(r"""“[^”]*”|"[^"]*"|(?<!\w)'[^']*'|\b([a-z]+(?:_[a-z]+)+|loading|target(?= must))\b""")


def refusal(error: InvalidInput, label: str, given: object, *, percent: bool = False) -> str:
    """`given` is what the input handed on: a fraction, if it shows a `percent`."""
    found, name = error.out_of_range, f"“{label}”"
    if not (found and isinstance(given, float | int)):
        return _without_keys(str(error))
    too_low = found.value < found.low
    end = found.low if too_low else found.high
    if not math.isclose(found.value, given, rel_tol=1e-9):  # The check was on something worked out from it.
        if too_low and end in (0, SMALLEST) and given <= 0:
            return f"{name} must be above 0."
        effect = f"{_words(found.name)} would be too {'low' if too_low else 'high'} to work with"
        return f"With that for {name}, the {effect}. Try a value nearer to the one before."

    def show(value: float) -> str:
        return f"{exactly(100 * value)}%" if percent else exactly(value)

    if end == SMALLEST and given <= 0:
        return f"{name} must be above 0, not {show(given)}."
    if abs(end) in (SMALLEST, LARGEST):
        return f"That is too {'small' if too_low else 'large'} for {name}. Check the number of zeros."
    return f"{name} must be {'at least' if too_low else 'at most'} {show(end)}, not {show(given)}."


def _words(key: str) -> str:
    return " ".join(_PAGE_WORDS.get(word, word) for word in key.split("_"))


def _without_keys(message: str) -> str:
    worded = _KEY.sub(lambda match: _words(match[1]) if match[1] else match[0], message)
    return capitalised(worded)
