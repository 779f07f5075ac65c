"""Which sheet of a workbook holds the claims, or which sheets together: a ledger often has one for each year."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ruin_core.claims.reading.options import ALL_SHEETS
from ruin_core.claims.reading.questions import Ambiguous, Remarks, quoted
from ruin_core.claims.reading.table import Listing
from ruin_core.errors import InvalidInput


def choose_table(tables: Sequence[Listing], sheet: str | None, remarks: Remarks) -> Listing:
    """By default the first, which is the likeliest. It asks if others have the same headings."""
    named = (table for table in tables if sheet and table.sheet.name.casefold() == sheet.casefold())
    chosen, parts = next(named, None), alike(tables)
    if chosen is None and sheet not in (None, ALL_SHEETS):
        names = ", ".join(quoted(table.sheet.name) for table in tables if table.sheet.name)
        remedy = f"Choose from {names}." if names else "This is text."
        raise InvalidInput(f"No sheet {quoted(sheet)} has data. {remedy}")
    if sheet is None and len(parts) > 1:
        choices = {ALL_SHEETS: f"All of them: {sum(len(table.body) for table in parts):,} rows"}
        choices |= {table.sheet.name: f"Only {table.sheet.name}: {len(table.body):,} rows" for table in parts}
        raise Ambiguous(f"The sheets {_names(parts)} have the same headings. Say which to read.", "sheet", choices)
    read = [chosen] if chosen else parts
    if others := [table for table in tables if table not in read and table.promise[0] and len(table.body) > 2]:
        names = ", ".join(f"{quoted(table.sheet.name)} ({len(table.body):,} rows)" for table in others[:8])
        remarks.warnings.append(f"Only sheet {_names(read)} was read. There are also amounts on {names}.")
    return read[0] if len(read) == 1 else _stacked(read, remarks)


def alike(tables: Sequence[Listing]) -> list[Listing]:
    """The first table and the visible ones with its headings, in the order of their names."""
    first, *others = tables
    headings = _positions(first).keys()
    same = [each for each in others if each.header_row and not each.sheet.hidden and len(each.body)]
    same = [each for each in same if _positions(each).keys() == headings]
    return sorted([first, *same], key=lambda table: table.sheet.name)


def _positions(table: Listing) -> dict[str, int]:
    return {column.name.casefold(): column.position for column in table.columns if column.heading}


def _names(tables: Sequence[Listing]) -> str:
    return ", ".join(quoted(table.sheet.name) for table in tables[:8]) + " and more" * (len(tables) > 8)


def _stacked(tables: Sequence[Listing], remarks: Remarks) -> Listing:
    """The rows of each below those of the one before, under the first one's titles and header."""
    first, places = tables[0], _positions(tables[0])
    assert first.sheet.numbers is not None  # Only a workbook has sheets.
    rows, numbers, starts = [first.rows], [first.sheet.numbers], []
    for table in tables[1:]:
        assert table.sheet.numbers is not None
        above, moved = int(rows[-1].index[-1]), {at: places[name] for name, at in _positions(table).items()}
        for stack, cells in ((rows, table.body), (numbers, table.sheet.numbers.loc[table.body.index])):
            stack.append(cells[list(moved)].rename(columns=moved).set_axis(cells.index + above))
        starts.append(f"{above + 1:,} is the first of {quoted(table.sheet.name)}")
    remarks.notes.append(f"The sheets {_names(tables)} were read as one, in which row {', '.join(starts[:8])}.")
    cells = pd.concat(rows).fillna("")
    sheet = replace(first.sheet, name=ALL_SHEETS, cells=cells, numbers=pd.concat(numbers))
    return Listing(sheet, cells, first.header_row)
