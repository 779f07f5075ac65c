"""The calculator that makes a pack."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ParamSpec, TypeAlias, TypeVar, cast

from ruin_core import RuinError
from ruinboard.content.figures import Sampling, caught

P = ParamSpec("P")
T = TypeVar("T")

# Hears the share that is done, and what is being done. It cancels the work by raising.
Watcher: TypeAlias = Callable[[float, str], None]


def unwatched(done: float, doing: str) -> None:
    """The watcher of a pack that nobody waits for."""


@dataclass(eq=False)
class Worker:
    """It does everything at once, tells `watch` how far it is, and remembers.

    A worker that is given the `results` of one that was cancelled goes on from where that one stopped.
    """

    sampling: Sampling
    watch: Watcher = unwatched
    results: dict[Hashable, Any] = field(default_factory=dict)
    _done: float = field(default=0.0, init=False)
    _end: float = field(default=1.0, init=False)
    _doing: str = field(default="", init=False)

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

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError:
        key = (function, args, tuple(kwargs.items()))
        if key not in self.results:
            self.report()
            self.results[key] = caught(function, *args, **kwargs)
        return cast(T | RuinError, self.results[key])

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError:
        # How many more calculations this part holds is not known, so each takes half of what is left.
        key, start, room = (function, args), self._done, (self._end - self._done) / 2

        def progress(fraction: float) -> None:
            self._done = max(self._done, start + room * min(fraction, 1))
            self.report(label)

        if key not in self.results:
            progress(0)
            self.results[key] = caught(function, *args, progress=progress)
        self._done = start + room
        return cast(T | RuinError, self.results[key])
