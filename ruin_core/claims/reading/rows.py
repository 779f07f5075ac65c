"""Which rows are not claims, and why."""

from enum import StrEnum

import numpy as np
import pandas as pd

from ruin_core.arrays import Flags, Floats
from ruin_core.claims.reading.table import Listing
from ruin_core.claims.reading.vocabulary import STATISTIC_LABEL, SUM_LABEL
from ruin_core.errors import InvalidInput

SMALLEST, LARGEST = 1e-9, 1e18

# "Total January" is a subtotal, but "Total loss" is what happened to a car.
_TOTAL_LABEL = rf"{SUM_LABEL}(?:[ :.].*)?|.* {SUM_LABEL}:?|{STATISTIC_LABEL}(?:[ :.]*| (?:of|claim|amount|szk|kwot).*)"
_WRITE_OFF = r"total (?:loss|theft|write.*)|p[eé]r[td]\S* totale?"


class Reason(StrEnum):
    TITLE = "above the table"
    HEADER = "repeats the header"
    TOTAL = "a total or summary"
    SHIFTED = "more cells than the other rows"
    NO_AMOUNT = "no amount"
    UNREADABLE = "the amount is not a number"
    ZERO = "zero amount"
    NEGATIVE = "negative amount"
    OUT_OF_RANGE = "the amount is implausibly large or small"
    NO_DATE = "no readable date"


LAYOUT = (Reason.TITLE, Reason.HEADER, Reason.TOTAL)
"""Leaving these out loses no claim."""


def titles(body: pd.DataFrame, has_value: Flags) -> Flags:
    """Rows before the first claim with words in the first cell alone, in a table of several columns."""
    found = ~np.logical_or.accumulate(has_value) & (body.shape[1] > 1)
    found[found] = (body.iloc[found, 1:] == "").all(axis=1)
    return found


def repeated_headers(table: Listing) -> Flags:
    if not table.header_row:
        return np.zeros(len(table.body), dtype=bool)
    return (table.body == table.rows.loc[table.header_row]).all(axis=1).to_numpy()


def shifted_rows(table: Listing) -> Flags:
    """Rows with a separator too many, as in 2025-01-05,7,256.65: their cells are under the wrong headings."""
    if table.sheet.widths is None:
        return np.zeros(len(table.body), dtype=bool)
    widths = table.sheet.widths[table.body.index - 1]
    usual = int(np.bincount(widths).argmax())
    expected = int(table.sheet.widths[table.header_row - 1]) if table.header_row else usual
    spills = (table.body.iloc[:, expected:] != "").any(axis=1).to_numpy()
    ends_with_separator = not spills.any() and np.mean(widths == usual) > 0.95
    shifted: Flags = widths > (max(expected, usual) if ends_with_separator else expected)
    if shifted.sum() > max(1, 0.05 * len(widths)):
        first = int(np.argmax(shifted))
        raise InvalidInput(
            f"Row {table.body.index[first]} has {widths[first]} cells where {expected} are expected, and so do others. "
            "An amount or a text probably contains the separator: put such cells in quotation marks, "
            "or save the file with semicolons or as xlsx."
        )
    return shifted


def total_rows(body: pd.DataFrame, amounts: Floats, dated: Flags) -> Flags:
    """Totals and subtotals, known by their label or by being the sum of the other rows."""
    labelled = _any_cell(body, _TOTAL_LABEL)
    if labelled.any():
        labelled[labelled] = ~_any_cell(body[labelled], _WRITE_OFF)
    totals = labelled & ~dated

    values = np.where(np.abs(amounts) <= LARGEST, amounts, 0.0)
    running = np.concatenate([[0.0], np.cumsum(np.where(totals, 0.0, values))])
    start = 0
    for row in np.flatnonzero(labelled).tolist():
        if totals[row] or (row - start > 1 and is_sum(values[row], running[row] - running[start])):
            totals[row], start = True, row + 1

    others = np.flatnonzero(~totals & (values != 0))
    for row in others[[-1, 0]] if len(others) > 3 else []:
        # Among a few round amounts, one can be the sum of the rest by chance.
        is_sparse = (body.iloc[row] == "").sum() > (body.iloc[others[1]] == "").sum()
        is_telling = len(others) > 10 or labelled[row] or is_sparse or values[row] % 1
        if is_telling and is_sum(values[row], values[others].sum() - values[row]):
            totals[row] = True
    return totals


def is_sum(stated: float, added: float) -> bool:
    """Equal but for the rounding of the cells as shown."""
    return stated != 0 and abs(stated - added) <= max(1e-6 * abs(added), min(0.5, 1e-4 * abs(added)))


def _any_cell(body: pd.DataFrame, pattern: str) -> Flags:
    found = np.zeros(len(body), dtype=bool)
    for _, column in body.items():
        found |= column.str.fullmatch(f"(?i:{pattern})").to_numpy()
    return found
