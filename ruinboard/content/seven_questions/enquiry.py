"""What the seven questions share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ruin_core import Classical, Law, RuinError, Scenario
from ruin_core.cached import cached_property
from ruin_core.decisions.calculator import Calculator, Outcome, computed
from ruin_core.estimate import Whole
from ruin_core.models import as_classical
from ruin_core.progress import Progress, unreported
from ruin_core.reinsurance.treaties import net_of
from ruin_core.results import Result, caught, known, needed
from ruinboard import wording
from ruinboard.charts import Colour, Series
from ruinboard.content import figures, ruin, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.sweeps import Sweep

_USUAL_MARGINS = (0.05, 0.1, 0.2, 0.3)


@dataclass(frozen=True)
class Enquiry:
    """The insurer that the questions are put to. `waits` names further laws for the time between claims."""

    given: Scenario
    calculator: Calculator
    waits: tuple[tuple[str, Law], ...] = ()

    @cached_property
    def scenario(self) -> Scenario:
        """Only the first question follows a limit on the horizon; the others are about ruin ever."""
        return ruin.for_ever(self.given)

    @property
    def net(self) -> Classical:
        return as_classical(self.scenario.net_model)

    @property
    def ruin_is_certain(self) -> bool:
        return self.net.ruin_floor >= 1

    def certain_ruin(self, consequence: str) -> Answer:
        opening = ruin.position(self.scenario)
        return Answer(f"{opening}, ruin is certain (100%) in the long run, so {consequence}.", "Raise the margin.")

    def theory(self, quantity: str) -> Outcome:
        return self.calculator.now(computed, self.scenario, quantity)

    def chance(self) -> Whole:
        return needed(self.calculator.now(computed, self.scenario, "ruin_probability"))

    def shown(self, quantity: str) -> str:
        return figures.value(self.scenario, quantity, self.theory(quantity))

    def money(self, amount: float) -> str:
        return wording.money(amount, self.scenario.currency)

    def capitals(self) -> tuple[float, ...]:
        return sweeps.usual_capitals(self.scenario, self.calculator)

    def grid(self, heading: str, cell: Callable[[Classical, float], str]) -> Result[Table]:
        """`cell(the net insurer, a capital)` for a few margins and capitals."""
        capitals = tuple(np.linspace(0, self.capitals()[-1], 4).tolist())
        return self.calculator.later(
            "Filling the table", _grid, replace(self.scenario, capital=0), capitals, heading, cell
        )


def _grid(
    scenario: Scenario,
    capitals: Sequence[float],
    heading: str,
    cell: Callable[[Classical, float], str],
    progress: Progress = unreported,
) -> Table:
    def reading(margin: float, capital: float) -> str:
        return cell(as_classical(replace(scenario, model=scenario.model.with_loading(margin)).net_model), capital)

    rows = []
    for index, margin in enumerate(_USUAL_MARGINS):
        progress(index / len(_USUAL_MARGINS))
        cells = [caught(reading, margin, capital) for capital in capitals]
        rows.append((f"{wording.percent(margin)} margin", *(known(text) or "–" for text in cells)))
    return Table((heading, *(wording.money(u, scenario.currency) if u else "No capital" for u in capitals)), rows)


def approximated(sweep: Sweep, key: str, colour: Colour) -> Series:
    """One of the classical approximations along a sweep; NaN where it does not apply."""

    def value(model: Classical, capital: float) -> float:
        try:
            return float(net_of(model, sweep.treaty).approximations[key](capital))
        except RuinError:
            return np.nan

    y = [value(as_classical(model), capital) for model, capital in sweep.points]
    return Series("approximation", wording.APPROXIMATION_NAMES[key], sweep.x, y, colour=colour)
