"""Where to write each marker's label, so that it keeps clear of the lines and of the other labels."""

from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import Floats
from ruinboard.charts.description import Chart, Marker, floats
from ruinboard.charts.scales import Scale

# A character and a line of text, as shares of a small plot.
_CHARACTER, _LINE, _GAP = 0.017, 0.085, 0.02
ABOVE, ON, BELOW = 1, 0, -1
_STEPS = np.linspace(0, 1, 60)


@dataclass(frozen=True)
class Label:
    """Written from the point (`across`, `up`), in shares of the plot, to its right or left and on that `side`."""

    marker: Marker
    across: float
    up: float
    right: bool
    side: int

    @property
    def box(self) -> tuple[float, float, float, float]:
        width = _CHARACTER * (len(self.marker.label) + 1)
        left = self.across + (0.01 if self.right else -0.01 - width)
        bottom = self.up + self.side * (_GAP + _LINE / 2) - _LINE / 2
        return left, left + width, bottom, bottom + _LINE


def place_labels(chart: Chart, x: Scale, y: Scale) -> list[Label]:
    """Labels for the markers that are in view, the points' first."""
    ink = _lines(chart, x, y)
    levels = y.share([marker.y for marker in chart.markers if marker.x is None and marker.y is not None])
    placed = []
    for marker in sorted(chart.markers, key=lambda marker: marker.x is None or marker.y is None):
        options = _options(marker, x, y, levels)
        if options:
            placed.append(options[int(np.argmin([_clash(option, ink) for option in options]))])
            left, right, bottom, top = placed[-1].box
            margin = _LINE if placed[-1].side == ON else 0.0  # On a low plot, its backing would cover a neighbour.
            filled = np.meshgrid(np.linspace(left, right, 12), np.linspace(bottom - margin, top + margin, 5))
            ink = np.hstack([ink, np.reshape(filled, (2, -1))])
    return placed


def _options(marker: Marker, x: Scale, y: Scale, levels: Floats) -> list[Label]:
    """The preferred place first."""
    across = 0.0 if marker.x is None else float(x.share(marker.x))
    up = 1.0 if marker.y is None else float(y.share(marker.y))
    if not (marker.label and (marker.x is None or x.shows(marker.x)) and (marker.y is None or y.shows(marker.y))):
        return []
    if marker.y is None:
        return [Label(marker, across, up, right=across < 0.7, side=ABOVE)]
    if marker.x is None:
        if np.sum(np.abs(levels - up) < _GAP + _LINE) > 1:  # Beside its line, it would seem to name a neighbour.
            return [Label(marker, tenth / 10, up, True, ON) for tenth in range(9)]
        return [Label(marker, end, up, end == 0, side) for side in (ABOVE, BELOW) for end in (0.0, 1.0)]
    corners = ((True, ABOVE), (False, BELOW), (True, BELOW), (False, ABOVE))
    return [Label(marker, across, up, right, side) for right, side in corners]


def _clash(label: Label, ink: Floats) -> int:
    left, right, bottom, top = label.box
    is_outside = left < -0.02 or right > 1.05 or bottom < -0.02 or top > 1.11
    covered = (left < ink[0]) & (ink[0] < right) & (bottom < ink[1]) & (ink[1] < top)
    return int(covered.sum()) + is_outside * (ink.size + 1)


def _lines(chart: Chart, x: Scale, y: Scale) -> Floats:
    """Points along the lines, as two rows. Simulated dots do not count: they come late, and labels must not move."""
    parts = [np.empty((2, 0))]
    for series in chart.series:
        if series.kind in ("theory", "approximation", "paths") and floats(series.x).size:
            along = np.arange(floats(series.x).size)
            steps = along if series.kind == "paths" else _STEPS * along[-1]
            sides = (x.share(series.x), y.share(series.y))
            parts.append(np.array([np.interp(steps, along, np.atleast_1d(side)) for side in sides]))
    for marker in chart.markers:
        if marker.x is None and marker.y is not None:
            parts.append(np.array([_STEPS[::4], np.full(_STEPS[::4].size, y.share(marker.y))]))
    return np.hstack(parts)
