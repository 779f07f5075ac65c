"""Ruin by a horizon with no lattice, so that the work does not grow with the number of claims.

Claims arrive at rate 1: `time` is λt and `income` is c/λ. The loss by time t has E exp(−s·loss) = exp(κ(s)·t), with
κ(s) = (income − E X)·s + s·V(s) and V(s) = s·U(s). Let Φ(q) be the root of κ = q furthest to the right. By the
Wiener–Hopf factorisation (Kyprianou, Fluctuations of Lévy Processes, §8.1), ψ(u, t) has the double transform

    ∫∫ exp(−su − qt)·ψ(u, t) du dt = (V(Φ(q)) − V(s)) / (q·(q − κ(s))).

It is inverted in time by a Fourier series (Abate and Whitt, 1995), and then in capital. An underpriced book's curve
becomes a narrow front, which no short series follows. But then the pole at q = κ(s) is all that counts:
E exp(−s·largest loss by t) = exp(κ(s)·t)·(1 − s/Φ(κ(s))), and this is inverted from where the front begins.

Brownian `noise`, given as σ²/2λ, only adds itself to U(s).
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ruin_core.arrays import EPSILON, Flags, Floats, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.laplace import MOST_TILT, invert, stop_loss_transform
from ruin_core.solvers.lattice import Approximate, lattice_span
from ruin_core.solvers.roots import loss_growth

Transform = Callable[[Numbers], Numbers]

_RATES = np.geomspace(1e-13, 1e8, 337)  # per mean claim: where κ is tabulated, to bracket roots and to find bounds
_LEAST_INCOME = 1e-7  # in mean claims; with none at all, κ = q has no root
_MOST_ITERATIONS = 60
_BINS = (256, 128)  # of a large discrete law: for the figure, and for its error
_MOST_TERMS = 4096
_COMMON_ATOM = 0.05  # the least share of claims that ripples ψ by taking one value
_LEAST_ERROR = 1e-8  # relative: the law's transform and the drift, a difference, are no better
_ROUNDING = 1e-10  # of the double inversion, as a share of the curve's average up to the capital
# Depths are logarithms of probabilities, with the sign dropped.
_FRONT_DEPTH = 60.0  # of a profit by the horizon, from which the pole is all that counts
_CERTAIN_DEPTH = 28.0  # of survival, from which ruin is certain
_UNDERFLOW_DEPTH = 600.0
_TILT_SLACK = 6.0  # the depth that a tilt may leave between a capital's figure and its rounding
_BLURRING = 0.1  # of the income so far: noise of this spread rounds every corner enough for the series
_FADED_RIPPLE = 1e-8  # of its first height


class _TimeRule(NamedTuple):
    """A Fourier series of period 4t. ψ one period on leaks in with the weight exp(−4·damping)."""

    damping: float
    terms: int


_FINE, _COARSE = _TimeRule(6.0, 128), _TimeRule(5.25, 104)
_FADE, _FADE_WIDTHS = 6.4, 5.5  # the last terms fade as erfc, as in Euler summation: its width, and how many of them


def by_transform(
    law: Law, income: float, time: float, decay: float, capital: Floats, tolerance: float, noise: float = 0.0
) -> Approximate:
    """ψ(u, t). `decay` is the adjustment coefficient, or 0 if there is none."""
    fine, coarse = (law.simplified(bins) for bins in _BINS)

    def solve(claims: Law, horizon: float) -> Approximate:
        return _Book(claims, income, horizon, decay, tolerance, noise=noise).ruin(capital)

    value, error = solve(fine, time)
    error = error + _LEAST_ERROR * np.abs(value)
    if fine is not law:
        error = error + np.abs(solve(coarse, time).value - value)
    if ripple := _ripple(law, income, time, noise):
        error = error + ripple * np.abs(solve(fine, time + 1).value - value)
    return Approximate(value, error)


def is_cornered(law: Law) -> bool:
    """Whether its claims leave corners or ripples in ψ over time."""
    return bool(law.kinks.size or law.variance < 0.1 * law.mean**2)


def _ripple(law: Law, income: float, time: float, noise: float = 0.0) -> float:
    """Claims on or near round values ripple ψ, and the series smooth that away. Its height over ∂ψ/∂t."""
    if noise and (not is_cornered(law) or math.sqrt(2 * noise * time) > _BLURRING * income * time):
        return 0.0
    atoms, weights = law.atoms
    periods = [law.mean, *atoms[weights > _COMMON_ATOM], lattice_span(law) or 0.0]
    spans = floats([period for period in periods if period > 0])
    s = 2j * math.pi / spans
    coherence = np.abs(1 - s * law.mean + s**2 * stop_loss_transform(law, s))
    lasting = np.exp(-time * (np.maximum(1 - coherence, 0.0) + noise * np.abs(s) ** 2) / 2)
    earned = np.maximum(income, spans / 2)
    heights = lasting * spans**2 / (3 * law.mean * earned)
    return float(np.where(lasting > _FADED_RIPPLE, heights, 0.0).max())


@cache_by_law(48)
def _remembered(law: Law, points: bytes, tilt: float) -> Numbers:
    """V(s). A search asks for the same points again and again."""
    s = np.frombuffer(points, dtype=complex)
    return np.asarray(s * stop_loss_transform(law, s, tilt))


@dataclass(frozen=True)
class _Book:
    law: Law
    income: float
    time: float
    decay: float
    tolerance: float
    noise: float = field(default=0.0, kw_only=True)

    def ruin(self, capital: Floats) -> Approximate:
        value, error = np.ones(capital.size), np.full(capital.size, math.exp(-_CERTAIN_DEPTH))
        start = self._loss_exceeded(_FRONT_DEPTH)
        in_doubt = np.flatnonzero(capital >= self._loss_exceeded(_CERTAIN_DEPTH))
        for chosen, tilt, shift in self._tilts(capital[in_doubt]):
            some = in_doubt[chosen]
            if math.isinf(tilt):
                value[some], error[some] = 0.0, math.exp(-_UNDERFLOW_DEPTH)
            elif start > 0:
                value[some], error[some] = self._beyond_front(capital[some], start, tilt, shift)
            else:
                value[some], error[some] = self._by_two_series(capital[some], tilt, shift)
        return Approximate(value, error)

    @property
    def _drift(self) -> float:
        return self.income - self.law.mean

    def _v(self, s: Numbers, tilt: float = 0.0) -> Numbers:
        return np.asarray(_remembered(self.law, s.astype(complex).tobytes(), tilt) + self.noise * s)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Positive rates s, and V(s)."""
        rates = floats(_RATES / self.law.mean)
        return rates, self._v(rates).real

    def _loss_exceeded(self, depth: float) -> float:
        """A loss by the horizon that is missed with a chance below exp(−depth), by Chernoff's bound."""
        rates, v = self._table
        return float((-depth / rates - (self._drift + v) * self.time).max())

    def _tilts(self, capital: Floats) -> Iterator[tuple[Flags, float, float]]:
        """Groups of capitals, with rates r and q such that ψ(u, t)·exp(ru − qt) is below 1 but not far below.

        The tilt is infinite where ψ underflows.
        """
        rates = shifts = floats([0.0])
        if not self.law.heavy_tailed:
            huge_claim = float(self.law.isf(1e-12))
            top = min(MOST_TILT * self.law.mgf_limit, 30 / self.law.mean, _UNDERFLOW_DEPTH / huge_claim)
            swing = self.law.mean * self.time + math.sqrt(self.noise * self.time)
            ladder = np.geomspace(min(0.1 / swing, top), top, 200)
            rates = np.union1d(ladder, [0.0, min(self.decay, top)])
            shifts = loss_growth(self.law, self.income, rates, self.noise)
        depths = np.outer(capital, rates) - shifts * self.time
        deepest = depths.max(axis=1)
        serves = depths >= deepest[:, None] - _TILT_SLACK
        left = deepest < _UNDERFLOW_DEPTH
        yield ~left, math.inf, 0.0
        while left.any():
            # The least capital left takes no tilt if it can, and else the strongest, which serves the most others.
            usable = serves[np.argmin(np.where(left, capital, np.inf))]
            best = np.argmax(depths[np.argmax(np.where(left, capital, -1.0))])
            chosen = 0 if usable[0] else min(np.flatnonzero(usable)[-1], best)
            yield left & serves[:, chosen], float(rates[chosen]), float(shifts[chosen])
            left = left & ~serves[:, chosen]

    def _beyond_front(self, capital: Floats, start: float, tilt: float, shift: float) -> Approximate:
        rates, v = self._table
        lowest = (rates * (self._drift + v)).min()
        # The series is scaled to this bound on ψ·exp(tilt·(u − start)), lest it overflow.
        level = max(shift * self.time - tilt * start, 0.0)

        def transform(s: Numbers) -> Numbers:
            v = self._v(s, tilt)
            cumulant, exponent = s * (self._drift + v), s * (start + self._drift * self.time + v * self.time)
            counts = (exponent.real - level > -_FRONT_DEPTH) & (cumulant.real > 0.9 * lowest)
            exponent[counts] += special.log1p(-s[counts] / self._roots(cumulant[counts])[0])
            if level > 1:
                return np.asarray((math.exp(-level) - np.exp(exponent - level)) / s)
            return np.asarray(-special.expm1(exponent) * math.exp(-level) / s)

        value, error = _invert_scaled(transform, capital - start, self.tolerance, tilt, level, _MOST_TERMS)
        # The front's place is a difference of large sums.
        rounding = np.abs(value) * 1e3 * EPSILON * math.sqrt(self.time) * (10 + tilt * start)
        return Approximate(value, error + rounding)

    def _by_two_series(self, capital: Floats, tilt: float, shift: float) -> Approximate:
        if self.income < _LEAST_INCOME * self.law.mean and not self.noise:
            raise NoTheory("The inversion in time needs some premium.")
        (fine, at_zero), (coarse, roughly_at_zero) = (self._in_time(rule, tilt, shift) for rule in (_FINE, _COARSE))
        value = np.full(capital.size, at_zero)
        error = np.full(capital.size, 2 * abs(at_zero - roughly_at_zero) + _ROUNDING)
        if (above := capital > 0).any():
            u, level = capital[above], shift * self.time
            found = _invert_scaled(fine, u, self.tolerance, tilt, level, _MOST_TERMS)
            change = _invert_scaled(lambda s: fine(s) - coarse(s), u, self.tolerance, tilt, level, 0)
            octaves, octave = np.unique(np.floor(np.log2(u)), return_inverse=True)
            rates = 2**-octaves  # s times the transform at s averages the curve up to about 1/s
            average = np.abs(fine(rates - tilt))[octave] * rates[octave] * np.exp(level - tilt * u)
            value[above], error[above] = found.value, found.error + 2 * np.abs(change.value) + _ROUNDING * average
        return Approximate(value, error)

    def _time_series(self, rule: _TimeRule, shift: float) -> tuple[Numbers, Numbers]:
        """The points q of the upper half plane, and the weights that invert a transform in time from them."""
        # Under a tilt, ruin comes at an ever better known time, and it takes more terms to resolve that.
        terms = rule.terms + math.ceil(rule.terms / 24 * math.sqrt(min(shift * self.time, _UNDERFLOW_DEPTH)))
        turns = np.arange(terms)
        q = shift + (rule.damping + 0.5j * math.pi * turns) / self.time
        fade = special.erfc((turns - terms) / _FADE + _FADE_WIDTHS) / 2
        weights = fade * 1j ** (turns % 4) * math.exp(rule.damping) / (4 * self.time)
        weights[0] /= 2
        return q, weights

    def _in_time(self, rule: _TimeRule, tilt: float, shift: float) -> tuple[Transform, float]:
        """The transform in capital of ψ(u, t)·exp(−shift·t), and that figure at u = 0."""
        q, weights = self._time_series(rule, shift)
        weights = weights / q
        roots, at_roots = self._roots(q)
        # κ at the roots as found, so that the quotient stays true where s comes close to one of them.
        q = roots * (self._drift + at_roots)
        q, at_roots, weights = (np.append(half, half.conj()) for half in (q, at_roots, weights))

        @cache  # the figure and its error are inverted from the same points
        def transform(points: bytes) -> Numbers:
            s = np.frombuffer(points, dtype=complex)
            v = self._v(s, tilt)
            poles = q - (s * (self._drift + v))[:, None]
            np.reciprocal(poles, out=poles)
            return np.asarray(poles @ (weights * at_roots) - v * (poles @ weights))

        at_zero = 1.0 if self.noise else float(((self.law.mean - at_roots) @ weights).real / self.income)
        return lambda s: transform(s.astype(complex).tobytes()), at_zero

    def _roots(self, q: Numbers) -> tuple[Numbers, Numbers]:
        """Φ(q) and V there, by the secant method. Right of its minimum κ is one-to-one, so the root is the true one."""
        drift = self._drift if self.noise else max(self._drift, (_LEAST_INCOME - 1) * self.law.mean)
        rates, v = self._table
        cumulants = rates * (drift + v)
        rising = int(np.argmin(cumulants))
        rising += 1 if rising else 0
        below = np.clip(rising + np.searchsorted(cumulants[rising:], q.real) - 1, 0, rates.size - 2)
        least = np.where(cumulants[below] <= q.real, rates[below], 0.0)  # Re Φ(q) ≥ Φ(Re q)
        slope = (np.diff(cumulants) / np.diff(rates))[below]
        before, gap_before = rates[below].astype(complex), cumulants[below] - q
        z, at_z, left = before - gap_before / slope, np.empty(q.size, dtype=complex), np.arange(q.size)
        for turn in range(_MOST_ITERATIONS):
            here = np.maximum(z[left].real, least[left]) + 1j * z[left].imag
            z[left], at_z[left] = here, here * (stop_loss_transform(self.law, here) + self.noise)
            gap = here * (drift + at_z[left]) - q[left]
            # Laxer as the turns go by, since rounding may stall it.
            moving = np.abs(gap) > (1 + turn) ** 2 * EPSILON * np.abs(here) * (abs(drift) + np.abs(at_z[left]))
            moving &= gap != gap_before
            if not moving.any():
                return z, at_z
            step = gap[moving] * (here - before)[moving] / (gap - gap_before)[moving]
            left, before, gap_before = left[moving], here[moving], gap[moving]
            z[left] = before - step
        raise NoTheory("The inversion in time did not converge at these values.")


def _invert_scaled(
    transform: Transform, capital: Floats, tolerance: float, tilt: float, level: float, most_terms: int
) -> Approximate:
    """The curve whose transform is exp(level) times this one. The tilt comes off last, lest a factor underflow."""
    value, error = invert(lambda s: transform(s - tilt), capital, tolerance, 0.0, most_terms)
    scale = np.exp(level - tilt * capital)
    return Approximate(value * scale, error * scale)
