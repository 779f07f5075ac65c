"""Replacing the insurer: what it would change, and the way back."""

from functools import partial

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.site import inputs, layout
from ruinboard.site.session import state
from ruinboard.workspace import differences


def ask() -> None:
    """The scenario that `state.load` has offered, on a card that floats over the page."""
    if (scenario := state.offered()) and not state.presenting():
        with st.container(key="offer"):
            _card(scenario)
    else:
        st.empty()  # Or the card would stay until all the slow work is done.


def _card(scenario: AnyScenario) -> None:
    name = f"“{scenario.name}”" if scenario.name else "this"
    st.subheader(wording.markdown(f"Make {name} the insurer on every page?"), anchor=False)
    changes = differences.on_loading(state.workspace(), scenario)
    if changes.rows:
        layout.table(changes)
    else:
        layout.say("No figure would read differently.")
    with st.container(horizontal=True, vertical_alignment="center"):
        accept = partial(state.load_at_once, scenario)
        inputs.button("Replace the insurer", key="accept_offer", on_click=accept, type="primary")
        inputs.button("Cancel", key="decline_offer", on_click=partial(state.load, None))
        layout.note("You can undo this at the top of the sidebar.")


def undo_button() -> None:
    if before := state.before_loading():
        label = f"Undo: back to {before.base.name or 'the insurer before'}"
        inputs.button(label, key="undo", on_click=state.undo_loading, icon=":material/undo:", type="tertiary")
    else:
        st.empty()
