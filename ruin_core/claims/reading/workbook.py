"""Excel workbooks: the limits on their size, and their cells as sheets."""

from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

import numpy as np
import pandas as pd

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.claims.reading.confinement import reports_on
from ruin_core.claims.reading.sheet import MAX_BYTES, MAX_CELLS, SHRINK, Sheet, check_shape, tidy
from ruin_core.errors import InvalidInput

_MAX_SHEETS = 200
_MAX_COLUMNS_IN_ALL = 5_000  # each is examined for amounts and dates, however short it is
_ON_THEIR_OWN = "Save the claims on their own."


class _Cells(NamedTuple):
    rows: Ints
    columns: Ints
    texts: "pd.Series[str]"
    numbers: Floats


def read_workbook(data: bytes) -> list[Sheet]:
    """The sheets that are not empty, without their empty rows."""
    sheets: list[Sheet] = []
    batches: list[_Cells] = []
    extents: list[tuple[int, int]] = []
    spans: list[tuple[int, int]] = []
    with closing(reports_on(data)) as reports:
        for report in reports:
            match report:
                case ["cells", rows, columns, cells]:
                    batches.append(_Cells(np.array(rows, np.int64), np.array(columns, np.int64), *_convert(cells)))
                case ["sheet", name, hidden, first, width]:
                    sheets.append(_sheet(name, hidden, range(first, first + width), batches))
                    batches = []
                # An extent comes before the memory is spent, but only for cells that state their address.
                case ["extent", rows, columns]:
                    extents.append((rows, columns))
                    _check_sizes(extents)
                case ["span", rows, columns]:
                    spans.append((rows, columns))
                    _check_sizes(spans)
                case ["unpacked", size] if size > MAX_BYTES:
                    raise InvalidInput(
                        f"The workbook unpacks to {size / 2**20:,.0f} MB; the limit is {MAX_BYTES // 2**20} MB. "
                        "Save the claims sheet as CSV, which is far smaller."
                    )
                case ["sheets", count] if count > _MAX_SHEETS:
                    raise InvalidInput(f"The workbook has more than {_MAX_SHEETS} sheets. {_ON_THEIR_OWN}")
                case ["no workbook"]:
                    raise InvalidInput(
                        "This is an archive or a document, not an xlsx workbook. Save the claims as xlsx or CSV."
                    )
                case ["damaged"]:
                    raise InvalidInput(
                        "The workbook is damaged and cannot be opened. "
                        "Open it in a spreadsheet and save it again as xlsx or CSV."
                    )
    return sheets


def _check_sizes(sizes: list[tuple[int, int]]) -> None:
    """The latest sheet, and all so far together."""
    check_shape(*sizes[-1])
    if sum(rows * columns for rows, columns in sizes) > MAX_CELLS:
        raise InvalidInput(f"The sheets span more than {MAX_CELLS:,} cells, which is the limit. {SHRINK}")
    if sum(columns for _, columns in sizes) > _MAX_COLUMNS_IN_ALL:
        raise InvalidInput(f"The sheets have more than {_MAX_COLUMNS_IN_ALL:,} columns in all. {_ON_THEIR_OWN}")


def _convert(cells: Sequence[float | str]) -> tuple["pd.Series[str]", Floats]:
    """The text of the cells, and the value of those stored as numbers."""
    texts = tidy([cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells])
    return texts, floats([np.nan if isinstance(cell, str) else cell for cell in cells])


def _sheet(name: str, hidden: bool, span: range, batches: list[_Cells]) -> Sheet:
    rows, columns, parts, values = zip(*batches, strict=True)
    column = np.concatenate(columns)
    order = np.argsort(column, kind="stable")
    row = np.concatenate(rows)[order]
    texts = pd.concat(parts).iloc[order].set_axis(row)
    numbers = pd.Series(np.concatenate(values)[order], index=row)
    index = pd.Index(np.unique(row))
    ends = np.searchsorted(column[order], range(span.start, span.stop + 1)).tolist()
    pieces = dict(zip(span, map(slice, ends, ends[1:]), strict=True))
    cells = pd.DataFrame({at: texts.iloc[piece].reindex(index, fill_value="") for at, piece in pieces.items()})
    stored = pd.DataFrame({at: numbers.iloc[piece].reindex(index) for at, piece in pieces.items()}, copy=False)
    return Sheet(name, cells, "Excel workbook", numbers=stored, hidden=hidden)
