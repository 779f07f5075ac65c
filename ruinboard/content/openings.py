"""What a page opens with: its answer, and the figures under it. They are asked apart, since the answer is quicker."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

from ruin_core.scenario import AnyScenario
from ruinboard.content import figures, ruin
from ruinboard.content.board import bad_years, verdict
from ruinboard.content.calculator import Calculator, slow_outcome
from ruinboard.content.claims import provenance
from ruinboard.content.claims.source import Source
from ruinboard.content.company import outlook, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, Figure, Outcome


class Opening(Hashable, Protocol):
    def answer(self, scenario: AnyScenario, calculator: Calculator) -> Answer: ...

    def figures(self, scenario: AnyScenario, calculator: Calculator) -> list[Figure]: ...


@dataclass(frozen=True)
class OfBoard:
    """The Summary's and the company page's, with all that keeps a verdict from being an all-clear."""

    source: Source | None
    target_ratio: float

    def answer(self, scenario: AnyScenario, calculator: Calculator) -> Answer:
        return provenance.qualified(verdict.answer(scenario, calculator), self.source, scenario)

    def figures(self, scenario: AnyScenario, calculator: Calculator) -> list[Figure]:
        if is_company(scenario):
            return outlook.key_figures(standing.work_out(scenario, calculator), self.target_ratio)
        insurer = claim_by_claim(scenario)
        other, required = ruin.other_quantity(insurer), ruin.required_capital(insurer, calculator)
        doubt = provenance.caution(self.source, insurer)
        return [
            ruin.chance_figure(insurer, ruin.chance(insurer, calculator)),
            figures.figure(insurer, other, slow_outcome(calculator, insurer, other)),
            ruin.capital_figure(insurer, required),
            bad_years.work_out(insurer, calculator).surplus_figure(required, doubt),
        ]


@dataclass(frozen=True)
class OfModel:
    """A model page's. `simulated` is the chance by the simulation that checks the theory."""

    simulated: Outcome = None

    def answer(self, scenario: AnyScenario, calculator: Calculator) -> Answer:
        insurer = claim_by_claim(scenario)
        return ruin.answer(insurer, ruin.chance(insurer, calculator))

    def figures(self, scenario: AnyScenario, calculator: Calculator) -> list[Figure]:
        insurer = claim_by_claim(scenario)
        chance = ruin.chance(insurer, calculator)
        # Without a theory, the first figure is already the simulation's.
        second = [] if ruin.is_simulated(chance) else [ruin.simulation_figure(insurer, self.simulated)]
        needed = ruin.capital_figure(insurer, ruin.required_capital(insurer, calculator))
        return [ruin.chance_figure(insurer, chance), *second, needed, ruin.margin_figure(insurer)]
