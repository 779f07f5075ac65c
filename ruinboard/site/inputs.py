"""Inputs that show a value of the workspace and report the visitor's changes.

An input never returns what its widget holds, so a loaded value stays exact however the widget rounds it.
`on_change(new value)` is called before the next run draws anything. If it raises a RuinError, the workspace is left
as it was and the message appears under the input.
"""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import streamlit as st

from ruin_core import RuinError
from ruinboard import wording
from ruinboard.charts.scales import round_above
from ruinboard.site import state

T = TypeVar("T")

_SLIDER_ENDS = (1, 1.5, 2, 3, 5, 7.5, 10)


@dataclass
class _Panel:
    changes: list[tuple[str, Any, Callable[[Any], None]]] = field(default_factory=list)
    overwritten: dict[str, deque[Any]] = field(default_factory=dict)
    shapes: dict[str, object] = field(default_factory=dict)
    ranges: dict[str, tuple[object, float, float]] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)


def _panel() -> _Panel:
    return state.kept("panel", _Panel)


def apply_changes() -> bool:
    """Carry out what the visitor has just changed, and say whether there was anything."""
    panel = _panel()
    changes, panel.changes = panel.changes, []
    # A browser that is one step behind sends, along with a slider's new value, the old one of its number box.
    fresh = [change for change in changes if change[1] not in panel.overwritten.get(change[0], ())]
    if changes:
        panel.refusals = {}
    for key, value, on_change in fresh or changes:
        panel.overwritten.pop(key, None)
        try:
            on_change(value)
        except RuinError as error:
            panel.refusals[key] = str(error)
    return bool(changes)


def reporter(key: str, on_change: Callable[[Any], None]) -> Callable[[], None]:
    """A callback for any Streamlit widget with this key, which hands its value to `on_change`."""
    return lambda: _panel().changes.append((key, st.session_state[key], on_change))


def show_refusal(key: str) -> None:
    if message := _panel().refusals.get(key):
        st.error(wording.markdown(message))


def _bound(key: str, value: object, on_change: Callable[[Any], None], shape: object = None) -> dict[str, Any]:
    """Make the widget show `value`. One that already does is left alone, or it would jump under the visitor's hand."""
    panel = _panel()
    if key not in st.session_state or st.session_state[key] != value or panel.shapes.get(key) != shape:
        panel.overwritten.setdefault(key, deque(maxlen=3)).append(st.session_state.get(key))
        st.session_state[key] = value
    panel.shapes[key] = shape
    return {"key": key, "on_change": reporter(key, on_change)}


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
    help: str | None = None,
) -> None:
    """A typed number. With `percent`, a fraction is shown and typed as a percentage."""
    _number_box(label, value, key, on_change, 100 if percent else 1, help=help)
    show_refusal(key)


def _number_box(label: str, value: float, key: str, report: Callable[[float], None], factor: int, **look: Any) -> None:
    shown = _tidy(value * factor) if factor == 1 else _tidy(round(value * factor, 12))
    bound = _bound(key, shown, lambda typed: report(typed if factor == 1 else _tidy(typed / factor)))
    st.number_input(wording.markdown(label), step=look.pop("step", 1.0), format="%.10g", **bound, **look)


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
        _number_box(
            f"{label}, exact", value, f"{key}_typed", on_change, factor, step=stride, label_visibility="collapsed"
        )
        bound = _bound(key, shown, lambda moved: on_change(_tidy(moved / factor)), (least, most, stride))
        st.slider(title, least, most, step=stride, format="%,.6g%%" if percent else "%,.10g", help=help, **bound)
    show_refusal(key)
    show_refusal(f"{key}_typed")


def _range(key: str, value: float, low: float, high: float) -> tuple[float, float]:
    """A widened range stays so until a scenario is loaded: it must not shrink while the slider is dragged."""
    origin = (low, high, state.loads())
    known, least, most = _panel().ranges.get(key, (None, low, high))
    if known != origin:
        least, most = low, high
    if value > most:
        most = round_above(1.25 * value, _SLIDER_ENDS) if value > 0 else value
    if value < least:
        least = -round_above(-value, _SLIDER_ENDS) if value < 0 else value
    _panel().ranges[key] = (origin, least, most)
    return least, most


def amount(label: str, value: float, *, key: str, on_change: Callable[[float], None], help: str | None = None) -> None:
    """A slider for a positive amount or rate of any scale: it runs to about three times the value it met first."""
    known, _, high = _panel().ranges.get(f"{key}-scale", (None, 0.0, 0.0))
    if known != state.loads() or not high / 100 <= value <= high:
        high = round_above(2.5 * value or 1.0, (1, 2, 5, 10))
        _panel().ranges[f"{key}-scale"] = (state.loads(), 0.0, high)
    slider(label, value, high / 100, high, step=high / 200, key=key, on_change=on_change, help=help)


def choice(
    label: str,
    value: T,
    options: Mapping[T, str],
    *,
    key: str,
    on_change: Callable[[T], None],
    help: str | None = None,
) -> None:
    """One of `options`, which maps each value to its name."""
    bound = _bound(key, value, on_change, tuple(options.items()))
    st.selectbox(wording.markdown(label), list(options), format_func=options.__getitem__, help=help, **bound)
    show_refusal(key)


def menu(label: str, options: Mapping[str, T], *, key: str, on_change: Callable[[T], None]) -> None:
    """A list of things to do, such as examples to load; it keeps no choice."""
    bound = _bound(key, None, lambda name: None if name is None else on_change(options[name]))
    st.selectbox(label, list(options), index=None, placeholder="Choose…", **bound)
    show_refusal(key)


def text(label: str, value: str, *, key: str, on_change: Callable[[str], None], help: str | None = None) -> None:
    st.text_input(wording.markdown(label), help=help, **_bound(key, value, on_change))
    show_refusal(key)


def toggle(label: str, value: bool, *, key: str, on_change: Callable[[bool], None], help: str | None = None) -> None:
    st.toggle(label, help=help, **_bound(key, value, on_change))
    show_refusal(key)


def button(
    label: str,
    *,
    key: str,
    on_click: Callable[[], None],
    icon: str | None = None,
    type: Literal["primary", "secondary", "tertiary"] = "secondary",
) -> None:
    st.button(wording.markdown(label), key=key, icon=icon, type=type, on_click=reporter(key, lambda _: on_click()))
    show_refusal(key)
