"""A year's loss at each node of the cost shock, as the chain reads it. Arrays have a column for each node."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ruin_core.arrays import Floats, Ints
from ruin_core.cached import cached_property


def between(amounts: Floats, table: Floats, at: Floats) -> Floats:
    """Each column of the `table`, linear between the rising `amounts` and constant beyond them."""
    if table.shape[1] == 1 or amounts.size == 1:
        return np.interp(at, amounts, table[:, 0])[:, None] if amounts.size > 1 else np.tile(table[0], (at.size, 1))
    place = np.interp(at, amounts, np.arange(amounts.size, dtype=float))
    following = np.minimum(place.astype(np.intp) + 1, amounts.size - 1)
    found = table.take(following, axis=0)
    step: Floats = table.take(following - 1, axis=0)
    step -= found
    step *= (following - place)[:, None]
    step += found
    return step


@dataclass(frozen=True, eq=False)
class NodeLaws:
    """Each is linear between the amounts, 1 below them and 0 above. `doubt` is how far it may be from the truth."""

    amounts: Floats
    survival: Floats
    doubt: Floats

    def sf(self, amounts: Floats) -> Floats:
        """As `between` would give it, but sooner, since the slopes are known."""
        following, width = self._placed(amounts)
        found: Floats = self._integrals[1].take(following, axis=0)
        found *= 2 * width
        found += self.survival.take(following, axis=0)
        found[amounts < self.amounts[0]] = 1.0
        return found

    def stop_loss(self, amounts: Floats) -> Floats:
        """The integral of the survival function from each amount to the table's end."""
        (following, width), (integrals, half_slopes) = self._placed(amounts), self._integrals
        found: Floats = half_slopes.take(following, axis=0)
        found *= width
        found += self.survival.take(following, axis=0)
        found *= width
        found += integrals.take(following, axis=0)
        found += np.maximum(self.amounts[0] - amounts, 0)[:, None]
        return found

    def _placed(self, amounts: Floats) -> tuple[Ints, Floats]:
        """The next row of the table, and how far it is."""
        inside = np.minimum(np.maximum(amounts, self.amounts[0]), self.amounts[-1])
        following = self.amounts.searchsorted(inside)
        return following, (self.amounts.take(following) - inside)[:, None]

    @cached_property
    def worse(self) -> Self:
        return replace(self, survival=self.survival + self.doubt)

    @cached_property
    def _integrals(self) -> tuple[Floats, Floats]:
        """`stop_loss` at each row, and half the slope at which `survival` falls to it."""
        widths, (integrals, half_slopes) = np.diff(self.amounts)[:, None], np.zeros((2, *self.survival.shape))
        np.cumsum(((self.survival[1:] + self.survival[:-1]) * (widths / 2))[::-1], axis=0, out=integrals[-2::-1])
        np.divide(self.survival[:-1] - self.survival[1:], 2 * widths, out=half_slopes[1:], where=widths > 0)
        return integrals, half_slopes
