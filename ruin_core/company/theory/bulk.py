"""Where a year's loss lies: a floor that it never falls below, and a height that only heavy tails pass."""

import math

import numpy as np
from scipy import special

from ruin_core.company.theory.averaging import unit_lognormal
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.retained import WHOLE
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

LOWEST_SCORE = -8.5  # of a normal: the chance below is under 1e-17
LOWEST_COST_SCORE, HIGHEST_COST_SCORE = -6.0, 6.75
_HIGH_SCORE = 6.0
_CLAIMS_ABOVE_CAP = 0.02  # a year, on average: the largest claim that counts as ordinary
_CAPS = np.geomspace(1e-6, 1, 97)
_CACHED_BOUNDS = 512
_NARROWEST = 1e-6  # of the amounts involved, for a loss that is all but certain


def bulk(exposure: Exposure) -> tuple[float, float]:
    cheap, dear = map(float, exposure.cost_at([LOWEST_COST_SCORE, _HIGH_SCORE]))
    low = LOWEST_SCORE * exposure.investment_deviation
    high = _HIGH_SCORE * exposure.investment_deviation
    for book in exposure.books:
        least, most = least_claims(book, exposure), _kept_bound(book, dear, _HIGH_SCORE)
        released, strengthened = unit_lognormal(book.reserve_cv, [LOWEST_SCORE, _HIGH_SCORE])
        low += least + book.reserves * (cheap * released - 1)
        high += most + book.reserves * (dear * strengthened - 1)
    scale = abs(high) or max(book.share * book.law.mean for book in exposure.books)
    return float(low), float(max(high, low + _NARROWEST * scale))


def least_claims(book: Book, exposure: Exposure) -> float:
    """The book's part in the floor."""
    return _kept_bound(book, float(exposure.cost_at(LOWEST_COST_SCORE)), LOWEST_SCORE)


def _kept_bound(book: Book, cost: float, score: float) -> float:
    total = _claims_bound(book.law, book.before_stop_loss, cost, score)
    for layer in book.annual if score > 0 else ():  # Their transforms count from 0.
        inside = book.part(WHOLE.between(layer.start, layer.start + layer.width))
        total += float(layer.retained.kept(_claims_bound(book.law, inside, cost, score)))
    return float(book.per_year.kept(total)) if book.per_year else total


@cache_by_law(_CACHED_BOUNDS)
def _claims_bound(owner: Law, book: Book, cost: float, score: float) -> float:
    """The year's claims when both the frequency shock and luck are `score` deviations from their mean."""
    rate = book.rate * _frequency_at(book.frequency_cv, score)
    if not book.luck:
        return rate * float(book.kept_mean(cost))
    largest = float(book.kept_claim(book.law.isf(min(_CLAIMS_ABOVE_CAP / book.rate, _CLAIMS_ABOVE_CAP)), cost))
    caps = np.append(0.0, largest * _CAPS)
    slices = np.maximum(-np.diff(book.kept_tail(caps, cost)[1]), 0)
    # The mean, and a bound on the mean square, of a claim cut at each cap.
    means, squares = np.cumsum(slices), np.cumsum(2 * caps[1:] * slices)
    totals = rate * means + score * np.sqrt(rate * squares)
    if score > 0:
        return float(totals[-1]) + 2 * largest
    # A sum of positive claims has a lower tail no heavier than the normal's, whatever the cap.
    return max(float(totals.max()), 0.0)


def _frequency_at(cv: float, score: float) -> float:
    if cv == 0:
        return 1.0
    invert = special.gammainccinv if score > 0 else special.gammaincinv
    return float(invert(cv**-2, math.erfc(abs(score) / math.sqrt(2)) / 2)) * cv**2
