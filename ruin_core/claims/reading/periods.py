"""Dates that stand for a month, a quarter or a year, and the period that they cover."""

import re
from datetime import date

import numpy as np
import pandas as pd

from ruin_core.claims.reading.dates import Days, calendar_day
from ruin_core.claims.reading.vocabulary import month_number, plain

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_YEAR, _SHORT_YEAR = "(?P<year>(?:19|20)[0-9]{2})", "(?P<year>(?:18|19|20)?[0-9]{2})"
_QUARTER = "(?:q|qtr|quarter|kw|t|k)"
# Matched against cells that `plain` has folded, so that every mark between the parts is one space.
_SPELLINGS = [
    (unit, re.compile(pattern))
    for unit, pattern in (
        ("year", rf"(?:[acfu]y )?{_SHORT_YEAR}(?: 0| r| rok)?"),
        ("quarter", rf"{_YEAR} {_QUARTER} (?P<part>[1-4])"),
        ("quarter", rf"{_QUARTER} (?P<part>[1-4]) {_SHORT_YEAR}"),
        ("quarter", rf"(?P<part>[1-4]|i{{1,3}}|iv) {_QUARTER} {_SHORT_YEAR}"),
        ("month", rf"{_YEAR}(?: m | |(?=[0-9]{{2}}))(?P<part>[0-9]{{1,2}}|[a-z]+)"),
        ("month", rf"(?P<part>[0-9]{{1,2}}) {_YEAR}"),
        ("month", rf"(?P<part>[a-z]+)(?: de)? {_SHORT_YEAR}"),
    )
]
_TWO_YEARS = re.compile("((?:19|20)([0-9]{2})) (?:19|20)?([0-9]{2})")
_MOST_PERIODS = 20_000
# A gap at an end of the period is no chance if it is this many times the widest other gap, and the average one.
_TIMES_WIDEST, _TIMES_AVERAGE = 2.9, 10
_FEWEST_FOR_STRAYS, _STRAY_SHARE = 10, 0.01
_WEEK, _FOUR_WEEKS, _A_BURST = 7, 28, 10  # days, days and claims


def read_periods(cells: "pd.Series[str]") -> tuple[Days, str]:
    """The first day of each cell's year, quarter or month (2023, Q1 2023, Jan-23), and which of these most cells are.

    Other cells give NaT.
    """
    codes, distinct = pd.factorize(cells.str.slice(0, 30))
    texts = [plain(text) for text in distinct[:_MOST_PERIODS]]
    # 2011/12 is a financial year beside 2012/13, and a month beside 2011/11.
    pairs = [pair for text in texts if (pair := _TWO_YEARS.fullmatch(text))]
    if all((int(pair[2]) + 1) % 100 == int(pair[3]) for pair in pairs):
        texts = [text[:4] if _TWO_YEARS.fullmatch(text) else text for text in texts]
    found = [_period(text) for text in texts] + [(None, "")] * (len(distinct) - len(texts))
    days = np.array([day for day, _ in found], dtype="datetime64[D]")
    units = np.array([unit for _, unit in found], dtype=str)
    counts = np.bincount(codes, minlength=len(distinct))
    usual = max(MONTHS_IN, key=lambda unit: counts[units == unit].sum())
    days[units != usual] = np.datetime64("NaT")
    return days[codes], usual


def _period(text: str) -> tuple[date | None, str]:
    for unit, spelling in _SPELLINGS:
        if match := spelling.fullmatch(text):
            number = part_number(match.groupdict().get("part", "1"))
            day = number and calendar_day(match["year"], (number - 1) * MONTHS_IN[unit] + 1, "1")
            if day:
                return day, unit
    return None, ""


def part_number(text: str) -> int | None:
    """A day, month or quarter on its own: 3, 03, 3.0, March, III, Q3."""
    if match := re.fullmatch(rf"(?:{_QUARTER} |m )?([0-9]{{1,2}})(?: 0)?", text):
        return int(match[1])
    return month_number(text)


def unit_shown_by(days: Days) -> str:
    """Dates that all fall on one day of the year, quarter or month stand for the whole of it."""
    distinct = np.unique(days[~np.isnat(days)])
    months = distinct.astype("datetime64[M]")
    day_of_month = (distinct - months).astype(int)
    at_an_end = not day_of_month.any() or bool(np.all((distinct + 1).astype("datetime64[M]") > months))
    is_telling = len(distinct) > 1 and len(days) >= (3 if at_an_end else 8)
    if not is_telling or not (at_an_end or (np.ptp(day_of_month) == 0 and len(distinct) > 2)):
        return "day"
    step = np.gcd.reduce(np.diff(months.view(np.int64)))
    return "year" if step % 12 == 0 else "quarter" if step % 3 == 0 and len(distinct) > 2 else "month"


def first_days(days: Days, unit: str) -> Days:
    """The first day of the month, quarter or year in which each day falls."""
    if unit == "day":
        return days
    months = days.astype("datetime64[M]")
    firsts: Days = (months - months.view(np.int64) % MONTHS_IN[unit]).astype("datetime64[D]")
    return firsts


def last_day(days: Days, unit: str) -> date:
    """The end of the latest day, month, quarter or year."""
    last = first_days(days.max(keepdims=True), unit)
    if unit != "day":
        last = (last.astype("datetime64[M]") + MONTHS_IN[unit]).astype("datetime64[D]") - 1
    end: date = last[0].item()
    return end


def span_without_strays(days: Days) -> tuple[np.datetime64, np.datetime64]:
    """The first and last date, leaving aside a few that lie so far out that they alone would set the period."""
    ordered = np.sort(days)
    if len(days) < _FEWEST_FOR_STRAYS:
        return ordered[0], ordered[-1]
    few, gaps = max(min(3, len(days) // 10), int(_STRAY_SHARE * len(days))), np.diff(ordered).astype(int)
    inner = gaps[few:-few]
    is_wide = gaps > max(_TIMES_WIDEST * inner.max(), _TIMES_AVERAGE * inner.mean(), inner.sum() / 20, 31)
    early, late = np.flatnonzero(is_wide[:few]), np.flatnonzero(is_wide[-few:])
    return ordered[early[-1] + 1 if len(early) else 0], ordered[late[0] - few - 1 if len(late) else -1]


def is_too_brief(days: int, claims: int) -> bool:
    """Whether the claims may well be those of one event, which says nothing of a year."""
    return days < _WEEK or (days < _FOUR_WEEKS and claims >= _A_BURST)
