"""Do the claims arrive independently at a steady rate, as the classical model assumes?"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.claims.trends import count_slope
from ruin_core.errors import NoAnswer

_LEVEL = 0.01
_FEWEST_CLAIMS = 30
_FEWEST_PERIODS = 8
_MATERIAL_RATIO = 1.25
_MATERIAL_CHANGE = 0.1  # in the log of the rate, from first to last
_Pattern = Literal["poisson", "bursts", "spells", "regular", "trend"]


@dataclass(frozen=True, eq=False)
class Arrivals:
    """What `check_arrivals` finds: claims counted in equal periods, and the model that they point to.

    Attributes:
        period_days, counts: The length of a period, and the claims in each.
        dispersion: Variance about the `expected` counts over their mean, which is 1 for Poisson counts.
        p_value: Of the dispersion under Poisson arrivals (chi-square, two-sided).
        persistence: The correlation of each period's count with the next.
        pattern: "poisson", "regular", "bursts" that pass within a period, "spells" that last for several, or
            "trend": independent arrivals at a rate that grows or shrinks.
        trend: The yearly growth of the rate, or 0 if none is clear. The figures above are net of it.

    >>> import numpy as np
    >>> daily = np.arange("2025-01-01", "2026-01-01", dtype="datetime64[D]")
    >>> arrivals = check_arrivals(daily)
    >>> arrivals.period_days, arrivals.dispersion, arrivals.better_model
    (7, 0.0, 'renewal')
    """

    period_days: int
    counts: NDArray[np.int64]
    dispersion: float
    p_value: float
    persistence: float
    pattern: _Pattern
    trend: float = 0.0

    @property
    def expected(self) -> Floats:
        """The count that each period would have on average."""
        return _along(self.counts, math.log1p(self.trend) * self.period_days / 365)

    @property
    def usual_range(self) -> tuple[int, int]:
        """Where at least 95% of Poisson counts with this mean lie."""
        low, high = np.ceil(special.pdtrik([0.025, 0.975], self.counts.mean()))
        return int(low), int(high)

    @property
    def better_model(self) -> str | None:
        return {"bursts": "renewal", "regular": "renewal", "spells": "regimes"}.get(self.pattern)


def check_arrivals(dates: NDArray[np.datetime64] | None) -> Arrivals:
    """Whether claims on these `dates` arrive as the classical model assumes. Use it before choosing a model.

    It tests the counts per week, and per longer period, which shows slow swings better. Raises `NoAnswer` if the
    dates are missing, too few or too coarse.

    >>> import numpy as np
    >>> daily = np.arange("2025-01-01", "2026-01-01", dtype="datetime64[D]")
    >>> check_arrivals(daily).pattern
    'regular'
    """
    if dates is None:
        raise NoAnswer("Without dates there is no telling whether the claims come in clusters.")
    days = (dates - dates.min()).astype(np.int64)
    span = int(days.max()) + 1
    if len(days) < _FEWEST_CLAIMS or span < 7 * _FEWEST_PERIODS:
        raise NoAnswer(f"Checking the arrivals needs {_FEWEST_CLAIMS} claims over {_FEWEST_PERIODS} weeks or more.")
    distinct = np.unique(dates)
    if len(np.unique(distinct.astype("datetime64[M]"))) == len(distinct) and len(days) >= 3 * len(distinct):
        raise NoAnswer("The claims are dated by month or year only, which is too coarse to check how they arrive.")
    # Whole weeks, so that quiet weekends are not taken for clustering; and enough of them to hold two claims.
    weeks = max(1, min(math.ceil(2 * span / len(days) / 7), span // (7 * _FEWEST_PERIODS)))
    short = _count(days, 7 * weeks, span)
    if not short.better_model and span >= 28 * weeks * _FEWEST_PERIODS:
        long = _count(days, 28 * weeks, span)
        if long.better_model:
            return long
    return short


def _count(days: NDArray[np.int64], period: int, span: int) -> Arrivals:
    periods = span // period
    counts = np.bincount(days // period)[:periods]
    slope = _clear_slope(counts, period)
    swings, freedom = _swings(counts, slope), periods - 1 - bool(slope)
    statistic = float(swings @ swings)
    above = float(special.chdtrc(freedom, statistic))
    p_value = 2 * min(above, 1 - above)
    dispersion = statistic / freedom
    persistence = float(swings[1:] @ swings[:-1]) / statistic if statistic else 0.0

    pattern: _Pattern = "trend" if slope else "poisson"
    if p_value < _LEVEL and dispersion > _MATERIAL_RATIO:
        pattern = "spells" if persistence > 2 / math.sqrt(periods) else "bursts"
    elif p_value < _LEVEL and dispersion < 1 / _MATERIAL_RATIO:
        pattern = "regular"
    return Arrivals(period, counts, dispersion, p_value, persistence, pattern, math.expm1(slope * 365 / period))


def _along(counts: NDArray[np.int64], slope: float) -> Floats:
    shape = np.exp(slope * (np.arange(len(counts)) - len(counts) / 2))
    return floats(counts.mean() * shape / shape.mean())


def _swings(counts: NDArray[np.int64], slope: float) -> Floats:
    """In standard deviations of a Poisson count. One claim in a nearly empty period is not a swing of many."""
    expected = _along(counts, slope)
    return floats((counts - expected) / np.sqrt(np.maximum(expected, min(1.0, counts.mean()))))


def _clear_slope(counts: NDArray[np.int64], period: int) -> float:
    """Growth a period, or 0 if chance could explain it, allowing for swings that are wide or last."""
    times = floats(np.arange(len(counts)))
    slope, error = count_slope(times, floats(counts), np.ones(len(counts)))
    swings = _swings(counts, slope)
    spread = float(swings @ swings)
    lasting = min(max(float(swings[1:] @ swings[:-1]) / spread, 0.0), 0.9) if spread else 0.0
    error *= math.sqrt(max(spread / (len(counts) - 2), 1.0) * (1 + lasting) / (1 - lasting))
    is_clear = abs(slope) > error * special.stdtrit(len(counts) - 2, 1 - _LEVEL / 2)
    is_growth = abs(slope) * len(counts) > _MATERIAL_CHANGE and abs(slope) * 365 / period < 30
    return slope if is_clear and is_growth else 0.0
