"""Dates that stand for a month, a quarter or a year, and the period that they cover."""

from datetime import date

import numpy as np

from ruin_core.claims.reading.dates import Days

_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def first_days(days: Days, unit: str) -> Days:
    """The first day of the month, quarter or year in which each day falls."""
    if unit == "day":
        return days
    months = days.astype("datetime64[M]")
    return (months - months.view(np.int64) % _MONTHS[unit]).astype("datetime64[D]")


def last_day(days: Days, unit: str) -> date:
    """The end of the latest day, month, quarter or year."""
    last = first_days(days.max(keepdims=True), unit)
    if unit != "day":
        last = (last.astype("datetime64[M]") + _MONTHS[unit]).astype("datetime64[D]") - 1
    end: date = last.item()
    return end
