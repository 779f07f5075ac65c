"""Draws a finding. Presentation mode keeps its answer and its first chart."""

from collections.abc import Callable

import streamlit as st

from ruinboard import wording
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding
from ruinboard.site import layout
from ruinboard.site.session import state

HEIGHT = 320


def answer(found: Answer, key: str = "answer") -> None:
    """With the risks that it counts, which presentation mode keeps too."""
    layout.answer(found, key)
    if found.scope:
        st.caption(wording.markdown(found.scope))


def opening(finding: Finding) -> None:
    """The answer and the figures alone, for a page that lays out the rest itself."""
    if finding.answer:
        answer(finding.answer)
    layout.figures(finding.figures)


def beside_table(finding: Finding, key: str) -> None:
    """The answer, then the first table and the first chart abreast. The key "main" opens a page."""
    if finding.answer:
        answer(finding.answer, "answer" if key == "main" else f"answer_{key}")
    left, right = st.columns(2, gap="medium")
    with left:
        if layout.ready(table := finding.tables[0]):
            layout.table(table)
    with right:
        layout.chart(finding.charts[0], key)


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
