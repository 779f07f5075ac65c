"""The same insurer under all seven models: how much does the answer hang on the model?"""

import streamlit as st

from ruin_core import RuinError
from ruinboard.content import assessments
from ruinboard.content.board import compare
from ruinboard.content.figures import Table
from ruinboard.content.models.specs import SPECS
from ruinboard.site import layout, results
from ruinboard.site.session import state, work

workspace = state.workspace()
scenario = workspace.base
models = tuple(workspace.model(name) for name in SPECS)
found = work.later("Comparing the models", compare.results, scenario, models, state.sampling())
if isinstance(found, RuinError):
    raise found


def method() -> None:
    if layout.ready(found):
        layout.table(assessments.method_table(scenario, found, "Model"))


if found is None:
    layout.answer(compare.first_answer(scenario, results.outcome(scenario, "ruin_probability")))
else:
    layout.answer(compare.answer(scenario, found))
layout.figures(compare.headline(scenario, found))
left, right = st.columns(2, gap="medium")
with left:
    layout.chart(None if found is None else assessments.chance_chart(scenario, found, "Chance of ruin"), "main")
with right:
    layout.chart(None if found is None else assessments.capital_chart(scenario, found, "Capital needed"), "capital")
layout.note(
    "Every model has the same average income and claims. Its other assumptions are illustrations until you set "
    "them on its own page, under Models."
)
if not state.presenting():
    rows = [(spec.title, spec.assumes) for spec in SPECS.values()]
    layout.table(Table(("Model", "What it assumes"), rows))
layout.fold("Method and accuracy", method, "fold_method")
