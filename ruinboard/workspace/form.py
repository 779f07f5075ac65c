"""The form for a first entry from a filing or the annual report, as far as it has been filled in."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from ruin_core.checks import instance, store, text
from ruin_core.company import SEGMENTS
from ruin_core.filings.filing import Filing, Reported
from ruin_core.filings.starting import likely_unit
from ruinboard.workspace.annual_report import unused_name


@dataclass(frozen=True)
class Form(Filing):
    """`ids` has the identity of each row. Loading another insurer closes the form, and keeps its figures."""

    currency: str = "EUR"
    is_open: bool = True
    name: str = "Our company"
    ids: tuple[int, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        instance("is_open", self.is_open, bool)
        text("name", self.name)
        if len(self.ids) != len(self.lines):
            store(self, {"ids": tuple(range(len(self.lines)))})

    def with_filing(self, filing: Filing) -> Self:
        """What the file does not give stays as it was typed, unless that came from another filing's templates."""
        blank = replace(self, **vars(Filing(currency=self.currency, euro=self.euro))) if self.is_checked else self
        read = {key: value for key, value in vars(filing).items() if value not in (None, "")}
        first = max(self.ids) + 1  # New rows get boxes of their own.
        new = replace(blank, **read, ids=tuple(range(first, first + len(filing.lines))))
        return replace(new, unit=filing.unit or likely_unit(new) or blank.unit)

    @property
    def rows(self) -> dict[int, Reported]:
        return dict(zip(self.ids, self.lines, strict=True))

    def with_figure(self, id: int, name: str, value: Any) -> Self:
        """A row that has not been named takes the name of its segment."""
        if (row := self.rows.get(id)) is None:
            return self
        is_unnamed = row.name.removeprefix("Line ").isdecimal() and row.name.startswith("Line ")
        if name == "segment" and value and is_unnamed and all(SEGMENTS[value].title != x.name for x in self.lines):
            row = replace(row, name=SEGMENTS[value].title)
        return self._with_rows(self.rows | {id: replace(row, **{name: value})})

    def with_another_row(self) -> Self:
        return self._with_rows(self.rows | {max(self.ids) + 1: Reported(unused_name([x.name for x in self.lines]))})

    def without_row(self, id: int) -> Self:
        return self._with_rows({each: row for each, row in self.rows.items() if each != id} or self.rows)

    def _with_rows(self, rows: dict[int, Reported]) -> Self:
        return replace(self, lines=tuple(rows.values()), ids=tuple(rows))
