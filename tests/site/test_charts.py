import csv
import io
import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruinboard.charts import Axis, Chart, Heatmap, Marker, Note, Series, Span, scales
from ruinboard.charts.labels import ABOVE, BELOW, ON, place_labels
from ruinboard.charts.plotly_json import payload

MARKUP = '=<a href="x">y</a>'
X, Y = [0, 1, 2], [0.5, 1e-5, np.nan]
EVERY_KIND = Chart(
    MARKUP,
    Axis(MARKUP),
    Axis(MARKUP, "probability", log=True),
    [
        Series(kind, MARKUP, X, Y, Y, Y)
        for kind in ("theory", "simulation", "approximation", "band", "bars", "paths", "points")
    ],
    MARKUP,
    [Marker(MARKUP, x=1), Marker(MARKUP, y=0.1), Marker(MARKUP, 1, 0.1)],
    [Span(MARKUP, 0, 1)],
    [Note(MARKUP, 1, 0.1)],
    offer_log=True,
)
RANKING = Chart(
    "", Axis(""), Axis(""), [Series("ranking", "", [1, np.nan], labels=[MARKUP, "b"], texts=[MARKUP, ""])], ""
)
MAP = Chart(
    "",
    Axis(""),
    Axis(""),
    [],
    "",
    heatmap=Heatmap([0, 1], [2, 3], [[1, 0.1], [0, np.nan]], Axis(MARKUP, log=True), 0.5),
)


@pytest.mark.parametrize("chart", [EVERY_KIND, RANKING, MAP])
def test_plotly_accepts_every_kind_and_is_given_no_markup(chart):
    drawing = payload(chart)
    for layout in drawing["layouts"]:
        text = json.dumps({"data": drawing["traces"], "layout": layout}, allow_nan=False)
        assert "<a" not in text
        go.Figure(json.loads(re.sub(r'color": "\w+"', 'color": "black"', text)))


def test_the_csv_holds_exact_numbers_and_no_formula():
    heading, first, second, *_ = csv.reader(io.StringIO(EVERY_KIND.to_csv()))
    assert heading[1] == first[0] == f"'{MARKUP}"
    assert [float(cell) for cell in second[1:3]] == [1, 1e-5]


@given(st.lists(st.floats(0, 1), min_size=1, max_size=4), st.booleans())
def test_a_probability_axis_has_a_range_and_plain_distinct_ticks(values, log):
    chart = Chart("", Axis(""), Axis("", "probability", log=log), [Series("theory", "", values, values)], "")
    scale = scales.y_scale(chart)
    texts = [text for _, text in scale.ticks]
    assert scale.low < scale.high
    assert texts
    assert len(set(texts)) == len(texts)
    assert not any(re.search(r"\de", text) or len(text) > 24 for text in texts)


def test_simulated_dots_do_not_move_the_axis_when_they_arrive():
    line, dots = Series("theory", "", [0, 1], [0.5, 0.01]), Series("simulation", "", [1], [1e-4], [0], [0.9])
    before, after = (Chart("", Axis(""), EVERY_KIND.y, series, "") for series in ([line], [line, dots]))
    assert scales.y_scale(before) == scales.y_scale(after)


@pytest.mark.parametrize(("y", "right", "side"), [([1, 0], True, ABOVE), ([0, 1], True, BELOW)])
def test_a_label_keeps_off_the_line(y, right, side):
    chart = Chart("", Axis(""), Axis(""), [Series("theory", "", [0, 1], y)], "", [Marker("Today", 0.5, 0.5)])
    [label] = place_labels(chart, scales.x_scale(chart), scales.y_scale(chart))
    assert (label.right, label.side) == (right, side)


@pytest.mark.parametrize(("worst", "on_the_line"), [(0, False), (-6, True)])
def test_levels_that_lie_close_are_each_named_on_their_own_line(worst, on_the_line):
    levels = [Marker("SCR", y=1), Marker("Target", y=1.5)]
    chart = Chart("", Axis(""), Axis(""), [Series("theory", "", [0, 1], [3, worst])], "", levels)
    scr, target = place_labels(chart, scales.x_scale(chart), scales.y_scale(chart))
    assert (scr.side == ON) == (target.side == ON) == on_the_line
    assert not scr.box[2] < target.up < scr.box[3]
    assert not target.box[2] < scr.up < target.box[3]


@pytest.mark.parametrize("ends", [[3.6, -6], [11, 9], [30, 28]])
def test_the_names_of_close_levels_stand_side_by_side(ends):
    levels = [Marker("SCR", y=1), Marker("Target 150%", y=1.5), Marker("Ruin", y=0)]
    chart = Chart("", Axis(""), Axis(""), [Series("theory", "", [0, 1], ends)], "", levels)
    labels = place_labels(chart, scales.x_scale(chart), scales.y_scale(chart))
    first, second, third = sorted(label.box for label in labels)
    assert first[1] < second[0]
    assert second[1] < third[0]
