"""Noise on the surplus: what it adds to the risk, and how often it is the noise that deals the last blow."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ruin_core import Exponential, InvalidInput, Lognormal, Scenario
from ruin_core.decisions.calculator import Calculator
from ruin_core.models import Perturbed
from ruin_core.results import PENDING, is_pending
from ruinboard import wording
from ruinboard.charts import Axis, Marker
from ruinboard.charts.scales import round_above
from ruinboard.content import cases, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Row
from ruinboard.content.models.spec import Latex, ModelSpec, beside_classical, expected
from ruinboard.content.sweeps import Trace

_CAUSES = {"ruin_by_claim": "A claim", "ruin_by_noise": "The noise"}
_STEPS_BY_CAUSE = 24
_KEPT_WHOLE = "Your treaty covers claims only, so all the noise stays with you."

# The second is from Waller's master's thesis (Bern, 2026).
EXAMPLES = (
    Scenario(
        Perturbed(premium_rate=120, claim_rate=100, claim_size=Exponential(1), volatility=20),
        80,
        "More noise than claims",
        time_unit="year",
    ),
    Scenario(
        Perturbed(premium_rate=2, claim_rate=0.25, claim_size=Lognormal(1, 1), volatility=math.sqrt(0.4)),
        20,
        "Lognormal claims (Waller)",
    ),
)


def yearly_swing(model: Perturbed, year: float) -> float:
    """The standard deviation of a year's noise."""
    return model.volatility * math.sqrt(year)


def with_swing(model: Perturbed, swing: float, year: float) -> Perturbed:
    if not swing >= 0:
        raise InvalidInput("Give a swing of 0 or more.")
    return replace(model, volatility=swing / math.sqrt(year))


def widest_swing(model: Perturbed, year: float) -> float:
    """For a slider or an axis: several times the illustrative swing, and at least 5% of a year's claims."""
    return round_above(max(4 * yearly_swing(model.like(model), year), 0.05 * model.expected_claims * year))


def swing_in_words(model: Perturbed, scenario: Scenario) -> str:
    swing, year = yearly_swing(model, scenario.year), scenario.year
    if not swing:
        return "With no noise, this is the classical model."
    return (
        f"In two years out of three, gains and losses other than claims come to less than "
        f"{wording.money(swing, scenario.currency)} either way: "
        f"{wording.percent(swing / (model.expected_claims * year))} of a year's claims."
    )


def by_cause(scenario: Scenario, calculator: Calculator) -> Finding:
    if not expected(Perturbed, scenario.model).volatility:
        return Finding(Answer("With no noise, every ruin comes from a claim."))
    if not scenario.capital:
        return Finding(Answer("With no capital, the noise takes the surplus below zero at once, before any claim."))
    capitals = sweeps.usual_capitals(scenario, calculator, _STEPS_BY_CAUSE)[1:]
    asked = [
        sweeps.over_capital(scenario, capitals, name, colour, quantity)
        for (quantity, name), colour in zip(_CAUSES.items(), cases.COLOURS, strict=False)
    ]
    traces = sweeps.trace(calculator, *asked)
    # The limit is on the sum of the two, so it is not marked.
    axes, today = (ranges.capital_axis(scenario), ranges.ruin_axis()), Marker("Today", x=scenario.capital)
    chart = sweep_charts.chart("Chance of ruin, by what deals the last blow", *axes, traces, [today])
    claim, noise = (trace.at(scenario.capital)[0] for trace in traces)
    if not (claim and noise):
        return Finding(cases.AWAITED if is_pending(traces[0].theory) else None, [chart], [PENDING] * is_pending(chart))
    whole = claim.value + noise.value
    is_resolved = whole > 100 * (claim.error + noise.error)
    shares = [wording.percent(part.value / whole) if is_resolved else "–" for part in (claim, noise)]
    sentence = f"If ruin comes, a claim deals the last blow in {shares[0]} of cases, and the noise in {shares[1]}."
    rows = [
        (trace.sweep.name, wording.estimate(theory), _simulated(trace, scenario.capital), share)
        for trace, theory, share in zip(traces, (claim, noise), shares, strict=True)
    ]
    return Finding(
        Answer(sentence if is_resolved else "Ruin is too rare at this capital to say what would cause it."),
        [chart],
        [Table(("Last blow", "Chance of ruin", "By simulation", "Share of all ruin"), rows)],
        [
            "A claim jumps below zero and leaves a deficit; the noise only touches zero and leaves none. The last blow "
            "is not the whole blame: the tab “With and without” shows what the noise adds.",
            sweep_charts.check(traces),
        ],
    )


def _simulated(trace: Trace, capital: float) -> str:
    found = trace.at(capital)[1]
    return wording.estimate(found) if found else "…" if is_pending(trace.simulation) else "–"


def with_and_without_noise(scenario: Scenario, calculator: Calculator) -> Finding:
    model, year = expected(Perturbed, scenario.model), scenario.year
    today = yearly_swing(model, year)
    top = round_above(2 * today) if today else widest_swing(model, year)
    swings = {swing: with_swing(model, swing, year) for swing in sweeps.with_today(np.linspace(0, top, 21), today)}
    found = cases.compare(
        scenario,
        calculator,
        {"With the noise": model, "Without": model.insurer},
        sweeps.over_models(scenario, swings, today=today),
    )
    answer = found.answer(
        f"With a yearly swing of {wording.money(today, scenario.currency)}, the chance of ruin is "
        f"{found.chance('With the noise')}; without noise, it is {found.chance('Without')}."
    )
    axis = Axis(ranges.titled("Yearly swing", scenario.currency), low=0)
    markers = [ruin.limit_marker(scenario), Marker("Today", x=today)]
    return Finding(
        answer,
        [
            found.chart("With and without the noise"),
            sweep_charts.chart("Against the size of the noise", axis, ranges.ruin_axis(), found.more, markers),
        ],
        [found.table("Surplus")],
        [_KEPT_WHOLE if scenario.reinsurance else "", found.check()],
    )


def _noise_row(scenario: Scenario, volatility: float) -> Iterator[Row]:
    given = f"a standard deviation of {wording.exactly(volatility, scenario.currency)} over a {scenario.time_unit}"
    yearly = wording.money(volatility * math.sqrt(scenario.year), scenario.currency)
    yield "Noise", given if scenario.year == 1 else f"{given}, or {yearly} over a year"


SPEC = ModelSpec(
    kind=Perturbed,
    title="Noise on the surplus",
    assumes="Small gains and losses other than claims also move the surplus, all the time.",
    why=(
        "Investments, lapses and costs move the surplus a little every day, so it can reach zero between claims. "
        "Look here if those swings rival the swing in your claims."
    ),
    method=(
        "This is the perturbed model: the classical surplus plus a Brownian motion W times the volatility σ. Treaties "
        "and stresses leave the noise as it is. The simulation draws the lowest point between each two claims exactly. "
        "The theory inverts the Laplace transform of the chance of survival φ = 1 − ψ, in which B is that of a claim:",
        Latex(r"U(t) = u + c\,t - \sum_{i=1}^{N(t)} X_i + \sigma W(t)"),
        Latex(r"\hat\varphi(s) = \frac{c - \lambda\mu}{c\,s + \sigma^2 s^2/2 - \lambda\,(1 - B(s))}"),
    ),
    examples=EXAMPLES,
    rows={"volatility": _noise_row},
    beside=beside_classical("Without noise"),
    tabs={"Noise or a claim": by_cause, "With and without": with_and_without_noise},
)
