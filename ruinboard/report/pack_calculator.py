"""The calculator that makes a pack."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.results import Result

T = TypeVar("T")

# Hears the share that is done, and what is being done. It cancels the work by raising.
Watcher: TypeAlias = Callable[[float, str], None]


def unwatched(done: float, doing: str) -> None:
    """The watcher of a pack that nobody waits for."""


class PackCalculator(AtOnce):
    """It tells `watch` how far it is. Given the `results` of one that was cancelled, it goes on from there."""

    def __init__(self, sampling: Sampling, watch: Watcher = unwatched, results: dict[Hashable, Any] | None = None):
        super().__init__(sampling, lambda _: self.report(), {} if results is None else results)
        self.watch, self._done, self._end, self._doing = watch, 0.0, 1.0, ""

    def parts(self, items: Sequence[T], weights: Sequence[float] = ()) -> Iterator[T]:
        """The items, each with its share of what is left of the present part."""
        weights, start, end = weights or [1] * len(items), self._done, self._end
        for index, item in enumerate(items):
            self._end = start + (end - start) * sum(weights[: index + 1]) / sum(weights)
            self.report()
            yield item
            self._done = self._end
        self._end = end

    def report(self, doing: str = "") -> None:
        self._doing = doing or self._doing
        self.watch(min(self._done, 1.0), self._doing)

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
        # How many more calculations this part holds is not known, so each takes half of what is left.
        start, room = self._done, (self._end - self._done) / 2

        def progress(fraction: float) -> None:
            self._done = max(self._done, start + room * min(fraction, 1))
            self.report(label)

        found = self.recalled(function, args, progress=progress)
        self._done = start + room
        return found
