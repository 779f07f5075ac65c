"""What to change: capital, premium or reinsurance; what could go wrong; and a proposal beside today."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruinboard.content import assessments, figures, ruin
from ruinboard.content.board import frontier, proposal, reinsurance, stresses
from ruinboard.content.figures import Answer
from ruinboard.site import files, inputs, layout, proposals, results
from ruinboard.site.editors import stress_editor, treaty_editor
from ruinboard.site.session import state, work

workspace, scenario = state.workspace(), state.scenario()
required = results.outcome(scenario, "required_capital")
sketch = results.capital_against_margin(scenario, every=5)
premium, by_horizon = (
    None if state.presenting() else results.slow_outcome(scenario, quantity)
    for quantity in ("required_premium", "required_capital_by_horizon")
)
# Some models take seconds for each point, so the whole frontier waits until the figures are there.
curve = results.capital_against_margin(scenario) or sketch


def treaties() -> None:
    searches, loading = results.treaties(scenario), workspace.reinsurer_loading
    found = searches if isinstance(searches, dict) else None
    main, panel = st.columns([7, 3], gap="medium")
    with panel:
        treaty_editor.price_slider("quote")
        layout.note("The reinsurer charges the claims it expects to pay, plus this margin. Use your own quote.")
        for kind, name in reinsurance.TREATY_NAMES.items():
            if found and (option := reinsurance.best(found, kind)):
                choose = partial(proposals.adopt, replace(scenario, reinsurance=option.treaty))
                inputs.button(f"Try the best {name.lower()}", key=f"try_{kind.kind}", on_click=choose)
        if scenario.reinsurance:
            inputs.button("Drop the treaty", key="drop_treaty", on_click=partial(state.change, reinsurance=None))
    with main:
        waiting = Answer(str(searches or "Trying each treaty at a range of retentions…"))
        layout.answer(reinsurance.answer(scenario, found, loading) if found else waiting, "answer_treaty")
        layout.chart(reinsurance.chart(scenario, found) if found else None, "treaties")
    if found:
        layout.table(reinsurance.table(scenario, found))


def stress_test() -> None:
    result = work.later("Applying stresses", stresses.results, scenario, workspace.stresses, state.sampling())
    found = result if isinstance(result, dict) else None
    waiting = Answer(str(result or "Applying the stresses…"))
    layout.answer(stresses.answer(scenario, found) if found else waiting, "answer_stress")
    charts = {"Chance of ruin": assessments.chance_chart, "Capital needed": assessments.capital_chart}
    for column, (title, draw) in zip(st.columns(2, gap="medium"), charts.items(), strict=True):
        with column:
            chart = draw(scenario, found, f"{title} under stress") if found else None
            layout.chart(chart, draw.__name__, height=130 + 44 * len(workspace.stresses))
    stress_editor.edit()


def beside_pinned() -> None:
    proposals.pin_buttons()
    if workspace.pinned is None:
        layout.say("Pin today's scenario, then move the sliders: your proposal appears here beside it.")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        table = work.later("Comparing", proposal.table, workspace.pinned, scenario, state.sampling())
        if layout.ready(table):
            layout.table(table)
    with right:
        layout.chart(work.later("Comparing", proposal.chart, workspace.pinned, scenario, state.sampling()), "pinned")


def method() -> None:
    outcomes = {"required_capital": required, "required_capital_by_horizon": by_horizon, "required_premium": premium}
    layout.table(figures.method_table(scenario, outcomes))
    layout.note("Capital and margin needed are rounded up, so that the figure shown is enough.")


with layout.plain_errors():  # The frontier and the treaties below are wanted most when a treaty has no answer.
    layout.answer(frontier.answer(scenario, required))
    layout.figures(
        [
            ruin.capital_figure(scenario, required),
            frontier.margin_figure(scenario, premium),
            frontier.horizon_figure(scenario, by_horizon),
            ruin.margin_figure(scenario),
        ]
    )
main, panel = layout.main_and_panel()
with main:
    layout.chart(frontier.chart(scenario, curve, required) if isinstance(curve, dict) else curve, "main")
if panel:
    with panel:
        layout.say("Every point on the line just meets your limit. Above it, you are inside.")
        layout.note(figures.SOLVENCY_CAVEAT)
        files.board_pack([workspace.pinned, scenario] if workspace.pinned not in (None, scenario) else [scenario])
layout.tabs({"Reinsurance": treaties, "Stresses": stress_test, "Pinned and proposal": beside_pinned}, "tabs_decisions")
layout.fold("Method and accuracy", method, "fold_method")
