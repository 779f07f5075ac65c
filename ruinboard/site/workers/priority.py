"""How a worker gives way to the server, on Linux.

A process that is merely nice keeps its core to the end of its turn, and an answer passes between the server's threads
many times. So a worker runs only on an idle core. If other programs leave it none, it is replaced by a nice one.
"""

import os
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_NICENESS = 10
# Beside a busy program it gets 0.3% of a core. Among thirty of its own kind on one core it still gets more than this.
_LEAST_SHARE, _OVER_SECONDS = 0.03, 2.0
_STATE, _USER_TICKS, _SYSTEM_TICKS = 0, 11, 12  # The fields of /proc/…/stat, after the name.


def lower(*, to_idle: bool) -> None:
    """Of this process, for good: only a privileged one may raise it again."""
    os.nice(_NICENESS)
    if to_idle and sys.platform == "linux":
        with suppress(OSError):  # Some sandboxes forbid it.
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


@dataclass
class Gauge:
    """The share of a core that a process gets while it has work."""

    process: int
    _since: tuple[float, float] | None = None

    def reset(self) -> None:
        self._since = None

    def is_starved(self) -> bool:
        now = time.monotonic()
        if self._since and now - self._since[0] < _OVER_SECONDS:
            return False
        try:
            fields = Path(f"/proc/{self.process}/stat").read_text().rpartition(")")[2].split()
        except OSError:
            return False
        used = (int(fields[_USER_TICKS]) + int(fields[_SYSTEM_TICKS])) / os.sysconf("SC_CLK_TCK")
        before, self._since = self._since, (now, used)
        return before is not None and fields[_STATE] == "R" and used - before[1] < _LEAST_SHARE * (now - before[0])
