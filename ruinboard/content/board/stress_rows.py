"""The figures of an insurer under each stress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ruin_core import Company, Estimate, RuinError, Scenario
from ruin_core.decisions import Stress
from ruin_core.decisions.stressed_company import StressedCompany
from ruin_core.decisions.stressed_model import StressedModel
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruin_core.scenario import AnyScenario
from ruinboard.content.board import stress_words
from ruinboard.content.board.stress_words import UNSTRESSED
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import Progress, Sampling, caught, part, unreported

NO_STRESS = Stress("")


@dataclass(frozen=True)
class StressRow:
    """Where a figure that applies is None, `reason` says why.

    Attributes:
        ruin_probability, required_capital: Those that the limit is on.
        ruin_ever: For a claim-by-claim model only.
        breach, profit: For a company only: the chance of falling below the requirement, and the first year's result.
        capital_by_horizon: Given only where no capital is enough for ever.
        catastrophe_kept: What the stress's catastrophe costs after reinsurance.
    """

    name: str = ""
    change: str = ""
    lasts: str = ""
    ruin_probability: Whole | None = None
    required_capital: Whole | None = None
    ruin_by_horizon: Whole | None = None
    ruin_ever: Whole | None = None
    breach: Whole | None = None
    profit: float | None = None
    capital_by_horizon: Whole | None = None
    catastrophe_kept: float = 0.0
    reason: str = ""
    nothing_suffices: bool = False


def applicable(scenario: AnyScenario, stresses: Sequence[Stress]) -> list[Stress]:
    """Without those on what the insurer does not have, which would count as passed."""
    if not is_company(scenario):
        return [stress for stress in stresses if not stress.needs_company]
    company = scenario.model
    has_reserves, invests = any(line.reserves for line in company.lines), company.assets.amount > 0

    def bites(stress: Stress) -> bool:
        others = stress.changes_business or stress.catastrophe or stress.capital_loss
        return bool(others or (has_reserves and stress.reserves != 1) or (invests and stress.investments != 1))

    return [stress for stress in stresses if bites(stress) or not stress.needs_company]


def stressed(
    scenario: AnyScenario, stress: Stress, sampling: Sampling, progress: Progress = unreported
) -> StressedCompany | StressedModel:
    if isinstance(scenario.model, Company):
        return StressedCompany(scenario.model, stress)
    return StressedModel(sampling.of(scenario.model, progress), stress, scenario.reinsurance, scenario.year)


def rows(scenario: AnyScenario, calculator: Calculator, stresses: Sequence[Stress]) -> tuple[StressRow, ...]:
    """No stress first, then each stress that applies. Empty while any is awaited."""
    tested, bare = applicable(scenario, stresses), replace(scenario, name="", currency="")
    found = []
    for at, (name, stress) in enumerate(
        zip([UNSTRESSED, *stress_words.titles(scenario, tested)], [NO_STRESS, *tested], strict=True)
    ):
        label = f"Stress {at} of {len(tested)}" if at else "Before any stress"
        row = calculator.later(label, _row, bare, replace(stress, name=""), calculator.sampling)
        if row is None:
            return ()
        row = StressRow(reason=str(row)) if isinstance(row, RuinError) else row
        lasts = stress_words.lasts(stress) if at else ""
        found.append(replace(row, name=name, change=stress_words.change(scenario, stress), lasts=lasts))
    return tuple(found)


class _Figures:
    """Asks for figures one by one, and keeps the reasons for those that there are not."""

    def __init__(self) -> None:
        self.refusals: list[RuinError] = []

    def ask(self, question: Callable[..., Estimate[float]], *arguments: float | None) -> Whole | None:
        found = caught(lambda: question(*arguments).whole())
        if isinstance(found, RuinError):
            self.refusals.append(found)
            return None
        return found

    @property
    def nothing_suffices(self) -> bool:
        return any(isinstance(each, NothingSuffices) for each in self.refusals)

    @property
    def reason(self) -> str:
        return " ".join(dict.fromkeys(map(str, self.refusals)))


def _row(scenario: AnyScenario, stress: Stress, sampling: Sampling, progress: Progress = unreported) -> StressRow:
    if is_company(scenario):
        return _of_company(scenario, stress)
    figures, capital, horizon = _Figures(), scenario.capital, scenario.horizon_or_year

    def step(index: int) -> StressedCompany | StressedModel:
        return stressed(scenario, stress, sampling, part(progress, index, 3))

    needed, for_a_time = figures.ask(step(0).required_capital, scenario.target, scenario.limit_horizon), None
    if scenario.limit_horizon is None and figures.nothing_suffices:
        for_a_time = figures.ask(step(0).required_capital, scenario.target, horizon)
    soon, ever = figures.ask(step(1).ruin, capital, horizon), figures.ask(step(2).ruin, capital, None)
    if soon and ever and soon.value > ever.value:  # Noise must not put it above the chance of ruin ever.
        soon = replace(soon, value=ever.value, low=min(soon.low, ever.value))
    return StressRow(
        ruin_probability=ever if scenario.limit_horizon is None else soon,
        required_capital=needed,
        ruin_by_horizon=soon,
        ruin_ever=ever,
        capital_by_horizon=for_a_time,
        catastrophe_kept=step(2).catastrophe_kept,
        reason=figures.reason,
        nothing_suffices=figures.nothing_suffices,
    )


def _of_company(scenario: Scenario[Company], stress: Stress) -> StressRow:
    figures, capital, horizon = _Figures(), scenario.capital, scenario.horizon_or_year
    company = StressedCompany(scenario.model, stress)
    needed = figures.ask(company.required_capital, scenario.target, horizon)
    ruin = figures.ask(company.ruin, capital, horizon)
    # Today's, since a price cut would lower the standard formula's figure, and so flatter the chance of a breach.
    requirement = standing.first_requirement(scenario.model)
    return StressRow(
        ruin_probability=ruin,
        required_capital=needed,
        ruin_by_horizon=ruin,
        breach=figures.ask(company.below, requirement, capital, horizon) if requirement else None,
        profit=company.expected_profit,
        catastrophe_kept=company.catastrophe_kept,
        reason=figures.reason,
        nothing_suffices=figures.nothing_suffices,
    )
