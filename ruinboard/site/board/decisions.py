"""The Decisions page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from ruin_core import Company, RuinError, Scenario
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart
from ruinboard.content import figures, ruin
from ruinboard.content.board import advice, bad_years, company_shortfall, frontier
from ruinboard.content.claims import provenance
from ruinboard.content.company import room
from ruinboard.content.company.kinds import is_company
from ruinboard.site import finding_view, inputs, layout, packs, proposals, results
from ruinboard.site.board import shared, stress_tabs
from ruinboard.site.editors import treaty_editor
from ruinboard.site.session import state, work

_HEIGHT = 290  # below the advice, and still on the first screen


def of_company(scenario: Scenario[Company]) -> None:
    calculator = work.calculator()
    said = company_shortfall.answer(scenario, calculator)
    finding_view.answer(provenance.qualified(said, state.workspace().source, scenario))
    found = company_shortfall.figures_and_frontier(scenario, calculator)
    layout.figures(found.figures)
    reading = f"Every point on the line just meets your limit on ruin. A supervisor steps in sooner. {found.notes[0]}"
    _chart_and_advice(scenario, found.charts[0], reading)
    tabs: dict[str, Callable[[], None]] = {
        "Reinsurance": partial(_treaties, scenario),
        "Stresses": partial(stress_tabs.stress_test, scenario),
        "Reverse stress": partial(stress_tabs.reverse_stress_test, scenario),
        "Dividends and growth": lambda: finding_view.show(room.levers(scenario, calculator), "levers"),
        "Pinned and proposal": partial(shared.beside_pinned, scenario),
    }
    layout.tabs(tabs, "tabs_company_decisions")
    layout.fold("Method and accuracy", partial(shared.company_method, scenario), "fold_method")


def of_model(scenario: Scenario) -> None:
    bad = bad_years.work_out(scenario, work.calculator())
    asked = scenario.limited("required_capital"), scenario.limited("required_premium"), frontier.other_capital(scenario)
    required = results.outcome(scenario, asked[0])
    sketch = results.capital_against_margin(scenario, every=5)
    premium, other = (None if state.presenting() else results.slow_outcome(scenario, name) for name in asked[1:])
    with layout.plain_errors():  # The frontier and the treaties below are wanted most when a treaty has no answer.
        said = bad.beside(frontier.answer(scenario, required))
        shared.answer_without_bad_years(provenance.qualified(said, state.workspace().source, scenario))
        layout.figures(
            [
                ruin.capital_figure(scenario, required),
                frontier.margin_figure(scenario, premium),
                frontier.other_capital_figure(scenario, other),
                ruin.margin_figure(scenario),
            ]
        )
    # Some models take seconds for each point, so the whole frontier waits until the figures and the advice are there.
    if not state.presenting():
        advice.for_the_limit(scenario, work.calculator(), state.workspace().prices)
    curve = results.capital_against_margin(scenario) or sketch

    def method() -> None:
        layout.table(figures.method_table(scenario, dict(zip(asked, (required, premium, other), strict=True))))
        layout.note("Capital and margin needed are rounded up, so that the figure shown is enough.")
        layout.note(bad.method())

    chart = frontier.chart(scenario, curve, required) if isinstance(curve, dict) else curve
    reading = f"Every point on the line just meets your limit. Above it, you are inside. {figures.SOLVENCY_CAVEAT}"
    _chart_and_advice(scenario, chart, reading)
    tabs = {
        "Reinsurance": _treaties,
        "Stresses": stress_tabs.stress_test,
        "Reverse stress": stress_tabs.reverse_stress_test,
        "Pinned and proposal": shared.beside_pinned,
    }
    layout.tabs({title: partial(draw, scenario) for title, draw in tabs.items()}, "tabs_decisions")
    layout.fold("Method and accuracy", method, "fold_method")


def _chart_and_advice(scenario: AnyScenario, chart: Chart | RuinError | None, reading: str) -> None:
    if state.presenting():
        layout.chart(chart, "main", finding_view.HEIGHT)
        return
    prices = state.workspace().prices
    found = advice.work_out(scenario, work.calculator(), prices)
    words, priced = st.columns([7, 3], gap="medium")
    with words:
        layout.answer(found.answer, "answer_advice")
    with priced:
        inputs.slider(
            "Cost of capital (% a year)",
            prices.cost_of_capital,
            0,
            0.25,
            step=0.005,
            percent=True,
            key="cost_of_capital",
            on_change=lambda rate: state.update(cost_of_capital=rate),
            help="What those who put up the capital ask for a year, beyond what it earns when invested.",
        )
    left, right = st.columns(2, gap="medium")
    with left:
        proposals.offer_all(found)
        layout.note(" ".join(found.notes))
    with right:
        layout.chart(chart, "main", _HEIGHT)
        layout.note(reading)
        packs.board_pack(scenario)


def _treaties(scenario: AnyScenario) -> None:
    valued = advice.valuation(scenario, work.calculator(), state.workspace().prices)
    found = valued.finding
    main, panel = st.columns([7, 3], gap="medium")
    with panel:
        treaty_editor.price_slider("quote")
        layout.note("The reinsurer charges the claims it expects to pay, plus this margin. Use your own quote.")
    with main:
        if found.answer:
            layout.answer(found.answer, "answer_treaty")
        with st.container(horizontal=True, vertical_alignment="center"):
            if proposal := valued.to_try:
                proposals.try_button("Try this change", proposal, key="try_change", does="Try other reinsurance")
            if is_company(scenario):
                layout.page_link("company", "Change the treaties in “Your company”")
            elif scenario.reinsurance and not (proposal and proposal.reinsurance is None):
                inputs.button("Drop the treaty", key="drop_treaty", on_click=partial(state.change, reinsurance=None))
        for chart in found.charts:
            layout.chart(chart, "treaties", finding_view.HEIGHT)
    for table in found.tables:
        if layout.ready(table):
            layout.table(table)
    for note in filter(None, found.notes):
        layout.note(note)
