"""The supervisor's public templates: Implementing Regulations 2015/2452 and 2023/895.

Figures are found by their row and column codes, and a template is known by the row codes that it has. Layouts, labels
and the names of sheets differ from insurer to insurer.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ruin_core.claims.reading.sheet import Sheet
from ruin_core.company import SEGMENTS, Solvency
from ruin_core.errors import InvalidInput
from ruin_core.filings.accounts import LineAccounts, usual_year
from ruin_core.filings.cells import Cell, amounts, filled_rows, stated
from ruin_core.filings.filing import Filing

BALANCE, PREMIUMS, PROVISIONS, FUNDS, MODULES, MINIMUM = "S.02.01", "S.05.01", "S.17.01", "S.23.01", "S.25.01", "S.28"
# The rows that each has, and one that it lacks. The first that fits is taken.
_SIGNS = {
    MINIMUM: ((340, 350, 400), 360),
    BALANCE: ((60, 70, 500), 0),
    PREMIUMS: ((300, 400, 550), 10),
    "the liabilities": ((900,), 0),
    FUNDS: ((540, 580), 0),
    PROVISIONS: ((250, 260), 0),
    MODULES: ((10, 20, 50, 130), 0),
}
_ORDER = ("medical", "income", "workers", *list(SEGMENTS)[:9], "re_health", "re_casualty", "re_marine", "re_property")
_MODULES = {"market": 10, "default": 20, "life": 30, "health": 40, "non_life": 50}
_GROSS_PREMIUM = (210, 220, 230)
_ROW, _COLUMN = re.compile(r"R(\d{4})", re.IGNORECASE), re.compile(r"C(\d{4})", re.IGNORECASE)
_TITLE = re.compile(r"\bSE?\.(\d\d\.\d\d)")
_ROUNDING = 0.001  # of a total, beside one unit for each figure in it


@dataclass
class _Template:
    """`cells` are by their row and column codes."""

    rows: set[int] = field(default_factory=set)
    cells: dict[tuple[int, int], tuple[Sheet, int, int]] = field(default_factory=dict)

    @property
    def name(self) -> str | None:
        return next(
            (name for name, (has, lacks) in _SIGNS.items() if self.rows >= set(has) and lacks not in self.rows), None
        )


def _templates(sheet: Sheet, captions: list[str]) -> Iterator[_Template]:
    """A new one starts at another title."""
    found, title, columns = _Template(), "", dict[int, int]()
    for row, texts in filled_rows(sheet).items():
        code = None
        for at, text in texts.items():
            if match := _ROW.fullmatch(text):
                found.rows.add(code := int(match[1]))
            elif match := _COLUMN.match(text):
                columns[at] = int(match[1]) if match.end() == len(text) else 0  # Several codes in one cell are none.
            elif code and columns.get(at):
                found.cells.setdefault((code, columns[at]), (sheet, row, at))
            elif not code and (match := _TITLE.search(text)) and match[1] != title:
                yield found
                found, title, columns = _Template(), match[1], {}
        captions += [" ".join(texts.values())] * (code is None)
    yield found


@dataclass(frozen=True)
class Templates:
    by_name: dict[str, _Template]
    captions: list[str]
    decimal: str | None

    @classmethod
    def among(cls, sheets: Sequence[Sheet], decimal: str | None) -> "Templates":
        by_name, captions = dict[str, _Template](), list[str]()
        for found in (each for sheet in sheets for each in _templates(sheet, captions)):
            if name := found.name:
                whole = by_name.setdefault(name, found)
                whole.rows, whole.cells = whole.rows | found.rows, found.cells | whole.cells
        return cls(by_name, captions, decimal)

    def table(self, name: str, rows: Sequence[int], columns: Sequence[int]) -> dict[tuple[int, int], float]:
        """Without the cells that are empty."""
        cells = self.by_name.get(name, _Template()).cells
        asked = {(row, column): cells[row, column] for row in rows for column in columns if (row, column) in cells}
        values = amounts([Cell(*cell, f"{_place(name, *key)},") for key, cell in asked.items()], self.decimal)
        return {key: value for key, value in zip(asked, values, strict=True) if value is not None}

    def figure(self, name: str, row: int, *columns: int) -> float | None:
        """From the first of the columns that has one."""
        return next(iter(self.table(name, [row], columns).values()), None)

    def filing(self) -> Filing:
        for name, holds in ((PREMIUMS, "premiums and claims"), (PROVISIONS, "reserves")):
            if name not in self.by_name:
                raise InvalidInput(
                    f"The workbook has no template {name}, which gives the {holds}. Add it, with its codes."
                )
        lines, notes = usual_year(list(self._lines()))
        modules: dict[str, Any] = {key: self.figure(MODULES, row, 110, 30, 40) for key, row in _MODULES.items()}
        if any(modules.values()):
            adjustments = sum(abs(self.figure(MODULES, row, 100) or 0.0) for row in (140, 150))
            modules = {key: amount or 0.0 for key, amount in modules.items()} | {"deferred_tax": adjustments}
            modules["operational"] = self.figure(MODULES, 130, 100)
        unit, currency = stated(self.captions)
        return Filing(
            lines,
            currency,
            unit=unit,
            capital=self.figure(FUNDS, 540, 10),
            requirement=self.figure(FUNDS, 580, 10),
            invested=self.figure(BALANCE, 70, 10),
            solvency=Solvency(
                **modules if any(modules.values()) else {}, floor=self.figure(MINIMUM, 350, 70, 130) or None
            ),
            notes=tuple(notes),
            is_checked=True,
        )

    def _lines(self) -> Iterator[LineAccounts]:
        columns, rows = range(10, 170, 10), (*_GROSS_PREMIUM, 300, 400, 550)
        earned = self.table(PREMIUMS, (*rows, 240), [*columns, 200])
        held = self.table(PROVISIONS, [250], range(20, 190, 10))
        for row in rows:
            _check_total(PREMIUMS, earned, row, dict(zip(columns, _ORDER, strict=True)), 200)
        _check_total(PROVISIONS, held, 250, dict(zip(range(20, 180, 10), _ORDER, strict=True)), 180)
        for column, segment in zip(columns, _ORDER, strict=True):
            gross = sum(earned.get((row, column), 0.0) for row in _GROSS_PREMIUM)
            net, claims, expenses = (earned.get((row, column), 0.0) for row in (300, 400, 550))
            ceded = earned.get((240, column), gross - net)
            if abs(abs(gross - net) - abs(ceded)) > 4 + _ROUNDING * abs(gross):
                raise InvalidInput(
                    f"{_place(PREMIUMS, 300, column)} gives a net premium of {net:,.0f}, which is not the gross "
                    f"{gross:,.0f} less the reinsurers’ {ceded:,.0f}. Correct that column."
                )
            yield LineAccounts(
                SEGMENTS[segment].title, segment, gross, net, claims, expenses, held.get((250, column + 10), 0.0)
            )


def _place(name: str, row: int, column: int) -> str:
    return f"{name}, row R{row:04}, column C{column:04}"


def _check_total(
    name: str, table: dict[tuple[int, int], float], row: int, segments: dict[int, str], column: int
) -> None:
    if (total := table.get((row, column))) is None:
        return
    lines = {at: table[row, at] for at in segments if (row, at) in table}
    gap, allowed = sum(lines.values()) - total, len(lines) + _ROUNDING * abs(total)
    if abs(gap) <= allowed:
        return
    fault = f"the lines add up to {total + gap:,.0f}, and the total in C{column:04} is {total:,.0f}"
    for at, amount in lines.items():
        for factor in (1e-3, 1e3, 1e-6, 1e6):
            if abs(gap - amount + factor * amount) <= allowed + factor:
                raise InvalidInput(
                    f"{_place(name, row, at)} ({SEGMENTS[segments[at]].title.lower()}) seems to be in another unit: "
                    f"{fault}. With {factor * amount:,.0f} in place of {amount:,.0f} they agree. Correct that column."
                )
    raise InvalidInput(f"{_place(name, row, column)} does not add up: {fault}. Check that row against the report.")
