"""One figure followed along capital, premium or an assumption: a line from theory, and dots from simulation."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from ruin_core import Estimate, Model, NoAnswer, NoTheory, Scenario, Simulation
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.estimate import Whole, require_whole
from ruin_core.progress import Progress, part, unreported
from ruin_core.quantities import BY_HORIZON
from ruin_core.reinsurance.treaties import Treaty, net_of
from ruin_core.results import PENDING, Result, arrived, caught, reason, then
from ruinboard.charts import Colour
from ruinboard.charts.scales import round_above
from ruinboard.content import ranges, ruin

CHANCE = "ruin_probability"
_FULL_RUNS = 2  # The simulations behind one set of charts share the budget of this many.
_LEAST_SHARE = 0.15

Curve = Result[Estimate[Floats]]
Reading = Result[Estimate[float]]


@dataclass(frozen=True)
class Sweep:
    """`quantity` at each of `points`, a model before `treaty` and a capital, drawn at `x`.

    `dots` are the indexes of the points to simulate; where there is no theory, all of `fallback` are.
    The chance of ruin is by the `horizon`, if there is one.
    """

    name: str
    colour: Colour
    quantity: str
    x: tuple[float, ...]
    points: tuple[tuple[Model, float], ...]
    treaty: Treaty | None
    dots: tuple[int, ...]
    fallback: tuple[int, ...]
    horizon: float | None


@dataclass(frozen=True, eq=False)
class Trace:
    """What a sweep found. A point without an answer is NaN. `simulation` is None if it has no dots."""

    sweep: Sweep
    theory: Curve
    simulation: Curve | None

    def at(self, x: float) -> tuple[Whole | None, Whole | None]:
        """Theory and simulation at one place, where they have a value there."""
        return _reading(self.theory, x), _reading(self.simulation, x)

    def mapped(self, change: Callable[[Floats], Floats]) -> "Trace":
        """In other units, or as the opposite chance. `change` is linear."""

        def converted(curve: Estimate[Floats]) -> Estimate[Floats]:
            ends = change(curve.low), change(curve.high)
            error = np.abs(change(curve.error) - change(0 * curve.error))
            return replace(curve, value=change(curve.value), error=error, low=np.minimum(*ends), high=np.maximum(*ends))

        return Trace(self.sweep, then(self.theory, converted), self.simulation and then(self.simulation, converted))


def _reading(curve: Curve | None, x: float) -> Whole | None:
    if not isinstance(curve, Estimate):
        return None
    found = np.flatnonzero((curve.at == x) & np.isfinite(curve.value))
    return curve[int(found[0])].whole() if found.size else None


def _spread(x: Sequence[float], count: int, today: float | None) -> tuple[int, ...]:
    """About `count` evenly spaced indexes, with today's in place of the nearest."""
    chosen = sorted(set(np.linspace(0, len(x) - 1, count).round().astype(int).tolist()))
    if chosen and today in x:
        here = x.index(today)
        chosen[min(range(len(chosen)), key=lambda place: abs(chosen[place] - here))] = here
    return tuple(chosen)


def over_capital(
    scenario: Scenario,
    capitals: Iterable[float],
    name: str = "",
    colour: Colour = "blue",
    quantity: str = CHANCE,
    dots: int = 9,
) -> Sweep:
    x = tuple(capitals)
    points = tuple((scenario.model, capital) for capital in x)
    chosen = _spread(x, dots, scenario.capital)
    return Sweep(name, colour, quantity, x, points, scenario.reinsurance, chosen, chosen, scenario.limit_horizon)


def over_models(
    scenario: Scenario,
    models: Mapping[float, Model],
    name: str = "",
    colour: Colour = "blue",
    quantity: str = CHANCE,
    *,
    today: float | None = None,
    dots: int = 4,
) -> Sweep:
    """At the scenario's capital. `models` maps each place on the axis to its model."""
    x = tuple(sorted(models))
    points = tuple((models[place], scenario.capital) for place in x)
    chosen, fallback = _spread(x, dots, today), _spread(x, dots and dots + 2, today)
    return Sweep(name, colour, quantity, x, points, scenario.reinsurance, chosen, fallback, scenario.limit_horizon)


def with_today(places: Iterable[float], today: float) -> list[float]:
    """The places in order, with today's exactly among them."""
    return sorted({today, *(float(place) for place in places if not math.isclose(place, today, rel_tol=1e-6))})


def top_margin(scenario: Scenario) -> float:
    return round_above(max(0.3, 1.1 * scenario.model.loading), (1, 1.5, 2, 3, 5, 7, 10))


def over_margin(
    scenario: Scenario, name: str = "", colour: Colour = "blue", quantity: str = CHANCE, steps: int = 15
) -> Sweep:
    """Positive margins, up to one well past today's."""
    margin, even = scenario.model.loading, np.linspace(0, top_margin(scenario), steps + 1)[1:].tolist()
    models = {place: scenario.model.with_loading(place) for place in with_today(even, margin) if place > 0}
    if margin > 0:
        models[margin] = scenario.model
    return over_models(scenario, models, name, colour, quantity, today=margin)


def usual_capitals(scenario: Scenario, calculator: Calculator, steps: int = 40) -> tuple[float, ...]:
    """The range of the page's main chart."""
    return ranges.capitals(scenario, ruin.grids(scenario, calculator)[0][-1], steps)


def trace(calculator: Calculator, *sweeps: Sweep) -> list[Trace]:
    """All the theory is asked for before any simulation."""
    theories = arrived(calculator.later("Working out the theory", _solve, sweeps))
    if theories is None:
        return [Trace(sweep, PENDING, PENDING) for sweep in sweeps]
    asked = tuple(
        (sweep, sweep.fallback if isinstance(theory, NoTheory) else sweep.dots if isinstance(theory, Estimate) else ())
        for sweep, theory in zip(sweeps, theories, strict=True)
    )
    simulations = arrived(calculator.later("Simulating", _simulate, asked, calculator.sampling)) or [PENDING] * len(
        sweeps
    )
    return [Trace(*parts) for parts in zip(sweeps, theories, simulations, strict=True)]


def _solve(sweeps: Sequence[Sweep], progress: Progress = unreported) -> list[Curve]:
    curves = []
    for index, sweep in enumerate(sweeps):
        watch, readings = part(progress, index, len(sweeps)), list[Reading]()
        # One solution gives the chance of ruin at every capital. Other figures go one by one, and can be cancelled.
        runs = _runs(sweep.points) if sweep.quantity == CHANCE else [(model, [u]) for model, u in sweep.points]
        for step, (model, capitals) in enumerate(runs):
            watch(step / len(runs))
            readings += _ask(sweep, model, capitals, lambda net: net)
        curves.append(_joined(sweep.x, readings))
    return curves


def _simulate(
    asked: Sequence[tuple[Sweep, tuple[int, ...]]], sampling: Sampling, progress: Progress = unreported
) -> list[Curve | None]:
    plans = [(sweep, dots, _runs([sweep.points[index] for index in dots])) for sweep, dots in asked]
    count, done = sum(len(runs) for _, _, runs in plans), 0
    budget = sampling.budget * float(np.clip(_FULL_RUNS / max(count, 1), _LEAST_SHARE, 1))

    def simulation(net: Model) -> Simulation:
        return replace(sampling.of(net, part(progress, done, count)), budget=budget)

    curves: list[Curve | None] = []
    for sweep, dots, runs in plans:
        readings: list[Reading] = []
        for model, capitals in runs:
            readings += _ask(sweep, model, capitals, simulation)
            done += 1
        curves.append(_joined([sweep.x[index] for index in dots], readings) if dots else None)
    return curves


def _runs(points: Sequence[tuple[Model, float]]) -> list[tuple[Model, list[float]]]:
    return [(model, [capital for _, capital in run]) for model, run in groupby(points, lambda point: point[0])]


def _ask(sweep: Sweep, model: Model, capitals: list[float], subject: Callable[[Model], object]) -> list[Reading]:
    def question() -> Estimate[Floats]:
        net = net_of(model, sweep.treaty)
        by_horizon = sweep.quantity == CHANCE and sweep.horizon is not None
        name, more = (BY_HORIZON[CHANCE], [sweep.horizon]) if by_horizon else (sweep.quantity, [])
        found: Estimate[Floats] = getattr(subject(net), name)(np.array(capitals), *more)
        return require_whole(found)

    found = caught(question)
    return [then(found, itemgetter(index)) for index in range(len(capitals))]


def _joined(x: Sequence[float], readings: Sequence[Reading]) -> Curve:
    """One curve, which is as weak as its weakest point; or a reason, if a point has no theory or none has an answer."""
    if simulated_only := [reading for reading in readings if isinstance(reading, NoTheory)]:
        return simulated_only[-1]
    if not (found := [reading for reading in readings if isinstance(reading, Estimate)]):
        return NoAnswer(reason(readings[-1]))
    rows = [(r.value, r.error, r.low, r.high) if isinstance(r, Estimate) else (math.nan,) * 4 for r in readings]
    value, error, low, high = np.array(rows).T
    paths = min((reading.paths for reading in found if reading.paths), default=None)
    return Estimate(value, error, low, high, np.array(x), found[-1].method, found[-1].source, paths)
