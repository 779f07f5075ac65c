"""One reading of a claims file, on a thread of its own, so that no later run stops it or starts it again."""

from concurrent.futures import Future, wait
from threading import Thread

from ruin_core import RuinError
from ruin_core.claims import Ledger, ReadOptions
from ruin_core.claims.ledger import ledger_from
from ruin_core.claims.reading.table import Listing, read_tables
from ruinboard.content.claims.study import Study
from ruinboard.content.figures import Progress

_GLANCE_SECONDS = 0.1


class Reading:
    """`tables` spares the first step, if an earlier reading has taken it."""

    def __init__(self, name: str, content: bytes, options: ReadOptions, target: float, tables: list[Listing]) -> None:
        self.tables = tables
        self.ledger: Ledger | None = None
        self._progress = 0.1
        self._outcome: Future[Study | RuinError] = Future()
        Thread(target=self._read, args=(name, content, options, target), daemon=True).start()

    def _read(self, name: str, content: bytes, options: ReadOptions, target: float) -> None:
        try:
            self.tables = self.tables or read_tables(content, options.separator)
            self._progress = 0.4
            self.ledger = ledger_from(self.tables, options)
            self._progress = 0.8
            self._outcome.set_result(Study.of(name, self.ledger, target))
        except RuinError as error:
            self._outcome.set_result(error.with_traceback(None))
        except BaseException as fault:  # Raised again on the page, which would otherwise wait for ever.
            self._outcome.set_exception(fault)

    def outcome(self, patience: float = 0) -> Study | RuinError | None:
        """None if it is not there within so many seconds."""
        return self._outcome.result() if wait([self._outcome], patience).done else None

    def follow(self, progress: Progress) -> None:
        """Report progress until the reading is over."""
        while self.outcome(_GLANCE_SECONDS) is None:
            progress(self._progress)
