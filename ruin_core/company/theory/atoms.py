"""Amounts that a year's loss takes with positive chance: no claims, claims all at a retention, a stop loss reached.

A grid can only smear them, so they are taken out of the transform and put back into the table exactly.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.retained import WHOLE
from ruin_core.company.theory.transforms import YearTotals
from ruin_core.laws import Law

_MOST_ATOMS = 48  # the lighter ones stay in the transform
_COUNTS = np.arange(_MOST_ATOMS)
_LIGHTEST = 1e-11
_HAIR = 1e-11  # of the amounts involved: a loss this near to an amount counts as equal to it


class Atoms(NamedTuple):
    amounts: Floats
    chances: Floats

    def sf(self, amounts: Floats) -> Floats:
        if not self.amounts.size:
            return np.zeros(amounts.shape)
        tails = np.append(np.cumsum(self.chances[::-1])[::-1], 0.0)
        return floats(tails[np.searchsorted(self.amounts, amounts, side="right")])


def loss_atoms(exposure: Exposure, costs: Floats, weights: Floats, totals: YearTotals) -> Atoms:
    """The heaviest atoms, rising. `costs` and `weights` are the nodes of the cost shock."""
    amounts, chances = atoms_by_node(exposure, costs, weights, totals)
    return Atoms(amounts, weights @ chances)


def atoms_by_node(exposure: Exposure, costs: Floats, weights: Floats, totals: YearTotals) -> tuple[Floats, Floats]:
    """The same, with a row of chances for each node."""
    none = np.empty(0), np.empty((costs.size, 0))
    if exposure.is_smooth or (exposure.cost_cv and any(book.reserves for book in exposure.books)):
        return none
    amounts, chances = np.zeros(1), np.ones((costs.size, 1))
    for book in exposure.books:
        own_amounts, own_chances = _book_atoms(book, costs, totals)
        amounts = np.add.outer(amounts, own_amounts).ravel()
        chances = (chances[:, :, None] * own_chances[:, None, :]).reshape(costs.size, -1)
        heaviest = np.argsort(-(weights @ chances))[:_MOST_ATOMS]
        heaviest = heaviest[weights @ chances[:, heaviest] > _LIGHTEST]
        if heaviest.size == 0:
            return none
        amounts, chances = amounts[heaviest], chances[:, heaviest]
    order = np.argsort(amounts)
    return amounts[order], chances[:, order]


def with_atoms(rest: LossLaw, atoms: Atoms, scale: float) -> LossLaw:
    """`rest` tabulates the chance of a larger loss that is on none of the atoms."""
    amounts, places = rows_for_atoms(rest.amounts, atoms.amounts, scale)
    steps = Atoms(places, atoms.chances)
    survival, doubt, coarser = (
        np.interp(amounts, rest.amounts, column, right=0.0) for column in (rest.survival, rest.doubt, rest.coarser)
    )
    on_atoms = steps.sf(amounts)
    return LossLaw(amounts, survival + on_atoms, doubt, coarser + on_atoms, smooth=False, step=rest.step)


def rows_for_atoms(amounts: Floats, atoms: Floats, scale: float) -> tuple[Floats, Floats]:
    """The amounts of a table, with two more just below each atom; and the places between those, where it steps."""
    hair = _HAIR * (scale + np.abs(atoms))
    return np.union1d(amounts, np.concatenate([atoms - 2 * hair, atoms - hair])), atoms - 1.5 * hair


def _book_atoms(book: Book, costs: Floats, totals: YearTotals) -> tuple[Floats, Floats]:
    """Amounts that do not move with the cost shock, and their chances under each."""
    if book.luck:
        amounts, chances = _claims_all_at_retention(book, costs)
    elif book.frequency_cv == 0 and costs.size == 1:
        amounts, chances = book.rate * book.kept_mean(costs), np.ones((1, 1))
    else:
        amounts, chances = np.empty(0), np.empty((costs.size, 0))
    if book.per_year is None:
        return amounts, chances
    flats, in_flats = book.per_year.flats, []
    for start, end, _ in flats:
        # The stop loss's own atom holds those within its layer.
        outside = (amounts < start) | (amounts > end)
        amounts, chances = amounts[outside], chances[:, outside]
        ends = [np.interp([start, end], *totals(book, cost), left=1.0, right=0.0) for cost in costs]
        in_flats.append(floats([(reached if start else 1.0) - passed for reached, passed in ends]))
    return book.per_year.kept([*amounts, *(flat.start for flat in flats)]), np.column_stack([chances, *in_flats])


def _chance_at_limit(law: Law) -> float:
    """A wholly discrete law is left to `discrete_losses`."""
    values, chances = law.atoms
    return float(chances[-1]) if values.size and values[-1] == law.largest and not law.is_discrete else 0.0


def _claims_all_at_retention(book: Book, costs: Floats) -> tuple[Floats, Floats]:
    """No claim at all, or any number that each end within the lowest layer or at the policy limit."""
    at_limit = _chance_at_limit(book.law) if costs.size == 1 and not book.per_claim else 0.0
    flat = book.plain_layer
    counts = _COUNTS if flat or at_limit else _COUNTS[:1]
    variance = book.frequency_cv**2
    log_chances = counts * np.log(book.rate) - special.gammaln(counts + 1)
    if variance:
        rising = np.append(0.0, np.cumsum(np.log1p(variance * counts[:-1])))
        log_chances += rising - (counts + 1 / variance) * np.log1p(variance * book.rate)
    else:
        log_chances -= book.rate
    if flat is None:
        limit = book.law.largest * book.share * costs[0] if at_limit else 0.0
        return limit * floats(counts), np.tile(np.exp(log_chances) * at_limit**counts, (costs.size, 1))
    factors = costs * book.share
    within = book.law.sf(flat.start / factors) - (book.law.sf(flat.end / factors) if np.isfinite(flat.end) else 0.0)
    return (book.per_claim or WHOLE).kept(flat.start) * floats(counts), np.exp(log_chances) * within[:, None] ** counts
