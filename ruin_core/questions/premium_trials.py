"""The premium rates tried in a search, and what they prove about the root."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ruin_core.errors import NoTheory, NothingSuffices
from ruin_core.estimate import Estimate

_LEAST_MARGIN, _MOST_LOADING = 0.05, 1e5
_MOST_REFUSALS = 16
_OTHER_STARTS = (1.0, 0.4, 3.0, 0.1, 0.01)  # as multiples of the present margin
_LOWER_MARGINS = (0.5, 0.25, 0.1, 0.03, 0.003, 0.0, -0.3, -1.0, -3.0, -math.inf)  # as shares of one that is enough
UNVERIFIED = "The theory is not exact enough here to verify the premium, so it is simulated."


@dataclass
class Trials:
    """The chance of ruin by premium rate. `unit` is the rate that adds 100% to the loading."""

    work_out: Callable[[float], Estimate[float]]
    target: float
    break_even: float
    unit: float
    present: float
    tried: dict[float, Estimate[float]] = field(default_factory=dict)
    refused: list[NoTheory] = field(default_factory=list)

    def chance(self, rate: float) -> Estimate[float]:
        if rate not in self.tried:
            self.tried[rate] = self.work_out(rate)
        return self.tried[rate]

    def excess(self, rate: float) -> float:
        """log(chance / target). Raises `NoTheory` if a computed chance is too vague to say even roughly."""
        found = self.chance(rate)
        if found.source == "theory" and found.low <= self.target < found.high and found.error > self.target / 2:
            raise NoTheory(UNVERIFIED)
        return math.log(max(found.value or min(found.high, self.target) / 8, 1e-300) / self.target)

    def excess_if_known(self, rate: float) -> float | None:
        """The same, or None where the theory fails, until it has failed too often."""
        try:
            return self.excess(rate)
        except NoTheory as refusal:
            self.refused.append(refusal)
            if len(self.refused) >= _MOST_REFUSALS:
                raise self.refused[0] from None
            return None

    def bracket(self) -> tuple[float, float]:
        """Two rates around the root, found by widening or narrowing the margin. Both are 0 if no premium is needed."""
        margin = self._first_margin()
        low, high = None, self._at(margin)
        while (excess := self.excess_if_known(high)) is not None and excess > 0:
            margin = max(margin * (2 if margin < 1 else 6), (high - self.break_even) / self.unit + _LEAST_MARGIN)
            if margin > _MOST_LOADING:
                raise NothingSuffices(
                    "No realistic premium is enough: with so little capital, the first claim can ruin the insurer."
                )
            low, high = high, self._at(margin)
        if low is not None:
            return low, self._stepped_back(low, high) if excess is None else high
        for share in _LOWER_MARGINS:
            low = self._at(share * margin)
            if (excess := self.excess_if_known(low)) is not None:
                if excess > 0:
                    return low, high
                high = low
        if high > 0:
            raise self.refused[0]
        return 0.0, 0.0

    def enclosure(self) -> tuple[float, float]:
        """The highest rate tried that is surely too low, and the lowest that is surely enough."""
        low = max((rate for rate, found in self.tried.items() if found.low > self.target), default=0.0)
        high = min((rate for rate, found in self.tried.items() if found.high <= self.target), default=math.inf)
        # If they are out of order, some stated error is false, and all that lies between them is in doubt.
        return min(low, high), max(low, high)

    def none_needed(self) -> Estimate[float]:
        found = self.chance(0.0)
        method = f"the target is met with no steady premium; {found.method}"
        return replace(found, value=0.0, error=0.0, low=0.0, high=0.0, at=self.target, method=method)

    def _at(self, margin: float) -> float:
        return max(self.break_even + margin * self.unit, 0.0)

    def _first_margin(self) -> float:
        """The present margin, within reason, or failing that a nearby one at which the theory answers."""
        present = min(max((self.present - self.break_even) / self.unit, _LEAST_MARGIN), 10)
        for factor in _OTHER_STARTS:
            if self.excess_if_known(self._at(factor * present)) is not None:
                return factor * present
        raise self.refused[0]

    def _stepped_back(self, low: float, beyond: float) -> float:
        """A rate that is enough: by bisection below one that the theory refused, or failing that, above it."""
        further = beyond
        while True:
            rate = (low + beyond) / 2
            if (excess := self.excess_if_known(rate)) is not None and excess <= 0:
                return rate
            low, beyond = (low, rate) if excess is None else (rate, beyond)
            if beyond - low < (further - low) / 64:
                further += further - self.break_even
                if further > self._at(_MOST_LOADING):
                    raise self.refused[0]
                if (excess := self.excess_if_known(further)) is not None and excess <= 0:
                    return further
