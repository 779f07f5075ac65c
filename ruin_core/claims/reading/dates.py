"""Dates as people write them: 2025-01-31, 31.01.25, 1/31/2025 9:30 AM, 31 stycznia 2025, 20250131, 45688."""

import re
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ruin_core.claims.reading.questions import Ambiguous, quoted
from ruin_core.claims.reading.vocabulary import month_number, plain

DATE_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}

_CLOCK = r"[0-9]{1,2}(?::[0-9]{2}(?::[0-9]{2}(?:[.:][0-9]+)?)?|\.[0-9]{2}\.[0-9]{2})"
_ZONE = r"(?: ?[a-zA-Z][a-zA-Z.]{0,3}){0,2}(?: ?[-+][0-9]{2}(?::?[0-9]{2})?)?"  # also AM and PM
# Group 1 keeps the digit before a T or a colon, which tells 20211002T1200 from 02OCT2021.
_TIME_OF_DAY = rf"(?:([0-9])(?:[T:]{_CLOCK}|T[0-9]{{4,6}})|,? +(?:at )?{_CLOCK}){_ZONE}$"
_THREE_NUMBERS = re.compile(r"'?([0-9]{1,4}) ?([-/. 年]) ?([0-9]{1,2}) ?(?:\2|月) ?([0-9]{1,4})(?:\.|日| ?r\.?)?")
_FILLERS = re.compile(r"st|nd|rd|th|er|of|de|r|roku|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_NO_DATE = (_EXCEL_DAY_ZERO, date(1899, 12, 31), date(1900, 1, 1))  # what spreadsheets and databases write for none
_YEARS = range(1800, 2100)
_EXCEL_DAYS = range(18_264, 73_051)  # 1950 to 2099

Days = NDArray[np.datetime64]


def is_written_date(cell: str) -> bool:
    """Whether the cell is a date that cannot be taken for a number."""
    text = re.sub(_TIME_OF_DAY, r"\1", cell[:60])
    return not re.fullmatch("[0-9]*[.,]?[0-9]*", text) and any(_readings(text))


def is_date(cell: str) -> bool:
    """Whether the cell can be a date, if need be as a spreadsheet's day number."""
    return any(_readings(re.sub(_TIME_OF_DAY, r"\1", cell[:60])))


def read_dates(cells: "pd.Series[str]", order: str | None) -> Days:
    """The day of each cell, NaT where there is none. The whole column decides between day first and month first."""
    days_only = cells.str.replace(_TIME_OF_DAY, r"\1", regex=True).str.replace(
        r"^([0-9]{5})[.,][0-9]+$", r"\1", regex=True
    )
    codes, distinct = pd.factorize(days_only.str.slice(0, 60))
    table = np.array([_readings(text) for text in distinct], dtype="datetime64[D]").reshape(-1, len(DATE_ORDERS))
    table[np.isin(table, np.array(_NO_DATE, dtype=table.dtype))] = np.datetime64("NaT")
    by_order = dict(zip(DATE_ORDERS, table.T, strict=True))
    if order is None:
        possible = _possible_orders(by_order)
        order = possible[0]
        differs = np.any([by_order[other].view(int) != by_order[order].view(int) for other in possible], axis=0)
        if differs.any():
            raise _question(cells, int(np.argmax(differs[codes])), {name: by_order[name][codes] for name in possible})
    return by_order[order][codes]


def _possible_orders(by_order: dict[str, Days]) -> list[str]:
    """The orders that read the most dates; a stray date does not count against an order, a pattern does."""
    counts = {order: np.count_nonzero(~np.isnat(days)) for order, days in by_order.items()}
    best = max(counts, key=lambda order: counts[order])
    unread = np.isnat(by_order[best])

    def is_rival(order: str) -> bool:
        gained = np.count_nonzero(unread & ~np.isnat(by_order[order]))
        lost = counts[best] - counts[order] + gained
        return bool(lost <= 10 * gained)

    possible = [order for order in by_order if is_rival(order)]
    if "ymd" in possible and len(possible) > 1 and counts[best] >= 5:
        # With two-digit years, taking days for years scatters a ledger over three decades.
        spans = {order: np.ptp(by_order[order][~np.isnat(by_order[order])].view(int)) for order in possible}
        shortest = min(spans.values())
        if spans["ymd"] > 3 * shortest:
            possible.remove("ymd")
        elif all(span > 3 * shortest for order, span in spans.items() if order != "ymd"):
            possible = ["ymd"]
    return possible


def _question(cells: "pd.Series[str]", position: int, readings: dict[str, Days]) -> Ambiguous:
    meanings = {order: days[position].item() for order, days in readings.items()}
    return Ambiguous(
        f"The dates, such as {quoted(cells.iloc[position])} in row {cells.index[position]}, do not show whether "
        "the day or the month comes first. Say in which order they are written.",
        "date_order",
        {order: DATE_ORDERS[order] + (f": {day.day} {day:%B %Y}" if day else "") for order, day in meanings.items()},
    )


def _readings(text: str) -> tuple[date | None, ...]:
    """What the text means in each of DATE_ORDERS; the same three times when its spelling leaves no choice."""
    if match := _THREE_NUMBERS.fullmatch(text):
        first, _, second, third = match.groups()
        if len(first) == 4:
            return (calendar_day(first, second, third),) * 3
        return (
            calendar_day(third, second, first),
            calendar_day(third, first, second),
            calendar_day(first, second, third),
        )
    return (_from_number(text) or _from_words(text),) * 3


def calendar_day(year: str, month: str | int, day: str) -> date | None:
    """None if there is no such day. A year of two digits lies between 1960 and 2059."""
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 60 else 1900)
    try:
        return date(full_year, int(month), int(day)) if full_year in _YEARS else None
    except ValueError:
        return None


def _from_number(text: str) -> date | None:
    if re.fullmatch(r"[0-9]{8}(\.0+)?", text):
        return calendar_day(text[:4], text[4:6], text[6:8])
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text) and int(text[:5]) in _EXCEL_DAYS:
        return _EXCEL_DAY_ZERO + timedelta(days=int(text[:5]))
    return None


_month = lru_cache(maxsize=256)(month_number)


def _from_words(text: str) -> date | None:
    numbers = re.findall("[0-9]+", text)
    if len(numbers) != 2:
        return None
    words = [word for word in plain(text).split() if not word.isdigit() and not _FILLERS.fullmatch(word)]
    month = _month(words[0]) if len(words) == 1 else None
    if month is None:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return calendar_day(year, month, day)
