"""A cache for work that depends on a law, which may be somebody's own claims."""

from collections.abc import Callable, Sequence
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
L = TypeVar("L")


def owner_among(laws: Sequence[L]) -> L:
    """For work that depends on several laws: one of observed values, if there is any."""
    return next((law for law in laws if cast(Any, law).holds_data), laws[0])


def cache_by_law(size: int) -> Callable[[F], F]:
    """`lru_cache` for a function whose first argument is a law.

    A law of observed values keeps its own entries, so that the values are freed when their owner drops the law.
    """

    def decorate(function: F) -> F:
        shared = lru_cache(size)(function)

        @wraps(function)
        def cached(law: Any, *args: Any) -> Any:
            if not law.holds_data:
                return shared(law, *args)
            own = law.__dict__.setdefault("_caches", {})
            if function not in own:
                own[function] = lru_cache(size)(function)
            return own[function](law, *args)

        vars(cached)["cache_clear"] = shared.cache_clear
        return cast(F, cached)

    return decorate
