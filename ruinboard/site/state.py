"""The visitor's workspace, kept in the session and mirrored in the address bar."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

import streamlit as st

from ruin_core import InvalidInput, Scenario
from ruin_core.models import Model
from ruinboard.content.figures import Sampling
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, link

M = TypeVar("M", bound=Model)
T = TypeVar("T")

# For this long after the address was rewritten, a browser may still report the one before.
_ECHO_SECONDS = 1.0


@dataclass
class _Visit:
    workspace: Workspace = field(default_factory=lambda: Workspace(POLISH_INSURER))
    presenting: bool = False
    loads: int = 0
    address: dict[str, str] = field(default_factory=dict)
    written_at: float = -_ECHO_SECONDS
    refusal: str | None = None


def kept(name: str, make: Callable[[], T]) -> T:
    """This visitor's own object of that name, made on first use."""
    if name not in st.session_state:
        st.session_state[name] = make()
    return cast(T, st.session_state[name])


def _visit() -> _Visit:
    return kept("visit", _Visit)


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
    _visit().presenting = on


def store(changed: Workspace) -> None:
    changed.scenario()  # A change that the Board's model cannot follow is refused here.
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


def load(loaded: Scenario) -> None:
    """Make `loaded` the insurer of every page, and its model the Board's. Call it from an `on_change`."""
    _replace_all(workspace().loaded(loaded))


def _replace_all(new: Workspace) -> None:
    visit = _visit()
    visit.workspace, visit.refusal = new, None
    visit.loads += 1


def read_address(*, edited: bool) -> None:
    """Follow the address when it is new: on arrival, or after the browser's back and forward buttons."""
    visit = _visit()
    found = {name: st.query_params[name] for name in ("s", "present") if name in st.query_params}
    echo = visit.address and (edited or time.monotonic() - visit.written_at < _ECHO_SECONDS)
    if not found or found == visit.address or echo:
        return
    visit.presenting = found.get("present", "0").lower() not in ("0", "false", "no", "off")
    if found.get("s") not in (None, visit.address.get("s")):
        try:
            _replace_all(link.decode(found["s"]))
        except InvalidInput as error:
            visit.refusal = str(error)
    visit.address = found


def refusal() -> str | None:
    """Why the address could not be opened, until the visitor loads something else."""
    return _visit().refusal


def write_address() -> None:
    visit = _visit()
    wanted = {"s": link.encode(visit.workspace)} | ({"present": "1"} if visit.presenting else {})
    if wanted != visit.address:
        visit.address, visit.written_at = wanted, time.monotonic()
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)


def fits_in_link() -> bool:
    return _visit().address.get("s") != link.TOO_LARGE
