"""Array types and the Gauss rule that every layer shares."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = NDArray[Any]  # real or complex
Function: TypeAlias = Callable[[Floats], Floats]

EPSILON = float(np.finfo(float).eps)


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


@cache
def _unit_rule(order: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(order)
    return (points + 1) / 2, weights / 2


def gauss_between(low: Floats, high: Floats, order: int = 10) -> tuple[Floats, Floats]:
    """Gauss–Legendre points and weights on each interval, along a new last axis."""
    points, weights = _unit_rule(order)
    width = (high - low)[..., None]
    return low[..., None] + width * points, width * weights


def gauss(edges: Floats, order: int = 10) -> tuple[Floats, Floats]:
    """The composite Gauss–Legendre rule over increasing `edges`."""
    points, weights = gauss_between(edges[:-1], edges[1:], order)
    return points.ravel(), weights.ravel()


def runs(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every whole number from each start up to its stop: the index of its run, and the number."""
    counts = stops - starts
    run = np.repeat(np.arange(counts.size), counts)
    return run, np.arange(run.size) - (np.cumsum(counts) - counts - starts)[run]
