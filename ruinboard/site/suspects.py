"""In place of any verdict or advice: the values that look mistyped, each one click from corrected or confirmed."""

from functools import partial

import streamlit as st

from ruinboard import wording
from ruinboard.content.figures import Answer
from ruinboard.site import inputs, layout
from ruinboard.site.session import state
from ruinboard.workspace import plausibility
from ruinboard.workspace.plausibility import Suspect


def found(*, of_company: bool = False) -> list[Suspect]:
    return plausibility.in_workspace(state.workspace(), of_company=of_company)


def ask(suspects: list[Suspect]) -> None:
    count = "One figure looks" if len(suspects) == 1 else f"{len(suspects)} figures look"
    layout.answer(Answer(f"{count} mistyped.", "The answer waits until you correct or confirm.", "unsure"))
    for number, suspect in enumerate(suspects):
        with st.container(border=True):
            st.markdown(wording.markdown(suspect.doubt))
            with st.container(horizontal=True):
                for choice, meant in enumerate(each.meant for each in suspect.corrections):
                    use = partial(_settle, suspect, meant)
                    inputs.button(f"Use {meant}", key=f"suspect_{number}_use_{choice}", on_click=use, type="primary")
                keep, does = partial(_settle, suspect, None), "Keep a figure as typed"
                inputs.button("Keep it as typed", key=f"suspect_{number}_keep", on_click=keep, does=does)


def _settle(shown: Suspect, meant: str | None) -> None:
    """It is looked up again, since something may have been typed together with the click."""
    workspace = state.workspace()
    for suspect in (*found(), *found(of_company=True)):
        if (suspect.place, suspect.token) == (shown.place, shown.token):
            correction = next((each for each in suspect.corrections if each.meant == meant), None)
            if correction:
                state.load_at_once(correction.apply(workspace))  # The sliders need another range.
            elif meant is None:
                state.store(plausibility.confirmed(workspace, [suspect]))
            return
