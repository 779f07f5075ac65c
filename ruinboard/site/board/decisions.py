"""The Decisions page."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import Scenario
from ruin_core.decisions.calculator import slow_outcome, unnamed
from ruin_core.decisions.treaty_values import value_treaties
from ruin_core.results import PENDING, Result, caught, is_pending, known, then
from ruinboard.charts import Chart
from ruinboard.content import figures, ruin
from ruinboard.content.board import treaties
from ruinboard.content.claim_by_claim import frontier
from ruinboard.content.claim_by_claim.bad_years import BadYears
from ruinboard.content.claims import provenance
from ruinboard.content.company import dividends_and_growth, shortfall
from ruinboard.content.view import View
from ruinboard.site import finding_view, inputs, layout, packs, proposals
from ruinboard.site.board import shared, stress_tabs
from ruinboard.site.editors import treaty_editor
from ruinboard.site.session import state, work

_HEIGHT = 290  # below the advice, and still on the first screen
_PINNED = "Pinned and proposal"


def of_company(view: View[Any]) -> None:
    said = shortfall.answer(view.insurer)
    finding_view.answer(provenance.qualified(said, state.workspace().source, view.scenario))
    if not state.presenting():  # Slow work is done in the order of asking, and the frontier can wait.
        state.workspace().advice(view.calculator)
    found = shortfall.figures_and_frontier(view.insurer)
    layout.figures(found.figures)
    reading = f"Every point on the line just meets the whole appetite. {found.notes[0]}"
    _chart_and_advice(view, found.charts[0], reading)

    def plan() -> None:
        finding_view.show(dividends_and_growth.levers(view.scenario, view.calculator), "levers")

    def pinned() -> None:
        shared.beside_pinned(view.scenario)
        shared.against_last_time()

    edit = partial(layout.page_link, "company", "Change the treaties in “Your company”")
    tabs = _first_tabs(view, edit) | {"Dividends and growth": plan, _PINNED: pinned}
    layout.tabs(tabs, "tabs_company_decisions")
    layout.fold("Method and accuracy", partial(shared.company_method, view.scenario), "fold_method")


def of_model(view: View[Any]) -> None:
    scenario, calculator, bad = view.scenario, view.calculator, BadYears(view.insurer)
    asked = scenario.limited("required_capital"), scenario.limited("required_premium"), frontier.other_capital(scenario)
    said, required = bad.beside(frontier.answer(view.insurer)), view.insurer.required_capital
    sketch = _frontier(scenario, every=5)
    premium, other = (PENDING if state.presenting() else slow_outcome(calculator, scenario, x) for x in asked[1:])
    with layout.plain_errors():  # The frontier and the treaties below are wanted most when a treaty has no answer.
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
        state.workspace().advice(calculator, with_cover=False)
    curve = _frontier(scenario)

    def method() -> None:
        layout.table(figures.method_table(scenario, dict(zip(asked, (required, premium, other), strict=True))))
        layout.note("Capital and margin needed are rounded up, so that the figure shown is enough.")
        layout.note(bad.method())

    chart = then(sketch if is_pending(curve) else curve, lambda found: frontier.chart(scenario, found, required))
    reading = f"Every point on the line just meets your limit. Above it, you are inside. {figures.SOLVENCY_CAVEAT}"
    _chart_and_advice(view, chart, reading)
    layout.tabs(_first_tabs(view) | {_PINNED: partial(shared.beside_pinned, scenario)}, "tabs_decisions")
    layout.fold("Method and accuracy", method, "fold_method")


def _frontier(scenario: Scenario, every: int = 1) -> Result[frontier.Frontier]:
    """At every so many of its margins. It depends on neither main slider, so they redraw it at once."""
    bare = unnamed(scenario, capital=0, horizon=scenario.limit_horizon, model=scenario.model.with_loading(0))
    margins = frontier.margins(scenario)[::-every][::-1]
    return work.later("Tracing the frontier", frontier.trace, bare, margins, state.sampling())


def _first_tabs(view: View[Any], edit_treaties: Callable[[], None] = lambda: None) -> dict[str, Callable[[], None]]:
    return {
        "Reinsurance": partial(_treaties, view, edit_treaties),
        "Stresses": partial(stress_tabs.stress_test, view),
        "Reverse stress": partial(stress_tabs.reverse_stress_test, view),
    }


def _chart_and_advice(view: View[Any], chart: Result[Chart], reading: str) -> None:
    if state.presenting():
        layout.chart(chart, "main", finding_view.HEIGHT)
        return
    found = state.workspace().advice(view.calculator)
    words, priced = st.columns([7, 3], gap="medium")
    with words:
        layout.answer(found.answer, "answer_advice")
    with priced:
        inputs.slider(
            "Cost of capital (% a year)",
            found.prices.cost_of_capital,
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
        packs.board_pack(view.scenario)


def _treaties(view: View[Any], edit: Callable[[], None]) -> None:
    insurer, prices = view.insurer, state.workspace().prices
    found, valued = treaties.finding(view, prices), known(caught(value_treaties, insurer, prices))
    proposal = valued and (
        valued.change.proposal if valued.change else valued.to_try and insurer.covered(valued.to_try)
    )
    main, panel = st.columns([7, 3], gap="medium")
    with panel:
        treaty_editor.price_slider("quote")
        layout.note("The reinsurer charges the claims it expects to pay, plus this margin. Use your own quote.")
    with main:
        if found.answer:
            layout.answer(found.answer, "answer_treaty")
        if found.lead:
            layout.say(found.lead)
        with st.container(horizontal=True, vertical_alignment="center"):
            if proposal:
                proposals.try_button("Try this change", proposal, key="try_change", does="Try other reinsurance")
            edit()
            if view.scenario.reinsurance and not (proposal and proposal.reinsurance is None):
                inputs.button("Drop the treaty", key="drop_treaty", on_click=partial(state.change, reinsurance=None))
        for chart in found.charts:
            layout.chart(chart, "treaties", finding_view.HEIGHT)
    for table in found.tables:
        if layout.ready(table):
            layout.table(table)
    for note in filter(None, found.notes):
        layout.note(note)
