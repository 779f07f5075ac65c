"""Approximations (i) and (ii) of Kaas, Goovaerts, Dhaene and Denuit, 'Modern Actuarial Risk Theory', §4.9."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ruin_core import Estimate, RuinError
from ruin_core.results import Result, caught, needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.charts.description import floats
from ruinboard.content import figures, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.seven_questions.enquiry import Enquiry, approximated
from ruinboard.content.sweeps import Sweep, Trace

_COLOURS: dict[str, Colour] = {"adjustment": "green", "mean_loss": "purple"}
_NUMERALS = {"adjustment": "(i)", "mean_loss": "(ii)"}
_FORMULAS = (
    "With margin θ and capital u, (i) is exp(−Ru)/(1 + θ), where R is the adjustment coefficient; "
    "(ii) has a simpler rate k in place of R."
)
_HOW = (
    "Both start from the exact chance of ruin with no capital, and fall exponentially. Approximation "
    "(i) falls at the rate R at which the true curve ends up falling, so its error levels off as capital grows. "
    "Approximation (ii) picks its rate k to match the average largest loss, so its error keeps growing."
)


def find(enquiry: Enquiry) -> Finding:
    scenario = enquiry.scenario
    asked = sweeps.over_capital(scenario, enquiry.capitals()), sweeps.over_margin(scenario)
    traces = sweeps.trace(enquiry.calculator, *asked)
    by_capital, by_margin = (needed(enquiry.calculator.now(_lines, sweep)) for sweep in asked)
    today = [Marker("Today", x=scenario.capital)]
    charts = [
        sweep_charts.by_capital(scenario, "Against capital, at today's margin", traces[:1], by_capital),
        sweep_charts.by_margin(scenario, "Against premium, with today's capital", traces[1:], by_margin),
    ]
    margin_errors = _errors(
        "premium", sweep_charts.MARGIN_AXIS, traces[1], by_margin, sweep_charts.todays_margin(scenario)
    )
    if enquiry.ruin_is_certain:
        return Finding(
            enquiry.certain_ruin("there is nothing to approximate"), [charts[1], margin_errors], notes=[_HOW]
        )
    if by_capital:
        charts += [_errors("capital", ranges.capital_axis(scenario), traces[0], by_capital, today), margin_errors]
    values = {key: caught(_value, enquiry, key, scenario.capital) for key in _COLOURS}
    notes = [_HOW, sweep_charts.check(traces)]
    return Finding(_answer(enquiry, values), charts, [_table(enquiry, values, traces[0])], notes, lead=_FORMULAS)


def _value(enquiry: Enquiry, key: str, capital: float) -> float:
    return float(enquiry.net.approximations[key](capital))


def _lines(sweep: Sweep) -> list[Series]:
    lines = [approximated(sweep, key, colour) for key, colour in _COLOURS.items()]
    return [line for line in lines if np.isfinite(floats(line.y)).any()]


def _errors(lever: str, x: Axis, trace: Trace, lines: Sequence[Series], markers: Sequence[Marker]) -> Result[Chart]:
    exact = trace.theory
    if not isinstance(exact, Estimate):
        return exact
    truth = np.where(exact.value > 100 * exact.error, exact.value, np.nan)
    return Chart(
        f"Their error, against {lever}",
        x,
        Axis("Above or below the true chance", "percent"),
        [replace(line, y=floats(line.y) / truth - 1) for line in lines],
        f"The relative error of each approximation against {lever}. Below zero, it understates the risk.",
        [Marker("", y=0, colour="grey"), *markers],
    )


def _answer(enquiry: Enquiry, values: dict[str, float | RuinError]) -> Answer:
    truth = enquiry.chance()
    found = {key: value for key, value in values.items() if isinstance(value, float)}
    readings = [
        f"{numeral} gives {wording.probability(found[key])}, {wording.miss(found[key], truth.value)}"
        if key in found
        else f"{numeral} does not exist for these claims"
        for key, numeral in _NUMERALS.items()
    ]
    gaps = {key: abs(value - truth.value) for key, value in found.items()}
    verdict = ""
    if len(gaps) == 2 and not math.isclose(*gaps.values(), abs_tol=1e-6 * truth.value):
        verdict = f"Here {_NUMERALS[min(gaps, key=gaps.__getitem__)]} is the closer."
    opening = f"{ruin.position(enquiry.scenario)}, the chance of ruin is {wording.estimate(truth)}."
    if not gaps:
        return Answer(f"{opening} Neither approximation exists for claims with so heavy a tail.")
    return Answer(f"{opening} Approximation {'; '.join(readings)}.", verdict)


def _table(enquiry: Enquiry, values: dict[str, float | RuinError], trace: Trace) -> Table:
    simulated, truth = trace.at(enquiry.scenario.capital)[1], enquiry.chance()
    show_rate = figures.formatter(enquiry.scenario, "adjustment_coefficient")

    def against_simulation(value: float) -> str:
        return wording.miss(value, simulated.value) if simulated else "…"

    rows = [
        (
            "Simulation",
            wording.estimate(simulated) if simulated else "…",
            "",
            wording.accuracy(simulated) if simulated else "",
        ),
        ("Theory", wording.estimate(truth), "", wording.accuracy(truth)),
    ]
    for (key, value), symbol in zip(values.items(), "Rk", strict=True):
        name = wording.APPROXIMATION_NAMES[key]
        if not isinstance(value, float):
            rows.append((name, "–", "–", str(value)))
            continue
        step = enquiry.net.claim_size.mean
        rate = math.log(_value(enquiry, key, 0) / _value(enquiry, key, step)) / step
        rows.append((name, wording.probability(value), against_simulation(value), f"{symbol} = {show_rate(rate)}"))
    return Table(("Today", "Chance of ruin", "Against simulation", "Detail"), rows)
