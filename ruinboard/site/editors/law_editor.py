"""Choose a law and set its parameters."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput
from ruin_core.laws import (
    Empirical,
    Gamma,
    Hyperexponential,
    Law,
    Layer,
    Lognormal,
    Mixture,
    PhaseType,
    ReturnPeriods,
    Spliced,
)
from ruin_core.laws.mixture import MAX_PARTS
from ruinboard import wording
from ruinboard.content import ranges, reshaping
from ruinboard.site import inputs
from ruinboard.site.editors import law_lists
from ruinboard.site.editors.law_lists import Reshape
from ruinboard.site.session import state

_STALE = "The law has changed meanwhile. Type the number again."
OFFERED = tuple(name for name in wording.LAW_SPECS if name != ReturnPeriods.name)  # That table brings its own rate.
_TERMS = {
    "deductible": ("Deductible", "Comes off each loss. The number of claims is that of those which exceed it."),
    "limit": ("Policy limit", "The most that is paid on one claim, after the deductible."),
}


def edit(
    label: str,
    law: Law,
    *,
    key: str,
    on_change: Callable[[Law], None],
    latest: Callable[[], Law] | None = None,
    unit: str = "",
    average: str | None = None,
    laws: Collection[str] = OFFERED,
    terms: bool = True,
) -> None:
    """A new kind of law starts from a typical shape and the same average.

    `average` is the label of a slider for the law's average. Without one the average is held, and only the shape
    can be changed. `latest` gives the law as it is when a change arrives, if other inputs can replace it.
    Without `terms`, a deductible and a limit get boxes only if the law has one.
    """
    edited = law  # Two changes may arrive before the page is drawn again, and the second builds on the first.
    losses = reshaping.losses(law)

    def change(alter: Callable[[Law], Law]) -> None:
        nonlocal edited
        new = alter(latest() if latest else edited)
        on_change(new)
        edited = new

    def change_terms(alter: Callable[[Law], Law]) -> None:
        change(alter if average else lambda old: reshaping.at_average(alter(old), old.mean))

    def reshape(alter: Callable[[Any], Law]) -> None:
        def under_terms(old: Law) -> Law:
            before = reshaping.losses(old)
            if type(before) is not type(losses) or len(before.parts) != len(losses.parts):
                raise InvalidInput(_STALE)
            return reshaping.with_losses(old, alter(before))

        change_terms(under_terms)

    if average and law.mean < math.inf:
        inputs.amount(
            average,
            law.mean,
            key=f"{key}_mean",
            on_change=lambda mean: change(lambda old: reshaping.at_average(old, mean)),
        )
    inputs.choice(
        label,
        losses.name,
        {name: wording.LAW_SPECS[name].title for name in (*laws, losses.name)},
        key=f"{key}_law",
        on_change=lambda name: change(partial(reshaping.of_kind, wording.LAW_SPECS[name].typical)),
        help=wording.LAW_SPECS[losses.name].meaning,
    )
    if average and losses is not law and losses.mean < math.inf:
        inputs.number(
            "Average loss before deductible and limit",
            losses.mean,
            key=f"{key}_loss",
            on_change=lambda mean: reshape(lambda old: old.with_mean(mean)),
        )
    _shape(losses, key, reshape, unit, laws, held=not average, terms=terms)
    if terms or losses is not law:
        _terms(law, key, change_terms, unit)
    st.caption(wording.markdown(f"{wording.law(law, unit)}."))


def _shape(law: Law, key: str, reshape: Reshape, unit: str, laws: Collection[str], *, held: bool, terms: bool) -> None:
    inner = [name for name in laws if name != law.name]
    if isinstance(law, Hyperexponential):
        law_lists.exponentials(law, key, reshape)
    elif isinstance(law, Empirical):
        law_lists.observations(law, key, reshape)
    elif isinstance(law, PhaseType):
        law_lists.phases(law, key, reshape)
    elif isinstance(law, Mixture):
        _mixture(law, key, reshape, unit, inner, terms)
    elif isinstance(law, Spliced):
        _body(law, key, reshape, unit, inner)
    elif isinstance(law, Lognormal | Gamma):
        inputs.number(
            "Standard deviation",
            math.sqrt(law.variance),
            key=f"{key}_spread",
            on_change=lambda deviation: reshape(partial(reshaping.with_spread, deviation)),
            help="Changes the spread, and keeps the average.",
        )
    _parameters(law, key, reshape, held=held)


def _parameters(law: Law, key: str, reshape: Reshape, *, held: bool) -> None:
    def set_parameter(name: str, value: float) -> None:
        reshape(lambda old: replace(old, **{name: value}))

    spec = wording.LAW_SPECS[law.name]
    for name, label in spec.labels.items():
        if held and name == spec.scale:
            continue
        change, percent = partial(set_parameter, name), name in spec.percentages
        inputs.number(label, getattr(law, name), key=f"{key}_{name}", on_change=change, percent=percent)


def _terms(law: Law, key: str, change: Reshape, unit: str) -> None:
    def set_term(name: str, amount: float | None) -> None:
        change(partial(reshaping.with_term, name, amount))

    for name, (label, hint) in _TERMS.items():
        inputs.optional_number(
            ranges.titled(label, unit),
            getattr(law, name) or None if isinstance(law, Layer) else None,
            key=f"{key}_{name}",
            on_change=partial(set_term, name),
            on_empty=partial(set_term, name, None),
            placeholder="none",
            help=hint,
        )


def _body(law: Spliced, key: str, reshape: Reshape, unit: str, laws: Collection[str]) -> None:
    with st.container(border=True):
        edit(
            "Body, used up to where the tail starts",
            law.body,
            key=f"{key}_body",
            on_change=lambda body: reshape(lambda old: replace(old, body=body)),
            unit=unit,
            average="Body's average",
            laws=laws,
            terms=False,
        )


def _mixture(law: Mixture, key: str, reshape: Reshape, unit: str, laws: Collection[str], terms: bool) -> None:
    """One part at a time: a company's averages have a part for each line."""
    chosen: dict[str, int] = state.kept("mixture_parts", dict)
    at = min(chosen.get(key, 0), len(law.laws) - 1)

    def add_part() -> None:
        reshape(partial(reshaping.with_part_halved, at))
        chosen[key] = len(law.laws)

    names = {
        index: f"{index + 1}. {wording.percent(weight)}, {wording.LAW_SPECS[reshaping.losses(part).name].title}"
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
                on_change=lambda share: reshape(partial(reshaping.with_share, at, share)),
            )
        edit(
            "Its law",
            law.laws[at],
            key=f"{key}_{at}",
            on_change=lambda part: reshape(partial(reshaping.with_part, at, part)),
            unit=unit,
            average="Its average",
            laws=laws,
            terms=terms,
        )
        with inputs.row(f"{key}-parts"):
            if len(names) < MAX_PARTS:
                inputs.button("Add a part", key=f"{key}_add", on_click=add_part)
            if len(names) > 1:
                remove = partial(reshape, partial(reshaping.without_part, at))
                inputs.button("Remove it", key=f"{key}_remove", on_click=remove)
