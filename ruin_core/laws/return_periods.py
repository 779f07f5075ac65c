"""Catastrophes as a broker gives them: the loss that the year's largest event passes once in so many years."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.checks import numbers, store
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law, stop_loss_from_partial_moments
from ruin_core.laws.sampling import Shape

MAX_POINTS = 50
_LONGEST = 400.0  # log(amount / the last loss) beyond which a quantile is cut, to stay within floating point


@dataclass(frozen=True)
class ReturnPeriods(Law):
    """An event's loss, if the year's largest passes each of the `losses` once in so many `years`.

    Use it on a catastrophe line whose `claim_rate` is its `rate`. Events above the loss of T years then come at the
    Poisson rate −ln(1 − 1/T). Between the points the law is Pareto, and beyond the last it carries on as between the
    last two. No event is below the first (Riegel, Matching tower information with piecewise Pareto, 2018).

    >>> from math import exp
    >>> storm = ReturnPeriods(years=(10, 100, 200), losses=(5, 40, 60))
    >>> round(1 - exp(-storm.rate * float(storm.sf(40))), 6)
    0.01
    """

    years: tuple[float, ...]
    losses: tuple[float, ...]
    name = "return_periods"

    def __post_init__(self) -> None:
        years, losses = numbers("years", self.years, most=MAX_POINTS), numbers("losses", self.losses, most=MAX_POINTS)
        if years.size != losses.size or years.size < 2:
            raise InvalidInput("Give at least two return periods in years, and as many losses.")
        if years.min() <= 1:
            raise InvalidInput(f"A return period must be above 1 year, not {years.min():g}. Remove that point.")
        years, losses = np.sort(years), losses[np.argsort(years)]
        for at in np.flatnonzero((np.diff(years) <= 0) | (np.diff(losses) <= 0))[:1]:
            raise InvalidInput(
                f"The loss of {years[at + 1]:g} years, {losses[at + 1]:,.10g}, must be above that of {years[at]:g} "
                f"years, {losses[at]:,.10g}, and each return period given once. Correct or remove one of them."
            )
        store(self, {"years": tuple(years.tolist()), "losses": tuple(losses.tolist())})
        store(self, {"mean": self.moment(1)})

    @property
    def rate(self) -> float:
        """Of events, a year."""
        return -math.log1p(-1 / self.years[0])

    @cached_property
    def _tails(self) -> Floats:
        return floats(-np.log1p(-1 / floats(self.years)) / self.rate)

    @cached_property
    def shapes(self) -> Floats:
        """Of the Pareto law from each point on."""
        between = -np.diff(np.log(self._tails)) / np.diff(np.log(self.kinks))
        return np.append(between, between[-1])

    @cached_property
    def kinks(self) -> Floats:
        return floats(self.losses)

    def _point_below(self, x: Floats) -> Ints:
        return np.maximum(np.searchsorted(self.kinks, x, side="right") - 1, 0)

    def sf(self, x: ArrayLike) -> Floats:
        at = self._point_below(x := np.maximum(floats(x), self.losses[0]))
        return floats(self._tails[at] * (self.kinks[at] / x) ** self.shapes[at])

    def quantile(self, p: ArrayLike) -> Floats:
        return self.isf(1 - floats(p))

    def isf(self, p: ArrayLike) -> Floats:
        at = np.maximum(np.searchsorted(-self._tails, -floats(p), side="right") - 1, 0)
        depth = np.log(self._tails[at] / np.maximum(floats(p), 1e-305)) / self.shapes[at]
        return floats(self.kinks[at] * np.exp(np.minimum(depth, _LONGEST)))

    def _integral(self, x: Floats, order: int, cap: float = math.inf) -> Floats:
        """∫ order·t ** (order − 1)·P(X > t) dt from x to the cap."""
        ends = np.minimum(np.append(self.kinks[1:], math.inf), cap)

        def to_next_point(start: Floats, at: Ints) -> Floats:
            span, rise = np.log(np.maximum(ends[at] / start, 1)), order - self.shapes[at]
            finite = np.where(np.isinf(span), 0.0, span)
            area = np.where(np.isinf(span), -1 / np.minimum(rise, -1e-300), finite * special.exprel(rise * finite))
            return floats(order * start**order * self.sf(start) * area)

        whole = to_next_point(self.kinks, np.arange(self.kinks.size))
        later = np.append(np.cumsum(whole[:0:-1])[::-1], 0.0)
        at = self._point_below(start := np.maximum(x, self.losses[0]))
        below_first = np.maximum(min(self.losses[0], cap) ** order - x**order, 0)
        return floats(below_first + to_next_point(start, at) + later[at])

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        x = floats(x)
        if order >= self.shapes[-1]:
            return np.full(x.shape, np.inf)
        if order == 1:
            return self._integral(x, 1)
        partial = [x**j * self.sf(x) + (self._integral(x, j) if j else 0.0) for j in range(order + 1)]
        return stop_loss_from_partial_moments(x, order, partial)

    def _area_up_to(self, x: Floats, cap: float) -> Floats:
        return self._integral(x, 1, cap)

    @property
    def mgf_limit(self) -> float:
        return 0.0

    def sample(self, rng: Generator, size: Shape) -> Floats:
        return self.isf(1 - rng.random(size))

    def scaled(self, factor: float) -> Self:
        return type(self)(self.years, tuple((self.kinks * factor).tolist()))

    @property
    def _turns(self) -> Floats:
        return self.kinks[1:]

    @cached_property
    def mesh(self) -> Floats:
        return np.union1d(super().mesh, self.kinks)
