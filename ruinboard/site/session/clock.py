"""Tells how far behind the browser was when it sent a message.

A browser sends all its inputs and its address with every change, including those that the server has since rewritten.
Taken for the visitor's own, they would undo a change. So changes are numbered, the page ends with a hidden input that
holds the latest number, and the browser sends back the one that it has got to.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from ruinboard.site.session import state

_KEY = "clock"


@dataclass
class _Clock:
    now: int = 0


def now() -> int:
    return state.kept(_KEY, _Clock).now


def tick() -> None:
    state.kept(_KEY, _Clock).now += 1


def seen(session: Mapping[Any, Any]) -> float:
    """The browser had been shown every change up to this number."""
    echo = str(session.get(_KEY))
    return int(echo) if echo.isdecimal() else math.inf


def draw() -> None:
    text = str(now())
    if st.session_state.get(_KEY) != text:
        st.session_state[_KEY] = text
    st.text_input("Clock", text, key=_KEY)
