"""A function that is tabulated at even steps, read and integrated with its second differences δ² taken into account.

Straight lines between the rows err by a term in the step squared, which these remove: Bessel's formula

    f(k + θ) = fₖ + θ·(fₖ₊₁ − fₖ) − θ(1 − θ)/4·(δ²fₖ + δ²fₖ₊₁)

between the rows, and fₖ − δ²fₖ/12 for the areas, which over a whole table is Gregory's rule.
"""

from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.cached import cached_property

_FEWEST_ROWS = 4
_END_WEIGHTS = 1 - np.array([3 / 8, 7 / 6, 23 / 24])


@dataclass(frozen=True, eq=False)
class EvenTable:
    """Constant beyond its ends. A row of `values` is one number or several."""

    first: float
    step: float
    values: Floats

    def __call__(self, at: Floats) -> Floats:
        last = len(self.values) - 1
        if not last:
            return self.values[np.zeros(at.shape, np.intp)]
        places = np.minimum(np.maximum((at - self.first) / self.step, 0), last)
        rows = np.minimum(places.astype(np.intp), last - 1)
        shares = (places - rows).reshape(at.shape + (1,) * (self.values.ndim - 1))
        rises, bends = self._differences
        found: Floats = bends.take(rows, axis=0)
        found *= shares - 1
        found += rises.take(rows, axis=0)
        found *= shares
        found += self.values.take(rows, axis=0)
        return found

    @cached_property
    def _differences(self) -> tuple[Floats, Floats]:
        """For each step. The outer steps take the bend of their one inner row."""
        rises = self.values[1:] - self.values[:-1]
        if len(self.values) < _FEWEST_ROWS:
            return rises, 0 * rises
        seconds = rises[1:] - rises[:-1]
        seconds = np.concatenate([seconds[:1], seconds, seconds[-1:]])
        bends = (seconds[1:] + seconds[:-1]) / 4
        return rises, bends


def with_true_areas(values: Floats) -> Floats:
    """Moved in place, so that straight lines enclose the true area. The ends stay, so their neighbours do more."""
    if len(values) >= _FEWEST_ROWS:
        rises = values[1:] - values[:-1]
        excess = (rises[1:] - rises[:-1]) / 12
        excess[:: len(excess) - 1] *= 1.5
        values[1:-1] -= excess
    return values


def area(values: Floats) -> Floats:
    """In steps, under the rows that `with_true_areas` makes of these: Gregory's rule."""
    found: Floats = values.sum(axis=0) - _END_WEIGHTS @ (values[:3] + values[:-4:-1])
    return found
