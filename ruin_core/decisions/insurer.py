"""What decisions need of an insurer, whether it is a claim-by-claim model or the whole company."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, Protocol, Self, TypeVar

from ruin_core.cached import cached_property
from ruin_core.company import Company
from ruin_core.decisions.appetite import Aim, AppetiteCheck
from ruin_core.decisions.assessment import Assessment
from ruin_core.decisions.calculator import Calculator, Outcome, outcome
from ruin_core.decisions.stress import Stress
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Whole, computed_number
from ruin_core.models import Model
from ruin_core.precision import is_rough, status
from ruin_core.progress import Progress, unreported
from ruin_core.reinsurance.cover import Cover
from ruin_core.results import Result, settled
from ruin_core.scenario import Scenario

M = TypeVar("M", bound=Model | Company, covariant=True)

USUAL_COST_OF_CAPITAL, USUAL_REINSURER_MARGIN = 0.1, 0.15
MOST_IN_ONE_CLAIM = 0.5  # of the capital: the cheapest cover that keeps the limit may let one claim take it all
LEAST_RATE_ON_LINE = 0.01  # A reinsurer holds capital against a layer, however seldom it is hit.
CUSHIONS = (1.0, 1.03, 1.08, 1.2)  # on a simulated figure, until a fresh simulation agrees that it is enough


@dataclass(frozen=True)
class Prices:
    """The board's own figures, which no scenario holds.

    Attributes:
        cost_of_capital: What a unit of capital costs a year, beyond what it earns when invested.
        reinsurer_margin: What a reinsurer would add to the claims it expects to pay. A treaty in force has its own.
        allows_room: False where the claims data cannot bear out that anything is to spare.
    """

    cost_of_capital: float = USUAL_COST_OF_CAPITAL
    reinsurer_margin: float = USUAL_REINSURER_MARGIN
    allows_room: bool = True


class NoRoom(Enum):
    """Why nothing can be said to be to spare."""

    LOSS = auto()
    UNKNOWN_FLOOR = auto()
    THIN_MODEL = auto()
    UNKNOWN_CATASTROPHES = auto()


def is_exact(found: Whole | None) -> bool:
    return found is None or (found.source == "theory" and not is_rough(found))


@dataclass(frozen=True)
class CapitalNeed:
    """The capital for each part of the appetite: infinite where none is enough, and NaN where it is unknown.

    In a trial of other cover or under a stress, a part that does not set the `amount` may be 0, and was not worked out.

    Attributes:
        lifts_ceiling: The amounts are those of the company without its dividend ceiling.
        estimate: The figure behind `for_ruin`, if a proposal that rests on it is to be confirmed.
    """

    for_ruin: float
    for_breach: float = 0.0
    for_ratio: float = 0.0
    error: float = 0.0
    lifts_ceiling: bool = False
    estimate: Whole | None = None
    reason: str = ""

    @classmethod
    def of(cls, found: Assessment) -> Self:
        if capital := found.required_capital:
            return cls(capital.value, error=(capital.high - capital.low) / 2, estimate=capital)
        return cls(math.inf if found.nothing_suffices else math.nan, reason=found.reason)

    @property
    def amount(self) -> float:
        return max(self.for_ruin, self.for_breach, self.for_ratio)

    @property
    def aim(self) -> Aim:
        amounts = {Aim.RUIN: self.for_ruin, Aim.BREACH: self.for_breach, Aim.TARGET_RATIO: self.for_ratio}
        return max(amounts, key=amounts.__getitem__)

    def whole(self) -> Whole:
        """Raises the reason if it has no amount."""
        if math.isinf(self.amount):
            raise NothingSuffices(self.reason or "No capital is enough.")
        if math.isnan(self.amount):
            raise NoAnswer(self.reason)
        return (
            self.estimate
            or computed_number(self.amount, self.error, "the most that a part of the appetite needs").whole()
        )

    @property
    def proposals(self) -> list[float]:
        """Amounts to propose, the least first. Of a rough figure, only the top of its interval is sure to be enough."""
        if self.estimate is None or is_exact(self.estimate):
            return [self.amount]
        return [cushion * self.estimate.high for cushion in CUSHIONS]

    @property
    def is_simulated(self) -> bool:
        return self.estimate is not None and self.estimate.source == "simulation"


@dataclass(frozen=True)
class CoverChange:
    """The treaty `old` becomes `new`, and either may be None.

    Attributes:
        lines: The names of the lines that it is on, by their places. Empty for a claim-by-claim model.
        also: Further layers that the new one takes the place of.
        is_quote: Its price is a reinsurer's own.
        raises_limit: It is a new layer on top of a tower.
    """

    old: Cover | None
    new: Cover | None
    lines: tuple[tuple[int, str], ...] = ()
    also: tuple[Cover, ...] = ()
    is_quote: bool = False
    raises_limit: bool = False

    @property
    def kind(self) -> str:
        return next(cover.kind for cover in (self.new, self.old) if cover)

    @property
    def lessens(self) -> bool:
        old, new = self.old, self.new
        if old is None or new is None or old.kind != new.kind:
            return new is None
        return any(
            new.retention > each.retention
            or new.top < (1 - 1e-9) * each.top
            or new.share < each.share
            or new.restored < each.restored
            or new.aggregate_deductible > each.aggregate_deductible
            for each in (old, *self.also)
        )


@dataclass(frozen=True)
class Trial:
    """A change of cover, the profit a year that it gives up beyond today's, and the capital that is then needed.

    Attributes:
        bares_a_tail: Its gain would rest on rare claims, which the limit does not see and the data know least about.
    """

    change: CoverChange
    profit_given_up: float
    need: CapitalNeed
    bares_a_tail: bool = False


@dataclass(frozen=True)
class Market:
    """The changes tried, at a reinsurer's `margin`. If they are `alternatives`, each replaces the treaty in force."""

    trials: tuple[Trial, ...]
    margin: float
    alternatives: bool = False
    failures: str = ""


class Stressed(Protocol):
    """An insurer under a stress, with the capital and the appetite of its scenario."""

    def check(self) -> AppetiteCheck: ...

    def need(self) -> CapitalNeed: ...

    @property
    def expected_profit(self) -> float | None: ...

    @property
    def catastrophe_kept(self) -> float: ...


@dataclass(frozen=True, eq=False)
class Insurer(ABC, Generic[M]):
    """A scenario with the calculator for its figures. A method raises the reason, `Pending` too, if it has no answer.

    A price is a number on the insurer's own scale, which rises with the premiums.
    """

    scenario: Scenario[M]
    calculator: Calculator

    def under(self, scenario: Scenario[Any]) -> Self:
        return type(self)(scenario, self.calculator)

    def figure(self, quantity: str) -> Outcome:
        """For ever or by the horizon, as the limit is."""
        return outcome(self.calculator, self.scenario, self.scenario.limited(quantity))

    @cached_property
    def ruin(self) -> Outcome:
        return self.figure("ruin_probability")

    @cached_property
    def required_capital(self) -> Outcome:
        """For the limit on ruin alone."""
        return self.figure("required_capital")

    @property
    def keeps_limit(self) -> bool:
        chance = settled(self.ruin)
        return chance is not None and status(chance, self.scenario.target) == "inside"

    @property
    def aims(self) -> tuple[Aim, ...]:
        """The parts of its appetite."""
        return (Aim.RUIN,)

    @property
    def unmet(self) -> list[Aim]:
        """Those that are not seen to be met."""
        return [] if self.keeps_limit else [Aim.RUIN]

    @property
    def is_short(self) -> bool:
        return bool(self.unmet)

    @property
    def requirement(self) -> float | None:
        """Today's SCR. None if there is none above zero."""
        return None

    @property
    def least_today(self) -> float:
        """The capital that the appetite asks for today, whatever lies ahead."""
        return 0.0

    @property
    def no_room(self) -> NoRoom | None:
        return NoRoom.LOSS if self.yearly_loss else None

    @property
    @abstractmethod
    def yearly_profit(self) -> float:
        """The first year's expected result before tax, after reinsurance."""

    @property
    @abstractmethod
    def yearly_loss(self) -> float:
        """The loss that is sure to be expected, after any interest too; 0 for a profit."""

    @abstractmethod
    def need(self, *, as_planned: bool = False) -> CapitalNeed:
        """Unless it is `as_planned`, a dividend ceiling that would pay out what is needed is lifted."""

    @property
    def ceiling(self) -> float:
        """On the capital that is kept."""
        return math.inf

    def with_ceiling(self, ceiling: float | None) -> Scenario[M]:
        return self.scenario

    def least_ceiling(self, old: float) -> float | None:
        """From the `old` one up, the lowest with which it meets its appetite."""
        return None

    def capital_for_bad_years(self) -> Outcome | None:
        """None if its own figures count bad years."""
        return None

    def price_for_bad_years(self) -> Result[float] | None:
        return None

    @property
    @abstractmethod
    def premium(self) -> float:
        """A year's, before reinsurance."""

    @property
    @abstractmethod
    def claims(self) -> float:
        """A year's expected claims, before reinsurance."""

    @abstractmethod
    def least_price(self) -> tuple[float, Whole | None]:
        """That meets the appetite in the years ahead; and the figure behind it, if a proposal is to be confirmed."""

    @abstractmethod
    def raised_to(self, price: float) -> Scenario[M]:
        """Rounded up. It is at least one step above today's, and at least breaks even."""

    @abstractmethod
    def smaller_rises(self, whole: Scenario[Any] | None) -> list[Scenario[M]]:
        """Price rises that are worth mixing with capital, given the `whole` one that is enough by itself."""

    @abstractmethod
    def treaties(self) -> dict[CoverChange, tuple[float, float]]:
        """For each treaty in force, the change that drops it; with its price and its expected recovery, a year."""

    @abstractmethod
    def covered(self, change: CoverChange) -> Scenario[M]: ...

    @abstractmethod
    def drops(self) -> tuple[Trial, ...]:
        """Each treaty in force, dropped by itself."""

    @abstractmethod
    def market(self, prices: Prices) -> Market:
        """The most promising changes of cover. The search does not depend on the capital held."""

    @abstractmethod
    def least_covers(self, enough: Sequence[Trial], market: Market) -> list[Trial]:
        """Treaties that are `enough`, the cheapest first, eased as far as today's capital allows."""

    @property
    @abstractmethod
    def drivers(self) -> dict[str, float]:
        """The fields of a `Stress` that can move it, each with its size: an amount held, or a year's."""

    @abstractmethod
    def stressed(self, stress: Stress, progress: Progress = unreported) -> Stressed: ...

    @property
    def scenarios(self) -> tuple[Stress, ...]:
        """Those of several years that are on offer."""
        return ()

    @abstractmethod
    def feels(self, stress: Stress) -> bool:
        """False for a stress on what it does not have, which would count as passed."""

    @property
    def has_quick_passing_stresses(self) -> bool:
        """Whether stresses of one year can be worked out often enough for a search."""
        return True

    @property
    def catastrophe_line(self) -> str:
        """The line that a catastrophe hits unless another is named. Empty if it has no lines."""
        return ""
