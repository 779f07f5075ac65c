"""Replacing the insurer: what it would change, asked in a dialog."""

from functools import partial

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.site import inputs, layout
from ruinboard.site.session import changes, state
from ruinboard.workspace import differences


def ask() -> None:
    """About the scenario that `state.load` has offered."""
    if (scenario := state.offered()) and not state.presenting():
        name = f"“{scenario.name}”" if scenario.name else "this"
        title = wording.markdown(f"Make {name} the insurer on every page?")
        dismissed = changes.reporter("offer", lambda _: state.load(None), is_click=True)
        st.dialog(title, width="medium", on_dismiss=dismissed)(_body)(scenario, f"Load {name}")


def _body(scenario: AnyScenario, does: str) -> None:
    if changes.are_waiting():  # A click in a dialog runs the dialog alone.
        st.rerun()
    table = differences.on_loading(state.workspace(), scenario)
    if table.rows:
        layout.table(table)
    else:
        layout.say("No figure would read differently.")
    with st.container(horizontal=True, vertical_alignment="center"):
        accept = partial(state.load_at_once, scenario)
        inputs.button("Replace the insurer", key="accept_offer", on_click=accept, type="primary", does=does)
        inputs.button("Cancel", key="decline_offer", on_click=partial(state.load, None))
        layout.note("You can undo this at the top of the sidebar.")
