"""The figures of an insurer under each stress."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core.decisions.appetite import Aim, AppetiteCheck
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.calculator import AtOnce, Sampling, unnamed
from ruin_core.decisions.insurer import CapitalNeed, Insurer, Stressed
from ruin_core.decisions.stress import Stress
from ruin_core.estimate import Whole
from ruin_core.progress import Progress, part
from ruin_core.results import caught, is_hopeless, known, reason, settled, then
from ruin_core.scenario import AnyScenario

NO_STRESS = Stress("")


@dataclass(frozen=True)
class StressResult(Assessment):
    """A figure is None where it does not apply, too.

    Attributes:
        required_capital, need: For the whole appetite; and by its parts.
        profit: The first year's result.
        capital_by_horizon: Given only where no capital is enough for ever.
        catastrophe_kept: What the stress's catastrophe costs after reinsurance.
    """

    ruin_by_horizon: Whole | None = None
    ruin_ever: Whole | None = None
    check: AppetiteCheck | None = None
    need: CapitalNeed | None = None
    profit: float | None = None
    capital_by_horizon: Whole | None = None
    catastrophe_kept: float = 0.0


def stress_test(insurer: Insurer[Any], stresses: Sequence[Stress]) -> list[StressResult]:
    """With no stress, and then under each."""
    calculator, found = insurer.calculator, []
    for at, stress in enumerate([NO_STRESS, *stresses]):
        label = f"Applying stress {at} of {len(stresses)}" if at else "Applying the stresses"
        asked = type(insurer), unnamed(insurer.scenario), replace(stress, name=""), calculator.sampling
        found.append(calculator.later(label, _under, *asked))
    return [settled(each) or StressResult(reason=reason(each)) for each in found]


def _under(
    kind: type[Insurer[Any]], scenario: AnyScenario, stress: Stress, sampling: Sampling, progress: Progress
) -> StressResult:
    def stressed(step: int, limit_applies: str = scenario.limit_applies) -> Stressed:
        insurer = kind(replace(scenario, limit_applies=limit_applies), AtOnce(sampling))
        return insurer.stressed(stress, part(progress, step, 4))

    need, check = stressed(0).need(), caught(stressed(1).check)
    required, chance = caught(need.whole), then(check, _ruin)
    soon, ever, for_a_time = chance, chance, None
    if scenario.limit_horizon is None:
        soon = then(caught(stressed(2, "horizon").check), _ruin)
        for_a_time = caught(stressed(3, "horizon").need().whole) if is_hopeless(required) else None
    elif "ruin_probability" in scenario.quantities:
        ever = then(caught(stressed(2, "ever").check), _ruin)
    early, late = known(soon), known(ever) if "ruin_probability" in scenario.quantities else None
    if early and late and early.value > late.value:  # Noise must not put it above the chance of ruin ever.
        early = replace(early, value=late.value, low=min(early.low, late.value))
    return StressResult(
        ruin_probability=late if scenario.limit_horizon is None else early,
        required_capital=known(required),
        reason=reason(required, for_a_time, soon, ever),
        nothing_suffices=is_hopeless(required),
        status=known(then(check, lambda found: found.status)),
        ruin_by_horizon=early,
        ruin_ever=late,
        check=known(check),
        need=need,
        profit=stressed(3).expected_profit,
        capital_by_horizon=known(for_a_time),
        catastrophe_kept=stressed(3).catastrophe_kept,
    )


def _ruin(check: AppetiteCheck) -> Whole:
    return check.strains[Aim.RUIN]
