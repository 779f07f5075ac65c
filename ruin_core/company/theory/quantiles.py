"""Quantiles of a year's loss. One at an everyday chance gets a table of its own, which is refined only near it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ruin_core.arrays import Floats, Numbers, floats
from ruin_core.company.theory.averaging import Amount
from ruin_core.company.theory.bulk import bulk
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL
from ruin_core.company.theory.tabulation import (
    FEWEST_POINTS,
    SAFETY,
    UNSEEN_ERROR,
    Mixed,
    Refined,
    Tabulation,
    loss_law,
)
from ruin_core.company.theory.window import Window
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

_EVERYDAY = (1e-3, 0.025)
_PAST = 0.8  # of the least chance: the table may end below this
_NARROWING = 16  # of the window, at most
_CACHED = 128


def loss_quantile(exposure: Exposure, chance: float) -> Amount:
    """The loss that is passed with this chance."""
    return _quantile(exposure.owner, exposure, chance)


@cache_by_law(_CACHED)
def _quantile(owner: Law, exposure: Exposure, chance: float) -> Amount:
    law = _NearQuantiles(exposure, chances=(chance,)).whole()
    loss, unseen = law.isf(chance), UNSEEN_ERROR * chance + 2 * NEGLIGIBLE_TAIL
    low, high = replace(law, survival=law.survival - law.doubt).isf(chance + unseen), law.worse.isf(chance - unseen)
    return Amount(loss, max(high - loss, loss - low))


def rough_quantiles(exposure: Exposure, *chances: float) -> list[float]:
    """For ranking. They have no stated error, so a smooth law is spared its second grid."""
    return list(map(_Unchecked(exposure, chances=chances).whole().isf, chances))


@dataclass(kw_only=True)
class _NearQuantiles(Tabulation):
    chances: tuple[float, ...]

    samples_a_step, fewest_samples = 4, 1 << 12

    def whole(self) -> LossLaw:
        if min(self.chances) < _EVERYDAY[0] or max(self.chances) > _EVERYDAY[1]:
            return loss_law(self.exposure)
        return self.law(self.parts(down_to=_PAST * min(self.chances)))

    def _bulk(self) -> Refined:
        """Where a quantile needs fine steps, it needs them no further up than it lies."""
        low, high = bulk(self.exposure)
        first = replace(self, most_points=FEWEST_POINTS)._covering(low, high)
        if first.settled:
            return first
        most = self.law([first]).worse.isf(min(self.chances))
        return self._covering(low, min(max(most, low + (high - low) / _NARROWING), high))

    def _allowed(self, off_atoms: Floats, on_atoms: Floats, nearby: int) -> Floats:
        """Away from a quantile, or where it is an atom, an error matters only if it could take the table across it."""
        survival, chances = np.abs(off_atoms) + on_atoms, floats(self.chances)[:, None]
        apart = np.abs(survival - chances)
        is_atom = (np.diff(survival > chances) & (np.diff(on_atoms) < 0)).any(axis=1, keepdims=True)
        slack = (apart * np.minimum(np.where(is_atom, 1, apart / chances), 1 / SAFETY)).min(axis=0)
        return floats(ndimage.minimum_filter1d(super()._allowed(off_atoms, on_atoms, nearby) + slack, nearby))


class _Unchecked(_NearQuantiles):
    fewest_samples = 1 << 11

    def _gap(self, halved: Window, costs: Floats, weights: Floats, fine: Mixed, coarse: Mixed | None) -> Numbers:
        return np.zeros(halved.arguments.size)
