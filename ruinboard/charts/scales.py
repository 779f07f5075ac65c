"""The range and ticks of each axis, worked out once so that every renderer shows the same."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats
from ruin_core.precision import SMALLEST_CHANCE
from ruinboard import wording
from ruinboard.charts.description import Axis, Chart, Heatmap, floats

_ROUND_STEPS = (1, 2, 5, 10)
_MOST_DECADES = 12


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool
    ticks: tuple[tuple[float, str], ...]

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis each value lies, from 0 to 1."""
        given, ends = np.asarray(values, dtype=float), floats([self.low, self.high])
        if self.log:
            given, ends = np.log(np.maximum(given, 1e-300)), np.log(ends)
        return np.asarray((given - ends[0]) / (ends[1] - ends[0]))

    def shows(self, value: float) -> bool:
        return bool(-0.001 <= self.share(value) <= 1.001)


def round_above(value: float, steps: Iterable[float] = _ROUND_STEPS) -> float:
    """The first round number, such as 200 or 5,000, that is at least `value` (which must be positive)."""
    power = math.floor(math.log10(value))
    return next(size for step in steps if (size := float(f"{step}e{power}")) >= value * (1 - 1e-9))


def label(axis: Axis, value: float) -> str:
    """One value on an axis, in words."""
    if axis.kind == "probability":
        return wording.probability(value) if value > 0 else "0%"
    return wording.percent(value) if axis.kind == "percent" else wording.number(value)


def x_scale(chart: Chart) -> Scale:
    values = [series.x for series in chart.series] + [marker.x for marker in chart.markers if marker.x is not None]
    if chart.heatmap:
        return scale(chart.x, [chart.heatmap.x], margin=0)
    if chart.categories:
        return scale(chart.x, values if chart.x.log else [*values, 0], margin=0.05)
    bars = [floats(series.x) for series in chart.series if series.kind == "bars"]
    edges = [x + side * np.diff(x).min() / 2 for x in bars if x.size > 1 for side in (-1, 1)]
    return scale(chart.x, values + edges, margin=0.015)


def y_scale(chart: Chart, *, log: bool | None = None) -> Scale:
    axis = chart.y if log is None else replace(chart.y, log=log)
    if chart.heatmap:
        return scale(axis, [chart.heatmap.y], margin=0)
    if rows := chart.categories:
        return Scale(len(rows) - 0.5, -0.5, False, tuple(enumerate(rows)))
    has_theory = any(series.kind == "theory" for series in chart.series)
    values: list[ArrayLike] = [marker.y for marker in chart.markers if marker.y is not None]
    for series in chart.series:
        if series.kind == "simulation" and has_theory and axis.kind == "probability":
            continue  # The dots arrive after the line, and must not move the axis when they do.
        values += [series.y, series.high, () if axis.log and series.kind == "simulation" else series.low]
    from_zero = axis.kind == "probability" or any(series.kind == "bars" for series in chart.series)
    return scale(axis, [*values, 0] if from_zero else values, margin=0.05)


def colour_scale(heatmap: Heatmap) -> Scale:
    return scale(heatmap.scale, [heatmap.z], margin=0)


def scale(axis: Axis, parts: Iterable[ArrayLike], margin: float) -> Scale:
    values = np.concatenate([floats(part).ravel() for part in parts] or [floats(())])
    values = values[np.isfinite(values)]
    found = _log_scale(axis, values[values > 0], margin) if axis.log else _linear_scale(axis, values, margin)
    return replace(found, ticks=axis.ticks or found.ticks)


def _linear_scale(axis: Axis, values: Floats, margin: float) -> Scale:
    least, most = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    least, most = (least if axis.low is None else axis.low), (most if axis.high is None else axis.high)
    if axis.kind == "probability":
        least, most = (least if least > 1e-9 else 0.0), max(most, 10 * SMALLEST_CHANCE)
    room = margin * (most - least)
    if most - least <= 1e-6 * abs(most):
        room = 0.1 * abs(most) or 1.0
    low = least if axis.low is not None or least == 0 else least - room
    high = most if axis.high is not None and most > least else most + room
    step = round_above((high - low) / 7)
    places = [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    # Enough digits to tell neighbouring ticks apart.
    significant = max(3, math.floor(math.log10(max(abs(low), abs(high)))) - math.floor(math.log10(step)) + 1)
    return Scale(low, high, False, _ticks(axis, places, significant))


def _log_scale(axis: Axis, values: Floats, margin: float) -> Scale:
    least, most = (float(values.min()), float(values.max())) if values.size else (0.01, 1.0)
    floor = SMALLEST_CHANCE if axis.kind == "probability" else most / 10**_MOST_DECADES
    least = axis.low or max(least, floor)
    most = max(axis.high or most, least)
    room = max(most / least, 10) ** margin if most > least else 2.0
    low = least if axis.low else least / min(room, 3)
    high = most if axis.high and most > least else most * room
    decades = math.log10(high / low)
    stride = max(1, math.ceil(decades / 7))
    steps = (1,) if decades > 2.5 else (1, 2, 5) if decades > 0.9 else (1, 1.5, 2, 3, 4, 5, 6, 8)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    places = [float(f"{step}e{power}") for power in powers if power % stride == 0 for step in steps]
    return Scale(low, high, True, _ticks(axis, [place for place in places if low <= place <= high], 3))


def _ticks(axis: Axis, places: Iterable[float], significant: int) -> tuple[tuple[float, str], ...]:
    def text(value: float) -> str:
        if axis.kind == "number":
            return wording.number(value) if significant == 3 else wording.digits(value, significant)
        if axis.kind == "probability" and 0 < value < 0.99e-6:
            return wording.odds(value)
        return f"{wording.digits(100 * value, significant)}%"

    if axis.kind == "probability":
        places = [place for place in places if place == 0 or SMALLEST_CHANCE <= place <= 1 + 1e-9]
    return tuple((place, text(place)) for place in places)
