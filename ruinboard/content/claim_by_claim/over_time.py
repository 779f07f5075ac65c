"""How the chance of ruin builds up over the months and years."""

from dataclasses import replace

import numpy as np

from ruin_core import Estimate, NoTheory, Scenario
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import Outcome, Sampling, answered, computed
from ruin_core.estimate import Whole, require_whole
from ruin_core.precision import is_rough
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.figures import Table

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
    known = answered(scenario, "ruin_by_horizon", sampling, progress)
    ever = caught(computed, scenario, "ruin_probability")
    most = max(ever.value, known.value) if isinstance(ever, Estimate) else 1.0
    here = int(np.argmin(np.abs(times - scenario.horizon_or_year)))

    def through(column: Floats, value: float) -> Floats:
        return np.concatenate([np.minimum(column[:here], value), [value], np.clip(column[here + 1 :], value, most)])

    value, low = through(found.value, known.value), through(found.low, known.low)
    return replace(found, value=value, low=low, high=np.maximum(through(found.high, known.high), value))


def readings(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Estimate[Floats]:
    """By years. The simulation steps in where theory cannot."""
    years = np.union1d(_YEARS, [scenario.horizon_or_year / scenario.year])
    try:
        found = _theory(scenario, years * scenario.year, part(progress, 0, 2))
    except NoTheory:
        found = _simulated(scenario, years * scenario.year, sampling, part(progress, 1, 2))
    return replace(require_whole(found), at=years)


def _milestones(found: Estimate[Floats]) -> dict[str, Whole]:
    return {name: found[int(np.searchsorted(found.at, year))].whole() for year, name in _MILESTONES.items()}


def _heading(found: Estimate[Floats]) -> str:
    rough = any(map(is_rough, _milestones(found).values()))
    return "simulated chance" if found.source == "simulation" else "rough chance" if rough else "chance"


def chart(scenario: Scenario, found: Estimate[Floats]) -> Chart:
    ticks = {1 / 12: "1 month", 0.25: "3 months", 1.0: "1 year", 3.0: "3 years", 10.0: "10 years", 100.0: "100 years"}
    shown = tuple((year, text) for year, text in ticks.items() if year <= found.at[-1])
    said = ", ".join(f"by {name}: {wording.estimate(at)}" for name, at in _milestones(found).items())
    return Chart(
        "Chance of ruin over time",
        Axis("Time from today (years)", log=True, ticks=shown),
        ranges.ruin_axis("Chance of ruin by then", log=False),
        [Series.of(found)],
        f"Chance of ruin {said}.",
        [ruin.limit_marker(scenario)],
        offer_log=True,
    )


def table(found: Estimate[Floats]) -> Table:
    at = _milestones(found)
    return Table(("Ruin within", *at), [(_heading(found).capitalize(), *map(wording.estimate, at.values()))])


def sentence(scenario: Scenario, found: Estimate[Floats], ever: Outcome) -> str:
    """It stops at the first reading that is that of ruin ever, to the digits shown."""
    last, spans = figures.value(scenario, "ruin_probability", ever), []
    for span, chance in _milestones(found).items():
        spans.append(f"{wording.estimate(chance)} within {span}")
        if wording.estimate(chance) == last:
            later = f"{wording.listed(spans)}, and then rises no further"
            break
    else:
        later = wording.listed([*spans[1:], f"{last} ever"])
    profit = ruin.margin_figure(scenario)
    return f"The {_heading(found)} of ruin is {later}. The {profit.label.lower()} is {profit.value} a year."
