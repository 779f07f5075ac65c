"""Who works out a figure, and when.

`AtOnce` serves Python and the packs. The site has a calculator of its own, which leaves slow work until the page is
drawn, and meanwhile gives `Pending`.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from ruin_core.errors import InvalidInput, NoTheory
from ruin_core.estimate import Whole
from ruin_core.models import Model
from ruin_core.progress import Progress, unreported
from ruin_core.quantities import QUANTITIES
from ruin_core.results import Result, caught
from ruin_core.scenario import AnyScenario
from ruin_core.simulation import Simulation

T = TypeVar("T")
S = TypeVar("S", bound=AnyScenario)

Outcome: TypeAlias = Result[Whole]

PATH_CHOICES = (1_000, 5_000, 20_000, 100_000, 1_000_000)
MOST_SEED = 999_999_999
_CLAIMS_A_PATH = 5_000  # On average. Longer paths are paid for with fewer of them, so that a page stays quick.
_FEWEST_CLAIMS, _MOST_CLAIMS = 2.5e7, 1e9


@dataclass(frozen=True)
class Sampling:
    """How to simulate, where there is no theory."""

    paths: int = 5_000
    seed: int = 0
    importance_sampling: bool = True

    def __post_init__(self) -> None:
        whole = type(self.paths) is int and type(self.seed) is int and type(self.importance_sampling) is bool
        if not (whole and 100 <= self.paths <= max(PATH_CHOICES) and 0 <= self.seed <= MOST_SEED):
            raise InvalidInput(f"Simulate 100 to {max(PATH_CHOICES):,} paths, with a seed from 0 to {MOST_SEED:,}.")

    @property
    def budget(self) -> float:
        return min(max(self.paths * _CLAIMS_A_PATH, _FEWEST_CLAIMS), _MOST_CLAIMS)

    def settings(self, progress: Progress | None = None) -> dict[str, Any]:
        return vars(self) | {"budget": self.budget, "progress": progress}

    def of(self, model: Model, progress: Progress | None = None) -> Simulation:
        return Simulation(model, **self.settings(progress))


class Calculator(Protocol):
    """It remembers results, so a function must depend on its arguments alone, and they must be hashable."""

    @property
    def sampling(self) -> Sampling: ...

    def now(self, function: Callable[..., T], *args: Hashable) -> Result[T]:
        """`function(*args)`, for quick theory."""

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
        """`function(*args, progress=...)`, for slow work. It may run in another process, so it is a module's own."""


@dataclass(eq=False)
class AtOnce:
    """A calculator that leaves nothing for later."""

    sampling: Sampling
    progress: Progress = unreported
    results: dict[Hashable, Any] = field(default_factory=dict)

    def now(self, function: Callable[..., T], *args: Hashable) -> Result[T]:
        return self.recalled(function, args)

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
        return self.recalled(function, args, progress=self.progress)

    def recalled(self, function: Callable[..., T], args: tuple[Hashable, ...], **more: Progress) -> Result[T]:
        if (function, args) not in self.results:
            more.get("progress", self.progress)(0)
            self.results[function, args] = caught(function, *args, **more)
        return cast(Result[T], self.results[function, args])


def computed(scenario: AnyScenario, quantity: str) -> Whole:
    return scenario.theory(quantity).whole()


def answered(scenario: AnyScenario, quantity: str, sampling: Sampling, progress: Progress = unreported) -> Whole:
    """By theory where there is one, else by simulation. A mere bound raises `NoAnswer`."""
    return scenario.answer(quantity, **sampling.settings(progress)).whole()


def attempt(scenario: AnyScenario, quantity: str, sampling: Sampling, progress: Progress = unreported) -> Outcome:
    """Like `answered`, for a table that goes on where one cell has no answer."""
    return caught(answered, scenario, quantity, sampling, progress)


def by_theory(calculator: Calculator, scenario: AnyScenario, quantity: str) -> Outcome:
    return calculator.now(computed, _bare(scenario, quantity), quantity)


def outcome(calculator: Calculator, scenario: AnyScenario, quantity: str) -> Outcome:
    """One of the scenario's quantities, when its theory is quick."""
    found = by_theory(calculator, scenario, quantity)
    return slow_outcome(calculator, scenario, quantity) if isinstance(found, NoTheory) else found


def slow_outcome(calculator: Calculator, scenario: AnyScenario, quantity: str, label: str = "") -> Outcome:
    """The same, when even its theory should not hold up the page. `label` names it in the progress bar."""
    label = label or QUANTITIES[quantity].label.format(within="by the horizon")
    return calculator.later(label, answered, _bare(scenario, quantity), quantity, calculator.sampling)


def unnamed(scenario: S, **changes: Any) -> S:
    """Without its name, on which no figure depends, so that its results are found again."""
    return replace(scenario, name="", **changes)


def _bare(scenario: S, quantity: str) -> S:
    return unnamed(scenario, currency="", capital=scenario.capital if QUANTITIES[quantity].uses_capital else 0)
