"""Try a change while the scenario before it stays pinned."""

from functools import partial

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.board import ways
from ruinboard.content.board.ways import Advice, Way
from ruinboard.site import inputs, layout
from ruinboard.site.session import state
from ruinboard.workspace import plausibility

_MOST_WAYS = 5


def try_button(label: str, proposal: AnyScenario, *, key: str, does: str, advised: bool = False) -> None:
    def adopt() -> None:
        workspace = state.workspace()
        state.store(plausibility.vouched_for(workspace, workspace.tried(proposal)))

    inputs.button(label, key=key, on_click=adopt, type="primary" if advised else "secondary", does=does)


def offer(way: Way, *, advised: bool = False) -> None:
    cost = ways.cost_text(way, state.workspace().base.currency)
    title = wording.markdown(f"{way.lever}: {cost}." if cost else f"{way.lever}.")
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{title}** {wording.markdown(way.text)}", width="stretch")
        if way.proposal:
            key, does = f"try_{way.lever.lower().replace(' ', '_')}", f"Try {way.lever.lower()}"
            try_button("Try", way.proposal, key=key, does=does, advised=advised)
        else:
            st.empty()  # Or the button of the run before would stay until all the slow work is done.


def offer_all(advice: Advice, most: int | None = None) -> None:
    """With `most`, only so many of the cheapest, and the one advised."""
    is_ranked = not advice.is_room and sum(way.cost is not None for way in advice.ways) > 1
    layout.subheading(f"{advice.heading}, cheapest first" if is_ranked else advice.heading)
    shown = [way for at, way in enumerate(advice.ways) if most is None or at < most or way is advice.advised]
    for way in shown:
        offer(way, advised=way is advice.advised)
    for _ in range(len(shown), _MOST_WAYS):
        st.empty()  # Or a way of the run before would stay, and what follows would be drawn twice.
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
        for way in advice.ways:
            if way.proposal and workspace.with_proposal(way.proposal).board_scenario() != workspace.board_scenario():
                lever, cost = way.lever.lower(), ways.cost_text(way, workspace.base.currency)
                key = f"try_{lever.replace(' ', '_')}"
                try_button(f"Try {lever} instead: {cost}", way.proposal, key=key, does=f"Try {lever}")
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
