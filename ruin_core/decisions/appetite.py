"""The board's appetite: a limit on ruin and, for a company, one on a breach and a target for the solvency ratio."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from ruin_core.company import Company
from ruin_core.company.accounts import expected_capitals
from ruin_core.company.solvency import euro_floor, euro_rate
from ruin_core.estimate import Whole, computed_number
from ruin_core.precision import Status, status
from ruin_core.scenario import Scenario

_STEEPNESS = 8  # makes the ratio's strain move about as fast as a chance does, which helps a search
_NEARLY_SURE = 0.9999


class Aim(Enum):
    """What sets the least capital or the least price."""

    RUIN = auto()
    BREACH = auto()
    TARGET_RATIO = auto()
    BAD_YEARS = auto()


@dataclass(frozen=True)
class AppetiteCheck:
    """An insurer against each part of the appetite.

    Attributes:
        strains: Each part as a chance that reaches the `limit` on ruin exactly where that part reaches its own.
        ratios: A company's expected capital over the SCR, today and at each year's end.
    """

    limit: float
    strains: Mapping[Aim, Whole]
    breach: Whole | None = None
    ratios: tuple[float, ...] = ()

    @property
    def binding(self) -> Aim:
        return max(self.strains, key=lambda aim: self.strains[aim].value)

    @property
    def strain(self) -> Whole:
        return self.strains[self.binding]

    @property
    def load(self) -> float:
        """At most 1 where the appetite is met."""
        return self.strain.value / self.limit

    @property
    def status(self) -> Status:
        return status(self.strain, self.limit)

    @property
    def unmet(self) -> list[Aim]:
        return [aim for aim, strain in self.strains.items() if status(strain, self.limit) == "outside"]


def legal_floor(scenario: Scenario[Company]) -> float | None:
    """As entered, or that of the law if the currency's worth in euros is known."""
    company = scenario.model
    euro = euro_rate(scenario.currency, company.euro)
    return company.filed.floor if company.filed.floor is not None or euro is None else euro * euro_floor(company.lines)


def with_floor(scenario: Scenario[Company], floor: float | None) -> Scenario[Company]:
    company = scenario.model
    if floor == company.filed.floor:
        return scenario
    return replace(scenario, model=replace(company, solvency=replace(company.filed, floor=floor)))


def check(scenario: Scenario[Company], *, from_today: bool = True) -> AppetiteCheck:
    """The target ratio is held against the larger of the SCR and the MCR; unless `from_today`, in later years only."""
    company, capital, years, limit = scenario.model, scenario.capital, scenario.whole_years, scenario.target
    breach = company.breach_by_horizon(capital, years).whole()
    capitals = [capital, *expected_capitals(company, capital, years).tolist()]
    dates = list(zip(capitals, (company.today, *company.requirements(years)), strict=True))
    short = max(
        scenario.target_ratio * x.larger / max(held, 1e-3 * x.larger, 1e-30) for held, x in dates[not from_today :]
    )

    def scaled(value: float, error: float, method: str) -> Whole:
        return computed_number(min(limit * value, _NEARLY_SURE), limit * error, method).whole()

    strains = {
        Aim.RUIN: company.ruin_by_horizon(capital, years).whole(),
        Aim.BREACH: scaled(breach.value / scenario.breach_limit, breach.error / scenario.breach_limit, breach.method),
        Aim.TARGET_RATIO: scaled(short**_STEEPNESS, 0.0, "the expected accounts"),
    }
    ratios = tuple(held / x.solvency for held, x in dates) if all(x.solvency for _, x in dates) else ()
    return AppetiteCheck(limit, strains, breach, ratios)
