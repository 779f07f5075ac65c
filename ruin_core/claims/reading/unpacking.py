"""The program that opens a workbook: its bytes on standard input, and what it holds as JSON lines on standard output.

A small workbook can ask for any amount of memory, and calamine aborts when it gets none, so this runs as a process of
its own. It imports nothing of the library, in order to start in a few hundredths of a second. It only reports;
`workbook` judges the reports, and ends the process at the first that passes a limit.
"""

import io
import json
import os
import re
import sys
import threading
import time
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

Report = tuple[Any, ...]

_BATCH = 20_000
_LONGEST_TEXT = 500  # far beyond any amount, date or heading
_ERROR_CELL = re.compile(rb""" t=["']e["'](?=[^<>]*>)""")
_FILLED_CELL = rb"""r=["']%b["'][^>/]*>"""


def _reports(data: bytes) -> Iterator[Report]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            yield ("no workbook",)
            return
        yield "unpacked", sum(member.file_size for member in archive.infolist())
        has_errors = False
        for member in archive.infolist():
            with archive.open(member) as stream:  # stops at the declared size, and fails if that was untrue
                xml = stream.read(member.file_size)
            rows, columns = _extent(xml)
            has_errors |= bool(_ERROR_CELL.search(xml))
            del xml
            if rows:
                yield "extent", rows, columns
        if has_errors:
            data = _with_errors_as_text(archive)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        yield "sheets", len(workbook.sheet_names)
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                yield from _sheet(workbook.get_sheet_by_name(about.name), about.visible != SheetVisibleEnum.Visible)
    yield ("done",)


def _with_errors_as_text(archive: zipfile.ZipFile) -> bytes:
    """Calamine gives a cell with #N/A as an empty one, which would pass for a claim with nothing paid."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as changed:
        for name in dict.fromkeys(archive.namelist()):
            xml = archive.read(name)
            changed.writestr(name, _ERROR_CELL.sub(b' t="str"', xml) if "worksheets/" in name else xml)
    return copy.getvalue()


def _extent(xml: bytes) -> tuple[int, int]:
    """The last row and column in use; one stray cell far away makes a sheet that large in memory."""
    names = set(re.findall(_FILLED_CELL % rb"([A-Za-z]{1,9})[0-9]+", xml))
    rows = max(map(int, re.findall(_FILLED_CELL % rb"[A-Za-z]+([0-9]{1,12})", xml)), default=0)
    numbers = (sum((letter - 64) * 26**place for place, letter in enumerate(name.upper()[::-1])) for name in names)
    return rows, max(numbers, default=0)


def _sheet(sheet: CalamineSheet, hidden: bool) -> Iterator[Report]:
    """The cells that are not empty, each with its row from 1 and its column from 0."""
    if sheet.start is None or sheet.end is None:
        return
    first = sheet.start[1]
    yield "span", sheet.end[0] + 1, sheet.width
    rows: list[int] = []
    columns: list[int] = []
    cells: list[float | str] = []
    for number, row in enumerate(sheet.iter_rows(), 1):
        for column, cell in enumerate(row, first):
            if cell != "":
                rows.append(number)
                columns.append(column)
                cells.append(_plain(cell))
        if len(cells) >= _BATCH:
            yield "cells", rows, columns, cells
            rows, columns, cells = [], [], []
    yield "cells", rows, columns, cells
    yield "sheet", sheet.name, hidden, first, sheet.width


def _plain(cell: object) -> float | str:
    if isinstance(cell, float) or type(cell) is int:
        return cell
    text = str(cell).strip()
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _confine(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the upload on disk. The processor limit holds even if the server has gone.
        limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_CPU: seconds, resource.RLIMIT_AS: memory}
        for kind, most in limits.items():
            with suppress(ValueError, OSError):  # a tighter limit is in force, or the system has no such limit
                resource.setrlimit(kind, (most, most))
    if sys.platform != "linux":
        threading.Thread(target=_watch, args=(memory,), daemon=True).start()


def _watch(memory: int) -> None:
    """Only Linux enforces a limit on memory. Calamine lets this thread run while it reads."""
    while _peak_memory() <= memory:
        time.sleep(0.01)
    os._exit(1)


def _peak_memory() -> int:
    if sys.platform == "win32":
        import ctypes

        counters = (ctypes.c_size_t * 10)()  # PROCESS_MEMORY_COUNTERS: eight bytes, then PeakWorkingSetSize
        ctypes.windll.psapi.GetProcessMemoryInfo(ctypes.c_void_p(-1), counters, ctypes.sizeof(counters))
        return int(counters[8 // ctypes.sizeof(ctypes.c_size_t)])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _send(report: Report) -> None:
    sys.stdout.buffer.write(json.dumps(report, ensure_ascii=False, separators=(",", ":")).encode() + b"\n")
    sys.stdout.buffer.flush()


def _main(memory: int, seconds: int) -> None:
    _confine(memory, seconds)
    _send(("started",))
    try:
        for report in _reports(sys.stdin.buffer.read()):
            _send(report)
    except BaseException as error:  # a panic in calamine's Rust code is no Exception
        # Want of memory ends without a report, as it does when calamine aborts.
        if not isinstance(error, MemoryError) and "Cell limit exceeded" not in str(error):
            _send(("damaged",))


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
