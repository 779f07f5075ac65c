"""The Decisions page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core import Company, Scenario
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.board import bad_years, frontier, reinsurance, stresses
from ruinboard.content.company import comparisons, room, sources
from ruinboard.content.company import frontier as company_frontier
from ruinboard.content.figures import Answer
from ruinboard.site import finding_view, inputs, layout, proposals, results
from ruinboard.site.board import shared
from ruinboard.site.editors import stress_editor, treaty_editor
from ruinboard.site.session import state, work


def of_company(scenario: Scenario[Company]) -> None:
    calculator = work.calculator()

    def treaties() -> None:
        finding_view.show(sources.treaties(scenario, calculator), "treaty")
        shared.company_link("Change the treaties in “Your company”")

    def stress_test() -> None:
        finding_view.show(comparisons.under_stress(scenario, calculator, state.workspace().stresses), "stress")
        stress_editor.edit()

    found = company_frontier.finding(scenario, calculator)
    finding_view.opening(found)
    main, panel = layout.main_and_panel()
    with main:
        layout.chart(found.charts[0], "main", finding_view.HEIGHT)
    if panel:
        with panel:
            layout.say("Every point on the line just meets your limit on ruin. A supervisor steps in sooner.")
            layout.note(" ".join(found.notes))
            shared.pack_with_pinned(scenario)
    tabs: dict[str, Callable[[], None]] = {
        "Reinsurance": treaties,
        "Stresses": stress_test,
        "Dividends and growth": lambda: finding_view.show(room.levers(scenario, calculator), "levers"),
        "Pinned and proposal": partial(shared.beside_pinned, scenario),
    }
    layout.tabs(tabs, "tabs_company_decisions")
    layout.fold("Method and accuracy", partial(shared.company_method, scenario), "fold_method")


def of_model(scenario: Scenario) -> None:
    bad = bad_years.work_out(scenario, work.calculator())
    required = results.outcome(scenario, "required_capital")
    sketch = results.capital_against_margin(scenario, every=5)
    premium, by_horizon = (
        None if state.presenting() else results.slow_outcome(scenario, quantity)
        for quantity in ("required_premium", "required_capital_by_horizon")
    )
    # Some models take seconds for each point, so the whole frontier waits until the figures are there.
    curve = results.capital_against_margin(scenario) or sketch

    def method() -> None:
        outcomes = {
            "required_capital": required,
            "required_capital_by_horizon": by_horizon,
            "required_premium": premium,
        }
        layout.table(figures.method_table(scenario, outcomes))
        layout.note("Capital and margin needed are rounded up, so that the figure shown is enough.")
        layout.note(bad.method())

    with layout.plain_errors():  # The frontier and the treaties below are wanted most when a treaty has no answer.
        shared.answer_without_bad_years(bad.beside(frontier.answer(scenario, required)))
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
        chart = frontier.chart(scenario, curve, required) if isinstance(curve, dict) else curve
        layout.chart(chart, "main", finding_view.HEIGHT)
    if panel:
        with panel:
            layout.say("Every point on the line just meets your limit. Above it, you are inside.")
            layout.note(figures.SOLVENCY_CAVEAT)
            shared.pack_with_pinned(scenario)
    tabs = {"Reinsurance": _treaties, "Stresses": _stress_test, "Pinned and proposal": shared.beside_pinned}
    layout.tabs({title: partial(draw, scenario) for title, draw in tabs.items()}, "tabs_decisions")
    layout.fold("Method and accuracy", method, "fold_method")


def _treaties(scenario: Scenario) -> None:
    searches, loading = results.treaties(scenario), state.workspace().reinsurer_loading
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


def _stress_test(scenario: Scenario) -> None:
    workspace = state.workspace()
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
