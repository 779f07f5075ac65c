"""The stresses to test, one row each."""

from functools import partial

import streamlit as st

from ruin_core import InvalidInput
from ruinboard.content.board import stresses
from ruinboard.site import inputs, layout
from ruinboard.site.session import state


def edit() -> None:
    current = state.workspace().stresses
    layout.note("Each row is one stress. The premium does not follow the claims here, so the margin shrinks.")
    for row, stress in enumerate(current):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for factor, name in stresses.FACTORS.items():
                inputs.number(
                    f"Stress {row + 1}: {name} (± %)",
                    getattr(stress, factor) - 1,
                    percent=True,
                    key=f"stress_{row}_{factor}",
                    on_change=partial(_set, row, factor),
                )
            inputs.button("Remove", key=f"remove_stress_{row}", on_click=partial(_remove, row))
    if len(current) < stresses.MOST_STRESSES:
        more = (*current, stresses.named(claim_size=1.05, claim_rate=1.05))
        inputs.button("Add a stress", key="add_stress", on_click=partial(state.update, stresses=more))


def _set(row: int, factor: str, change: float) -> None:
    if not -0.99 <= change <= 10:
        raise InvalidInput("Give a change from −99% to 1,000%.")
    edited = list(state.workspace().stresses)
    factors = {name: getattr(edited[row], name) for name in stresses.FACTORS}
    edited[row] = stresses.named(**factors | {factor: 1 + change})
    state.update(stresses=tuple(edited))


def _remove(row: int) -> None:
    current = state.workspace().stresses
    state.update(stresses=current[:row] + current[row + 1 :])
