"""A line's layers as a picture and a table, and its catastrophes by return period."""

import math

from ruin_core import Company, Cover, Line, Scenario
from ruin_core.company.layers import LayerOutlook, layer_outlook
from ruin_core.laws import ReturnPeriods
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Note, Series
from ruinboard.content import reshaping
from ruinboard.content.figures import Table

_RAREST = 1e-4  # The assumptions cannot carry more.
_OFTEN = 0.2  # From here a percentage reads better than odds.
_USUAL_PERIODS = (10.0, 50.0, 100.0, 200.0, 1000.0)


def _often(chance: float) -> str:
    if chance < _RAREST:
        return f"below {wording.odds(_RAREST)}"
    return f"1 in {wording.digits(1 / chance, 2)}" if chance < _OFTEN else f"{chance:.0%}"


def _fates(layer: Cover, outlook: LayerOutlook, is_topped: bool) -> list[str]:
    """Whatever passes a layer that `is_topped` hits the next. One that is always reinstated cannot be used up."""
    return [
        f"hit {_often(outlook.hit)}{' years' * (outlook.hit < _OFTEN)}",
        *[f"passed {_often(outlook.passed)}"] * bool(layer.limit and not is_topped),
        *[f"used up {_often(outlook.used_up)}"] * (layer.reinstatements is not None),
    ]


def chart(scenario: Scenario[Company], line: Line) -> Chart:
    """Not to scale, so that a thin layer can be read."""
    edges = sorted({0.0, *(float(f"{edge:.9g}") for x in line.layers for edge in (x.retention, x.top))})
    series, notes, said = [], [], []
    for layer in line.layers:
        low, high = (edges.index(float(f"{edge:.9g}")) for edge in (layer.retention, layer.top))
        is_topped = any(math.isclose(each.retention, layer.top) for each in line.layers)
        fates = _fates(layer, layer_outlook(scenario.model, line, layer), is_topped)
        series.append(Series("band", "", [0, layer.share], low=[low + 0.03] * 2, high=[high - 0.03] * 2))
        notes.append(Note("\n".join(fates), 0.5, (low + high) / 2, up=0))
        said.append(f"{wording.layer(layer, scenario.currency)}: {', '.join(fates)}")
    unit = wording.Unit.fitting(filter(math.isfinite, edges), scenario.currency)
    ticks = tuple((at, wording.digits(x / unit.size) if x < math.inf else "no limit") for at, x in enumerate(edges))
    return Chart(
        unit.heading,
        Axis("Share placed", "percent", low=0, high=1),
        Axis("", low=0, high=len(edges) - 1, ticks=ticks),
        series,
        "The layers, and their chances in a year. " + "; ".join(said) + ".",
        notes=notes,
    )


def table(scenario: Scenario[Company]) -> Table:
    company, rows = scenario.model, []
    for line in company.lines:
        for layer in line.layers:
            found = layer_outlook(company, line, layer)
            passed = _often(found.passed) if layer.limit else "never"
            used_up = "never" if layer.reinstatements is None else _often(found.used_up)
            rows.append((f"{line.name}: {wording.slip(layer, scenario.currency)}", _often(found.hit), passed, used_up))
    return Table(("Layer, and its chances in a year", "Hit", "Passed", "Used up"), rows)


def return_periods(line: Line, currency: str) -> Table:
    """What the year's largest event passes once in so many years, before the cost shock."""
    law, variance, rows = reshaping.losses(line.claim_size), line.frequency_cv**2, []
    for years in law.years if isinstance(law, ReturnPeriods) else _USUAL_PERIODS:
        depth = -math.log1p(-1 / years)
        share = (math.expm1(variance * depth) / variance if variance else depth) / line.claim_rate
        loss = wording.money(float(line.claim_size.isf(min(share, 1))), currency) if share <= 1 + 1e-9 else "no event"
        rows.append((f"{years:,g} years", loss))
    return Table(("Once in", "The year’s largest event passes"), rows)
