"""From the bytes of a claims file to its study."""

from dataclasses import dataclass

from ruin_core import RuinError
from ruin_core.claims import Ledger, ReadOptions
from ruin_core.claims.ledger import ledger_from
from ruin_core.claims.reading.table import Listing, read_tables
from ruin_core.progress import Progress
from ruinboard.content.claims.study import Study


@dataclass(frozen=True, eq=False)
class Read:
    """As far as the reading got. `tables` is empty if they were given."""

    outcome: Study | RuinError
    tables: list[Listing]
    ledger: Ledger | None = None


def read(name: str, source: bytes | list[Listing], options: ReadOptions, target: float, progress: Progress) -> Read:
    tables, ledger = [], None
    try:
        if isinstance(source, bytes):
            source = tables = read_tables(source, options.separator)
        progress(0.4)
        ledger = ledger_from(source, options)
        progress(0.8)
        return Read(Study.of(name, ledger, target), tables, ledger)
    except RuinError as error:
        return Read(error.with_traceback(None), tables, ledger)
