"""Reporting how far a long calculation has come."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, TypeVar

T = TypeVar("T")

# Called with the fraction done. An exception from it cancels the work.
Progress: TypeAlias = Callable[[float], object]


def unreported(fraction: float) -> None:
    """The `progress` of work that nobody watches."""


def part(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of `count` equal steps. It reports the step's start at once."""
    progress(index / count)
    return lambda fraction: progress((index + fraction) / count)


def reporting(items: Sequence[T], progress: Progress) -> Iterator[T]:
    """Each item, with the fraction done reported before it."""
    for done, item in enumerate(items):
        progress(done / len(items))
        yield item
