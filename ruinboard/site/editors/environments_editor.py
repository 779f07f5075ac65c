"""What the dependent model may draw: a table of environments, or two gamma rates."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import Dependent, Environment
from ruin_core.models.dependent import MAX_ENVIRONMENTS
from ruinboard.content.models import dependent
from ruinboard.site import inputs, layout
from ruinboard.site.editors import model_inputs
from ruinboard.site.session import state

_SPREADS = {"claim_cv": "Uncertainty in claims (%)", "premium_cv": "Uncertainty in sales (%)"}


def edit() -> None:
    if table := state.model(Dependent).environments:
        _environments(table)
    else:
        for (name, label), column in zip(_SPREADS.items(), st.columns(2, gap="large"), strict=True):
            with column:
                gamma_slider(label, name, 0.01, 0.5, percent=True)
        layout.note("Each is the standard deviation of the unknown rate, as a share of its average.")
    left, right = st.columns(2, gap="large")
    with left:
        model_inputs.random_share(Dependent)
    with right:
        model_inputs.payment_sizes(Dependent)


def gamma_slider(label: str, name: str, low: float, high: float, *, percent: bool = False) -> None:
    def change(new: float) -> None:
        state.store_model(dependent.as_gamma(state.model(Dependent), **{name: new}))

    value = getattr(dependent.intensities(state.model(Dependent)), name)
    inputs.slider(label, value, low, high, step=0.01, percent=percent, key=name, on_change=change)


def _environments(table: tuple[Environment, ...]) -> None:
    scenario = state.scenario(Dependent)
    rates = {"claim_rate": "Claims", "premium_arrival_rate": "Premium payments"}
    for row, each in enumerate(table):
        with inputs.row(f"environment-{row}"):
            if len(table) > 1:
                label, key = f"Environment {row + 1}: chance (%)", f"environment_{row}_weight"
                inputs.number(label, each.weight, percent=True, key=key, on_change=partial(_set_weight, row))
            for name, label in rates.items():
                key, change = f"environment_{row}_{name}", partial(_set_rate, row, name)
                inputs.number(f"{label} a {scenario.time_unit}", getattr(each, name), key=key, on_change=change)
            if len(table) > 1:
                inputs.button("Remove", key=f"remove_environment_{row}", on_click=partial(_remove, row))
    if len(table) < MAX_ENVIRONMENTS:
        inputs.button("Add an environment", key="add_environment", on_click=_add)
    layout.table(dependent.environments_table(scenario))
    layout.note("When you change one chance, the others make room. A change that moves the averages asks first.")


def _table() -> tuple[Environment, ...]:
    return state.model(Dependent).environments or ()


def _store(table: tuple[Environment, ...]) -> None:
    model_inputs.store_averages(replace(state.model(Dependent), environments=table))


def _set_weight(row: int, weight: float) -> None:
    _store(dependent.with_weight(_table(), row, weight))


def _set_rate(row: int, name: str, rate: float) -> None:
    _store(tuple(replace(each, **{name: rate}) if at == row else each for at, each in enumerate(_table())))


def _remove(row: int) -> None:
    _store(dependent.without(_table(), row))


def _add() -> None:
    """An average environment, which leaves the margin as it is."""
    average, table = dependent.intensities(state.model(Dependent)), _table()
    added = Environment(1, average.claim_rate, average.premium_arrival_rate)
    _store(dependent.with_weight((*table, added), len(table), 0.1))
