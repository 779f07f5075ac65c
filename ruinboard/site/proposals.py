"""Try a change while the scenario before it stays pinned."""

from functools import partial

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.board import ways
from ruinboard.content.board.ways import Advice, Way
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.site import inputs, layout
from ruinboard.site.session import state

_MOST_WAYS = 5


def adopt(proposal: AnyScenario) -> None:
    workspace = state.workspace()
    changed = workspace.changed(capital=proposal.capital, reinsurance=proposal.reinsurance)
    if proposal.model == workspace.board_scenario().model:
        state.store(changed)
    elif is_company(proposal):
        state.store(changed.with_company(proposal.model))
    else:
        state.store(changed.with_model(claim_by_claim(proposal).model))
    state.update(pinned=workspace.pinned or workspace.board_scenario())


def offer(way: Way, *, advised: bool = False) -> None:
    cost = ways.cost_text(way, state.workspace().base.currency)
    title = wording.markdown(f"{way.lever}: {cost}." if cost else f"{way.lever}.")
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**{title}** {wording.markdown(way.text)}", width="stretch")
        if way.proposal:
            key, choose = f"try_{way.lever.lower().replace(' ', '_')}", partial(adopt, way.proposal)
            inputs.button("Try", key=key, on_click=choose, type="primary" if advised else "secondary")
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
    pinned = state.workspace().pinned
    if pinned and pinned != state.workspace().board_scenario():
        back = partial(state.load_at_once, pinned)
        inputs.button("Back to the pinned scenario", key=key, on_click=back, icon=":material/undo:")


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
