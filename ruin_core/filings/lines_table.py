"""A table with a row for each line of business, and its amounts for one year."""

import math
import re
from collections.abc import Sequence
from itertools import islice

import pandas as pd

from ruin_core.claims.reading.amounts import currency_in, currency_of, is_amount
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.reading.sheet import Sheet
from ruin_core.claims.reading.units import unit_in
from ruin_core.claims.reading.vocabulary import SUM_LABEL, plain
from ruin_core.company import SEGMENTS
from ruin_core.errors import InvalidInput
from ruin_core.filings.accounts import LineAccounts, usual_year
from ruin_core.filings.cells import Cell, amounts, filled_rows, stated
from ruin_core.filings.filing import USUAL_CLAIMS, Filing

NEEDED = ("line", "segment", "premium", "claims", "expenses", "reserves")
OPTIONAL = ("net premium", "net claims", "commission", "claims a year")
_COUNT = "claims a year"
_OTHER_NAMES = {
    "line of business": "line",
    "name": "line",
    "premiums": "premium",
    "gross premium": "premium",
    "gross claims": "claims",
    "net premiums": "net premium",
    "net reserves": "reserves",
    "number of claims": _COUNT,
}
_SEGMENTS = {plain(name): key for key, each in SEGMENTS.items() for name in (key, each.title)}
_COSTS = ("claims", "net claims", "expenses")  # which accounts often show with a minus sign
_LEAST_COST = 0.002  # of the premium: less is a ratio, or in another unit
_HEADER_ROWS, _MOST_ROWS = 50, 100

Figures = dict[str, float | None]


def _column(heading: str) -> str | None:
    """Without a unit or a currency after it."""
    words = plain(heading).split()
    for end in range(len(words), 0, -1):
        name, rest = " ".join(words[:end]), " ".join(words[end:])
        name = _OTHER_NAMES.get(name, name)
        if name in (*NEEDED, *OPTIONAL) and (not rest or ("%" not in rest and (unit_in(heading) or currency_in(rest)))):
            return name
    return None


def header_row(sheet: Sheet) -> int | None:
    top = islice(filled_rows(sheet).items(), _HEADER_ROWS)
    return next((row for row, texts in top if len({*map(_column, texts.values())} - {None}) >= 3), None)


def read_lines(sheet: Sheet, header: int, decimal: str | None) -> Filing:
    texts = filled_rows(sheet)
    columns = _columns(headings := texts[header])
    rows, captions = _rows(texts, header, columns["segment"], is_text_file=sheet.widths is not None)
    unit, currency = stated(captions)
    keys = [key for key in columns if key not in NEEDED[:2]]
    cells = [Cell(sheet, row, columns[key], f"Row {row}, “{key}”,") for row in rows for key in keys]
    values = iter(amounts(cells, decimal))
    figures = {row: {key: next(values) for key in keys} for row in rows}
    for key in keys:
        own = [each[key] or 0.0 for each in figures.values()]
        factor = 1.0 if key == _COUNT else float(unit_in(headings[columns[key]]) or unit or 1) / (unit or 1)
        factor *= -1 if key in _COSTS and max(own) <= 0 else 1
        for each in figures.values():
            each[key] = (value := each[key]) and value * factor

    names, segments = ({row: " ".join(texts[row].get(columns[key], "").split()) for row in rows} for key in NEEDED[:2])
    totals = [row for row in rows if not segments[row] and re.fullmatch(f"(?i:{SUM_LABEL}\\b.*)?", names[row])]
    for row in totals:
        _check_total(row, figures.pop(row), [each for at, each in figures.items() if at not in totals])
    lines = [_line(row, names[row], segments[row], each) for row, each in figures.items()]
    for at, line in enumerate(lines):
        if any(line.name == other.name for other in lines[:at]):
            raise InvalidInput(f"Two rows are called {quoted(line.name)}. Give one year, and each line its own name.")
    reported, notes = usual_year(lines)
    if others := [quoted(text) for at, text in headings.items() if at not in columns.values()]:
        notes.append(f"These columns were not used: {', '.join(others[:10])}.")
    typed = pd.Series([x.text for x in cells if is_amount(x.text)], dtype="str")
    currency = currency or currency_in(headings[columns["premium"]]) or currency_of(typed)
    is_scaled = any(unit_in(headings[columns[key]]) for key in keys)
    return Filing(reported, currency, unit=unit or (1.0 if is_scaled else None), notes=tuple(notes))


def _columns(headings: dict[int, str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, heading in headings.items():
        if (name := _column(heading)) and columns.setdefault(name, at) != at:
            raise InvalidInput(f"Two columns give “{name}”. Keep one of them.")
    if missing := [f"“{name}”" for name in NEEDED if name not in columns]:
        raise InvalidInput(f"The table has no column {' or '.join(missing)}. It needs these: {', '.join(NEEDED)}.")
    return columns


def _rows(
    texts: dict[int, dict[int, str]], header: int, segment: int, is_text_file: bool
) -> tuple[list[int], list[str]]:
    """Those of figures, and the text above and below them."""
    rows, captions = [], []
    for row, filled in texts.items():
        if row <= header or not (any(map(is_amount, filled.values())) or plain(filled.get(segment, "")) in _SEGMENTS):
            captions += [" ".join(filled.values())] * (filled != texts[header])
        elif is_text_file and any(at > max(texts[header]) and is_amount(text) for at, text in filled.items()):
            raise InvalidInput(f"Row {row} has more cells than there are headings. Put quotation marks around “1,200”.")
        else:
            rows.append(row)
    if len(rows) > _MOST_ROWS:
        raise InvalidInput(f"The table has {len(rows):,} rows. Give one for each line of business, and one year.")
    if not rows:
        raise InvalidInput("There are no lines below the headings. Add a row for each line of business.")
    return rows, captions


def _check_total(row: int, total: Figures, lines: Sequence[Figures]) -> None:
    for key, amount in total.items():
        added = math.fsum(each[key] or 0.0 for each in lines)
        if amount is not None and not math.isclose(added, amount, rel_tol=0.002):
            raise InvalidInput(
                f"Row {row} gives {amount:,.10g} as the total of “{key}”, but the lines add up to {added:,.10g}. "
                "Correct the cell, or name the row if it is a line."
            )


def _line(row: int, name: str, segment: str, figures: Figures) -> LineAccounts:
    if plain(segment) not in _SEGMENTS:
        found = f"the unknown segment {quoted(segment)}" if segment else "no segment"
        raise InvalidInput(f"Row {row} has {found}. Choose from: {', '.join(SEGMENTS)}.")
    if missing := [key for key in NEEDED[2:] if figures[key] is None]:
        raise InvalidInput(f"Row {row} has no amount under “{missing[0]}”. Give one, or 0.")
    given = {key: amount for key, amount in figures.items() if amount is not None}
    premium, segment = given["premium"], _SEGMENTS[plain(segment)]
    if premium < 0 or (small := [key for key in ("claims", "expenses") if 0 < given[key] < _LEAST_COST * premium]):
        cause = "a negative premium" if premium < 0 else f"{small[0]} that are tiny beside its premium"
        raise InvalidInput(f"Row {row} has {cause}. Give amounts in one unit, and not ratios.")
    net = given.get("net premium", premium)
    kept = net / premium if premium else 1.0
    # What is not given of the cessions is taken to be in proportion.
    claims = given.get("net claims", kept * given["claims"])
    expenses = given["expenses"] - abs(given.get("commission", (1 - kept) * given["expenses"]))
    count = given.get(_COUNT) or USUAL_CLAIMS
    return LineAccounts(
        name[:200] or SEGMENTS[segment].title, segment, premium, net, claims, expenses, given["reserves"], count
    )
