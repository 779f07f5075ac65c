"""Excel workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ruin_core._arrays import Floats, floats
from ruin_core.claims.reading.sheet import MAX_BYTES, MAX_CELLS, SHRINK, Sheet, check_shape, tidy
from ruin_core.errors import InvalidInput

_BATCH = 20_000
_MAX_SHEETS = 200
_FILLED_CELL = rb"""r=["']%b["'][^>/]*>"""
_DAMAGED = "The workbook is damaged and cannot be opened. Open it in a spreadsheet and save it again as xlsx or CSV."


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        _check_size(data)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            if len(workbook.sheet_names) > _MAX_SHEETS:
                raise InvalidInput(f"The workbook has more than {_MAX_SHEETS} sheets. Save the claims on their own.")
            return [
                _read_sheet(workbook.get_sheet_by_name(about.name), hidden=about.visible != SheetVisibleEnum.Visible)
                for about in workbook.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    except InvalidInput:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InvalidInput(_DAMAGED) from None
    except BaseException as error:
        # A panic in calamine's Rust code arrives as a class that cannot be imported and is no Exception.
        if type(error).__name__ == "PanicException":
            raise InvalidInput(_DAMAGED) from None
        raise


def _check_size(data: bytes) -> None:
    """Refuse, before calamine sets memory aside for it, what unpacks or spreads too far."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InvalidInput(
                "This is an archive or a document, not an xlsx workbook. Save the claims as xlsx or CSV."
            )
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_BYTES:
            raise InvalidInput(
                f"The workbook unpacks to {unpacked / 2**20:,.0f} MB; the limit is {MAX_BYTES // 2**20} MB. "
                "Save the claims sheet as CSV, which is far smaller."
            )
        cells = 0
        for member in archive.infolist():
            with archive.open(member) as stream:  # stops at the declared size, and fails if that was untrue
                rows, columns = _extent(stream.read(MAX_BYTES))
            check_shape(rows, columns)
            cells += rows * columns
        if cells > MAX_CELLS:
            raise InvalidInput(f"The sheets span more than {MAX_CELLS:,} cells, which is the limit. {SHRINK}")


def _extent(xml: bytes) -> tuple[int, int]:
    """The last row and column in use; one stray cell far away makes a sheet that large in memory."""
    names = set(re.findall(_FILLED_CELL % rb"([A-Za-z]{1,9})[0-9]+", xml))
    rows = max(map(int, re.findall(_FILLED_CELL % rb"[A-Za-z]+([0-9]{1,12})", xml)), default=0)
    numbers = (sum((letter - 64) * 26**place for place, letter in enumerate(name.upper()[::-1])) for name in names)
    return rows, max(numbers, default=0)


def _read_sheet(sheet: CalamineSheet, hidden: bool) -> Sheet:
    form = "Excel workbook"
    if sheet.start is None:
        return Sheet(sheet.name, pd.DataFrame(), form, hidden=hidden)
    check_shape(sheet.height, sheet.width)
    texts, numbers = [], []
    rows = sheet.iter_rows()
    while flat := list(chain.from_iterable(islice(rows, _BATCH))):
        columns = {sheet.start[1] + at: _convert(flat[at :: sheet.width]) for at in range(sheet.width)}
        texts.append(pd.DataFrame({at: text for at, (text, _) in columns.items()}))
        numbers.append(pd.DataFrame({at: stored for at, (_, stored) in columns.items()}))
    cells, stored = (pd.concat(parts, ignore_index=True) for parts in (texts, numbers))
    cells.index = stored.index = pd.RangeIndex(1, len(cells) + 1)
    return Sheet(sheet.name, cells, form, numbers=stored, hidden=hidden)


def _convert(cells: Sequence[Any]) -> tuple["pd.Series[str]", Floats]:
    """The text of the cells, and the value of those stored as numbers."""
    kinds = set(map(type, cells))
    if kinds == {float}:
        stored = floats(cells)
        return pd.Series(stored, dtype="float64[pyarrow]").astype("string[pyarrow]").astype("str"), stored
    stored = np.full(len(cells), np.nan)
    if kinds & {float, int}:
        stored[:] = [cell if type(cell) in (float, int) else np.nan for cell in cells]
    return tidy(list(map(_text if float in kinds else str, cells))), stored


def _text(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
