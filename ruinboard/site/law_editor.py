"""Choose a law and set its parameters."""

import re
from collections.abc import Callable, Collection
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from ruin_core import (
    Constant,
    Empirical,
    Exponential,
    Gamma,
    Hyperexponential,
    InvalidInput,
    Lognormal,
    Pareto,
    Uniform,
    Weibull,
)
from ruin_core.laws import Law
from ruinboard import wording
from ruinboard.site import inputs

_MOST_TYPED_VALUES = 40
_TYPICAL_SHAPES = {
    law.name: law
    for law in (
        Uniform(10, 22),
        Exponential(1),
        Gamma(2, 1),
        Hyperexponential((0.8, 0.2), (0.5, 3)),
        Lognormal(0, 1),
        Pareto(3, 1),
        Weibull(0.8, 1),
        Constant(1),
        Empirical((0.25, 0.5, 0.75, 1, 2.5)),
    )
}
_LABELS = {"low": "Smallest", "high": "Largest", "mu": "Mean of the logarithm", "sigma": "Spread of the logarithm"}
# The slider for the average already sets these.
_AVERAGES = ("mean", "value")


def edit(
    label: str,
    law: Law,
    *,
    key: str,
    on_change: Callable[[Law], None],
    unit: str = "",
    average: str | None = None,
    laws: Collection[str] = tuple(wording.LAW_NAMES),
) -> None:
    """A new kind of law starts from a typical shape and the same average.

    `average` is the label of a slider for the law's average. Without one the average is held, and only the shape
    can be changed.
    """

    def report(edited: Law) -> None:
        on_change(edited if average else edited.with_mean(law.mean))

    if average:
        inputs.amount(average, law.mean, key=f"{key}_mean", on_change=lambda mean: on_change(law.with_mean(mean)))
    inputs.choice(
        label,
        law.name,
        {name: wording.LAW_NAMES[name] for name in (*laws, law.name)},
        key=f"{key}_law",
        on_change=lambda name: on_change(_TYPICAL_SHAPES[name].with_mean(law.mean)),
    )
    if isinstance(law, Hyperexponential):
        _mixture(law, key, report)
    elif isinstance(law, Empirical):
        _observations(law, key, report)
    else:
        _parameters(law, key, report, held=not average)
    st.caption(wording.markdown(f"{wording.law(law, unit)}."))


def _parameters(law: Any, key: str, report: Callable[[Law], None], *, held: bool) -> None:
    def set_parameter(name: str, value: float) -> None:
        report(replace(law, **{name: value}))

    hidden = (*_AVERAGES, "rate", "scale", "mu") if held else _AVERAGES
    for name in (field.name for field in fields(law) if field.name not in hidden):
        label = _LABELS.get(name, name.capitalize())
        inputs.number(label, getattr(law, name), key=f"{key}_{name}", on_change=partial(set_parameter, name))


def _mixture(law: Hyperexponential, key: str, report: Callable[[Law], None]) -> None:
    def set_parts(typed: str) -> None:
        parts = [_numbers(part.replace(":", " ")) for part in typed.split(";") if part.strip()]
        if not parts or any(len(part) != 2 for part in parts):
            raise InvalidInput("Give each part as weight: average, with semicolons between, like 0.8: 500; 0.2: 3000.")
        weights, means = zip(*parts, strict=True)
        report(Hyperexponential(weights, means))

    shown = "; ".join(f"{_plain(weight)}: {_plain(mean)}" for weight, mean in zip(law.weights, law.means, strict=True))
    inputs.text("Parts (weight: average; …)", shown, key=f"{key}_parts", on_change=set_parts)


def _observations(law: Empirical, key: str, report: Callable[[Law], None]) -> None:
    if len(law.values) > _MOST_TYPED_VALUES:
        st.caption(f"{len(law.values):,} observed values, each equally likely.")
        return
    inputs.text(
        "Values, each equally likely",
        "; ".join(map(_plain, law.values)),
        key=f"{key}_values",
        on_change=lambda typed: report(Empirical(_numbers(typed))),
    )


def _plain(value: float) -> str:
    return np.format_float_positional(value, precision=10, fractional=False, trim="-")


def _numbers(typed: str) -> tuple[float, ...]:
    """A comma inside a number could be a decimal mark or group thousands, so it is refused."""
    try:
        return tuple(float(word) for word in re.split(r",?[;\s]+", typed) if word)
    except ValueError:
        raise InvalidInput("Type numbers such as 1250.5, with a decimal point and no commas or units.") from None
