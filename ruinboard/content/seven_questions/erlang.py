"""Erlang-2 claims of the same mean: their formula, and how far it is from the truth."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ruin_core import Classical, Estimate, Gamma, Scenario
from ruin_core.decisions.calculator import Outcome, computed
from ruin_core.precision import SMALLEST_CHANCE
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.charts import Axis, Marker
from ruinboard.content import figures, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, Formula
from ruinboard.content.seven_questions.enquiry import Enquiry, approximated

_CLOSE = 0.1  # A good approximation is within this share of the truth.


def _as_erlang(enquiry: Enquiry) -> Scenario:
    model = replace(enquiry.net, claim_size=Gamma(2, 2 / enquiry.net.claim_size.mean))
    return replace(enquiry.scenario, model=model, reinsurance=None)


def formula(enquiry: Enquiry) -> Finding:
    if enquiry.ruin_is_certain:
        return Finding(enquiry.certain_ruin("the formula is simply ψ(u) = 1 and losses grow without end"))
    scenario, calculator = _as_erlang(enquiry), enquiry.calculator
    terms = needed(calculator.now(scenario.model.closed_form))
    weights, rates = terms.weights.real.tolist(), terms.rates.real.tolist()
    chance = needed(calculator.now(computed, scenario, "ruin_probability"))
    traces = sweeps.trace(
        enquiry.calculator, sweeps.over_capital(scenario, sweeps.usual_capitals(scenario, enquiry.calculator, 80))
    )
    law = sweep_charts.chart(
        "The largest loss L: its distribution",
        Axis(ranges.titled("Size of loss", scenario.currency)),
        Axis("Chance that L is no larger", "probability", low=0, high=1.03),
        [trace.mapped(lambda chance: 1 - chance) for trace in traces],
        [Marker("Today's capital", x=scenario.capital)],
    )
    rows = [
        ("Chance that it is zero: claims never overtake premiums", wording.probability(1 - sum(weights))),
        ("Average", enquiry.money(sum(weight / rate for weight, rate in zip(weights, rates, strict=True)))),
    ]
    for share in (0.5, scenario.target):
        size = calculator.now(computed, replace(scenario, capital=0, target=share), "required_capital")
        rows.append(
            (f"Exceeded with a chance of {wording.percent(share)}", figures.value(scenario, "required_capital", size))
        )
    return Finding(
        Answer(
            f"Yes: two exponential terms. {ruin.position(enquiry.scenario)}, their chance of ruin is "
            f"{wording.estimate(chance)}.",
            f"With your own claim sizes it is {enquiry.shown('ruin_probability')}.",
        ),
        [law, sweep_charts.by_capital(scenario, "Ruin: L exceeds the capital", traces)],
        [Table(("The largest loss L, with Erlang-2 claims", "Value"), rows)],
        [
            "L, the maximal aggregate loss, is the most by which claims ever exceed premiums. Ruin means that L is "
            "larger than the capital u, so P(L ≤ u) = 1 − ψ(u). L is a sum of record falls. After each, another "
            f"follows with chance {wording.probability(sum(weights))}; with equal odds a fall is exponential with "
            f"mean {enquiry.money(enquiry.net.claim_size.mean / 2)}, or the sum of two such.",
            sweep_charts.check(traces),
        ],
        formula=Formula("E2", weights, rates),
    )


def quality(enquiry: Enquiry) -> Finding:
    scenario, calculator = enquiry.scenario, enquiry.calculator
    asked = sweeps.over_capital(scenario, enquiry.capitals()), sweeps.over_margin(scenario)
    traces = sweeps.trace(enquiry.calculator, *asked)
    by_capital, by_margin = ([needed(calculator.now(approximated, sweep, "erlang2", "green"))] for sweep in asked)
    charts = [
        sweep_charts.by_capital(scenario, "Against capital, at today's margin", traces[:1], by_capital),
        sweep_charts.by_margin(scenario, "Against premium, with today's capital", traces[1:], by_margin),
    ]
    tables = [enquiry.grid("The Erlang-2 formula is", _error)]
    if enquiry.ruin_is_certain:
        return Finding(enquiry.certain_ruin("both give 100%"), charts[1:], tables, lead=_why(enquiry))
    erlang = _as_erlang(enquiry)
    truth, guess = enquiry.chance(), needed(calculator.now(computed, erlang, "ruin_probability")).value
    capitals = [calculator.now(computed, replace(each, capital=0), "required_capital") for each in (erlang, scenario)]
    asks, needs = (figures.value(scenario, "required_capital", capital) for capital in capitals)
    return Finding(
        Answer(
            f"{_judgement(guess, truth, capitals)} {ruin.position(scenario)}, "
            f"it gives {wording.probability(guess)} where the true chance of ruin is {wording.estimate(truth)}: "
            f"{wording.miss(guess, truth.value)}.",
            f"It asks for {asks} of capital; the true need is {needs}.",
        ),
        charts,
        tables,
        [sweep_charts.check(traces)],
        lead=_why(enquiry),
    )


def _judgement(guess: float, truth: Estimate[float], capitals: Sequence[Outcome]) -> str:
    """A good approximation has both today's chance of ruin and the capital needed about right."""
    if not math.isclose(guess, truth.value, rel_tol=_CLOSE, abs_tol=SMALLEST_CHANCE):
        return "No."
    amounts = [capital.value for capital in capitals if isinstance(capital, Estimate)]
    return "Yes." if len(amounts) == 2 and math.isclose(*amounts, rel_tol=_CLOSE) else "Only at this capital."


def _error(model: Classical, capital: float) -> str:
    return wording.miss(float(model.approximations["erlang2"](capital)), model.ruin_probability(capital).value)


def _why(enquiry: Enquiry) -> str:
    claims = enquiry.net.claim_size
    own, erlang = math.sqrt(claims.variance), claims.mean / math.sqrt(2)
    spreads = f"a standard deviation of {enquiry.money(erlang)} against your claims' {enquiry.money(own)}"
    if claims.heavy_tailed:
        return f"Why: Erlang-2 has the right average claim but none of your heavy tail, and {spreads}."
    if abs(own - erlang) < _CLOSE * erlang:
        return f"Why: ruin depends on the spread of claims as well as their average, and Erlang-2 has {spreads}."
    effect = "overstates" if erlang > own else "understates"
    return (
        f"Why: ruin depends on the spread of claims as well as their average. Erlang-2 has {spreads}, "
        f"so it {effect} the risk, and more so as capital and margin grow."
    )
