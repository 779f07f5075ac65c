"""The Summary page."""

from functools import partial

import streamlit as st

from ruin_core import Company, RuinError, Scenario
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import figures, paths, ruin
from ruinboard.content.board import advice, bad_years, over_time
from ruinboard.content.company import outlook
from ruinboard.site import finding_view, following, layout, model_page, packs, proposals, results
from ruinboard.site.board import shared
from ruinboard.site.claims import source_view
from ruinboard.site.session import state, work

_WAYS_SHOWN = 2  # of a list that would run off the first screen


def of_company(scenario: Scenario[Company]) -> None:
    calculator, opening = work.calculator(), state.workspace().opening
    following.answer(opening, scenario)
    following.figures(opening, scenario)
    fan = outlook.years_ahead(scenario, calculator, opening.target_ratio)
    source_view.note(state.workspace().source, scenario)
    main, panel = layout.main_and_panel()
    with main:
        layout.chart(fan.charts[0], "main", finding_view.HEIGHT)
        layout.note(" ".join(fan.notes))
    if panel:
        with panel:
            _ways(scenario)
        finding_view.show(outlook.against_capital(scenario, calculator), "capital")
        layout.page_link("company", "See the accounts and where the risk comes from in “Your company”")
    source_view.fold(state.workspace().source, scenario)
    layout.fold("Method, formulas and accuracy", partial(shared.company_method, scenario), "fold_method")


def of_model(scenario: Scenario) -> None:
    following.answer(state.workspace().opening, scenario, shared.answer_without_bad_years)
    found = results.ruin_against_capital(scenario)
    following.figures(state.workspace().opening, scenario)
    source_view.note(state.workspace().source, scenario)
    main, panel = layout.main_and_panel()
    with main:
        layout.chart(ruin.chart(found), "main", finding_view.HEIGHT)
        model_page.check(found)
    if panel:
        with panel:
            _ways(scenario)
        _future(scenario)

    def method() -> None:
        asked = ruin.other_quantity(scenario), scenario.limited("required_premium")
        more = {quantity: results.slow_outcome(scenario, quantity) for quantity in asked}
        model_page.method_fold(found, [figures.MEANING_OF_RUIN], more)
        layout.note(bad_years.work_out(scenario, work.calculator()).method())

    source_view.fold(state.workspace().source, scenario)
    layout.fold("Method, formulas and accuracy", method, "fold_method")


def _ways(scenario: AnyScenario) -> None:
    prices = state.workspace().prices
    found = advice.for_the_limit(scenario, work.calculator(), prices)
    with st.container(key="advice"):
        proposals.offer_all(found, _WAYS_SHOWN if len(found.ways) > _WAYS_SHOWN + 1 else None)
    treaties = advice.on_treaties_in_force(scenario, work.calculator(), prices) if found.is_room else ""
    layout.note(f"Capital costs {wording.percent(prices.cost_of_capital)} a year. {treaties} See “Decisions”.")
    packs.board_pack(scenario)


def _future(scenario: Scenario) -> None:
    left, right = st.columns(2, gap="medium")
    with right:
        layout.chart(work.later("Future surplus", paths.fan, scenario, state.sampling()), "fan")
        layout.note("Each date is taken by itself and ruined futures carry on, so a brief dip below zero may not show.")
    with left:
        result = work.later("Ruin over time", over_time.curve, scenario, state.sampling())
        layout.chart(result[0] if isinstance(result, tuple) else result, "over_time")
        if not (result is None or isinstance(result, RuinError)):
            layout.table(result[1])
