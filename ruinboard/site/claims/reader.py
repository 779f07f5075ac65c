"""One reading of a claims file, on a thread of its own, so that no later run stops it or starts it again."""

from concurrent.futures import Future, wait
from functools import partial
from threading import Thread

from ruin_core import RuinError
from ruin_core.claims import Ledger, ReadOptions
from ruin_core.claims.reading.table import WORKBOOK_START, Listing, read_tables
from ruin_core.pausing import at_pauses
from ruin_core.progress import Progress
from ruinboard.content.claims import reading
from ruinboard.content.claims.study import Study
from ruinboard.site.session import precedence
from ruinboard.site.workers.worker import Worker

_GLANCE_SECONDS = 0.1
_SMALL_BYTES = 500_000  # Such a file is read before another process has loaded pandas.


class Reading:
    """`tables` spares the first step, if an earlier reading has taken it."""

    def __init__(self, name: str, content: bytes, options: ReadOptions, target: float, tables: list[Listing]) -> None:
        self.tables = tables
        self.ledger: Ledger | None = None
        self._progress = 0.1
        self._outcome: Future[Study | RuinError] = Future()
        Thread(target=self._run, args=(name, content, options, target), daemon=True).start()

    def _run(self, name: str, content: bytes, options: ReadOptions, target: float) -> None:
        at_pauses.set(precedence.give_way)
        try:
            self._outcome.set_result(self._read(name, content, options, target))
        except RuinError as error:
            self._outcome.set_result(error.with_traceback(None))
        except BaseException as fault:  # Raised again on the page, which would otherwise wait for ever.
            self._outcome.set_exception(fault)

    def _read(self, name: str, content: bytes, options: ReadOptions, target: float) -> Study | RuinError:
        # A workbook is opened by a process of its own, and only the server can limit how many of those there are.
        if not self.tables and content.startswith(WORKBOOK_START):
            self.tables = read_tables(content, options.separator)
        task, worker = partial(reading.read, name, self.tables or content, options, target), Worker()
        try:
            found = task(self._note) if len(content) <= _SMALL_BYTES else worker.do(name, task, self._note)
        finally:
            worker.dismiss()
        if isinstance(found, RuinError):
            return found
        self.tables, self.ledger = self.tables or found.tables, found.ledger
        return found.outcome

    def _note(self, fraction: float) -> None:
        self._progress = max(self._progress, fraction)

    def outcome(self, patience: float = 0) -> Study | RuinError | None:
        """None if it is not there within so many seconds."""
        return self._outcome.result() if wait([self._outcome], patience).done else None

    def follow(self, progress: Progress) -> None:
        """Report progress until the reading is over."""
        while self.outcome(_GLANCE_SECONDS) is None:
            progress(self._progress)
