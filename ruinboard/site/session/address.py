"""The address bar, which mirrors the workspace."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field

import streamlit as st

from ruin_core import InvalidInput
from ruinboard.site.session import clock, state
from ruinboard.workspace import Workspace, link


@dataclass
class _Address:
    parameters: dict[str, str] = field(default_factory=dict)
    written: int = 0
    encoded: tuple[Workspace, str] | None = None
    refusal: tuple[int, str] | None = None
    """Why it could not be opened, with the count of loads at that time."""


def _address() -> _Address:
    return state.kept("address", _Address)


def follow(query: Mapping[str, str], seen: float, *, edited: bool) -> None:
    """Open the address when it is new: on arrival, or after the browser's back and forward buttons."""
    address = _address()
    found = {name: query[name] for name in ("s", "present", "step") if name in query}
    outdated = address.parameters and (edited or seen < address.written)
    if not found or found == address.parameters or outdated:
        return
    clock.tick()
    state.present(found.get("present", "0").lower() not in ("0", "false", "no", "off"))
    if found.get("step") in state.STEPS:
        state.go_to(state.STEPS.index(found["step"]))
    if found.get("s") not in (None, address.parameters.get("s")):
        try:
            with state.edit("Open the address") if address.parameters else nullcontext():
                state.load_at_once(link.decode(found["s"]))
        except InvalidInput as error:
            address.refusal = (state.loads(), str(error))
    address.parameters = found


def refusal() -> str | None:
    """Why the address could not be opened, until the visitor loads something else."""
    loads, reason = _address().refusal or (None, None)
    return reason if loads == state.loads() else None


def _encoded() -> str:
    address, workspace = _address(), state.workspace()
    known = address.encoded
    if known is None or known[0] is not workspace:
        known = address.encoded = (workspace, link.encode(workspace))
    return known[1]


def write() -> None:
    wanted = {"s": _encoded()} | ({"present": "1"} if state.presenting() else {})
    if (step := state.step()) is not None:
        wanted["step"] = state.STEPS[step]
    address = _address()
    address.parameters = wanted
    if wanted != st.query_params.to_dict():
        address.written = clock.now()
        st.query_params.from_dict(wanted)


def holds_workspace() -> bool:
    return _encoded() != link.TOO_LARGE
