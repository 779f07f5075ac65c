"""A result is a value or the reason that there is none, so that one figure without an answer need not stop the rest."""

from collections.abc import Callable
from typing import ParamSpec, TypeAlias, TypeVar

from ruin_core.errors import NothingSuffices, RuinError

P = ParamSpec("P")
T = TypeVar("T")
U = TypeVar("U")

Result: TypeAlias = T | RuinError


class Pending(RuinError):
    """There is no value yet. The message says what is being worked out."""


PENDING = Pending("Working this out…")


def caught(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> Result[T]:
    try:
        return function(*args, **kwargs)
    except RuinError as error:
        return type(error)(str(error))  # Without the traceback, which would keep the solver's arrays alive.


def needed(result: Result[T]) -> T:
    """The value, for a caller that can do nothing without it. Raises the reason otherwise."""
    if isinstance(result, RuinError):
        raise type(result)(str(result))  # A copy, or the one that is remembered would gather tracebacks.
    return result


def then(result: Result[T], function: Callable[[T], U]) -> Result[U]:
    """`function` of the value; or the same reason."""
    return caught(lambda: function(needed(result)))


def known(result: Result[T]) -> T | None:
    """The value, for a caller that can do without it."""
    return None if isinstance(result, RuinError) else result


def settled(result: Result[T]) -> T | None:
    """As `known`, for a caller that must wait until it is sure."""
    return needed(result) if is_pending(result) else known(result)


def arrived(result: Result[T]) -> T | None:
    """As `needed`, for a caller that has something to show meanwhile."""
    return None if is_pending(result) else needed(result)


def is_pending(*results: object) -> bool:
    return any(isinstance(result, Pending) for result in results)


def is_hopeless(*results: object) -> bool:
    """Whether a requirement among them is known to be infinite."""
    return any(isinstance(result, NothingSuffices) for result in results)


def reason(*results: object) -> str:
    """Why those that have failed have no value, with each reason once."""
    failures = (result for result in results if isinstance(result, RuinError) and not is_pending(result))
    return " ".join(dict.fromkeys(map(str, failures)))
