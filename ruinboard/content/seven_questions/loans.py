"""After ruin: the bank's loan, the time to repay it, and the chance that it must lend again."""

from dataclasses import replace

import numpy as np

from ruin_core import Estimate, NoAnswer, Scenario
from ruin_core.results import Result, reason
from ruinboard.charts import Axis, Chart, Marker
from ruinboard.content import given_ruin, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.seven_questions import episode
from ruinboard.content.seven_questions.enquiry import Enquiry
from ruinboard.content.sweep_charts import MARGIN_AXIS
from ruinboard.content.sweeps import Sweep

_NO_RECOVERY = "the insurer cannot be expected to recover, or to repay a loan"


def deficit(enquiry: Enquiry) -> Finding:
    if enquiry.ruin_is_certain:
        return Finding(enquiry.certain_ruin(_NO_RECOVERY))
    if why := reason(enquiry.theory("mean_deficit")):
        return Finding(Answer(f"{ruin.position(enquiry.scenario)}, there is no average deficit to give. {why}"))
    scenario = enquiry.scenario
    traces = sweeps.trace(
        enquiry.calculator, *_both_levers(enquiry, "mean_deficit"), *_both_levers(enquiry, "mean_recovery_time")
    )
    size = Axis(ranges.titled("Average deficit", scenario.currency), low=0)
    capital, today, margin = _capital_axis(scenario), _today(scenario), sweep_charts.todays_margin(scenario)
    profit = f"{enquiry.money(enquiry.net.loading * enquiry.net.expected_claims)} a {scenario.time_unit}"
    return Finding(
        Answer(
            f"If ruin comes, the average deficit is {enquiry.shown('mean_deficit')}, and it takes "
            f"{enquiry.shown('mean_recovery_time')} on average to recover.",
            f"Recovery time is the deficit divided by the expected profit, {profit}.",
        ),
        [
            sweep_charts.chart("Deficit against capital", capital, size, traces[:1], today),
            sweep_charts.chart("Deficit against premium", MARGIN_AXIS, size, traces[1:2], margin),
            sweep_charts.in_time(scenario, "Recovery against capital", capital, "Average time", traces[2:3], today),
            sweep_charts.in_time(scenario, "Recovery against premium", MARGIN_AXIS, "Average time", traces[3:], margin),
        ],
        [_table(enquiry, ("mean_time_to_ruin", "mean_deficit", "mean_recovery_time"))],
        [
            "The recovery lines are the deficit lines divided by the expected profit. The dots time the recovery of "
            "simulated paths without using that rule, and so they test it.",
            sweep_charts.check(traces),
        ],
        lead=(
            "With heavy-tailed claims, more capital makes ruin rarer but deeper: only a huge claim gets through."
            if enquiry.net.claim_size.heavy_tailed
            else "Capital makes ruin rarer, but beyond a few claims' worth it hardly changes what ruin looks like. "
            "A higher margin repays the loan sooner."
        ),
    )


def second_loan(enquiry: Enquiry) -> Finding:
    if enquiry.ruin_is_certain:
        return Finding(enquiry.certain_ruin(_NO_RECOVERY))
    scenario, calculator = enquiry.scenario, enquiry.calculator
    if why := reason(enquiry.theory("second_loan_probability")):
        return Finding(Answer(f"{ruin.position(scenario)}, there is no loan to describe. {why}"))
    story = calculator.later("Following a ruined path", episode.chart, scenario, calculator.sampling)
    asked = (
        *_both_levers(enquiry, "second_loan_probability", 10),
        sweeps.over_margin(scenario, quantity="mean_largest_loan"),
    )
    traces = sweeps.trace(calculator, *asked)
    chance, margin = Axis("Chance of a second loan", "probability"), sweep_charts.todays_margin(scenario)
    total = Axis(ranges.titled("Average total loan", scenario.currency), low=0)
    totals = sweep_charts.chart("Total loan against premium", MARGIN_AXIS, total, traces[2:], margin)
    amounts = "The claims are so heavy-tailed that the average loan is infinite."
    if isinstance(enquiry.theory("mean_largest_loan"), Estimate):
        first, in_all = enquiry.shown("mean_deficit"), enquiry.shown("mean_largest_loan")
        amounts = f"On average it lends {first} at first and {in_all} in all."
    return Finding(
        Answer(
            f"If ruin comes, the chance that the bank must lend again before recovery is "
            f"{enquiry.shown('second_loan_probability')}.",
            amounts,
        ),
        [
            story,
            sweep_charts.chart(
                "Second loan against capital", _capital_axis(scenario), chance, traces[:1], _today(scenario)
            ),
            sweep_charts.chart("Second loan against premium", MARGIN_AXIS, chance, traces[1:2], margin),
            _sizes(enquiry),
            totals,
        ],
        [_table(enquiry, ("second_loan_probability", "mean_largest_loan"))],
        [
            "The bank lends again whenever the surplus falls below its lowest point so far, so the total loan is the "
            "deepest deficit before recovery. The path is one with a second loan, picked to be easy to read.",
            sweep_charts.check(traces),
        ],
    )


def _sizes(enquiry: Enquiry) -> Result[Chart]:
    calculator = enquiry.calculator
    found = calculator.later("Sizing the loans", episode.sizes, enquiry.scenario, calculator.sampling)
    return NoAnswer(f"The loans' distribution cannot be drawn. {found}") if reason(found) else found


def _least_capital(scenario: Scenario) -> float:
    return scenario.model.averages.claim_size.mean / 16


def _capital_axis(scenario: Scenario) -> Axis:
    """On a log scale, because most of the change comes within the first few claims' worth of capital."""
    return replace(ranges.capital_axis(scenario), log=True)


def _today(scenario: Scenario) -> list[Marker]:
    return [Marker("Today", x=scenario.capital)] if scenario.capital >= _least_capital(scenario) else []


def _both_levers(enquiry: Enquiry, quantity: str, steps: int = 20) -> tuple[Sweep, Sweep]:
    scenario = enquiry.scenario
    capitals = np.geomspace(_least_capital(scenario), enquiry.capitals()[-1], 3 * steps // 2).tolist()
    capitals = sweeps.with_today(capitals, scenario.capital) if _today(scenario) else capitals
    return (
        sweeps.over_capital(scenario, capitals, quantity=quantity, dots=7),
        sweeps.over_margin(scenario, quantity=quantity, steps=steps),
    )


def _table(enquiry: Enquiry, quantities: tuple[str, ...]) -> Result[Table]:
    calculator = enquiry.calculator
    return calculator.later(
        "Following ruined paths", given_ruin.table, enquiry.scenario, calculator.sampling, quantities
    )
