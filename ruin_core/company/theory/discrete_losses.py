"""Losses that come in multiples of one amount, which a grid coarser than that amount would smooth away unseen."""

import math
from dataclasses import replace

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

_LEVELS = (np.arange(128) + 0.5) / 128
_ROUNDING = 1e-9
_FINEST_UNIT = 1e-5  # of the largest amount
_MOST_STAIRS = 100_000
_FAINTEST_RIPPLE, _STRONG_RIPPLE = 1e-5, 1e-3
_CACHED = 16
_TIE = 1e-7  # of a unit: a loss this near to an amount counts as equal to it
_STEPS_A_STAIR = 8
_LEAST_ALIGNMENT = 0.5  # the mean cosine below which claims are not near a lattice
_SURELY = 1 - 1e-12


def on_lattice(law: LossLaw, exposure: Exposure) -> LossLaw:
    """The law as a staircase if the loss lies on a lattice; with more doubt if it nearly does; otherwise unchanged."""
    unit = _lattice_unit(exposure)
    if unit and (law.amounts[-1] - law.amounts[0]) / unit < _MOST_STAIRS:
        return _staircase(law, unit)
    doubt = np.zeros(law.amounts.size)
    for period, ripple in _ripples(exposure.owner, exposure):
        if not _resolves(law, period):
            stair = np.abs(law.sf(law.amounts - period / 2) - law.sf(law.amounts + period / 2))
            doubt = np.maximum(doubt, ripple * stair)
    return replace(law, doubt=law.doubt + doubt, smooth=False) if doubt.any() else law


def widest_step(exposure: Exposure) -> float:
    """That shows the stairs of a loss which lies nearly on a lattice. Two coarser grids would agree without them."""
    periods = [period for period, ripple in _ripples(exposure.owner, exposure) if ripple > _STRONG_RIPPLE]
    return min(periods) / _STEPS_A_STAIR if periods and not _lattice_unit(exposure) else math.inf


@cache_by_law(_CACHED)
def _ripples(owner: Law, exposure: Exposure) -> list[tuple[float, float]]:
    """Each period that matters, with its ripple."""
    books = [book for book in exposure.books if book.luck]
    periods = {float(x.per_claim.kept(flat.start)) for x in books if x.per_claim for flat in x.per_claim.flats}
    if exposure.cost_cv and max(periods, default=0) <= exposure.investment_deviation:  # The ripple is below exp(−2π²).
        return []
    claims = [book.kept_claim(book.law.quantile(_LEVELS), 1.0) for book in books]
    if exposure.cost_cv == 0:
        periods |= {
            float(period) for sizes in claims for period in (np.median(sizes), sizes.mean(), _common_unit(sizes))
        }
    ripples = ((period, _ripple(exposure, books, claims, period)) for period in periods if period)
    return [(period, ripple) for period, ripple in ripples if ripple > _FAINTEST_RIPPLE]


def _resolves(law: LossLaw, period: float) -> bool:
    """Whether the grid was fine enough to see stairs of this width, in which case its own doubt allows for them."""
    return law.step * _STEPS_A_STAIR < period


def _ripple(exposure: Exposure, books: list[Book], claims: list[Floats], period: float) -> float:
    """About the modulus of the loss's characteristic function at this period: 1 on a lattice, 0 far from one."""
    frequency = 2 * math.pi / period
    variance = exposure.investment_deviation**2 + sum((book.reserves * book.reserve_cv) ** 2 for book in exposure.books)
    exponent = frequency**2 * variance / 2
    aligned = False
    for book, sizes in zip(books, claims, strict=True):
        alignment = float(np.mean(np.cos(frequency * sizes)))
        aligned = aligned or (alignment > _LEAST_ALIGNMENT and float(np.median(sizes)) > period / 2)
        off_lattice, shock = book.rate * (1 - alignment), book.frequency_cv**2
        exponent += math.log1p(shock * off_lattice) / shock if shock else off_lattice
    # Otherwise the modulus comes from years with few claims, which make no stairs.
    return math.exp(-exponent) if aligned else 0.0


def _lattice_unit(exposure: Exposure) -> float:
    """The amount of which the loss is always a multiple, or 0."""
    if exposure.cost_cv or exposure.investment_deviation:
        return 0.0
    amounts = []
    for book in exposure.books:
        values, chances = book.law.atoms
        if not book.luck or book.reserves * book.reserve_cv or chances.sum() < _SURELY:
            return 0.0
        if book.annual or (book.per_year and not set(book.per_year.slopes) <= {0, 1}):
            return 0.0
        amounts.append(book.kept_claim(values, 1.0))
        if book.per_year:
            amounts.append(np.array(book.per_year.edges))
    return _common_unit(np.concatenate(amounts))


def _common_unit(amounts: Floats) -> float:
    """Euclid's algorithm on rounded numbers; 0 if the amounts have no common unit worth the name."""
    largest = unit = float(amounts.max())
    while unit > _FINEST_UNIT * largest:
        remainders = np.abs(amounts - unit * np.rint(amounts / unit))
        if remainders.max() <= _ROUNDING * largest:
            return unit
        other = float(remainders.max())
        while other > _ROUNDING * largest:
            unit, other = other, abs(math.remainder(unit, other))
        unit = largest / round(largest / unit)
    return 0.0


def _staircase(law: LossLaw, unit: float) -> LossLaw:
    """Each stair takes the smoothed law's value at its middle, as far as can be from the ringing of the atoms."""
    multiples = np.arange(math.floor(law.amounts[0] / unit), math.ceil(law.amounts[-1] / unit) + 1)
    middles = (multiples + 0.5) * unit
    survival = law.sf(middles)
    doubt = np.interp(middles, law.amounts, law.doubt, left=0.0, right=0.0)
    if not _resolves(law, unit):
        # The continuity correction is good to the second order.
        doubt += np.abs(np.diff(survival, 2, prepend=1.0, append=0.0)) / 12
    amounts = np.column_stack([multiples - _TIE, multiples + 1 - 2 * _TIE]).ravel() * unit
    stairs = np.repeat(survival, 2)
    return LossLaw(amounts, stairs, np.repeat(doubt, 2), stairs, smooth=False, step=law.step, unit=unit)
