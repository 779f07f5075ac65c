"""The two tabs on stress, for a model or a company."""

from typing import Any

import streamlit as st

from ruin_core.decisions.reverse_stress import can_pass
from ruinboard.content.board import breach, reverse_stress, stresses
from ruinboard.content.claims import provenance
from ruinboard.content.finding import Finding
from ruinboard.content.view import View
from ruinboard.site import finding_view, inputs, layout
from ruinboard.site.editors import stress_editor
from ruinboard.site.session import state

_FRAME, _ROW = 130, 40  # of a ranking, in pixels


def find(view: View[Any]) -> Finding:
    workspace = state.workspace()
    return provenance.with_doubt(stresses.finding(view, workspace.stresses), workspace.source, view.scenario)


def stress_test(view: View[Any]) -> None:
    found, tested = find(view), state.workspace().stresses
    if found.answer:
        finding_view.answer(found.answer, "answer_stress")
    height = _FRAME + _ROW * (len(stresses.applied(view.insurer, tested)) + 1)
    for at, (column, chart) in enumerate(zip(st.columns(2, gap="medium"), found.charts, strict=False)):
        with column:
            layout.chart(chart, f"stress_{at}", height)
    # In a container of their own, so that the editor keeps its place while they are awaited.
    with st.container():
        _tables(found)
        for note in found.notes:
            layout.note(note)
    stress_editor.edit(view.insurer)

    def method() -> None:
        layout.table(stresses.method_table(view.insurer, tested))

    layout.fold("How each stress was worked out", method, "fold_stress_method")


def reverse_stress_test(view: View[Any]) -> None:
    one_year = state.workspace().reverse_one_year
    found = reverse_stress.finding(view, one_year)
    if found.answer:
        finding_view.answer(found.answer, "answer_reverse")
    main, panel = st.columns([7, 3], gap="medium")
    with main:
        for chart in found.charts:
            layout.chart(chart, "reverse", _FRAME + _ROW * (len(view.insurer.drivers) + 1))
    with panel:
        if can_pass(view.insurer):
            inputs.choice(
                "A move lasts",
                one_year,
                stress_editor.DURATIONS,
                key="reverse_lasts",
                on_change=lambda one_year: state.update(reverse_one_year=one_year),
            )
        for note in found.notes:
            layout.note(note)
    _tables(found)
    finding_view.show(breach.finding(view.insurer, one_year), "breach")

    def method() -> None:
        layout.table(reverse_stress.method_table(view.insurer, one_year))

    layout.fold("How each move was found", method, "fold_reverse_method")


def _tables(found: Finding) -> None:
    for table in found.tables:
        if layout.ready(table):
            layout.table(table)
