"""Ruin by a horizon, by inverting E exp(−qT) in time with Euler summation (Abate and Whitt, 1995).

At each complex q, m(u) = E exp(−qT) solves c·m′ = (λ + q)·m − λ·E m(u − X). Averaged over lattice cells, its
generating function is explicit but for one root, so one FFT gives every capital. Claims arrive at rate 1:
`time` is λt and `income` is c/λ. Any loading will do.
"""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Capped, Law
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.lattice import Approximate, aligned_step, extrapolate, interpolate, lattice_span, tail_averages
from ruin_core.solvers.roots import loss_growth

# By period: ψ one period later leaks in with weight exp(−2·period·damping), and rounding grows by exp(damping).
_TIME_DAMPING = {1: 7.5, 2: 6.0, 4: 3.6}
_CAPITAL_DAMPING = 17.0
_AVERAGED = 9
_MOST_TERMS = 200
_MOST_WORK = 1 << 22  # lattice points × terms
_SMOOTH_FROM = 200  # mean claims of capital beyond which matching the variance matters more than the boundary
_MOST_FIRST_CELLS = 1024  # up to the largest capital, on the coarsest lattice
_GRID_END = 3.9  # in largest capitals: just inside the grid, which spans four
_NEGLIGIBLE_DEPTH = 20  # a tilt must leave the claims beyond the grid a weight below exp(−20)
_TILT_SLACK = 5  # a figure within exp(−5) of its scale keeps digits enough
_UNDERFLOW_DEPTH = 600
_FADED = 40  # powers of z below exp(−40) are lost in rounding
_NO_PREMIUM = 1e-9  # cells earned between claims, below which the equation has no root to find
_MOST_ITERATIONS = 200


def by_inversion(law: Law, income: float, time: float, capital: Floats, tolerance: float) -> Approximate:
    reach = max(float(capital.max()), law.mean)
    tilt, shift = _saddle_point(law, income, time, reach)
    detail = min(law.mean / 2, 1 / tilt if tilt else math.inf)
    step, span = aligned_step(law, max(detail, reach / _MOST_FIRST_CELLS))
    count = fft.next_fast_len(math.ceil(4 * reach / step) + 32)
    problem = _Problem(law, income, time, capital, tilt, shift, span, reach > _SMOOTH_FROM * law.mean)

    # Settle the inversion in time on the coarsest lattice, where it is cheap.
    while True:
        first = problem.solve(step, count)
        resolved = first.noise < 0.1 * first.value
        wanted = np.where(resolved, tolerance / 3 * first.value + first.noise / 100, np.inf)
        if problem.period < 4 and np.any(first.leak + first.rounding * (not tilt) > wanted):
            problem = replace(problem, period=2 * problem.period)
        elif problem.terms * problem.period < _MOST_TERMS and np.any(first.truncation > wanted + first.rounding):
            problem = replace(problem, terms=problem.terms * 3 // 2)
        else:
            break

    def on_lattice(level: int) -> Approximate:
        found = problem.solve(step / 2**level, count << level) if level else first
        return Approximate(found.value, found.noise + found.leak + found.truncation + found.ripple)

    levels = int(math.log2(_MOST_WORK / (count * problem.terms * problem.period))) + 1
    return extrapolate(on_lattice, [tolerance] * max(levels, 4))


def _saddle_point(law: Law, income: float, time: float, reach: float) -> tuple[float, float]:
    """Rates r and q such that ψ(u, t)·exp(ru − qt) is not small at the largest capital, so rounding spares it."""
    if law.heavy_tailed:
        return 0.0, 0.0
    steepest = min(law.mgf_limit * 0.999, 300 / reach + 30 / law.mean)
    rates = np.geomspace(0.01 / reach, steepest, 120)
    beyond_grid = math.log(max(float(law.sf(_GRID_END * reach)), TINY)) + rates * _GRID_END * reach
    rates = rates[(beyond_grid < -_NEGLIGIBLE_DEPTH) | (law.largest < _GRID_END * reach)]
    shifts = loss_growth(law, income, rates)
    log_bound = shifts * time - rates * reach
    if not rates.size or log_bound.min() > -_TILT_SLACK:
        return 0.0, 0.0
    # The mildest tilt that will do serves the widest range of capitals.
    chosen = np.argmax(log_bound <= max(log_bound.min() + _TILT_SLACK, -_UNDERFLOW_DEPTH))
    return float(rates[chosen]), float(shifts[chosen])


@cache
def _euler_weights(terms: int, period: int) -> Numbers:
    """Weights of the Fourier series, which alternates in blocks of `period`; its last partial sums are averaged."""
    blocks = special.bdtrc(np.clip(np.arange(terms) - (terms - _AVERAGED), -1, _AVERAGED), _AVERAGED, 0.5)
    weights = np.repeat(blocks, period) * np.exp(1j * math.pi * np.arange(terms * period) / period) / period
    weights[0] /= 2
    return np.asarray(weights)


class _Inverted(NamedTuple):
    """ψ on one lattice, and its errors but for the lattice's own. `noise` includes `rounding`."""

    value: Floats
    noise: Floats
    rounding: Floats
    truncation: Floats
    leak: Floats
    ripple: Floats


@dataclass(frozen=True)
class _Problem:
    law: Law
    income: float
    time: float
    capital: Floats
    tilt: float
    shift: float
    span: float | None
    match_variance: bool
    terms: int = 22
    period: int = 1  # of the Fourier series, in double horizons; the work grows with it

    def solve(self, step: float, count: int) -> _Inverted:
        turns = np.arange(self.terms * self.period) / self.period
        q = self.shift + (_TIME_DAMPING[self.period] + 1j * math.pi * turns) / self.time
        log_radius = self.tilt * step - _CAPITAL_DAMPING / count
        transforms = self._discounted_ruin(q, step, count, log_radius)

        every, fewer = (_euler_weights(terms, self.period) for terms in (self.terms, self.terms * 5 // 6))
        weights = np.stack([every / q, (every - np.pad(fewer, (0, every.size - fewer.size))) / q, every])
        series = fft.ifft(weights @ transforms, axis=1)[:, : count // 4 + 8].real
        size = (np.abs(weights[0]) @ np.abs(transforms[:, :: max(count // 256, 1)])).mean()

        # Interpolate with the tilt still on, where the curve is flatter.
        series *= np.exp(_CAPITAL_DAMPING / count * np.arange(series.shape[1]))
        position = self.capital / step - 0.5
        (value, roughness), (change, _), (density, _) = (
            interpolate(row, position, self.span and self.span / step) for row in series
        )
        log_scale = q[0].real * self.time - self.tilt * step * position
        scale = np.exp(np.minimum(log_scale, _UNDERFLOW_DEPTH)) / self.time
        value, density = value * scale, np.abs(density) * scale
        rounding = 10 * EPSILON * size * np.exp(_CAPITAL_DAMPING / count * position) * scale
        noise = roughness * scale + rounding
        if self.match_variance:
            noise = noise + (self.capital < 40 * max(self.law.mean, step / 4))
        leak = self._leak(value, density)
        return _Inverted(value, noise, rounding, np.abs(change) * scale, leak, self._ripple(density))

    def _leak(self, value: Floats, density: Floats) -> Floats:
        """ψ one period later, judged by its present growth, times the weight it leaks in with."""
        power = np.minimum(density * self.time / (np.abs(value) + TINY), 300)  # more would overflow
        later = np.minimum(np.abs(value) * (1.0 + 2 * self.period) ** power, 1.0)
        return floats(later * math.exp(-2 * self.period * (_TIME_DAMPING[self.period] + self.shift * self.time)))

    def _ripple(self, density: Floats) -> Floats:
        """Claims on a lattice, or nearly so, put a ripple on ψ in time that the inversion smooths away."""
        span = lattice_span(self.law)
        period = span or self.law.mean
        coherence = abs(np.exp(self.law.log_mgf(2j * math.pi / period)))
        lasting = math.exp(-self.time * max(1 - coherence, 0.0) / 2)
        has_lattice = self.income > 0 and (span or self.law.variance < 0.01 * self.law.mean**2)
        return density * (period**2 / (8 * self.law.mean * self.income) * lasting if has_lattice else 0.0)

    def _discounted_ruin(self, q: Numbers, step: float, count: int, log_radius: float) -> Numbers:
        """The generating functions of m's cell averages on a circle, one row for each q."""
        law, income = self.law, self.income
        tails = tail_averages(law, np.arange(count + 1) * step)
        if self.match_variance:
            # The lattice inflates the variance: take that out of the smallest claims, and their mean off the premium.
            excess = (2 * np.arange(count) + 1) @ tails - Capped.of(law, count * step).moment(2) / step**2
            removed = min(max(float(excess), 0.0), income / step)
            tails[0] -= removed
            income -= removed * step

        log_z = log_radius - 2j * math.pi * fft.fftfreq(count)
        fall, rise, slope = -np.expm1(log_z), 1 + np.exp(log_z), 2 * income / step
        with np.errstate(divide="ignore"):
            tail: Numbers = fft.fft(np.sign(tails) * np.exp(np.log(np.abs(tails)) + log_radius * np.arange(count)))
        if slope < _NO_PREMIUM:
            return np.asarray(tail / (q[:, None] + fall * tail))

        series = _TailSeries.of(law, tails, step, 3 * self.income * self.time)
        log_root, at_root, far = series.root(q, slope)
        if np.any(far):
            # Claims beyond the grid only matter through the root; one weight at the grid's end stands for them.
            tail = tail + far[:, None] * np.exp(count * log_radius)
        start = (1 + np.exp(log_root)) * at_root
        rise_tail = rise * tail
        return np.asarray((start[:, None] - rise_tail) / ((slope - rise_tail) * fall - q[:, None] * rise))


@dataclass(frozen=True)
class _TailSeries:
    """T(z) = Σ P(X > j)·zʲ inside the unit circle: `near` cell by cell, then on cells that widen."""

    near: Floats  # folded into a square, so that few powers of z are needed
    count: int
    far_edges: Floats
    far_tails: Floats

    @classmethod
    def of(cls, law: Law, tails: Floats, step: float, further: float) -> "_TailSeries":
        used = np.trim_zeros(tails, "b")
        side = math.isqrt(used.size) + 1
        near = np.pad(used, (0, side * side - used.size)).reshape(side, side)
        last = min(tails.size + 1 + further / step, max(law.largest / step + 1, tails.size + 1))
        cells = min(tails.size // 8, 2048) if tails[-1] > 1e-30 else 0
        edges = np.unique(np.round(np.geomspace(tails.size, last, cells + 1)))
        return cls(near, tails.size, edges - tails.size, tail_averages(law, edges * step))

    def __call__(self, log_z: Numbers) -> tuple[Numbers, Numbers]:
        """T(z), and its part beyond the grid divided by z to the grid's length."""
        index = np.arange(len(self.near))
        row_powers, column_powers = np.exp(np.outer(log_z, index * index.size)), np.exp(np.outer(log_z, index))
        near = ((row_powers @ self.near) * column_powers).sum(axis=1)
        faded_from = -_FADED / min(log_z.real.max(), -TINY)
        edges = self.far_edges[: np.searchsorted(self.far_edges + self.count, faded_from) + 1]
        cells = np.exp(np.outer(log_z, edges[:-1])) * np.expm1(np.outer(log_z, np.diff(edges)))
        far = cells @ self.far_tails[: edges.size - 1] / np.expm1(log_z)
        return near + far * np.exp(self.count * log_z), far

    def root(self, q: Numbers, slope: float) -> tuple[Numbers, Numbers, Numbers]:
        """log z, T(z) and its far part where slope·w = q + (1 − z)·T(z), with w = (1 − z)/(1 + z) and Re w > 0."""
        before, gap_before = None, None
        w, done = (q + 1) / slope, np.zeros(q.size, dtype=bool)
        for turn in range(_MOST_ITERATIONS):
            log_z = -2 * np.arctanh(w + 1e-100j)  # finite at z = 0 too
            total, far = self(log_z)
            gap = (q - np.expm1(log_z) * total) / slope - w
            done |= np.abs(gap) <= 20 * (1 + turn) * EPSILON * np.abs(w)  # laxer, as rounding may stall it
            if done.all():
                return log_z, total, far
            plain = w + gap  # always converges, but slowly at a thin margin
            with np.errstate(all="ignore"):
                secant = plain if before is None else w - gap * (w - before) / (gap - gap_before)
                usable = np.isfinite(secant) & (secant.real * slope >= q.real / 2)
            before, gap_before, w = w, gap, np.where(done, w, np.where(usable, secant, plain))
        raise NoTheory("The inversion in time did not converge at these values.")
