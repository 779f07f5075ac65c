"""The Compare page."""

from functools import partial

import streamlit as st

from ruin_core import Company, Scenario
from ruin_core.scenario import AnyScenario
from ruinboard.content import assessments
from ruinboard.content.assessments import Results
from ruinboard.content.board import compare
from ruinboard.content.calculator import needed
from ruinboard.content.company import comparisons, rows, standing
from ruinboard.content.figures import Table
from ruinboard.content.models.specs import SPECS
from ruinboard.site import finding_view, layout, results
from ruinboard.site.session import state, work

_ASSUMPTIONS = [(spec.title, spec.assumes) for spec in SPECS.values()]


def of_company(scenario: Scenario[Company]) -> None:
    found, models = standing.work_out(scenario, work.calculator()), _seven()
    finding_view.answer(comparisons.answer_beside_models(found))
    layout.figures(comparisons.figures_beside_models(found, compare.headline(state.workspace().base, models)))
    ranking = None if models is None else comparisons.beside_models(found, models)
    _evidence(scenario, ranking, comparisons.NOT_ALIKE, [(rows.TITLE, rows.ASSUMES), *_ASSUMPTIONS])


def of_models(scenario: Scenario) -> None:
    if (found := _seven()) is None:
        finding_view.answer(compare.first_answer(scenario, results.outcome(scenario, "ruin_probability")))
    else:
        finding_view.answer(compare.answer(scenario, found))
    layout.figures(compare.headline(scenario, found))
    note = (
        "Every model has the same average income and claims. Its other assumptions are illustrations until you set "
        "them on its own page, under Models."
    )
    _evidence(scenario, found, note, _ASSUMPTIONS)


def _seven() -> Results | None:
    workspace = state.workspace()
    models = tuple(workspace.model(name) for name in SPECS)
    return needed(work.later("Comparing the models", compare.results, workspace.base, models, state.sampling()))


def _evidence(scenario: AnyScenario, found: Results | None, note: str, assumptions: list[tuple[str, str]]) -> None:
    charts = {
        "main": ("Chance of ruin", assessments.chance_chart),
        "capital": ("Capital needed", assessments.capital_chart),
    }
    for column, (key, (title, draw)) in zip(st.columns(2, gap="medium"), charts.items(), strict=True):
        with column:
            layout.chart(None if found is None else draw(scenario, found, title), key, finding_view.HEIGHT)
    layout.note(note)
    if not state.presenting():
        layout.table(Table(("Model", "What it assumes"), assumptions))
    layout.fold("Method and accuracy", partial(_method, scenario, found), "fold_method")


def _method(scenario: AnyScenario, found: Results | None) -> None:
    if layout.ready(found):
        layout.table(assessments.method_table(scenario, found, "Model"))
