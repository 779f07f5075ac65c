"""Read findings as a director would."""

import json
import re
from dataclasses import replace

import numpy as np

from ruin_core import RuinError
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruinboard.charts import Chart, plotly_json
from ruinboard.content.figures import Table


class BriefSampling(Sampling):
    """Gives up early on long paths, which heavy tails have."""

    budget = 2e6


CALCULATOR = AtOnce(BriefSampling(paths=200))
UNREADABLE = re.compile(r"\bnan\b|\binf\b|\de[-+]\d|…|not known")


def changed(scenario, loading=None, **fields):
    """A classical scenario with other claims or another margin."""
    model = replace(scenario.model, **fields)
    return replace(scenario, model=model.with_loading(scenario.model.loading if loading is None else loading))


def said(finding):
    return f"{finding.answer.sentence} {finding.answer.verdict}".strip()


def words(finding):
    parts = [said(finding) if finding.answer else "", finding.lead, *finding.notes]
    parts += [chart.alt if isinstance(chart, Chart) else str(chart) for chart in finding.charts]
    parts += [str(table) for table in finding.tables if isinstance(table, RuinError)]
    return " ".join([*parts, *(cell for row in rows(finding).values() for cell in row)])


def rows(finding):
    tables = [table for table in finding.tables if isinstance(table, Table)]
    return {row[0]: tuple(row[1:]) for table in tables for row in table.rows}


def readable(finding):
    """Finished, with no number that a director should not have to read, and with charts that can be drawn."""
    assert None not in (*finding.charts, *finding.tables)
    assert not UNREADABLE.search(words(finding)), words(finding)
    for chart in finding.charts:
        if isinstance(chart, Chart):
            assert json.loads(json.dumps(plotly_json.payload(chart), allow_nan=False))["traces"]
    return finding


def curve(chart, name):
    """One series of a chart, as its x and y."""
    series = next(series for series in chart.series if series.name == name)
    return np.asarray(series.x), np.asarray(series.y)


def at(chart, name, place):
    x, y = curve(chart, name)
    (index,) = np.flatnonzero(np.isclose(x, place, rtol=1e-9, atol=0))
    return y[index]
