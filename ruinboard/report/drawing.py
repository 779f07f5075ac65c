"""A chart description as SVG. Its title and legend are set by the page around it."""

import math
import textwrap
from dataclasses import dataclass
from itertools import cycle

import contourpy
import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ruin_core.arrays import Floats
from ruinboard.charts import Chart, Heatmap, Marker, Note, Series, palette, scales
from ruinboard.charts.description import floats
from ruinboard.charts.labels import ON, Label, place_labels
from ruinboard.charts.scales import Scale
from ruinboard.report.document import printable
from ruinboard.report.svg import CHARACTER, Layer, breadth

# On and off, in line widths.
Dash = tuple[float, ...]

_COLOURS = palette.LIGHT
_INK, _GREY, _GRID, _PAPER = (_COLOURS[name] for name in ("ink", "grey", "grid", "paper"))
_DASHES: tuple[Dash, ...] = ((4, 2), (1, 1.5), (4, 1.5, 1, 1.5), (8, 2))
_POINTS_A_PIXEL = 0.55
_BOTTOM, _TOP, _RANKING_ROW, _FURTHER_LINE = 26.0, 11.0, 14.0, 6.0
_TURN = 0.55  # Beyond this share of the axis, the words of a ranking's row stand to the left of its end.
_BANDS = 25  # of a heatmap


def dashes(chart: Chart) -> list[Dash]:
    """The dash pattern of each series; empty for a solid line."""
    patterns = cycle(_DASHES)
    return [next(patterns) if series.kind == "approximation" else () for series in chart.series]


def ranking_height(chart: Chart, width: float) -> float:
    lines = max(text.count("\n") for _, text in _upright_ticks(chart, width))
    return _BOTTOM + _TOP + (_RANKING_ROW + _FURTHER_LINE * lines) * len(chart.categories)


def _upright_ticks(chart: Chart, width: float) -> tuple[tuple[float, str], ...]:
    """The name of a ranking's row is wrapped, so as to take less than half the width."""

    def wrapped(text: str) -> str:
        letters = int(len(text) * (width / 2 - 8) / breadth(text))
        return "\n".join(textwrap.wrap(text, letters, max_lines=3, placeholder="…"))

    ticks = ((place, printable(text)) for place, text in scales.y_scale(chart).ticks)
    return tuple((place, wrapped(text) if chart.categories and text else text) for place, text in ticks)


@dataclass(frozen=True)
class _Plot:
    """The scales, and where their low and high ends lie in the picture."""

    x: Scale
    y: Scale
    sides: tuple[float, float]
    ends: tuple[float, float]

    def point(self, across: float, up: float) -> tuple[float, float]:
        """Given in shares of the plot."""
        return float(_along(self.sides, across)), float(_along(self.ends, up))

    def across(self, x: ArrayLike) -> Floats:
        return _along(self.sides, self.x.share(x))

    def down(self, y: ArrayLike) -> Floats:
        return _along(self.ends, self.y.share(y))

    def at(self, x: float, y: float) -> tuple[float, float]:
        return float(self.across(x)), float(self.down(y))


def _along(ends: tuple[float, float], share: ArrayLike) -> Floats:
    return np.asarray(ends[0] + (ends[1] - ends[0]) * np.asarray(share, dtype=float))


def svg(chart: Chart, width: float, height: float) -> str:
    """`width` and `height` are in points. Words stay text, which the page sets with all the fonts that it has."""
    x, y, upright = scales.x_scale(chart), scales.y_scale(chart), _upright_ticks(chart, width)
    widest = max((breadth(text) for _, text in upright), default=0)
    left = min(widest + (8 if chart.categories else 23), width / 2)
    right = min(max(72.0 if chart.heatmap else 22.0, _overhang(chart, x, width - left)), width / 3)
    plot, picture = _Plot(x, y, (left, width - right), (height - _BOTTOM, _TOP)), Layer.picture(width, height)
    _axes(picture, plot, chart, upright)
    inside = picture.clipped(plot.sides, plot.ends)
    if chart.heatmap:
        _heatmap(inside, picture, plot, chart.heatmap)
    for span in chart.spans:
        inside.box(plot.across([span.start, span.end]).tolist(), plot.ends, fill=_COLOURS[span.colour], opacity=0.14)
    areas, lines, dots = (inside.add("g") for _ in range(3))
    for series, dash in zip(chart.series, dashes(chart), strict=True):
        if series.kind == "ranking":
            _ranking(areas, picture, plot, chart, series)
        elif floats(series.x).size:
            _series(areas, lines, dots, plot, series, dash)
    for marker in chart.markers:
        _marker(lines, picture, plot, marker)
    for label in place_labels(chart, x, y):
        _marker_label(picture, plot, label)
    for note in chart.notes:
        _note(picture, plot, note)
    return str(picture)


def _overhang(chart: Chart, x: Scale, room: float) -> float:
    """The right margin at which the words of a ranking still fit."""
    needs = [0.0]
    for series in (each for each in chart.series if each.kind == "ranking"):
        for length, text in zip(floats(series.x).tolist(), series.texts, strict=True):
            if (share := float(x.share(length)) if length > x.low else 0.0) <= _TURN:
                needs.append((breadth(text) + 7 - (1 - share) * room) / max(share, 0.1))
    return max(needs)


def _thinned(scale: Scale, room: float) -> tuple[tuple[float, str], ...]:
    """Every tick, or every second or third, as the labels have room."""
    if len(scale.ticks) < 2:
        return scale.ticks
    gap = room * min(np.diff([float(scale.share(place)) for place, _ in scale.ticks]))
    widest = CHARACTER * (1 + max(len(text) for _, text in scale.ticks))
    return scale.ticks[:: max(math.ceil(widest / gap), 1)]


def _axes(picture: Layer, plot: _Plot, chart: Chart, upright: tuple[tuple[float, str], ...]) -> None:
    (left, right), (bottom, _), middle = plot.sides, plot.ends, plot.point(0.5, 0.5)
    for place, text in _thinned(plot.x, right - left):
        if plot.x.shows(place):
            picture.words(text, (float(plot.across(place)), bottom + 2.5), (0.5, 0), _INK)
            if chart.categories:
                picture.line(plot.across(place), plot.ends, _GRID, 0.6)
    gap = 6 if chart.categories and plot.x.log else 3  # A dot may sit on the axis itself.
    for place, text in upright:
        if plot.y.shows(place):
            picture.words(text, (left - gap, float(plot.down(place))), (1, 0.5), _INK)
            if not (chart.categories or chart.heatmap):
                picture.line(plot.sides, plot.down(place), _GRID, 0.6)
    picture.line(plot.sides, bottom, _GREY, 0.6)
    picture.words(chart.x.title, (middle[0], bottom + 13.5), (0.5, 0), _GREY)
    if not chart.categories:
        picture.turned(2, middle[1]).words(chart.y.title, (0, 0), (0.5, 0), _GREY)


def _series(areas: Layer, lines: Layer, dots: Layer, plot: _Plot, series: Series, dash: Dash) -> None:
    colour, x = _COLOURS[series.colour], floats(series.x)
    across, down, low, high = plot.across(x), *(plot.down(floats(y)) for y in (series.y, series.low, series.high))
    match series.kind:
        case "theory" | "approximation":
            lines.line(across, down, colour, 1.2 if dash else 1.5, dash)
        case "paths":
            lines.add("g", opacity=0.8).line(across, down, colour, 0.5)
        case "band":
            for [run] in ndimage.find_objects(ndimage.label(np.isfinite(across + low + high))[0]):
                sides = np.append(across[run], across[run][::-1]), np.append(low[run], high[run][::-1])
                areas.shape(*sides, fill=colour, opacity=0.2)
        case "bars":
            half = 0.48 * np.diff(x).min() if x.size > 1 else 0.5
            for place, top in zip(x, down.tolist(), strict=True):
                sides = plot.across([place - half, place + half]).tolist()
                areas.box(sides, (float(plot.down(0)), top), fill=colour, opacity=0.55)
        case "points" | "simulation":
            for place, *ends in zip(across, low, high, strict=False):
                dots.line(place, ends, colour, 0.8)
            for point in np.column_stack([across, down])[np.isfinite(across + down)].tolist():
                dots.dot(point[0], point[1], 4.2 if series.kind == "simulation" else 3, fill=colour)


def _ranking(areas: Layer, picture: Layer, plot: _Plot, chart: Chart, series: Series) -> None:
    """Bars; or dots on a log scale, where a length would mean nothing."""
    x = plot.x
    colour, least, gap = _COLOURS[series.colour], x.low if x.log else 0.0, 6 if x.log else 3
    rows = zip(series.labels, floats(series.x).tolist(), series.texts, strict=True)
    for (label, length, text), start in zip(rows, floats(series.low).tolist() or cycle([least]), strict=False):
        row, end = chart.categories.index(label), length if length > least else least
        across, down = plot.at(end, row)
        if not x.log:
            areas.box(plot.across([start, end]).tolist(), plot.down([row - 0.31, row + 0.31]).tolist(), fill=colour)
        elif not math.isnan(length):
            areas.line(plot.sides, down, _GRID, 0.6)
            picture.dot(across, down, 7.5, fill=colour)
        if text and float(x.share(end)) <= _TURN:
            picture.words(text, (across + gap, down), (0, 0.5), _INK, backing=_PAPER)
        elif text:
            ink, backing = (_INK, _PAPER) if x.log else (_PAPER, colour)
            picture.words(text, (across - gap, down), (1, 0.5), ink, backing=backing)


def _heatmap(inside: Layer, picture: Layer, plot: _Plot, heatmap: Heatmap) -> None:
    scale = scales.colour_scale(heatmap)
    shares = scale.share(np.clip(floats(heatmap.z), scale.low, scale.high))
    contours = contourpy.contour_generator(plot.across(heatmap.x), plot.down(heatmap.y), shares, line_type="Separate")
    left = plot.sides[1] + 10
    for band in range(_BANDS):
        # Each covers all that is higher too, which leaves no seams.
        colour, low = _heat((band + 0.5) / _BANDS), band / _BANDS
        for points, starts in zip(*contours.filled(low - 1e-9, 2), strict=True):
            outlines = np.insert(points, starts[1:-1].astype(int), np.nan, axis=0)
            inside.shape(*outlines.T, fill=colour, fill_rule="evenodd")
        picture.box((left, left + 7), _along(plot.ends, [low, 1]).tolist(), fill=colour)
    for points in contours.lines(float(scale.share(heatmap.level))) if heatmap.level is not None else ():
        across, down = np.asarray(points).T
        inside.line(across, down, _INK, 1.3)
    for place, text in scale.ticks:
        picture.words(text, (left + 10, float(_along(plot.ends, scale.share(place)))), (0, 0.5), _INK)
    beyond = left + 16 + max((breadth(text) for _, text in scale.ticks), default=0)
    picture.turned(beyond, plot.point(0.5, 0.5)[1]).words(heatmap.scale.title, (0, 0), (0.5, 0), _GREY)


def _heat(share: float) -> str:
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in palette.HEAT), strict=True)
    return "#" + bytes(round(np.interp(share, np.linspace(0, 1, len(each)), each)) for each in channels).hex()


def _marker(lines: Layer, picture: Layer, plot: _Plot, marker: Marker) -> None:
    colour = _COLOURS[marker.colour]
    if marker.x is None:
        lines.line(plot.sides, plot.down(marker.y or 0), colour, 0.8, (1.5, 2))
    elif marker.y is None:
        lines.line(plot.across(marker.x), plot.ends, colour, 0.8, (1.5, 2))
    elif plot.x.shows(marker.x) and plot.y.shows(marker.y):
        diamond = floats(plot.at(marker.x, marker.y))[:, None] + 4.2 * floats([[-1, 0, 1, 0], [0, 1, 0, -1]])
        picture.shape(*diamond, fill=colour, stroke=_PAPER)


def _marker_label(picture: Layer, plot: _Plot, label: Label) -> None:
    marker, (across, down) = label.marker, plot.point(label.across, label.up)
    gap = 3.5 if marker.x is not None and marker.y is not None else 1.0
    at = across + (gap if label.right else -gap), down - label.side * gap
    anchor, backing = (not label.right, (1 + label.side) / 2), _PAPER if label.side == ON else ""
    picture.words(marker.label, at, anchor, _COLOURS[marker.colour], backing=backing, weight="bold")


def _note(picture: Layer, plot: _Plot, note: Note) -> None:
    tip, way = complex(*plot.at(note.x, note.y)), _POINTS_A_PIXEL * complex(note.right, -note.up)
    if way:
        head = tip + way / abs(way) * np.array([1, 4.5 + 1.6j, 4.5 - 1.6j])
        picture.line([head[0].real, (tip + way).real], [head[0].imag, (tip + way).imag], _INK, 0.6)
        picture.shape(head.real, head.imag, fill=_INK)
    picture.words(note.text, ((tip + way).real, (tip + way).imag), (0.5, 0.5), _INK, backing=_PAPER)
