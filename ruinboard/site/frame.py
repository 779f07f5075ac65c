"""What surrounds every page: styles, the sidebar or the presenter's sliders, and notices about the address."""

from functools import partial

import streamlit as st

from ruin_core import Company
from ruinboard import wording
from ruinboard.content.company import rows
from ruinboard.content.models.specs import TITLES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site import files, following, inputs, layout, loading, presenter, sidebar
from ruinboard.site.board import pages
from ruinboard.site.catalogue import COMPANY, COMPARE, STATIC, SUMMARY, Entry
from ruinboard.site.company import report_form
from ruinboard.site.session import address, state

_STYLE, _PRESENTATION_STYLE = ((STATIC / name).read_text(encoding="utf-8") for name in ("site.css", "present.css"))
_ICON = (STATIC / "icon.svg").read_text(encoding="utf-8")
_MODELS = {name: f"{title} model" for name, title in TITLES.items()} | {Company.name: rows.TITLE}
_AVERAGES_ONLY = (
    "**Your company’s averages only:** one book, net of expenses and before reinsurance. "
    "Bad years, reserves and investments are left out, and ruin has no end date."
)


def dress(entry: Entry) -> None:
    """The tab's title and the styles."""
    st.set_page_config(f"{entry.title} · Ruinboard", _ICON, layout="wide")
    st.html(f"<style>{_STYLE}{_PRESENTATION_STYLE if state.presenting() else ''}</style>")


def refuse_address(reason: str) -> None:
    """In place of any figures, which would be taken for the link's."""
    st.title("This link did not open", anchor=False)
    st.error(wording.markdown(reason))
    files.opener()
    start = partial(state.load_at_once, POLISH_INSURER)
    inputs.button("Start from the Polish insurer instead", key="start", on_click=start)


def beside(entry: Entry) -> None:
    if state.presenting():
        return
    with st.sidebar:
        _undo_and_redo()
        _size_notice(entry)
        if _shows_form(entry):
            layout.note("The sliders come back with the answer.")
        else:
            sidebar.show(entry)


def _shows_form(entry: Entry) -> bool:
    return entry in (SUMMARY, COMPANY) and report_form.is_open()


def _undo_and_redo() -> None:
    """Always there, so that the first edit does not move the sliders under the hand."""
    history = state.history()
    with st.container(key="history", horizontal=True, wrap=False, gap="xsmall"):
        for verb, steps, act in (("Undo", history.past, state.undo), ("Redo", history.future, state.redo)):
            label, key = f"{verb}: {steps[-1].name}" if steps else verb, verb.lower()
            inputs.button(label, key=key, on_click=act, icon=f":material/{key}:", type="tertiary", disabled=not steps)


def above(entry: Entry) -> None:
    workspace = state.workspace()
    own = pages.in_use().compare_title if entry == COMPARE else entry.title
    parts = [own] * (state.step() is None) + [_MODELS[workspace.board_model]] * entry.names_model
    if state.presenting() and workspace.base.name and workspace.base.name != entry.title:
        parts.insert(0, workspace.base.name)
    if entry != COMPANY and (treaty := workspace.base.reinsurance):
        parts.append(f"after {wording.treaty(treaty, workspace.base.currency)}")
    if state.step() not in (None, len(state.STEPS) - 1) and workspace.has_proposal:
        parts.insert(0, "With the proposal")
    title = "Start from your filing" if _shows_form(entry) else wording.markdown(" · ".join(parts))
    if state.presenting():
        with st.container(key="steps", horizontal=True, vertical_alignment="center", wrap=False):
            st.title(title, anchor=False, width="stretch")
            presenter.steps()
    else:
        st.title(title, anchor=False)
    if entry.model and workspace.uses_company:
        st.caption(_AVERAGES_ONLY)


def _size_notice(entry: Entry) -> None:
    if address.holds_workspace():
        st.empty()  # So that the inputs below keep their place and their focus.
        return
    with st.container():
        layout.warn("This scenario is too large for a link, so a refresh would lose it.")
        files.saver(entry.saves, key="save_large")


def below(entry: Entry) -> None:
    loading.ask()
    if state.presenting():
        presenter.controls(entry)
    with st.container(key="hidden_hands"):
        presenter.listen()
        following.draw()
