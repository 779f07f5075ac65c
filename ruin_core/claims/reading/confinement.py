"""Runs `unpacking` within limits of memory, time and output, so that no workbook can harm the caller."""

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from ruin_core.errors import InvalidInput

MAX_MEMORY = 2**30
MAX_SECONDS = 90
MAX_CONTENT = 200 * 2**20

_PROGRAM = Path(__file__).with_name("unpacking.py")
_TURNS = threading.BoundedSemaphore(2)  # or many uploads at once would add up their memory
_REMEDY = "Copy the date and amount columns into a new workbook, or save them as CSV."
_NO_PROCESS = "The program that opens workbooks could not be started. Try again, or save the claims as CSV."


def reports_on(data: bytes) -> Generator[list[Any], None, None]:
    """What `unpacking` finds in a workbook. Closing the generator ends the process."""
    with _TURNS:
        deadline = time.monotonic() + MAX_SECONDS
        with _unpacking(data) as output:
            started, room = bool(output.readline()), MAX_CONTENT
            while (line := output.readline(room)).endswith(b"\n"):
                room -= len(line)
                report = json.loads(line)
                if report == ["done"]:
                    return
                yield report
    if time.monotonic() >= deadline:
        raise InvalidInput(f"The workbook takes more than {MAX_SECONDS} seconds to open, which is the limit. {_REMEDY}")
    if not started:
        raise InvalidInput(_NO_PROCESS)
    if len(line) == room:
        raise InvalidInput(
            f"The workbook's cells hold more than {MAX_CONTENT // 2**20} MB, which is the limit. {_REMEDY}"
        )
    raise InvalidInput(
        f"The workbook needs more than {MAX_MEMORY // 2**20:,} MB of memory to open, which is the limit. The usual "
        f"cause is a long text repeated in many rows, or cells far outside the table. {_REMEDY}"
    )


@contextmanager
def _unpacking(data: bytes) -> Iterator[IO[bytes]]:
    # Not multiprocessing: a fork is unsafe among a server's threads, and a spawn runs the caller's script again.
    command = [sys.executable, "-P", str(_PROGRAM), str(MAX_MEMORY), str(MAX_SECONDS + 1)]
    environment = os.environ | {"RUST_BACKTRACE": "0"}  # a backtrace needs memory just when there is none
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        )
    except OSError:
        raise InvalidInput(_NO_PROCESS) from None
    assert process.stdin
    assert process.stdout
    timer = threading.Timer(MAX_SECONDS, process.kill)
    with process:
        try:
            timer.start()
            with suppress(OSError), process.stdin:  # if the process has ended, its output shows how
                process.stdin.write(data)
            yield process.stdout
        finally:
            timer.cancel()
            process.kill()
