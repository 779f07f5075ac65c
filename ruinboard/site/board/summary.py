"""The Summary page."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from ruin_core.decisions.calculator import slow_outcome
from ruin_core.results import known
from ruinboard import wording
from ruinboard.content import figures, ruin
from ruinboard.content.board import treaties
from ruinboard.content.company import projection
from ruinboard.content.view import View
from ruinboard.site import finding_view, following, layout, model_page, packs, proposals
from ruinboard.site.board import shared
from ruinboard.site.claims import source_view
from ruinboard.site.session import state

_WAYS_SHOWN = 2  # of a list that would run off the first screen


def of_company(view: View[Any]) -> None:
    scenario = view.scenario
    following.answer(state.workspace().opening, scenario)
    fan = projection.years_ahead(scenario, view.calculator)
    with _beside_advice(view):
        layout.chart(fan.charts[0], "main", finding_view.HEIGHT)
        layout.note(" ".join(fan.notes))
    finding_view.show(projection.against_capital(scenario, view.calculator), "capital")
    layout.page_link("company", "See the accounts and where the risk comes from in “Your company”")
    source_view.fold(state.workspace().source, scenario)
    layout.fold("Method, formulas and accuracy", partial(shared.company_method, scenario), "fold_method")


def of_model(view: View[Any]) -> None:
    scenario = view.scenario
    following.answer(state.workspace().opening, scenario, shared.answer_without_bad_years)
    found = ruin.work_out(scenario, view.calculator)
    with _beside_advice(view):
        layout.chart(ruin.chart(found), "main", finding_view.HEIGHT)
        model_page.check(found)
    ahead = view.outlook()
    left, right = st.columns(2, gap="medium")
    for column, key, chart in zip((left, right), ("over_time", "fan"), ahead.charts, strict=False):
        with column:
            layout.chart(chart, key)
    with left:
        if ahead.answer and not ahead.charts:
            layout.explain(ahead.answer.sentence)
        for table in filter(None, map(known, ahead.tables)):
            layout.table(table)
    with right:
        layout.note("Each date is taken by itself and ruined futures carry on, so a brief dip below zero may not show.")

    def method() -> None:
        asked = ruin.other_quantity(scenario), scenario.limited("required_premium")
        more = {quantity: slow_outcome(view.calculator, scenario, quantity) for quantity in asked}
        model_page.method_fold(found, [figures.MEANING_OF_RUIN], more)
        layout.note(" ".join(view.on_method()))

    source_view.fold(state.workspace().source, scenario)
    layout.fold("Method, formulas and accuracy", method, "fold_method")


@contextmanager
def _beside_advice(view: View[Any]) -> Iterator[None]:
    """The figures, then the main chart that is drawn in here, then the advice beside it."""
    workspace = state.workspace()
    following.figures(workspace.opening, view.scenario)
    source_view.note(workspace.source, view.scenario)
    main, panel = st.columns([7, 3], gap="medium")
    with main:
        yield
    with panel:
        found = workspace.advice(view.calculator, with_cover=False)
        with st.container(key="advice"):
            proposals.offer_all(found, _WAYS_SHOWN if len(found.rows) > _WAYS_SHOWN + 1 else None)
        losing = "" if found.advice.needs_remedy else treaties.on_those_in_force(view.insurer, workspace.prices)
        layout.note(f"Capital costs {wording.percent(workspace.cost_of_capital)} a year. {losing} See “Decisions”.")
        packs.board_pack(view.scenario)
