"""Volterra equations whose kernel is a survival function, by adaptive collocation.

    lead(u)·m(u) = forcing(u) + ∫₀ᵘ m(u − x)·P(X > x) dx

The solution is built panel by panel from sums of positive terms, so it keeps its relative accuracy however
small it gets, and the panels widen as it smooths out: a capital of 10⁹ claims takes a few dozen.
Reference: H. Brunner, Collocation Methods for Volterra Integral and Related Functional Equations (2004).
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations_with_replacement

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ruin_core._arrays import Floats, Function, floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Discrete, Law
from ruin_core.solvers.piecewise import (
    NODES,
    POINTS,
    TO_CHEBYSHEV,
    Piecewise,
    convolution_rule,
    horner,
    power_coefficients,
)

MAX_PANELS = 1500
UNDERFLOW = 1e-290
_TARGETS = np.arange(POINTS)[:, None]


@dataclass
class Solution:
    """The panels found so far, with each one's values at the nodes and estimated relative error."""

    edges: list[float] = field(default_factory=lambda: [0.0])
    values: list[Floats] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)
    coefficients: Floats = field(default_factory=lambda: np.zeros((POINTS, MAX_PANELS)))

    def add(self, end: float, values: Floats, error: float) -> None:
        self.coefficients[:, len(self.values)] = power_coefficients(values)
        self.edges.append(end)
        self.values.append(values)
        self.errors.append(error)

    @property
    def function(self) -> Piecewise:
        return Piecewise(np.array(self.edges), self.coefficients[:, : len(self.values)].copy())

    @property
    def relative_errors(self) -> Floats:
        """The error in each panel: its own and those inherited, which have no common sign."""
        return floats(np.sqrt(np.cumsum(np.square(self.errors))))


def march(
    law: Law, lead: Function, forcing: Function, corners: Floats, tolerance: float, *, only_integral: bool = False
) -> Iterator[Solution]:
    """Yield the solution after each new panel, until the caller stops or it underflows.

    Panels end at the `corners`, where the solution is known not to be smooth. With `only_integral`, narrow
    panels may be rougher, because they add little to the integral of the solution.
    """
    solution = Solution()
    width = _first_width(law, lead, tolerance)
    corners = np.append(corners, np.inf)
    while len(solution.values) < MAX_PANELS:
        start = solution.edges[-1]
        corner = corners[np.searchsorted(corners, start * (1 + 1e-12), side="right")]
        end = corner if start + 1.1 * width >= corner else start + width
        values = _solve_panel(law, lead, forcing, solution, end)
        error = np.abs(TO_CHEBYSHEV[-2:] @ values).sum() / max(values.min(), 1e-300 + 1e-9 * values.max())
        if only_integral:
            error *= min(1.0, (end - start) / min(law.mean, float(lead(np.array(end)))))
        factor = min(max(0.75 * (tolerance / max(error, 1e-30)) ** 0.1, 0.25), 3.0)
        if error <= tolerance or end - start <= 1e-9 * start + 1e-18 * law.mean:
            solution.add(end, values, error)
            yield solution
            if values[-1] < UNDERFLOW:
                return
            width = max(factor * (end - start), width if end == corner else 0.0)
        else:
            width = min(factor, 0.6) * (end - start)
    raise NoTheory(f"The integral equation needs more than {MAX_PANELS:,} panels at these values.")


def corners_of(law: Law, most: int) -> Floats:
    """Sums of the law's kinks, of as many terms as keep their number within `most`; later ones are fainter."""
    kinks, sums = law._kinks, np.empty(0)
    for terms in range(1, 9 if law._atoms[0].size else 3):
        if kinks.size > most or (terms > 1 and sums.size * kinks.size > most):
            break
        sums = np.union1d(sums, [sum(some) for some in combinations_with_replacement(kinks, terms)])
    return sums[sums > 0]


def _first_width(law: Law, lead: Function, tolerance: float) -> float:
    """Short enough that the claims below it, which may make the start singular, hardly count."""
    scale = min(law.mean, float(lead(np.array(0.0))))
    widths = scale * 2.0 ** -np.arange(40)
    if law._kinks.size and not law._atoms[0].size:
        return scale
    return float(widths[np.argmax(widths / scale * law.cdf(widths) < 1000 * tolerance)])


def _solve_panel(law: Law, lead: Function, forcing: Function, solution: Solution, end: float) -> Floats:
    edges = np.array([*solution.edges, end])
    start, current = edges[-2], edges.size - 2
    nodes = start + (end - start) * NODES
    # Six points are exact where the kernel is a step function.
    rule = convolution_rule(nodes, law._mesh, edges, law._largest, POINTS // 2 if isinstance(law, Discrete) else 10)
    weight = rule.weight * law.sf(rule.x)
    x_middle = rule.x[:, 3]
    is_new = x_middle < nodes[rule.target] - start
    panel = np.where(is_new, current, np.minimum(np.searchsorted(edges, rule.y[:, 3]) - 1, current - 1))
    t = (rule.y - edges[panel, None]) * (2 / (edges[panel + 1] - edges[panel]))[:, None] - 1

    old = ~is_new
    known = (horner(solution.coefficients[:, panel[old], None], t[old]) * weight[old]).sum(axis=1)
    history = np.bincount(rule.target[old], known, POINTS)
    moments = np.einsum("pqk,pq->pk", chebvander(t[is_new], POINTS - 1), weight[is_new])
    unknown = (rule.target[is_new] == _TARGETS) @ moments @ TO_CHEBYSHEV

    # A thin margin magnifies any error in the kernel's total mass, so restore the exact mass.
    missing = law.mean - law.stop_loss(nodes) - np.bincount(rule.target, weight.sum(axis=1), POINTS)
    diagonal = lead(nodes) - np.where(nodes > 1e-3 * law.mean, missing, 0.0)
    # The forcing may jump at either end; take its limits from inside.
    inside = np.concatenate([[start * (1 + 1e-15)], nodes[1:-1], [end * (1 - 1e-15)]])
    return np.linalg.solve(np.diag(diagonal) - unknown, forcing(inside) + history).astype(float)
