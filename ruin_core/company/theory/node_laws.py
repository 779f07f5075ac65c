"""A year's loss at each node of the cost shock, as the chain reads it. Arrays have a column for each node."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from ruin_core.arrays import Floats, Ints
from ruin_core.cached import cached_property


def between(amounts: Floats, table: Floats, at: Floats) -> Floats:
    """Each column of the `table`, linear between the rising `amounts` and constant beyond them."""
    if table.shape[1] == 1 or amounts.size == 1:
        return np.interp(at, amounts, table[:, 0])[:, None] if amounts.size > 1 else np.tile(table[0], (at.size, 1))
    following, share = _places(amounts, at)
    found, step = table.take(following, axis=0), table.take(following - 1, axis=0)
    step -= found
    step *= share[:, None]
    step += found
    return step


def _places(amounts: Floats, at: Floats) -> tuple[Ints, Floats]:
    """The row that follows each amount, and the share of a step by which it falls short of that."""
    place = np.interp(at, amounts, np.arange(amounts.size, dtype=float))
    following = np.minimum(place.astype(np.intp) + 1, amounts.size - 1)
    return following, following - place


@dataclass(frozen=True, eq=False)
class NodeLaws:
    """Each is linear between the amounts, 1 below them and 0 above. `doubt` is how far it may be from the truth."""

    amounts: Floats
    survival: Floats
    doubt: Floats

    def sf(self, amounts: Floats) -> Floats:
        found = between(self.amounts, self.survival, amounts)
        found[amounts < self.amounts[0]] = 1.0
        return found

    def stop_loss(self, amounts: Floats) -> Floats:
        """The integral of the survival function from each amount to the table's end."""
        following, share = _places(self.amounts, amounts)
        width = share * (self.amounts.take(following) - self.amounts.take(following - 1))
        weights = np.column_stack([width * share / 2, width * (1 - share / 2), np.ones(amounts.size)])
        rows = np.column_stack([following - 1, following, following + self.amounts.size])
        mixing = sparse.csr_array(
            (weights.ravel(), rows.ravel(), np.arange(0, rows.size + 1, 3)), (amounts.size, len(self._with_integrals))
        )
        found: Floats = mixing @ self._with_integrals
        below = amounts < self.amounts[0]
        found[below] += (self.amounts[0] - amounts[below])[:, None]
        return found

    @cached_property
    def worse(self) -> Self:
        return replace(self, survival=self.survival + self.doubt)

    @cached_property
    def _with_integrals(self) -> Floats:
        """The rows of `survival`, and then those of `stop_loss`."""
        areas = (self.survival[1:] + self.survival[:-1]) * (np.diff(self.amounts)[:, None] / 2)
        return np.vstack([self.survival, np.cumsum(areas[::-1], axis=0)[::-1], np.zeros(areas.shape[1])])
