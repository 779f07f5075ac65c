"""The two tabs on stress, for a model or a company."""

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard.content.board import reverse_stress, stresses
from ruinboard.content.claims import provenance
from ruinboard.content.finding import Finding
from ruinboard.site import finding_view, inputs, layout
from ruinboard.site.editors import stress_editor
from ruinboard.site.session import state, work

_FRAME, _ROW = 130, 40  # of a ranking, in pixels


def find(scenario: AnyScenario) -> Finding:
    workspace = state.workspace()
    found = stresses.finding(scenario, work.calculator(), workspace.stresses)
    return provenance.with_doubt(found, workspace.source, scenario)


def stress_test(scenario: AnyScenario) -> None:
    calculator, tested = work.calculator(), state.workspace().stresses
    found = find(scenario)
    if found.answer:
        finding_view.answer(found.answer, "answer_stress")
    height = _FRAME + _ROW * (len(stresses.applicable(scenario, tested)) + 1)
    for at, (column, chart) in enumerate(zip(st.columns(2, gap="medium"), found.charts, strict=False)):
        with column:
            layout.chart(chart, f"stress_{at}", height)
    # In a container of their own, so that the editor keeps its place while they are awaited.
    with st.container():
        _tables(found)
        for note in found.notes:
            layout.note(note)
    stress_editor.edit(scenario)

    def method() -> None:
        layout.table(stresses.method_table(scenario, stresses.rows(scenario, calculator, tested)))

    layout.fold("How each stress was worked out", method, "fold_stress_method")


def reverse_stress_test(scenario: AnyScenario) -> None:
    calculator, one_year = work.calculator(), state.workspace().reverse_one_year
    found = reverse_stress.finding(scenario, calculator, one_year)
    if found.answer:
        finding_view.answer(found.answer, "answer_reverse")
    main, panel = st.columns([7, 3], gap="medium")
    with main:
        for chart in found.charts:
            layout.chart(chart, "reverse", _FRAME + _ROW * reverse_stress.most_drivers(scenario))
    with panel:
        if not reverse_stress.why_for_good(scenario, calculator):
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

    def method() -> None:
        layout.table(reverse_stress.method_table(reverse_stress.rows(scenario, calculator, one_year)))

    layout.fold("How each move was found", method, "fold_reverse_method")


def _tables(found: Finding) -> None:
    for table in found.tables:
        if layout.ready(table):
            layout.table(table)
