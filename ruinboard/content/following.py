"""A page's opening at every stop of the capital slider, so that the browser can follow the handle by itself.

One solve gives a chance at all the stops. The opening then words each, with a calculator that hands it those values.
"""

import json
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from ruin_core import Estimate, RuinError
from ruin_core.arrays import Floats
from ruin_core.estimate import Whole
from ruin_core.quantities import QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series, plotly_json
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.calculator import by_theory
from ruinboard.content.company import fan, standing
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import Answer, Progress, Sampling, caught, unreported
from ruinboard.content.finding import Finding
from ruinboard.content.openings import Opening

P = ParamSpec("P")
T = TypeVar("T")

_ERRORS_APART = 3  # A solve for one capital alone may land this many stated errors away.
_SECONDS_FOR_DOUBTS = 1.0


@dataclass(eq=False)
class _AtStop:
    """A calculator for the scenario with the capital of one stop. It simulates nothing."""

    sampling: Sampling
    scenario: AnyScenario
    capitals: tuple[float, ...]
    stop: int = 0
    _curves: dict[str, Estimate[Floats] | RuinError] = field(default_factory=dict)
    _results: dict[Hashable, Any] = field(default_factory=dict)
    _spent_on_doubts: float = 0.0

    def curve(self, quantity: str) -> Estimate[Floats] | RuinError:
        if quantity not in self._curves:
            horizon = [self.scenario.horizon_or_year] * QUANTITIES[quantity].by_horizon
            self._curves[quantity] = caught(
                getattr(self.scenario.net_model, quantity), np.array(self.capitals), *horizon
            )
        return self._curves[quantity]

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError:
        key = (function, args, tuple(kwargs.items()))
        if key not in self._results:
            solve: Any = self._computed if function is figures.computed else function
            self._results[key] = caught(solve, *args, **kwargs)
        return cast(T | RuinError, self._results[key])

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError | None:
        if function is not figures.answered:
            return self.now(function, *args)
        scenario, quantity, _ = cast(tuple[AnyScenario, str, Sampling], args)
        found = self.now(figures.computed, scenario, quantity)
        return None if isinstance(found, RuinError) else cast(T, found)

    def _computed(self, scenario: AnyScenario, quantity: str) -> Whole | RuinError:
        if QUANTITIES[quantity].unit != "chance":
            return figures.computed(scenario, quantity)
        if isinstance(curve := self.curve(quantity), RuinError):
            return curve
        found = curve[self.stop].whole()
        # A company's chance is the same to the last digit, however it is asked for.
        if is_company(scenario) or self._spent_on_doubts > _SECONDS_FOR_DOUBTS or _reads_surely(found, scenario.target):
            return found
        began = time.process_time()
        try:
            return figures.computed(scenario, quantity)
        finally:
            self._spent_on_doubts += time.process_time() - began


def _reads_surely(chance: Whole, limit: float) -> bool:
    """Whether the page, which solves for its own capital, is bound to say the same."""
    low, high = (max(chance.value + side * _ERRORS_APART * chance.error, 0.0) for side in (-1, 1))
    return wording.chance(low) == wording.chance(high) and not low <= limit < high


def _frame(opening: Opening, scenario: AnyScenario, calculator: _AtStop) -> tuple[Finding, list[Marker]]:
    chance = by_theory(calculator, scenario, scenario.limited("ruin_probability"))
    if isinstance(chance, RuinError):
        capital = wording.money(scenario.capital, scenario.currency)
        said = Answer(f"Let go at {capital}, and the chance of ruin{ruin.span(scenario)} will be worked out.")
    else:
        said = opening.answer(scenario, calculator)
    markers = [ruin.today_marker(scenario, chance)]
    if is_company(scenario):
        markers.append(fan.today_marker(standing.work_out(scenario, calculator)))
    return Finding(said, figures=opening.figures(scenario, calculator)), markers


def _whole_range(scenario: AnyScenario, curve: Estimate[Floats] | RuinError) -> plotly_json.Json | None:
    """The chart for a handle that has gone past the end of the page's own."""
    if isinstance(curve, RuinError):
        return None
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
    calculator, texts, stops = _AtStop(sampling, scenario, capitals), dict[str, int](), []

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
    wide = _whole_range(scenario, calculator.curve(scenario.limited("ruin_probability")))
    return json.dumps({"texts": list(texts), "stops": stops, "wide": wide}, separators=(",", ":"), allow_nan=False)
