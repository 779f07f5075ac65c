"""The law of a year's loss: a window for its bulk, then ever wider ones for its tail, each refined in turn."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ruin_core._arrays import Floats, Ints, Numbers
from ruin_core.company.theory.bulk import HIGHEST_COST_SCORE, LOWEST_COST_SCORE, bulk
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.grain import with_grain
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.transforms import loss_transforms
from ruin_core.company.theory.window import Window
from ruin_core.errors import NoAnswer
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

NEGLIGIBLE_TAIL = 2e-10  # the table ends where the chance of more is below this

_CACHED_LAWS = 128
_TOLERANCE = 1e-4  # of the survival function plus the smallest chance
_SMALLEST_CHANCE = 1e-5
_INTERPOLATION_TOLERANCE = 5e-6
# At an atom, halving the steps changes the table by less than half of its true error.
_SAFETY = 2.5
_MARGIN = 1 / 8  # of a window, below the least loss, for the ringing of an atom there
_USED = 7 / 8  # of a window; at its top, rounding has grown with the tilt
_WIDENING = 8
_MOST_WINDOWS = 24
_FEWEST_POINTS, _MOST_POINTS, _MOST_POINTS_GIVEN_COST = 1 << 10, 1 << 16, 1 << 13
_SAMPLES_A_STEP, _MOST_SAMPLES = 16, 1 << 18
_BULK_SPACING, _TAIL_SPACING = 0.5, 0.75  # of the cost shock's nodes, in standard deviations
_MOST_NODES, _MOST_NODES_WITH_STOP_LOSS = 2000, 220
_MOST_WORK = 1 << 22  # points × nodes × books, in one window
_FIGURES_AT_ONCE = 1 << 16


class _Piece(NamedTuple):
    amounts: Floats
    survival: Floats
    doubt: Floats
    coarser: Floats


def loss_law(exposure: Exposure) -> LossLaw:
    """Cached. If a line's claims are observed data, the entry lives and dies with that law."""
    owner = next((book.law for book in exposure.books if book.law._holds_data), None)
    return _cached(owner or exposure.books[0].law, exposure)


@cache_by_law(_CACHED_LAWS)
def _cached(owner: Law, exposure: Exposure) -> LossLaw:
    return with_grain(_Tabulation(exposure, _MOST_POINTS, _TOLERANCE).law(), exposure)


@dataclass
class _Tabulation:
    exposure: Exposure
    most_points: int
    tolerance: float
    totals: dict[tuple[Book, float], LossLaw] = field(default_factory=dict)

    def law(self, up_to: float = math.inf) -> LossLaw:
        low, high = bulk(self.exposure)
        span = (high - low) / (_USED - _MARGIN)
        pieces: list[_Piece] = []
        smooth, reached = True, -math.inf
        for _ in range(_MOST_WINDOWS):
            piece, settled = self._refined(Window(low - _MARGIN * span, span, _FEWEST_POINTS), reached)
            pieces.append(piece)
            smooth, reached = smooth and settled, piece.amounts[-1]
            if piece.survival[-1] < max(NEGLIGIBLE_TAIL, piece.doubt[-1]) or reached > up_to:
                amounts, survival, doubt, coarser = map(np.concatenate, zip(*pieces, strict=True))
                return LossLaw(amounts, survival, doubt, coarser, smooth)
            span *= _WIDENING
        raise NoAnswer("The year's loss ranges too widely to be computed. Give the largest claims a limit.")

    def _refined(self, window: Window, above: float) -> tuple[_Piece, bool]:
        """The part of the table in this window and above the last, and whether it settled."""
        spacing = _BULK_SPACING if math.isinf(above) else _TAIL_SPACING
        coarse_transform = None
        while True:
            count = min(_SAMPLES_A_STEP * window.points, _MOST_SAMPLES)
            amounts = window.start + window.span / count * np.arange(count)
            used = slice(int(np.searchsorted(amounts, above, side="right")), int(_USED * count))
            scores = self._scores(spacing)
            transform, sparse_transform = self._mixed(window, scores, coarse=False)
            survival = window.survival(transform, count)[used]
            allowed = self.tolerance * (np.abs(survival) + _SMALLEST_CHANCE)

            node_error = np.zeros(survival.size)
            if scores.size > 1:
                node_error = np.abs(window.survival(sparse_transform, count)[used] - survival)
            enough_nodes = bool((node_error <= allowed).all())
            if not enough_nodes and self._affordable(window.points, 2 * scores.size):
                spacing, coarse_transform = spacing / 2, None
                continue

            halved = replace(window, points=window.points // 2)
            if coarse_transform is None or self._has_stop_loss:
                coarse_transform = self._mixed(halved, scores, coarse=True)[0]
            coarser = halved.survival(coarse_transform, count)[used]
            step_error = np.abs(coarser - survival)
            enough_points = bool((step_error <= allowed).all())
            if not enough_points and self._affordable(2 * window.points, scores.size):
                window, coarse_transform = replace(window, points=2 * window.points), transform
                continue

            # The differences pass through 0 where the error does not, so each takes the largest nearby.
            nearby = 4 * count // window.points + 1
            doubt = ndimage.maximum_filter1d(_SAFETY * step_error + node_error, nearby)
            return _thinned(_Piece(amounts[used], survival, doubt, coarser)), enough_nodes and enough_points

    @property
    def _has_stop_loss(self) -> bool:
        return any(book.per_year for book in self.exposure.books)

    def _affordable(self, points: int, nodes: int) -> bool:
        most_nodes = _MOST_NODES_WITH_STOP_LOSS if self._has_stop_loss else _MOST_NODES
        work = points * nodes * len(self.exposure.books)
        return points <= self.most_points and nodes <= most_nodes and work <= _MOST_WORK

    def _scores(self, spacing: float) -> Floats:
        if self.exposure.cost_cv == 0:
            return np.zeros(1)
        return spacing * np.arange(math.ceil(LOWEST_COST_SCORE / spacing), math.floor(HIGHEST_COST_SCORE / spacing) + 1)

    def _mixed(self, window: Window, scores: Floats, coarse: bool) -> Numbers:
        """The transform averaged over the cost shock by the trapezoid rule: with every node, and with every other."""

        def totals(book: Book, cost: float) -> tuple[Floats, Floats]:
            law = self._total_before_stop_loss(book, cost)
            return law.amounts, law.coarser if coarse else law.survival

        weights = np.tile(np.exp(-(scores**2) / 2), (2, 1))
        weights[1, 1::2] = 0
        weights /= weights.sum(axis=1, keepdims=True)
        costs = self.exposure.cost_at(scores)
        mixed = np.zeros((2, window.arguments.size), complex)
        rows = max(_FIGURES_AT_ONCE // window.points, 1)
        for first in range(0, scores.size, rows):
            batch = slice(first, first + rows)
            mixed += weights[:, batch] @ loss_transforms(self.exposure, costs[batch], window, totals)
        return mixed

    def _total_before_stop_loss(self, book: Book, cost: float) -> LossLaw:
        if (book, cost) not in self.totals:
            given_cost = Exposure((book.before_stop_loss(),), cost_level=cost)
            most_points = _MOST_POINTS_GIVEN_COST if self.exposure.cost_cv else _MOST_POINTS
            # Beyond an unlimited cover's retention, the size of the total no longer matters.
            up_to = book.per_year.start if book.per_year and math.isinf(book.per_year.width) else math.inf
            self.totals[book, cost] = _Tabulation(given_cost, most_points, self.tolerance / 2).law(up_to)
        return self.totals[book, cost]


def _thinned(piece: _Piece) -> _Piece:
    """Only as many rows as straight lines between them need, with what those lines miss added to the doubt."""
    survival = piece.survival
    bend = np.abs(np.diff(survival, 2, prepend=survival[0], append=survival[-1])) / 8
    bend[[0, -1]] = bend[[1, -2]]
    allowed = _INTERPOLATION_TOLERANCE * (np.abs(survival) + _SMALLEST_CHANCE)
    rows_needed = np.cumsum(np.minimum(np.sqrt(bend / allowed), 1))
    changes = np.diff(np.floor(rows_needed)) > 0
    keep = np.append(True, changes)
    # A row on both sides of a sudden bend, so that a long straight line does not run into it.
    keep[:-1] |= bend[1:] > allowed[1:] / 4
    keep[-1] = True
    kept: Ints = np.flatnonzero(keep)

    missed = np.abs(np.interp(piece.amounts, piece.amounts[kept], survival[kept]) - survival)
    in_stretch = np.maximum.reduceat(piece.doubt + bend + missed, kept)
    doubt = np.maximum(in_stretch, np.append(0.0, in_stretch[:-1]))
    return _Piece(piece.amounts[kept], survival[kept], doubt, piece.coarser[kept])
