"""A chart's shapes lie where its axes say that they should."""

import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from ruinboard.charts import Axis, Chart, Heatmap, Marker, Series, palette
from ruinboard.report import drawing


def drawn(*series, x=None, y=None, **more):
    chart = Chart("", x or Axis("x", low=0, high=10), y or Axis("y", low=0, high=100), series, "", **more)
    return ElementTree.fromstring(drawing.svg(chart, 400, 200))


def runs(picture, colour, paint="stroke"):
    paths = (each.get("d") for each in picture.iterfind(".//{*}path") if each.get(paint) == palette.LIGHT[colour])
    return [np.array(re.findall(r"([-.\d]+),([-.\d]+)", run), float) for d in paths for run in d.split("M")[1:]]


def tick(picture, text, side):
    """An upright tick's baseline is a little below its place."""
    [found] = (each for each in picture.iterfind(".//{*}text") if each.text == text)
    return float(found.get(side)) - 2.555 * (side == "y")


def test_a_line_passes_its_ticks_and_breaks_where_it_has_no_value():
    picture = drawn(Series("theory", "", [2, 4, 5, 6, 8], [20, 40, math.nan, 80, 60]))
    expected = [[("2", "20"), ("4", "40")], [("6", "80"), ("8", "60")]]
    places = [[(tick(picture, x, "x"), tick(picture, y, "y")) for x, y in run] for run in expected]
    assert np.array(runs(picture, "blue")) == pytest.approx(np.array(places), abs=0.02)
    assert tick(picture, "80", "y") < tick(picture, "20", "y")


def test_a_limit_on_a_log_scale_lies_between_its_decades():
    chances = Axis("", "probability", log=True, low=1e-4, high=1)
    picture = drawn(y=chances, markers=[Marker("Limit", y=0.01 / math.sqrt(10), colour="red")])
    [line] = runs(picture, "red")
    assert line[:, 1] == pytest.approx((tick(picture, "1%", "y") + tick(picture, "0.1%", "y")) / 2, abs=0.02)


def test_a_band_leaves_a_gap_where_it_has_no_value():
    picture = drawn(Series("band", "", [2, 4, 5, 6, 8], low=[20, 20, math.nan, 20, 20], high=[40] * 5))
    corners = [(*run.min(axis=0), *run.max(axis=0)) for run in runs(picture, "blue", "fill")]
    top, bottom = tick(picture, "40", "y"), tick(picture, "20", "y")
    expected = [(tick(picture, left, "x"), top, tick(picture, right, "x"), bottom) for left, right in ("24", "68")]
    assert np.array(corners) == pytest.approx(np.array(expected), abs=0.02)


def test_a_bar_of_a_walk_runs_from_its_start_to_its_end():
    picture = drawn(Series("ranking", "", [8], low=[2], labels=["Plan"], texts=[""]))
    [bar] = runs(picture, "blue", "fill")
    assert (bar[:, 0].min(), bar[:, 0].max()) == pytest.approx([tick(picture, x, "x") for x in "28"], abs=0.02)


def test_a_heatmaps_level_is_drawn_where_it_is_reached():
    x = np.linspace(0, 10, 4)
    picture = drawn(heatmap=Heatmap(x, [0, 100], [1000 * x, 1000 * x], Axis("z"), level=4000))
    [line] = runs(picture, "ink")
    assert line[:, 0] == pytest.approx(tick(picture, "4", "x"), abs=0.02)


def test_a_users_words_stay_words():
    name = '<g/> & "$x$"'
    picture = drawn(markers=[Marker(name, x=1)], x=Axis(name))
    assert [each.text for each in picture.iterfind(".//{*}text")].count(name) == 2
