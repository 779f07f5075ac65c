"""The visitor's workspace, and whatever else is kept for them in the session."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import Any, TypeVar, cast

import streamlit as st

from ruin_core import Scenario
from ruin_core.models import Model
from ruin_core.scenario import AnyScenario
from ruinboard.content.figures import Sampling
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.session import precedence
from ruinboard.workspace import Workspace

M = TypeVar("M", bound=Model)
T = TypeVar("T")

STEPS = ("verdict", "outlook", "models", "stresses", "proposal")

_MOST_UNDONE = 10


@dataclass
class Visit:
    """All that the session holds, apart from the widgets.

    Attributes:
        step: Which of `STEPS` is being presented; None while a page is.
        offered: A scenario that waits for the visitor's word before it replaces the insurer.
        earlier: The workspaces that loading has replaced, the latest last.
    """

    workspace: Workspace = field(default_factory=lambda: Workspace(POLISH_INSURER))
    presenting: bool = False
    step: int | None = None
    loads: int = 0
    offered: AnyScenario | None = None
    earlier: deque[Workspace] = field(default_factory=lambda: deque(maxlen=_MOST_UNDONE))
    kept: dict[str, Any] = field(default_factory=dict)
    lock: Lock = field(default_factory=Lock)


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
    before = workspace()
    if changed.uses_company and not before.uses_company:
        load_at_once(changed)  # The company's averages take the place of the sidebar's insurer.
    else:
        _visit().workspace = changed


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


def load(loaded: AnyScenario | None) -> None:
    """Show what `loaded` would change, and make it the insurer if the visitor agrees. None withdraws the offer."""
    _visit().offered = loaded


def offered() -> AnyScenario | None:
    return _visit().offered


def load_at_once(loaded: AnyScenario | Workspace) -> None:
    """Make `loaded` the insurer of every page, and its model the Board's, in a way that can be undone."""
    visit = _visit()
    new = loaded if isinstance(loaded, Workspace) else visit.workspace.loaded(loaded)
    if new != visit.workspace:
        visit.earlier.append(visit.workspace)
    start_from(new)


def before_loading() -> Workspace | None:
    """What `undo_loading` would bring back."""
    return next(reversed(_visit().earlier.copy()), None)


def undo_loading() -> None:
    if earlier := _visit().earlier:
        start_from(earlier.pop())


def start_from(new: Workspace) -> None:
    visit = _visit()
    visit.workspace, visit.offered = new, None
    visit.loads += 1
