"""The parts of a page. All text is plain text, and is escaped here.

Presentation mode keeps the answer and the main chart; figures, notes, tabs and folds then draw nothing.
"""

import html
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeGuard, TypeVar
from weakref import WeakKeyDictionary

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ruin_core import RuinError
from ruin_core.results import PENDING, Result, is_pending, known, reason, then
from ruinboard import wording
from ruinboard.charts import Chart, plotly_json
from ruinboard.content.figures import Answer, Figure, Table
from ruinboard.site.burst import ANSWER_MARK
from ruinboard.site.catalogue import PAGES, STATIC
from ruinboard.site.server import PLOTLY_FILE
from ruinboard.site.session import address, state, work

T = TypeVar("T")

_drawings = WeakKeyDictionary[Chart, str]()  # A chart that a visitor's memory holds is shown run after run.

_chart = st.components.v2.component(
    "ruinboard_chart",
    html=(STATIC / "chart.html").read_text(encoding="utf-8"),
    js=(STATIC / "chart.js").read_text(encoding="utf-8"),
    isolate_styles=False,
)


@contextmanager
def plain_errors() -> Iterator[None]:
    """A RuinError ends the block with its message."""
    try:
        yield
    except RuinError as error:
        ready(error)


def explain(why: RuinError | str) -> None:
    st.info(wording.markdown(str(why)), icon=":material/info:")


def warn(text: str) -> None:
    st.warning(wording.markdown(text), icon=":material/warning:")


def ready(result: Result[T]) -> TypeGuard[T]:
    """Whether a result of `work` can be used. If not, says why."""
    if is_pending(result):
        note(str(PENDING))
    elif why := reason(result):
        explain(why)
    return known(result) is not None


def answer(found: Answer, key: str = "answer") -> None:
    """The sentence that a page opens with, and its verdict in bold."""
    verdict = f" **{wording.markdown(found.verdict)}**" if found.verdict else ""
    with st.container(key=key):
        # The style sheet colours the rule beside the answer by this marker.
        marker = f'{ANSWER_MARK} {found.status}"></span>'
        st.markdown(wording.markdown(found.sentence) + verdict + marker, unsafe_allow_html=True)
    if key == "answer" and not found.is_pending:
        work.note_answer()
        address.write()


def figures(shown: Sequence[Figure], key: str | None = None) -> None:
    """A row of three or four figures."""
    if state.presenting():
        return
    with st.container(horizontal=True, key=key):
        for figure in shown:
            label, value, remark = (wording.markdown(text) for text in (figure.label, figure.value, figure.note))
            st.metric(label, value, delta_description=remark or "\u00a0")


def chart(shown: Result[Chart], key: str, height: int = 370) -> None:
    """Takes a result of `work` as it comes: while that is pending, the chart before it stays, dimmed."""
    if why := reason(shown):
        explain(why)
        return
    _chart(key=f"chart-{key}", data={"chart": known(then(shown, _drawing)), "height": height, "library": PLOTLY_FILE})


def _drawing(shown: Chart) -> str:
    if shown not in _drawings:
        _drawings[shown] = json.dumps(plotly_json.payload(shown), separators=(",", ":"), allow_nan=False)
    return _drawings[shown]


def say(text: str) -> None:
    if not state.presenting():
        st.markdown(wording.markdown(text))


def note(text: str) -> None:
    """Small print."""
    if not state.presenting():
        st.caption(wording.markdown(text))


def heading(text: str) -> None:
    if not state.presenting():
        st.header(wording.markdown(text), anchor=False)


def subheading(text: str) -> None:
    if not state.presenting():
        st.markdown(f"**{wording.markdown(text)}**")


def main_and_panel() -> tuple[DeltaGenerator, DeltaGenerator | None]:
    """Room for the main chart, and a narrow panel beside it that presentation mode leaves out."""
    if state.presenting():
        return st.container(), None
    main, panel = st.columns([7, 3], gap="medium")
    return main, panel


def table(shown: Table) -> None:
    """The first column heads its row."""
    head = "".join(f'<th scope="col">{html.escape(text)}</th>' for text in shown.headings)
    labels = [f'<td data-label="{html.escape(text)}">' for text in shown.headings[1:]]

    def row(first: str, *rest: str) -> str:
        cells = "".join(f"{label}{html.escape(text)}</td>" for label, text in zip(labels, rest, strict=True))
        return f'<tr><th scope="row">{html.escape(first)}</th>{cells}</tr>'

    body = "".join(row(*cells) for cells in shown.rows)
    st.html(f'<table class="facts"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>')


def tabs(contents: Mapping[str, Callable[[], None]], key: str) -> None:
    """Only the open tab's function is called."""
    if state.presenting():
        return
    for tab, draw in zip(st.tabs(list(contents), key=key, on_change="rerun"), contents.values(), strict=True):
        if tab.open:
            with tab, plain_errors():
                draw()


def fold(title: str, draw: Callable[[], None], key: str) -> None:
    """`draw` is called only while the fold is open."""
    if state.presenting():
        return
    section = st.expander(title, key=key, on_change="rerun")
    if section.open:
        with section, plain_errors():
            draw()


def page_link(name: str, label: str = "") -> None:
    """The way to the page of that name, if there is one."""
    for entry in PAGES:
        if entry.name == name:
            st.page_link(entry.script, label=label or f"Open “{entry.title}”", icon=":material/arrow_forward:")
