"""Claims arrive more evenly, or more in clusters, than at random."""

from functools import partial

import streamlit as st

from ruin_core import Renewal
from ruinboard.content import cases
from ruinboard.content.models import presets, renewal
from ruinboard.site import findings, layout, model_inputs, model_page, state

scenario = state.scenario(Renewal)


def method() -> None:
    layout.say(
        "The times W between claims are independent and follow any law; the clock starts just after a claim. Ruin can "
        "only come at a claim, so ψ is the chance that a random walk ever exceeds the capital u. Wiener–Hopf "
        "factorisation gives it for any laws:"
    )
    st.latex(r"\psi(u) = P\Big(\max_n \sum_{i=1}^n (X_i - c\,W_i) > u\Big)")


model_page.show(
    scenario,
    why=renewal.WHY,
    presets=presets(Renewal, renewal.EXAMPLES),
    assumptions=partial(model_inputs.waits, Renewal),
    beside=lambda capitals: cases.classical_line(scenario, findings.bench(), "Claims at random", capitals),
    tabs={"Regular or clustered": findings.tab(renewal.rhythms)},
    method=method,
)
