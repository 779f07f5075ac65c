"""Laplace transforms in capital: of any law, and back from a transform to a curve.

Neither step has a lattice, so the work is the same whether the capital is ten claims or ten million.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from ruin_core.arrays import EPSILON, Flags, Floats, Function, Numbers, floats
from ruin_core.laws import Exponential, Gamma, Hyperexponential, Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.pausing import pause
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.lattice import Approximate

DEGREE = 16  # Legendre polynomials on each panel
NODES, WEIGHTS = legendre.leggauss(DEGREE)
TO_LEGENDRE = legendre.legvander(NODES, DEGREE - 1) * WEIGHTS[:, None] * (np.arange(DEGREE) + 0.5)
_FINE_NODES, _FINE_WEIGHTS = legendre.leggauss(32)
_TO_FINE = legendre.legvander(_FINE_NODES, DEGREE - 1).T * _FINE_WEIGHTS
_SERIES_TERMS, _SERIES_UP_TO = 14, 0.4
_TO_SERIES = (
    _TO_FINE @ np.vander(_FINE_NODES, _SERIES_TERMS, increasing=True) / np.cumprod(np.arange(_SERIES_TERMS).clip(1))
)
_FADED = 60.0  # a panel that starts this many decay lengths out adds nothing
_BLURRED = 200.0  # |s| × a half width from which a smooth function's later panels only cancel one another
MOST_ATOM_BINS = 256
MOST_TILT = 0.8  # as a share of a law's `mgf_limit`

PERIOD = 4.0  # of the Fourier series, in multiples of the largest capital that it serves
DAMPING = 26.0  # the curve one period on leaks in with the weight exp(−DAMPING)
_BAND = 4.0  # one series serves capitals down to this many times smaller than its largest
_FEWEST_TERMS = 512
AIM, MOST_TERMS = 4e-7, 2048  # what the solvers of ruin ever ask of `invert`
_TILT_A_PANEL, _MOST_TILT_PANELS = 4, 400  # a panel's polynomial follows a growth of exp(4)


def stop_loss_transform(law: Law, s: Numbers, tilt: float = 0.0, order: int = 1) -> Numbers:
    """U(s) = ∫ exp(−sx)·E(X − x)₊ dx, for Re s ≥ −tilt, with the tilt at most `MOST_TILT` × `law.mgf_limit`.

    E exp(−sX) = 1 − s·E X + s²·U(s), so an equation written with U loses no digits at a thin margin or a small s.
    With `order` 2 it is the transform of E(X − x)₊²/2, which is (U(0) − U(s))/s.
    """
    pause()
    points = np.asarray(s, dtype=complex)
    if law.is_discrete:
        return of_atoms(*law.simplified(MOST_ATOM_BINS).atoms, points, order)
    if len(law.pieces) > 1 and law.kinks.size:  # corners would each need a panel, and atoms need none
        return np.asarray(sum(weight * stop_loss_transform(part, points, tilt, order) for weight, part in law.pieces))
    return _panels(law, tilt, order).transform(points.ravel() + tilt).reshape(points.shape)


def tail_transform(law: Law, s: Numbers, tilt: float = 0.0) -> Numbers:
    """∫ exp(−sx)·P(X > x) dx = (1 − E exp(−sX))/s, for s as above but not 0."""
    if isinstance(law, Exponential | Gamma | Hyperexponential):
        return np.asarray(-special.expm1(law.log_mgf(-s)) / s)
    if law.is_discrete:
        return of_atoms(*law.simplified(MOST_ATOM_BINS).atoms, s, 0)
    return np.asarray(law.mean - s * stop_loss_transform(law, s, tilt))


def of_atoms(values: Floats, weights: Floats, s: Numbers, order: int) -> Numbers:
    """The transform of E(X − x)₊ ** order / order! for a discrete law."""
    z = np.multiply.outer(s, values)
    small = np.abs(z) < _SERIES_UP_TO
    far, near = z[~small], -z[small]
    rest, series = np.exp(-far), np.zeros(near.size, dtype=complex)
    for power in range(order + 1):
        rest = (1 / math.factorial(power) - rest) / far
    for power in reversed(range(_SERIES_TERMS)):
        series *= near
        series += 1 / math.factorial(power + order + 1)
    z[~small], z[small] = rest, series
    return np.asarray(z @ (weights * values ** (order + 1)))


@dataclass(frozen=True, eq=False)
class Panels:
    """A function as a polynomial on each panel, whose product with exp(−sx) is integrated exactly (Filon's way)."""

    starts: Floats
    halves: Floats
    coefficients: Floats  # panels × degrees
    smooth: bool  # with no corner, and no end but where it has faded

    @classmethod
    def of(cls, function: Function, edges: Floats, smooth: bool) -> "Panels":
        halves = np.diff(edges) / 2
        values = function(edges[:-1, None] + halves[:, None] * (NODES + 1))
        return cls(edges[:-1], halves, values @ TO_LEGENDRE, smooth)

    def transform(self, s: Numbers) -> Numbers:
        # Far out, rounding in the phases would spoil that cancelling; so the first such panel is given no end.
        narrowest = np.minimum.accumulate(self.halves[::-1])[::-1] * self.smooth
        last = np.searchsorted(narrowest, _BLURRED / np.maximum(np.abs(s), TINY))
        counted = (np.multiply.outer(s.real, self.starts) < _FADED) & (np.arange(self.starts.size) <= last[:, None])
        row, panel = np.nonzero(counted)
        z = s[row] * self.halves[panel]
        size, integrals = np.abs(z), np.empty(z.size, dtype=complex)
        slow, fast = size < _SERIES_UP_TO, size > DEGREE
        for chosen, integrate in ((slow, self._by_series), (~slow & ~fast, self._by_gauss)):
            integrals[chosen] = integrate(z[chosen], panel[chosen])
        integrals[fast] = self._by_parts(z[fast], panel[fast], (panel != last[row])[fast])
        integrals *= self.halves[panel] * np.exp(-s[row] * self.starts[panel])
        return np.asarray(np.bincount(row, integrals.real, s.size) + 1j * np.bincount(row, integrals.imag, s.size))

    # Each gives ∫ polynomial(t)·exp(−z(t + 1)) dt over [−1, 1].

    def _by_series(self, z: Numbers, panel: Numbers) -> Numbers:
        total = np.zeros(z.size, dtype=complex)
        for moments in (self.coefficients @ _TO_SERIES).T[::-1]:
            total = moments[panel] - z * total
        return np.asarray(total * np.exp(-z))

    def _by_gauss(self, z: Numbers, panel: Numbers) -> Numbers:
        values = (self.coefficients @ _TO_FINE)[panel]
        return np.asarray((np.exp(np.multiply.outer(-z, _FINE_NODES + 1)) * values).sum(axis=1))

    def _by_parts(self, z: Numbers, panel: Numbers, ends: Flags) -> Numbers:
        """The recurrence of the spherical Bessel functions, which is stable while the degree is below |z|."""
        far_end, inverse = np.exp(-2 * z) * ends, 1 / z
        before = (1 - far_end) * inverse
        current = (before - 1 - far_end) * inverse
        total = self.coefficients[panel, 0] * before
        for degree in range(1, DEGREE):
            total += self.coefficients[panel, degree] * current
            before, current = current, before + (2 * degree + 1) * inverse * current
        return np.asarray(total)


@cache_by_law(32)
def _panels(law: Law, tilt: float, order: int) -> Panels:
    """Of exp(tilt·x)·E(X − x)₊ ** order / order!."""

    def tilted(x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return floats(np.exp(np.log(law.stop_loss(x, order) / math.factorial(order)) + tilt * x))

    edges = law.mesh
    negligible = tilted(edges) < (1e-200 if law.heavy_tailed else 1e-25) * law.mean**order
    edges = edges[: np.argmax(negligible) + 1] if negligible.any() else edges
    edges = np.union1d(edges, np.sqrt(edges[1:-1] * edges[2:]))
    if tilt:
        panels = min(math.ceil(tilt * edges[-1] / _TILT_A_PANEL), _MOST_TILT_PANELS)
        edges = np.union1d(edges, np.linspace(0, edges[-1], panels + 1))
    return Panels.of(tilted, edges, not law.kinks.size)


def invert(
    transform: Callable[[Numbers], Numbers],
    capital: Floats,
    tolerance: float,
    tilt: float = 0.0,
    most_terms: int = 8192,
) -> Approximate:
    """The curve with this transform at capitals above 0, by a damped and filtered Fourier series.

    `transform` is asked for evenly spaced points of a line parallel to the imaginary axis. The curve times
    exp(tilt·u) must be bounded; the nearer the tilt is to its rate of decay, the further its digits hold.
    A transform that is less exact than rounding returns two rows: its values, and bounds on their errors.
    """
    value, error = np.empty(capital.size), np.empty(capital.size)
    # Fixed bands, so that a capital's figure does not depend on what else was asked.
    tops = _BAND ** np.ceil(np.log(capital) / math.log(_BAND))
    for top in np.unique(tops):
        here = tops == top
        value[here], error[here] = _in_band(transform, capital[here], PERIOD * top, tolerance, tilt, most_terms)
    return Approximate(value, error)


def _in_band(
    transform: Callable[[Numbers], Numbers], capital: Floats, period: float, tolerance: float, tilt: float, most: int
) -> Approximate:
    value, error = np.empty(capital.size), np.empty(capital.size)
    terms, count, left, doubt = np.empty(0, dtype=complex), _FEWEST_TERMS, np.arange(capital.size), 0.0
    while left.size:
        more = transform((DAMPING + 2j * math.pi * np.arange(terms.size, count)) / period - tilt)
        if more.ndim > 1:
            more, doubt = more[0], doubt + float(more[1].real.sum())
        terms = np.append(terms, more)
        waves = np.exp(np.outer(capital[left], 2j * math.pi / period * np.arange(count))) * terms
        whole, half, quarter = (waves[:, : count // k] @ _filter(count // k) for k in (1, 2, 4))
        # The real parts can agree by chance, and at a jump they always do; the complex sums show both.
        change = np.abs(whole - half)
        truncation = 3 * np.maximum(change, np.minimum(np.abs(half - quarter) / 4, 30 * change))
        whole, noise = whole.real, 50 * EPSILON * np.abs(terms).sum() + doubt
        scale = 2 / period * np.exp((DAMPING / period - tilt) * capital[left])
        leak = 2 * math.exp(-DAMPING) * np.abs(whole)
        value[left], error[left] = whole * scale, (truncation + noise + leak) * scale
        left = left[(truncation > tolerance * np.abs(whole) + noise) & (count < most)]
        count *= 2
    return Approximate(value, error)


def _filter(count: int) -> Floats:
    """Weights that fade smoothly to nothing, so that the jump at zero capital rings no further than a few waves."""
    weights = np.exp(-36 * (np.arange(count) / count) ** 8)
    weights[0] /= 2
    return floats(weights)
