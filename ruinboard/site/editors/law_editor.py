"""Choose a law and set its parameters."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import (
    Empirical,
    Hyperexponential,
    InvalidInput,
)
from ruin_core.laws import Law, Mixture
from ruinboard import wording
from ruinboard.site import inputs
from ruinboard.site.session import state
from ruinboard.wording import typed

Reshape = Callable[[Callable[[Law], Law]], None]

_MOST_TYPED_VALUES = 40


def edit(
    label: str,
    law: Law,
    *,
    key: str,
    on_change: Callable[[Law], None],
    latest: Callable[[], Law] | None = None,
    unit: str = "",
    average: str | None = None,
    laws: Collection[str] = tuple(wording.LAW_SPECS),
) -> None:
    """A new kind of law starts from a typical shape and the same average.

    `average` is the label of a slider for the law's average. Without one the average is held, and only the shape
    can be changed. `latest` gives the law as it is when a change arrives, if other inputs can replace it.
    """
    edited = law  # Two changes may arrive before the page is drawn again, and the second builds on the first.

    def change(alter: Callable[[Law], Law]) -> None:
        nonlocal edited
        new = alter(latest() if latest else edited)
        on_change(new)
        edited = new

    def reshape(alter: Callable[[Law], Law]) -> None:
        change(alter if average else lambda old: alter(old).with_mean(old.mean))

    if average:
        inputs.amount(
            average, law.mean, key=f"{key}_mean", on_change=lambda mean: change(lambda old: old.with_mean(mean))
        )
    inputs.choice(
        label,
        law.name,
        {name: wording.LAW_SPECS[name].title for name in (*laws, law.name)},
        key=f"{key}_law",
        on_change=lambda name: change(lambda old: wording.LAW_SPECS[name].typical.with_mean(old.mean)),
    )
    if isinstance(law, Hyperexponential):
        _exponentials(law, key, reshape)
    elif isinstance(law, Mixture):
        _mixture(law, key, reshape, unit)
    elif isinstance(law, Empirical):
        _observations(law, key, reshape)
    else:
        _parameters(law, key, reshape, held=not average)
    st.caption(wording.markdown(f"{wording.law(law, unit)}."))


def _parameters(law: Any, key: str, reshape: Reshape, *, held: bool) -> None:
    def with_parameter(name: str, value: float, old: Any) -> Any:
        if type(old) is not type(law):
            raise InvalidInput("The law has changed meanwhile. Type the number again.")
        try:
            return replace(old, **{name: value})
        except InvalidInput as refusal:
            keys = rf"\b({'|'.join(spec.labels)})\b"
            raise InvalidInput(re.sub(keys, lambda found: _quoted(spec.labels, found[0]), str(refusal))) from None

    def set_parameter(name: str, value: float) -> None:
        reshape(partial(with_parameter, name, value))

    spec = wording.LAW_SPECS[law.name]
    for name, label in spec.labels.items():
        if held and name == spec.scale:
            continue
        inputs.number(label, getattr(law, name), key=f"{key}_{name}", on_change=partial(set_parameter, name))


def _quoted(labels: Mapping[str, str], key: str) -> str:
    return key if labels[key].lower() == key else f"“{labels[key]}”"


def _mixture(law: Mixture, key: str, reshape: Reshape, unit: str) -> None:
    """One part at a time: a company's averages have a part for each line."""
    chosen: dict[str, int] = state.kept("mixture_parts", dict)
    at = min(chosen.get(key, 0), len(law.laws) - 1)

    def same_parts(old: Law) -> Mixture:
        if not isinstance(old, Mixture) or len(old.laws) != len(law.laws):
            raise InvalidInput("The law has changed meanwhile. Type the number again.")
        return old

    def with_share(share: float, old: Law) -> Law:
        if not 0 < share < 1:
            raise InvalidInput("Give a share above 0% and below 100%. The other parts divide the rest.")
        mixture = same_parts(old)
        rest = (1 - share) / (1 - mixture.weights[at])
        weights = (share if index == at else weight * rest for index, weight in enumerate(mixture.weights))
        return replace(mixture, weights=tuple(weights))

    def with_part(part: Law, old: Law) -> Law:
        mixture = same_parts(old)
        return replace(mixture, laws=(*mixture.laws[:at], part, *mixture.laws[at + 1 :]))

    names = {
        index: f"{index + 1}. {wording.LAW_SPECS[part.name].title}, {wording.percent(weight)}"
        for index, (weight, part) in enumerate(zip(law.weights, law.laws, strict=True))
    }
    with st.container(border=True):
        inputs.choice("Part of the mixture", at, names, key=f"{key}_part", on_change=partial(chosen.__setitem__, key))
        if len(names) > 1:
            inputs.number(
                "Its share (%)",
                law.weights[at],
                percent=True,
                key=f"{key}_{at}_share",
                on_change=lambda share: reshape(partial(with_share, share)),
            )
        edit(
            "Its law",
            law.laws[at],
            key=f"{key}_{at}",
            on_change=lambda part: reshape(partial(with_part, part)),
            unit=unit,
            average="Its average",
            laws=[name for name in wording.LAW_SPECS if name != Mixture.name],
        )


def _exponentials(law: Hyperexponential, key: str, reshape: Reshape) -> None:
    def read(text: str) -> typed.Numbers:
        parts = [part.split(":") if ":" in part else part.split() for part in text.split(";") if part.strip()]
        if not parts or any(len(part) != 2 for part in parts):
            raise InvalidInput("Give each part as weight: average, with semicolons between, like 0.8: 500; 0.2: 3000.")
        items = [item for weight, mean in parts for item in (_as_share(weight), mean)]
        return typed.Reader().numbers(items, law.means)

    def set_parts(numbers: typed.Numbers) -> None:
        reshape(lambda _: Hyperexponential(numbers[::2], numbers[1::2]))

    parts = zip(map(typed.shown, law.weights), map(typed.shown, law.means), strict=True)
    shown = "; ".join(map(": ".join, parts))
    inputs.numbers("Parts (weight: average; …)", shown, key=f"{key}_parts", read=read, on_change=set_parts)


def _as_share(weight: str) -> str:
    """'80%' -> '0.8'."""
    return typed.shown(typed.Reader(percent=True).number(weight, 0) / 100) if "%" in weight else weight


def _observations(law: Empirical, key: str, reshape: Reshape) -> None:
    if len(law.values) > _MOST_TYPED_VALUES:
        st.caption(f"{len(law.values):,} observed values, each equally likely.")
        return
    inputs.numbers(
        "Values, each equally likely",
        "; ".join(map(typed.shown, law.values)),
        key=f"{key}_values",
        read=lambda text: typed.Reader().listed(text, law.values),
        on_change=lambda values: reshape(lambda _: Empirical(values)),
    )
