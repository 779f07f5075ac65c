"""The size of move at which a chance crosses a target, by Brent's method on the normal scale."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from scipy import optimize, special

from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate, Whole

_WIDENING = 4.0
_RESOLUTION, _SIMULATED_RESOLUTION = 1e-7, 5e-3  # relative, in the move
_NEAR_ENOUGH = 2e-4  # of the way from today's chance to the limit, and of the limit itself
_LEAST_CHANCE = 1e-15
_MOST_STEPS, _MOST_HALVINGS = 40, 7
_USUAL_TRIALS = 8


class Crossing(NamedTuple):
    """If the limit was not `reached`, `size` is the furthest move that could be tried."""

    size: float
    error: float
    reached: bool
    chance: Whole


def move_to_limit(
    chance: Callable[[float], Estimate[float]],
    target: float,
    first: float,
    furthest: float,
    progress: Callable[[float], object] | None = None,
) -> Crossing:
    """The size of move, from 0 up to `furthest`, at which the `chance` crosses `target`. `first` is a guess.

    The chance may start on either side, and must move towards the other as the size grows.
    """
    search = _Search(chance, target, progress)
    above, near, far = search.is_above(0.0), 0.0, min(first, furthest)
    unanswered, halvings = math.inf, 0
    while near < furthest and halvings < _MOST_HALVINGS:
        try:
            crossed = search.is_above(far) != above
        except NoAnswer:
            if not near:
                raise
            unanswered = far
        else:
            if crossed:
                return search.between(near, far)
            near = far
        # Past a move with no answer, such as a premium that cannot pay for the treaty, close in on the last with one.
        halvings += math.isfinite(unanswered)
        far = min(near * _WIDENING, (near + unanswered) / 2, furthest)
    return Crossing(near, 0.0, False, search.at(near))


@dataclass
class _Search:
    chance: Callable[[float], Estimate[float]]
    target: float
    progress: Callable[[float], object] | None
    tried: dict[float, Whole] = field(default_factory=dict)

    def at(self, size: float) -> Whole:
        if size not in self.tried:
            if self.progress:
                self.progress(len(self.tried) / (len(self.tried) + _USUAL_TRIALS / 2))
            self.tried[size] = self.chance(size).whole()
        return self.tried[size]

    def is_above(self, size: float) -> bool:
        return self.at(size).value > self.target

    def between(self, near: float, far: float) -> Crossing:
        enough = _NEAR_ENOUGH * min(abs(self.at(0.0).value - self.target), self.target)

        def excess(size: float) -> float:
            found = self.at(size)
            # An exact 0 ends the search: no closer move could be told from this one.
            if size and abs(found.value - self.target) <= max(enough, found.error / 4):
                return 0.0
            return _score(found.value) - _score(self.target)

        resolution = _SIMULATED_RESOLUTION if self.at(far).source == "simulation" else _RESOLUTION
        size = optimize.brentq(excess, near, far, xtol=1e-9 * far, rtol=resolution, maxiter=_MOST_STEPS, disp=False)
        error = max(self._doubt(size, side) for side in (-1, 1))
        return Crossing(size, error, True, self.at(size))

    def _doubt(self, size: float, side: int) -> float:
        """How far the truth may lie to this side: by a straight line to the nearest move that clearly differs."""
        here = self.at(size)
        others = sorted((other for other in self.tried if (other - size) * side > 0), key=lambda at: abs(at - size))
        unsure = max(abs(_score(end) - _score(self.target)) for end in (here.low, here.high))
        for other in others:
            there = self.tried[other]
            if not there.low <= self.target <= there.high:
                change = abs(_score(there.value) - _score(here.value))
                return abs(other - size) * (min(unsure / change, 1.0) if change else 1.0)
        return abs(others[-1] - size) if others else 0.0


def _score(chance: float) -> float:
    """On the normal scale, where a chance of ruin is nearly a straight line in most drivers."""
    return float(special.ndtri(min(max(chance, _LEAST_CHANCE), 1 - _LEAST_CHANCE)))
