"""The figures of an insurer under each stress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.calculator import AtOnce, Outcome, Sampling, unnamed
from ruin_core.decisions.insurer import Insurer, Stressed
from ruin_core.decisions.stress import Stress
from ruin_core.estimate import Estimate, Whole
from ruin_core.progress import Progress, part
from ruin_core.results import caught, is_hopeless, known, reason, settled
from ruin_core.scenario import AnyScenario

NO_STRESS = Stress("")


@dataclass(frozen=True)
class StressResult(Assessment):
    """A figure is None where it does not apply, too.

    Attributes:
        breach, profit: The chance of falling below the requirement, and the first year's result.
        capital_by_horizon: Given only where no capital is enough for ever.
        catastrophe_kept: What the stress's catastrophe costs after reinsurance.
    """

    ruin_by_horizon: Whole | None = None
    ruin_ever: Whole | None = None
    breach: Whole | None = None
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
    insurer, capital, horizon = kind(scenario, AtOnce(sampling)), scenario.capital, scenario.horizon_or_year
    asked: list[Outcome] = []

    def ask(question: Callable[[Stressed], Estimate[float]]) -> Whole | None:
        stressed = insurer.stressed(stress, part(progress, len(asked), 4))
        asked.append(caught(lambda: question(stressed).whole()))
        return known(asked[-1])

    required = ask(lambda stressed: stressed.required_capital(scenario.target, scenario.limit_horizon))
    for_a_time = ever = breach = None
    if scenario.limit_horizon is None and is_hopeless(*asked):
        for_a_time = ask(lambda stressed: stressed.required_capital(scenario.target, horizon))
    soon = ask(lambda stressed: stressed.ruin(capital, horizon))
    if "ruin_probability" in scenario.quantities:
        ever = ask(lambda stressed: stressed.ruin(capital, None))
    if soon and ever and soon.value > ever.value:  # Noise must not put it above the chance of ruin ever.
        soon = replace(soon, value=ever.value, low=min(soon.low, ever.value))
    # Today's, since a price cut would lower the standard formula's figure, and so flatter the chance of a breach.
    if requirement := insurer.requirement:
        breach = ask(lambda stressed: stressed.breach(requirement, capital, horizon))
    stressed, chance = insurer.stressed(stress), ever if scenario.limit_horizon is None else soon
    first = chance, required, reason(*asked), is_hopeless(*asked)
    return StressResult(*first, soon, ever, breach, stressed.expected_profit, for_a_time, stressed.catastrophe_kept)
