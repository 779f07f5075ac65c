"""ψ(u) under Poisson claims and a steady premium, for any claim law.

(c/λ)·ψ(u) = E(X − u)₊ + ∫₀ᵘ ψ(u − x)·P(X > x) dx

Reference: Asmussen and Albrecher, Ruin Probabilities, chapter IV.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ruin_core.arrays import EPSILON, Floats, Function, floats
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.discrete_errors import merging_gap
from ruin_core.solvers.extremes import LARGEST_EXPONENT
from ruin_core.solvers.piecewise import NODES, Piecewise, convolve
from ruin_core.solvers.volterra import UNDERFLOW, Equation, Panel, corners_of, joined

_MOST_CORNERS = 24
# For a fine and for a rough solution:
_TOLERANCE = (1.2e-7, 8e-7)
MOST_BINS = (160, 96)
_FORGOTTEN = 1e-6  # claims rarer than this do not count in how far back the equation reaches


class RuinCurve(Protocol):
    """The probability of ruin as a function of capital."""

    def __call__(self, capital: Floats) -> Floats: ...

    def with_error(self, capital: Floats) -> tuple[Floats, Floats]: ...

    def edges(self, reach: float) -> Floats:
        """From 0 to `reach`, the ends of panels on each of which the curve is nearly a polynomial."""


@dataclass(frozen=True, eq=False)
class CollocatedCurve:
    """ψ = smooth + kink_weight·E(X − u)₊ up to the last panel, and an exponential of this `decay` beyond it.

    The exponential starts from the last value, and so inherits a ripple of up to the relative `settling_error`.
    """

    law: Law
    smooth: Piecewise
    kink_weight: float
    relative_errors: Floats
    decay: float
    settling_error: float
    rounding: float
    simplification_error: Function

    def __call__(self, capital: Floats) -> Floats:
        end = self.smooth.edges[-1]
        inside = np.minimum(capital, end)
        value = self.smooth(inside)
        if self.kink_weight:
            value = value + self.kink_weight * self.law.stop_loss(inside)
        return floats(value * (np.exp(self.decay * (inside - capital)) if self.decay else capital <= end))

    def with_error(self, capital: Floats) -> tuple[Floats, Floats]:
        relative = self.relative_errors[self.smooth.panel(capital)] + self.simplification_error(capital)
        relative = relative + self.settling_error * (capital > self.smooth.edges[-1])
        value = self(capital)
        size = np.maximum(value, UNDERFLOW)
        return value, size * (relative + self.rounding * (1 - np.log(size))) + UNDERFLOW

    def edges(self, reach: float) -> Floats:
        edges = self.smooth.edges
        if self.decay and reach > edges[-1]:
            last = min(reach, LARGEST_EXPONENT / self.decay)
            edges = np.append(edges, np.arange(edges[-1], last, 2 / self.decay)[1:])
        return np.append(edges[edges < reach], reach)


def ruin_curve(law: Law, income: float, decay: float, reach: float, *, rough: bool = False) -> CollocatedCurve:
    """ψ on [0, reach] at least. `income` is c/λ; `decay` is the adjustment coefficient, or 0 if there is none.

    A `rough` curve is less exact in every respect; comparing results from both shows their error.
    """
    # Rounding the reach up lets a slider's many capitals share one solution.
    doublings = math.ceil(3 * math.log2(max(reach / law.mean, 64))) / 3
    return _solve(law, income, decay, law.mean * 2.0**doublings, rough)


@cache_by_law(64)
def _equation(law: Law, income: float, rough: bool) -> tuple[Equation, Law, float]:
    """The equation, the law in its kernel, and the multiple of the stop-loss transform left out of its solution."""
    kernel = law.simplified(MOST_BINS[rough])
    corners = corners_of(kernel, _MOST_CORNERS)
    many_kinks = kernel.atoms[0].size > 0 and not corners.size
    # Each atom bends ψ exactly as it bends this multiple of the stop-loss transform. Solve for the rest.
    kink_weight = (1 - law.mean / income) / income if many_kinks else 0.0
    forcing = _forcing_without_kinks(kernel, kink_weight, income) if many_kinks else kernel.stop_loss
    return (
        Equation(kernel, lambda u: np.full(u.shape, income), forcing, corners, _TOLERANCE[rough]),
        kernel,
        kink_weight,
    )


@cache_by_law(64)
def _solve(law: Law, income: float, decay: float, reach: float, rough: bool) -> CollocatedCurve:
    equation, kernel, kink_weight = _equation(law, income, rough)
    bounded = math.isfinite(kernel.largest)
    memory = kernel.largest if bounded else float(kernel.isf(_FORGOTTEN))
    tolerance = _TOLERANCE[rough]
    panels: list[Panel] = []
    for panel in equation:
        panels.append(panel)
        if panel.end >= reach or (decay and _has_settled(panels, memory, bounded, decay, tolerance)):
            break
    (smooth, errors), margin = joined(panels), 1 - law.mean / income
    simplification = _simplification_error(law, kernel, smooth, margin / income**2)
    return CollocatedCurve(law, smooth, kink_weight, errors, decay, tolerance, 20 * EPSILON / margin, simplification)


def _forcing_without_kinks(law: Law, kink_weight: float, income: float) -> Function:
    points, weights = law.atoms

    def forcing(u: Floats) -> Floats:
        smoothed: Floats
        if law.is_discrete:
            smoothed = (law.stop_loss(np.maximum(u[:, None] - points, 0), 2) @ weights - law.stop_loss(u, 2)) / 2
        else:
            smoothed = convolve(law.sf, law.stop_loss, u, law.mesh, law.mesh[law.mesh < u.max()], 8)
        return floats((1 - kink_weight * income) * law.stop_loss(u) + kink_weight * smoothed)

    return forcing


def _has_settled(panels: list[Panel], memory: float, bounded: bool, decay: float, tolerance: float) -> bool:
    """Whether ψ(u)·exp(Ru) has been flat for as long as claims reach back. Averaging then keeps it flat."""
    last = panels[-1]
    if last.end < 2 * memory:
        return False
    if not bounded:
        memory = max(memory, last.end / 3)  # a slowly fading tail shows only over a long stretch
    recent = [panel for panel in panels if panel.end > last.end - memory]
    back = np.concatenate([(panel.end - last.end) + (panel.end - panel.start) * (NODES - 1) for panel in recent])
    flat = np.concatenate([panel.values for panel in recent]) * np.exp(decay * back)
    # From the last node before the window, since a wide panel may have none inside it.
    return bool(np.ptp(flat[max(np.searchsorted(back, -memory) - 1, 0) :]) < tolerance * flat[-1])


def _simplification_error(law: Law, kernel: Law, smooth: Piecewise, weight: float) -> Function:
    """The relative error from merging neighbouring atoms: at most the largest met up to each capital."""
    if kernel == law:
        return np.zeros_like
    points = kernel.kinks[kernel.kinks < smooth.edges[-1]]
    points = np.sort(np.concatenate([[0.0], points, (points[1:] + points[:-1]) / 2]))
    gap = merging_gap(law, kernel, points)
    worst = np.maximum.accumulate(weight * gap / smooth(points))
    return lambda capital: worst[np.minimum(np.searchsorted(points, capital) + 4, worst.size - 1)]
