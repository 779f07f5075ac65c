"""Income slows the longer it has been since the last claim."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import Saturating
from ruinboard.charts import Series
from ruinboard.content import cases
from ruinboard.content.models import allyyev, presets, saturating
from ruinboard.site import findings, inputs, layout, model_inputs, model_page, state

scenario = state.scenario(Saturating)


def with_income(model: Saturating, income: str) -> Saturating:
    return replace(model, income=income).with_loading(model.loading)


def assumptions() -> None:
    inputs.choice(
        f"Income, t {scenario.time_unit}s after a claim",
        state.model(Saturating).income,
        saturating.INCOME_NAMES,
        key="income",
        on_change=state.edits(Saturating, with_income),
    )
    layout.fold("Time between claims", partial(model_inputs.waits, Saturating, "Law of the waits"), "fold_waits")


def steady(capitals: tuple[float, ...]) -> list[Series]:
    model = state.model(Saturating)
    linear = replace(scenario, model=saturating.linear(model, model.expected_income))
    return cases.line(linear, findings.bench(), "Steady, same average income", capitals[-1])


def method() -> None:
    layout.say(
        "A time t after the last claim, c·g(t) has been earned, with g(t) = ln(1 + t) or √t. The clock restarts at "
        "each claim, and ln(1 + t) depends on the time unit. There is a profit only if the average claim μ is below "
        "c·E g(W), W being the wait. The adjustment coefficient R, and ψ for exponential claims, are given by"
    )
    st.latex(r"E\,e^{R\,(X - c\,g(W))} = 1, \qquad \psi(u) = (1 - R\mu)\,e^{-Ru}")


model_page.show(
    scenario,
    why=saturating.WHY,
    presets=presets(Saturating, saturating.EXAMPLES),
    assumptions=assumptions,
    beside=steady,
    tabs={
        "Against steady income": findings.tab(saturating.against_linear),
        "Lundberg's bound": findings.tab(saturating.bound),
        "The cut-off": findings.tab(saturating.cut_off),
        "Regression lines": findings.tab(allyyev.regressions),
    },
    method=method,
)
