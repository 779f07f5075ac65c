"""Exact draws from a reweighted law, by rejection under a step-shaped envelope."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Function, Ints, floats

Shape: TypeAlias = int | tuple[int, ...]
Sampler: TypeAlias = Callable[[Generator, Shape], Floats]

_DEEPEST = 690.0  # exp(−690) is about 1e-300


def by_rejection(rng: Generator, size: Shape, draw: Sampler, log_accept: Callable[[Floats, Ints], Floats]) -> Floats:
    """Fill every slot with a draw x that is kept with probability exp(log_accept(x, slot))."""
    result = np.empty(size).ravel()
    slots = np.arange(result.size)
    while slots.size:
        result[slots] = x = draw(rng, slots.size)
        slots = slots[rng.standard_exponential(slots.size) < -log_accept(x, slots)]
    return result.reshape(size)


def reweighted_sampler(plain: Sampler, quantile: Function, isf: Function, log_weight: Function) -> Sampler:
    """A sampler of the law with these quantiles, reweighted by the monotone exp(log_weight)."""

    def weigh(depth: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return log_weight(value(np.exp(-np.abs(depth)) / 2, depth > 0))

    def value(tail: Floats, upper: np.ndarray) -> Floats:
        x = np.empty(tail.shape)
        x[upper], x[~upper] = isf(tail[upper]), quantile(tail[~upper])
        return x

    # Cells in signed depth: negative below the median, positive above. Halve those that waste most.
    edges = np.concatenate([-np.geomspace(_DEEPEST, 0.1, 30), [0.0], np.geomspace(0.1, _DEEPEST, 30)])
    for _ in range(20):
        weight, tails = weigh(edges), np.exp(-np.abs(edges)) / 2
        ceiling, floor = np.maximum(weight[:-1], weight[1:]), np.minimum(weight[:-1], weight[1:])
        log_mass = np.log(np.abs(np.diff(tails)))
        scale = (ceiling + log_mass).max()
        most, least = np.exp(ceiling + log_mass - scale), np.exp(floor + log_mass - scale)
        wasteful = most - least > 0.002 * least.sum()
        cells = edges
        if not wasteful.any():
            break
        edges = np.sort(np.concatenate([edges, (edges[:-1] + edges[1:])[wasteful] / 2]))

    top = weight.max()
    if np.log(least.sum()) + scale - top > -1.5:  # the law's own sampler is faster than inverting its quantiles
        return lambda rng, size: by_rejection(rng, size, plain, lambda x, _: log_weight(x) - top)

    chances = np.cumsum(most) / most.sum()

    def draw(rng: Generator, size: Shape) -> Floats:
        result = np.empty(size).ravel()
        slots = np.arange(result.size)
        while slots.size:
            cell = np.minimum(np.searchsorted(chances, rng.random(slots.size)), chances.size - 1)
            tail = tails[cell] + rng.random(slots.size) * (tails[cell + 1] - tails[cell])
            result[slots] = x = value(tail, cells[cell] >= 0)
            with np.errstate(divide="ignore"):
                slots = slots[rng.standard_exponential(slots.size) < ceiling[cell] - log_weight(x)]
        return floats(result.reshape(size))

    return draw
