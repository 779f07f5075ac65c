"""Reporting how far a long calculation has come."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, TypeVar

T = TypeVar("T")

# Called with the fraction done. An exception from it cancels the work.
Progress: TypeAlias = Callable[[float], object] | None


def reporting(items: Sequence[T], progress: Progress) -> Iterator[T]:
    """Each item, with the fraction done reported after it."""
    for done, item in enumerate(items, 1):
        yield item
        if progress:
            progress(done / len(items))
