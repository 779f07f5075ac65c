"""A broker's table of return periods and losses, or an event loss table, as a rate of events and their law."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.claims.reading.amounts import is_amount
from ruin_core.claims.reading.questions import Ambiguous, quoted
from ruin_core.claims.reading.sheet import Sheet
from ruin_core.claims.reading.table import read_sheets
from ruin_core.claims.reading.units import unit_in
from ruin_core.claims.reading.vocabulary import SUM_LABEL, plain
from ruin_core.errors import InvalidInput
from ruin_core.filings.cells import Cell, amounts, filled_rows, stated
from ruin_core.laws import Empirical, Law, Layer, ReturnPeriods, Spliced

MAX_BYTES, MAX_EVENTS = 5 * 2**20, 50_000
_PERIOD, _RATE, _CHANCE, _LOSS = "return period", "rate", "probability", "loss"
_HEADINGS = {
    _LOSS: r"\b(loss|losses|oep|aep|amount)\b",
    _RATE: r"\b(rate|frequency)\b",
    _CHANCE: r"\b(probability|chance|ep)\b",
    _PERIOD: r"\b(period|rp|years)\b",
}
_OTHER_LOSSES = r"\b(aep|aggregate|net|sd|std|deviation|max|maximum)\b"  # than one event's gross mean
_AROUND_A_PERIOD = r"^1[ -]?(in|:)[ -]?|(?<=\d)[ -]?(years?|yrs?)$"
_MULTIPLE = r"(?<=\d) ?(%|k|m|mn|million|bn|billion)$"
_TAIL_DEPTH = 10  # The tail's shape is read from the events down to those this much more frequent than the largest.
_EXPECTED = "Give two columns, headed “return period” and “loss”, or “rate” and “loss”."


class Events(NamedTuple):
    rate: float
    law: Law


def read_catastrophes(data: bytes, largest: float | None = None, decimal: str | None = None) -> Events:
    """No event exceeds `largest`, if it is given. Raises `Ambiguous` where the `decimal` mark is in doubt."""
    if not data.strip():
        raise InvalidInput(f"The table is empty. {_EXPECTED}")
    if len(data) > MAX_BYTES:
        raise InvalidInput(f"The table may have {MAX_BYTES // 2**20} MB. Keep only its rates and losses.")
    sheets = [each for each in _sheets(data) if not each.hidden and each.cells.size]
    if len(sheets) != 1:
        raise InvalidInput(f"The workbook has {len(sheets)} sheets. Keep only that of the catastrophes.")
    kind, keys, losses = _columns(sheets[0], decimal)
    if kind == _RATE:
        found = of_events(keys, losses)
    else:
        used = (losses > 0) & (keys > 0)  # Frequent years often have no event at all.
        table = ReturnPeriods(tuple(keys[used] if kind == _PERIOD else 1 / keys[used]), tuple(losses[used]))
        found = Events(table.rate, table)
    if largest is not None and largest < losses.max():
        raise InvalidInput(
            f"The table has a loss of {losses.max():,.10g}, above the largest possible event. Raise that."
        )
    if largest is None and math.isinf(found.law.mean):
        raise InvalidInput(
            "The last losses rise so steeply that, carried on, events would have no average. Give the largest possible "
            "event, or a further point."
        )
    return found._replace(law=Layer(found.law, limit=largest)) if largest else found


def of_events(rates: Floats, losses: Floats) -> Events:
    """Each event is as given, but the largest stands for all from there up, with a Pareto tail."""
    used = (rates > 0) & (losses > 0)
    sizes, group = np.unique(losses[used], return_inverse=True)
    if sizes.size < 2:
        raise InvalidInput("An event loss table needs at least two events with a rate and a loss above 0. Add them.")
    each = floats(np.bincount(group, rates[used]))
    above = np.cumsum(each[::-1])[::-1]
    at = min(int(np.flatnonzero(above >= _TAIL_DEPTH * above[-1]).max(initial=0)), sizes.size - 2)
    index = math.log(sizes[-1] / sizes[at]) / math.log(above[at] / above[-1])
    body = Empirical(tuple(sizes[:-1]), tuple(each[:-1]))
    law = Spliced(body, float(sizes[-1]), float(each[-1] / above[0]), index, float(index * sizes[-1]))
    return Events(float(above[0]), law)


def _sheets(data: bytes) -> list[Sheet]:
    """A ledger's “10,5” may be one amount, but this table always has two columns."""
    with suppress(Ambiguous):
        sheets = read_sheets(data)
        if any(each.cells.shape[1] > 1 for each in sheets):
            return sheets
    return read_sheets(data, "comma")


def _columns(sheet: Sheet, decimal: str | None) -> tuple[str, Floats, Floats]:
    """What the first column is, that column, and the losses."""
    if len(sheet.cells) > MAX_EVENTS + 100:
        raise InvalidInput(f"The table has more than {MAX_EVENTS:,} rows. Merge events of about the same loss.")
    typed = filled_rows(sheet)
    sheet = replace(sheet, cells=sheet.cells.replace(f"(?i){_AROUND_A_PERIOD}|{_MULTIPLE}", "", regex=True))
    texts = filled_rows(sheet)
    rows = [row for row, cells in texts.items() if any(map(_is_number, cells.values()))]
    if not any(sum(map(_is_number, texts[row].values())) > 1 for row in rows):
        raise InvalidInput(
            f"No row was read as two numbers. {_EXPECTED} Check that each cell holds one, and put semicolons between."
        )
    worded = [row for row, cells in typed.items() if len(cells) > 1 and row not in rows and row < rows[-1]]
    header = max(worded, key=lambda row: len({*map(_role, typed[row].values())} - {""}), default=0)
    headings = typed.get(header, {})
    rows = [
        row for row in rows if row > header and not re.match(rf"(?i:{SUM_LABEL})\b", next(iter(texts[row].values())))
    ]
    kind, key, loss = _roles(headings, sorted({at for row in rows for at in texts[row]}))
    if sheet.widths is not None and (wide := [row for row in rows if max(texts[row]) > max(headings or [loss])]):
        raise InvalidInput(f"Row {wide[0]} has too many cells. Put quotation marks around “1,200”, or use semicolons.")

    def column(at: int, name: str, usual: float) -> Floats:
        values = amounts([Cell(sheet, row, at, f"Row {row}, “{name}”,") for row in rows], decimal)
        for row in [row for row, value in zip(rows, values, strict=True) if value is None or value < 0][:1]:
            raise InvalidInput(f"Row {row} has no {name}, or a negative one. Correct or remove it.")
        marks = (re.search(f"(?i){_MULTIPLE}", typed[row][at]) for row in rows)
        factors = [
            usual if not mark else 0.01 if mark[1] == "%" else float(unit_in(f"({mark[1]})") or 1) for mark in marks
        ]
        return floats(floats([value or 0.0 for value in values]) * factors)

    unit = (
        unit_in(headings.get(loss, ""))
        or stated(" ".join(x.values()) for row, x in typed.items() if row not in rows)[0]
    )
    keys = column(key, kind, 0.01 if "%" in headings.get(key, "") else 1.0)
    if not headings and keys.min() < 1:
        raise InvalidInput(f"The first column may hold rates or chances. {_EXPECTED}")
    return kind, keys, column(loss, _LOSS, float(unit or 1))


def _is_number(text: str) -> bool:
    return is_amount(text) or bool(re.fullmatch(r"[\d.,]+[eE][-+]?\d+", text))


def _role(heading: str) -> str:
    return next((role for role, words in _HEADINGS.items() if re.search(words, plain(heading))), "")


def _roles(headings: dict[int, str], filled: list[int]) -> tuple[str, int, int]:
    """What the table goes by, that column, and the column of the losses."""
    if not headings:
        if len(filled) != 2:
            raise InvalidInput(f"The table has {len(filled)} columns and no headings. {_EXPECTED}")
        return _PERIOD, min(filled), max(filled)
    roles = {at: _role(text) for at, text in headings.items()}
    kind = next((each for each in (_PERIOD, _RATE, _CHANCE) if each in roles.values()), None)
    losses = [at for at, role in roles.items() if role == _LOSS] or [at for at, role in roles.items() if not role]
    gross = [at for at in losses if not re.search(_OTHER_LOSSES, plain(headings[at]))]
    if kind is None or not losses:
        raise InvalidInput(
            f"The headings {', '.join(map(quoted, list(headings.values())[:8]))} are not known. {_EXPECTED}"
        )
    if len(gross) != 1:
        raise InvalidInput(
            f"The losses are headed {', '.join(quoted(headings[at]) for at in losses[:8])}. Keep one column: the loss "
            "of a single event (OEP), before reinsurance."
        )
    if kind == _CHANCE and any(re.search(r"\b(event|id)\b", plain(text)) for text in headings.values()):
        kind, roles = _RATE, {at: _RATE if role == _CHANCE else role for at, role in roles.items()}
    return kind, next(at for at, role in roles.items() if role == kind), gross[0]
