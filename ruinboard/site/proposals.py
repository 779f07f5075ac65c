"""Try a change while the scenario before it stays pinned."""

from functools import partial

import streamlit as st

from ruin_core.decisions.advice import Advice
from ruin_core.decisions.pricing import Remedy
from ruin_core.decisions.remedies import SEARCHES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.board import remedy_words
from ruinboard.content.board.advice import AdviceWords
from ruinboard.site import inputs, layout
from ruinboard.site.session import state
from ruinboard.workspace import plausibility


def try_button(label: str, proposal: AnyScenario, *, key: str, does: str, advised: bool = False) -> None:
    def adopt() -> None:
        workspace = state.workspace()
        state.store(plausibility.vouched_for(workspace, workspace.tried(proposal)))

    inputs.button(label, key=key, on_click=adopt, type="primary" if advised else "secondary", does=does)


def offer(advice: AdviceWords, remedy: Remedy, text: str) -> None:
    title, cost = remedy_words.title(remedy), remedy_words.cost(remedy, state.workspace().base.currency)
    heading = wording.markdown(f"{title}: {cost}." if cost else f"{title}.")
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{heading}** {wording.markdown(text)}", width="stretch")
        if remedy.proposal:
            advised = remedy is advice.advice.advised
            try_button("Try", remedy.proposal, key=f"try_{remedy.lever}", does=f"Try {title.lower()}", advised=advised)
        else:
            st.empty()  # Or the button of the run before would stay until all the slow work is done.


def offer_all(found: AdviceWords, most: int | None = None) -> None:
    """With `most`, only the first so many."""
    layout.subheading(found.ranked_heading)
    shown = found.rows[:most]
    for remedy, text in shown:
        offer(found, remedy, text)
    for _ in range(len(shown), len(SEARCHES)):
        st.empty()  # Or a remedy of the run before would stay, and what follows would be drawn twice.
    way_back()


def way_back(key: str = "restore") -> None:
    def back() -> None:
        state.store(state.workspace().back_at_pin())

    if state.workspace().has_proposal:
        inputs.button("Back to the pinned scenario", key=key, on_click=back, icon=":material/undo:")


def offer_instead(advice: Advice) -> None:
    """In one row: the pinned scenario's other ways, each in place of the proposal, and the way back."""
    workspace = state.workspace()
    with st.container(key="instead", horizontal=True, vertical_alignment="center"):
        for each in advice.remedies:
            if each.proposal and workspace.with_proposal(each.proposal).board_scenario() != workspace.board_scenario():
                does, cost = f"Try {remedy_words.title(each).lower()}", remedy_words.cost(each, workspace.base.currency)
                try_button(f"{does} instead: {cost}", each.proposal, key=f"try_{each.lever}", does=does)
        way_back()


def pin_buttons() -> None:
    pinned = state.workspace().pinned
    with st.container(horizontal=True):
        label = "Pin this scenario instead" if pinned else "Pin this scenario"
        inputs.button(
            label,
            key="pin",
            on_click=lambda: state.update(pinned=state.workspace().board_scenario()),
            icon=":material/keep:",
        )
        way_back("restore_beside")
        if pinned:
            inputs.button("Unpin", key="unpin", on_click=partial(state.update, pinned=None))
