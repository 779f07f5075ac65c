"""From the years' results, as an array of years × paths, to capital."""

from collections.abc import Sequence

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.company.assumptions import Assumptions

_TIE = 1e-12  # of the amounts involved: capital this near to the floor is on it, and so survives


def closing_capitals(plan: Assumptions, results: Floats, capital: float) -> Floats:
    """Years × paths, with ruined paths carrying on."""
    closing = [np.full(results.shape[1], capital)]
    for year, change in enumerate(_changes(plan, results), 1):
        closing.append(np.minimum(closing[-1] + change, plan.ceiling(year)))
    return np.array(closing[1:])


def needed_capital(plan: Assumptions, results: Floats, floors: Sequence[float]) -> Floats:
    """For each path, the least starting capital that never falls below the floor; infinite if a ceiling forbids it."""
    changes = _changes(plan, results)
    needed = np.full(results.shape[1], -np.inf)
    for year in range(len(changes), 0, -1):
        at_end = np.maximum(needed, floors[year - 1])
        change = changes[year - 1]
        needed = np.where(at_end > plan.ceiling(year), np.inf, at_end - change - _TIE * np.abs(change))
    return needed


def _changes(plan: Assumptions, results: Floats) -> Floats:
    raised = np.array([[plan.year(year).capital] for year in range(1, len(results) + 1)])
    return floats(raised + np.where(results > 0, plan.retained_share * results, results))
