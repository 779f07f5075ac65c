"""How the chance of ruin builds up over the months and years."""

from dataclasses import replace

import numpy as np

from ruin_core import Estimate, NoTheory, RuinError, Scenario
from ruin_core.arrays import Floats
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.figures import Progress, Sampling, Table, part, unreported

_MILESTONES = {1 / 12: "1 month", 1.0: "1 year", 5.0: "5 years", 10.0: "10 years"}
_YEARS = (*(months / 12 for months in (1, 1.5, 2, 3, 4, 6, 9)), 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0)


def _theory(scenario: Scenario, times: Floats, progress: Progress) -> Estimate[Floats]:
    """One time after another, so that the work can be cancelled in between."""
    found = []
    for index, time in enumerate(times.tolist()):
        progress(index / times.size)
        found.append(scenario.net_model.ruin_by_horizon(scenario.capital, time))
    value, error, low, high = np.array([(each.value, each.error, each.low, each.high) for each in found]).T
    return Estimate(value, error, low, high, times, found[-1].method)


def _simulated(scenario: Scenario, times: Floats, sampling: Sampling, progress: Progress) -> Estimate[Floats]:
    """Through the figure that the other pages give for the horizon, and never above the one for "ever"."""
    found = sampling.of(scenario.net_model, progress).ruin_by_horizon(scenario.capital, times)
    known = figures.answered(scenario, "ruin_by_horizon", sampling, progress)
    ever = figures.caught(figures.computed, scenario, "ruin_probability")
    most = max(ever.value, known.value) if isinstance(ever, Estimate) else 1.0
    here = int(np.argmin(np.abs(times - scenario.horizon_or_year)))

    def through(column: Floats, value: float) -> Floats:
        return np.concatenate([np.minimum(column[:here], value), [value], np.clip(column[here + 1 :], value, most)])

    value, low = through(found.value, known.value), through(found.low, known.low)
    return replace(found, value=value, low=low, high=np.maximum(through(found.high, known.high), value))


def curve(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> tuple[Chart, Table]:
    """The chart, and its readings at a month, 1, 5 and 10 years. The simulation steps in where theory cannot."""
    years = np.union1d(_YEARS, [scenario.horizon_or_year / scenario.year])
    times = years * scenario.year
    found = figures.caught(_theory, scenario, times, part(progress, 0, 2))
    if isinstance(found, NoTheory):
        found = _simulated(scenario, times, sampling, part(progress, 1, 2))
    if isinstance(found, RuinError):
        raise found
    readings = {name: found[int(np.searchsorted(years, year))].whole() for year, name in _MILESTONES.items()}
    ticks = {1 / 12: "1 month", 0.25: "3 months", 1.0: "1 year", 3.0: "3 years", 10.0: "10 years", 100.0: "100 years"}
    shown = tuple((year, text) for year, text in ticks.items() if year <= years[-1])
    chart = Chart(
        "Chance of ruin over time",
        Axis("Time from today (years)", log=True, ticks=shown),
        ranges.ruin_axis("Chance of ruin by then", log=False),
        [Series.of(found, x=years)],
        "Chance of ruin " + ", ".join(f"by {name}: {wording.estimate(at)}" for name, at in readings.items()) + ".",
        [ruin.limit_marker(scenario)],
        offer_log=True,
    )
    rough = any(map(wording.is_rough, readings.values()))
    heading = "Simulated chance" if found.source == "simulation" else "Rough chance" if rough else "Chance"
    return chart, Table(("Ruin within", *readings), [(heading, *map(wording.estimate, readings.values()))])
