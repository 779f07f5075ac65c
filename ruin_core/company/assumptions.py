"""A company's assumptions, without any mathematics: what the theory and the simulation both start from."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from ruin_core.cached import cached_property
from ruin_core.checks import choice, instance, number, records, store, store_numbers
from ruin_core.company.lines import Line
from ruin_core.company.origins import Origins
from ruin_core.company.plan import MAX_STEPS, LineYear, Step, line_year
from ruin_core.company.solvency import Requirement, Solvency
from ruin_core.errors import InvalidInput
from ruin_core.laws import Law
from ruin_core.laws.caching import owner_among

TODAY = 0  # in place of a year: the company without its plan
MAX_LINES = 20
MAX_COST_CV = 0.5
USUAL_PERSISTENCE, MAX_PERSISTENCE = 0.8, 0.95
MIN_GROWTH, MAX_GROWTH = -0.5, 0.5
MIN_INFLATION, MAX_INFLATION = -0.2, 0.5
MIN_TARGET, MAX_TARGET = 1e-7, 0.999
MAX_CAPITALS = 1000  # in one question
FAN_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95)
MIN_LEVEL, MAX_LEVELS = 1e-5, 99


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


class PlanYear(NamedTuple):
    """All that happens in one year. Amounts are in first-year prices, but for the `capital` raised and the `ceiling`.

    Attributes:
        cost_cv: The spread of the year's cost shock, as seen today.
        earnings, deviation: The mean of what the investments earn, less any planned fall; and its spread, with the
            other risks.
    """

    lines: tuple[LineYear, ...]
    cost_cv: float
    earnings: float
    deviation: float
    price_level: float
    capital: float
    ceiling: float

    @property
    def owner(self) -> Law:
        """Of what is cached about it."""
        return owner_among([line.claim_size for line in self.lines])


@dataclass(frozen=True, kw_only=True)
class Assumptions(ABC):
    """The fields of a `Company`, which describes them. Years are counted from 1."""

    lines: tuple[Line, ...]
    requirement: float | None = None
    cost_cv: float = 0.0
    growth: float = 0.0
    inflation: float = 0.0
    tax: float = 0.0
    dividends: Dividends | None = None
    investments: Investments | None = None
    solvency: Solvency | None = None
    plan: tuple[Step, ...] = ()
    persistence: float = USUAL_PERSISTENCE
    other_risk: float = 0.0
    euro: float | None = None
    catastrophes_unknown: bool = False
    origins: Origins | None = None

    def __post_init__(self) -> None:
        store(self, {"lines": records("lines", self.lines, Line, 1, MAX_LINES)})
        if self.requirement is not None:
            store_numbers(self, "requirement", low=0)
        store_numbers(self, "cost_cv", low=0, high=MAX_COST_CV)
        store_numbers(self, "persistence", low=0, high=MAX_PERSISTENCE)
        store_numbers(self, "other_risk", low=0)
        if self.euro is not None:
            store_numbers(self, "euro")
        instance("catastrophes_unknown", self.catastrophes_unknown, bool)
        store_numbers(self, "growth", low=MIN_GROWTH, high=MAX_GROWTH)
        store_numbers(self, "inflation", low=MIN_INFLATION, high=MAX_INFLATION)
        store_numbers(self, "tax", low=0, high=1)
        if self.dividends is not None:
            instance("dividends", self.dividends, Dividends)
        if self.investments is not None:
            instance("investments", self.investments, Investments)
        if self.origins is not None:
            instance("origins", self.origins, Origins)
        if self.solvency is not None:
            instance("solvency", self.solvency, Solvency)
        store(self, {"plan": records("plan", self.plan, Step, 0, 2 * MAX_STEPS)})  # A stress lies on top of it.
        for position, step in enumerate(self.plan, 1):
            try:
                choice("line", step.line or self.lines[0].name, [line.name for line in self.lines])
            except InvalidInput as refusal:
                raise refusal.inside(f"plan: entry {position}") from None

    @abstractmethod
    def requirements(self, horizon: int) -> tuple[Requirement, ...]:
        """At the end of each year."""

    def year(self, year: int) -> PlanYear:
        if year not in self._years:
            growth, level = self._growth(year), self._price_level(year)
            now = [step for step in self.plan if step.year == year]
            fall = sum(1 - step.investments for step in now)
            self._years[year] = PlanYear(
                tuple(line_year(self.lines, self.plan, line, year, growth, level) for line in self.lines),
                self._cost_cv(year),
                (self.assets.mean_earnings - fall * self.assets.amount) * growth,
                math.hypot(self.assets.deviation, self.other_risk) * growth,
                level,
                sum(step.capital for step in now),
                self.ceiling(year),
            )
        return self._years[year]

    @cached_property
    def _years(self) -> dict[int, PlanYear]:
        return {}

    def _cost_cv(self, year: int) -> float:
        """Its logarithm follows Zₜ = ρ·Zₜ₋₁ + s·εₜ from Z₀ = 0, so its spread grows with the years."""
        if year <= 1 or not self.persistence:
            return self.cost_cv
        return math.sqrt(
            math.expm1(math.log1p(self.cost_cv**2) * sum(self.persistence ** (2 * n) for n in range(year)))
        )

    def _growth(self, year: int) -> float:
        return (1 + self.growth) ** max(year - 1, 0)

    def _price_level(self, year: int) -> float:
        return (1 + self.inflation) ** max(year - 1, 0)

    def size(self, year: int) -> float:
        """The factor of growth and inflation together."""
        return self._growth(year) * self._price_level(year)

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

    @cached_property
    def assets(self) -> Investments:
        """The investments, or none at all."""
        return self.investments or Investments()

    @cached_property
    def filed(self) -> Solvency:
        """The parts of the requirement that are entered, or none at all."""
        return self.solvency or Solvency()


def checked_target(target: object) -> float:
    return number("target", target, MIN_TARGET, MAX_TARGET)
