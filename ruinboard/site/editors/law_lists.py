"""The boxes of laws that are given by lists of numbers."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput
from ruin_core.laws import Empirical, Hyperexponential, Law, PhaseType
from ruinboard.content import reshaping
from ruinboard.site import inputs
from ruinboard.wording import typed

Reshape = Callable[[Callable[[Any], Law]], None]  # takes a change to a law of the kind that is shown

_MOST_TYPED_VALUES = 40


def exponentials(law: Hyperexponential, key: str, reshape: Reshape) -> None:
    def read(text: str) -> typed.Numbers:
        how = "Give each part as weight: average, with semicolons between, like 0.8: 500; 0.2: 3000."
        return typed.Reader().numbers(_pairs(text, how), law.means)

    def set_parts(numbers: typed.Numbers) -> None:
        reshape(lambda _: Hyperexponential(numbers[::2], numbers[1::2]))

    shown = _shown_in_pairs(law.weights, law.means)
    inputs.numbers("Parts (weight: average; …)", shown, key=f"{key}_parts", read=read, on_change=set_parts)


def observations(law: Empirical, key: str, reshape: Reshape) -> None:
    if len(law.values) > _MOST_TYPED_VALUES:
        st.caption(
            f"{len(law.values):,} observed values, each {'with its weight' if law.weights else 'equally likely'}."
        )
        return

    def read(text: str) -> typed.Numbers:
        how = "Give each row as weight: value, with semicolons between, like 0.8: 500; 0.2: 3000."
        return typed.Reader().numbers(_pairs(text, how), law.values)

    def set_rows(numbers: typed.Numbers) -> None:
        reshape(lambda _: Empirical(numbers[1::2], numbers[::2]))

    def weigh(wanted: bool) -> None:
        reshape(lambda old: Empirical(old.values, (1.0,) * len(old.values) if wanted else None))

    if law.weights:
        shown = _shown_in_pairs(law.weights, law.values)
        inputs.numbers("Table (weight: value; …)", shown, key=f"{key}_table", read=read, on_change=set_rows)
    else:
        _list("Values, each equally likely", law.values, f"{key}_values", lambda new: reshape(lambda _: Empirical(new)))
    hint = "Weights may be shares or numbers of claims."
    inputs.toggle("Values have weights", bool(law.weights), key=f"{key}_weighted", on_change=weigh, help=hint)


def phases(law: PhaseType, key: str, reshape: Reshape) -> None:
    def set_start(start: typed.Numbers) -> None:
        reshape(partial(reshaping.with_start, start))

    def set_row(at: int, row: typed.Numbers) -> None:
        reshape(partial(reshaping.with_row, at, tuple(rate / per for rate in row)))

    per = 10.0 ** math.floor(math.log10(1.001 * law.mean))  # rates for each unit of money are too small to read
    unit = "" if per == 1 else f", per {typed.shown(per)}"
    _list("Chance of starting in each phase", law.start, f"{key}_start", set_start)
    for at, row in enumerate(law.rates):
        rates = [float(f"{rate * per:.6g}") for rate in row]
        _list(f"Rates from phase {at + 1}{unit}", rates, f"{key}_rates_{at}", partial(set_row, at))


def _list(label: str, numbers: Sequence[float], key: str, on_change: Callable[[typed.Numbers], None]) -> None:
    shown = "; ".join(map(typed.shown, numbers))
    inputs.numbers(label, shown, key=key, read=lambda text: typed.Reader().listed(text, numbers), on_change=on_change)


def _shown_in_pairs(weights: Sequence[float], amounts: Sequence[float]) -> str:
    return "; ".join(map(": ".join, zip(map(typed.shown, weights), map(typed.shown, amounts), strict=True)))


def _pairs(text: str, how: str) -> list[str]:
    """Weights and amounts in turn."""
    parts = [part.split(":") if ":" in part else part.split() for part in text.split(";") if part.strip()]
    if not parts or any(len(part) != 2 for part in parts):
        raise InvalidInput(how)
    return [item for weight, amount in parts for item in (_as_share(weight), amount)]


def _as_share(weight: str) -> str:
    """'80%' -> '0.8'."""
    return typed.shown(typed.Reader(percent=True).number(weight, 0) / 100) if "%" in weight else weight
