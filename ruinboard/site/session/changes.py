"""Carries the visitor's changes from the widgets to the workspace: each one once, in order, and none lost.

A widget's callback only queues its change. Whichever run comes next applies the queue under the visitor's lock.
"""

import time
import weakref
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from ruin_core import RuinError
from ruinboard.site.session import address, clock, state
from ruinboard.workspace import plausibility

_MOST_OVERWRITTEN = 20
_ON_ITS_WAY_SECONDS = 3.0  # For so long after it was drawn, a value may not have reached the browser.
_NO_VALUE = object()


class Question(RuinError):
    """Raised by an `on_change` that needs an answer first. `answers` maps each label to what it then does."""

    def __init__(self, text: str, answers: Mapping[str, Callable[[], None]]) -> None:
        super().__init__(text)
        self.answers = answers


@dataclass(frozen=True, eq=False)
class _Change:
    key: str
    name: str
    value: Any
    apply: Callable[[Any], None]
    seen: float
    is_click: bool
    is_slider: bool


@dataclass(frozen=True)
class Refusal:
    message: str
    answers: Mapping[str, Callable[[], None]]
    at: int
    name: str


@dataclass
class _Widget:
    """What the server has told the browser about one widget.

    Attributes:
        value, shape: What it was last drawn with.
        overwritten: Values that the browser may still hold, each with the clock at which it was replaced.
        set_at, set_until: The clock at which its value was last set, and until when that may be on its way.
        crossed: A change has crossed with that value, which may have landed on top of it.
    """

    value: object
    shape: object
    overwritten: deque[tuple[int, object]] = field(default_factory=lambda: deque(maxlen=_MOST_OVERWRITTEN))
    set_at: int | None = None
    set_until: float = 0.0
    crossed: bool = False

    def is_outdated(self, change: _Change) -> bool:
        return any(at > change.seen and old == change.value for at, old in tuple(self.overwritten))

    def note(self, change: _Change) -> None:
        if time.monotonic() < self.set_until and change.value != self.value:
            self.crossed = True
            self.overwritten.append((clock.now(), self.value))


@dataclass
class _Inbox:
    queue: deque[_Change] = field(default_factory=deque)
    handlers: dict[str, Callable[[Any], None]] = field(default_factory=dict)
    widgets: dict[str, _Widget] = field(default_factory=dict)
    refusals: dict[str, Refusal] = field(default_factory=dict)
    last_refusal: int = 0

    def take_next(self) -> _Change:
        """A click acts on the values that came with it, so it goes after them."""
        change = min(tuple(self.queue), key=lambda waiting: waiting.is_click)
        self.queue.remove(change)
        return change


def _inbox() -> _Inbox:
    return state.kept("inbox", _Inbox)


def reporter(
    key: str,
    on_change: Callable[[Any], None],
    name: str = "",
    *,
    is_click: bool = False,
    is_slider: bool = False,
    refused_as: str | None = None,
    widget_key: str | None = None,
    shown: object = _NO_VALUE,
) -> Callable[[], None]:
    """A callback for any Streamlit widget with this key, which hands its value to `on_change`.

    `name` is what Undo calls the change, if it is one to the workspace. For a moment after a widget has left the page,
    the browser still sends its value, which Streamlit takes for a change. Knowing what is `shown`, we do not.
    """
    _inbox().handlers[key] = on_change
    # Streamlit keeps a callback long after its widget has gone, and `on_change` may hold a whole ledger.
    reference = weakref.ref(_inbox())

    def report() -> None:
        nonlocal shown
        # A widget reports a change once. Any other way of reading the session would let a newer run stop this one.
        session, inbox = st.session_state.to_dict(), reference()
        value, seen = session.get(widget_key or key), clock.seen(session)
        if inbox and (handler := inbox.handlers.get(key)) and value != shown:
            inbox.queue.append(_Change(refused_as or key, name, value, handler, seen, is_click, is_slider))
            shown = shown if shown is _NO_VALUE else value

    return report


def forget(prefix: str) -> None:
    """Let go of what the inputs whose keys start so would do, since they may hold a claims file that was closed."""
    inbox = _inbox()
    for held in (inbox.handlers, inbox.refusals):
        for key in [key for key in tuple(held) if key.startswith(prefix)]:
            del held[key]


def apply() -> bool:
    """Carry out what the visitor has changed, in the inputs or in the address. True if that was by sliders alone."""
    query, seen = st.query_params.to_dict(), clock.seen(st.session_state)
    with state.changing():
        inbox, edited = _inbox(), False
        kinds = {change.is_slider for change in tuple(inbox.queue)}
        while inbox.queue:
            change = inbox.take_next()
            widget = None if change.is_click else inbox.widgets.get(change.key)
            if widget and widget.is_outdated(change):
                continue
            edited = True
            clock.tick()
            if widget:
                widget.note(change)
            _apply(inbox, change)
        address.follow(query, seen, edited=edited)
    return kinds == {True}


def _apply(inbox: _Inbox, change: _Change) -> None:
    # A refusal stays until the visitor has had it before their eyes.
    inbox.refusals = {key: each for key, each in inbox.refusals.items() if each.at > change.seen}
    if change.is_click or isinstance(change.value, str):  # An answer, or another try.
        inbox.refusals.pop(change.key, None)
    try:
        with state.edit(change.name):
            before = state.workspace()
            change.apply(change.value)
            if change.is_slider:
                state.store(plausibility.vouched_for(before, state.workspace()))
    except RuinError as error:
        inbox.last_refusal = clock.now()
        answers = error.answers if isinstance(error, Question) else {}
        inbox.refusals[change.key] = Refusal(str(error), answers, inbox.last_refusal, change.name)


def are_waiting() -> bool:
    return bool(_inbox().queue)


def refusal(key: str) -> Refusal | None:
    return _inbox().refusals.get(key)


def has_unseen_refusal(prefix: str) -> bool:
    """For an `on_click`: whether a value that came with the click, in an input whose key starts so, was refused."""
    return any(key.startswith(prefix) for key in tuple(_inbox().refusals))


def last_refusal() -> int:
    """Changes whenever something is refused or asked."""
    return _inbox().last_refusal


def shape(key: str) -> Any:
    """What `bound` was last given for that widget."""
    return _inbox().widgets[key].shape


def bound(
    key: str,
    name: str,
    value: object,
    on_change: Callable[[Any], None],
    shape: object = None,
    *,
    is_slider: bool = False,
) -> dict[str, Any]:
    """Make the widget show `value`. One that already does is left alone, or it would jump under the visitor's hand.

    Give the widget `value` as its default too. A new widget is not set, and a busy browser may first see it in a later
    run in any case.
    """
    widget, now = _inbox().widgets.setdefault(key, _Widget(value, shape)), clock.now()
    # A slider with another range is another widget, and the browser sends both until a run ends. Under one key,
    # Streamlit would hand over either's value.
    own = f"{key}:{shape}" if is_slider else key
    held = st.session_state.get(own, widget.value)
    if held != value or widget.shape != shape or widget.crossed:
        st.session_state[own] = value
        widget.overwritten.extend((now, old) for old in (held, widget.value) if old != value)
        widget.set_at, widget.crossed = now, False
    if widget.set_at == now:  # Streamlit sends a set value again with each drawing, until the next change.
        widget.set_until = time.monotonic() + _ON_ITS_WAY_SECONDS
    widget.value, widget.shape = value, shape
    return {"key": own, "on_change": reporter(key, on_change, name, is_slider=is_slider, widget_key=own, shown=value)}
