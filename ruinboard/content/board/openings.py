"""What a page opens with: its answer, and the figures under it. They are asked apart, since the answer is quicker."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Protocol, Self

from ruin_core import NoAnswer
from ruin_core.decisions.calculator import Outcome
from ruin_core.decisions.insurer import Prices
from ruin_core.estimate import Whole
from ruin_core.results import PENDING, known, reason
from ruinboard.content import ruin
from ruinboard.content.claims import provenance
from ruinboard.content.claims.source import Source
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.view import View


class Opening(Hashable, Protocol):
    def answer(self, view: View[Any]) -> Answer: ...

    def figures(self, view: View[Any]) -> list[Figure]: ...


@dataclass(frozen=True)
class OfBoard:
    """The Summary's and the company page's, with all that keeps a verdict from being an all-clear."""

    source: Source | None

    def answer(self, view: View[Any]) -> Answer:
        return provenance.qualified(view.verdict(), self.source, view.scenario)

    def figures(self, view: View[Any]) -> list[Figure]:
        allows_room = not provenance.caution(self.source, view.scenario)
        return view.key_figures(Prices(allows_room=allows_room))


@dataclass(frozen=True)
class OfModel:
    """A model page's. `simulated` is the chance by the simulation that checks the theory, once there is one."""

    simulated: Whole | None = None
    has_failed: bool = False

    @classmethod
    def beside(cls, simulated: Outcome) -> Self:
        return cls(known(simulated), bool(reason(simulated)))

    def answer(self, view: View[Any]) -> Answer:
        return ruin.answer(view.scenario, view.insurer.ruin)

    def figures(self, view: View[Any]) -> list[Figure]:
        scenario, chance = view.scenario, view.insurer.ruin
        checked = self.simulated or (NoAnswer() if self.has_failed else PENDING)
        # Without a theory, the first figure is already the simulation's.
        second = [] if ruin.is_simulated(chance) else [ruin.simulation_figure(scenario, checked)]
        capital = ruin.capital_figure(scenario, view.insurer.required_capital)
        return [ruin.chance_figure(scenario, chance), *second, capital, ruin.margin_figure(scenario)]
