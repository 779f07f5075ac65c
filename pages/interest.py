"""The surplus earns interest."""

import streamlit as st

from ruin_core import Interest
from ruinboard.content import cases
from ruinboard.content.models import interest, presets
from ruinboard.site import findings, inputs, layout, model_page, state

scenario = state.scenario(Interest)


def assumptions() -> None:
    inputs.slider(
        "Interest a year (%)",
        interest.yearly_rate(state.model(Interest), scenario.year),
        0,
        0.2,
        step=0.0025,
        percent=True,
        key="interest",
        on_change=state.edits(Interest, lambda model, rate: interest.at_rate(model, rate, scenario.year)),
    )


def method() -> None:
    layout.say(
        "As in the classical model, but between claims the surplus also grows at the force of interest δ. "
        "Exponential claims have a closed form. For any law, the chance of survival φ = 1 − ψ solves"
    )
    st.latex(
        r"(c + \delta u)\,\varphi(u) = c\,\varphi(0) + \int_0^u \big(\delta + \lambda P(X > u-y)\big)\varphi(y)\,dy"
    )


model_page.show(
    scenario,
    why=interest.WHY,
    presets=presets(Interest, interest.EXAMPLES),
    assumptions=assumptions,
    beside=lambda capitals: cases.classical_line(scenario, findings.bench(), "Without interest", capitals),
    tabs={
        "With and without": findings.tab(interest.with_and_without),
        "Below break-even": findings.tab(interest.below_break_even),
        "Single premium": findings.tab(interest.single_premium),
    },
    method=method,
)
