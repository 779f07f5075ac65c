"""The law of a year's loss, as a table of its survival function."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL, NodeLaws

_HAIR = 1e-12


@dataclass(frozen=True, eq=False)
class LossLaw:
    """Linear between its amounts, 1 below them and 0 above.

    Attributes:
        survival: P(loss > amount). Beside an atom it rings, so it need not fall everywhere.
        doubt: How far it may be from the truth.
        coarser: The same from half as many steps.
        smooth: Whether it was resolved everywhere, and has no atoms.
        step: That of the grid on which its bulk was computed.
        unit: The amount of which the loss is always a multiple, or 0.
    """

    amounts: Floats
    survival: Floats
    doubt: Floats
    coarser: Floats
    smooth: bool
    step: float
    unit: float = 0.0

    def sf(self, amount: ArrayLike) -> Floats:
        return floats(np.interp(floats(amount), self.amounts, self.survival, left=1.0, right=0.0))

    def stop_loss(self, amount: ArrayLike) -> Floats:
        """The integral of the survival function from `amount` to the table's end."""
        amount = floats(amount)
        inside = np.clip(amount, self.amounts[0], self.amounts[-1])
        following = np.minimum(np.searchsorted(self.amounts, inside, side="right"), self.amounts.size - 1)
        height = (np.interp(inside, self.amounts, self.survival) + self.survival[following]) / 2
        partial = (self.amounts[following] - inside) * height
        return floats(self._integrals[following] + partial + np.maximum(self.amounts[0] - amount, 0))

    def isf(self, chance: float) -> float:
        """The amount beyond which the survival function stays within `chance`."""
        above = np.flatnonzero(self.survival > chance)
        if above.size == 0 or above[-1] == self.amounts.size - 1:
            return float(self.amounts[-1 if above.size else 0])
        pair = [above[-1] + 1, above[-1]]
        return float(np.interp(chance, self.survival[pair], self.amounts[pair]))

    def closed(self) -> "LossLaw":
        """With rows of 0 just past its end, so that the largest amount is clear of any rounding."""
        hair = _HAIR * float(np.abs(self.amounts[[0, -1]]).sum())
        columns = {name: np.append(getattr(self, name), [0.0, 0.0]) for name in ("survival", "doubt", "coarser")}
        amounts = np.append(self.amounts, self.amounts[-1] + hair * np.array([1, 1000]))
        return LossLaw(amounts, smooth=self.smooth, step=self.step, unit=self.unit, **columns)

    @cached_property
    def worse(self) -> "LossLaw":
        """The most dangerous law that the doubt allows."""
        return replace(self, survival=self.survival + self.doubt)

    @cached_property
    def as_one_node(self) -> NodeLaws:
        return NodeLaws(self.amounts, self.survival[:, None], self.doubt / (np.abs(self.survival) + NEGLIGIBLE_TAIL))

    @cached_property
    def _integrals(self) -> Floats:
        areas = np.diff(self.amounts) * (self.survival[1:] + self.survival[:-1]) / 2
        return np.append(np.cumsum(areas[::-1])[::-1], 0.0)
