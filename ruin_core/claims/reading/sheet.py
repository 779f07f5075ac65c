"""A grid of cells, whatever kind of file it came from, and the limits on its size."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ruin_core.errors import InvalidInput

MAX_BYTES = 100 * 2**20
MAX_CLAIMS = 1_000_000
MAX_ROWS = MAX_CLAIMS + 1_000  # room for titles and totals
MAX_COLUMNS = 1_000
MAX_CELLS = 30_000_000
SHRINK = "Keep only the date and amount columns, or a shorter period."
TOO_MANY_ROWS = f"The file has more than {MAX_CLAIMS:,} rows, which is the limit. Use a shorter period."

_GROUPING_SPACES = "[\u00a0\u202f†]"  # Windows' no-break space is Mac Roman's dagger.
_SPACES = [*range(0x0A), *range(0x0B, 0x20), *range(0x2000, 0x200B), 0x3000]
_INVISIBLE = [0x200B, 0x200E, 0x200F, *range(0x202A, 0x202F), 0x2060, 0xFEFF]
_FULL_WIDTH = [*range(0xFF01, 0xFF5F), 0xFFE1, 0xFFE5]
_PLAIN = (
    dict.fromkeys(_SPACES, " ")
    | dict.fromkeys(_INVISIBLE, "")
    | {code: unicodedata.normalize("NFKC", chr(code)) for code in _FULL_WIDTH}
)
_UNUSUAL = f"[{''.join(map(chr, _PLAIN))}]"


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells as trimmed text. Rows are labelled from 1, as a spreadsheet shows them, and columns from 0."""

    name: str
    cells: pd.DataFrame
    form: str
    """How the file was understood, in words."""
    numbers: pd.DataFrame | None = None
    """Workbooks only: the cells stored as numbers, which no decimal mark can put in doubt; NaN elsewhere."""
    widths: NDArray[np.int64] | None = None
    """Text files only: how many cells each row has."""
    hidden: bool = False


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InvalidInput(TOO_MANY_ROWS)
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InvalidInput(
            f"The table spans {rows:,} rows and {columns:,} columns; the limit is {MAX_COLUMNS:,} columns "
            f"and {MAX_CELLS:,} cells. {SHRINK}"
        )


def tidy(cells: Sequence[str]) -> "pd.Series[str]":
    """Cells with padding, unusual spaces and full-width digits made plain."""
    column = pd.Series(cells, dtype="str").str.replace(_GROUPING_SPACES, " ", regex=True)
    unusual = column.str.contains(_UNUSUAL)
    if unusual.any():
        column[unusual] = column[unusual].str.translate(_PLAIN)
    return column.str.strip()
