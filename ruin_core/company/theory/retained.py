"""What is kept of an amount under treaties: a rising function, straight between its edges."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, Ints, floats

_CACHED = 256
_HAIR = 1e-9  # Edges this near, as a share of their size, are one; and a slope this small is flat.


class Stretch(NamedTuple):
    """From `start` to `end`, each unit more adds `slope`."""

    start: float
    end: float
    slope: float


class Retained(NamedTuple):
    """It is 0 at its first edge, which is 0, and rises from each edge by that slope."""

    edges: tuple[float, ...] = (0.0,)
    slopes: tuple[float, ...] = (1.0,)

    @classmethod
    def of(cls, changes: Iterable[Stretch], base: float = 1.0) -> "Retained":
        """With the slope `base`, plus that of each stretch on which an amount lies."""
        listed, edges, slopes = list(changes), list[float](), list[float]()
        marks = sorted({0.0, math.inf, *(max(edge, 0.0) for each in listed for edge in each[:2])})
        for low, high in pairwise(marks):
            slope = math.fsum([base, *(each.slope for each in listed if each.start <= low < each.end)])
            slope *= slope > _HAIR
            if high > low * (1 + _HAIR) and slopes[-1:] != [slope]:
                edges.append(low)
                slopes.append(slope)
        return cls(tuple(edges), tuple(slopes))

    @property
    def stretches(self) -> list[Stretch]:
        return list(map(Stretch, self.edges, (*self.edges[1:], math.inf), self.slopes))

    @property
    def flats(self) -> list[Stretch]:
        return [each for each in self.stretches if not each.slope]

    @property
    def levels(self) -> Floats:
        """At the edges."""
        return _columns(self)[2]

    def kept(self, amount: ArrayLike) -> Floats:
        """Below 0, where a table may ring, it carries on straight."""
        edges, slopes, levels = _columns(self)
        amount = floats(amount) if self.slopes[-1] else np.minimum(amount, edges[-1])  # It may be infinite.
        at = edges[1:].searchsorted(amount, side="right")
        return floats(levels[at] + slopes[at] * (amount - edges[at]))

    def inverse(self, kept: Floats) -> tuple[Floats, Ints]:
        """The largest amount that leaves so much, and its stretch. A last stretch that is flat gives its start."""
        edges, _, levels = _columns(self)
        at, run = levels[1:].searchsorted(kept, side="right"), floats([slope and 1 / slope for slope in self.slopes])
        return edges[at] + (kept - levels[at]) * run[at], at

    def scaled(self, factor: float) -> "Retained":
        return self._replace(edges=tuple(edge * factor for edge in self.edges))

    def between(self, low: float, high: float) -> "Retained":
        """What the part of an amount between the two adds."""
        return self.of((Stretch(max(x.start, low), min(x.end, high), x.slope) for x in self.stretches), 0.0)

    def after(self, amount: float) -> "Retained":
        """What a further amount adds, once `amount` has come."""
        return self.of((Stretch(x.start - amount, x.end - amount, x.slope) for x in self.stretches), 0.0)


@lru_cache(_CACHED)
def _columns(kept: Retained) -> tuple[Floats, Floats, Floats]:
    """Its edges, slopes and levels."""
    edges, slopes = floats(kept.edges), floats(kept.slopes)
    return edges, slopes, np.append(0.0, np.cumsum(np.diff(edges) * slopes[:-1]))


WHOLE = Retained()
