"""Tells how far behind the browser was when it sent a message.

A browser sends all its inputs and its address with every change, including those that the server has since rewritten.
Taken for the visitor's own, they would undo a change. So each rewriting has a number, the page ends with a hidden
input that holds the latest, and the browser sends back the one that it has got to.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from ruinboard.site import state

_KEY = "clock"


@dataclass
class _Clock:
    latest: int = 0


def tick() -> int:
    """The number of something that is about to be sent to the browser."""
    clock = state.kept(_KEY, _Clock)
    clock.latest += 1
    return clock.latest


def seen(session: Mapping[Any, Any]) -> float:
    """The browser had been shown everything up to this number."""
    return float(session[_KEY]) if str(session.get(_KEY)).isdecimal() else float("inf")


def draw() -> None:
    latest = str(state.kept(_KEY, _Clock).latest)
    if st.session_state.get(_KEY) != latest:
        st.session_state[_KEY] = latest
    st.text_input("Clock", key=_KEY)
