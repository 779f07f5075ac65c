"""All that the law of one year's loss depends on, and nothing else: it is the key under which that law is cached.

The loss is net claims plus reserve losses, less investment earnings above their mean, in first-year prices.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.company.assumptions import PlanYear
from ruin_core.company.plan import LineYear
from ruin_core.laws import Law
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, STOP_LOSS

_SMALLEST_CV = 1e-9  # a shock below this is none
_NEXT_TO_NOTHING = 1e-9  # of a retention, which cannot be 0


class Layer(NamedTuple):
    """The part of an amount above `start`, up to `width`, which a reinsurer pays."""

    start: float
    width: float

    def kept(self, amount: ArrayLike) -> Floats:
        return floats(np.minimum(amount, self.start) + np.maximum(floats(amount) - self.start - self.width, 0))

    def scaled(self, factor: float) -> "Layer":
        return Layer(self.start * factor, self.width * factor)

    def after(self, amount: float) -> "Layer | None":
        """What is left of a layer on the year's total, once `amount` has come."""
        least = _NEXT_TO_NOTHING * self.start
        width = self.width - max(amount - self.start, 0.0)
        return Layer(max(self.start - amount, least), width) if width > least or not amount else None


@dataclass(frozen=True)
class Book:
    """One line's risk. The quota share and any factor on the claims are in `share`; layers are in kept amounts."""

    rate: float
    law: Law
    share: float
    frequency_cv: float
    per_claim: Layer | None
    per_year: Layer | None
    reserves: float
    reserve_cv: float
    luck: bool = True  # without it, claims equal their mean given the shocks

    @classmethod
    def of(cls, line: LineYear) -> Self:
        """Its stop loss is what the year's planned catastrophes leave of it."""
        excess, stop_loss = line.cover(EXCESS_OF_LOSS), line.cover(STOP_LOSS)
        per_year = Layer(stop_loss.retention, stop_loss.width) if stop_loss else None
        return cls(
            rate=line.claim_rate,
            law=line.claim_size,
            share=line.kept_share * line.size,
            frequency_cv=_unless_negligible(line.frequency_cv),
            per_claim=Layer(excess.retention, excess.width).scaled(line.kept_share) if excess else None,
            per_year=per_year and per_year.after(sum(map(line.kept, line.catastrophes))),
            reserves=line.reserves,
            reserve_cv=_unless_negligible(line.reserve_cv),
        )

    def scaled(self, factor: float) -> Self:
        """The book whose loss is `factor` times this one's."""
        return replace(
            self,
            share=self.share * factor,
            per_claim=self.per_claim and self.per_claim.scaled(factor),
            per_year=self.per_year and self.per_year.scaled(factor),
            reserves=self.reserves * factor,
        )

    def before_stop_loss(self) -> Self:
        """Its claims alone, as the stop loss meets them."""
        return replace(self, per_year=None, reserves=0.0, reserve_cv=0.0)

    def kept_claim(self, gross: ArrayLike, cost: ArrayLike) -> Floats:
        """What is kept of a claim, under the cost shock `cost`."""
        shocked = floats(gross) * floats(cost) * self.share
        return self.per_claim.kept(shocked) if self.per_claim else shocked

    def kept_tail(self, amount: ArrayLike, cost: ArrayLike) -> tuple[Floats, Floats]:
        """The survival function and the stop-loss transform of a kept claim, under the cost shock `cost`."""
        amount, factor = floats(amount), floats(cost) * self.share
        if self.per_claim is None:
            return self.law.sf(amount / factor), factor * self.law.stop_loss(amount / factor)
        start, width = self.per_claim
        below = amount < start
        if math.isinf(width):
            gross = np.minimum(amount, start) / factor
            excess = self.law.stop_loss(gross) - self.law.stop_loss(start / factor)
            return below * self.law.sf(gross), factor * excess
        gross = np.where(below, amount, amount + width) / factor
        ceded = self.law.stop_loss(start / factor) - self.law.stop_loss((start + width) / factor)
        return self.law.sf(gross), factor * (self.law.stop_loss(gross) - below * ceded)

    def kept_mean(self, cost: ArrayLike) -> Floats:
        return self.kept_tail(0.0, cost)[1]

    def loss_without_luck(self, cost: float) -> float:
        """When the cost shock is all that departs from its mean."""
        claims = self.rate * self.kept_mean(cost)
        return float(self.per_year.kept(claims) if self.per_year else claims) + self.reserves * (cost - 1)


@dataclass(frozen=True)
class Exposure:
    books: tuple[Book, ...]
    cost_cv: float = 0.0
    investment_deviation: float = 0.0
    cost_level: float = 1.0  # the mean of the cost shock; a law given the shock has its value here

    @classmethod
    def of(cls, year: PlanYear) -> Self:
        return cls(tuple(map(Book.of, year.lines)), _unless_negligible(year.cost_cv), year.deviation)

    def cost_at(self, score: ArrayLike) -> Floats:
        return self.cost_level * unit_lognormal(self.cost_cv, score)


def unit_lognormal(cv: float, score: ArrayLike) -> Floats:
    """The lognormal with mean 1 at each standard normal score."""
    sigma = log_deviation(cv)
    return np.exp(sigma * floats(score) - sigma**2 / 2)


def log_deviation(cv: float) -> float:
    return math.sqrt(math.log1p(cv**2))


def _unless_negligible(cv: float) -> float:
    return cv if cv > _SMALLEST_CV else 0.0
