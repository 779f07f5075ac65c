"""The two figures by which cases are ranked: other models, other laws, or the same insurer under stress."""

from dataclasses import dataclass
from typing import Any, Self

from ruin_core.decisions.calculator import Outcome
from ruin_core.estimate import Whole
from ruin_core.precision import Status
from ruin_core.results import PENDING, caught, is_hopeless, known, reason
from ruin_core.scenario import Scenario


@dataclass(frozen=True)
class Assessment:
    """The chance of ruin that the limit is on, and the capital that it needs. Where one is None, `reason` says why.

    Attributes:
        status: Against the whole appetite, where that is more than the limit on ruin.
    """

    ruin_probability: Whole | None = None
    required_capital: Whole | None = None
    reason: str = ""
    nothing_suffices: bool = False
    status: Status | None = None

    @classmethod
    def of(cls, chance: Outcome, capital: Outcome = PENDING) -> Self:
        return cls(known(chance), known(capital), reason(chance, capital), is_hopeless(capital))


def assess(scenario: Scenario, **settings: Any) -> Assessment:
    """By theory where there is one. `settings` are those of `Simulation`."""

    def ask(quantity: str) -> Whole:
        return scenario.answer(scenario.limited(quantity), **settings).whole()

    return Assessment.of(caught(ask, "ruin_probability"), caught(ask, "required_capital"))
