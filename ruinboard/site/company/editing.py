"""Changes to the company. Each starts from the company as it is when the change arrives."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ruin_core import Company, Line
from ruinboard import wording
from ruinboard.site.session import changes, state
from ruinboard.workspace import Workspace, company_edits, differences


def company() -> Company:
    return state.workspace().company_scenario().model


def store(changed: Workspace) -> None:
    """Asks first, if the company is coming into use and its averages would replace something."""
    before = state.workspace()
    if changed.uses_company and not before.uses_company and (lost := differences.on_using_company(before)):
        question = (
            f"Every page would then follow the company, which replaces {wording.listed(lost)}. You can undo that."
        )
        raise changes.Question(question, {"Go on": partial(state.store, changed), "Cancel": lambda: None})
    state.store(changed)


def change(**fields: Any) -> None:
    store(company_edits.changed(state.workspace(), **fields))


def line(id: int) -> Line:
    return company_edits.line(state.workspace(), id)[0]


def change_line(id: int, alter: Callable[[Line], Line]) -> None:
    store(company_edits.with_line(state.workspace(), id, alter))
