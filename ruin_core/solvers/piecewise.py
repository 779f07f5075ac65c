"""Piecewise polynomials through Chebyshev–Lobatto points, and the quadrature of convolutions."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, Function, Ints, floats, gauss_between

POINTS = 12
NODES = (1 + chebyshev.chebpts2(POINTS)) / 2
TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, POINTS - 1))
_TO_POWERS = np.array([np.pad(chebyshev.cheb2poly(row), (0, POINTS - 1 - k)) for k, row in enumerate(np.eye(POINTS))]).T
_HALVES = np.array([-0.5, 0.0, 0.5])
_POWER_INTEGRALS = (1 + (-1.0) ** np.arange(POINTS)) / np.arange(1, POINTS + 1) / 2


def power_coefficients(values: Floats) -> Floats:
    """Coefficients of t⁰, t¹, … on [−1, 1] from values at NODES (first axis)."""
    # Two steps: the product of the matrices has large entries and would lose four digits.
    return floats(_TO_POWERS @ (TO_CHEBYSHEV @ values))


def horner(coefficients: Floats, t: Floats) -> Floats:
    total = coefficients[-1] * t
    for row in coefficients[-2:0:-1]:
        total += row
        total *= t
    return floats(total + coefficients[0])


def panel_mean(coefficients: Floats) -> Floats:
    return floats(_POWER_INTEGRALS @ coefficients)


@dataclass(frozen=True, eq=False)
class Piecewise:
    """One polynomial on each panel between `edges`; `coefficients` is powers × panels."""

    edges: Floats
    coefficients: Floats

    @classmethod
    def through(cls, function: Function, edges: Floats) -> Self:
        points = edges[:-1] + np.diff(edges) * NODES[:, None]
        return cls(edges, power_coefficients(function(points.ravel()).reshape(points.shape)))

    def panel(self, x: Floats) -> Ints:
        return np.searchsorted(self.edges[1:-1], x, side="right")

    def _local(self, x: Floats) -> tuple[Ints, Floats, Floats]:
        panel = self.panel(x)
        width = self.edges[panel + 1] - self.edges[panel]
        return panel, np.minimum(2 * (x - self.edges[panel]) / width - 1, 1.0), width

    def __call__(self, x: Floats) -> Floats:
        panel, t, _ = self._local(x)
        return horner(self.coefficients.take(panel, axis=1), t)

    def derivative(self, x: Floats) -> Floats:
        panel, t, width = self._local(x)
        return horner((self.coefficients[1:] * np.arange(1, POINTS)[:, None])[:, panel], t) * 2 / width

    def integral_beyond(self, x: Floats) -> Floats:
        """∫ from x to the last edge, summed from the right so that a small tail keeps its digits."""
        areas = panel_mean(self.coefficients) * np.diff(self.edges)
        later = np.append(np.cumsum(areas[:0:-1])[::-1], 0.0)
        x = np.minimum(x, self.edges[-1])
        panel = self.panel(x)
        points, weights = gauss_between(x, self.edges[panel + 1], POINTS // 2)
        return floats(later[panel] + (self(points) * weights).sum(axis=-1))


class ConvolutionRule(NamedTuple):
    """∫₀ᵘ f(x)·g(y) dx with y = u − x is the sum of f(x)·g(y)·weight over the pieces whose `target` is u."""

    target: Ints
    x: Floats
    y: Floats
    weight: Floats


def convolution_rule(
    targets: Floats, x_edges: Floats, y_edges: Floats, x_most: float = np.inf, order: int = 10
) -> ConvolutionRule:
    """Gauss points between the edges of both factors. The first vanishes beyond `x_most`."""
    u = targets[:, None]
    # Each half of the range is measured from its own end (x as s > 0, y as s < 0),
    # so that narrow panels keep their digits however large u is.
    from_x = np.where(x_edges <= u / 2, x_edges, np.minimum(x_edges - u, 0))
    from_y = np.where(y_edges <= u / 2, -y_edges, np.maximum(u - y_edges, 0))
    cuts = np.concatenate([from_x, from_y, u * _HALVES], axis=1)
    cuts.sort(axis=1)
    low, high = cuts[:, :-1], cuts[:, 1:]
    used = high > low
    if x_most < np.inf:
        used &= (low + high) / 2 + u * (low < 0) < x_most
    target, low, high = used.nonzero()[0], low[used], high[used]
    s, weight = gauss_between(low, high, order)
    whole = targets[target]
    x_origin = whole * (low < 0)
    return ConvolutionRule(target, x_origin[:, None] + s, (whole - x_origin)[:, None] - s, weight)


def convolve(
    f: Function, g: Function, targets: Floats, f_edges: Floats, g_edges: Floats, order: int, shifts: ArrayLike = 0.0
) -> Floats:
    """∫₀ᵘ f(x + shift)·g(u − x) dx for each target u and its shift, given the edges between which each is smooth."""
    targets, offsets = np.broadcast_arrays(targets, floats(shifts))
    f_edges = f_edges[f_edges < (targets + offsets).max()]
    batch, parts = max(6000 // (f_edges.size + g_edges.size), 1), []
    for start in range(0, targets.size, batch):
        some, shift = targets[start : start + batch], offsets[start : start + batch, None]
        rule = convolution_rule(some, np.maximum(f_edges - shift, 0), g_edges, order=order)
        products = f(rule.x + shift[rule.target]) * g(rule.y) * rule.weight
        parts.append(np.bincount(rule.target, products.sum(axis=1), some.size))
    return floats(np.concatenate(parts))
