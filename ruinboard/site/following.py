"""Sends the browser what it needs to follow the capital handle while that is dragged."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace

import streamlit as st

from ruin_core.results import known
from ruin_core.scenario import AnyScenario
from ruinboard.content.board import following
from ruinboard.content.board.openings import Opening
from ruinboard.content.board.views import view_of
from ruinboard.content.figures import Answer
from ruinboard.site import finding_view, inputs, layout
from ruinboard.site.catalogue import STATIC
from ruinboard.site.session import state, work

FIGURES = "figures"  # The key of the row that follows.

_follower = st.components.v2.component(
    "ruinboard_following", js=(STATIC / "following.js").read_text(encoding="utf-8"), isolate_styles=False
)

# Each run has its own. The slider's stops are known only after the page, since a presentation has it at the bottom.
_shown: ContextVar[tuple[Opening, AnyScenario] | None] = ContextVar("shown", default=None)


def answer(opening: Opening, scenario: AnyScenario, draw: Callable[[Answer], None] = finding_view.answer) -> Answer:
    """Open the page with an answer that follows the handle."""
    said = opening.answer(view_of(scenario, work.calculator()))
    draw(said)
    _shown.set((opening, scenario))
    return said


def figures(opening: Opening, scenario: AnyScenario) -> None:
    if not state.presenting():
        layout.figures(opening.figures(view_of(scenario, work.calculator())), FIGURES)


def draw() -> None:
    """On every run, or a page would be left with the frames of the one before."""
    shown, frames = _shown.get(), None
    _shown.set(None)
    if shown:
        opening, scenario = shown
        asked = (opening, replace(scenario, capital=0), inputs.stops("capital"), state.sampling())
        frames = work.later_but_first("Preparing the capital slider", following.frames, *asked)
    data = {"frames": known(frames), "capital": state.workspace().base.capital}
    _follower(key="following", data=data)
