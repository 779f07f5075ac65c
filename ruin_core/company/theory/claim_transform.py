"""The transform of one kept claim, from the exact mass and mean of each of many cells."""

import math
from dataclasses import replace

import numpy as np

from ruin_core.arrays import Floats, Numbers
from ruin_core.company.theory.exposure import Book
from ruin_core.company.theory.window import Window
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

_WIDEST_CELL, _NARROWEST_CELL = 0.04, 0.002  # of small claims, as a share of their size
_POINTS_OF_WIDEST_CELL = 1 << 10  # cells narrow with the steps, so that comparing two grids shows their error too
_SMALLEST_CLAIM = 0.01  # of the mean claim or the step; all below share one cell
_NEGLIGIBLE_CLAIMS = 1e-14  # a year
_CACHED_CLAIMS = 128  # enough for an edit of one line to find the others again, with a few lines over five years
_HAIR = 1e-9
_SPREAD = math.sqrt(4 / 3)


def one_claim(book: Book, shocks: tuple[float, ...], window: Window, up_to: float = math.inf) -> Numbers:
    """E[exp(−s·kept claim) − 1; the claim is at most `up_to`], under each cost shock. It must keep no more above."""
    # The rate only says how rare a claim may be left out, so the years of a plan and other rates share this.
    sizes = Book(10.0 ** math.ceil(math.log10(book.rate)), book.law, book.share, 0.0, book.per_claim)
    return _one_claim(book.law, sizes, shocks, replace(window, start=0.0), up_to)


@cache_by_law(_CACHED_CLAIMS)
def _one_claim(owner: Law, book: Book, shocks: tuple[float, ...], window: Window, up_to: float) -> Numbers:
    costs = np.array(shocks)
    usual, largest = _sizes(owner, book, shocks[0], shocks[-1])
    if not largest:
        return np.zeros((costs.size, window.arguments.size), complex)
    edges = _claim_edges(book, usual, largest, window)
    survival, stop_loss = book.kept_tail(edges, costs[:, None])
    if up_to < math.inf and book.per_claim:
        above, left = book.law.sf(up_to / book.share / costs[:, None]), book.per_claim.levels[-1] - edges
        survival, stop_loss = survival - above * (left > 0), stop_loss - above * np.maximum(left, 0)
    transform = window.transform_less_one(*_weighted_points(edges, survival, stop_loss), survival[:, -1])
    # Where the Taylor series overshoots, at frequencies that the filter removes, many claims would overflow.
    np.minimum(transform.real, 0, out=transform.real)
    return transform


@cache_by_law(_CACHED_CLAIMS)
def _sizes(owner: Law, book: Book, cheapest: float, dearest: float) -> tuple[float, float]:
    """The mean of the claims of which anything is kept, at its lowest; and the largest that counts."""
    paid, mean = map(float, book.kept_tail(0.0, cheapest))
    largest = book.kept_claim(book.law.isf(min(_NEGLIGIBLE_CLAIMS / book.rate, 1e-9)), dearest)
    return mean / paid if min(paid, mean) > 0 else math.inf, float(largest)


def _claim_edges(book: Book, usual: float, largest: float, window: Window) -> Floats:
    """An odd number of edges from 0: a share of the claim apart while that is less than a step, then a step apart."""
    ratio = max(_relative_cell(book.law) * _POINTS_OF_WIDEST_CELL / window.points, _NARROWEST_CELL)
    top = min(largest * (1 + ratio), window.span)
    turn = min(window.step / ratio, top)
    smallest = _SMALLEST_CLAIM * min(usual, window.step, turn)
    pairs = math.ceil(math.log(turn / smallest) / ratio / 2)
    small = turn * (smallest / turn) ** (np.arange(pairs, 0, -1) / pairs)
    large = turn + 2 * window.step * np.arange(math.ceil((top - turn) / window.step / 2) + 1)
    # A treaty's edge makes an atom and a jump in the density, so it gets a pair of cells to itself.
    levels = np.outer(book.per_claim.levels[1:] if book.per_claim else (), (1 - _HAIR, 1 + _HAIR))
    edges = np.sort(np.concatenate([[0.0], small, large, levels[levels < large[-1]]])).repeat(2)[:-1]
    low, high = edges[:-1:2], edges[2::2]
    edges[1::2] = np.where((low > 0) & (high <= turn), np.sqrt(low * high), (low + high) / 2)
    return edges


@cache_by_law(64)
def _relative_cell(law: Law) -> float:
    """Narrower for a law whose claims are much alike, which would otherwise fall into one or two cells."""
    lower, upper = law.quantile([0.25, 0.75])
    return min(_WIDEST_CELL, float(1 - lower / upper) / 4) if upper > 0 else _WIDEST_CELL


def _weighted_points(edges: Floats, survival: Floats, stop_loss: Floats) -> tuple[Floats, Floats]:
    """One point for each cell between the edges, with the cell's exact mass and mean.

    A point has none of its cell's variance. For a density, that is a third of the variance between two neighbours, so
    each pair is moved apart to make it up. A lone atom stays where it is.
    """
    widths = edges[1:] - edges[:-1]
    masses = np.maximum(survival[:, :-1] - survival[:, 1:], 0)
    excess = stop_loss[:, :-1] - stop_loss[:, 1:] - widths * survival[:, 1:]
    means = edges[..., :-1] + np.clip(excess, 0, widths * masses) / np.maximum(masses, 1e-300)
    gap = (_SPREAD - 1) * (means[:, 1::2] - means[:, ::2])
    upper_share = masses[:, 1::2] / np.maximum(masses[:, ::2] + masses[:, 1::2], 1e-300)
    # The lower point must not leave the pair's range, which for the first pair starts at 0.
    room = means[:, ::2] - edges[..., :-1:2]
    gap = np.minimum(gap, room / np.maximum(upper_share, 1e-30))
    means[:, ::2] -= gap * upper_share
    means[:, 1::2] += gap * (1 - upper_share)
    return means, masses
