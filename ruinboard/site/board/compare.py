"""The Compare page."""

import streamlit as st

from ruinboard.content import assessments
from ruinboard.content.claims import provenance
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import SPECS
from ruinboard.site import finding_view, layout
from ruinboard.site.session import state, work


def find() -> Finding:
    workspace = state.workspace()
    compared = workspace.comparison(work.calculator())
    if not workspace.uses_company:  # A company's answer is its own, and does not wait for the models.
        compared.chances()
        work.wait_a_moment()
    return provenance.with_doubt(compared.finding(), workspace.source, workspace.board_scenario())


def show() -> None:
    finding = find()
    finding_view.opening(finding)
    for column, key, chart in zip(st.columns(2, gap="medium"), ("main", "capital"), finding.charts, strict=True):
        with column:
            layout.chart(chart, key, finding_view.HEIGHT)
    layout.note(" ".join(finding.notes))
    if not state.presenting():
        models = [state.workspace().view(work.calculator()).model, *((x.title, x.assumes) for x in SPECS.values())]
        layout.table(Table(("Model", "What it assumes"), list(dict.fromkeys(models))))
    layout.fold("Method and accuracy", _method, "fold_method")


def _method() -> None:
    compared = state.workspace().comparison(work.calculator())
    layout.table(assessments.method_table(compared.insurer.scenario, compared.rows(compared.results()), "Model"))
