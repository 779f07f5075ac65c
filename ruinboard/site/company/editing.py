"""Changes to the company. Each starts from the company as it is when the change arrives."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Company, InvalidInput, Line
from ruinboard.content.company.standing import listed
from ruinboard.site.session import changes, state
from ruinboard.workspace import Workspace, differences


def company() -> Company:
    return state.workspace().company_scenario().model


def store(changed: Workspace) -> None:
    """Asks first, if the company is coming into use and its averages would replace something."""
    before = state.workspace()
    if changed.uses_company and not before.uses_company and (lost := differences.on_using_company(before)):
        question = f"Every page would then follow the company, which replaces {listed(lost)}. You can undo that."
        raise changes.Question(question, {"Go on": partial(state.store, changed), "Cancel": lambda: None})
    state.store(changed)


def change(**fields: Any) -> None:
    store(state.workspace().with_company(replace(company(), **fields)))


def line(at: int) -> Line:
    lines = company().lines
    if at >= len(lines):
        raise InvalidInput("That line has been removed meanwhile.")
    return lines[at]


def change_line(at: int, alter: Callable[[Line], Line]) -> None:
    new, lines = alter(line(at)), company().lines
    change(lines=(*lines[:at], new, *lines[at + 1 :]))
