"""Who works out a figure, and when.

The site's calculator remembers results and leaves slow work until the page is drawn. A pack's does everything at once.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import ParamSpec, Protocol, TypeVar

from ruin_core import NoTheory, RuinError, Scenario
from ruin_core.estimate import Whole
from ruin_core.quantities import QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard.content import figures
from ruinboard.content.figures import Outcome, Sampling, caught

P = ParamSpec("P")
T = TypeVar("T")
S = TypeVar("S", bound=AnyScenario)


class Calculator(Protocol):
    """Both methods give a RuinError back instead of raising it. `later` gives None while the result is awaited."""

    @property
    def sampling(self) -> Sampling: ...

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError: ...

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError | None: ...


@dataclass(frozen=True)
class AtOnce:
    """A calculator that leaves nothing for later."""

    sampling: Sampling

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError:
        return caught(function, *args, **kwargs)

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError:
        return caught(function, *args)


def needed(result: T | RuinError) -> T:
    """A result without which there is nothing to show."""
    if isinstance(result, RuinError):
        raise result
    return result


def by_theory(calculator: Calculator, scenario: AnyScenario, quantity: str) -> Whole | RuinError:
    return calculator.now(figures.computed, _bare(scenario, quantity), quantity)


def outcome(calculator: Calculator, scenario: Scenario, quantity: str) -> Outcome:
    """One of the scenario's quantities, when its theory is quick."""
    found = by_theory(calculator, scenario, quantity)
    return slow_outcome(calculator, scenario, quantity) if isinstance(found, NoTheory) else found


def slow_outcome(calculator: Calculator, scenario: Scenario, quantity: str, label: str = "") -> Outcome:
    """The same, when even its theory should not hold up the page. `label` names it in the progress bar."""
    label = label or figures.label(scenario, quantity)
    return calculator.later(label, figures.answered, _bare(scenario, quantity), quantity, calculator.sampling)


def _bare(scenario: S, quantity: str) -> S:
    """Without what the quantity does not depend on, so that its result is found again."""
    return replace(scenario, name="", currency="", capital=scenario.capital if QUANTITIES[quantity].uses_capital else 0)
