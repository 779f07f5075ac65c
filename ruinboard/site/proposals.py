"""Try a change while the scenario before it stays pinned."""

from functools import partial

import streamlit as st

from ruin_core import Scenario
from ruinboard import wording
from ruinboard.content.board.remedies import Remedy
from ruinboard.site import inputs
from ruinboard.site.session import state


def adopt(proposal: Scenario) -> None:
    workspace = state.workspace()
    changed = workspace.changed(capital=proposal.capital, reinsurance=proposal.reinsurance)
    state.store(changed if proposal.model == workspace.scenario().model else changed.with_model(proposal.model))
    state.update(pinned=workspace.pinned or workspace.scenario())


def offer(remedy: Remedy) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{remedy.lever}.** {wording.markdown(remedy.text)}", width="stretch")
        if remedy.proposal:
            inputs.button("Try", key=f"try_{remedy.lever.lower()}", on_click=partial(adopt, remedy.proposal))
        else:
            st.empty()  # Or the button of the run before would stay until all the slow work is done.


def way_back() -> None:
    pinned = state.workspace().pinned
    if pinned and pinned != state.scenario():
        back = partial(state.load_at_once, pinned)
        inputs.button("Back to the pinned scenario", key="restore", on_click=back, icon=":material/undo:")


def pin_buttons() -> None:
    pinned = state.workspace().pinned
    with st.container(horizontal=True):
        label = "Pin this scenario instead" if pinned else "Pin this scenario"
        inputs.button(label, key="pin", on_click=lambda: state.update(pinned=state.scenario()), icon=":material/keep:")
        way_back()
        if pinned:
            inputs.button("Unpin", key="unpin", on_click=partial(state.update, pinned=None))
