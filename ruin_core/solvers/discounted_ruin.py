"""Ruin by a horizon, by inverting E exp(−qT) in time with Euler summation (Abate and Whitt, 1995).

At each complex q, m(u) = E exp(−qT) solves c·m′ = (λ + q)·m − λ·E m(u − X). Averaged over lattice cells, its
generating function is explicit but for one root, so one FFT gives every capital. Claims arrive at rate 1:
`time` is λt and `income` is c/λ. Any loading will do.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import fft, special

from ruin_core._arrays import EPSILON, Floats, Numbers, floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Capped, Law
from ruin_core.solvers.lattice import Approximate, aligned_step, common_step, extrapolate, interpolate, tail_averages

_TIME_DAMPING = 16.0  # ψ at three times the horizon leaks in with weight exp(−16)
_CAPITAL_DAMPING = 17.0
_AVERAGED = 10
_MOST_TERMS = 400
_MOST_WORK = 1 << 22  # lattice points × terms
_SMOOTH_FROM = 200  # mean claims of capital beyond which matching the variance matters more than the boundary


def by_inversion(law: Law, income: float, time: float, capital: Floats, tolerance: float) -> Approximate:
    reach = max(float(capital.max()), law.mean)
    tilt, shift = _saddle_point(law, income, time, reach)
    step, span = aligned_step(law, max(min(law.mean / 3, 1 / tilt if tilt else math.inf), reach / 2048))
    count = fft.next_fast_len(math.ceil(4 * reach / step) + 32)
    problem = _Problem(law, income, time, capital, tilt, shift, span, reach > _SMOOTH_FROM * law.mean)

    terms = 26
    while True:
        first, truncation = problem.solve(step, count, terms)
        counts = first.error < tolerance * first.value * 1e3
        if 2 * terms > _MOST_TERMS or np.all((truncation < tolerance / 3 * first.value + first.error)[counts]):
            break
        terms *= 2

    def on_lattice(level: int) -> Approximate:
        (value, noise), missing = (
            problem.solve(step / 2**level, count << level, terms) if level else (first, truncation)
        )
        return Approximate(value, noise + missing)

    return extrapolate(on_lattice, int(math.log2(_MOST_WORK / (count * terms))) + 1, tolerance)


def _saddle_point(law: Law, income: float, time: float, reach: float) -> tuple[float, float]:
    """Rates r and q such that ψ(u, t)·exp(ru − qt) is not small at the largest capital, so rounding spares it."""
    if law.heavy_tailed:
        return 0.0, 0.0
    rates = np.geomspace(0.01 / reach, min(law.mgf_limit * 0.999, 300 / reach + 30 / law.mean), 120)
    beyond_grid = math.log(max(float(law.sf(3.9 * reach)), 1e-300)) + rates * 3.9 * reach
    rates = rates[(beyond_grid < -20) | (law._largest < 3.9 * reach)]
    shifts = np.maximum(np.expm1(np.minimum(law.log_mgf(rates), 200)) - income * rates, 0.0)
    log_bound = shifts * time - rates * reach
    if not rates.size or log_bound.min() > -5:
        return 0.0, 0.0
    # The mildest tilt that will do serves the widest range of capitals.
    chosen = np.argmax(log_bound <= max(log_bound.min() + 5, -600))
    return float(rates[chosen]), float(shifts[chosen])


@cache
def _euler_weights(terms: int) -> Floats:
    """Signed weights of the alternating series, its last partial sums averaged binomially."""
    weights = special.bdtrc(np.clip(np.arange(terms) - (terms - _AVERAGED), -1, _AVERAGED), _AVERAGED, 0.5)
    weights[0] = 0.5
    return floats(weights * (-1.0) ** np.arange(terms))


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

    def solve(self, step: float, count: int, terms: int) -> tuple[Approximate, Floats]:
        """ψ on one lattice with its rounding error, and the error of the inversion in time."""
        q = self.shift + (_TIME_DAMPING / 2 + 1j * math.pi * np.arange(terms)) / self.time
        log_radius = self.tilt * step - _CAPITAL_DAMPING / count
        transforms = self._discounted_ruin(q, step, count, log_radius)

        fewer = np.pad(_euler_weights(terms * 3 // 4), (0, terms - terms * 3 // 4))
        weights = np.stack([_euler_weights(terms) / q, (_euler_weights(terms) - fewer) / q, _euler_weights(terms)])
        series = fft.ifft(weights @ transforms, axis=1)[:, : count // 4 + 8].real
        rounding = 30 * EPSILON * (np.abs(weights[0]) @ np.abs(transforms)).mean()

        # Interpolate with the tilt still on, where the curve is flatter.
        series *= np.exp(_CAPITAL_DAMPING / count * np.arange(series.shape[1]))
        position = self.capital / step - 0.5
        (value, roughness), (change, _), (density, _) = (
            interpolate(row, position, self.span and self.span / step) for row in series
        )
        scale = np.exp(np.minimum(q[0].real * self.time - self.tilt * step * position, 600)) / self.time
        value, density = value * scale, np.abs(density) * scale
        noise = (roughness + rounding * np.exp(_CAPITAL_DAMPING / count * position)) * scale
        if self.match_variance:
            noise = noise + (self.capital < 40 * max(self.law.mean, step / 4))
        return Approximate(value, noise), np.abs(change) * scale + self._leak(value, density) + self._ripple(density)

    def _leak(self, value: Floats, density: Floats) -> Floats:
        """ψ at three times the horizon, judged by its present growth, times the weight it leaks in with."""
        power = np.minimum(density * self.time / (np.abs(value) + 1e-300), 600)
        later = np.minimum(np.abs(value) * 3.0**power, 1.0)
        return floats(later * math.exp(-_TIME_DAMPING - 2 * self.shift * self.time))

    def _ripple(self, density: Floats) -> Floats:
        """Claims on a lattice, or nearly so, put a ripple on ψ in time that the inversion smooths away."""
        atoms, weights = self.law._atoms
        span = common_step(atoms, self.law.mean / 100) if weights.sum() > 0.999 else None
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
            # The lattice inflates the variance; take it back out of the smallest claims, and their mean out of the premium.
            excess = (2 * np.arange(count) + 1) @ tails - Capped.of(law, count * step).moment(2) / step**2
            excess = min(max(excess, 0.0), income / step)
            tails[0] -= excess
            income -= excess * step

        log_z = log_radius - 2j * math.pi * fft.fftfreq(count)
        fall, rise, slope = -np.expm1(log_z), 1 + np.exp(log_z), 2 * income / step
        with np.errstate(divide="ignore"):
            tail: Numbers = fft.fft(np.sign(tails) * np.exp(np.log(np.abs(tails)) + log_radius * np.arange(count)))
        if slope < 1e-9:
            return tail / (q[:, None] + fall * tail)

        series = _TailSeries.of(law, tails, step, 3 * self.income * self.time)
        log_root, at_root, far = series.root(q, slope)
        if np.any(far):
            # Claims beyond the grid only matter through the root; one weight at the grid's end stands for them.
            tail = tail + far[:, None] * np.exp(count * log_radius)
        start = (1 + np.exp(log_root)) * at_root
        return (start[:, None] - rise * tail) / (slope * fall - rise * (q[:, None] + fall * tail))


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
        last = min(tails.size + 1 + further / step, max(law._largest / step + 1, tails.size + 1))
        cells = min(tails.size // 2, 4096) if tails[-1] > 1e-30 else 0
        edges = np.unique(np.round(np.geomspace(tails.size, last, cells + 1)))
        return cls(near, tails.size, edges - tails.size, tail_averages(law, edges * step))

    def __call__(self, log_z: Numbers) -> tuple[Numbers, Numbers]:
        """T(z), and its part beyond the grid divided by z to the grid's length."""
        index = np.arange(len(self.near))
        near = ((np.exp(np.outer(log_z, index * index.size)) @ self.near) * np.exp(np.outer(log_z, index))).sum(axis=1)
        starts, widths = np.outer(log_z, self.far_edges[:-1]), np.outer(log_z, np.diff(self.far_edges))
        far = (np.exp(starts) * np.expm1(widths)) @ self.far_tails / np.expm1(log_z)
        return near + far * np.exp(self.count * log_z), far

    def root(self, q: Numbers, slope: float) -> tuple[Numbers, Numbers, Numbers]:
        """log z, T(z) and its far part where slope·w = q + (1 − z)·T(z), with w = (1 − z)/(1 + z) and Re w > 0."""
        before, gap_before = None, None
        w = (q + 1) / slope
        for _ in range(200):
            log_z = -2 * np.arctanh(w + 0j)
            total, far = self(log_z)
            gap = (q - np.expm1(log_z) * total) / slope - w
            done = np.abs(gap) <= 20 * EPSILON * np.abs(w)
            if done.all():
                return log_z, total, far
            plain = w + gap  # always converges, but slowly at a thin margin
            with np.errstate(all="ignore"):
                secant = plain if before is None else w - gap * (w - before) / (gap - gap_before)
                usable = np.isfinite(secant) & (secant.real * slope >= q.real / 2)
            before, gap_before, w = w, gap, np.where(done, w, np.where(usable, secant, plain))
        if np.all(np.abs(gap) <= 1e-12 * np.abs(w)):
            return log_z, total, far
        raise NoTheory("The inversion in time did not converge at these values.")
