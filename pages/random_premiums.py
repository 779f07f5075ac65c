"""Premiums arrive as random payments, with or without a steady part."""

from functools import partial

import streamlit as st

from ruin_core import RandomPremiums
from ruinboard.content import cases
from ruinboard.content.models import presets, random_premiums
from ruinboard.site import findings, inputs, layout, model_inputs, model_page, state

scenario = state.scenario(RandomPremiums)


def assumptions() -> None:
    model_inputs.random_share(RandomPremiums)
    inputs.amount(
        f"Payments a {scenario.time_unit}",
        state.model(RandomPremiums).premium_arrival_rate,
        key="payment_rate",
        on_change=state.edits(RandomPremiums, random_premiums.with_payment_rate),
    )
    layout.fold("Payment sizes", partial(model_inputs.payment_sizes, RandomPremiums), "fold_payments")


def method() -> None:
    layout.say(
        "Beside a steady premium c, which may be zero, payments Y arrive as a Poisson process M of their own. "
        "Claims X arrive as a Poisson process N. Exponential claims of mean μ give ψ(u) = (1 − Rμ)·exp(−Ru) for any "
        "law of payments; other claims are solved numerically. The surplus is"
    )
    st.latex(r"U(t) = u + c\,t + \sum_{j=1}^{M(t)} Y_j - \sum_{i=1}^{N(t)} X_i")


model_page.show(
    scenario,
    why=random_premiums.WHY,
    presets=presets(RandomPremiums, random_premiums.EXAMPLES),
    assumptions=assumptions,
    beside=lambda capitals: cases.classical_line(scenario, findings.bench(), "Steady premium", capitals),
    tabs={
        "Steady to random": findings.tab(random_premiums.steady_to_random),
        "Towards the classical model": findings.tab(random_premiums.towards_classical),
    },
    method=method,
)
