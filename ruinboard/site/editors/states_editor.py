"""The states of the regimes model, one row each, and the switches between them."""

from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import streamlit as st

from ruin_core import RandomPremiums, Regimes
from ruin_core.models import as_classical
from ruin_core.models.regimes import MAX_STATES, STATIONARY
from ruinboard.content import ranges
from ruinboard.content.models import regimes
from ruinboard.site import inputs, layout
from ruinboard.site.editors import law_editor, model_inputs
from ruinboard.site.session import state

_LAWS_ABREAST = 3


def edit() -> None:
    model, scenario = state.model(Regimes), state.scenario(Regimes)
    for row, each in enumerate(model.states):
        with inputs.row(f"state-{row}"):
            inputs.text(f"State {row + 1}", each.name, key=f"state_{row}_name", on_change=partial(_rename, row))
            inputs.number(
                f"Claims a {scenario.time_unit}",
                each.claim_rate,
                key=f"state_{row}_rate",
                on_change=partial(_set, row, "claim_rate"),
            )
            inputs.number(
                ranges.titled("Average claim", scenario.currency),
                each.claim_size.mean,
                key=f"state_{row}_mean",
                on_change=partial(_set_mean, row),
            )
            inputs.number(
                f"Average spell ({scenario.time_unit}s)",
                regimes.spell(model, row),
                key=f"state_{row}_spell",
                is_time=True,
                on_change=partial(_set_spell, row),
            )
            if len(model.states) > 2:
                inputs.button("Remove", key=f"remove_state_{row}", on_click=partial(_remove, row))
    if len(model.states) < MAX_STATES:
        inputs.button("Add a state", key="add_state", on_click=_add)
    layout.table(regimes.states_table(scenario))
    layout.note("All the models share the average claims, so a change that would move those asks first.")
    layout.fold("Claim sizes in each state", _laws, "fold_state_laws")
    layout.fold("Switches between states", _switches, "fold_switches")
    layout.fold("Random premiums", _premiums, "fold_random_premiums")


def _laws() -> None:
    states, unit = state.model(Regimes).states, state.scenario().currency
    for first in range(0, len(states), _LAWS_ABREAST):
        for row, column in zip(range(first, len(states)), st.columns(_LAWS_ABREAST, gap="medium"), strict=False):
            with column:
                change = partial(_set, row, "claim_size")
                law_editor.edit(
                    states[row].name, states[row].claim_size, key=f"state_{row}_claims", on_change=change, unit=unit
                )


def _switches() -> None:
    model = state.model(Regimes)
    layout.note(f"Switches a {state.scenario().time_unit}, while in the first state. 0 means never directly.")
    for row, origin in enumerate(model.states):
        with inputs.row(f"switches-{row}"):
            for column, goal in enumerate(model.states):
                if column != row:
                    label, change = f"{origin.name} to {goal.name}", partial(_set_switch, row, column)
                    inputs.number(label, model.switching[row][column], key=f"switch_{row}_{column}", on_change=change)


def _premiums() -> None:
    model = state.model(Regimes)
    paid = model.premium_size is not None
    inputs.toggle(
        "Income arrives as random payments", paid, key="payments", on_change=state.edits(Regimes, _with_payments)
    )
    if paid:
        model_inputs.random_share(Regimes)
        model_inputs.payment_sizes(Regimes)


def _with_payments(model: Regimes, on: bool) -> Regimes:
    if not on:
        return replace(model, premium_rate=model.expected_income, premium_arrival_rate=None, premium_size=None)
    usual = RandomPremiums.like(as_classical(model))
    return replace(
        model, premium_rate=0, premium_arrival_rate=usual.premium_arrival_rate, premium_size=usual.premium_size
    )


def _change(**fields: Any) -> None:
    model_inputs.store_averages(replace(state.model(Regimes), **fields))


def _change_switching(rates: Any, **fields: Any) -> None:
    _change(switching=tuple(map(tuple, rates.tolist())), **fields)


def _set(row: int, name: str, value: Any, **fields: Any) -> None:
    states = list(state.model(Regimes).states)
    states[row] = replace(states[row], **{name: value})
    _change(states=tuple(states), **fields)


def _set_mean(row: int, mean: float) -> None:
    _set(row, "claim_size", state.model(Regimes).states[row].claim_size.with_mean(mean))


def _rename(row: int, name: str) -> None:
    model = state.model(Regimes)
    _set(row, "name", name, start=name if model.start == model.states[row].name else model.start)


def _set_spell(row: int, length: float) -> None:
    model = state.model(Regimes)
    rates = np.array(model.switching)
    rates[row] *= regimes.spell(model, row) / regimes.checked_length(length)
    _change_switching(rates)


def _set_switch(row: int, column: int, rate: float) -> None:
    rates = np.array(state.model(Regimes).switching)
    rates[row, column] = rate
    _change_switching(rates)


def _add() -> None:
    """An average state, which leaves the margin as it is."""
    model = state.model(Regimes)
    size, insurer = len(model.states), as_classical(model)
    name = next(name for number in count(size + 1) if (name := f"state {number}") not in [s.name for s in model.states])
    pace = 1 / regimes.average_spell(model)
    rates = np.pad(model.switching, (0, 1))
    rates[:size, size], rates[size, :size] = pace / size, pace * model.stationary
    added = replace(model.states[0], name=name, claim_rate=insurer.claim_rate, claim_size=insurer.claim_size)
    _change_switching(rates, states=(*model.states, added))


def _remove(row: int) -> None:
    """Switches that went through the state now go straight to where it led, so every state can still be reached."""
    model = state.model(Regimes)
    rates = np.array(model.switching)
    rates += np.outer(rates[:, row], rates[row] / rates[row].sum())
    start = STATIONARY if model.start == model.states[row].name else model.start
    states = model.states[:row] + model.states[row + 1 :]
    _change_switching(np.delete(np.delete(rates, row, 0), row, 1), states=states, start=start)
