"""Input checks, and the limits that the library enforces."""

import math
from collections.abc import Container, Iterable, Mapping
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.errors import InvalidInput

# Fourth powers and products of numbers in this range stay within floating point.
SMALLEST, LARGEST = 1e-30, 1e30
MAX_TEXT_LENGTH = 200

T = TypeVar("T")


def shown(value: object) -> str:
    """`value` as it is quoted in a message."""
    if isinstance(value, int) and abs(value) > LARGEST:
        return "a larger number"
    text = f"{value:g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 40 else text[:39] + "…"


def number(name: str, value: Any, low: float = SMALLEST, high: float = LARGEST) -> float:
    """`value` as a float from `low` to `high`; by default any positive number."""
    if type(value) not in (float, int) and (isinstance(value, bool) or not isinstance(value, Real)):
        raise InvalidInput.of(name, f"must be a number such as 1.5, not {shown(value)}.")
    given: Any = value
    if low <= given <= high:
        return float(given)
    if low == SMALLEST and given <= 0:
        rule = "above 0"
    elif given < low:
        rule = f"at least {low:g}"
    else:
        rule = f"at most {high:g}" if given > high and given != math.inf else "a finite number"
    raise InvalidInput.of(name, f"must be {rule}, not {shown(value)}.", (given, low, high))


def whole_number(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InvalidInput.of(name, f"must be a whole number from {low:,} to {high:,}, not {shown(value)}.")
    return int(value)


def numbers(name: str, values: ArrayLike, low: float = SMALLEST, high: float = LARGEST, most: int = 100_000) -> Floats:
    """`values`, one number or a flat list of at most `most`, as a one-dimensional array."""
    try:
        given = np.atleast_1d(values)
    except ValueError:
        given = np.array([None])
    if given.dtype.kind not in "fiu" or given.ndim != 1 or given.size == 0:
        raise InvalidInput.of(name, "must be one or more numbers, such as [1, 2.5].")
    if given.size > most:
        raise InvalidInput.of(name, f"holds {given.size:,} numbers; the limit is {most:,}.")
    array = floats(given)
    # argmin and argmax find a NaN too, at a fifth of the cost of min and max on short arrays.
    number(name, array.item(array.argmin()), low, high)
    number(name, array.item(array.argmax()), low, high)
    return array


def shares(name: str, values: ArrayLike, most: int) -> Floats:
    """Positive weights that add up to 1, give or take the rounding of typed figures."""
    weights = numbers(name, values, most=most)
    if abs(weights.sum() - 1) > 1e-6:
        raise InvalidInput.of(name, f"must add up to 1, not {weights.sum():g}.")
    # Dividing again would change the last digit at every save and reload.
    return weights if abs(weights.sum() - 1) < 1e-14 else weights / weights.sum()


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InvalidInput.of(name, f"must be text in quotation marks, not {shown(value)}.")
    if len(value) > MAX_TEXT_LENGTH:
        raise InvalidInput.of(name, f"has {len(value):,} characters; shorten it to {MAX_TEXT_LENGTH}.")
    return value


def choice(name: str, value: Any, options: Iterable[str], taken: Container[str] = ()) -> str:
    """`value` if it is one of `options`; otherwise a refusal that suggests the nearest that is not `taken`."""
    known = list(options)
    if isinstance(value, str) and value in known:
        return value
    free = [option for option in known if option not in taken]
    nearest = get_close_matches(value[:MAX_TEXT_LENGTH].lower(), free, n=1) if isinstance(value, str) else []
    hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
    raise InvalidInput(f"Unknown {name} {shown(value)}. {hint}Choose from: {', '.join(known)}.")


def instance(name: str, value: Any, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise InvalidInput.of(name, f"must be a {kind.__name__}, not {shown(value)}.")
    return value


def records(name: str, values: Any, kind: type[T], fewest: int, most: int) -> tuple[T, ...]:
    if not isinstance(values, list | tuple) or not fewest <= len(values) <= most:
        raise InvalidInput.of(name, f"must be a list of {fewest} to {most} entries.")
    return tuple(instance(f"Each of {name}", value, kind) for value in values)


def store(frozen: object, values: Mapping[str, object]) -> None:
    """Put checked values into a frozen dataclass while it is being built."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def store_numbers(frozen: object, *names: str, low: float = SMALLEST, high: float = LARGEST) -> None:
    for name in names:
        object.__setattr__(frozen, name, number(name, getattr(frozen, name), low, high))
