"""The Compare page."""

from functools import partial

import streamlit as st

from ruin_core.scenario import AnyScenario
from ruinboard.content import assessments
from ruinboard.content.board import compare
from ruinboard.content.claims import provenance
from ruinboard.content.company import rows
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.specs import SPECS
from ruinboard.site import finding_view, layout
from ruinboard.site.session import state, work


def find(scenario: AnyScenario) -> Finding:
    models = state.workspace().models()
    if not is_company(scenario):  # A company's answer is its own, and does not wait for the models.
        compare.chances(scenario, models, work.calculator())
        work.wait_a_moment()
    found = compare.finding(scenario, models, work.calculator())
    return provenance.with_doubt(found, state.workspace().source, scenario)


def show(scenario: AnyScenario) -> None:
    finding = find(scenario)
    finding_view.opening(finding)
    for column, key, chart in zip(st.columns(2, gap="medium"), ("main", "capital"), finding.charts, strict=True):
        with column:
            layout.chart(chart, key, finding_view.HEIGHT)
    layout.note(" ".join(finding.notes))
    if not state.presenting():
        own = [(rows.TITLE, rows.ASSUMES)] if is_company(scenario) else []
        layout.table(Table(("Model", "What it assumes"), own + [(spec.title, spec.assumes) for spec in SPECS.values()]))
    layout.fold("Method and accuracy", partial(_method, scenario), "fold_method")


def _method(scenario: AnyScenario) -> None:
    found = compare.found(scenario, state.workspace().models(), work.calculator())
    if layout.ready(found):
        layout.table(assessments.method_table(scenario, found, "Model"))
