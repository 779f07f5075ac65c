"""A visitor who waits for an answer comes before those whose pages are only being filled in.

All pages are drawn by one interpreter, which would otherwise be shared equally. A claim is held by the thread that
works the answer out, and by the connection that the answer must leave through.
"""

import time
from collections.abc import Hashable
from threading import Condition, get_ident

_LONGEST_SECONDS = 0.1  # An answer that takes longer than this must not hold up everybody else.

_change = Condition()
_claims: dict[Hashable, float] = {}  # Until when each holder goes first.


def claim(holder: Hashable = None) -> None:
    """By default the holder is this thread."""
    with _change:
        _claims[holder or get_ident()] = time.monotonic() + _LONGEST_SECONDS


def release(holder: Hashable = None) -> None:
    with _change:
        if _claims.pop(holder or get_ident(), None):
            _change.notify_all()


def give_way() -> None:
    """Wait for those who have a claim now, unless this thread has one itself that has not run out."""
    if not _claims:
        return
    with _change:
        ahead = {} if _claims.get(get_ident(), 0) > time.monotonic() else dict(_claims)
        while (left := max((until for _, until in ahead.items() & _claims.items()), default=0) - time.monotonic()) > 0:
            _change.wait(left)
