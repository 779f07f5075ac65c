"""A ledger year by year, and its amounts at the last year's prices."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.claims import trends
from ruin_core.claims.ledger import Ledger
from ruin_core.claims.trends import Spread, Trend

_WHOLE, _USABLE = 0.9, 0.45  # shares of a year. Seasons distort a part year, and the more the shorter it is.
_ALL_BUT_HOLIDAYS = 0.99
_FEWEST_YEARS = 3
_FEWEST_DAYS_FOR_RECENT = 547
_MOST_YEARS = 200


@dataclass(frozen=True)
class Year:
    """A calendar year, of which the ledger covers this `share`. The average is None without claims."""

    year: int
    share: float
    claims: int
    average: float | None

    @property
    def is_whole(self) -> bool:
        return self.share >= _WHOLE

    @property
    def yearly_claims(self) -> float:
        return self.claims / self.share


@dataclass(frozen=True)
class History:
    """Each figure is None where the years are too few. `recent_claims` counts the last twelve months."""

    years: tuple[Year, ...]
    count_trend: Trend | None
    size_trend: Trend | None
    frequency_cv: Spread | None
    recent_claims: int | None


def history_of(ledger: Ledger) -> History | None:
    if ledger.dates is None or ledger.period is None:
        return None
    first, last = ledger.period
    if last.year - first.year >= _MOST_YEARS:
        return None
    numbers = range(first.year, last.year + 1)
    index = _calendar_years(ledger) - first.year
    logs = np.log(ledger.amounts)
    counts, totals, log_totals = (floats(np.bincount(index, by, len(numbers))) for by in (None, ledger.amounts, logs))
    shares, times = floats([_covered(year, first, last) for year in numbers]).T
    years = tuple(
        Year(year, float(share), int(count), float(total / count) if count else None)
        for year, share, count, total in zip(numbers, shares, counts, totals, strict=True)
    )

    count_trend = size_trend = None
    usable, whole, seen = shares >= _USABLE, shares >= _WHOLE, counts > 0
    if usable.sum() >= _FEWEST_YEARS and counts[usable].any():
        count_trend = trends.count_trend(times[usable], counts[usable], shares[usable])
    if (seen & usable).sum() >= _FEWEST_YEARS and len(logs) >= 2 * seen.sum():
        mean_logs = log_totals / np.maximum(counts, 1)
        variance = float(np.sum((logs - mean_logs[index]) ** 2) / (len(logs) - seen.sum()))
        size_trend = trends.size_trend(times[seen], counts[seen], mean_logs[seen], variance)
    spread = trends.frequency_spread(times[whole], counts[whole], shares[whole], count_trend)
    return History(years, count_trend, size_trend, spread, _recent_claims(ledger, years[-1]))


def _recent_claims(ledger: Ledger, last_year: Year) -> int | None:
    assert ledger.dates is not None
    assert ledger.period
    first, last = ledger.period
    if (last - first).days < _FEWEST_DAYS_FOR_RECENT:
        return None
    if last_year.share >= _ALL_BUT_HOLIDAYS:
        return last_year.claims
    return int(np.sum(ledger.dates > np.datetime64(last) - np.timedelta64(365, "D")))


def index_factors(ledger: Ledger, inflation: float) -> Floats:
    """For each claim, what takes it to the prices of the period's last calendar year."""
    assert ledger.period
    return floats((1 + inflation) ** (ledger.period[1].year - _calendar_years(ledger)))


def _calendar_years(ledger: Ledger) -> Ints:
    assert ledger.dates is not None
    return ledger.dates.astype("datetime64[Y]").astype(np.int64) + 1970


def _covered(year: int, first: date, last: date) -> tuple[float, float]:
    """The share of the year that lies in the period, and the middle of that part in years from the first."""
    opening, closing = date(year, 1, 1), date(year, 12, 31)
    length = (closing - opening).days + 1
    start, end = (max(first, opening) - opening).days, (min(last, closing) - opening).days + 1
    return (end - start) / length, year - first.year + (start + end) / 2 / length
