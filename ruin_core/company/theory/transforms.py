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

from ruin_core.arrays import Floats, Numbers, floats
from ruin_core.company.theory.annual_terms import with_annual_terms
from ruin_core.company.theory.averaging import log_deviation, unit_lognormal
from ruin_core.company.theory.bulk import LOWEST_SCORE, least_claims
from ruin_core.company.theory.claim_transform import one_claim
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.node_laws import between
from ruin_core.company.theory.retained import WHOLE, Retained
from ruin_core.company.theory.window import Window
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.pausing import pause

# The amounts and the survival function of a book's claims before its stop loss, given the cost shock.
YearTotals = Callable[[Book, float], tuple[Floats, Floats]]

_WIDEST_SCORES = 0.4  # apart, for the reserves: the rule's error is then below 1e-13
_TAYLOR_TERMS = 8  # for the reserves, whose whole mass lies off the steps
_MARGIN, _SAMPLES_A_STEP = 1 / 8, 2  # of the window for a stop loss's totals
_NARROWEST, _WIDEST = 64, 16  # and its span, beside that of the year's loss
_GAUSS_POINTS = 0.5 + np.array([-1, 1]) / math.sqrt(12)  # of a cell: they have its mean and variance
_CACHED_TOTALS = 64
_CACHED_BOOKS = 192  # enough for an edit of one line to find the others again, with a few lines over five years


def loss_transforms(exposure: Exposure, costs: Floats, window: Window, totals: YearTotals) -> Numbers:
    """One row for each cost shock: the transform of the loss less the window's start."""
    s, shocks, from_zero = window.arguments, tuple(costs.tolist()), replace(window, start=0.0)
    # The reserves' transforms count from their least values.
    lowest = sum(book.reserves * _lowest_share(book.reserve_cv) for book in exposure.books)
    origins = window.start + sum(book.reserves for book in exposure.books) - lowest * costs
    exponent = np.outer(origins, s) + (s * exposure.investment_deviation) ** 2 / 2
    factor: Numbers = np.ones(1)
    for book in exposure.books:
        pause()
        if book.per_year:
            # Measured from its part in the floor, what lies a span above is beyond the window whatever the others add.
            least = least_claims(book, exposure)
            exponent -= s * least
            if own := totals_window(book, exposure, window):
                factor = factor * _through_stop_loss(book.law, book, shocks, least, own, from_zero)
            else:
                rows = [_after_stop_loss(*totals(book, cost), book.per_year, least, window) for cost in costs]
                factor = factor * np.array(rows)
        elif book.annual:
            none_large, with_large = with_annual_terms(book.law, book.before_stop_loss, shocks, from_zero)
            exponent += none_large
            factor = factor * with_large
        else:
            exponent += _log_claims(book.law, book.before_stop_loss, shocks, from_zero)
        if book.reserves and book.reserve_cv:
            factor = factor * _reserves(book.reserves, book.reserve_cv, shocks, from_zero)
    transforms: Numbers = factor * np.exp(exponent)
    return transforms


@cache_by_law(_CACHED_BOOKS)
def _log_claims(owner: Law, book: Book, shocks: tuple[float, ...], window: Window) -> Numbers:
    """The logarithm of the transform of a compound negative binomial."""
    one = one_claim(book, shocks, window) if book.luck else -np.outer(book.kept_mean(shocks), window.arguments)
    variance = book.frequency_cv**2
    if not variance:
        return book.rate * one
    # log(1 + z) in real arithmetic is several times faster, and cancels nothing, since z has no negative real part.
    real, imaginary = (-variance * book.rate * part for part in (one.real, one.imag))
    logarithm = np.empty(one.shape, complex)
    logarithm.real = np.log1p(real * (2 + real) + imaginary**2) * (-0.5 / variance)
    logarithm.imag = np.arctan2(imaginary, 1 + real) * (-1 / variance)
    return logarithm


@lru_cache(_CACHED_BOOKS)
def _lowest_share(cv: float) -> float:
    return float(unit_lognormal(cv, LOWEST_SCORE))


@lru_cache(_CACHED_BOOKS)
def _reserves(reserves: float, cv: float, shocks: tuple[float, ...], window: Window) -> Numbers:
    """The transform of the reserves at the year's end, less their least value, by the trapezoid rule in the score."""
    sigma, means, least = log_deviation(cv), reserves * np.array(shocks)[:, None], _lowest_share(cv)
    most = min(unit_lognormal(cv, -LOWEST_SCORE), least + window.span / means.min())
    # No two points are more than a step apart, so the window cannot tell them from a density.
    spacing = min(window.step / (sigma * min(most * means.max(), least * means.max() + window.span)), _WIDEST_SCORES)
    scores = np.arange(LOWEST_SCORE, math.log(most) / sigma + sigma / 2, spacing)
    masses = spacing * np.exp(-(scores[None] ** 2) / 2) / math.sqrt(2 * math.pi)
    amounts = means * (unit_lognormal(cv, scores) - least)
    return 1 + window.transform_less_one(amounts, masses, 1 - masses.sum(axis=1), _TAYLOR_TERMS)


def totals_window(book: Book, exposure: Exposure, window: Window) -> Window | None:
    """One window for a book's totals under all cost shocks: beyond it, what is kept is flat or beyond `window` too.

    None where each shock needs a table of its own, since nothing smooths the atoms or the stop loss is too wide.
    """
    if not (book.per_year and book.luck and exposure.is_smooth):
        return None
    low = least_claims(book.before_stop_loss, exposure)
    high = float(book.per_year.inverse(floats(least_claims(book, exposure) + window.span))[0])
    span = exposure.rounded_up(max(high - low, window.span / _NARROWEST) / (1 - 2 * _MARGIN))
    # Half the step, since no other risk smooths a book by itself.
    points = 2 * window.points * 2 ** max(round(math.log2(span / window.span)), 0)
    return Window(low - _MARGIN * span, span, points) if points <= _WIDEST * window.points else None


@cache_by_law(_CACHED_TOTALS)
def _through_stop_loss(
    owner: Law, book: Book, shocks: tuple[float, ...], least: float, own: Window, window: Window
) -> Numbers:
    """The transform of what is kept of the totals in their `own` window, less its `least` value."""
    retained, count = book.per_year or WHOLE, _SAMPLES_A_STEP * own.points
    transforms = loss_transforms(Exposure((book.before_stop_loss,)), np.array(shocks), own, _no_totals)
    # A table that is straight between rows h apart has h²/6 more variance than its law.
    transforms *= np.exp(-((own.arguments * own.span / count) ** 2) / 12)
    rows = round((1 - _MARGIN) * count) + 1
    amounts, survival = own.start + own.span / count * np.arange(rows), own.survival(transforms, count, 1.0)[:, :rows]
    edges = np.union1d(amounts, np.clip(retained.edges, amounts[0], amounts[-1]))
    masses = -np.diff(np.ascontiguousarray(between(amounts, survival.T, edges).T), prepend=1.0, append=0.0)
    starts, widths = np.append(edges[0], edges), np.diff(edges, prepend=edges[0], append=edges[-1])
    kept = retained.kept((starts[:, None] + widths[:, None] * _GAUSS_POINTS).ravel()) - least
    return 1 + window.transform_less_one(kept[None], masses.repeat(2, axis=1) / 2, np.zeros(len(shocks)))


def _no_totals(book: Book, cost: float) -> tuple[Floats, Floats]:
    raise AssertionError("A book before its stop loss has none.")


def _after_stop_loss(amounts: Floats, survival: Floats, retained: Retained, least: float, window: Window) -> Numbers:
    """The transform of what is kept of a tabulated total, less its `least` value."""
    pause()
    steps = least + window.step / 2 * np.arange(2 * window.points + 1)
    edges = np.concatenate([amounts, retained.edges[1:], retained.inverse(steps)[0]])
    edges = np.unique(np.clip(edges, amounts[0], amounts[-1]))
    # What lies past the table is put at its end, where an unlimited cover still pays it.
    masses = -np.diff(np.interp(edges, amounts, survival), prepend=1.0, append=0.0)
    middles = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
    kept = retained.kept(middles) - least
    row: Numbers = 1 + window.transform_less_one(kept[None], masses[None], np.zeros(1))[0]
    return row
