"""Presentation mode: the pack's story step by step, or any one page, over two live sliders."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core.decisions.advice import insurer_of, whole_advice
from ruinboard.content.board import breach, proposal, reverse_stress
from ruinboard.content.claims import provenance
from ruinboard.content.finding import Finding
from ruinboard.content.view import View
from ruinboard.site import finding_view, following, inputs, layout, proposals, sidebar
from ruinboard.site.board import compare, stress_tabs
from ruinboard.site.catalogue import STATIC, SUMMARY, Entry
from ruinboard.site.session import changes, state, work

_KEY = "keys"

_keys = st.components.v2.component(
    "ruinboard_presenter", js=(STATIC / "presenter.js").read_text(encoding="utf-8"), isolate_styles=False
)


def _slide(finding: Finding) -> None:
    if finding.answer:
        finding_view.answer(finding.answer)
    charts = finding.charts[:2]
    for column, key, chart in zip(st.columns(len(charts) or 1, gap="medium"), ("main", "second"), charts, strict=False):
        with column:
            layout.chart(chart, key if state.step() == 0 else f"{key}_{state.step()}")


def _verdict(view: View[Any]) -> None:
    following.answer(state.workspace().opening, view.scenario)
    _slide(Finding(charts=[view.opening_chart()]))


def _outlook(view: View[Any]) -> None:
    _slide(view.outlook())


def _models(view: View[Any]) -> None:
    _slide(compare.find())


def _stresses(view: View[Any]) -> None:
    stressed, one_year = stress_tabs.find(view), state.workspace().reverse_one_year
    reverse = breach.finding(view.insurer, one_year).charts or reverse_stress.finding(view, one_year).charts
    _slide(replace(stressed, charts=[*stressed.charts[:1], *reverse[:1]]))


def _proposal(view: View[Any]) -> None:
    workspace, calculator = state.workspace(), view.calculator
    if workspace.pinned and workspace.has_proposal:
        found = proposal.finding(workspace.pinned, view.scenario, calculator, workspace.cost_of_capital, brief=True)
        finding_view.beside_table(provenance.with_doubt(found, workspace.source, view.scenario), "main")
        proposals.offer_instead(whole_advice(insurer_of(workspace.pinned, calculator), workspace.prices))
        return
    advised = workspace.advice(calculator)
    finding_view.answer(advised.answer)
    with st.container(key="ways"):
        for remedy, text in advised.rows:
            proposals.offer(advised, remedy, text)


_STEPS = dict(zip(state.STEPS, (_verdict, _outlook, _models, _stresses, _proposal), strict=True))


def shown(entry: Entry) -> Entry:
    """The page that is in view. The story is the Summary's, whichever page it was entered from."""
    with state.changing():
        last = state.kept("presented_page", lambda: [entry])
        if last[0] != entry:
            last[0] = entry
            state.go_to(None)
        if entry == SUMMARY and state.presenting() and state.step() is None:
            state.go_to(0)
    return entry if state.step() is None else SUMMARY


def draw_step(step: int) -> None:
    _STEPS[state.STEPS[step]](state.workspace().view(work.calculator()))


def steps() -> None:
    titles = state.workspace().view(work.calculator()).step_names
    for step, name in enumerate(state.STEPS):
        look: Any = "primary" if step == state.step() else "tertiary"
        inputs.button(f"{step + 1} {titles[step]}", key=f"step_{name}", on_click=partial(state.go_to, step), type=look)


def controls(entry: Entry) -> None:
    with st.container(key="presenter", horizontal=True, vertical_alignment="center", gap="large"):
        sidebar.sliders(entry)
        inputs.button("Exit", key="exit", on_click=partial(state.present, False), icon=":material/close:")


def listen() -> None:
    """On every run, since the click that starts a presentation must also ask for the full screen."""
    data = {"on": state.presenting(), "step": state.step(), "steps": len(_STEPS)}
    _keys(key=_KEY, data=data, on_asked_change=changes.reporter(_KEY, _pressed, is_click=True))


def _pressed(sent: Mapping[str, Any]) -> None:
    step = (sent.get("asked") or {}).get("step")
    if step == "leave":
        state.present(False)
    elif isinstance(step, int) and step in range(len(_STEPS)):
        state.go_to(step)
