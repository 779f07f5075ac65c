"""The classical model: steady premiums, and claims that arrive at random."""

import streamlit as st

from ruin_core import Classical
from ruinboard.content import classical
from ruinboard.content.presets import PRESETS
from ruinboard.content.ruin import Ruin
from ruinboard.site import layout, model_page, state, work


def approximations(found: Ruin) -> None:
    result = work.now(classical.approximations, found.scenario, found.capitals)
    if layout.ready(result):
        chart, table = result
        layout.chart(chart, "approximations", height=380)
        layout.table(table)


def survival(found: Ruin) -> None:
    layout.chart(classical.survival(found), "survival", height=380)


def time_to_ruin(found: Ruin) -> None:
    chart = work.later("Timing ruin", classical.time_to_ruin, found.scenario, found.capitals[-1], state.sampling())
    layout.chart(chart, "time", height=380)
    layout.note("Only futures that end in ruin count here.")


def settling(found: Ruin) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        layout.chart(work.later("Adding paths", classical.settling_with_paths, found.scenario, state.sampling()), "n")
    with right:
        layout.chart(work.later("Adding time", classical.settling_with_horizon, found.scenario, state.sampling()), "t")
    layout.note("Elsewhere on this site a simulation of “ever” has no horizon, or says which one it reached.")


def method() -> None:
    layout.say(
        "The surplus starts at the capital u and earns premiums at a steady rate c. It pays independent claims X "
        "that arrive as a Poisson process of rate λ. Ruin is the first time it is below zero. Its chance ψ solves"
    )
    st.latex(
        r"\psi(u) = \frac{\lambda}{c}\int_u^\infty P(X > x)\,dx + \frac{\lambda}{c}\int_0^u \psi(u-x)\,P(X > x)\,dx"
    )


model_page.show(
    state.scenario(Classical),
    why=(
        "Premiums come in steadily, and claims arrive at random, unrelated to one another. "
        "Start here: each of the other models changes one of these assumptions."
    ),
    presets=PRESETS,
    tabs={
        "Time to ruin": time_to_ruin,
        "Approximations": approximations,
        "Survival": survival,
        "How the estimate settles": settling,
    },
    method=method,
)
