"""Possible futures of the surplus: single paths, and a fan of many."""

import numpy as np

from ruin_core import Scenario
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import Sampling
from ruin_core.progress import Progress, unreported
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import ranges

_PATHS = 20
_MOST_CLAIMS_SHOWN = 20_000
_STRETCHES = 150
_FAN_TIMES = 49


def thinned(times: Floats, surplus: Floats) -> tuple[Floats, Floats]:
    """Few enough points to draw, keeping the ends and the high and low of each stretch."""
    if times.size <= 2 * _STRETCHES:
        return times, surplus
    stretches = np.array_split(np.arange(times.size), _STRETCHES)
    extremes = [stretch[pick(surplus[stretch])] for stretch in stretches for pick in (np.argmin, np.argmax)]
    kept = np.unique([0, *extremes, times.size - 1])
    return times[kept], surplus[kept]


def _surplus_axis(scenario: Scenario) -> Axis:
    return Axis(ranges.titled("Surplus", scenario.currency))


def sample_paths(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    model = scenario.net_model
    horizon = min(scenario.horizon_or_year, _MOST_CLAIMS_SHOWN / scenario.model.averages.claim_rate)
    paths = sampling.of(model, progress).sample_paths(scenario.capital, horizon, _PATHS)
    axis, factor = ranges.time_axis("Time", horizon, scenario.year)
    series = []
    for ruined in (False, True):
        lines = [thinned(path.times, path.surplus) for path in paths if path.ruined == ruined]
        if lines:
            x, y = (np.concatenate([np.append(line[side], np.nan) for line in lines]) for side in (0, 1))
            name = f"{'Ruined' if ruined else 'Survived'} ({len(lines)})"
            series.append(Series("paths", name, x * factor, y, colour="orange" if ruined else "blue"))
    title = f"{len(paths)} possible futures over {wording.period(horizon, scenario.year)}"
    alt = f"{title}: {sum(path.ruined for path in paths)} of them end in ruin."
    return Chart(title, axis, _surplus_axis(scenario), series, alt, [Marker("Ruin", y=0, colour="red")])


def fan(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    horizon = scenario.horizon_or_year
    times = np.linspace(0, horizon, _FAN_TIMES)[1:]
    simulation = sampling.of(scenario.net_model, progress)
    quantiles = simulation.surplus_quantiles(scenario.capital, times, [0.005, 0.25, 0.5, 0.75, 0.995])
    low, lower, middle, upper, high = np.insert(quantiles, 0, scenario.capital, axis=1)
    axis, factor = ranges.time_axis("Time", horizon, scenario.year)
    x = np.insert(times, 0, 0) * factor
    series = [
        Series("band", "99 in 100 futures", x, low=low, high=high, colour="sky"),
        Series("band", "Half of them", x, low=lower, high=upper),
        Series("theory", "Middle", x, middle),
    ]
    ends = [wording.money(value[-1], scenario.currency) for value in (low, high)]
    alt = (
        f"After {wording.period(horizon, scenario.year)}, 99 in 100 simulated futures have a surplus "
        f"between {ends[0]} and {ends[1]}."
    )
    markers = [Marker("Ruin", y=0, colour="red")]
    return Chart("Where the surplus may go (simulated)", axis, _surplus_axis(scenario), series, alt, markers)
