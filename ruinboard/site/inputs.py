"""Inputs that show a value of the workspace and report the visitor's changes.

An input never returns what its widget holds, so a loaded value stays exact however the widget rounds it.
`on_change(new value)` is called before the next run draws anything. If it raises a RuinError, the workspace is left
as it was and the message appears under the input.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, Literal, TypeVar

import streamlit as st

from ruin_core import InvalidInput
from ruinboard import wording
from ruinboard.charts.scales import round_above
from ruinboard.site.session import changes, state
from ruinboard.wording import messages, typed

T = TypeVar("T")

_EXACT = ", exact"
_IDLE = 5
_SLIDER_ENDS = (1, 1.5, 2, 3, 5, 7.5, 10)

reporter = changes.reporter

_row: ContextVar[list[str] | None] = ContextVar("row", default=None)
_subject: ContextVar[str] = ContextVar("subject", default="")


def _ranges() -> dict[str, tuple[object, float, float]]:
    return state.kept("ranges", dict)


@contextmanager
def row(key: str) -> Iterator[None]:
    """Inputs side by side. Their messages go below the row, where there is room to read them."""
    keys: list[str] = []
    token = _row.set(keys)
    try:
        with st.container(key=key, horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            yield
    finally:
        _row.reset(token)
    for each in keys:
        show_refusal(each)


@contextmanager
def of(subject: str) -> Iterator[None]:
    """The inputs in here belong to a line, a treaty or a stress, which Undo then names."""
    token = _subject.set(", ".join(filter(None, (subject, _subject.get()))))
    try:
        yield
    finally:
        _subject.reset(token)


def _name(label: str) -> str:
    """What Undo calls a change to the input with this label."""
    return ", ".join(filter(None, (re.sub(r" \(.*\)$", "", label.removesuffix(_EXACT)), _subject.get())))


def show_refusal(key: str) -> None:
    if (waiting := _row.get()) is not None:
        waiting.append(key)
        return
    refusal, refused = changes.refusal(key), state.kept("refused", set[str])
    if refusal is None:
        if key in refused:
            st.empty()  # Or the old message would stay until all the slow work is done.
        return
    refused.add(key)
    with st.container(key=f"refusal-{key}", gap="xsmall"):
        if not refusal.answers:
            st.error(wording.markdown(refusal.message))
            st.empty()
            return
        st.warning(wording.markdown(refusal.message))
        with st.container(horizontal=True):
            for index, (label, answer) in enumerate(refusal.answers.items()):
                _button(label, f"{key}-reply-{index}", answer, refusal.name, refused_as=key)


def _worded(label: str, on_change: Callable[[T], None], percent: bool = False) -> Callable[[T], None]:
    """`on_change`, refusing in this input's label and unit."""

    def change(value: T) -> None:
        try:
            on_change(value)
        except InvalidInput as error:
            raise InvalidInput(messages.refusal(error, label.removesuffix(_EXACT), value, percent=percent)) from None

    return change


def _tidy(value: float) -> float:
    """Without the last digits that arithmetic leaves behind."""
    return float(f"{value:.10g}")


def number(
    label: str,
    value: float,
    *,
    key: str,
    on_change: Callable[[float], None],
    percent: bool = False,
    is_time: bool = False,
    help: str | None = None,
) -> None:
    """A typed number. With `percent`, a fraction is shown and typed as a percentage. With `is_time`, 2m is refused."""
    _number_box(label, value, key, on_change, percent, is_time, help=help)
    show_refusal(key)


def optional_number(
    label: str,
    value: float | None,
    *,
    key: str,
    on_change: Callable[[float], None],
    on_empty: Callable[[], None] | None = None,
    placeholder: str = "",
    percent: bool = False,
    is_time: bool = False,
    help: str | None = None,
    shows_label: bool = True,
) -> None:
    """A box that is empty while `value` is None. With `on_empty`, the visitor may empty it again."""
    look = {"placeholder": placeholder, "help": help, "label_visibility": "visible" if shows_label else "collapsed"}
    _number_box(label, value, key, on_change, percent, is_time, on_empty=on_empty, **look)
    show_refusal(key)


def _number_box(
    label: str,
    value: float | None,
    key: str,
    on_change: Callable[[float], None],
    percent: bool,
    is_time: bool,
    **look: Any,
) -> None:
    held = round(100 * (value or 0), 12) if percent else value or 0

    def read(reader: typed.Reader, text: str) -> typed.Numbers:
        return (reader.number(text, held),)

    def report(numbers: Sequence[float]) -> None:
        _worded(label, on_change, percent)(_tidy(numbers[0] / 100) if percent else numbers[0])

    reader = typed.Reader(percent, not is_time, state.workspace().base.currency)
    _box(label, "" if value is None else typed.brief(held), key, partial(read, reader), report, **look)


def numbers(
    label: str, text: str, *, key: str, read: Callable[[str], typed.Numbers], on_change: Callable[[typed.Numbers], None]
) -> None:
    """Several numbers in one box, which `read` finds with a `typed.Reader`."""
    _box(label, text, key, read, _worded(label, on_change))
    show_refusal(key)


def _box(
    label: str,
    text: str,
    key: str,
    read: Callable[[str], typed.Numbers],
    on_change: Callable[[typed.Numbers], None],
    on_empty: Callable[[], None] | None = None,
    **look: Any,
) -> None:
    def take(entered: str) -> None:
        if not entered.strip():
            if on_empty:
                on_empty()
            return  # Otherwise an emptied box gets its value back.
        try:
            meant = read(entered)
        except typed.Unclear as unclear:
            answers = {spelling: partial(on_change, each) for spelling, each in unclear.choices.items()}
            raise changes.Question(str(unclear), answers) from None
        on_change(meant)

    st.text_input(
        wording.markdown(label), text, autocomplete="off", **changes.bound(key, _name(label), text, take), **look
    )


def slider(
    label: str,
    value: float,
    low: float,
    high: float,
    *,
    key: str,
    on_change: Callable[[float], None],
    step: float | None = None,
    percent: bool = False,
    is_time: bool = False,
    help: str | None = None,
) -> None:
    """A slider with a box for an exact number. A number beyond the slider's ends widens it.

    With `percent`, all values are fractions, shown as percentages. The box has the key `key + "_typed"`.
    """
    factor = 100 if percent else 1
    shown = _tidy(round(value * factor, 12) if percent else value)
    least, most = _range(key, shown, _tidy(low * factor), _tidy(high * factor))
    stride = _tidy(step * factor) if step else round_above((most - least) / 400)
    title = wording.markdown(label)
    with st.container(key=f"slider-{key}", gap=None):
        _number_box(label + _EXACT, value, f"{key}_typed", on_change, percent, is_time, label_visibility="collapsed")
        change = _worded(label, on_change, percent)
        shape = (least, most, stride)
        bound = changes.bound(
            key, _name(label), shown, lambda moved: change(_tidy(moved / factor)), shape, is_slider=True
        )
        digits = max(6, len(f"{max(most, -least):.0f}"))
        st.slider(title, least, most, shown, stride, format=f"%,.{digits}g{'%%' * percent}", help=help, **bound)
        show_refusal(key)
        show_refusal(f"{key}_typed")


def stops(key: str) -> tuple[float, ...]:
    """The values that the handle of a slider can be dragged to, as it was last drawn."""
    least, most, stride = changes.shape(key)
    return (*(_tidy(least + stride * step) for step in range(math.ceil((most - least) / stride - 1e-9))), most)


def _range(key: str, value: float, low: float, high: float) -> tuple[float, float]:
    """A widened range shrinks once most of it is idle, and not at every step, which would make the handle jump."""
    origin = (low, high, state.loads())
    known, least, most = _ranges().get(key, (None, low, high))
    if known != origin or value <= max(high, most / _IDLE):
        most = high
    if known != origin or value >= min(low, least / _IDLE):
        least = low
    if value > most:
        most = round_above(1.25 * value, _SLIDER_ENDS) if value > 0 else value
    if value < least:
        least = -round_above(-value, _SLIDER_ENDS) if value < 0 else value
    _ranges()[key] = (origin, least, most)
    return least, most


def amount(label: str, value: float, *, key: str, on_change: Callable[[float], None], is_time: bool = False) -> None:
    """A slider for a positive amount or rate of any scale: it runs to about three times the value it met first."""
    known, _, high = _ranges().get(f"{key}-scale", (None, 0.0, 0.0))
    if known != state.loads() or not high / 25 <= value <= high:
        high = round_above(2.5 * value or 1.0, (1, 2, 5, 10))
        _ranges()[f"{key}-scale"] = (state.loads(), 0.0, high)
    slider(label, value, high / 100, high, step=high / 200, key=key, on_change=on_change, is_time=is_time)


def choice(
    label: str,
    value: T,
    options: Mapping[T, str],
    *,
    key: str,
    on_change: Callable[[T], None],
    help: str | None = None,
    shows_label: bool = True,
) -> None:
    """One of `options`, which maps each value to its name."""
    bound = changes.bound(key, _name(label), value, _worded(label, on_change), tuple(options.items()))
    index = list(options).index(value) if value in options else 0
    look: dict[str, Any] = {"help": help, "label_visibility": "visible" if shows_label else "collapsed"}
    st.selectbox(wording.markdown(label), list(options), index, format_func=options.__getitem__, **look, **bound)
    show_refusal(key)


def menu(label: str, options: Mapping[str, T], *, key: str, on_change: Callable[[T], None]) -> None:
    """A list of things to do, such as examples to load; it keeps no choice."""
    bound = changes.bound(key, label, None, lambda name: None if name is None else on_change(options[name]))
    st.selectbox(label, list(options), index=None, placeholder="Choose…", **bound)
    show_refusal(key)


def text(label: str, value: str, *, key: str, on_change: Callable[[str], None], help: str | None = None) -> None:
    st.text_input(
        wording.markdown(label), value, help=help, **changes.bound(key, _name(label), value, _worded(label, on_change))
    )
    show_refusal(key)


def pasted(label: str, *, key: str, on_change: Callable[[str], None]) -> None:
    """A box for several lines, which keeps its text, so that a table that is refused can be mended."""
    shown = st.session_state.get(key, "")
    report = changes.reporter(key, lambda text: on_change(text) if text.strip() else None, label, shown=shown)
    st.text_area(wording.markdown(label), key=key, on_change=report, height=68)
    show_refusal(key)


def toggle(label: str, value: bool, *, key: str, on_change: Callable[[bool], None], help: str | None = None) -> None:
    st.toggle(label, value, help=help, **changes.bound(key, _name(label), value, _worded(label, on_change)))
    show_refusal(key)


def button(
    label: str,
    *,
    key: str,
    on_click: Callable[[], None],
    icon: str | None = None,
    type: Literal["primary", "secondary", "tertiary"] = "secondary",
    does: str = "",
    disabled: bool = False,
) -> None:
    """`does` is what Undo calls the click, if the label does not say enough."""
    _button(label, key, on_click, does or _name(label), icon=icon, type=type, disabled=disabled)
    show_refusal(key)


def _button(
    label: str, key: str, on_click: Callable[[], None], name: str, refused_as: str | None = None, **look: Any
) -> None:
    report = changes.reporter(key, lambda _: on_click(), name, is_click=True, refused_as=refused_as)
    st.button(wording.markdown(label), key=key, on_click=report, **look)
