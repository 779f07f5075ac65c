"""A chart description as the JSON that static/chart.js hands to Plotly.

Colours are palette names and sizes are for a 14-pixel font: the browser fits both to the theme in use.
"""

import html
import math
import textwrap
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ruinboard import wording
from ruinboard.charts import palette, scales
from ruinboard.charts.description import Axis, Chart, Heatmap, Marker, Series, floats
from ruinboard.charts.labels import ABOVE, BELOW, ON, Label, place_labels
from ruinboard.charts.scales import Scale

Json = dict[str, Any]

DASHES = ("dash", "dot", "dashdot", "longdash")
_CHARACTER_WIDTH, _ROW_NAME = 7.2, 30
_DOT, _STANDOFF = 15, 6


def payload(chart: Chart) -> Json:
    """Everything the browser needs. There is one layout for each y scale on offer, the first shown at first."""
    dashes = cycle(DASHES)
    styled = [(series, next(dashes) if series.kind == "approximation" else "solid") for series in chart.series]
    traces = _heatmap_traces(chart, chart.heatmap) if chart.heatmap else []
    traces += [_trace(chart, series, dash) for series, dash in styled]
    traces += [_point(marker) for marker in chart.markers if marker.x is not None and marker.y is not None]
    swatches: dict[str, str] = {"ranking": "points"} if chart.x.log else {}
    legend = [(s.name, swatches.get(s.kind, s.kind), s.colour, dash) for s, dash in styled if s.listed]
    legend += [(span.label, "band", span.colour, "solid") for span in chart.spans]
    if chart.heatmap:
        legend.append((chart.heatmap.level_name, "theory", "ink", "solid"))
    logs = (chart.y.log, not chart.y.log) if chart.offer_log else (chart.y.log,)
    return {
        "title": chart.title,
        "alt": chart.alt,
        "legend": [entry for entry in dict.fromkeys(legend) if entry[0]],
        "levels": [
            (each.label, "theory", each.colour, "dot") for each in chart.markers if each.x is None and each.label
        ],
        "traces": traces,
        "layouts": [_layout(chart, scales.x_scale(chart), scales.y_scale(chart, log=log)) for log in logs],
        "follows": next((marker.follows for marker in chart.markers if marker.follows), None),
        "csv": chart.to_csv(),
        "file": f"{wording.file_stem(chart.title, 'chart')}.csv",
        "palettes": {"light": palette.LIGHT, "dark": palette.DARK},
    }


def _text(text: str) -> str:
    """Plotly reads some HTML in every label."""
    return html.escape(text, quote=False)


def _values(values: ArrayLike) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in floats(values).tolist()]


def _trace(chart: Chart, series: Series, dash: str) -> Json:
    colour, x, y = series.colour, _values(series.x), _values(series.y)
    trace: Json = {"type": "scatter", "mode": "lines", "x": x, "y": y, "hoverinfo": "skip"}
    match series.kind:
        case "theory" | "approximation":
            trace["line"] = {"color": colour, "width": 3 if series.kind == "theory" else 2.2, "dash": dash}
        case "paths":
            return trace | {"line": {"color": colour, "width": 1.3}, "opacity": 0.8}
        case "band":
            outline = {"x": x + x[::-1], "y": _values(series.high) + _values(series.low)[::-1]}
            return trace | outline | {"mode": "none", "fill": "toself", "fillcolor": colour, "opacity": 0.2}
        case "points":
            trace |= {"mode": "markers", "marker": {"color": colour, "size": 5}}
        case "simulation":
            trace |= {"mode": "markers", "marker": {"color": colour, "size": 8}, "cliponaxis": False}
            trace["error_y"] = _intervals(series, series.y, colour)
        case "bars":
            trace = {"type": "bar", "x": x, "y": y, "marker": {"color": colour}, "opacity": 0.55}
        case "ranking":
            return _ranking(chart, series)
    return trace | {"hoverinfo": "text", "hovertext": _hover(chart, series)}


def _ranking(chart: Chart, series: Series) -> Json:
    trace: Json = {"y": [chart.categories.index(label) for label in series.labels], "hoverinfo": "skip"}
    if not chart.x.log:
        bars = {"type": "bar", "orientation": "h", "width": 0.62, "marker": {"color": series.colour}}
        starts = floats(series.low)
        lengths = {"x": _values(floats(series.x) - starts), "base": _values(starts)} if starts.size else {}
        return trace | bars | (lengths or {"x": _values(series.x)})
    dots = {"type": "scatter", "mode": "markers", "marker": {"color": series.colour, "size": _DOT}}
    return trace | dots | {"x": _values(np.maximum(floats(series.x), scales.x_scale(chart).low)), "cliponaxis": False}


def _intervals(series: Series, centre: ArrayLike, colour: str) -> Json:
    if not floats(series.low).size:
        return {"visible": False}
    above, below = floats(series.high) - floats(centre), floats(centre) - floats(series.low)
    return {"array": _values(above), "arrayminus": _values(below), "color": colour, "thickness": 1.5, "width": 4}


def _hover(chart: Chart, series: Series) -> list[str]:
    name = f"{_text(series.name)}<br>" if series.name else ""
    highs = _values(series.high) or [None] * floats(series.x).size

    def reading(y: float, high: float | None) -> str:
        return f"below {scales.label(chart.y, high)}" if y == 0 and high else scales.label(chart.y, y)

    return [
        "" if x is None or y is None else f"{name}{scales.label(chart.x, x)}: <b>{reading(y, high)}</b>"
        for x, y, high in zip(_values(series.x), _values(series.y), highs, strict=True)
    ]


def _point(marker: Marker) -> Json:
    style = {"color": marker.colour, "size": 14, "symbol": "diamond", "line": {"color": "paper", "width": 2}}
    place = {"x": _values(marker.x or 0), "y": _values(marker.y or 0), "name": marker.follows}
    return {"type": "scatter", "mode": "markers", **place, "marker": style, "hoverinfo": "skip", "cliponaxis": False}


def _heatmap_traces(chart: Chart, heatmap: Heatmap) -> list[Json]:
    scale = scales.colour_scale(heatmap)
    z = floats(heatmap.z)
    shades = np.clip(z, scale.low, scale.high)
    grid = {
        "x": _values(heatmap.x),
        "y": _values(heatmap.y),
        "z": [_values(row) for row in (np.log10(shades) if scale.log else shades)],
    }
    columns = [scales.label(chart.x, x) for x in floats(heatmap.x).tolist()]
    rows = [scales.label(chart.y, y) for y in floats(heatmap.y).tolist()]
    hover = [
        [f"{x}, {y}: <b>{scales.label(heatmap.scale, value)}</b>" for x, value in zip(columns, row, strict=True)]
        for y, row in zip(rows, z.tolist(), strict=True)
    ]
    bar = {
        "title": {"text": _text(heatmap.scale.title), "side": "right"},
        "tickvals": [_place(scale, value) for value, _ in scale.ticks],
        "ticktext": [_text(text) for _, text in scale.ticks],
        "thickness": 14,
        "outlinewidth": 0,
    }
    colours = [[index / (len(palette.HEAT) - 1), colour] for index, colour in enumerate(palette.HEAT)]
    limits = {"zmin": _place(scale, scale.low), "zmax": _place(scale, scale.high), "zsmooth": "best"}
    shown = {"colorscale": colours, "colorbar": bar, "hoverinfo": "text", "text": hover}
    traces = [{"type": "heatmap", **grid, **limits, **shown}]
    if heatmap.level is not None:
        level = _place(scale, heatmap.level)
        contours = {"start": level, "end": level, "size": 1, "coloring": "none"}
        line = {"color": palette.LIGHT["ink"], "width": 2.5}
        traces.append({"type": "contour", **grid, "contours": contours, "line": line, "hoverinfo": "skip"})
    return traces


def _place(scale: Scale, value: float) -> float:
    """Plotly wants ranges and annotations on a log axis as logarithms."""
    return math.log10(max(value, 1e-300)) if scale.log else float(value)


def _axis(axis: Axis, scale: Scale, *, grid: bool) -> Json:
    return {
        "title": {"text": _text(axis.title), "standoff": 10, "font": {"size": 14}},
        "type": "log" if scale.log else "linear",
        "range": [_place(scale, scale.low), _place(scale, scale.high)],
        "tickvals": [value for value, _ in scale.ticks],
        "ticktext": [_text(text) for _, text in scale.ticks],
        "ticklabelstandoff": _STANDOFF,
        "tickangle": 0,
        "showgrid": grid,
        "gridcolor": "grid",
        "zerolinecolor": "grey",
        "zeroline": grid,
        "fixedrange": True,
    }


def _layout(chart: Chart, x: Scale, y: Scale) -> Json:
    # A long name of a row would leave no room for the chart.
    names = [textwrap.wrap(text, _ROW_NAME, max_lines=2, placeholder="…") for _, text in y.ticks]
    widest = max([7, *(len(line) for name in names for line in name)])
    left = widest * _CHARACTER_WIDTH + (44 if chart.y.title and not chart.categories else 16)
    y_axis = Axis("") if chart.categories else chart.y
    y_ticks: Json = {"ticktext": ["<br>".join(map(_text, name)) for name in names]}
    if chart.categories:
        y_ticks |= {"zeroline": False, "showgrid": x.log}
        if x.log:  # A dot may sit on the axis itself.
            left += _DOT / 2
            y_ticks["ticklabelstandoff"] = _STANDOFF + _DOT // 2
    return {
        "xaxis": _axis(chart.x, x, grid=bool(chart.categories)) | {"showline": True, "linecolor": "grey"},
        "yaxis": _axis(y_axis, y, grid=True) | y_ticks,
        "margin": {"l": left, "r": 110 if chart.heatmap else 34, "t": 22, "b": 54},
        "shapes": _shapes(chart),
        "annotations": _annotations(chart, x, y),
        "showlegend": False,
        "barmode": "overlay",
        "bargap": 0.04,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "paper", "bordercolor": "grey", "font": {"color": "ink"}},
    }


def _shapes(chart: Chart) -> list[Json]:
    upright = {"yref": "paper", "y0": 0, "y1": 1}
    shading = {"type": "rect", "opacity": 0.16, "line": {"width": 0}, "layer": "below", **upright}
    shapes = [shading | {"x0": span.start, "x1": span.end, "fillcolor": span.colour} for span in chart.spans]
    for marker in chart.markers:
        line = {"type": "line", "line": {"color": marker.colour, "width": 1.5, "dash": "dot"}, "name": marker.follows}
        if marker.y is None:
            shapes.append(line | upright | {"x0": marker.x, "x1": marker.x})
        elif marker.x is None:
            shapes.append(line | {"xref": "paper", "x0": 0, "x1": 1, "y0": marker.y, "y1": marker.y})
    return shapes


def _annotations(chart: Chart, x: Scale, y: Scale) -> list[Json]:
    labels = [_marker_label(label) for label in place_labels(chart, x, y)]
    for note in chart.notes:
        arrow = {"ax": note.right, "ay": -note.up, "arrowcolor": "ink", "arrowwidth": 1.2, "arrowhead": 2}
        place = {"x": _place(x, note.x), "y": _place(y, note.y)}
        look = {"bgcolor": "paper", **arrow} if note.right or note.up else {"showarrow": False}
        labels.append({"text": _text(note.text).replace("\n", "<br>"), **place, **look})
    for series in chart.series:
        for row, length, text in zip(series.labels, _values(series.x), series.texts, strict=False):
            if not text:
                continue
            end = max(length or 0, x.low if x.log else 0)
            gap = 11 if x.log else 4
            side: Json = {"xanchor": "left", "xshift": gap, "bgcolor": "paper"}
            if x.share(end) > 0.6:
                on_bar = {} if x.log else {"bgcolor": series.colour, "font": {"color": "paper"}}
                side |= {"xanchor": "right", "xshift": -gap} | on_bar
            place = {"x": _place(x, end), "y": chart.categories.index(row)}
            labels.append({"text": _text(text), "showarrow": False, **place, **side})
    return labels


def _marker_label(label: Label) -> Json:
    gap = 8 if label.marker.x is not None and label.marker.y is not None else 2
    return {
        "text": f"<b>{_text(label.marker.label)}</b>",
        "font": {"color": label.marker.colour},
        "name": "level" if label.marker.x is None else label.marker.follows,
        "showarrow": False,
        "xref": "paper",
        "x": label.across,
        "xanchor": "left" if label.right else "right",
        "xshift": gap if label.right else -gap,
        "yref": "paper",
        "y": label.up,
        "yanchor": {ABOVE: "bottom", ON: "middle", BELOW: "top"}[label.side],
        "yshift": label.side * (gap - 2),
        **({"bgcolor": "paper"} if label.side == ON else {}),
    }
