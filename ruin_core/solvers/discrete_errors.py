"""What a transform of ψ misses under a discrete law, and its inversion cannot know of."""

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.laplace import MOST_ATOM_BINS
from ruin_core.solvers.lattice import common_step

_STEPS_SEEN = 16  # the inversion itself notices the steps of ψ up to this many from zero
_FINEST_UNIT = 1 / 256  # of the mean claim


def binning_error(law: Law, capital: Floats, lump: float = 0.0) -> Floats:
    """The relative error of ψ, per unit of 1 − ψ(0), from merging the values of a large discrete law into bins.

    A bin keeps three moments, so it shows in the stop-loss function within itself, and fades beyond the claims.
    If income comes in lumps of some mean size, with none between, the survival function shows in ψ as well.
    """
    if law.simplified(MOST_ATOM_BINS) is law:
        return np.zeros(capital.size)
    places, binned, exact = _around_bins(law)
    change = np.abs(([1, lump] @ binned) / ([1, lump] @ exact) - 1)
    # Smaller claims reach a capital only through a convolution, which smooths their steps away.
    steps = np.maximum.accumulate(change[::-1])[::-1][np.searchsorted(places[:-1], capital / 2)]
    smooth = np.abs(binned[0] / exact[0] - 1).max()
    return floats(2 * np.maximum(smooth, steps) / np.maximum(capital / law.largest / 2, 1) ** 2)


@cache_by_law(1)
def _around_bins(law: Law) -> tuple[Floats, Floats, Floats]:
    """Places at and between the merged values; and the stop-loss and survival functions there, merged and exact."""
    binned = law.simplified(MOST_ATOM_BINS)
    corners = binned.kinks
    places = np.union1d(corners[:-1], (corners[1:] + corners[:-1]) / 2)
    merged, exact = (floats([each.stop_loss(places), each.sf(places)]) for each in (binned, law))
    return places, merged, exact


def merging_gap(law: Law, merged: Law, x: Floats) -> Floats:
    """How far merging moved E(X − x)₊². Only the discrete pieces differ, and the others may have no variance."""
    exact, moved = (
        sum(weight * piece.stop_loss(x, 2) for weight, piece in each.pieces if piece.is_discrete)
        for each in (law, merged)
    )
    return floats(np.abs(exact - moved))


def largest_merged(law: Law) -> float:
    """The largest of the values that may be merged: a tail above them is left as it is."""
    return max(piece.largest for _, piece in law.pieces if piece.is_discrete)


def staircase_error(law: Law, capital: Floats, chance: Floats, run: float) -> Floats:
    """The height of the steps of ψ, per unit of 1 − ψ(0), if every claim is a multiple of one amount.

    Steps last as long as claims can follow one another with no payment between, which each does with the chance `run`.
    """
    if not run or not law.is_discrete or not (unit := _unit(law)):
        return np.zeros(capital.size)
    return floats(unit / law.mean * np.minimum(chance, run ** (capital / law.largest)) * (capital > _STEPS_SEEN * unit))


@cache_by_law(1)
def _unit(law: Law) -> float | None:
    return common_step(law.kinks, _FINEST_UNIT * law.mean)
