"""The Compare page."""

from functools import partial

import streamlit as st

from ruinboard.content import assessments
from ruinboard.content.claims import provenance
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import SPECS
from ruinboard.site import finding_view, layout
from ruinboard.site.board import shared
from ruinboard.site.session import state, work


def find() -> Finding:
    workspace, calculator = state.workspace(), work.calculator()
    view, compared = workspace.view(calculator), workspace.comparison(calculator)
    if view.doubts() is None:
        compared.chances()
    work.wait_a_moment()
    found = view.doubts() or compared.finding()
    return provenance.with_doubt(found, workspace.source, workspace.board_scenario())


def of_company() -> None:
    finding_view.show(find(), "doubts", opens_page=True)
    layout.fold(
        "Method and accuracy", partial(shared.company_method, state.workspace().company_scenario()), "fold_method"
    )


def of_model() -> None:
    finding = find()
    finding_view.opening(finding)
    for column, key, chart in zip(st.columns(2, gap="medium"), ("main", "capital"), finding.charts, strict=True):
        with column:
            layout.chart(chart, key, finding_view.HEIGHT)
    layout.note(" ".join(finding.notes))
    if not state.presenting():
        layout.table(Table(("Model", "What it assumes"), [(x.title, x.assumes) for x in SPECS.values()]))
    layout.fold("Method and accuracy", _method, "fold_method")


def _method() -> None:
    compared = state.workspace().comparison(work.calculator())
    layout.table(assessments.method_table(compared.insurer.scenario, compared.results(), "Model"))
