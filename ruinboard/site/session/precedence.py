"""A visitor who waits for an answer comes before those whose pages are only being filled in.

All pages are drawn by one interpreter, which would otherwise be shared equally.
"""

import time
from threading import Condition, get_ident

_LONGEST_SECONDS = 0.1  # An answer that takes longer than this must not hold up everybody else.

_change = Condition()
_claims: dict[int, float] = {}  # Until when each thread goes first.


def claim() -> None:
    with _change:
        _claims[get_ident()] = time.monotonic() + _LONGEST_SECONDS


def release() -> None:
    with _change:
        _claims.pop(get_ident(), None)
        _change.notify_all()


def give_way() -> None:
    """Wait for those who have a claim now, unless this thread has one itself."""
    with _change:
        ahead = dict(_claims)
        if ahead and get_ident() not in ahead:
            _change.wait_for(lambda: not ahead.items() & _claims.items(), max(ahead.values()) - time.monotonic())
