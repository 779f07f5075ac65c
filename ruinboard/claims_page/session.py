"""The visitor's file and choices. They live in that visitor's session and in no shared cache."""

from dataclasses import dataclass, field, replace
from typing import Any

from ruin_core import RuinError, Scenario
from ruin_core.claims import Ledger, ReadOptions
from ruin_core.claims.ledger import ledger_from
from ruin_core.claims.reading.table import Table, read_tables
from ruinboard.claims_page import study
from ruinboard.claims_page.study import USUAL_LOADING, Study, Terms
from ruinboard.site import state


@dataclass
class ClaimsFile:
    name: str
    content: bytes
    invented: bool = False
    options: ReadOptions = field(default_factory=ReadOptions)
    tables: list[Table] = field(default_factory=list)
    ledger: Ledger | None = None
    outcome: Study | RuinError | None = None
    """None until the file has been read with these options."""
    chosen: dict[str, Any] = field(default_factory=dict)
    """The terms that the visitor has changed."""
    resampled: Terms | None = None
    """The terms for which an interval was asked."""
    adopted: Scenario | None = None

    def read(self) -> Study | RuinError:
        if self.outcome is None:
            try:
                self.tables = self.tables or read_tables(self.content, self.options.separator)
                self.ledger = ledger_from(self.tables, self.options)
                self.outcome = Study.of(self.name, self.ledger, state.scenario().target)
            except RuinError as error:
                self.outcome = error.with_traceback(None)
        return self.outcome

    def set_option(self, name: str, value: str | None) -> None:
        changes = {name: value}
        if name in ("sheet", "separator"):
            changes |= {"amount": None, "date": None}
        if name == "separator":
            self.tables = []
        self.options = replace(self.options, **changes)
        self.ledger = self.outcome = None
        self.chosen.pop("law", None)

    def terms(self, found: Study) -> Terms:
        target = state.scenario().target
        usual = Terms(found.fits.advised.name, found.ledger.days, USUAL_LOADING, found.suggested_capital, target)
        return replace(usual, **self.chosen)

    def choose(self, found: Study, name: str, value: Any) -> None:
        study.insurer(found, replace(self.terms(found), **{name: value}))  # refuses before anything has changed
        self.chosen[name] = value

    def adopt(self, found: Study) -> None:
        self.adopted = study.scenario(found, self.terms(found))
        state.load(self.adopted)


@dataclass
class Desk:
    file: ClaimsFile | None = None
    uploads: int = 0

    def open(self, file: ClaimsFile | None) -> None:
        self.file = file
        self.uploads += 1


def desk() -> Desk:
    return state.kept("claims", Desk)
