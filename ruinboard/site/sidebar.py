"""The one insurer that every page describes."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import InvalidInput
from ruinboard import wording
from ruinboard.content import ranges
from ruinboard.content.figures import MOST_SEED, PATH_CHOICES
from ruinboard.content.models.specs import TITLES
from ruinboard.site import files, inputs, layout
from ruinboard.site.editors import law_editor, treaty_editor
from ruinboard.site.session import state

_TIME_UNITS = {unit: unit.capitalize() for unit in ("day", "week", "month", "year")}


def show(page_model: str | None) -> None:
    """`page_model` names the model that the page always uses, if there is one."""
    st.header(wording.markdown(state.workspace().base.name or "Your insurer"), anchor=False)
    capital_slider()
    margin_slider()
    if page_model is None:
        inputs.choice(
            "Model",
            state.workspace().board_model,
            TITLES,
            key="board_model",
            on_change=lambda name: state.update(board_model=name),
        )
    with st.container(gap="xsmall"):
        layout.fold("Claims and premium", _claims, "fold_claims")
        layout.fold("Limit and horizon", _limit, "fold_limit")
        layout.fold("Reinsurance", treaty_editor.edit, "fold_treaty")
        layout.fold("Name and units", _names, "fold_names")
        layout.fold("Simulation", _sampling, "fold_sampling")
        layout.fold("Examples, open and save", partial(files.show, page_model), "fold_files")
    inputs.button("Present", key="present", on_click=partial(state.present, True), icon=":material/slideshow:")


def capital_slider() -> None:
    base = state.workspace().base
    inputs.slider(
        ranges.titled("Starting capital", base.currency),
        base.capital,
        0,
        ranges.capital_scale(base.model),
        key="capital",
        on_change=lambda capital: state.change(capital=capital),
    )


def margin_slider() -> None:
    inputs.slider(
        "Safety margin on premiums (%)",
        state.workspace().insurer.loading,
        -0.2,
        0.6,
        step=0.005,
        percent=True,
        key="margin",
        on_change=lambda margin: state.store(state.workspace().with_loading(margin)),
    )


def _set_claims(**changes: Any) -> None:
    """The premium follows, so that the margin stays."""
    insurer = state.workspace().insurer
    state.store_model(replace(insurer, **changes).with_loading(insurer.loading))


def _set_premium(premium: float) -> None:
    workspace = state.workspace()
    state.store(workspace.with_loading(premium / workspace.insurer.expected_claims - 1))


def _claims() -> None:
    base, insurer = state.workspace().base, state.workspace().insurer
    inputs.amount(
        f"Claims a {base.time_unit}",
        insurer.claim_rate,
        key="claim_rate",
        on_change=lambda rate: _set_claims(claim_rate=rate),
    )
    law_editor.edit(
        "Claim sizes",
        insurer.claim_size,
        key="size",
        on_change=lambda law: _set_claims(claim_size=law),
        latest=lambda: state.workspace().insurer.claim_size,
        unit=base.currency,
        average=ranges.titled("Average claim", base.currency),
    )
    inputs.number(
        ranges.titled(f"Premium a {base.time_unit}", base.currency),
        insurer.premium_rate,
        key="premium",
        on_change=_set_premium,
    )
    layout.note(
        f"Premiums bring in {wording.yearly(insurer.expected_income, base.year, base.currency)}; claims cost "
        f"{wording.money(insurer.expected_claims * base.year, base.currency)}. "
        "When you change the claims, the premium follows and the margin stays."
    )


def _limit() -> None:
    base = state.workspace().base
    inputs.slider(
        "Accepted chance of ruin (%)",
        base.target,
        0.0005,
        0.05,
        step=0.0005,
        percent=True,
        key="target",
        on_change=lambda target: state.change(target=target),
    )
    inputs.slider(
        "Horizon (years)",
        base.horizon_or_year / base.year,
        0.25,
        20,
        step=0.25,
        is_time=True,
        key="horizon",
        on_change=lambda years: state.change(horizon=years * state.workspace().base.year),
    )


def _names() -> None:
    base = state.workspace().base
    inputs.text("Name", base.name, key="name", on_change=lambda name: state.change(name=name))
    inputs.text("Currency", base.currency, key="currency", on_change=lambda unit: state.change(currency=unit))
    inputs.choice(
        "Time unit", base.time_unit, _TIME_UNITS, key="time_unit", on_change=lambda unit: state.change(time_unit=unit)
    )
    layout.note("Currency and time unit say what the numbers mean. Changing them converts nothing.")


def _sampling() -> None:
    def sets(name: str, value: object) -> None:
        changes: dict[str, Any] = {name: value}
        state.update(sampling=replace(state.sampling(), **changes))

    def set_seed(seed: float) -> None:
        if not (seed.is_integer() and 0 <= seed <= MOST_SEED):
            raise InvalidInput(f"Give a whole number from 0 to {MOST_SEED:,}.")
        sets("seed", int(seed))

    sampling = state.sampling()
    counts = {count: f"{count:,}" for count in sorted({*PATH_CHOICES, sampling.paths})}
    inputs.choice("Paths", sampling.paths, counts, key="paths", on_change=partial(sets, "paths"))
    inputs.number("Random seed", sampling.seed, key="seed", on_change=set_seed)
    inputs.toggle(
        "Importance sampling",
        sampling.importance_sampling,
        key="importance_sampling",
        on_change=partial(sets, "importance_sampling"),
    )
    layout.note("Importance sampling steers paths towards ruin and corrects for it, so that rare ruin is measured too.")
