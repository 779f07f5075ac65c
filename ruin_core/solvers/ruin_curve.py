"""ψ(u) under Poisson claims and a steady premium, for any claim law.

(c/λ)·ψ(u) = E(X − u)₊ + ∫₀ᵘ ψ(u − x)·P(X > x) dx
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from ruin_core._arrays import EPSILON, Floats, Function, floats
from ruin_core.laws import Discrete, Law
from ruin_core.solvers.piecewise import NODES, Piecewise
from ruin_core.solvers.volterra import UNDERFLOW, Solution, corners_of, march

_MOST_CORNERS = 24


class RuinCurve(Protocol):
    """The probability of ruin as a function of capital."""

    def __call__(self, capital: Floats) -> Floats: ...

    def error(self, capital: Floats) -> Floats: ...

    def edges(self, reach: float) -> Floats:
        """From 0 to `reach`, the ends of panels on each of which the curve is nearly a polynomial."""


@dataclass(frozen=True, eq=False)
class CollocatedCurve:
    """ψ = smooth + kink_weight·E(X − u)₊ up to the last panel, and an exponential of this `decay` beyond it."""

    law: Law
    smooth: Piecewise
    kink_weight: float
    relative_errors: Floats
    decay: float
    rounding: float
    simplification_error: Function

    def __call__(self, capital: Floats) -> Floats:
        end = self.smooth.edges[-1]
        inside = np.minimum(capital, end)
        value = self.smooth(inside)
        if self.kink_weight:
            value = value + self.kink_weight * self.law.stop_loss(inside)
        return floats(value * (np.exp(self.decay * (inside - capital)) if self.decay else capital <= end))

    def error(self, capital: Floats) -> Floats:
        relative = self.relative_errors[self.smooth.panel(capital)] + self.simplification_error(capital)
        value = np.maximum(self(capital), UNDERFLOW)
        return floats(value * (relative + self.rounding * (1 - np.log(value))) + UNDERFLOW)

    def edges(self, reach: float) -> Floats:
        edges = self.smooth.edges
        if self.decay and reach > edges[-1]:
            edges = np.append(edges, np.arange(edges[-1], min(reach, 700 / self.decay), 2 / self.decay)[1:])
        return np.append(edges[edges < reach], reach)


def ruin_curve(law: Law, income: float, decay: float, reach: float, *, rough: bool = False) -> CollocatedCurve:
    """ψ on [0, reach] at least. `income` is c/λ; `decay` is the adjustment coefficient, or 0 if there is none.

    A `rough` curve is less exact in every respect; comparing results from both shows their error.
    """
    # Rounding the reach up lets a slider's many capitals share one solution.
    doublings = math.ceil(math.log2(max(reach / law.mean, 64)))
    return _solve(law, income, decay, law.mean * 2.0**doublings, rough)


@lru_cache(maxsize=128)
def _solve(law: Law, income: float, decay: float, reach: float, rough: bool) -> CollocatedCurve:
    kernel = law._simplified(96 if rough else 160)
    margin = 1 - law.mean / income
    tolerance = 4e-7 if rough else 4e-8
    corners = corners_of(kernel, _MOST_CORNERS)
    many_kinks = isinstance(kernel, Discrete) and not corners.size
    # Each atom bends ψ exactly as it bends this multiple of the stop-loss transform. Solve for the rest.
    kink_weight = margin / income if many_kinks else 0.0
    forcing = _forcing_without_kinks(kernel, kink_weight, income) if many_kinks else kernel.stop_loss

    for solution in march(kernel, lambda u: np.full(u.shape, income), forcing, corners, tolerance):
        if solution.edges[-1] >= reach or (decay and _has_settled(solution, kernel, decay, tolerance)):
            break
    smooth = solution.function
    simplification = _simplification_error(law, kernel, smooth, margin / income**2)
    return CollocatedCurve(
        law, smooth, kink_weight, solution.relative_errors, decay, 20 * EPSILON / margin, simplification
    )


def _forcing_without_kinks(law: Law, kink_weight: float, income: float) -> Function:
    points, weights = law._atoms

    def forcing(u: Floats) -> Floats:
        smoothed = (law.stop_loss(np.maximum(u[:, None] - points, 0), 2) @ weights - law.stop_loss(u, 2)) / 2
        return floats((1 - kink_weight * income) * law.stop_loss(u) + kink_weight * smoothed)

    return forcing


def _has_settled(solution: Solution, law: Law, decay: float, tolerance: float) -> bool:
    """Whether ψ(u)·exp(Ru) is flat. Each value is an average of earlier ones, so it then stays flat."""
    end = solution.edges[-1]
    window = law._largest if math.isfinite(law._largest) else max(end / 3, float(law.isf(1e-6)))
    if end < 2 * window:
        return False
    first = int(np.searchsorted(solution.edges, end - window, side="right")) - 1
    edges = np.array(solution.edges[first:])
    points = edges[:-1, None] + np.diff(edges)[:, None] * NODES
    flat = (np.array(solution.values[first:]) * np.exp(decay * (points - end)))[points >= end - window]
    return bool(flat.size > 2 and np.ptp(flat) < tolerance * flat[-1])


def _simplification_error(law: Law, kernel: Law, smooth: Piecewise, weight: float) -> Function:
    """The relative error from merging neighbouring atoms: at most the largest met up to each capital."""
    if kernel is law:
        return np.zeros_like
    points = kernel._kinks[kernel._kinks < smooth.edges[-1]]
    points = np.sort(np.concatenate([[0.0], points, (points[1:] + points[:-1]) / 2]))
    gap = np.abs(law.stop_loss(points, 2) - kernel.stop_loss(points, 2))
    worst = np.maximum.accumulate(weight * gap / smooth(points))
    return lambda capital: worst[np.minimum(np.searchsorted(points, capital) + 4, worst.size - 1)]
