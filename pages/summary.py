"""The board's answer: are we inside the limit, and what would bring us back?"""

import streamlit as st

from ruin_core import Estimate, RuinError
from ruinboard import wording
from ruinboard.content import figures, paths, ruin
from ruinboard.content.board import over_time, remedies
from ruinboard.site import files, layout, model_page, proposals, results
from ruinboard.site.session import state, work

scenario = state.scenario()
found = results.ruin_against_capital(scenario)
by_horizon = None if state.presenting() else results.slow_outcome(scenario, "ruin_by_horizon")


def ways() -> None:
    inside = isinstance(found.chance, Estimate) and wording.status(found.chance, scenario.target) == "inside"
    layout.subheading("Room inside the limit" if inside else "Ways back inside the limit")
    proposals.offer(remedies.capital(scenario, found.required_capital))
    proposals.offer(remedies.premium(scenario, results.slow_outcome(scenario, "required_premium")))
    if not inside:
        proposals.offer(remedies.treaty(scenario, results.treaties(scenario), state.workspace().reinsurer_loading))
    proposals.way_back()


def ruin_over_time() -> None:
    result = work.later("Ruin over time", over_time.curve, scenario, state.sampling())
    layout.chart(result[0] if isinstance(result, tuple) else result, "over_time")
    if not (result is None or isinstance(result, RuinError)):
        layout.table(result[1])


def method() -> None:
    more = {"ruin_by_horizon": by_horizon, "required_premium": results.slow_outcome(scenario, "required_premium")}
    model_page.method_fold(found, [figures.MEANING_OF_RUIN], more)


layout.answer(ruin.answer(scenario, found.chance))
layout.figures(
    [
        ruin.chance_figure(found),
        figures.figure(scenario, "ruin_by_horizon", by_horizon),
        ruin.capital_figure(scenario, found.required_capital),
        ruin.surplus_figure(scenario, found.required_capital),
    ]
)
main, panel = layout.main_and_panel()
with main:
    layout.chart(ruin.chart(found), "main")
    model_page.check(found)
if panel:
    with panel:
        ways()
        files.board_pack([scenario])
    left, right = st.columns(2, gap="medium")
    with right:
        layout.chart(work.later("Future surplus", paths.fan, scenario, state.sampling()), "fan")
        layout.note("Each date is taken by itself and ruined futures carry on, so a brief dip below zero may not show.")
    with left:
        ruin_over_time()
layout.fold("Method, formulas and accuracy", method, "fold_method")
