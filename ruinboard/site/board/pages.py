"""The Board's pages, for the kind of insurer that is in use."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ruinboard.content.company import doubts
from ruinboard.content.view import View
from ruinboard.site.board import compare, decisions, summary
from ruinboard.site.session import state


class Pages(NamedTuple):
    summary: Callable[[View[Any]], None]
    decisions: Callable[[View[Any]], None]
    compare: Callable[[], None]
    compare_title: str


_OF_MODEL = Pages(summary.of_model, decisions.of_model, compare.of_model, "Compare models")
_OF_COMPANY = Pages(summary.of_company, decisions.of_company, compare.of_company, doubts.TITLE)


def in_use() -> Pages:
    return _OF_COMPANY if state.workspace().uses_company else _OF_MODEL
