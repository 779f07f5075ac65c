"""A year's loss at each node of the cost shock, as the chain reads it. Arrays have a column for each node."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.cached import cached_property

NEGLIGIBLE_TAIL = 2e-10  # A table ends where the chance of more is below this.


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
    """Each is linear between the amounts, 1 below them and 0 above.

    `doubt` is how far each may be from the truth at each amount, as a share of its size plus the negligible tail.
    """

    amounts: Floats
    survival: Floats
    doubt: Floats

    def sf(self, amounts: Floats) -> Floats:
        found = between(self.amounts, self.survival, amounts)
        found[amounts < self.amounts[0]] = 1.0
        return found

    def stop_loss(self, amounts: Floats) -> Floats:
        """The integral of the survival function from each amount to the table's end."""
        inside = np.minimum(np.maximum(amounts, self.amounts[0]), self.amounts[-1])
        following = self.amounts.searchsorted(inside)
        width = (self.amounts.take(following) - inside)[:, None]
        found: Floats = self.survival.take(following - 1, axis=0)
        at_next = self.survival.take(following, axis=0)
        found -= at_next
        found *= width / (2 * self._widths.take(following)[:, None])
        found += at_next
        found *= width
        found += self._integrals.take(following, axis=0)
        found += np.maximum(self.amounts[0] - amounts, 0)[:, None]
        return found

    @cached_property
    def worse(self) -> Self:
        survival = np.abs(self.survival)
        survival += NEGLIGIBLE_TAIL
        survival *= self.doubt[:, None]
        survival += self.survival
        return replace(self, survival=survival)

    @cached_property
    def _widths(self) -> Floats:
        """Up to each row."""
        return np.maximum(np.diff(self.amounts, prepend=-np.inf), 1e-300)

    @cached_property
    def _integrals(self) -> Floats:
        """`stop_loss` at each row. It is built in place, since new memory costs more than the sums."""
        found = np.zeros(self.survival.shape)
        np.add(self.survival[1:], self.survival[:-1], out=found[:-1])
        found[:-1] *= self._widths[1:, None] / 2
        np.cumsum(found[::-1], axis=0, out=found[::-1])
        return found
