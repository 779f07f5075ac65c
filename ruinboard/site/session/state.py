"""The visitor's workspace, and whatever else is kept for them in the session."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import Any, TypeVar, cast

import streamlit as st

from ruin_core import RuinError, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.models import Model
from ruin_core.scenario import AnyScenario
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.session import precedence
from ruinboard.workspace import Workspace
from ruinboard.workspace.history import History

M = TypeVar("M", bound=Model)
T = TypeVar("T")

STEPS = ("verdict", "outlook", "models", "stresses", "proposal")


@dataclass
class Visit:
    """All that the session holds, apart from the widgets.

    Attributes:
        step: Which of `STEPS` is being presented; None while a page is.
        offered: A scenario that waits for the visitor's word before it replaces the insurer.
    """

    history: History = field(default_factory=lambda: History(Workspace(POLISH_INSURER)))
    presenting: bool = False
    step: int | None = None
    loads: int = 0
    offered: AnyScenario | None = None
    kept: dict[str, Any] = field(default_factory=dict)
    lock: Lock = field(default_factory=Lock)

    @property
    def workspace(self) -> Workspace:
        return self.history.present


_changing: ContextVar[Visit | None] = ContextVar("changing", default=None)


def _visit() -> Visit:
    if visit := _changing.get():
        return visit
    precedence.give_way()  # Here, since every part of a page passes this way.
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return cast(Visit, st.session_state["visit"])


@contextmanager
def changing() -> Iterator[None]:
    """Changes made in here are made one run at a time, and to the end.

    A new run starts while the one before is still going, and Streamlit stops the old one when it next touches the
    session. So in here the visit is reached without the session, and no `st` function may be called.
    """
    visit = _visit()
    with visit.lock:
        token = _changing.set(visit)
        try:
            yield
        finally:
            _changing.reset(token)


def kept(name: str, make: Callable[[], T]) -> T:
    """This visitor's own object of that name, made on first use."""
    objects = _visit().kept
    return cast(T, objects[name] if name in objects else objects.setdefault(name, make()))


def workspace() -> Workspace:
    return _visit().workspace


def history() -> History:
    return _visit().history


@contextmanager
def edit(name: str) -> Iterator[None]:
    """Whatever is stored in here is one step of the history, under this name; or none of it is, if that is refused."""
    visit = _visit()
    before = visit.history
    try:
        yield
    except RuinError:
        visit.history = before
        raise
    if visit.history.past is before.past and visit.history.future is before.future:  # Or it was an Undo or a Redo.
        visit.history = visit.history.edited(name, before.present)


def scenario(model: type[Model] | None = None) -> Scenario:
    """The sidebar's insurer under `model`; by default under the model chosen for the Board pages."""
    return workspace().scenario(model.name if model else None)


def model(kind: type[M]) -> M:
    """That model with the visitor's assumptions, before reinsurance."""
    return cast(M, workspace().model(kind.name))


def sampling() -> Sampling:
    return workspace().sampling


def presenting() -> bool:
    return _visit().presenting


def loads() -> int:
    """Goes up each time a whole scenario is loaded, which is when sliders take a new range."""
    return _visit().loads


def present(on: bool) -> None:
    visit = _visit()
    visit.presenting, visit.step = on, None


def step() -> int | None:
    return _visit().step


def go_to(step: int | None) -> None:
    if presenting():
        _visit().step = step


def store(changed: Workspace) -> None:
    changed.scenario()  # A change that the Board's model cannot follow is refused here.
    visit = _visit()
    visit.loads += changed.uses_company and not visit.workspace.uses_company  # Its averages have another scale.
    visit.history = replace(visit.history, present=changed)


def update(**fields: Any) -> None:
    """Change fields of the workspace, such as `pinned` or `stresses`."""
    store(replace(workspace(), **fields))


def change(**fields: Any) -> None:
    """Change fields of the scenario, such as `capital` or `reinsurance`."""
    store(workspace().changed(**fields))


def store_model(edited: Model) -> None:
    store(workspace().with_model(edited))


def edits(kind: type[M], edit: Callable[[M, T], M]) -> Callable[[T], None]:
    """An input's `on_change` that stores `edit(the current model, the new value)`."""
    return lambda value: store_model(edit(model(kind), value))


def load(example: AnyScenario | None) -> None:
    """Show what an example would change, and make it the insurer if the visitor agrees. None withdraws the offer."""
    _visit().offered = example and workspace().with_own_appetite(example)


def offered() -> AnyScenario | None:
    return _visit().offered


def load_at_once(loaded: AnyScenario | Workspace) -> None:
    """Make `loaded` the insurer of every page, and its model the Board's."""
    _start_from(replace(history(), present=loaded if isinstance(loaded, Workspace) else workspace().loaded(loaded)))


def undo() -> None:
    _start_from(history().undone())


def redo() -> None:
    _start_from(history().redone())


def _start_from(new: History) -> None:
    visit = _visit()
    visit.history, visit.offered = new, None
    visit.loads += 1
