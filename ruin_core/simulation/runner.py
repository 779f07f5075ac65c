"""Running paths in seeded chunks on threads, within a budget, with progress and cancellation."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from threading import Event
from typing import NoReturn, TypeAlias, TypeVar

from numpy.random import SFC64, Generator, SeedSequence

from ruin_core.errors import NoAnswer

T = TypeVar("T")

FEWEST_PATHS = 100
PILOT_PATHS = 24
_POLL_SECONDS = 0.05
_CALL_OVERHEAD = 500  # in events
_PATHS_A_CHUNK, _MOST_FIGURES_A_CHUNK = 4096, 1 << 19
_PATHS_A_LONG_CHUNK = 3 * _PATHS_A_CHUNK
_MOST_THREADS = 4  # by default
# A pilot of few paths can miss the long ones, so a chunk may overrun by these factors before it is stopped.
_MOST_OVER_PILOT, _MOST_OVER_BUDGET = 100, 4
_SPARE_EVENTS = 2e7  # for one very long path in a small chunk


class OverBudget(NoAnswer):
    """Even the fewest paths would draw more claims than allowed."""


class _Cancelled(Exception):
    pass


@dataclass
class Meter:
    """Counts the events that one chunk draws."""

    allowance: float
    cancelled: Event = field(default_factory=Event)
    spent: int = 0

    def spend(self, events: int, overhead: int = _CALL_OVERHEAD) -> None:
        if self.cancelled.is_set():
            raise _Cancelled
        self.spent += events + overhead

    @property
    def exhausted(self) -> bool:
        return self.spent > self.allowance

    def give_up(self) -> NoReturn:
        raise OverBudget(
            "Each path would take more claims than the simulation's budget allows. "
            "A shorter horizon, less capital or a wider margin needs fewer."
        )


Chunk: TypeAlias = Callable[[Generator, int, Meter], T]


@dataclass(frozen=True)
class Runner:
    """The chunks and their seeds depend on the request alone, so any number of threads gives one result."""

    paths: int
    seed: int
    budget: float
    threads: int | None
    progress: Callable[[float], object] | None

    def generator(self, *key: int) -> Generator:
        return Generator(SFC64(SeedSequence(self.seed, spawn_key=key)))

    def pilot(self, chunk: Chunk[T], most_events: float = math.inf) -> tuple[T, float]:
        """A few paths on a seed of their own: their result, and the events that one takes, up to `most_events`."""
        meter = Meter(PILOT_PATHS * min(self.budget / FEWEST_PATHS, most_events))
        [result] = self._map([lambda: chunk(self.generator(0), PILOT_PATHS, meter)], meter.cancelled, 0.0)
        return result, meter.spent / PILOT_PATHS

    def affordable(self, cost: float) -> int:
        return min(self.paths, max(int(self.budget / cost), FEWEST_PATHS))

    def run(self, chunk: Chunk[T], cost: float, width: int = 1, long_tailed: bool = False) -> Iterator[T]:
        """Each chunk's result in order. `cost` is the events a path takes, `width` the figures it stores.

        `long_tailed` work comes in fewer chunks, since each spends much of its time on its last few paths.
        """
        paths = self.affordable(cost)
        wanted_size = _PATHS_A_LONG_CHUNK if long_tailed else _PATHS_A_CHUNK
        count = math.ceil(paths / min(wanted_size, _MOST_FIGURES_A_CHUNK // width))
        count = count if long_tailed else max(count, 2)
        cancelled = Event()

        def job(index: int) -> Callable[[], T]:
            size = paths // count + (index < paths % count)
            each_path = min(_MOST_OVER_PILOT * cost, _MOST_OVER_BUDGET * self.budget / paths)
            allowance = size * each_path + min(_SPARE_EVENTS, self.budget / 4)
            return lambda: chunk(self.generator(1, index), size, Meter(allowance, cancelled))

        return self._map([job(index) for index in range(count)], cancelled, 1.0)

    def _map(self, jobs: list[Callable[[], T]], cancelled: Event, share: float) -> Iterator[T]:
        threads = self.threads or min(os.cpu_count() or 1, _MOST_THREADS)
        pending: deque[Future[T]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            try:
                for done in range(len(jobs)):
                    # Few chunks are in flight, so memory does not grow with the number of paths.
                    pending.extend(map(pool.submit, jobs[done + len(pending) : done + 2 * threads]))
                    while not wait([pending[0]], _POLL_SECONDS).done:
                        self._report(share * done / len(jobs))
                    yield pending.popleft().result()
                    self._report(share * (done + 1) / len(jobs))
            finally:
                cancelled.set()

    def _report(self, fraction: float) -> None:
        if self.progress:
            self.progress(fraction)
