"""Good and bad times take turns, each with its own claims."""

from dataclasses import replace

import streamlit as st

from ruin_core import Regimes
from ruin_core.models.regimes import STATIONARY
from ruinboard.content import cases
from ruinboard.content.models import presets, regimes
from ruinboard.site import findings, inputs, layout, model_inputs, model_page, state, states_editor

scenario = state.scenario(Regimes)


def assumptions() -> None:
    model = state.model(Regimes)
    inputs.choice(
        "Today's state",
        model.start,
        {STATIONARY: regimes.UNKNOWN_START} | {each.name: each.name for each in model.states},
        key="start_state",
        on_change=state.edits(Regimes, lambda model, start: replace(model, start=start)),
    )
    inputs.amount(
        f"Average spell ({scenario.time_unit}s)",
        regimes.average_spell(model),
        key="spell",
        is_time=True,
        on_change=state.edits(Regimes, regimes.with_average_spell),
    )
    model_inputs.offer_sidebar_claims(Regimes, regimes.with_claims)


def method() -> None:
    layout.say(
        "A Markov chain with switching rates Q moves between the states, and each state has its own claim rate and "
        "claim law. With any laws, the Laplace transform of ψ in capital, one entry for each starting state, solves"
    )
    st.latex(r"\big(Q + s\,\operatorname{diag}(c - T_i(s))\big)\,\hat\psi(s) = c\,\psi(0) - T(s)")
    layout.say(
        "Here Tᵢ is state i's claim rate times the transform of the tail of its claims. The points where the matrix "
        "is singular fix ψ(0), and the transform is then inverted numerically. For exponential, Erlang and "
        "hyperexponential claims, ψ is a sum of exponentials."
    )


model_page.show(
    scenario,
    why=regimes.WHY,
    presets=presets(Regimes, regimes.EXAMPLES),
    assumptions=assumptions,
    beside=lambda capitals: cases.classical_line(scenario, findings.bench(), "Always average times", capitals),
    tabs={
        "Edit the states": lambda _: states_editor.edit(),
        "Good or bad start": findings.tab(regimes.starts),
        "Length of spells": findings.tab(regimes.spells),
        "Sample paths": findings.tab(regimes.shaded_paths),
    },
    method=method,
)
