"""The true rates of claims and sales are unknown, and linked."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from ruin_core import Dependent, Law
from ruinboard.charts import Series
from ruinboard.content import cases
from ruinboard.content.models import dependent, presets
from ruinboard.site import environments_editor, findings, inputs, layout, model_inputs, model_page, state

scenario = state.scenario(Dependent)


def with_claims(model: Dependent, change: Callable[[Law], Law]) -> Dependent:
    return replace(model, claim_size=change(model.claim_size))


def assumptions() -> None:
    gamma = state.model(Dependent).intensities is not None
    inputs.choice(
        "What is known about the rates",
        gamma,
        {False: "A table of environments", True: "Gamma laws, with a correlation"},
        key="rates",
        on_change=state.edits(Dependent, lambda model, on: (dependent.as_gamma if on else dependent.as_table)(model)),
    )
    if gamma:
        strongest = dependent.STRONGEST_CORRELATION
        environments_editor.gamma_slider("Correlation of claims and sales", "correlation", -strongest, strongest)
    model_inputs.offer_sidebar_claims(Dependent, with_claims)


def floor(capitals: tuple[float, ...]) -> list[Series]:
    level = scenario.net_model.ruin_floor
    if not 0 < level < 1:
        return cases.classical_line(scenario, findings.bench(), "Classical model", capitals)
    return [Series("approximation", "Floor that no capital removes", [0, capitals[-1]], [level] * 2, colour="purple")]


def method() -> None:
    layout.say(
        "The rate of claims Γ and the rate of premium payments Δ are drawn together, once and for all. Given them, "
        "this is the random-premiums model, so ψ is that model's chance of ruin averaged over the draw (Vidmar, "
        "Theorem 4). An unprofitable draw is ruined whatever the capital:"
    )
    st.latex(r"\psi(u) = E\big[\psi(u \mid \Gamma, \Delta)\big] \;\ge\; P\big(c + \Delta\,E Y \le \Gamma\,E X\big)")


model_page.show(
    scenario,
    why=dependent.WHY,
    presets=presets(Dependent, dependent.EXAMPLES),
    assumptions=assumptions,
    beside=floor,
    tabs={
        "Edit the rates": lambda _: environments_editor.edit(),
        "The floor": findings.tab(dependent.floor),
        "Correlation": findings.tab(dependent.correlation),
    },
    method=method,
)
