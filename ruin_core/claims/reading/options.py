"""The choices that override the reader's guesses."""

from dataclasses import dataclass, replace

from ruin_core.claims.reading.amounts import DECIMAL_MARKS
from ruin_core.claims.reading.dates import DATE_ORDERS
from ruin_core.errors import InvalidInput

NO_COLUMN = "none"
DATE_UNITS = {"day": "The day", "month": "The month", "quarter": "The quarter", "year": "The year"}
PAYMENTS = {"separate": "Keep them apart", "sum": "Add them up", "last": "Take the latest"}
STRAY_DATES = {"wrong": "Mistyped: count the claim, not its date", "right": "Right: the period runs to it"}
ALL_SHEETS = "all"
UNITS = {"1": "Plain units", "1000": "Thousands", "1000000": "Millions", "1000000000": "Billions"}
_COLUMNS = ("amount", "date", "line_column", "limit_column", "deductible_column", "claim_column")


@dataclass(frozen=True)
class ReadOptions:
    r"""Overrides for the guesses of `read_claims`. Use them when it asks, or guesses wrongly.

    Args:
        sheet: The name of a workbook's sheet, or "all" for those with the same headings as one table.
        amount, date: A column, by name or by number from 1. A date of "none" reads no dates.
        decimal: "." or ",".
        date_order: "dmy", "mdy" or "ymd".
        separator: "tab", "semicolon", "bar", "comma", "space", "aligned" or "none".
        line_column, deductible_column, claim_column: The column of lines of business, deductibles or claim numbers,
            or "none".
        limit_column: A column of policy limits, or of yes and no for "at its limit", or "none".
        payments: Rows with one claim number are "separate" claims, payments to "sum", or running totals of which
            the "last" counts.
        unit: What the amounts are multiplied by: "1", "1000", "1000000" or "1000000000".
        date_unit: What a date stands for: its "day", "month", "quarter" or "year".
        stray_dates: A date far from all the others is "wrong", and is moved to the period's nearest end; or "right".

    >>> from ruin_core.claims import read_claims
    >>> read_claims(b"amount\n1.250\n2.500", ReadOptions(decimal=",")).amounts
    array([1250., 2500.])
    """

    sheet: str | None = None
    amount: str | None = None
    date: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    separator: str | None = None
    line_column: str | None = None
    limit_column: str | None = None
    deductible_column: str | None = None
    claim_column: str | None = None
    payments: str | None = None
    unit: str | None = None
    date_unit: str | None = None
    stray_dates: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InvalidInput("The decimal mark must be a point or a comma.")
        for subject, value, choices in (
            ("The date order", self.date_order, DATE_ORDERS),
            ("The treatment of payments", self.payments, PAYMENTS),
            ("The unit of the amounts", None if self.unit is None else str(self.unit), UNITS),
            ("The unit of the dates", self.date_unit, DATE_UNITS),
            ("The treatment of stray dates", self.stray_dates, STRAY_DATES),
        ):
            if value not in (None, *choices):
                raise InvalidInput(f"{subject} must be one of: {', '.join(choices)}.")

    def changed(self, name: str, value: str | None) -> "ReadOptions":
        """With one option set. Another sheet or separator has other columns, so those are guessed afresh."""
        forgotten = dict.fromkeys(_COLUMNS) if name in ("sheet", "separator") else {}
        return replace(self, **forgotten, **{name: value})
