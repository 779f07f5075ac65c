"""The one insurer that every page describes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from ruin_core import Company
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.content import ranges
from ruinboard.content.company import rows
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.models.specs import TITLES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site import files, inputs, layout
from ruinboard.site.catalogue import COMPANY, SUMMARY, Entry
from ruinboard.site.company import editing, report_form, scale
from ruinboard.site.session import state
from ruinboard.site.sidebar import folds
from ruinboard.workspace import Workspace

_MODELS = {**TITLES, Company.name: rows.TITLE}
_MARGIN_NOTE = "Premiums net of expenses over expected claims, {}. It moves every line’s premium."


@dataclass(frozen=True)
class _Controls:
    """What the sliders read and set, and the folds below them."""

    ample_capital: Callable[[Workspace], float]
    margin: Callable[[Workspace], float]
    with_margin: Callable[[Workspace, float], Workspace]
    folds: Sequence[folds.Fold]
    margin_note: str = ""


def _rounded(margin: float) -> float:
    """One that comes from the accounts was not typed, so its digits go on and on."""
    return margin if math.isclose(margin, round(margin, 6)) else round(margin, 4)


_OF_MODEL = _Controls(
    lambda workspace: ranges.capital_scale(workspace.base.model),
    lambda workspace: workspace.insurer.loading,
    Workspace.with_loading,
    folds.OF_MODEL,
)
_OF_COMPANY = _Controls(
    lambda workspace: scale.ample_capital(workspace.company_scenario().model),
    lambda workspace: _rounded(workspace.company_scenario().model.loading),
    Workspace.with_company_loading,
    folds.OF_COMPANY,
    _MARGIN_NOTE.format("both after reinsurance"),
)
# A model's own page shows the company's averages.
_OF_AVERAGES = replace(
    _OF_COMPANY,
    margin=lambda workspace: _rounded(workspace.insurer.loading),
    with_margin=Workspace.with_loading,
    margin_note=_MARGIN_NOTE.format("here before reinsurance"),
)


def _controls(entry: Entry) -> _Controls:
    if entry != COMPANY and not state.workspace().uses_company:
        return _OF_MODEL
    return _OF_AVERAGES if entry.model else _OF_COMPANY


def show(entry: Entry) -> None:
    workspace, controls = state.workspace(), _controls(entry)
    st.header(wording.markdown(workspace.base.name or "Your insurer"), anchor=False)
    if entry == SUMMARY and workspace.base.name == POLISH_INSURER.name and not workspace.company:
        _ways_in()
    sliders(entry)
    # On a model's page it is the way to set the company aside.
    if entry != COMPANY and (entry.model is None or controls is _OF_AVERAGES):
        inputs.choice("Model", workspace.board_model, _MODELS, key="board_model", on_change=_set_model)
    with st.container(gap="xsmall"):
        for fold in controls.folds:
            layout.fold(*fold)
        layout.fold("Examples, open and save", partial(files.show, entry.saves), "fold_files")
    inputs.button("Present", key="present", on_click=partial(state.present, True), icon=":material/slideshow:")


def _ways_in() -> None:
    with st.container(key="ways_in", gap="xsmall"):
        layout.note("A textbook case: move its sliders. Or:")
        inputs.button("Start from your filing", key="start_filing", on_click=report_form.start, type="primary")
        inputs.button("Open an example company", key="start_example", on_click=_open_example)


def _open_example() -> None:
    """Whoever has set nothing has nothing to lose, and is not asked."""
    is_untouched = state.workspace() == Workspace(POLISH_INSURER, sampling=state.sampling())
    (state.load_at_once if is_untouched else state.load)(MUTUAL)


def sliders(entry: Entry) -> None:
    workspace, controls = state.workspace(), _controls(entry)
    inputs.slider(
        ranges.titled("Starting capital", workspace.base.currency),
        workspace.base.capital,
        0,
        controls.ample_capital(workspace),
        key="capital",
        on_change=lambda capital: state.change(capital=capital),
    )

    def set_margin(margin: float) -> None:
        editing.store(controls.with_margin(state.workspace(), margin))

    if not isinstance(margin := caught(controls.margin, workspace), float):
        layout.note(f"The safety margin cannot be worked out. {margin}")
        return
    label = "Safety margin on expected claims (%)"
    inputs.slider(label, margin, -0.2, 0.6, step=0.005, percent=True, key="margin", on_change=set_margin)
    if controls.margin_note:
        layout.note(controls.margin_note)


def _set_model(name: str) -> None:
    editing.store(state.workspace().with_board_model(name))
