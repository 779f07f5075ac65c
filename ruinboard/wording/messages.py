"""The library's refusals, which name a file's keys, in the words and units of the input that caused them."""

import math

from ruin_core import InvalidInput
from ruin_core.checks import LARGEST, SMALLEST
from ruinboard.wording.names import capitalised
from ruinboard.wording.numbers import exactly

_PAGE_WORDS = {"loading": "margin", "target": "limit", "cv": "spread"}


def refusal(error: InvalidInput, label: str, given: object, *, percent: bool = False) -> str:
    """`given` is what the input handed on: a fraction, if it shows a `percent`."""
    fault, name = error.fault, f"“{label}”"
    if fault is None:
        return capitalised(str(error))
    if not (fault.range and isinstance(given, float | int)):
        return f"{capitalised(_words(fault.name))} {fault.rule}"
    checked, low, high = fault.range
    too_low = checked < low
    end = low if too_low else high
    if not math.isclose(checked, given, rel_tol=1e-9):  # The check was on something worked out from it.
        if too_low and end in (0, SMALLEST) and given <= 0:
            return f"{name} must be above 0."
        effect = f"{_words(fault.name)} would be too {'low' if too_low else 'high'} to work with"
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
