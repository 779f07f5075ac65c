"""Holds a click on a download or a link until the page has caught up with what was typed.

Streamlit makes a download from the page as it was last drawn, and drops a page's inputs on leaving it. So the script
asks for one more run, and lets the click through when that run has drawn the page as far as this, its last element.
"""

import streamlit as st

from ruinboard.site.catalogue import STATIC
from ruinboard.site.session import changes, clock, state

_KEY = "held_clicks"

_holder = st.components.v2.component(
    "ruinboard_held_clicks", js=(STATIC / "held_clicks.js").read_text(encoding="utf-8"), isolate_styles=False
)


def draw() -> None:
    with st.container(key="hidden"):
        clock.draw()
        _holder(key=_KEY, data={"answered": _asked(), "refusal": changes.last_refusal()}, on_asked_change=lambda: None)


def has_just_opened() -> bool:
    """Whether this is the run that let a click through."""
    answered = state.kept(_KEY, lambda: [_asked()])
    before, answered[0] = answered[0], _asked()
    return before != answered[0]


def _asked() -> object:
    return st.session_state.get(_KEY, {}).get("asked")
