"""Cost shocks that last: each year's loss at the nodes of the shock, and the chances of going from node to node.

The shock is Bₜ = exp(Zₜ − Var(Zₜ)/2), with Zₜ = ρ·Zₜ₋₁ + s·εₜ. All years share one grid of ln B, that of the last and
widest, on which the normal law of Zₜ given Zₜ₋₁ is summed by the trapezoid rule (Tauchen and Hussey, 1991).
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Flags, Floats
from ruin_core.company.theory.atoms import atoms_by_node, rows_for_atoms
from ruin_core.company.theory.averaging import log_deviation
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL, NodeLaws
from ruin_core.company.theory.tabulation import LossTable, Refined, Tabulation
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

# In steps of s. The rule's error is about exp(−2π²/spacing²); below the second, every other node of the table serves.
_WIDEST_SPACING, _SPARSE_SPACING = 1.0, 0.5
_RAREST_SCORE = 6.2  # of a year's own shock: nodes beyond it are left out
_CACHED_TABLES = 80  # so that a pack still has the plan's own years after its causes and its advice


@dataclass(frozen=True, eq=False)
class ShockedYear:
    """A year's loss as seen today; and at each node, with the value of Z there and the chance of it."""

    loss: LossLaw
    given: NodeLaws
    shocks: Floats
    weights: Floats


class Link(NamedTuple):
    """The chances of this year's nodes given last year's, and of last year's given this year's. Columns add up to 1."""

    onward: Floats
    back: Floats


INDEPENDENT = Link(np.ones((1, 1)), np.ones((1, 1)))


def link(before: ShockedYear, year: ShockedYear, persistence: float, step: float) -> Link:
    scores = (year.shocks[:, None] - persistence * before.shocks) / step
    onward = np.exp((np.min(scores**2, axis=0) - scores**2) / 2)
    onward /= onward.sum(axis=0)
    joint = (onward * before.weights).T + 1e-300
    return Link(onward, joint / joint.sum(axis=0))


def shocked_year(exposure: Exposure, widest_cv: float, step: float, up_to: float) -> ShockedYear:
    """`step` is s. As in `loss_law`, the table may end somewhere past `up_to`."""
    return _tables(exposure.owner, replace(exposure, cost_cv=widest_cv), step).year(exposure.cost_cv, up_to)


@dataclass
class _Tables:
    """`years` are by the count of windows and the year's own spread."""

    widest: LossTable
    step: float
    years: dict[tuple[int, float], ShockedYear] = field(default_factory=dict)

    def year(self, cost_cv: float, up_to: float) -> ShockedYear:
        law, tabulation, parts = self.widest.law(up_to)
        if (len(parts), cost_cv) not in self.years:
            self.years[len(parts), cost_cv] = self._year(law, tabulation, parts, log_deviation(cost_cv))
        return self.years[len(parts), cost_cv]

    def _year(self, widest: LossLaw, tabulation: Tabulation, parts: list[Refined], deviation: float) -> ShockedYear:
        exposure = tabulation.exposure
        spacing, in_steps = parts[0].spacing, log_deviation(exposure.cost_cv) / self.step
        spacing *= 2 if 2 * spacing * in_steps <= _SPARSE_SPACING else 1
        costs, (weights, *_) = tabulation._nodes(spacing)
        atoms, chances = atoms_by_node(exposure, costs, weights, tabulation._totals.fine)
        shocks = np.log(costs) + deviation**2 / 2
        used = np.abs(shocks) <= _RAREST_SCORE * deviation
        amounts, places = rows_for_atoms(widest.amounts, atoms, parts[0].window.span)
        by_part = np.split(amounts, amounts.searchsorted([part.piece.amounts[-1] for part in parts[:-1]], "right"))
        pairs = zip(parts, by_part, strict=True)
        survival = _stacked([_off_atoms(tabulation, *each, costs, used, atoms, chances) for each in pairs], axis=0)
        if atoms.size:
            survival += (amounts[:, None] < places) @ chances[used].T
        survival[amounts >= widest.amounts[-2]] = 0  # as the table of the widest year is closed
        # Each node takes the same share of doubt, which adds up to the table's own.
        share = np.interp(amounts, widest.amounts, widest.as_one_node.doubt)
        own = np.exp(-((shocks[used] / deviation) ** 2) / 2)
        own /= own.sum()
        mixed = survival @ own
        doubt = share * (np.abs(survival) @ own + NEGLIGIBLE_TAIL)
        loss = LossLaw(amounts, mixed, doubt, mixed, widest.smooth, widest.step)
        return ShockedYear(loss, NodeLaws(amounts, survival, share), shocks[used], own)


@cache_by_law(_CACHED_TABLES)
def _tables(owner: Law, widest: Exposure, step: float) -> _Tables:
    return _Tables(LossTable(widest, _WIDEST_SPACING * step / log_deviation(widest.cost_cv)), step)


def _off_atoms(
    tabulation: Tabulation, part: Refined, amounts: Floats, costs: Floats, used: Flags, atoms: Floats, chances: Floats
) -> Floats:
    """The chance of a larger loss that is on none of the atoms, for each node that is `used`."""
    window, amounts, columns = part.window, np.clip(amounts, *part.piece.amounts[[0, -1]]), []
    inside = atoms < window.start + window.span
    of_atoms = np.exp(-np.outer(atoms[inside] - window.start, window.arguments))
    for batch in tabulation.batches(window, costs.size):
        if (wanted := used[batch]).any():
            transforms = tabulation.transforms(window, costs[batch])[wanted]
            own = chances[batch][wanted]
            off_atoms = transforms - own[:, inside] @ of_atoms
            columns.append(window.survival_at(off_atoms, amounts, 1 - own.sum(axis=1), part.is_resolved))
    return _stacked(columns, axis=1)


def _stacked(tables: list[Floats], axis: int) -> Floats:
    """A single one is not copied."""
    return tables[0] if len(tables) == 1 else np.concatenate(tables, axis)
