"""A year's loss at each node of the cost shock, as the chain reads it. Arrays have a column for each node."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ruin_core.arrays import Floats, Ints


def between(amounts: Floats, table: Floats, at: Floats) -> Floats:
    """Each column of the `table`, linear between the rising `amounts` and constant beyond them."""
    if table.shape[1] == 1 or amounts.size == 1:
        return np.interp(at, amounts, table[:, 0])[:, None] if amounts.size > 1 else np.tile(table[0], (at.size, 1))
    following, share = _places(amounts, at)
    found: Floats = table[following]
    found += (table[following - 1] - found) * share[:, None]
    return found


def _places(amounts: Floats, at: Floats) -> tuple[Ints, Floats]:
    """The row that follows each amount, and the share of a step by which it falls short of that."""
    following = np.clip(np.searchsorted(amounts, at, side="right"), 1, amounts.size - 1)
    return following, np.clip((amounts[following] - at) / (amounts[following] - amounts[following - 1]), 0, 1)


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
        width = share * (self.amounts[following] - self.amounts[following - 1])
        found: Floats = self._integrals[following] + np.maximum(self.amounts[0] - amounts, 0)[:, None]
        found += self.survival[following] * (width * (1 - share / 2))[:, None]
        found += self.survival[following - 1] * (width * share / 2)[:, None]
        return found

    @cached_property
    def worse(self) -> Self:
        return replace(self, survival=self.survival + self.doubt)

    @cached_property
    def _integrals(self) -> Floats:
        areas = np.diff(self.amounts)[:, None] * (self.survival[1:] + self.survival[:-1]) / 2
        return np.vstack([np.cumsum(areas[::-1], axis=0)[::-1], np.zeros(areas.shape[1])])
