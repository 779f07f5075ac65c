"""What only the classical page shows: approximations, survival, time to ruin, and how a simulation settles."""

from dataclasses import replace
from itertools import cycle

import numpy as np

from ruin_core import Classical, Estimate, NoAnswer, Scenario
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.models import as_classical
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import caught, needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.charts.palette import SEQUENCE
from ruinboard.content import ranges, ruin
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.spec import Latex, ModelSpec
from ruinboard.content.presets import PRESETS

_PATH_COUNTS = (100, 300, 1_000, 3_000, 10_000, 30_000)
_HORIZON_STEPS = 24


def _classical(scenario: Scenario) -> Classical:
    return as_classical(scenario.net_model)


def _approximations(scenario: Scenario, capitals: tuple[float, ...]) -> tuple[Chart, Table]:
    model, at, here = _classical(scenario), np.array(capitals), capitals.index(scenario.capital)
    if model.ruin_floor >= 1:
        raise NoAnswer("Ruin is certain at this premium, so there is nothing to approximate.")
    exact = model.ruin_probability(at)
    truth = exact[here].value
    series, rows = [Series.of(exact)], [("Theory", wording.estimate(exact[here].whole()), "")]
    for (key, approximation), colour in zip(model.approximations.items(), cycle(SEQUENCE[1:]), strict=False):
        name, values = wording.APPROXIMATION_NAMES[key], caught(approximation, at)
        if not isinstance(values, np.ndarray):
            rows.append((name, "–", str(values)))
        else:
            series.append(Series("approximation", name, at, np.minimum(values, 1), colour=colour))
            rows.append((name, wording.probability(values[here]), wording.miss(values[here], truth)))
    chart = Chart(
        "Quick formulas against the theory",
        ranges.capital_axis(scenario),
        ranges.ruin_axis(),
        series,
        "Chance of ruin against capital, by theory and by each approximation. The table gives their errors.",
        [Marker("Today", x=scenario.capital)],
        offer_log=True,
    )
    return chart, Table(("Formula", "At today's capital", "Against the theory"), rows)


def _survival(found: ruin.Ruin) -> Chart:
    curves = [curve for curve in (found.theory, found.simulation) if isinstance(curve, Estimate)]
    return Chart(
        "Chance of never being ruined",
        ranges.capital_axis(found.scenario),
        Axis("Chance of survival", "probability", low=0, high=1.03),
        [Series.of(replace(each, value=1 - each.value, low=1 - each.high, high=1 - each.low)) for each in curves],
        "Chance of survival against starting capital: one less the chance of ruin.",
        [Marker("Today", x=found.scenario.capital)],
    )


def _time_to_ruin(scenario: Scenario, top: float, sampling: Sampling, progress: Progress = unreported) -> Chart:
    model = _classical(scenario)
    line: Floats = np.linspace(0, top, 41)
    mean = model.mean_time_to_ruin(line)
    axis, factor = ranges.time_axis("Time to ruin", float(np.nanmax(mean.value)), scenario.year)
    series = [Series("theory", "Average, by theory", line, mean.value * factor)]
    if isinstance(spread := caught(model.sd_time_to_ruin, line), Estimate):
        series.append(Series("theory", "Standard deviation", line, spread.value * factor, colour="green"))
    dots = caught(sampling.of(model, progress).mean_time_to_ruin, line[::4])
    if isinstance(dots, Estimate) and dots.kind == "whole":
        values = (dots.value * factor, dots.low * factor, dots.high * factor)
        series.append(Series("simulation", "Average, simulated", line[::4], *values, colour="orange"))
    ends = [wording.duration(mean.value[index], scenario.year) for index in (0, -1)]
    return Chart(
        "If ruin comes, when?",
        ranges.capital_axis(scenario),
        replace(axis, low=0),
        series,
        f"The average time to ruin goes from {ends[0]} with no capital to {ends[1]} at the right of the chart.",
        [Marker("Today", x=scenario.capital)],
    )


def _settling_with_paths(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    """Plain and importance-sampled estimates from more and more paths."""
    model, capital = scenario.net_model, scenario.capital
    truth = model.ruin_probability(capital).value
    series = [Series("theory", "Theory", [_PATH_COUNTS[0], _PATH_COUNTS[-1]], [truth, truth])]
    for index, (name, steered) in enumerate((("Plain simulation", False), ("Importance sampling", True))):
        runs = []
        for step, paths in enumerate(_PATH_COUNTS):
            watch = part(progress, index * len(_PATH_COUNTS) + step, 2 * len(_PATH_COUNTS))
            runs.append(Sampling(paths, sampling.seed, steered).of(model, watch).ruin_probability(capital).whole())
        points = [
            (run.paths or paths, run.value, run.low, run.high) for run, paths in zip(runs, _PATH_COUNTS, strict=True)
        ]
        x, y, low, high = np.array(points).T
        series.append(Series("simulation", name, x, y, low, high, "green" if steered else "orange"))
    return Chart(
        "More paths narrow the interval",
        Axis("Simulated paths", log=True, low=70, high=45_000),
        Axis(
            "Chance of ruin, ever",
            "probability",
            low=0,
            high=min(1.03, max(np.max(s.high, initial=truth) for s in series)),
        ),
        series,
        f"Simulated estimates with their 95% intervals, beside the theory's {wording.probability(truth)}.",
    )


def _settling_with_horizon(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    """A simulation that stops too soon misses later ruin."""
    model, capital = scenario.net_model, scenario.capital
    typical = caught(model.mean_time_to_ruin, capital)
    longest = 4 * typical.value if isinstance(typical, Estimate) else 5 * scenario.horizon_or_year
    times = np.linspace(0, longest, _HORIZON_STEPS + 1)[1:]
    axis, factor = ranges.time_axis("Simulation stopped after", longest, scenario.year)
    ever = model.ruin_probability(capital).value
    dots = sampling.of(model, progress).ruin_by_horizon(capital, times)
    series = [
        Series("theory", "Ever, by theory", [0, longest * factor], [ever, ever]),
        Series.of(dots, x=times * factor),
    ]
    return Chart(
        "A short horizon misses late ruin",
        axis,
        Axis("Chance of ruin by then", "probability", low=0, high=min(1.03, 1.1 * max(ever, *dots.high))),
        series,
        f"The simulated chance of ruin rises with the horizon towards {wording.probability(ever)}.",
    )


def approximations(scenario: Scenario, calculator: Calculator) -> Finding:
    chart, table = needed(calculator.now(_approximations, scenario, ruin.grids(scenario, calculator)[0]))
    return Finding(charts=[chart], tables=[table])


def survival(scenario: Scenario, calculator: Calculator) -> Finding:
    return Finding(charts=[_survival(ruin.work_out(scenario, calculator))])


def time_to_ruin(scenario: Scenario, calculator: Calculator) -> Finding:
    top = ruin.grids(scenario, calculator)[0][-1]
    chart = calculator.later("Timing ruin", _time_to_ruin, scenario, top, calculator.sampling)
    return Finding(charts=[chart], notes=["Only futures that end in ruin count here."])


def settling(scenario: Scenario, calculator: Calculator) -> Finding:
    charts = [
        calculator.later("Adding paths", _settling_with_paths, scenario, calculator.sampling),
        calculator.later("Adding time", _settling_with_horizon, scenario, calculator.sampling),
    ]
    return Finding(charts=charts, notes=["Elsewhere on this site a simulation of “ever” has no horizon."])


SPEC = ModelSpec(
    kind=Classical,
    title="Classical",
    assumes="Steady premiums; claims arrive at random, unrelated to one another.",
    why=(
        "Premiums come in steadily, and claims arrive at random, unrelated to one another. "
        "Start here: each of the other models changes one of these assumptions."
    ),
    method=(
        "The surplus starts at the capital u and earns premiums at a steady rate c. It pays independent claims X "
        "that arrive as a Poisson process of rate λ. Ruin is the first time it is below zero. Its chance ψ solves",
        Latex(
            r"\psi(u) = \frac{\lambda}{c}\int_u^\infty P(X > x)\,dx + \frac{\lambda}{c}\int_0^u \psi(u-x)\,P(X > x)\,dx"
        ),
    ),
    examples=tuple(PRESETS.values()),
    tabs={
        "Time to ruin": time_to_ruin,
        "Approximations": approximations,
        "Survival": survival,
        "How the estimate settles": settling,
    },
)
