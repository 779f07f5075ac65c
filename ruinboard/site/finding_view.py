"""Draws a finding. Presentation mode keeps its answer and its first chart."""

import math
from collections.abc import Callable

import streamlit as st

from ruinboard import wording
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding
from ruinboard.site import layout
from ruinboard.site.session import state

HEIGHT = 320
_ANSWER_LINE, _SCOPE_LINE = 90, 180  # characters, in presentation mode


def answer(found: Answer, key: str = "answer") -> None:
    """With the risks that it counts, which presentation mode keeps too."""
    layout.answer(found, key)
    if found.scope:
        st.caption(wording.markdown(found.scope))
        if state.presenting():
            _make_room(found)


def _make_room(found: Answer) -> None:
    """present.css cannot know how many lines the words take. The chart gives up their room, or the sliders would."""
    answer_lines = max(math.ceil(len(found.sentence + found.verdict) / _ANSWER_LINE), 2)
    taken = 18.7 + 2.4 * answer_lines + 1.4 * math.ceil(len(found.scope) / _SCOPE_LINE)
    st.html(f"<style>.stMain .chart .plot {{ height: max(12rem, 100vh - {taken:.1f}rem) !important; }}</style>")


def opening(finding: Finding) -> None:
    """The answer and the figures alone, for a page that lays out the rest itself."""
    if finding.answer:
        answer(finding.answer)
    layout.figures(finding.figures)


def show(finding: Finding, key: str, *, opens_page: bool = False, inputs: Callable[[], None] | None = None) -> None:
    """`inputs` draws widgets between the charts and the tables."""
    if finding.answer:
        answer(finding.answer, "answer" if opens_page else f"answer_{key}")
    if finding.figures:
        layout.figures(finding.figures)
    if finding.lead:
        layout.say(finding.lead)
    if formula := finding.formula:
        st.latex(wording.closed_form(formula.weights, formula.rates, rf"\psi_{{{formula.subscript}}}"))
    charts = [("main" if opens_page and not at else f"{key}_{at}", chart) for at, chart in enumerate(finding.charts)]
    if state.presenting():
        charts = charts[:1]
    if len(charts) % 2:
        name, chart = charts.pop(0)
        layout.chart(chart, name, HEIGHT)
    for pair in zip(charts[::2], charts[1::2], strict=True):
        for column, (name, chart) in zip(st.columns(2, gap="medium"), pair, strict=True):
            with column:
                layout.chart(chart, name, HEIGHT)
    if inputs:
        inputs()
    for table in () if state.presenting() else finding.tables:
        if layout.ready(table):
            layout.table(table)
    for note in filter(None, finding.notes):
        layout.note(note)
