"""Numbers as people type them: 1,5 and 1 500 000, 1.500.000, 2m and 10%; and as a box shows them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ruin_core import InvalidInput
from ruin_core.text import whole_part

Numbers = tuple[float, ...]

_MOST_CHARACTERS = 60
_POWERS = {
    word: power
    for power, words in {
        3: "k thousand tys tsd",
        6: "m mm mn mio mln million millions",
        9: "b bn mld mrd billion billions",
        12: "tn trillion",
    }.items()
    for word in words.split()
}
_PERCENT_POWERS = {"%": 0, "percent": 0, "pct": 0, "bp": -2, "bps": -2}
_LOOKALIKES = str.maketrans("−–’'_％", "--   %")
_PARTS = re.compile(r"([-+]?) ?([0-9.,][0-9., ]*?) ?(?:e([-+]?[0-9]{1,3}))? ?(%|[a-z]+\.?)?")
_DIGITS = {mark: re.compile(f"({whole_part(mark)}?)(?:[{mark}]([0-9]*))?") for mark in ".,"}
# The two readings of 1,500 lie a thousandfold apart. One is taken unasked if it is within this factor of what the box
# held. The boxes write a decimal point, so that reading needs less to speak for it.
_NEAR = {".": 10, ",": 3}
_LARGEST_LIKELY_PERCENTAGE = 1000


class Unclear(InvalidInput):
    """The text has two plausible readings. `choices` holds each, under a spelling that cannot be misread."""

    def __init__(self, text: str, readings: Sequence[Numbers]) -> None:
        super().__init__(f"“{_clipped(text)}” can be read in two ways. Which did you mean?")
        self.choices = {"; ".join(shown(value).replace(",", " ") for value in each): each for each in readings}


def shown(value: float) -> str:
    """1500000 -> '1,500,000'. Ten digits, and more only to keep the cents of a large amount."""
    if value == 0:
        return "0"
    if not 1e-9 <= abs(value) < 1e18:
        return f"{value:.10g}"
    digits = min(max(10, math.floor(math.log10(abs(value))) + 3), 15)
    return f"{Decimal(f'{value:.{digits}g}').normalize():,f}"


def brief(value: float) -> str:
    """As `shown`, but a computed number that goes on and on is cut to six digits, or to its whole part."""
    if math.isclose(float(shown(value).replace(",", "")), value, rel_tol=1e-13):
        return shown(value)
    return shown(round(value) if abs(value) >= 1e5 else float(f"{value:.6g}"))


@dataclass(frozen=True)
class Reader:
    """Reads what is typed into one box. Raises `Unclear` to ask, and InvalidInput to refuse.

    Attributes:
        percent: The box holds a percentage, so that '10%' is 10.
        multiples: Whether '2m' is two million. In a box for a time it might be two months.
        currency: May be typed before or after the number.
    """

    percent: bool = False
    multiples: bool = True
    currency: str = ""

    def number(self, text: str, held: float) -> float:
        """`held` is what the box held before."""
        return self.numbers([text], [held])[0]

    def listed(self, text: str, held: Sequence[float]) -> Numbers:
        """Numbers with semicolons between. Spaces will do, where they cannot be thousands separators."""
        if ";" in text:
            return self.numbers([item for item in text.split(";") if item.strip()], held)
        items = re.split(r",?\s+", text.strip())
        if len(items) > 1 and any(re.fullmatch(r"0[0-9]{2}([.,][0-9]*)?|[^0-9]+", item) for item in items):
            return self.numbers([text], held)  # 1 000 or 2 million
        apart = self.numbers(items, held)
        try:
            together = self.numbers([text], held)
        except InvalidInput:
            return apart
        if together != apart:
            raise Unclear(text, [apart, together])
        return apart

    def numbers(self, items: Sequence[str], held: Sequence[float]) -> Numbers:
        """Numbers typed together: one that shows its decimal mark settles it for those that do not."""
        each = [self._readings(item) for item in items]
        by_mark = {mark: tuple(found.get(mark, min(found.values())) for found in each) for mark in _DIGITS}
        if by_mark["."] == by_mark[","]:
            return by_mark["."]
        marks = [mark for mark in _DIGITS if all(mark in found for found in each)]
        if len(marks) != 1:
            marks = [mark for mark in _DIGITS if self._likely(by_mark[mark], held, _NEAR[mark])]
        if len(marks) != 1:
            raise Unclear("; ".join(item.strip() for item in items), list(by_mark.values()))
        return by_mark[marks[0]]

    def _likely(self, reading: Numbers, held: Sequence[float], near: float) -> bool:
        size, before = max(map(abs, reading)), max(map(abs, held), default=0)
        if self.percent and before < _LARGEST_LIKELY_PERCENTAGE / near:
            return size < _LARGEST_LIKELY_PERCENTAGE
        return before / near <= size <= before * near

    def _readings(self, text: str) -> dict[str, float]:
        """The number under each decimal mark that makes sense of it."""
        plain = " ".join(text.casefold().translate(_LOOKALIKES).split())
        parts = _PARTS.fullmatch(self._without_currency(plain)) if len(plain) <= _MOST_CHARACTERS else None
        readings = {}
        if parts and any(map(str.isdigit, parts[2])):
            sign, digits, exponent, word = parts.groups("")
            power = int(exponent or 0) + self._power(word.rstrip("."), text)
            for mark, pattern in _DIGITS.items():
                if found := pattern.fullmatch(digits.strip()):
                    whole = re.sub("[., ]", "", found[1])
                    readings[mark] = float(f"{sign}0{whole}.{found[2] or 0}e{power}") + 0.0  # Never minus zero.
        if not readings or not all(map(math.isfinite, readings.values())):
            raise InvalidInput(f"“{_clipped(text)}” is not a number. {self._advice}")
        return readings

    def _without_currency(self, plain: str) -> str:
        currency = self.currency.casefold().strip()
        if self.percent or currency in _POWERS or re.search("[0-9]", currency):
            return plain
        return plain.removeprefix(currency).removesuffix(currency).strip()

    def _power(self, word: str, text: str) -> int:
        known = _PERCENT_POWERS if self.percent else _POWERS if self.multiples else {}
        if word and word not in known:
            raise InvalidInput(f"This box cannot use the “{word}” in “{_clipped(text)}”. {self._advice}")
        return known.get(word, 0)

    @property
    def _advice(self) -> str:
        if self.percent:
            return "Type a percentage, such as 10 or 1.5%."
        return (
            "Type one such as 1.5, 1,500,000 or 2m." if self.multiples else "Type one such as 2 or 1.5, with no unit."
        )


def _clipped(text: str) -> str:
    text = text.strip()
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}…"
