"""A file that holds the supervisor's templates, or a table of lines."""

from ruin_core.claims.reading.table import read_sheets
from ruin_core.errors import InvalidInput
from ruin_core.filings.filing import Filing
from ruin_core.filings.lines_table import NEEDED, header_row, read_lines
from ruin_core.filings.templates import Templates

MAX_BYTES = 5 * 2**20
_MOST_CELLS = 500_000


def read_filing(data: bytes, decimal: str | None = None) -> Filing:
    """Raises `Ambiguous` where the `decimal` mark is in doubt."""
    if not data.strip():
        raise InvalidInput("The file is empty. Save the table of lines or the templates again.")
    sheets = read_sheets(data) if len(data) <= MAX_BYTES else None
    if sheets is None or sum(each.cells.size for each in sheets) > _MOST_CELLS:
        raise InvalidInput(
            f"A filing may have {MAX_BYTES // 2**20} MB and {_MOST_CELLS:,} cells. Keep only what is needed."
        )
    if (templates := Templates.among(sheets, decimal)).by_name:
        return templates.filing()
    tables = [(sheet, row) for sheet in sheets if not sheet.hidden and (row := header_row(sheet)) is not None]
    if len(tables) > 1:
        raise InvalidInput(f"{len(tables)} sheets hold a table of lines. Keep only that of the latest year.")
    if not tables:
        raise InvalidInput(
            f"There is neither a table with the headings {', '.join(NEEDED)}, nor a template with codes such as R0210 "
            "and C0010. Add the headings, or open another file."
        )
    return read_lines(*tables[0], decimal)
