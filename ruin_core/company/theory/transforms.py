"""The transform of a year's loss given the cost shock, under which its parts are independent.

A line with λ claims, a gamma frequency shock of cv v and a kept claim X has a negative binomial count, so

    E exp(−s·claims) = (1 + v²·λ·(1 − E exp(−sX)))^(−1/v²).

Reference: Klugman, Panjer and Willmot, Loss Models, chapters 6 and 9.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special

from ruin_core.arrays import Floats, Numbers
from ruin_core.company.theory.bulk import LOWEST_SCORE, least_claims
from ruin_core.company.theory.exposure import Book, Exposure, Layer, log_deviation, unit_lognormal
from ruin_core.company.theory.window import Window
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.pausing import pause

# The amounts and the survival function of a book's claims before its stop loss, given the cost shock.
YearTotals = Callable[[Book, float], tuple[Floats, Floats]]

_WIDEST_CELL, _NARROWEST_CELL = 0.04, 0.002  # of small claims, as a share of their size
_POINTS_OF_WIDEST_CELL = 1 << 10  # cells narrow with the steps, so that comparing two grids shows their error too
_SMALLEST_CLAIM = 0.01  # of the mean claim or the step; all below share one cell
_NEGLIGIBLE_CLAIMS = 1e-14  # a year
_RESERVE_SCORES = np.linspace(LOWEST_SCORE, -LOWEST_SCORE, 137)
# Enough for an edit of one line to find the others again, in a company of a few lines over five years.
_CACHED_CLAIMS, _CACHED_RESERVES = 128, 192
_SPREAD = math.sqrt(4 / 3)


def loss_transforms(exposure: Exposure, costs: Floats, window: Window, totals: YearTotals) -> Numbers:
    """One row for each cost shock: the transform of the loss less the window's start."""
    s, shocks, from_zero = window.arguments, tuple(costs.tolist()), replace(window, start=0.0)
    exponent = np.tile(s * window.start + (s * exposure.investment_deviation) ** 2 / 2, (costs.size, 1))
    factor: Numbers = np.ones(1)
    for book in exposure.books:
        pause()
        if book.per_year:
            # Measured from its part in the floor, what lies a span above is beyond the window whatever the others add.
            least = least_claims(book, exposure)
            exponent -= s * least
            rows = [_after_stop_loss(*totals(book, cost), book.per_year, least, window) for cost in costs]
            factor = factor * np.array(rows)
        else:
            exponent += _log_claims(book, shocks, from_zero)
        if book.reserves:
            origins = book.reserves * costs * unit_lognormal(book.reserve_cv, LOWEST_SCORE)
            exponent -= np.outer(origins - book.reserves, s)
            if book.reserve_cv:
                factor = factor * _reserves(book.reserves, book.reserve_cv, shocks, from_zero)
    transforms: Numbers = factor * np.exp(exponent)
    return transforms


def _log_claims(book: Book, shocks: tuple[float, ...], window: Window) -> Numbers:
    """The logarithm of the transform of a compound negative binomial."""
    if book.luck:
        # The rate only says how rare a claim may be left out, so the years of a plan and other rates share this.
        sizes = Book(
            10.0 ** math.ceil(math.log10(book.rate)), book.law, book.share, 0.0, book.per_claim, None, 0.0, 0.0
        )
        one_claim = _one_claim(book.law, sizes, shocks, window)
    else:
        one_claim = -np.outer(book.kept_mean(shocks), window.arguments)
    variance = book.frequency_cv**2
    if not variance:
        return book.rate * one_claim
    # log(1 + z) in real arithmetic is several times faster, and cancels nothing, since z has no negative real part.
    real, imaginary = (-variance * book.rate * part for part in (one_claim.real, one_claim.imag))
    logarithm = np.empty(one_claim.shape, complex)
    logarithm.real = np.log1p(real * (2 + real) + imaginary**2) * (-0.5 / variance)
    logarithm.imag = np.arctan2(imaginary, 1 + real) * (-1 / variance)
    return logarithm


@cache_by_law(_CACHED_CLAIMS)
def _one_claim(owner: Law, book: Book, shocks: tuple[float, ...], window: Window) -> Numbers:
    """The transform of a kept claim, less 1."""
    costs = np.array(shocks)
    edges = _claim_edges(book, costs, window)
    survival, stop_loss = book.kept_tail(edges, costs[:, None])
    transform = window.transform_less_one(*_weighted_points(edges, survival, stop_loss), survival[:, -1])
    # Where the Taylor series overshoots, at frequencies that the filter removes, many claims would overflow.
    np.minimum(transform.real, 0, out=transform.real)
    return transform


def _claim_edges(book: Book, costs: Floats, window: Window) -> Floats:
    """An odd number of edges from 0: a share of the claim apart while that is less than a step, then a step apart."""
    dearest = float(costs.max())
    largest = float(book.kept_claim(book.law.isf(min(_NEGLIGIBLE_CLAIMS / book.rate, 1e-9)), dearest))
    ratio = max(_relative_cell(book.law) * _POINTS_OF_WIDEST_CELL / window.points, _NARROWEST_CELL)
    top = min(largest * (1 + ratio), window.span)
    turn = min(window.step / ratio, top)
    smallest = _SMALLEST_CLAIM * min(float(book.kept_mean(costs.min())), window.step, turn)
    small = np.geomspace(smallest, turn, 2 * math.ceil(math.log(turn / smallest) / ratio / 2))
    large = turn + window.step * np.arange(1, 2 * math.ceil((top - turn) / window.step / 2) + 1)
    return np.concatenate([[0.0], small, large])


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
    widths = np.diff(edges)
    masses = np.maximum(-np.diff(survival), 0)
    excess = -np.diff(stop_loss) - widths * survival[:, 1:]
    means = edges[..., :-1] + np.clip(excess, 0, widths * masses) / np.maximum(masses, 1e-300)
    gap = (_SPREAD - 1) * (means[:, 1::2] - means[:, ::2])
    upper_share = masses[:, 1::2] / np.maximum(masses[:, ::2] + masses[:, 1::2], 1e-300)
    # The lower point must not leave the pair's range, which for the first pair starts at 0.
    room = means[:, ::2] - edges[..., :-1:2]
    gap = np.minimum(gap, room / np.maximum(upper_share, 1e-30))
    means[:, ::2] -= gap * upper_share
    means[:, 1::2] += gap * (1 - upper_share)
    return means, masses


@lru_cache(_CACHED_RESERVES)
def _reserves(reserves: float, cv: float, shocks: tuple[float, ...], window: Window) -> Numbers:
    """The transform of the reserves at the year's end, less their least value."""
    sigma, means = log_deviation(cv), reserves * np.array(shocks)[:, None]
    marks = unit_lognormal(cv, _RESERVE_SCORES)
    marks = np.unique(np.minimum(marks, marks[0] + window.span / means.min()))
    # Each stretch between marks is cut into an even number of cells, none wider than a step.
    pairs = np.ceil(np.diff(marks) * means.max() / window.step / 2)
    counts = np.append(0, np.cumsum(2 * pairs))
    edges = np.interp(np.arange(counts[-1] + 1), counts, marks)
    scores = np.log(edges) / sigma + sigma / 2
    survival = special.ndtr(-scores)
    stop_loss = special.ndtr(sigma - scores) - edges * survival
    points, masses = _weighted_points(edges, survival[None], stop_loss[None])
    return 1 + window.transform_less_one(means * (points - marks[0]), masses, survival[-1:])


def _after_stop_loss(amounts: Floats, survival: Floats, layer: Layer, least: float, window: Window) -> Numbers:
    """The transform of what is kept of a tabulated total, less its `least` value."""
    pause()
    steps = least + window.step / 2 * np.arange(2 * window.points + 1)
    kinks = [layer.start, layer.start + layer.width]
    edges = np.concatenate([amounts, kinks, np.where(steps < layer.start, steps, steps + layer.width)])
    edges = np.unique(np.clip(edges, amounts[0], amounts[-1]))
    # What lies past the table is put at its end, where an unlimited cover still pays it.
    masses = -np.diff(np.interp(edges, amounts, survival), prepend=1.0, append=0.0)
    middles = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
    kept = layer.kept(middles) - least
    row: Numbers = 1 + window.transform_less_one(kept[None], masses[None], np.zeros(1))[0]
    return row
