"""The whole company over its plan: the answer, the figures behind it, and what they mean."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from ruin_core import Company, Scenario
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruinboard.content.board import treaties
from ruinboard.content.board.views import view_of
from ruinboard.content.company import projection, requirement, sources
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding
from ruinboard.site import finding_view, following, layout, packs, suspects
from ruinboard.site.board import shared
from ruinboard.site.company import line_editor, lines_editor, plan_editor, report_form, requirement_editor, starts
from ruinboard.site.session import state, work


def reinsurance(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    return treaties.finding(view_of(scenario, calculator), state.workspace().prices)


def risk(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    return sources.over_the_plan(CompanyInsurer(scenario, calculator))


EDITORS = {"Lines of business": lines_editor.edit, "Claims and treaties": line_editor.edit, "Plan": plan_editor.edit}
FINDINGS = {
    "Expected accounts": projection.accounts,
    "Ruin against capital": projection.against_capital,
    sources.TITLE: risk,
    "Reinsurance": reinsurance,
    "Requirement": requirement.finding,
}

scenario, calculator = state.workspace().company_scenario(), work.calculator()


def finding(find: Callable[[Scenario[Company], Calculator], Finding]) -> None:
    finding_view.show(find(scenario, calculator), find.__name__)
    insurer = CompanyInsurer(scenario, calculator)
    if find is risk:
        layout.fold(
            "One year’s capital, split", lambda: finding_view.show(sources.in_one_year(insurer), "year"), "fold_year"
        )
    if find is requirement.finding:
        finding_view.show(requirement.against_the_formula(insurer), "formula")
        requirement_editor.edit(insurer)


def opening() -> Answer | None:
    said, fan = None, Finding()
    with layout.plain_errors():  # The inputs below may be what cures a refusal.
        words = state.workspace().opening
        said = following.answer(words, scenario)
        following.figures(words, scenario)
        fan = projection.years_ahead(scenario, calculator)
    main, panel = layout.main_and_panel()
    with main:
        for chart in fan.charts:
            layout.chart(chart, "main", finding_view.HEIGHT)
        for note in fan.notes:
            layout.note(note)
    if panel:
        with panel:
            starts.show()
            packs.board_pack(scenario)
    return said


def answers() -> None:
    doubtful = suspects.found(of_company=True)
    with st.container():  # So that the inputs keep their place, and the focus, whichever is shown.
        said = None if doubtful else opening()
        if doubtful:
            suspects.ask(doubtful)
    layout.heading("Your figures")
    if said:  # The answer itself is off the screen while these are edited.
        layout.note(f"As they stand: {said.sentence}")
    elif not state.presenting():
        st.empty()
    layout.tabs(EDITORS, "tabs_company_figures")
    if doubtful:
        return
    layout.heading("What they mean")
    layout.tabs({title: partial(finding, find) for title, find in FINDINGS.items()}, "tabs_company")
    layout.fold("Method and accuracy", partial(shared.company_method, scenario), "fold_method")


if report_form.is_open():
    report_form.show()
else:
    answers()
