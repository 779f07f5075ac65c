"""Laws on a grid, and the extrapolation that removes the grid from the answer."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.laws import Law
from ruin_core.solvers.extremes import TINY

_UNSEEN = 1e-14  # an error this far below a curve's largest value is not worth a finer lattice
ON_THE_GRID = 1e-9  # of a step: a point this near a multiple is one, but for rounding
_FINEST_RIPPLE = 100  # spans to a mean claim; a finer lattice leaves no ripple to speak of
_NEARLY_ALL = 0.999
_ALIKE = 20  # two levels within this factor are extrapolated by their ratio
_SLOWEST_SHRINKING = 0.9  # of successive changes; at 1 their sum would be infinite


class Approximate(NamedTuple):
    value: Floats
    error: Floats


def tail_averages(law: Law, edges: Floats) -> Floats:
    """The average of P(X > x) on each cell: the tail of the lattice law that keeps the mean."""
    return np.clip(-np.diff(law.stop_loss(edges)) / np.diff(edges), 0.0, 1.0)


def masses_from(tails: Floats) -> Floats:
    """Lattice probabilities at 0, 1, … from the tails beyond them. What lies past the end is left out."""
    return -np.diff(tails, prepend=1.0)


def common_step(points: Floats, finest: float) -> float | None:
    """The largest step, at least `finest`, of which every point is a multiple."""
    points = points[points > 0]
    if not points.size or points.size > points.max() / finest:
        return None
    step = float(points[0])
    for point in points[1:].tolist():
        while point > finest / 2:
            step, point = point, abs(math.remainder(step, point))
    multiples = points / step
    exact = step >= finest and np.all(np.abs(multiples - np.round(multiples)) < ON_THE_GRID)
    return float(points[-1] / round(points[-1] / step)) if exact else None


def lattice_span(law: Law) -> float | None:
    """The amount of which nearly every claim is a multiple, if it is large enough to ripple ψ."""
    atoms, weights = law.atoms
    return common_step(atoms, law.mean / _FINEST_RIPPLE) if weights.sum() > _NEARLY_ALL else None


def aligned_step(law: Law, wanted: float) -> tuple[float, float | None]:
    """A step near `wanted`, and the span between the law's kinks if that step divides it."""
    span = common_step(law.kinks, max(wanted, law.mean / 64))
    return (wanted, None) if span is None else (span / max(math.ceil(span / wanted), 4), span)


def interpolate(values: Floats, position: Floats, cells: float | None = None) -> Approximate:
    """Cubic interpolation of `values` at fractional indices, and the size of the next term.

    With `cells`, the values are cell averages and may jump or bend every so many cells: a stencil then stays
    inside its own block.
    """
    low, high = np.zeros(position.shape), np.full(position.shape, values.size - 1.0)
    if cells:
        low = np.floor((position + 0.5) / cells + 1e-10) * round(cells)
        high = np.minimum(low + round(cells) - 1, high)
    first = np.clip(np.clip(np.floor(position) - 1, low, high - 3), 0, values.size - 4).astype(int)
    t = position - first
    a, b, c, d = (values[first + k] for k in range(4))
    # Newton's forward differences, nested.
    rise, bend, twist = b - a, c - 2 * b + a, d - 3 * c + 3 * b - a
    value = a + t * (rise + (t - 1) / 2 * (bend + (t - 2) / 3 * twist))
    roughness = np.zeros(position.shape)
    for shift in (-1, 0):
        start = np.clip(np.clip(first + shift, low, high - 4), 0, values.size - 5).astype(int)
        fourth = sum(weight * values[start + k] for k, weight in enumerate((1, -4, 6, -4, 1)))
        roughness = np.maximum(roughness, np.abs(fourth) / 3)
    return Approximate(value, roughness)


def extrapolate(solve: Callable[[int], Approximate], tolerances: Sequence[float]) -> Approximate:
    """Richardson's extrapolation of `solve(level)`, whose step halves at each level and whose error goes as its square.

    There is one level for each relative tolerance, and at least four. It stops early once a level's is met.
    """
    value, noise = solve(0)
    raw, better = [value], []
    for level, tolerance in enumerate(tolerances[1:], 1):
        earlier_noise, (value, noise) = noise, solve(level)
        raw.append(value)
        # Far in a tail the error is a factor, so extrapolate the logarithm wherever the values allow.
        alike = (raw[-2] > value / _ALIKE) & (value > raw[-2] / _ALIKE)
        factor = np.where(alike, value, 1.0) / np.where(alike, raw[-2], 1.0)
        better.append(np.where(alike, value * np.cbrt(factor), value + (value - raw[-2]) / 3))
        if level < 3:
            continue
        change, earlier = np.abs(better[-1] - better[-2]), np.abs(better[-2] - better[-3])
        # Near a singularity the changes shrink slowly, and those still to come add up to more than the last.
        raw_change, raw_earlier = np.abs(raw[-1] - raw[-2]), np.abs(raw[-2] - raw[-3])
        ratio = np.minimum(raw_change / (raw_earlier + TINY), _SLOWEST_SHRINKING)
        step_error = np.maximum(change * np.maximum(1.5 * ratio / (1 - ratio), 1), earlier / 8)
        error = step_error + 2 * noise
        hopeless = (noise > step_error) & (noise > 0.7 * earlier_noise)
        if np.all((error <= tolerance * np.abs(value) + _UNSEEN * value.max()) | hopeless):
            break
    return Approximate(better[-1], floats(error))


def by_bands(
    solve: Callable[[Floats], Approximate], capital: Floats, tolerance: float, least: float, most_bands: int = 6
) -> Approximate:
    """Solve for all capitals on one grid, then again on shorter grids for those that missed the tolerance.

    `least` is the capital below which a grid gets no shorter.
    """
    value, error = np.zeros(capital.size), np.full(capital.size, np.inf)
    left = np.ones(capital.size, dtype=bool)
    for _ in range(most_bands):
        band = solve(capital[left])
        better = band.error < error[left]
        value[left], error[left] = np.where(better, band.value, value[left]), np.minimum(band.error, error[left])
        top = capital[left].max()
        left &= (error > tolerance * value) & (capital < top / 2) & (top > least)
        if not left.any():
            break
    return Approximate(value, error)
