"""The visitor's file and choices. They live in that visitor's session and in no shared cache."""

from dataclasses import dataclass, field, replace
from typing import Any

from ruin_core import Scenario
from ruin_core.claims import ReadOptions
from ruin_core.claims.reading.table import Listing
from ruinboard.content.claims import study
from ruinboard.content.claims.reading import Reading
from ruinboard.content.claims.study import USUAL_LOADING, Study, Terms
from ruinboard.site.session import changes, state, work


@dataclass
class ClaimsFile:
    name: str
    content: bytes
    target: float
    """The limit when the file was opened, which the suggested capital is to meet."""
    invented: bool = False
    options: ReadOptions = field(default_factory=ReadOptions)
    chosen: dict[str, Any] = field(default_factory=dict)
    """The terms that the visitor has changed."""
    resampled: Terms | None = None
    """The terms for which an interval was asked."""
    adopted: Scenario | None = None
    reading: Reading = field(init=False)

    def __post_init__(self) -> None:
        self._read([])

    def _read(self, tables: list[Listing]) -> None:
        self.reading = Reading(self.name, self.content, self.options, self.target, tables)

    def set_option(self, name: str, value: str | None) -> None:
        changes = {name: value}
        if name in ("sheet", "separator"):
            changes |= {"amount": None, "date": None}
        self.options = replace(self.options, **changes)
        self.chosen.pop("law", None)
        self._read([] if name == "separator" else self.reading.tables)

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
class FileSlot:
    file: ClaimsFile | None = None

    def open(self, file: ClaimsFile | None) -> None:
        self.file = file
        work.forget()
        changes.forget("claims_")


def slot() -> FileSlot:
    return state.kept("claims", FileSlot)
