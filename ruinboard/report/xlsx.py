"""Sheets as an Excel file. What is too long for a cell or a sheet goes on in the next, and is never cut."""

import io
import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from ruinboard.charts import palette
from ruinboard.report.document import Row, Sheet, printable
from ruinboard.report.pack_calculator import PackCalculator

MOST_ROWS, MOST_CHARACTERS = 1_048_575, 32_767  # Excel's own, under a row of headings.

_HEADING = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=palette.LIGHT["blue"].lstrip("#"))
_WRAPPED = Alignment(vertical="top", wrap_text=True)
_NARROWEST, _WIDEST = 14, 70
_ROWS_A_STEP = 2_000


def write(sheets: Sequence[Sheet], calculator: PackCalculator) -> bytes:
    book, content = Workbook(write_only=True), io.BytesIO()
    try:
        for sheet in calculator.parts(sheets, [len(each.rows) + 1 for each in sheets]):
            rows = [part for row in sheet.rows for part in _unclipped(row)]
            for number, start in enumerate(calculator.parts(range(0, max(len(rows), 1), MOST_ROWS)), 1):
                name = f"{sheet.name} ({number})" if start else sheet.name
                _fill(book.create_sheet(name), sheet.headings, rows[start : start + MOST_ROWS], calculator)
    finally:
        book.save(content)  # Also if cancelled: it is what removes openpyxl's temporary files.
    return content.getvalue()


def _unclipped(row: Row) -> Iterator[Row]:
    if not any(isinstance(value, str) and len(value) > MOST_CHARACTERS for value in row):
        return iter([row])
    pieces = [
        [value[at : at + MOST_CHARACTERS] for at in range(0, len(value), MOST_CHARACTERS)]
        if isinstance(value, str)
        else [value]
        for value in row
    ]
    return zip_longest(*pieces)


def _fill(sheet: Any, headings: Sequence[str], rows: Sequence[Row], calculator: PackCalculator) -> None:
    for across, column in enumerate(zip_longest(headings, *rows[:_ROWS_A_STEP]), 1):
        longest = max((len(value) for value in column[1:] if isinstance(value, str)), default=0)
        sheet.column_dimensions[get_column_letter(across)].width = min(max(longest + 2, _NARROWEST), _WIDEST)
    sheet.freeze_panes = "A2"
    top = [_cell(sheet, heading) for heading in headings]
    for cell in top:
        cell.font, cell.fill = _HEADING
    sheet.append(top)
    for start in calculator.parts(range(0, len(rows), _ROWS_A_STEP)):
        for row in rows[start : start + _ROWS_A_STEP]:
            sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: str | float | None) -> Any:
    if value is None or value == "" or (not isinstance(value, str) and math.isnan(value)):
        return None
    if not isinstance(value, str) and math.isinf(value):
        value = "infinite" if value > 0 else "minus infinite"
    cell = WriteOnlyCell(sheet, printable(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # Or openpyxl would take a leading "=" for a formula.
        cell.quotePrefix = value.lstrip().startswith(("=", "+", "-", "@"))
    elif abs(value) >= 10_000:
        cell.number_format = "#,##0"
    cell.alignment = _WRAPPED
    return cell
