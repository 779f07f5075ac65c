"""A chart description as SVG. Its title and legend are set by the page around it."""

import io
import math
import textwrap
import threading
import unicodedata
import warnings
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from ruinboard.charts import Chart, Heatmap, Marker, Series, palette, scales
from ruinboard.charts.description import floats
from ruinboard.charts.labels import Label, place_labels
from ruinboard.charts.scales import Scale
from ruinboard.report.document import printable

# On and off, in line widths.
Dash = tuple[float, ...]

_COLOURS = palette.LIGHT
_DASHES: tuple[Dash, ...] = ((4, 2), (1, 1.5), (4, 1.5, 1, 1.5), (8, 2))
_POINTS_AN_INCH = 72
_FONT = 7.0
_CHARACTER = 0.6 * _FONT
_POINTS_A_PIXEL = 0.55
_BOTTOM, _TOP, _RANKING_ROW, _FURTHER_LINE = 26.0, 11.0, 14.0, 6.0
_TURN = 0.55  # Beyond this share of the axis, the words of a ranking's row stand to the left of its end.
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.95}
# Matplotlib shares fonts between figures, and the site makes packs on several threads.
_ONE_AT_A_TIME = threading.Lock()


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
        letters = int(len(text) * (width / 2 - 8) / (_CHARACTER * _breadth(text)))
        return "\n".join(textwrap.wrap(text, letters, max_lines=3, placeholder="…"))

    ticks = ((place, printable(text)) for place, text in scales.y_scale(chart).ticks)
    return tuple((place, wrapped(text) if chart.categories and text else text) for place, text in ticks)


def svg(chart: Chart, width: float, height: float) -> str:
    """`width` and `height` are in points. Words stay text, which the page sets with all the fonts that it has."""
    with _ONE_AT_A_TIME, warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none"}):
        warnings.filterwarnings("ignore", "Glyph .* missing from font|Matplotlib currently does not support")
        figure = Figure(figsize=(width / _POINTS_AN_INCH, height / _POINTS_AN_INCH))
        _draw(figure, chart, width, height)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata={"Date": None})
        return text.getvalue()


def _draw(figure: Figure, chart: Chart, width: float, height: float) -> None:
    x, y, upright = scales.x_scale(chart), scales.y_scale(chart), _upright_ticks(chart, width)
    left = _CHARACTER * max((_breadth(text) for _, text in upright), default=0) + (8 if chart.categories else 23)
    left, right, bottom, top = min(left, width / 2), 72.0 if chart.heatmap else 22.0, _BOTTOM, _TOP
    right = min(max(right, _overhang(chart, x, width - left)), width / 3)
    axes = figure.add_axes((left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height))
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high), axisbelow=True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set(color=_COLOURS["grey"], linewidth=0.6)
    if chart.heatmap:
        bar = figure.add_axes((1 - (right - 10) / width, bottom / height, 7 / width, 1 - (bottom + top) / height))
        _heatmap(axes, bar, chart.heatmap)
    else:
        axes.grid(axis="x" if chart.categories else "y", color=_COLOURS["grid"], linewidth=0.6)
    _label(axes.xaxis, chart.x.title, _thinned(x, width - left - right))
    _label(axes.yaxis, "" if chart.categories else chart.y.title, upright)
    if chart.categories and x.log:  # A dot may sit on the axis itself.
        axes.yaxis.set_tick_params(pad=6)
    for span in chart.spans:
        axes.axvspan(span.start, span.end, color=_COLOURS[span.colour], alpha=0.14, linewidth=0)
    for series, dash in zip(chart.series, dashes(chart), strict=True):
        if series.kind == "ranking":
            _ranking(axes, chart, series, x)
        elif floats(series.x).size:
            _series(axes, series, dash)
    for marker in chart.markers:
        _marker(axes, marker, x, y)
    for label in place_labels(chart, x, y):
        _marker_label(axes, label)
    for note in chart.notes:
        offset = note.right * _POINTS_A_PIXEL, note.up * _POINTS_A_PIXEL
        arrow = {"arrowstyle": "-|>", "color": _COLOURS["ink"], "linewidth": 0.6, "shrinkA": 0, "shrinkB": 1}
        _write(axes, note.text, (note.x, note.y), offset, ha="center", va="center", arrowprops=arrow, bbox=_BACKING)


def _overhang(chart: Chart, x: Scale, room: float) -> float:
    """The right margin at which the words of a ranking still fit."""
    needs = [0.0]
    for series in (each for each in chart.series if each.kind == "ranking"):
        for length, text in zip(floats(series.x).tolist(), series.texts, strict=True):
            if (share := float(x.share(length)) if length > x.low else 0.0) <= _TURN:
                needs.append((_CHARACTER * _breadth(text) + 7 - (1 - share) * room) / max(share, 0.1))
    return max(needs)


def _breadth(text: str) -> float:
    """Of its longest line, in `_CHARACTER`s."""
    widths = (
        (1.7 if unicodedata.east_asian_width(each) in "WF" else 0.9 for each in line) for line in text.split("\n")
    )
    return max(map(sum, widths))


def _thinned(scale: Scale, room: float) -> tuple[tuple[float, str], ...]:
    """Every tick, or every second or third, as the labels have room."""
    if len(scale.ticks) < 2:
        return scale.ticks
    gap = room * min(np.diff([float(scale.share(place)) for place, _ in scale.ticks]))
    widest = _CHARACTER * (1 + max(len(text) for _, text in scale.ticks))
    return scale.ticks[:: max(math.ceil(widest / gap), 1)]


def _label(axis: DrawnAxis, title: str, ticks: tuple[tuple[float, str], ...]) -> None:
    texts = ["\n".join(map(printable, text.split("\n"))) for _, text in ticks]
    axis.set_ticks([place for place, _ in ticks], texts, parse_math=False)
    axis.set_minor_locator(NullLocator())
    axis.set_tick_params(length=0, pad=3, labelsize=_FONT, labelcolor=_COLOURS["ink"])
    axis.set_label_text(printable(title), fontsize=_FONT, color=_COLOURS["grey"], parse_math=False)


def _write(axes: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], **look: Any) -> None:
    """Without `parse_math`, dollar signs in a user's text would start a formula."""
    usual: dict[str, Any] = {"color": _COLOURS["ink"], "fontsize": _FONT, "annotation_clip": False}
    axes.annotate(printable(text), at, offset, textcoords="offset points", parse_math=False, **usual | look)


def _series(axes: Axes, series: Series, dash: Dash) -> None:
    colour, x, y = _COLOURS[series.colour], floats(series.x), floats(series.y)
    match series.kind:
        case "theory" | "approximation":
            axes.plot(x, y, color=colour, linewidth=1.2 if dash else 1.5, linestyle=(0, dash) if dash else "-")
        case "paths":
            axes.plot(x, y, color=colour, linewidth=0.5, alpha=0.8)
        case "band":
            axes.fill_between(x, floats(series.low), floats(series.high), color=colour, alpha=0.2, linewidth=0)
        case "bars":
            axes.bar(x, y, 0.96 * np.diff(x).min() if x.size > 1 else 1, color=colour, alpha=0.55)
        case "points" | "simulation":
            if floats(series.low).size:
                axes.vlines(x, floats(series.low), floats(series.high), color=colour, linewidth=0.8, zorder=3)
            axes.plot(x, y, "o", color=colour, markersize=3.2 if series.kind == "simulation" else 2, zorder=3)


def _ranking(axes: Axes, chart: Chart, series: Series, x: Scale) -> None:
    """Bars; or dots on a log scale, where a length would mean nothing."""
    colour, least = _COLOURS[series.colour], x.low if x.log else 0.0
    rows = zip(series.labels, floats(series.x).tolist(), series.texts, strict=True)
    for (label, length, text), start in zip(rows, floats(series.low).tolist() or cycle([least]), strict=False):
        row, end = chart.categories.index(label), length if length > least else least
        if not x.log:
            axes.barh(row, end - start, 0.62, start, color=colour)
        elif not math.isnan(length):
            axes.axhline(row, color=_COLOURS["grid"], linewidth=0.6, zorder=0.6)
            axes.plot(end, row, "o", color=colour, markersize=6.5, clip_on=False, zorder=4)
        if not text:
            continue
        gap, look = 6 if x.log else 3, {"va": "center", "bbox": _BACKING}
        if float(x.share(end)) <= _TURN:
            _write(axes, text, (end, row), (gap, 0), ha="left", **look)
            continue
        if not x.log:
            look |= {"color": "white", "bbox": _BACKING | {"facecolor": colour, "alpha": 1, "pad": 0}}
        _write(axes, text, (end, row), (-gap, 0), ha="right", **look)


def _heatmap(axes: Axes, bar: Axes, heatmap: Heatmap) -> None:
    scale = scales.colour_scale(heatmap)
    shares = scale.share(np.clip(floats(heatmap.z), scale.low, scale.high))
    grid, colours = (floats(heatmap.x), floats(heatmap.y), shares), LinearSegmentedColormap.from_list("", palette.HEAT)
    levels = np.linspace(0, 1, 26)
    # Edges in the colour of their band leave no seams.
    axes.contourf(*grid, levels=levels, cmap=colours, extend="both").set(edgecolor="face", linewidth=0.3)
    if heatmap.level is not None and shares.min() < (level := float(scale.share(heatmap.level))) < shares.max():
        axes.contour(*grid, levels=[level], colors=_COLOURS["ink"], linewidths=1.3)
    bar.pcolormesh([0, 1], levels, levels[1:, None], cmap=colours, edgecolors="face", linewidth=0.3)
    bar.set(xticks=[], frame_on=False)
    bar.yaxis.tick_right()
    bar.yaxis.set_label_position("right")
    _label(bar.yaxis, heatmap.scale.title, tuple((float(scale.share(place)), text) for place, text in scale.ticks))


def _marker(axes: Axes, marker: Marker, x: Scale, y: Scale) -> None:
    colour = _COLOURS[marker.colour]
    line: dict[str, Any] = {"color": colour, "linewidth": 0.8, "linestyle": (0, (1.5, 2))}
    if marker.x is None:
        axes.axhline(marker.y or 0, **line)
    elif marker.y is None:
        axes.axvline(marker.x, **line)
    elif all(-0.001 <= share <= 1.001 for share in (x.share(marker.x), y.share(marker.y))):
        axes.plot(marker.x, marker.y, "D", color=colour, markersize=6, markeredgecolor="white", zorder=5, clip_on=False)


def _marker_label(axes: Axes, label: Label) -> None:
    marker = label.marker
    gap = 4.0 if marker.x is not None and marker.y is not None else 1.5
    _write(
        axes,
        marker.label,
        (label.across, label.up),
        (gap if label.right else -gap, gap if label.above else -gap),
        xycoords="axes fraction",
        ha="left" if label.right else "right",
        va="bottom" if label.above else "top",
        color=_COLOURS[marker.colour],
        weight="bold",
    )
