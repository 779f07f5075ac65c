"""The form for a first entry from the annual report, as far as it has been filled in."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from ruin_core.checks import choice, instance, number, records, store, text
from ruin_core.company import SEGMENTS
from ruin_core.company.assumptions import MAX_LINES
from ruinboard.workspace.annual_report import Reported, unused_name


@dataclass(frozen=True)
class Form:
    """`ids` has the identity of each row. Loading another insurer closes the form, and keeps its figures."""

    is_open: bool = True
    name: str = "Our company"
    currency: str = "EUR"
    capital: float | None = None
    requirement: float | None = None
    invested: float | None = None
    lines: tuple[Reported, ...] = (Reported("Line 1"),)
    ids: tuple[int, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        instance("is_open", self.is_open, bool)
        store(self, {"lines": records("lines", self.lines, Reported, 1, MAX_LINES)})
        if len(self.ids) != len(self.lines):
            store(self, {"ids": tuple(range(len(self.lines)))})
        amounts = [self.capital, self.requirement, self.invested]
        for row in self.lines:
            amounts += [row.premium, row.loss_ratio, row.expenses, row.reserves, row.claim_rate]
            if row.segment is not None:
                choice("segment", row.segment, SEGMENTS)
        for amount in amounts:
            number("A figure of the form", 0 if amount is None else amount, low=0)
        for name in (self.name, self.currency, *(row.name for row in self.lines)):
            text("A name", name)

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
