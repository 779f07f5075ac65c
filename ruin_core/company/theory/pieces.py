"""A stretch of a loss's table, and how few rows it can do with."""

from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats, Ints
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL

SMALLEST_CHANCE = 1e-5  # Tolerances are shares of the survival function plus this.
_INTERPOLATION_TOLERANCE = 5e-6


class Piece(NamedTuple):
    """The columns of a `LossLaw`."""

    amounts: Floats
    survival: Floats
    doubt: Floats
    coarser: Floats


def trimmed(table: Piece) -> Piece:
    """Without the rows at its end that hold only rounding."""
    last = np.flatnonzero(np.abs(table.survival) > NEGLIGIBLE_TAIL).max(initial=0)
    return Piece(*(column[: last + 2] for column in table))


def thinned(piece: Piece) -> Piece:
    """Only as many rows as straight lines between them need, with what those lines miss added to the doubt."""
    survival = piece.survival
    bend = np.abs(np.diff(survival, 2, prepend=survival[0], append=survival[-1])) / 8
    bend[[0, -1]] = bend[[1, -2]]
    allowed = _INTERPOLATION_TOLERANCE * (np.abs(survival) + SMALLEST_CHANCE)
    rows_needed = np.cumsum(np.minimum(np.sqrt(bend / allowed), 1))
    changes = np.diff(np.floor(rows_needed)) > 0
    keep = np.append(True, changes)
    # A row on both sides of a sudden bend, so that a long straight line does not run into it.
    keep[:-1] |= bend[1:] > allowed[1:] / 4
    # And one where the law begins, which tells the chain how good a year can be.
    keep[[max(int(np.argmax(survival < survival[0] - NEGLIGIBLE_TAIL)) - 1, 0), -1]] = True
    kept: Ints = np.flatnonzero(keep)

    missed = np.abs(np.interp(piece.amounts, piece.amounts[kept], survival[kept]) - survival)
    in_stretch = np.maximum.reduceat(piece.doubt + bend + missed, kept)
    doubt = np.maximum(in_stretch, np.append(0.0, in_stretch[:-1]))
    return Piece(piece.amounts[kept], survival[kept], doubt, piece.coarser[kept])
