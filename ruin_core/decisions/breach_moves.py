"""Reverse stress to a breach: the move in each driver with which capital is expected to fall to the requirement."""

from dataclasses import replace
from functools import cache
from typing import Any

from scipy import optimize

from ruin_core.company import Company
from ruin_core.company.accounts import expected_capitals
from ruin_core.decisions.reverse_stress import CATASTROPHE, HARMED_BY_A_FALL, LASTING, Move, furthest
from ruin_core.decisions.stress import Stress
from ruin_core.estimate import computed_number
from ruin_core.progress import Progress, reporting, unreported
from ruin_core.scenario import Scenario

_RESOLUTION = 2e-4  # of the move
_NEAR_ENOUGH = 5e-5  # of today's cushion: the expected accounts are hardly better than that
_WIDENING, _JUST_PAST = 2.0, 1.02
_METHOD = "the expected accounts"


def moves_to_breach(
    scenario: Scenario[Company], sizes: tuple[tuple[str, float], ...], one_year: bool, progress: Progress = unreported
) -> list[Move]:
    """By rising size; none if a breach is expected anyway. `sizes` are those of the insurer's drivers."""
    company, years = scenario.model, scenario.whole_years

    def cushion(stress: Stress) -> float:
        stressed = company.with_steps(stress.all_steps)
        capitals = expected_capitals(stressed, scenario.capital, years)
        return float(min(capitals - [each.larger for each in stressed.requirements(years)]))

    def move(driver: str, size: float) -> Move:
        sign = -1 if driver in HARMED_BY_A_FALL else 1

        @cache
        def left(share: float) -> float:
            moved: Any = {driver: share * size if driver == CATASTROPHE else 1 + sign * share}
            found = cushion(Stress("", one_year=one_year, **moved)) if share else today
            return found if abs(found) > _NEAR_ENOUGH * today else 0.0  # An exact 0 ends the search.

        near, far = 0.0, min(today / size, furthest(driver, sign))
        while left(far) > 0 and far < furthest(driver, sign):
            # The cushion mostly falls in a straight line, so the second try is just past where that ends.
            is_in_sight = not near and left(far) < today / 2
            widening = _JUST_PAST * today / (today - left(far)) if is_in_sight else _WIDENING
            near, far = far, min(widening * far, furthest(driver, sign))
        found = Move(driver, one_year if driver in LASTING else None, size, basis, sign * far)
        if left(far) > 0:
            return found
        share = optimize.brentq(left, near, far, rtol=_RESOLUTION)
        return replace(found, share=sign * share, error=_RESOLUTION * share, reached=True)

    if (today := cushion(Stress(""))) <= 0 or scenario.capital < company.today.larger:
        return []
    basis = computed_number(today, 0.0, _METHOD).whole()
    moves = [move(driver, size) for driver, size in reporting(sizes, progress) if size]
    return sorted(moves, key=lambda each: (not each.reached, abs(each.share)))
