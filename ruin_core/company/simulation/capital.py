"""From the years' results, as an array of years × paths, to capital."""

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.company.plan import Plan

_TIE = 1e-12  # of the amounts involved: capital this near to the floor is on it, and so survives


def closing_capitals(plan: Plan, results: Floats, capital: float) -> Floats:
    """Years × paths, with ruined paths carrying on."""
    closing = [np.full(results.shape[1], capital)]
    for year, change in enumerate(_changes(plan, results), 1):
        closing.append(np.minimum(closing[-1] + change, plan.ceiling(year)))
    return np.array(closing[1:])


def needed_capital(plan: Plan, results: Floats, requirement: float) -> Floats:
    """For each path, the least starting capital that never falls below the floor; infinite if a ceiling forbids it."""
    changes = _changes(plan, results)
    needed = np.full(results.shape[1], -np.inf)
    for year in range(len(changes), 0, -1):
        at_end = np.maximum(needed, requirement * plan.size(year))
        change = changes[year - 1]
        needed = np.where(at_end > plan.ceiling(year), np.inf, at_end - change - _TIE * np.abs(change))
    return needed


def _changes(plan: Plan, results: Floats) -> Floats:
    return np.where(results > 0, plan.retained_share * results, results)
