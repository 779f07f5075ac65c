"""Volterra equations whose kernel is a survival function, by adaptive collocation.

    lead(u)·m(u) = forcing(u) + ∫₀ᵘ m(u − x)·P(X > x) dx

The solution is built panel by panel from sums of positive terms, so it keeps its relative accuracy however
small it gets, and the panels widen as it smooths out: a capital of 10⁹ claims takes a few dozen.
Reference: H. Brunner, Collocation Methods for Volterra Integral and Related Functional Equations (2004).
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from threading import Lock
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats, Function, floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.pausing import pause
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.piecewise import (
    NODES,
    POINTS,
    TO_CHEBYSHEV,
    Piecewise,
    convolution_rule,
    power_coefficients,
)

MAX_PANELS = 1500
UNDERFLOW = 1e-290
_TARGETS = np.arange(POINTS)[:, None]
_INSIDE = np.array([1 + 1e-15, *[1.0] * (POINTS - 2), 1 - 1e-15])
_SAME_POINT = 1e-12  # relative: a corner this near a panel's start is behind it
_DEEPEST_DIP = 1e-9  # of a panel's largest value: the least that its error is measured against
_NARROWEST, _NARROWEST_AT_ZERO = 1e-9, 1e-18  # of the panel's start and of a mean claim; rounding rules below
_CAUTION, _LEAST_WIDENING, _MOST_WIDENING = 0.75, 0.25, 3.0  # a panel that fails must be solved again


class Panel(NamedTuple):
    """The solution on one panel: its values at the nodes, its polynomial and its estimated relative error."""

    start: float
    end: float
    values: Floats
    coefficients: Floats
    error: float


def joined(panels: Sequence[Panel]) -> tuple[Piecewise, Floats]:
    """The solution, and each panel's relative error: its own and those inherited, which have no common sign."""
    edges = floats([0.0, *(panel.end for panel in panels)])
    errors = np.sqrt(np.cumsum([panel.error**2 for panel in panels]))
    return Piecewise(edges, np.stack([panel.coefficients for panel in panels], axis=1)), errors


class Equation:
    """Iterating gives the solution's panels in order, until it underflows. Each is solved once, when first needed.

    Panels end at the `corners`, where the solution is known not to be smooth. With `only_integral`, narrow
    panels may be rougher, because they add little to the integral of the solution.
    """

    def __init__(
        self,
        law: Law,
        lead: Function,
        forcing: Function,
        corners: Floats,
        tolerance: float,
        only_integral: bool = False,
    ) -> None:
        self._law, self._lead, self._forcing = law, lead, forcing
        self._corners, self._tolerance, self._only_integral = [*corners.tolist(), np.inf], tolerance, only_integral
        self._is_stepped = law.is_discrete or law.atoms[0].size > corners.size
        self._panels: list[Panel] = []
        self._edges, self._chebyshev = np.zeros(MAX_PANELS + 1), np.zeros((POINTS, MAX_PANELS))
        self._width = _first_width(law, lead, tolerance)
        self._lock = Lock()  # equations are cached, and visitors share the cache

    def __iter__(self) -> Iterator[Panel]:
        for index in range(MAX_PANELS):
            if index == len(self._panels):
                pause()
            with self._lock:
                if index == len(self._panels):
                    self._panels.append(self._next_panel(index))
            yield self._panels[index]
            if self._panels[index].values[-1] < UNDERFLOW:
                return
        raise NoTheory(f"The integral equation needs more than {MAX_PANELS:,} panels at these values.")

    def _next_panel(self, index: int) -> Panel:
        start, mean, width = float(self._edges[index]), self._law.mean, self._width
        corner = self._corners[bisect_right(self._corners, start * (1 + _SAME_POINT))]
        while True:
            self._edges[index + 1] = end = corner if start + 1.1 * width >= corner else start + width
            values = self._solve(self._edges[: index + 2])
            chebyshev = TO_CHEBYSHEV @ values
            size = max(values.min(), TINY + _DEEPEST_DIP * values.max())
            error = float(abs(chebyshev[-2]) + abs(chebyshev[-1])) / size
            if self._is_stepped:
                error *= 3  # bends between the corners make the coefficients fall slowly
            if self._only_integral:
                error *= min(1.0, (end - start) / min(mean, float(self._lead(np.array(end)))))
            factor = _widening(error, self._tolerance)
            cannot_narrow = end - start <= _NARROWEST * start + _NARROWEST_AT_ZERO * mean
            if error <= self._tolerance or cannot_narrow:
                break
            width = min(factor, 0.6) * (end - start)
        self._width = max(factor * (end - start), width if end == corner else 0.0)
        self._chebyshev[:, index] = chebyshev
        return Panel(start, end, values, power_coefficients(values), error)

    def _solve(self, edges: Floats) -> Floats:
        """The values at the nodes of the last panel, given those before it."""
        law, (start, end), current = self._law, edges[-2:], edges.size - 2
        nodes = start + (end - start) * NODES
        # Six points are exact where the kernel is a step function.
        mesh, order = law.mesh[: law.mesh.searchsorted(end)], POINTS // 2 if law.is_discrete else 10
        target, x, y, weight = convolution_rule(nodes, mesh, edges, law.largest, order)
        is_new = x[:, 3] < (nodes - start)[target]
        panel = np.where(is_new, current, np.minimum(edges.searchsorted(y[:, 3]), current) - 1)
        left = edges[panel]
        moments = _chebyshev_moments(
            (y - left[:, None]) * (2 / (edges[panel + 1] - left))[:, None] - 1, weight * law.sf(x)
        )

        # The new panel's own coefficients are still 0, so it adds nothing to the history.
        history = np.bincount(target, (self._chebyshev[:, panel] * moments).sum(axis=0), POINTS)
        matrix = (target[is_new] == _TARGETS) @ moments[:, is_new].T @ -TO_CHEBYSHEV
        # A thin margin magnifies any error in the kernel's total mass, so restore the exact mass.
        missing = law.mean - law.stop_loss(nodes) - np.bincount(target, moments[0], POINTS)
        matrix.flat[:: POINTS + 1] += self._lead(nodes) - missing * (nodes > 1e-3 * law.mean)
        # The forcing may jump at either end; take its limits from inside.
        return floats(np.linalg.solve(matrix, self._forcing(nodes * _INSIDE) + history))


def _widening(error: float, tolerance: float) -> float:
    """The factor on a panel's width that brings its error, about the width's tenth power, safely within tolerance."""
    ideal: float = (tolerance / max(error, 1e-30)) ** 0.1
    return min(max(_CAUTION * ideal, _LEAST_WIDENING), _MOST_WIDENING)


def _chebyshev_moments(t: Floats, weight: Floats) -> Floats:
    """Σ weight·Tₖ(t) along the last axis, for each degree k."""
    terms, twice = np.empty((POINTS, *t.shape)), 2 * t
    terms[0], terms[1] = weight, weight * t
    for before, last, term in zip(terms, terms[1:], terms[2:], strict=False):
        np.subtract(np.multiply(twice, last, out=term), before, out=term)
    return floats(terms @ np.ones(t.shape[-1]))


def corners_of(law: Law, most: int) -> Floats:
    """Sums of the law's kinks, of as many terms as keep their number within `most`; later ones are fainter."""
    kinks, sums = law.kinks, np.empty(0)
    for terms in range(1, 9 if law.atoms[0].size else 3):
        if kinks.size > most or (terms > 1 and sums.size * kinks.size > most):
            break
        sums = np.union1d(sums, [sum(some) for some in combinations_with_replacement(kinks, terms)])
    return sums[sums > 0]


def _first_width(law: Law, lead: Function, tolerance: float) -> float:
    """Short enough that the claims below it, which may make the start singular, hardly count."""
    scale = min(law.mean, float(lead(np.array(0.0))))
    widths = scale * 2.0 ** -np.arange(40)
    if law.kinks.size and not law.atoms[0].size:
        return scale
    return float(widths[np.argmax(widths / scale * law.cdf(widths) < 1000 * tolerance)])
