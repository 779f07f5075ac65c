"""One insurer under a few named assumptions, side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from ruin_core import Model, Scenario
from ruin_core.decisions.assessment import assess
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.models import as_classical
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import PENDING, Result, arrived, is_pending, known
from ruinboard import wording
from ruinboard.charts import Chart, Colour, Series
from ruinboard.charts.description import floats
from ruinboard.content import assessments, ruin, sweep_charts, sweeps
from ruinboard.content.assessments import Results
from ruinboard.content.figures import Answer, Table
from ruinboard.content.sweeps import Sweep, Trace

COLOURS: tuple[Colour, ...] = ("blue", "green", "orange", "purple", "sky", "gold", "grey", "ink")
_FARTHEST_BELOW = 100
AWAITED = Answer.lacking(PENDING)
OUT_OF_REACH = Answer("The simulation cannot follow every case far enough to compare them.")


@dataclass(frozen=True, eq=False)
class Comparison:
    """`results` is None while awaited. `more` holds the traces of the further sweeps that were asked for."""

    scenario: Scenario
    results: Results | None
    traces: Sequence[Trace]
    more: Sequence[Trace]

    def chance(self, name: str) -> str:
        return assessments.chance_text(self.results[name]) if self.results else "…"

    def capital(self, name: str) -> str:
        return assessments.capital_text(self.scenario.currency, self.results[name]) if self.results else "…"

    def answer(self, sentence: str) -> Answer:
        """`sentence` if every case has a chance of ruin to put in it."""
        if self.results is None:
            return AWAITED
        reasons = [result.reason for result in self.results.values() if result.ruin_probability is None]
        return Answer(f"Not every case can be worked out. {reasons[0]}" if reasons else sentence)

    def chart(self, title: str) -> Result[Chart]:
        return sweep_charts.by_capital(self.scenario, title, self.traces)

    def table(self, heading: str) -> Table:
        rows = [
            (trace.sweep.name, self.chance(trace.sweep.name), self._simulated(trace), self.capital(trace.sweep.name))
            for trace in self.traces
        ]
        return Table((heading, "Chance of ruin", "By simulation", "Capital needed"), rows)

    def _simulated(self, trace: Trace) -> str:
        """The check on a computed chance, or the interval of a simulated one."""
        chance = self.results and self.results[trace.sweep.name].ruin_probability
        if chance and chance.source == "simulation":
            return wording.accuracy(chance)
        simulated = trace.at(self.scenario.capital)[1]
        return wording.estimate(simulated) if simulated else "…" if is_pending(trace.simulation) else "–"

    def check(self) -> str:
        return sweep_charts.check([*self.traces, *self.more])


def compare(scenario: Scenario, calculator: Calculator, models: Mapping[str, Model], *more: Sweep) -> Comparison:
    results = arrived(calculator.later("Comparing", _assess, scenario, tuple(models.items()), calculator.sampling))
    capitals = sweeps.usual_capitals(scenario, calculator)
    own = [
        sweeps.over_capital(replace(scenario, model=model), capitals, name, colour)
        for (name, model), colour in zip(models.items(), cycle(COLOURS))
    ]
    traces = sweeps.trace(calculator, *own, *more)
    return Comparison(scenario, results, traces[: len(own)], traces[len(own) :])


def _assess(
    scenario: Scenario, models: Sequence[tuple[str, Model]], sampling: Sampling, progress: Progress = unreported
) -> Results:
    return {
        name: assess(replace(scenario, model=model), **sampling.settings(part(progress, index, len(models))))
        for index, (name, model) in enumerate(models)
    }


def line(scenario: Scenario, calculator: Calculator, name: str, top: float, colour: Colour = "grey") -> list[Series]:
    """Another scenario's theory as a line for the main chart, if it has one."""
    capitals = tuple(top * step / ruin.LINE_STEPS for step in range(ruin.LINE_STEPS + 1))
    curve = calculator.now(_net_curve, replace(scenario, capital=0), capitals)
    return [replace(found, name=name, colour=colour)] if (found := known(curve)) else []


def _net_curve(scenario: Scenario, capitals: tuple[float, ...]) -> Series:
    return Series.of(ruin.theory_curve(scenario.net_model, capitals, scenario.limit_horizon))


def classical_line(scenario: Scenario, calculator: Calculator, name: str, capitals: tuple[float, ...]) -> list[Series]:
    """It stops where it is so far below the scenario's own curve that it would flatten the chart."""
    own = known(calculator.now(ruin.theory_curve, scenario.net_model, capitals, scenario.limit_horizon))
    least = min(own.value[-1], scenario.target) / _FARTHEST_BELOW if own else 0.0
    lines = line(replace(scenario, model=as_classical(scenario.model)), calculator, name, capitals[-1])
    return [replace(each, y=np.where(floats(each.y) < least, np.nan, each.y)) for each in lines]
