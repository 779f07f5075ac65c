"""CSV, TSV and plain text: find the separator and split the lines into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from ruin_core.arrays import Ints
from ruin_core.claims.reading.amounts import currency_in, is_amount
from ruin_core.claims.reading.dates import is_written_date
from ruin_core.claims.reading.questions import Ambiguous
from ruin_core.claims.reading.sheet import MAX_COLUMNS, MAX_ROWS, TOO_MANY_ROWS, Sheet, check_shape, tidy
from ruin_core.errors import InvalidInput
from ruin_core.text import decode

# In order of preference. "aligned" is two or more spaces; "none" is a single column.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "none": "\x1f", "aligned": "\t", "space": " "}

_BATCH = 20_000
_SAMPLE_LINES = 300
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


def read_text(data: bytes, separator: str | None) -> Sheet:
    text, encoding = decode(data)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\n\x1a")
    if '"' not in text and text.count("\n") > MAX_ROWS:
        raise InvalidInput(TOO_MANY_ROWS)
    if re.match(r"(?i)\s*(<(\?xml|!doctype|html|table|meta)|\{\s*\"|\[\s*[{\[])", text):
        raise InvalidInput("This is a web page, XML or JSON, not a table. Open it in a spreadsheet and save it as CSV.")
    separator = separator or _find_separator([line[:5_000] for line in islice(_lines(text), _SAMPLE_LINES)])

    try:
        cells, widths = _grid(_split(_lines(text), separator))
    except csv.Error:
        raise InvalidInput(
            "A cell runs on for pages, usually because a quotation mark is never closed. Remove the stray mark."
        ) from None
    if '"' in text:
        _refuse_swallowed_rows(cells, SEPARATORS[separator], int(np.bincount(widths[widths > 0]).argmax()))
    layout = {"none": "one column", "aligned": "aligned columns"}.get(separator, f"{separator}-separated")
    return Sheet("", cells, f"{encoding} text, {layout}", widths=widths)


def _grid(rows: Iterator[list[str]]) -> tuple[pd.DataFrame, Ints]:
    """The rows side by side, and the length of each. Batches keep few cells as Python strings at a time."""
    parts = [pd.DataFrame()]
    widths: list[int] = []
    widest = 0
    while True:
        done, flat = len(widths), [""]
        for row in islice(rows, _BATCH):
            flat += row
            widths.append(len(row))
            if len(row) > widest:
                widest = len(row)
                check_shape(len(widths), widest)
        if len(widths) == done:
            break
        check_shape(len(widths), widest)
        lengths, cells = np.array(widths[done:]), tidy(flat).array
        starts = 1 + np.cumsum(lengths) - lengths
        columns = {at: cells.take(np.where(at < lengths, starts + at, 0)) for at in range(widest)}
        parts.append(pd.DataFrame(columns, index=range(done + 1, len(widths) + 1)))
    return pd.concat(parts).fillna(""), np.array(widths, dtype=np.int64)


def _lines(text: str) -> Iterator[str]:
    return map(re.Match.group, _LINE.finditer(text))


def _split(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    if separator in ("aligned", "space"):
        gap = re.compile(r"\s{2,}|\t" if separator == "aligned" else "[ \t]+")
        lines = (gap.sub(SEPARATORS[separator], line.strip(), MAX_COLUMNS) + "\n" for line in lines)
    return csv.reader(lines, delimiter=SEPARATORS[separator], skipinitialspace=separator != "space")


def _find_separator(lines: list[str]) -> str:
    """The separator that leaves the most characters in cells that are whole amounts or dates."""
    scores = {}
    for separator in SEPARATORS:
        try:
            rows = [row for row in _split(iter(lines), separator) if any(row)]
        except csv.Error:
            continue
        cells = tidy([cell for row in rows for cell in row[:100]])
        values = [cell for cell in cells.tolist() if is_amount(cell) or is_written_date(cell)]
        splits = sum(len(row) > 1 for row in rows) > len(rows) / 2
        if splits and separator in ("tab", "semicolon", "bar") and len(values) >= len(rows) / 4:
            return separator
        if splits and separator == "comma" and _has_comma_header(rows):
            return separator
        if separator == "space" and len(values) < 1.5 * len(rows):
            continue  # or "1.2 million" would be read as 1.2
        if splits or separator == "none":
            scores[separator] = sum(map(len, values))
    best = max(scores, key=lambda separator: scores[separator], default="comma")
    if best == "none" and "comma" in scores:
        _refuse_two_readings(lines)
    return best


def _has_comma_header(rows: list[list[str]]) -> bool:
    """Whether words stand over each column, as in "id,amount" but not in "Amount, EUR"."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    above_numbers = next((index for index, row in enumerate(rows) if re.fullmatch(r"[\d\W]*\d\W*", row[-1])), 0)
    header = rows[above_numbers - 1] if above_numbers else []
    is_unit = len(header) == 2 and re.fullmatch(r"(in |w )?\S{1,4}", header[1]) and currency_in(header[1])
    return len(header) == width and not is_unit and not any(re.search(r"\d", cell) for cell in header)


def _refuse_two_readings(lines: list[str]) -> None:
    """Lines like "17,2500" with no header may be one amount, or a claim number and an amount."""
    pairs = [match for line in lines if (match := re.fullmatch(r"(\d{1,12}),(\d+)(\.\d+)?\s*", line))]
    firsts = [int(match[1]) for match in pairs]
    counts_up = len(firsts) > 2 and bool(np.all(np.diff(firsts) == 1))
    has_header = not re.search(r"\d", lines[0])
    if not has_header and (counts_up or any(len(match[2]) > 3 for match in pairs)):
        raise Ambiguous(
            f"A line such as “{pairs[0][0].strip()[:40]}” may be one amount or two columns. Say which it is.",
            "separator",
            {"none": "Nothing: each line is one amount", "comma": "The comma separates two columns"},
        )


def _refuse_swallowed_rows(cells: pd.DataFrame, separator: str, width: int) -> None:
    """A stray quotation mark turns the rows after it into one cell, and they would vanish unseen."""
    for _, column in cells.items():
        for row, cell in column[column.str.contains("\n", regex=False)].items():
            pieces = re.split(f"[\n{re.escape(separator)}]", cell)
            holds_rows = cell.count(separator) >= max(1, cell.count("\n") - 1) * (width - 1)
            if holds_rows and any(is_amount(piece.strip(' "')) for piece in pieces):
                raise InvalidInput(
                    f"A quotation mark in row {row} is not closed, so the rows after it fall into one cell. "
                    "Remove or close it."
                )
