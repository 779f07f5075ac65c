"""Laplace transforms in capital: of any law, and back from a transform to a curve.

Neither step has a lattice, so the work is the same whether the capital is ten claims or ten million.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from ruin_core._arrays import EPSILON, Floats, Numbers, floats
from ruin_core.laws import Discrete, Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.lattice import Approximate

_DEGREE = 16  # Legendre polynomials on each panel
_NODES, _WEIGHTS = legendre.leggauss(_DEGREE)
_TO_LEGENDRE = legendre.legvander(_NODES, _DEGREE - 1) * _WEIGHTS[:, None] * (np.arange(_DEGREE) + 0.5)
_FINE_NODES, _FINE_WEIGHTS = legendre.leggauss(32)
_TO_FINE = legendre.legvander(_FINE_NODES, _DEGREE - 1).T * _FINE_WEIGHTS
_SERIES_TERMS, _SERIES_UP_TO = 14, 0.4
_TO_SERIES = (
    _TO_FINE @ np.vander(_FINE_NODES, _SERIES_TERMS, increasing=True) / np.cumprod(np.arange(_SERIES_TERMS).clip(1))
)
_FADED = 60.0  # a panel that starts this many decay lengths out adds nothing
_MOST_ATOM_BINS = 256

PERIOD = 4.0  # of the Fourier series, in multiples of the largest capital that it serves
DAMPING = 26.0  # the curve one period on leaks in with the weight exp(−DAMPING)
_BAND = 4.0  # one series serves capitals down to this many times smaller than its largest
_FEWEST_TERMS = 512


def stop_loss_transform(law: Law, s: Numbers, tilt: float = 0.0) -> Numbers:
    """U(s) = ∫ exp(−sx)·E(X − x)₊ dx, for Re s ≥ −tilt, with the tilt at most 0.8 × `law.mgf_limit`.

    E exp(−sX) = 1 − s·E X + s²·U(s), so an equation written with U loses no digits at a thin margin or a small s.
    """
    points = np.asarray(s, dtype=complex)
    if isinstance(law, Discrete):
        return _of_atoms(*law._simplified(_MOST_ATOM_BINS)._atoms, points)
    return _panels(law, tilt).transform(points.ravel() + tilt).reshape(points.shape)


def _of_atoms(values: Floats, weights: Floats, s: Numbers) -> Numbers:
    z = np.multiply.outer(s, values)
    small = np.abs(z) < _SERIES_UP_TO
    far = np.where(small, 1.0, z)
    terms = (np.exp(-far) - 1 + far) / far**2
    terms[small] = np.polyval([1 / math.factorial(k + 2) for k in reversed(range(_SERIES_TERMS))], -z[small])
    return np.asarray(terms @ (weights * values**2))


@dataclass(frozen=True, eq=False)
class _Panels:
    """A function as a polynomial on each panel, whose product with exp(−sx) is integrated exactly (Filon's way)."""

    starts: Floats
    halves: Floats
    coefficients: Floats  # panels × degrees

    def transform(self, s: Numbers) -> Numbers:
        row, panel = np.nonzero(np.multiply.outer(s.real, self.starts) < _FADED)
        z = s[row] * self.halves[panel]
        size, integrals = np.abs(z), np.empty(z.size, dtype=complex)
        slow, fast = size < _SERIES_UP_TO, size > _DEGREE
        for chosen, integrate in ((slow, self._by_series), (~slow & ~fast, self._by_gauss), (fast, self._by_parts)):
            integrals[chosen] = integrate(z[chosen], panel[chosen])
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

    def _by_parts(self, z: Numbers, panel: Numbers) -> Numbers:
        """The recurrence of the spherical Bessel functions, which is stable while the degree is below |z|."""
        far_end, inverse = np.exp(-2 * z), 1 / z
        before = (1 - far_end) * inverse
        current = (before - 1 - far_end) * inverse
        total = self.coefficients[panel, 0] * before
        for degree in range(1, _DEGREE):
            total += self.coefficients[panel, degree] * current
            before, current = current, before + (2 * degree + 1) * inverse * current
        return np.asarray(total)


@cache_by_law(32)
def _panels(law: Law, tilt: float) -> _Panels:
    """Of E(X − x)₊·exp(tilt·x)."""

    def tilted(x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return floats(np.exp(np.log(law.stop_loss(x)) + tilt * x))

    edges = law._mesh
    negligible = tilted(edges) < (1e-200 if law.heavy_tailed else 1e-25) * law.mean
    edges = edges[: np.argmax(negligible) + 1] if negligible.any() else edges
    edges = np.union1d(edges, np.sqrt(edges[1:-1] * edges[2:]))
    if tilt:
        edges = np.union1d(edges, np.linspace(0, edges[-1], min(math.ceil(tilt * edges[-1] / 4), 400) + 1))
    halves = np.diff(edges) / 2
    return _Panels(edges[:-1], halves, tilted(edges[:-1, None] + halves[:, None] * (_NODES + 1)) @ _TO_LEGENDRE)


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
    terms, count, left = np.empty(0, dtype=complex), _FEWEST_TERMS, np.arange(capital.size)
    while left.size:
        more = transform((DAMPING + 2j * math.pi * np.arange(terms.size, count)) / period - tilt)
        terms = np.append(terms, more)
        waves = (np.exp(np.outer(capital[left], 2j * math.pi / period * np.arange(count))) * terms).real
        whole, half, quarter = (waves[:, : count // k] @ _filter(count // k) for k in (1, 2, 4))
        # Beside a corner the error only halves with each doubling, and two sums can agree by chance.
        change = np.abs(whole - half)
        truncation = 2 * np.maximum(change, np.minimum(np.abs(half - quarter) / 4, 30 * change))
        noise = 50 * EPSILON * np.abs(terms).sum()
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
