"""Calculations, remembered for each visitor; the slow ones are done by their worker, after the page is drawn.

Both `now` and `later` give a RuinError back instead of raising it. Nothing is shared between visitors, because a
scenario may hold an insurer's own claims.
"""

import math
import time
from collections import OrderedDict
from collections.abc import Callable, Container, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from threading import Lock
from typing import Any, TypeVar, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ruin_core import Company, Law
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.pausing import at_pauses
from ruin_core.progress import Progress
from ruin_core.results import Pending, Result, caught
from ruinboard import wording
from ruinboard.site.session import precedence, state
from ruinboard.site.workers.worker import Pause, Worker

T = TypeVar("T")

_MISSING = object()
_MOST_RESULTS = 120
_HEAD_START_SECONDS = 0.15  # The browser draws a new answer before slow work takes the processor.
# Results that come within this time are drawn together. It grows with each drawing, or a busy server would get busier.
_REDRAW_SECONDS, _SLOWEST_REDRAWS = 0.5, 3
_MOMENT_SECONDS = 0.25  # An answer that is nearly there is worth this much waiting.
_SLOW_SECONDS = 0.2  # of the processor
_CLICK_SECONDS = 2.0  # For the browser to ask for a download, whose button the next run replaces.
_REPORT_SECONDS = 0.6  # Each step of the progress bar makes the browser go over the whole page.


@dataclass(frozen=True)
class _Job:
    label: str
    task: Callable[..., Any]
    stays_here: bool


@dataclass
class _Memory:
    results: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)
    waiting: OrderedDict[Hashable, _Job] = field(default_factory=OrderedDict)
    # What the page in view has asked for is never forgotten, or it would be asked for without end.
    in_view: set[Hashable] = field(default_factory=set)
    slow_kinds: set[object] = field(default_factory=set)
    claim_law: Law | None = None
    # How many runs in a row slow work has started, and not the visitor: with this run, and with the one it asks for.
    redraws: int = 0
    redraws_next: int = 0
    answered_at: float = -math.inf
    worker: Worker = field(default_factory=Worker)
    # A replaced run may still be working something out.
    lock: Lock = field(default_factory=Lock)

    def result(self, key: Hashable) -> Any:
        with self.lock:
            self.in_view.add(key)
            if key in self.results:
                self.results.move_to_end(key)
            return self.results.get(key, _MISSING)

    def recall(self, key: Hashable, work_out: Callable[[], T]) -> T:
        result = self.result(key)
        return self.keep(key, work_out()) if result is _MISSING else cast(T, result)

    def do(self, key: Hashable, job: _Job, progress: Progress) -> None:
        if job.stays_here:
            self.worker.rest()
            self.keep(key, caught(job.task, progress=progress))
        else:
            self.keep(key, self.worker.do(key, job.task, progress))

    def keep(self, key: Hashable, result: T) -> T:
        with self.lock:
            self.results[key] = result
            while len(self.results) > max(_MOST_RESULTS, len(self.in_view)):
                self.results.popitem(last=False)
        return result

    def keep_only(self, keys: Container[Hashable]) -> None:
        with self.lock:
            self.results = OrderedDict((key, result) for key, result in self.results.items() if key in keys)


def _memory() -> _Memory:
    return state.kept("memory", _Memory)


def _key(function: Callable[..., Any], args: tuple[Any, ...]) -> Hashable:
    """Pages define their functions anew on every run, so a function is known by its code."""
    plain = getattr(function, "__wrapped__", function)
    enclosed = tuple(cell.cell_contents for cell in plain.__closure__ or ())
    return plain.__code__, enclosed, getattr(function, "__self__", None), args


def now(function: Callable[..., T], *args: Hashable) -> Result[T]:
    """`function(*args)`, for quick theory. It must depend on its arguments only, and they must be hashable."""
    return _memory().recall(_key(function, args), partial(caught, function, *args))


def _theory(function: Callable[..., T], *args: Hashable) -> Result[T]:
    """Like `now`, but a kind that has proved slow for this visitor's book is waited for, and done by their worker.

    A company's stays here, where its tables are kept: they are what makes its sliders quick.
    """
    memory, key, task = _memory(), _key(function, args), partial(function, *args)

    def work_out() -> Result[T]:
        subjects = tuple(each if isinstance(each, str) else type(getattr(each, "model", each)) for each in args)
        kind, began = (function.__module__, function.__qualname__, subjects, state.loads()), time.thread_time()
        if kind in memory.slow_kinds:
            return memory.worker.do(key, partial(_unheeding, task), _go_on)
        result = caught(task)
        if time.thread_time() - began > _SLOW_SECONDS and Company not in subjects:
            memory.slow_kinds.add(kind)
        return result

    return memory.recall(key, work_out)


def _unheeding(task: Callable[[], T], progress: Progress) -> T:
    """Makes slow work of a task that cannot report its progress."""
    return task()


def _go_on(fraction: float = 0.0) -> None:
    """Touching the session lets other visitors' answers go first, and stops a run that a newer one has replaced."""
    _memory()


def later(label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
    """`function(*args, progress=...)`, or `Pending` until the page is drawn and `finish` has worked it out.

    The function should call `progress(fraction)` often: that is where a new slider position cancels it. It runs in
    another process, so it must be a module's own, and can change nothing here.
    """
    return _awaited(label, function, args, stays_here=False)


def later_but_first(label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
    """The same, ahead of all that the page has asked for."""
    result, waiting, key = later(label, function, *args), _memory().waiting, _key(function, args)
    if key in waiting:
        waiting.move_to_end(key, last=False)
    return result


def later_here(label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
    """The same in the server's own process, for a function that waits for something or changes its arguments."""
    return _awaited(label, function, args, stays_here=True)


def _awaited(label: str, function: Callable[..., T], args: tuple[Any, ...], stays_here: bool) -> Result[T]:
    memory, key = _memory(), _key(function, args)
    if (result := memory.result(key)) is not _MISSING:
        return cast(Result[T], result)
    memory.waiting[key] = _Job(label, partial(function, *args), stays_here)
    return Pending(f"{label}…")


@dataclass(frozen=True)
class _PageCalculator:
    sampling: Sampling

    def now(self, function: Callable[..., T], *args: Hashable) -> Result[T]:
        return _theory(function, *args)

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
        return later(label, function, *args)


def calculator() -> Calculator:
    """The visitor's own: it remembers results, and leaves slow work until the page is drawn."""
    return _PageCalculator(state.sampling())


def begin() -> None:
    at_pauses.set(_go_on)
    memory, law = _memory(), state.workspace().insurer.claim_size
    memory.redraws, memory.redraws_next = memory.redraws_next, 0
    if memory.redraws:  # Nobody is waiting for this run.
        precedence.release()
    if memory.claim_law and memory.claim_law.holds_data and memory.claim_law is not law:
        # Old results would keep a million claims alive for each position of a slider.
        memory.keep_only(memory.in_view)
        memory.worker.dismiss()
    memory.claim_law = law
    memory.waiting, memory.in_view = OrderedDict(), set()


def wait_a_moment() -> None:
    """Do what has been asked for so far, as far as that is quick, so that the page can open with its whole answer."""
    memory, until = _memory(), time.monotonic() + _MOMENT_SECONDS

    def progress(fraction: float) -> None:
        _go_on(fraction)
        if time.monotonic() > until:
            raise Pause

    with suppress(Pause):
        while memory.waiting and not memory.redraws:
            key, job = next(iter(memory.waiting.items()))
            progress(0)
            memory.do(key, job, progress)
            memory.waiting.pop(key, None)


def note_answer() -> None:
    """The page's answer has been sent, so other visitors may go on."""
    memory = _memory()
    precedence.release()
    if not memory.redraws:
        memory.answered_at = time.monotonic()


def forget() -> None:
    """Drop every result, since some may hold a claims file that has been closed."""
    memory = _memory()
    memory.keep_only(())
    memory.worker.dismiss()


def finish(*, after_click: bool = False) -> None:
    """Do the work that the page is waiting for, in order, and draw the page again once there is enough to show."""
    memory = _memory()
    redraws = memory.redraws
    if not memory.waiting:
        memory.worker.rest()
        return
    bar = st.container(key="progress").empty()
    time.sleep(_CLICK_SECONDS if after_click else max(memory.answered_at + _HEAD_START_SECONDS - time.monotonic(), 0))
    show_by = time.monotonic() + _REDRAW_SECONDS * min(redraws + 1, _SLOWEST_REDRAWS)
    with suppress(Pause):
        for done, (key, job) in enumerate(tuple(memory.waiting.items())):
            progress = _progress(bar, job.label, show_by if done else math.inf)
            progress(0)
            memory.do(key, job, progress)
    memory.redraws_next = redraws + 1
    st.rerun()


def _progress(bar: DeltaGenerator, label: str, pause_at: float) -> Progress:
    reported, furthest = time.monotonic(), 0.0

    def progress(fraction: float) -> None:
        nonlocal reported, furthest
        furthest = min(max(furthest, fraction), 1.0)  # A search that starts one simulation after another goes on.
        _go_on(fraction)
        if time.monotonic() > pause_at:
            raise Pause
        if time.monotonic() - reported > _REPORT_SECONDS:
            reported = time.monotonic()
            bar.progress(furthest, f"{wording.markdown(label)}…")

    return progress
