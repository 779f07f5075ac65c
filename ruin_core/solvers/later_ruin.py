"""The chance of surviving one period of Poisson claims and being ruined after it, whatever follows.

With g(y) the chance of later ruin from a surplus y, it is A(u, t) = E[g(surplus at t); no ruin by t]. In the notation
of `many_claims`, the resolvent of the surplus killed at ruin (Kyprianou, Fluctuations of Lévy Processes, §8.4) gives

    ∫∫ exp(−su − qt)·A(u, t) du dt = (ĝ(s) − ĝ(Φ(q))) / (q − κ(s)),

which is inverted in the same two ways. There is no tilt, so a chance below about 1e-8 is known only to its error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from ruin_core.arrays import Floats, Numbers, floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.solvers.laplace import NODES, TO_LEGENDRE, Panels, invert
from ruin_core.solvers.lattice import Approximate
from ruin_core.solvers.many_claims import (
    _BINS,
    _CERTAIN_DEPTH,
    _COARSE,
    _FINE,
    _FRONT_DEPTH,
    _LEAST_INCOME,
    _MOST_TERMS,
    Transform,
    _Book,
    _ripple,
    _TimeRule,
    is_cornered,
)

_TOLERANCE = 1e-5
_TABLE_SHARE, _TABLE_FLOOR = 1e-4, 1e-11  # the table of g may be off by this share of it, plus this
_MOST_SPLITS, _MOST_PANELS = 8, 64
_WIDENING = 4.0  # of each panel, before any is split
_ROUNDING = 1e-9
_NEARLY_NONE = 1e-9  # mean claims: the capital that stands for 0, where a Fourier series cannot go


@dataclass(frozen=True, eq=False)
class LaterRuin:
    """g as a polynomial on each panel, which is off by at most `_TABLE_SHARE` × g + `doubt`."""

    panels: Panels
    doubt: float

    @classmethod
    def of(cls, chance: Callable[[Floats], Approximate], first: float, reach: float) -> Self:
        """From g up to `reach`. Panels widen from the `first`, and are halved where a polynomial misses g."""
        count = max(math.ceil(math.log(reach / first, _WIDENING)), 0) + 1
        edges = np.append(0.0, first * _WIDENING ** np.arange(count))
        starts, halves = edges[:-1], np.diff(edges) / 2
        kept: list[tuple[Floats, Floats, Floats, Floats]] = []
        for splits in range(_MOST_SPLITS + 1):
            points = starts[:, None] + halves[:, None] * (NODES + 1)
            values, errors = (column.reshape(points.shape) for column in chance(points.ravel()))
            coefficients = values @ TO_LEGENDRE
            misfit = 2 * np.abs(coefficients[:, -3:]).sum(axis=1)
            doubts = (misfit[:, None] + errors - _TABLE_SHARE * values).max(axis=1)
            split = (doubts > _TABLE_FLOOR) & (misfit > 4 * errors.max(axis=1))
            split &= splits < _MOST_SPLITS and 2 * split.sum() <= _MOST_PANELS
            kept.append((starts[~split], halves[~split], coefficients[~split], doubts[~split]))
            if not split.any():
                break
            starts, halves = np.append(starts[split], (starts + halves)[split]), np.tile(halves[split] / 2, 2)
        starts, halves, coefficients, doubts = (np.concatenate(column) for column in zip(*kept, strict=True))
        return cls(Panels(starts, halves, coefficients, smooth=False), max(float(doubts.max()), 0.0))


def ruin_after(law: Law, income: float, time: float, later: LaterRuin, capital: Floats, noise: float) -> Approximate:
    """A(u, t). Claims arrive at rate 1: `time` is λt and `income` is c/λ. Any Brownian `noise` is σ²/2λ."""
    fine, coarse = (law.simplified(bins) for bins in _BINS)

    def solve(claims: Law, horizon: float) -> Approximate:
        return _Period(claims, income, horizon, 0.0, _TOLERANCE, later.panels, noise=noise).ruin_after(capital)

    value, error = solve(fine, time)
    error = error + _TABLE_SHARE * np.abs(value) + later.doubt + _ROUNDING
    if fine is not law:
        error = error + np.abs(solve(coarse, time).value - value)
    if is_cornered(law) and (ripple := _ripple(law, income, time, noise)):
        error = error + ripple * np.abs(solve(fine, time + 1).value - value)
    return Approximate(np.maximum(value, 0.0), error)


@dataclass(frozen=True)
class _Period(_Book):
    later: Panels

    def ruin_after(self, capital: Floats) -> Approximate:
        value, error = np.zeros(capital.size), np.zeros(capital.size)
        some = np.flatnonzero(capital >= self._loss_exceeded(_CERTAIN_DEPTH))  # The rest never get there.
        if some.size and (start := self._loss_exceeded(_FRONT_DEPTH)) > 0:
            value[some], error[some] = self._from_front(capital[some], start)
        elif some.size:
            value[some], error[some] = self._from_zero(np.maximum(capital[some], _NEARLY_NONE * self.law.mean))
        return Approximate(value, error)

    def _from_front(self, capital: Floats, start: float) -> Approximate:
        rates, at_rates = self._table
        lowest = (rates * (self._drift + at_rates)).min()

        def transform(s: Numbers) -> Numbers:
            cumulant = s * (self._drift + self._v(s))
            exponent, result = s * start + cumulant * self.time, np.zeros(s.size, dtype=complex)
            counts = (exponent.real > -_FRONT_DEPTH) & (cumulant.real > 0.9 * lowest)
            at_roots = self.later.transform(self._roots(cumulant[counts])[0])
            result[counts] = np.exp(exponent[counts]) * (self.later.transform(s[counts]) - at_roots)
            return result

        return invert(transform, capital - start, self.tolerance, 0.0, _MOST_TERMS)

    def _from_zero(self, capital: Floats) -> Approximate:
        if self.income < _LEAST_INCOME * self.law.mean and not self.noise:
            raise NoTheory("The inversion in time needs some premium.")

        @cache  # both rules are inverted from the same points
        def at_points(points: bytes) -> tuple[Numbers, Numbers]:
            s = np.frombuffer(points, dtype=complex)
            return s * (self._drift + self._v(s)), self.later.transform(s)

        def by_rule(rule: _TimeRule) -> Transform:
            q, weights = self._time_series(rule, 0.0)
            roots, at_roots = self._roots(q)
            halves = roots * (self._drift + at_roots), weights, self.later.transform(roots)
            q, weights, later_at_roots = (np.append(half, half.conj()) for half in halves)

            def transform(s: Numbers) -> Numbers:
                cumulant, later = at_points(s.astype(complex).tobytes())
                poles = np.reciprocal(q - cumulant[:, None])
                return np.asarray(later * (poles @ weights) - poles @ (weights * later_at_roots))

            return transform

        fine, coarse = by_rule(_FINE), by_rule(_COARSE)
        value, error = invert(fine, capital, self.tolerance, 0.0, _MOST_TERMS)
        change = invert(lambda s: fine(s) - coarse(s), capital, self.tolerance, 0.0, 0).value
        return Approximate(value, floats(error + 2 * np.abs(change)))
