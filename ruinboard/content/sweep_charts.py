"""Charts of sweeps, and what their simulations say about the theory."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ruin_core import Estimate, NoAnswer, NoTheory, Scenario
from ruin_core.arrays import Floats
from ruin_core.precision import SMALLEST_CHANCE
from ruin_core.results import PENDING, Result, is_pending, reason
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series, scales
from ruinboard.content import ranges, ruin
from ruinboard.content.sweeps import Trace

MARGIN_AXIS = Axis("Safety margin on expected claims", "percent", low=0)


def series(traces: Sequence[Trace], *, log: bool = False) -> list[Series]:
    """Named curves each have their colour and share one legend entry for their dots."""
    drawn, dotted = [], False
    for trace in traces:
        name, colour, theory, dots = trace.sweep.name, trace.sweep.colour, trace.theory, trace.simulation
        if isinstance(theory, Estimate):
            # A log scale would show figures that are lost in the solver's error.
            resolved = np.where(log & (theory.error > theory.value / 2), np.nan, theory.value)
            drawn.append(Series.of(replace(theory, value=resolved), name, colour))
        if not isinstance(dots, Estimate):
            continue
        if not name:
            drawn.append(Series.of(dots, "Simulation, 95% interval"))
        elif isinstance(theory, Estimate):
            drawn.append(replace(Series.of(dots, f"{name} (simulated)", colour), listed=False))
            dotted = True
        else:
            drawn.append(Series.of(dots, f"{name} (simulated)", colour))
    awaited = [trace for trace in traces if is_pending(trace.simulation) and trace.sweep.dots]
    if dotted or awaited:
        drawn.append(Series.awaited(colour="grey" if traces[0].sweep.name else "orange"))
    return drawn


def chart(
    title: str, x: Axis, y: Axis, traces: Sequence[Trace], markers: Sequence[Marker] = (), beside: Sequence[Series] = ()
) -> Result[Chart]:
    """Or the reason that there is nothing to draw."""
    curves = [(trace.sweep.name, curve) for trace in traces if (curve := _best(trace))]
    if not curves:
        first = traces[0]
        why = reason(first.simulation if isinstance(first.theory, NoTheory) else first.theory)
        return NoAnswer(why) if why else PENDING
    alt = f"{title}. " + " ".join(_described(name or y.title, curve, x, y) for name, curve in curves)
    return Chart(title, x, y, [*series(traces, log=y.log), *beside], alt, markers, offer_log=y.log)


def _best(trace: Trace) -> Estimate[Floats] | None:
    curves = (trace.theory, trace.simulation)
    return next((curve for curve in curves if isinstance(curve, Estimate) and np.isfinite(curve.value).any()), None)


def _described(name: str, curve: Estimate[Floats], x: Axis, y: Axis) -> str:
    first, last = (
        f"{scales.label(y, curve.value[index])} at {scales.label(x, curve.at[index])}"
        for index in np.flatnonzero(np.isfinite(curve.value))[[0, -1]]
    )
    return f"{name} goes from {first} to {last}."


def by_capital(scenario: Scenario, title: str, traces: Sequence[Trace], beside: Sequence[Series] = ()) -> Result[Chart]:
    """The chance of ruin against capital."""
    markers = [ruin.limit_marker(scenario), Marker("Today", x=scenario.capital)]
    return chart(title, ranges.capital_axis(scenario), ruin.axis(scenario), traces, markers, beside)


def by_margin(scenario: Scenario, title: str, traces: Sequence[Trace], beside: Sequence[Series] = ()) -> Result[Chart]:
    """The chance of ruin against the margin."""
    markers = [ruin.limit_marker(scenario), *todays_margin(scenario)]
    return chart(title, MARGIN_AXIS, ruin.axis(scenario), traces, markers, beside)


def todays_margin(scenario: Scenario) -> list[Marker]:
    return [Marker("Today", x=scenario.model.loading)] if scenario.model.loading > 0 else []


def in_time(
    scenario: Scenario, title: str, x: Axis, y_title: str, traces: Sequence[Trace], markers: Sequence[Marker] = ()
) -> Result[Chart]:
    """A chart of durations, in the unit that suits the typical one."""
    typical = max((float(np.nanmedian(curve.value)) for curve in map(_best, traces) if curve), default=0.0)
    y, factor = ranges.time_axis(y_title, 2 * typical, scenario.year)
    return chart(title, x, replace(y, low=0), [trace.mapped(lambda time: time * factor) for trace in traces], markers)


def check(traces: Sequence[Trace]) -> str:
    """Whether the dots agree with the lines, or why there are no lines."""
    without_theory = [trace for trace in traces if isinstance(trace.theory, NoTheory)]
    remarks = [f"Simulated only. {trace.theory}" for trace in without_theory[:1]]
    lost = [trace for trace in without_theory if reason(trace.simulation)]
    remarks += [f"Some dots are missing. {trace.simulation}" for trace in lost[:1]]
    pairs = [(t.theory, t.simulation) for t in traces if isinstance(t.theory, Estimate)]
    checked = [(line, dots) for line, dots in pairs if isinstance(dots, Estimate) and dots.paths]
    if checked:
        lines = _stacked([(line, np.searchsorted(line.at, dots.at)) for line, dots in checked])
        simulated = _stacked([(dots, np.arange(dots.at.size)) for _, dots in checked])
        remarks.append(wording.agreement(lines, simulated).sentence)
    rough = [
        float(np.max(line.error[shown] / line.value[shown]))
        for line, _ in pairs
        if (shown := (line.value > SMALLEST_CHANCE) & (line.error <= line.value / 2)).any()
    ]
    if max(rough, default=0) > 0.02:
        remarks.append(f"In places the theory is accurate to ±{wording.percent(float(f'{max(rough):.1g}'))} only.")
    return " ".join(remarks)


def _stacked(parts: Sequence[tuple[Estimate[Floats], np.typing.NDArray[np.intp]]]) -> Estimate[Floats]:
    value, error, low, high, at = (
        np.concatenate([getattr(curve, column)[picked] for curve, picked in parts])
        for column in ("value", "error", "low", "high", "at")
    )
    paths = min(curve.paths or 0 for curve, _ in parts)
    return replace(parts[0][0], value=value, error=error, low=low, high=high, at=at, paths=paths)
