"""The bank's loans in pictures: one ruined path with its events named, and how large the loans can be."""

import numpy as np

from ruin_core import Estimate, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.estimate import require_whole
from ruin_core.models import as_classical
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Note, Series, Span
from ruinboard.charts.scales import round_above
from ruinboard.content import ranges, sweep_charts, sweeps

_CORNERS_BEFORE_RUIN = 12
_SMALLEST_SHARE = 0.04


def chart(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    found = sampling.of(scenario.net_model, progress).ruin_episode(scenario.capital)
    times, surplus = found.path.times, found.path.surplus
    first = max(int(np.searchsorted(times, found.ruin_time)) - _CORNERS_BEFORE_RUIN, 0)
    times, surplus = times[first:], surplus[first:]
    axis, factor = ranges.time_axis("Time since ruin", times[-1] - times[0], scenario.year)
    x = (times - found.ruin_time) * factor
    second, recovered = ((time - found.ruin_time) * factor for time in (found.second_loan_time, found.recovery_time))
    second_depth = float(surplus[times == found.second_loan_time].min())
    deficit, total = (wording.money(amount, scenario.currency) for amount in (found.deficit, found.largest_loan))
    took = wording.duration(found.recovery_time - found.ruin_time, scenario.year)
    span = float(surplus.max()) + found.largest_loan
    return Chart(
        "One ruin, from first loan to recovery",
        axis,
        Axis(ranges.titled("Surplus", scenario.currency), low=-found.largest_loan - 0.3 * span),
        [Series("theory", "Surplus of one simulated future", x, surplus)],
        f"A simulated surplus falls to a deficit of {deficit}, needs loans of {total} in all, and recovers in {took}.",
        [Marker("", y=0, colour="red"), Marker(f"Total loan: {total}", y=-found.largest_loan, colour="grey")],
        [Span("In debt to the bank", 0, recovered, "orange")],
        [
            Note(f"Ruin: deficit of {deficit}", 0, -found.deficit, right=-100, up=-14),
            Note("Second loan", second, second_depth, right=-10, up=-44),
            Note(f"Recovery after {took}", recovered, 0, right=-50, up=48),
        ],
    )


def sizes(scenario: Scenario, sampling: Sampling, progress: Progress = unreported) -> Chart:
    model, capital = as_classical(scenario.net_model), scenario.capital
    tried = model.claim_size.mean * np.geomspace(1, 1e4, 25)
    rare = tried[model.largest_loan_survival(capital, tried).value <= _SMALLEST_SHARE]
    x = np.linspace(0, round_above(rare[0] if rare.size else tried[-1], (1, 1.5, 2, 3, 5, 7.5, 10)), 81)
    loans: tuple[tuple[str, str, Colour], ...] = (
        ("First loan", "deficit_survival", "blue"),
        ("Total loan", "largest_loan_survival", "green"),
    )
    traces = []
    for index, (name, quantity, colour) in enumerate(loans):
        simulation = sampling.of(model, part(progress, index, len(loans)))
        theory = getattr(model, quantity)(capital, x)
        dots = caught(getattr(simulation, quantity), capital, x[2::8])
        if isinstance(dots, Estimate):
            dots = caught(require_whole, dots)
        traces.append(sweeps.Trace(sweeps.over_capital(scenario, (), name, colour, quantity, dots=0), theory, dots))
    return Chart(
        "How large can the loan be?",
        Axis(ranges.titled("Amount", scenario.currency)),
        Axis("Chance that it is larger", "probability"),
        sweep_charts.series(traces),
        "The chance, given ruin, that the first loan and the total loan exceed each amount.",
        offer_log=True,
    )
