"""How far the payout, the growth and the premium can go before the board's limit is passed."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from scipy import optimize

from ruin_core.checks import choice, number
from ruin_core.company.company import Company
from ruin_core.company.plan import MAX_GROWTH, MIN_GROWTH, Dividends, checked_target, checked_years
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Estimate
from ruin_core.progress import Progress, unreported

Event: TypeAlias = Literal["ruin", "breach"]

_PAYOUT_TOLERANCE, _GROWTH_TOLERANCE, _PREMIUM_TOLERANCE = 1e-4, 2e-4, 1e-5
_GROWTH_TRIALS = (MIN_GROWTH, -0.2, 0.0, 0.15, MAX_GROWTH)
_PREMIUM_TRIALS = (1.0, 1.25, 2.0, 10.0, 100.0, 1000.0)
_USUAL_TRIALS = 8
_LEAST_CHANCE = 1e-12


def largest_payout(
    company: Company,
    capital: float,
    target: float,
    horizon: float,
    event: Event = "ruin",
    progress: Progress = unreported,
) -> Estimate[float]:
    """The largest share of profits that can be paid out, with the chance of `event` in `horizon` years within `target`.

    The ceiling stays as it is. Use it to set a dividend policy. Raises `NoAnswer` if even no payout is too much.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))])
    >>> round(largest_payout(company, 75, 0.005, 5).value, 2)
    0.56
    """
    dividends = company.dividends or Dividends()

    def paying(payout: float) -> Company:
        return replace(company, dividends=replace(dividends, payout=payout))

    search = _Search(paying, capital, target, horizon, event, progress)
    if search.keeps(1.0):
        return search.at_end(1.0, "even paying out every profit keeps the limit")
    if not search.keeps(0.0):
        raise NothingSuffices(
            f"Even with no payout the chance of {event} is above the limit. Add capital or reduce the risk."
        )
    return search.boundary(0.0, 1.0, _PAYOUT_TOLERANCE)


def fastest_growth(
    company: Company,
    capital: float,
    target: float,
    horizon: float,
    event: Event = "ruin",
    progress: Progress = unreported,
) -> Estimate[float]:
    """The fastest yearly growth that keeps the chance of `event` in `horizon` years within `target`.

    Use it to test a business plan. It is negative if the business must shrink, and `MAX_GROWTH` if that is not too
    fast. Growth can also lessen the risk, so the search ends at the first limit above the growth that is planned.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> line = Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3), frequency_cv=0.1)
    >>> round(fastest_growth(Company(lines=[line]), 85, 0.005, 3).value, 2)
    0.4
    """
    search = _Search(lambda growth: replace(company, growth=growth), capital, target, horizon, event, progress)
    if checked_years(horizon) == 1:
        raise NoAnswer("Growth starts in the second year, so it does not change a one-year plan. Lengthen the horizon.")
    slower = [growth for growth in reversed(_GROWTH_TRIALS) if growth < company.growth]
    faster = [growth for growth in _GROWTH_TRIALS if growth > company.growth]
    kept = search.first_kept([company.growth, *slower, *faster])
    if kept is None:
        raise NoAnswer(
            f"No growth tried from {MIN_GROWTH:.0%} to {MAX_GROWTH:.0%} a year keeps the chance of {event} within the "
            "limit. Add capital or reduce the risk."
        )
    for growth in sorted({company.growth, *_GROWTH_TRIALS}):
        if growth > kept:
            if not search.keeps(growth):
                return search.boundary(kept, growth, _GROWTH_TOLERANCE)
            kept = growth
    return search.at_end(MAX_GROWTH, f"even {MAX_GROWTH:.0%} a year, the most that is computed, keeps the limit")


def least_premium_factor(
    company: Company,
    capital: float,
    target: float,
    horizon: float,
    event: Event = "ruin",
    progress: Progress = unreported,
) -> Estimate[float]:
    """The least factor on every line's premium that keeps the chance of `event` in `horizon` years within `target`.

    Expenses and commissions follow the premium. Use it to see the room for a price cut, and apply it with
    `company.stressed(premium=factor)`.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))])
    >>> round(110 * least_premium_factor(company, 50, 0.005, 1).value, 1)
    102.8
    """
    search = _Search(lambda factor: company.stressed(premium=factor), capital, target, horizon, event, progress)
    if search.keeps(0.0):
        return search.at_end(0.0, "the capital keeps the limit with no premium at all")
    kept = search.first_kept(_PREMIUM_TRIALS)
    if kept is None:
        raise NothingSuffices(
            f"Even {_PREMIUM_TRIALS[-1]:,.0f} times the premium leaves the chance of {event} above the limit. "
            "Add capital, or check the expenses and the dividend ceiling."
        )
    return search.boundary(kept, max(factor for factor in search.tried if factor < kept), _PREMIUM_TOLERANCE)


@dataclass
class _Search:
    """The chance of the event at each setting of one lever."""

    company_at: Callable[[float], Company]
    capital: float
    target: float
    horizon: float
    event: Event
    progress: Progress
    tried: dict[float, Estimate[float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        number("capital", self.capital, low=0)
        checked_target(self.target)
        checked_years(self.horizon)
        choice("event", self.event, ("ruin", "breach"))

    def chance(self, setting: float) -> Estimate[float]:
        if setting not in self.tried:
            company = self.company_at(setting)
            ask = company.ruin_by_horizon if self.event == "ruin" else company.breach_by_horizon
            self.tried[setting] = ask(self.capital, self.horizon)
            self._report(1 - math.exp(-2 * len(self.tried) / _USUAL_TRIALS))
        return self.tried[setting]

    def keeps(self, setting: float) -> bool:
        return self.chance(setting).value <= self.target

    def first_kept(self, settings: Iterable[float]) -> float | None:
        return next(filter(self.keeps, settings), None)

    def at_end(self, setting: float, reason: str) -> Estimate[float]:
        return self._answer(setting, 0.0, reason)

    def boundary(self, kept: float, passed: float, tolerance: float) -> Estimate[float]:
        """A setting that was seen to keep the limit, next to one that was seen to pass it."""

        def excess(setting: float) -> float:
            log_ratio = math.log(max(self.chance(setting).value, _LEAST_CHANCE) / self.target)
            # An exact 0 would end the search before it has a setting on each side.
            return log_ratio or -_LEAST_CHANCE

        root = optimize.brentq(excess, kept, passed, xtol=tolerance)
        inside = min(filter(self.keeps, self.tried), key=lambda setting: abs(setting - root))
        # The truth lies between the nearest settings whose side is certain. A straight line to each narrows that.
        error = max(self._reach_of_doubt(inside, end) for end in (kept, passed))
        outside = min(abs(setting - inside) for setting in self.tried if not self.keeps(setting))
        return self._answer(inside, max(error, outside), "a search that ends on a setting seen to keep the limit")

    def _reach_of_doubt(self, inside: float, end: float) -> float:
        """How far from `inside` towards `end` the truth may lie."""
        here = self.chance(inside)
        side = [setting for setting in self.tried if (setting - inside) * (end - inside) > 0]
        for setting in sorted(side, key=lambda setting: abs(setting - inside)):
            there = self.tried[setting]
            if abs(there.value - self.target) > there.error:
                doubt = abs(here.value - self.target) + max(here.error, there.error)
                change = max(abs(there.value - here.value), _LEAST_CHANCE)
                return abs(setting - inside) * min(2 * doubt / change, 1.0)
        return abs(end - inside)

    def _answer(self, setting: float, error: float, how: str) -> Estimate[float]:
        self._report(1.0)
        method = f"{how}; {self.chance(setting).method}"
        return Estimate(setting, error, setting - error, setting + error, self.target, method)

    def _report(self, fraction: float) -> None:
        self.progress(fraction)
