"""The visitor's file and choices. They live in that visitor's session and in no shared cache."""

from dataclasses import dataclass, field, replace
from typing import Any

from ruin_core import RuinError
from ruin_core.claims import ReadOptions
from ruin_core.claims.reading.table import Listing
from ruinboard.content.claims.source import Source
from ruinboard.content.claims.study import Study
from ruinboard.content.claims.tails import Parts
from ruinboard.site.claims.adoption import OtherChanges
from ruinboard.site.claims.reader import Reading
from ruinboard.site.session import changes, state, work
from ruinboard.workspace import Workspace


@dataclass(frozen=True)
class Adoption:
    """What was last adopted, from which workspace, and the stamp of the terms that it gave."""

    parts: Parts
    with_spread: bool
    other_changes: OtherChanges
    before: Workspace
    stamp: str
    source: Source


@dataclass
class ClaimsFile:
    """A file with all that the visitor has chosen for it.

    Attributes:
        target: The limit when the file was opened.
        shared, by_line: The terms that the visitor has changed, for the whole file and for each of its lines.
        matches: For a line of the file, the company's line that it is; or its own name, if it is a new one.
        into: Where the claims are to go, if that was chosen.
        tab, line: The tab that was last open, and the line that the tabs show.
        with_spread: Whether a line takes the file's variation of the claim count from year to year.
        reviewing: Whether the page shows what adopting would change.
        resampled: The claims for which an interval was asked.
    """

    name: str
    content: bytes
    target: float
    invented: bool = False
    options: ReadOptions = field(default_factory=ReadOptions)
    shared: dict[str, Any] = field(default_factory=dict)
    by_line: dict[str, dict[str, Any]] = field(default_factory=dict)
    matches: dict[str, str] = field(default_factory=dict)
    into: str | None = None
    tab: str | None = None
    line: str | None = None
    with_spread: bool = True
    other_changes: OtherChanges = field(default_factory=OtherChanges)
    reviewing: bool = False
    resampled: Parts | None = None
    adoption: Adoption | None = None
    reading: Reading = field(init=False)

    def __post_init__(self) -> None:
        self._read([])

    def _read(self, tables: list[Listing]) -> None:
        self.reading = Reading(self.name, self.content, self.options, self.target, tables)

    def set_option(self, name: str, value: str | None) -> None:
        self.options = self.options.changed(name, value)
        self._read([] if name == "separator" else self.reading.tables)

    def match(self, line: str, own: str) -> None:
        chosen = self.by_line.get(self.matches.get(line, line), {})
        self.matches, self.by_line = self.matches | {line: own}, {own: chosen} | self.by_line

    def forget_choices(self) -> None:
        self.shared, self.by_line, self.into, self.other_changes, self.reviewing = {}, {}, None, OtherChanges(), False

    def change_as_well(self, **other_changes: Any) -> None:
        self.other_changes = replace(self.other_changes, **other_changes)


@dataclass
class FileSlot:
    """`last` is the ledger that was open, until the next has been read. `refusal` is why that could not be."""

    file: ClaimsFile | None = None
    last: ClaimsFile | None = None
    refusal: str = ""

    def open(self, file: ClaimsFile | None) -> None:
        self.file, self.last, self.refusal = file, file and (self.last or self.file), ""
        work.forget()
        changes.forget("claims_")

    def go_back(self, refusal: str = "") -> None:
        self.file, self.last, self.refusal = self.last or self.file, None, refusal

    def outcome(self, patience: float) -> Study | RuinError | None:
        """Of the open file. One that holds no table leaves nothing to choose, so the last ledger comes back."""
        outcome = self.file.reading.outcome(patience) if self.file else None
        if isinstance(outcome, Study):
            self.last = None
        elif outcome and self.file and self.last and not self.file.reading.tables:
            self.go_back(f"“{self.file.name}” did not open, so “{self.last.name}” is still open. {outcome}")
            return self.outcome(patience)
        return outcome


def slot() -> FileSlot:
    return state.kept("claims", FileSlot)
