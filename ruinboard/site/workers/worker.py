"""The server's side of a worker: a process that works for one visitor alone, on one task at a time."""

import math
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from threading import Lock
from typing import Any, TypeVar, cast

from ruin_core import NoAnswer, RuinError
from ruin_core.results import caught
from ruinboard.site.workers import pickling, priority, process

T = TypeVar("T")

_GLANCE_SECONDS = 0.05
_CROWDED_SECONDS = 600  # After one has starved, new workers are merely nice for so long.
_LOST = (
    "The calculation broke off, most likely for lack of memory. Try fewer paths or a smaller file, or reload the "
    "page when the server is less busy."
)


class Pause(BaseException):
    """Raised by a `progress` that stops listening for a moment, and still wants the result."""


class _Starved(Exception):
    """Other programs leave the process no core."""


class _Source:
    """The process that workers are forked from."""

    def __init__(self) -> None:
        self.crowded_until = -math.inf
        self._lock = Lock()
        self._start()

    def _start(self) -> None:
        self._orders, theirs = socket.socketpair()
        command = [sys.executable, "-P", "-m", process.__name__, str(theirs.fileno())]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        with theirs:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], env=environment
            )

    def new_post(self) -> "_Connection":
        on_idle_cores = time.monotonic() > self.crowded_until
        ours, theirs = socket.socketpair()
        with self._lock, ours, theirs:
            if self._process.poll() is not None:
                self._orders.close()
                self._start()
            socket.send_fds(self._orders, [process.ON_IDLE_CORES if on_idle_cores else process.NICE], [theirs.fileno()])
            return _Connection(Connection(ours.detach()), on_idle_cores)

    def close(self) -> None:
        self._orders.close()
        self._process.kill()
        self._process.wait()


_source: _Source | None = None


@contextmanager
def available() -> Iterator[None]:
    """Outside this block, and on systems that cannot fork safely, a task is done in the thread that asks for it."""
    global _source
    _source = source = _Source() if sys.platform == "linux" else None
    try:
        yield
    finally:
        _source = None
        if source:
            source.close()


@dataclass
class _Connection:
    """One process. It also ends when this is dropped.

    Attributes:
        busy: It owes its last reply.
        key: The task that it is on, unless that has been told to stop.
        heard: What that task last reported.
    """

    line: Connection
    may_starve: bool
    gauge: priority.Gauge | None = None
    busy: bool = False
    key: Hashable = None
    heard: tuple[Any, ...] = (0.0,)
    shared: tuple[Any, ...] = ()

    def stop(self) -> None:
        if self.key is not None:
            self.key, self.shared = None, ()
            with suppress(OSError):
                self.line.send(None)

    def end(self) -> None:
        """Not by closing, which would be unsafe while another run listens."""
        with suppress(OSError), socket.socket(fileno=os.dup(self.line.fileno())) as same:
            same.shutdown(socket.SHUT_RDWR)

    def comes_free(self, seconds: float, progress: Callable[..., object]) -> bool:
        self.stop()
        deadline = time.monotonic() + seconds
        while self.busy and time.monotonic() < deadline:
            progress(0.0)
            if self.line.poll(_GLANCE_SECONDS):
                self._listen()
        return not self.busy

    def begin(self, key: Hashable, task: object, shared_results: pickling.SharedResults) -> None:
        parcel, shared = pickling.pack_task(task, shared_results)
        self.busy, self.key, self.heard, self.shared = True, key, (0.0,), tuple(shared)
        if self.gauge:
            self.gauge.reset()
        self.line.send(parcel)

    def _listen(self) -> tuple[str, Any]:
        kind, content = self.line.recv()
        if kind == process.BORN:
            self.gauge = priority.Gauge(content) if self.may_starve else None
        elif kind == process.PROGRESS:
            self.heard = content
        else:
            self.busy = False
        return kind, content

    def result(self, progress: Callable[..., object]) -> Any:
        while True:
            while self.line.poll(0):
                kind, content = self._listen()
                if not self.busy:
                    shared, self.key, self.shared = self.shared, None, ()
                    if kind == process.FAULT:
                        raise RuntimeError(f"A worker failed:\n{content}")
                    return pickling.open_result(content, list(shared))
            if self.gauge and self.gauge.is_starved():
                raise _Starved
            progress(*self.heard)
            self.line.poll(_GLANCE_SECONDS)


class Worker:
    """Its process starts with the first task, and keeps the library's caches until it has been idle for a while.

    Args:
        patience: Seconds for a task to stop when told to. After that the process is replaced, and its caches lost.

    Attributes:
        shared_results: A task that is given this finds in it what earlier ones left, while the process lives.
    """

    def __init__(self, patience: float = 0.5) -> None:
        self.shared_results: pickling.SharedResults = {}
        self._patience = patience
        self._post: _Connection | None = None
        self._turn = Lock()  # A replaced run may still be listening.

    def do(self, key: Hashable, task: Callable[..., T], progress: Callable[..., object]) -> T | RuinError:
        """`task(progress=...)`, whose reports reach `progress` here. If that raises, the task is stopped.

        After a `Pause` it goes on, and the next call with the same `key` takes it up.
        """
        if (source := _source) is None:
            return caught(task, progress=progress)
        with self._turn:
            for _ in range(2):  # The first process may have ended for being idle.
                try:
                    return cast(T | RuinError, self._delegate(source, key, task, progress))
                except (EOFError, OSError):
                    self._post = None
                    progress(0.0)
        return NoAnswer(_LOST)

    def _delegate(self, source: _Source, key: Hashable, task: object, progress: Callable[..., object]) -> Any:
        post = self._post
        if post is None or (post.key != key and not post.comes_free(self._patience, progress)):
            self.dismiss()
            post = self._post = source.new_post()
        if not post.busy:
            post.begin(key, task, self.shared_results)
        try:
            return post.result(progress)
        except Pause:
            raise
        except _Starved:
            source.crowded_until = time.monotonic() + _CROWDED_SECONDS
            self.dismiss()
            return self._delegate(source, key, task, progress)
        except BaseException:
            post.stop()
            raise

    def rest(self) -> None:
        """Stop a task that was left running."""
        with self._turn:
            if self._post:
                self._post.stop()

    def dismiss(self) -> None:
        """End the process, with all that it knows. The next task starts another."""
        post, self._post = self._post, None
        self.shared_results.clear()
        if post:
            post.end()
