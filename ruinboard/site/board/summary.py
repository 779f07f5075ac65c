"""The Summary page."""

from functools import partial

import streamlit as st

from ruin_core import Company, Estimate, RuinError, Scenario
from ruinboard import wording
from ruinboard.content import figures, paths, ruin
from ruinboard.content.board import bad_years, over_time, remedies
from ruinboard.content.board.bad_years import BadYears
from ruinboard.content.company import outlook, standing
from ruinboard.content.company import remedies as company_remedies
from ruinboard.site import files, finding_view, layout, model_page, proposals, results
from ruinboard.site.board import shared
from ruinboard.site.session import state, work


def of_company(scenario: Scenario[Company]) -> None:
    calculator = work.calculator()
    headline = outlook.headline(scenario, calculator, target_ratio=state.workspace().target_ratio)
    finding_view.opening(headline)
    main, panel = layout.main_and_panel()
    with main:
        layout.chart(headline.charts[0], "main", finding_view.HEIGHT)
        layout.note(" ".join(headline.notes))
    if panel:
        with panel:
            found = standing.work_out(scenario, calculator)
            layout.subheading(company_remedies.heading(found))
            proposals.offer(company_remedies.capital(found, calculator))
            proposals.offer(company_remedies.premium(found, calculator))
            proposals.way_back()
            files.board_pack([scenario])
        finding_view.show(outlook.against_capital(scenario, calculator), "capital")
        shared.company_link("See the accounts and where the risk comes from in “Your company”")
    layout.fold("Method, formulas and accuracy", partial(shared.company_method, scenario), "fold_method")


def of_model(scenario: Scenario) -> None:
    bad = bad_years.work_out(scenario, work.calculator())
    found = results.ruin_against_capital(scenario)
    by_horizon = None if state.presenting() else results.slow_outcome(scenario, "ruin_by_horizon")
    shared.answer_without_bad_years(bad.beside(ruin.answer(scenario, found.chance)))
    layout.figures(
        [
            ruin.chance_figure(found),
            figures.figure(scenario, "ruin_by_horizon", by_horizon),
            ruin.capital_figure(scenario, found.required_capital),
            bad.surplus_figure(found.required_capital),
        ]
    )
    main, panel = layout.main_and_panel()
    with main:
        layout.chart(ruin.chart(found), "main", finding_view.HEIGHT)
        model_page.check(found)
    if panel:
        with panel:
            _ways(found, bad)
            files.board_pack([scenario])
        _future(scenario)

    def method() -> None:
        more = {"ruin_by_horizon": by_horizon, "required_premium": results.slow_outcome(scenario, "required_premium")}
        model_page.method_fold(found, [figures.MEANING_OF_RUIN], more)
        layout.note(bad.method())

    layout.fold("Method, formulas and accuracy", method, "fold_method")


def _ways(found: ruin.Ruin, bad: BadYears) -> None:
    scenario = found.scenario
    inside = isinstance(found.chance, Estimate) and wording.status(found.chance, scenario.target) == "inside"
    layout.subheading("Room inside the limit" if inside else "Ways back inside the limit")
    proposals.offer(bad.on_room(remedies.capital(scenario, found.required_capital)))
    proposals.offer(bad.on_room(remedies.premium(scenario, results.slow_outcome(scenario, "required_premium"))))
    if not inside:
        proposals.offer(remedies.treaty(scenario, results.treaties(scenario), state.workspace().reinsurer_loading))
    proposals.way_back()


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
