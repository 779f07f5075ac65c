"""A page's opening at every stop of the capital slider, so that the browser can follow the handle by itself.

One solve gives a chance at all the stops. The opening then words each, with a calculator that hands it those values.
"""

import json
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar, cast

import numpy as np

from ruin_core import Estimate, RuinError
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import AtOnce, Sampling, answered, computed
from ruin_core.estimate import Whole
from ruin_core.progress import Progress, unreported
from ruin_core.quantities import QUANTITIES
from ruin_core.results import PENDING, Result, caught, known, needed, then
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series, plotly_json
from ruinboard.content import ranges, ruin
from ruinboard.content.board.openings import Opening
from ruinboard.content.board.views import view_of
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding

T = TypeVar("T")

_ERRORS_APART = 3  # A solve for one capital alone may land this many stated errors away.
_SECONDS_FOR_DOUBTS = 1.0


@dataclass(eq=False)
class _AtStop:
    """A calculator for the scenario with the capital of one stop. It simulates nothing.

    A chance that `is_repeatable` is the same to the last digit, however it is asked for.
    """

    sampling: Sampling
    capitals: tuple[float, ...]
    is_repeatable: bool
    stop: int = 0
    _curves: dict[Hashable, Estimate[Floats] | RuinError] = field(default_factory=dict)
    _results: dict[Hashable, Any] = field(default_factory=dict)
    _spent_on_doubts: float = 0.0

    def curve(self, scenario: AnyScenario, quantity: str) -> Estimate[Floats] | RuinError:
        if (key := (scenario.model, quantity)) not in self._curves:
            horizon = [scenario.horizon_or_year] * QUANTITIES[quantity].by_horizon
            self._curves[key] = caught(lambda: getattr(scenario.net_model, quantity)(np.array(self.capitals), *horizon))
        return self._curves[key]

    def now(self, function: Callable[..., T], *args: Hashable) -> Result[T]:
        if (function, args) not in self._results:
            solve: Any = self._computed if function is computed else function
            self._results[function, args] = caught(solve, *args)
        return cast(Result[T], self._results[function, args])

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> Result[T]:
        if function is answered:
            return cast(Result[T], known(self.now(computed, *args[:2])) or PENDING)
        if (function, args) not in self._results:
            self._results[function, args] = caught(function, *args, progress=unreported)
        return cast(Result[T], self._results[function, args])

    def _computed(self, scenario: AnyScenario, quantity: str) -> Whole:
        if QUANTITIES[quantity].unit != "chance":
            return computed(scenario, quantity)
        found = needed(self.curve(scenario, quantity))[self.stop].whole()
        if self.is_repeatable or self._spent_on_doubts > _SECONDS_FOR_DOUBTS or _reads_surely(found, scenario.target):
            return found
        began = time.process_time()
        try:
            return computed(scenario, quantity)
        finally:
            self._spent_on_doubts += time.process_time() - began


def _reads_surely(chance: Whole, limit: float) -> bool:
    """Whether the page, which solves for its own capital, is bound to say the same."""
    low, high = (max(chance.value + side * _ERRORS_APART * chance.error, 0.0) for side in (-1, 1))
    return wording.chance(low) == wording.chance(high) and not low <= limit < high


def _frame(opening: Opening, scenario: AnyScenario, calculator: _AtStop) -> tuple[Finding, list[Marker]]:
    view = view_of(scenario, calculator)
    if known(view.insurer.ruin):
        said = opening.answer(view)
    else:
        capital = wording.money(scenario.capital, scenario.currency)
        said = Answer(f"Let go at {capital}, and the chance of ruin{ruin.span(scenario)} will be worked out.")
    return Finding(said, figures=opening.figures(view)), view.markers()


def _whole_range(scenario: AnyScenario, curve: Estimate[Floats]) -> plotly_json.Json:
    """The chart for a handle that has gone past the end of the page's own."""
    across = Axis(ranges.capital_axis(scenario).title, low=0, high=float(curve.at[-1]))
    chart = Chart(
        "", across, ruin.axis(scenario), [Series.of(curve)], "", [ruin.limit_marker(scenario)], offer_log=True
    )
    drawn = plotly_json.payload(chart)
    return {part: drawn[part] for part in ("legend", "traces", "layouts")}


def frames(
    opening: Opening,
    scenario: AnyScenario,
    capitals: tuple[float, ...],
    sampling: Sampling,
    progress: Progress = unreported,
) -> str:
    """The JSON that static/following.js reads. Most texts recur, so a frame holds their places in one list."""
    view = view_of(scenario, AtOnce(sampling))
    calculator, texts, stops = _AtStop(sampling, capitals, view.has_repeatable_chances), dict[str, int](), []

    def places(*said: str) -> list[int]:
        return [texts.setdefault(text, len(texts)) for text in said]

    for calculator.stop, capital in enumerate(capitals):
        progress(calculator.stop / len(capitals))
        found, markers = _frame(opening, replace(scenario, capital=capital), calculator)
        said = cast(Answer, found.answer)
        stops.append(
            [
                capital,
                places(said.sentence, said.verdict, said.status, said.scope),
                [places(figure.label, figure.value, figure.note) for figure in found.figures],
                {marker.follows: [marker.label, marker.x, marker.y] for marker in markers},
            ]
        )
    wide = known(
        then(calculator.curve(scenario, scenario.limited("ruin_probability")), partial(_whole_range, scenario))
    )
    return json.dumps({"texts": list(texts), "stops": stops, "wide": wide}, separators=(",", ":"), allow_nan=False)
