"""Reverse stress: how far each driver can move before the limit breaks, or must move to get back inside it."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ruin_core.decisions.appetite import Aim, AppetiteCheck
from ruin_core.decisions.calculator import AtOnce, Outcome, Sampling, by_theory, unnamed
from ruin_core.decisions.insurer import Insurer
from ruin_core.decisions.move_search import move_to_limit
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stress_test import NO_STRESS
from ruin_core.errors import RuinError
from ruin_core.progress import Progress, part
from ruin_core.results import known, needed
from ruin_core.scenario import AnyScenario

CAPITAL, CATASTROPHE = "capital_loss", "catastrophe"

_MOST_RISE, _MOST_FALL, _MOST_CATASTROPHE = 9.0, 0.99, 100.0
LASTING = ("claim_size", "claim_rate", "premium", "expenses")
HARMED_BY_A_FALL = ("premium", "investments")


@dataclass(frozen=True)
class Move:
    """One driver's move to the limit. If that was not `reached`, it is the furthest that was tried.

    Attributes:
        driver: The field of a `Stress` that it moves.
        one_year: Whether it lasts one year or for good; None if it strikes once.
        share, error: Signed, as a share of the driver's `size`: 0.05 is +5%. A catastrophe's is of a year's premiums.
            With no capital, a move of that is in money.
        basis: The figure that it rests on, or the reason that there is none.
        binding: The part of the appetite that it reaches.
    """

    driver: str
    one_year: bool | None
    size: float
    basis: Outcome
    share: float = math.nan
    error: float = 0.0
    reached: bool = False
    binding: Aim = Aim.RUIN

    @property
    def amount(self) -> float:
        """In money in the first year, before reinsurance."""
        return self.share * (self.size or 1.0)


@dataclass(frozen=True)
class ReverseStress:
    """The `moves` are by rising size. They last one year only if that was asked, and the limit is kept `today`."""

    today: AppetiteCheck
    is_outside: bool
    moves: tuple[Move, ...]


def can_pass(insurer: Insurer[Any]) -> bool:
    """Whether moves of one year are on offer. Above the limit, only lasting ones bring an insurer back."""
    return insurer.has_quick_passing_stresses and not is_outside(insurer)


def is_outside(insurer: Insurer[Any]) -> bool:
    scenario = insurer.scenario
    has_theory = known(by_theory(insurer.calculator, scenario, scenario.limited("ruin_probability")))
    return has_theory is not None and insurer.is_short


def reverse_stress(insurer: Insurer[Any], one_year: bool = True) -> ReverseStress:
    asked = type(insurer), unnamed(insurer.scenario), one_year and can_pass(insurer), insurer.calculator.sampling
    return needed(insurer.calculator.later("Moving each driver to the limit", _moves, *asked))


def _moves(
    kind: type[Insurer[Any]], scenario: AnyScenario, one_year: bool, sampling: Sampling, progress: Progress
) -> ReverseStress:
    insurer = kind(scenario, AtOnce(sampling, lambda _: progress(0.0)))
    today = insurer.stressed(NO_STRESS).check()
    outside, moves = today.load > 1, []
    # No catastrophe can be taken away.
    sizes = {name: size for name, size in insurer.drivers.items() if size and not (outside and name == CATASTROPHE)}
    if scenario.capital < insurer.least_today:  # Nothing in the years ahead mends today's ratio.
        sizes = {}
    for at, (driver, size) in enumerate([*sizes.items(), (CAPITAL, scenario.capital)]):
        move = Move(driver, one_year if driver in LASTING else None, size, today.strain)
        try:
            search = _capital if driver == CAPITAL else _searched
            moves.append(search(insurer, move, part(progress, at, len(sizes) + 1)))
        except RuinError as error:
            moves.append(replace(move, basis=error.with_traceback(None)))
    moves.sort(key=lambda move: abs(move.share) if move.reached and move.size else math.inf)
    return ReverseStress(today, outside, tuple(moves))


def furthest(driver: str, sign: int) -> float:
    return _MOST_CATASTROPHE if driver == CATASTROPHE else _MOST_RISE if sign > 0 else _MOST_FALL


def _searched(insurer: Insurer[Any], move: Move, progress: Progress) -> Move:
    scenario, today, is_claim = insurer.scenario, needed(move.basis), move.driver == CATASTROPHE
    sign = -1 if (move.driver in HARMED_BY_A_FALL) != (today.value > scenario.target) else 1

    @cache
    def check(share: float) -> AppetiteCheck:
        moved: Any = {move.driver: share * move.size if is_claim else 1 + sign * share}
        return insurer.stressed(Stress("", one_year=bool(move.one_year), **moved)).check()

    most = furthest(move.driver, sign)
    first = 0.1 if insurer.catastrophe_line else 0.02  # A company, with its bad years, holds a wider cushion.
    found = move_to_limit(lambda x: check(x).strain if x else today, scenario.target, first, most, progress)
    move = replace(move, basis=found.chance, share=sign * found.size, error=found.error, reached=found.reached)
    return replace(move, binding=check(found.size).binding)


def _capital(insurer: Insurer[Any], move: Move, progress: Progress) -> Move:
    need = insurer.need(as_planned=True)
    found, unit = need.whole(), move.size or 1.0
    share, error = (found.value - insurer.scenario.capital) / unit, (found.high - found.low) / 2 / unit
    return replace(move, basis=found, share=share, error=error, reached=found.value > 0, binding=need.aim)
