"""The program that the workers run. It imports everything once, then forks itself for each that the server asks for.

The server cannot fork, having threads; and `multiprocessing` would run Streamlit's current page in each new process.
Every process here ends when the server's end of its socket closes, so none outlives the server.
"""

import gc
import os
import signal
import socket
import sys
import time
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import NoReturn

from ruin_core.results import caught
from ruinboard.site.workers import pickling, priority

BORN, PROGRESS, DONE, FAULT, STOPPED = "born", "progress", "done", "fault", "stopped"
ON_IDLE_CORES, NICE = b"i", b"n"

_IDLE_SECONDS = 120
_REPORT_SECONDS = 0.1
_NEEDED = ("ruinboard.report", "ruinboard.content.board.following")


class _Stopped(BaseException):
    """Not an `Exception`, so that no calculation takes it for a failure of its own."""


def _work(parcel: tuple[bytes, bytes], shared_results: pickling.SharedResults, line: Connection, stop: Event) -> None:
    reported, last_words = 0.0, tuple[object, ...]()

    def progress(fraction: float, *words: object) -> None:
        nonlocal reported, last_words
        if stop.is_set():
            raise _Stopped
        if words != last_words or time.monotonic() - reported > _REPORT_SECONDS:
            reported, last_words = time.monotonic(), words
            line.send((PROGRESS, (fraction, *words)))

    try:
        task, shared = pickling.open_task(parcel, shared_results)
        line.send((DONE, pickling.pack_result(caught(task, progress=progress), shared)))
    except _Stopped:
        line.send((STOPPED, None))
    except Exception:
        line.send((FAULT, traceback.format_exc()))


def _assist(line: Connection) -> None:
    """A message is a task, or None to stop the last one. Each task gets one last reply."""
    tasks: SimpleQueue[tuple[tuple[bytes, bytes], Event]] = SimpleQueue()
    shared_results: pickling.SharedResults = {}

    def listen() -> NoReturn:
        stop = Event()
        with suppress(EOFError, OSError):
            while True:
                if (parcel := line.recv()) is None:
                    stop.set()
                else:
                    tasks.put((parcel, stop := Event()))
        os._exit(0)

    Thread(target=listen, daemon=True).start()
    with suppress(Empty, OSError):
        while True:
            parcel, stop = tasks.get(timeout=_IDLE_SECONDS)
            _work(parcel, shared_results, line, stop)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Or each ended worker would stay as a zombie.
    for module in _NEEDED:
        import_module(module)
    gc.freeze()  # A collection would write to every page of memory, and so copy it.
    orders = socket.socket(fileno=int(sys.argv[1]))
    while True:
        manner, lines, _, _ = socket.recv_fds(orders, 1, 1)
        if not lines:
            return
        if os.fork() == 0:
            try:
                orders.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                line = Connection(lines[0])
                line.send((BORN, os.getpid()))
                priority.lower(to_idle=manner == ON_IDLE_CORES)
                _assist(line)
            finally:
                os._exit(0)
        os.close(lines[0])


if __name__ == "__main__":
    main()
