"""Places in long calculations where the program around them may wait for something more urgent, or give up.

They are for work that reports no progress. What is cached must be whole at each of them.
"""

from collections.abc import Callable
from contextvars import ContextVar

at_pauses: ContextVar[Callable[[], object] | None] = ContextVar("at_pauses", default=None)


def pause() -> None:
    if action := at_pauses.get():
        action()
