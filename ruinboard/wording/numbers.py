"""Three significant digits, with units, and never an exponent."""

import math
from decimal import Decimal

from ruin_core.precision import SMALLEST_CHANCE

_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
_DAYS_A_YEAR = 365
# Each span of time, in days, with the duration from which it reads best.
_SPANS = (
    ("year", _DAYS_A_YEAR, 2 * _DAYS_A_YEAR),
    ("month", _DAYS_A_YEAR / 12, 100),
    ("day", 1, 1),
    ("hour", 1 / 24, 1 / 24),
    ("minute", 1 / 1440, 0),
)
NEARLY_SURE = 0.9995
_SMALLEST_PERCENTAGE = 1e-6


def digits(value: float, significant: int = 3, *, keep_zeros: bool = False) -> str:
    """468231 -> '468,000'; 0.0200 -> '0.02', or '0.0200' with `keep_zeros`."""
    if not math.isfinite(value):
        return "not known" if math.isnan(value) else "infinite"
    if value == 0:
        return "0"
    rounded = Decimal(f"{value:.{significant - 1}e}")
    return f"{rounded if keep_zeros else rounded.normalize():,f}".replace("-", "−")


def exactly(value: float, unit: str = "") -> str:
    """A number as it was typed."""
    return f"{digits(value, 10)} {unit}".rstrip()


def number(value: float) -> str:
    """1250000 -> '1.25 million'."""
    size = abs(float(f"{value:.2e}"))
    for unit, word in _LARGE:
        if unit <= size < math.inf:
            return f"{digits(value / unit)} {word}"
    return digits(value)


def money(value: float, currency: str = "") -> str:
    return f"{number(value)} {currency}".rstrip() if math.isfinite(value) else number(value)


def percent(share: float, *, signed: bool = False) -> str:
    """A margin, limit or change: 0.1 -> '10%'. For a computed chance use `probability`."""
    share = round(share, 14)  # A margin of 2e-16 is a rounding error.
    return f"{'+' if signed and share > 0 else ''}{digits(100 * share)}%"


def probability(value: float) -> str:
    """'0.351%'; odds where a percentage would be a row of zeros; never 0% or, short of certainty, 100%."""
    if value >= 1:
        return "100%"
    if value >= NEARLY_SURE:
        return "over 99.9%"
    if value < _SMALLEST_PERCENTAGE:
        return odds(value)
    return f"{digits(100 * value, keep_zeros=True)}%"


def odds(value: float) -> str:
    """'1 in 285'."""
    if value < SMALLEST_CHANCE:
        return "below 1 in 1 trillion"
    return f"1 in {number(1 / value) if value < 0.01 else digits(1 / value, 2)}"


def chance(value: float) -> str:
    """'0.351%, about 1 in 285', without the odds where they add nothing."""
    if _SMALLEST_PERCENTAGE <= value <= 0.5:
        return f"{probability(value)}, about {odds(value)}"
    return probability(value)


def duration(time: float, year: float) -> str:
    """A time in units of which `year` make a year, in the unit that reads best: '5.2 hours', '3.4 years'."""
    if not math.isfinite(time):
        return number(time)
    days = time / year * _DAYS_A_YEAR
    for name, length, _ in _SPANS[:2]:
        whole = round(days / length)
        if whole and math.isclose(days / length, whole):
            return _counted(whole, name)
    name, length, _ = next(span for span in _SPANS if abs(days) >= span[2])
    return _counted(days / length, name)


def period(time: float, year: float) -> str:
    """A duration to follow 'within': 'a year', '5 years'."""
    text = duration(time, year)
    return {"1 year": "a year", "1 month": "a month", "1 day": "a day"}.get(text, text)


def yearly(rate: float, year: float, unit: str = "") -> str:
    """A rate per time unit as people think of it: '25.7 million PLZ a year'."""
    return f"{money(rate * year, unit)} a year"


def yearly_interest(force: float, year: float) -> str:
    growth = force * year
    return f"{percent(math.expm1(growth))} a year" if growth < math.log(101) else "over 10,000% a year"


def _counted(count: float, noun: str) -> str:
    text = number(count)
    return f"{text} {noun}{'' if text == '1' else 's'}"
