"""A company's assumptions, without any mathematics: what the theory and the simulation both start from."""

import math
from dataclasses import dataclass
from numbers import Real

from ruin_core.checks import instance, number, records, store, store_numbers, whole_number
from ruin_core.company.lines import Line
from ruin_core.company.standard_formula import require_segments

MAX_LINES = 20
MAX_YEARS = 30
MAX_COST_CV = 0.5
MIN_GROWTH, MAX_GROWTH = -0.5, 0.5
MIN_INFLATION, MAX_INFLATION = -0.2, 0.5
MIN_TARGET, MAX_TARGET = 1e-7, 0.999
MAX_CAPITALS = 1000  # in one question
FAN_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95)
MIN_LEVEL, MAX_LEVELS = 1e-5, 99
FORMULA_AS_REQUIREMENT = "no requirement was given, so the standard formula's figure (one part of the SCR) serves"


@dataclass(frozen=True, kw_only=True)
class Dividends:
    """What the owners take out at each year's end. Without it a company keeps every profit.

    Attributes:
        payout: The share of a profit, after tax, that is paid out.
        ceiling: Capital above this is paid out as well. It grows with the business.

    >>> Dividends(payout=0.4)
    Dividends(payout=0.4, ceiling=None)
    """

    payout: float = 0.0
    ceiling: float | None = None

    def __post_init__(self) -> None:
        store_numbers(self, "payout", low=0, high=1)
        if self.ceiling is not None:
            store_numbers(self, "ceiling")


@dataclass(frozen=True, kw_only=True)
class Investments:
    """The invested assets, whose yearly earnings are normal. Without it a company earns nothing on its money.

    Attributes:
        amount: What is invested in the first year. It grows with the business, not with the capital.
        mean_return, volatility: The mean and standard deviation of a year's return, as shares of the amount.

    >>> Investments(amount=200, mean_return=0.03, volatility=0.05).mean_earnings
    6.0
    """

    amount: float = 0.0
    mean_return: float = 0.0
    volatility: float = 0.0

    def __post_init__(self) -> None:
        store_numbers(self, "amount", low=0)
        store_numbers(self, "mean_return", low=-1, high=1)
        store_numbers(self, "volatility", low=0, high=1)

    @property
    def mean_earnings(self) -> float:
        return self.amount * self.mean_return

    @property
    def deviation(self) -> float:
        return self.amount * self.volatility


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The fields of a `Company`, which describes them. Years are counted from 1."""

    lines: tuple[Line, ...]
    requirement: float | None = None
    cost_cv: float = 0.0
    growth: float = 0.0
    inflation: float = 0.0
    tax: float = 0.0
    dividends: Dividends | None = None
    investments: Investments | None = None

    def __post_init__(self) -> None:
        store(self, {"lines": records("lines", self.lines, Line, 1, MAX_LINES)})
        if self.requirement is not None:
            store_numbers(self, "requirement", low=0)
        store_numbers(self, "cost_cv", low=0, high=MAX_COST_CV)
        store_numbers(self, "growth", low=MIN_GROWTH, high=MAX_GROWTH)
        store_numbers(self, "inflation", low=MIN_INFLATION, high=MAX_INFLATION)
        store_numbers(self, "tax", low=0, high=1)
        if self.dividends is not None:
            instance("dividends", self.dividends, Dividends)
        if self.investments is not None:
            instance("investments", self.investments, Investments)

    def volume(self, year: int) -> float:
        """The factor on claim rates."""
        return (1 + self.growth) ** (year - 1)

    def price_level(self, year: int) -> float:
        """The factor on claim sizes and on an excess of loss's retention and limit."""
        return (1 + self.inflation) ** (year - 1)

    def size(self, year: int) -> float:
        """The factor on every other amount."""
        return self.volume(year) * self.price_level(year)

    def ceiling(self, year: int) -> float:
        """The most capital that is kept at the year's end."""
        if self.dividends is None or self.dividends.ceiling is None:
            return math.inf
        return self.dividends.ceiling * self.size(year)

    @property
    def payout(self) -> float:
        return self.dividends.payout if self.dividends else 0.0

    @property
    def retained_share(self) -> float:
        """What tax and the payout leave of a profit."""
        return (1 - self.tax) * (1 - self.payout)

    @property
    def assets(self) -> Investments:
        """The investments, or none at all."""
        return self.investments or Investments()


def checked_years(horizon: object) -> int:
    """A horizon as a count of years; 5.0 counts as 5."""
    if isinstance(horizon, Real) and not isinstance(horizon, int) and float(horizon).is_integer():
        horizon = int(float(horizon))
    return whole_number("horizon (in years)", horizon, 1, MAX_YEARS)


def checked_target(target: object) -> float:
    return number("target", target, MIN_TARGET, MAX_TARGET)


def require_formula_for_breach(plan: Plan) -> None:
    require_segments(plan.lines, "It serves when no requirement is given: give a requirement, or every line a segment.")
