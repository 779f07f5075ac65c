"""Income that slows between claims: against a steady premium, its bound, and where profit ends."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ruin_core import Estimate, Exponential, Law, Renewal, Saturating, Scenario, Uniform
from ruin_core.decisions.calculator import Calculator, computed
from ruin_core.models.saturating import INCOME_CURVES
from ruin_core.precision import SMALLEST_CHANCE, round_up
from ruin_core.progress import Progress, unreported
from ruin_core.results import PENDING, arrived, caught, needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import cases, figures, ranges, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models import saturating_shortcuts
from ruinboard.content.models.rows import Row
from ruinboard.content.models.spec import Latex, ModelSpec, expected

_INCOME_IN_WORDS = {"log": "ln(1 + t)", "sqrt": "the square root of t"}
INCOME_NAMES = {"log": "Logarithm, ln(1 + t)", "sqrt": "Square root, √t"}


def _example(name: str, claim_size: Law, capital: float, income: str = "log") -> Scenario:
    return Scenario(replace(saturating_shortcuts.insurer(0.7, claim_size), income=income), capital, name)


# From Allyyev, "Approximate results for non-linear Cramér-Lundberg type risk model", sections 4.3 and 5.2.
EXAMPLES = (
    _example("Exponential claims (Allyyev)", Exponential(0.1), 0.5),
    _example("Near the cut-off (Allyyev)", Exponential(1 / 2.4), 5),
    _example("Uniform claims (Allyyev)", Uniform(0, 0.5), 1),
    _example("Square-root income", Exponential(0.25), 1.5, "sqrt"),
)


def linear(model: Saturating, premium_rate: float) -> Renewal:
    return Renewal(premium_rate=premium_rate, waits=model.waits, claim_size=model.claim_size)


def against_linear(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(Saturating, scenario.model)
    own, average, tariff = "Saturating", "Steady, same average income", "Steady, same premium rate"
    rates = {average: model.expected_income, tariff: model.premium_rate}
    found = cases.compare(
        scenario, calculator, {own: model} | {name: linear(model, rate) for name, rate in rates.items()}
    )
    waits = np.linspace(0, 4 * model.waits.mean, 81)
    axis, factor = ranges.time_axis("Time since the last claim", float(waits[-1]), scenario.year)
    earned = Chart(
        "Income since the last claim",
        axis,
        Axis(ranges.titled("Earned", scenario.currency)),
        [
            Series("theory", own, waits * factor, model.premium_rate * INCOME_CURVES[model.income][0](waits)),
            Series("theory", average, waits * factor, rates[average] * waits, colour=cases.COLOURS[1]),
            Series("theory", tariff, waits * factor, rates[tariff] * waits, colour=cases.COLOURS[2]),
        ],
        "Saturating income bends downwards as the wait goes on, while steady income rises in a straight line.",
        [Marker("Average wait", x=model.waits.mean * factor, colour="grey")],
    )
    answer = found.answer(
        f"The chance of ruin is {found.chance(own)} with saturating income. A steady premium gives "
        f"{found.chance(average)} at the same average income, and {found.chance(tariff)} at the same premium rate."
    )
    return Finding(
        answer,
        [found.chart("Saturating against steady income"), earned],
        [found.table("Income")],
        [
            "At the same average, saturating income pays more when claims come close together, which is when it is "
            f"needed. Its curve depends on the time unit, here a {scenario.time_unit}.",
            found.check(),
        ],
    )


def bound(scenario: Scenario, calculator: Calculator) -> Finding:
    net = expected(Saturating, scenario.net_model)
    rate = needed(calculator.now(computed, replace(scenario, capital=0), "adjustment_coefficient")).value
    chance = needed(calculator.now(computed, scenario, "ruin_probability"))
    capitals = sweeps.usual_capitals(scenario, calculator)
    lundberg, here = np.exp(-rate * np.array(capitals)), math.exp(-rate * scenario.capital)
    lines = [Series("approximation", "Lundberg's bound", capitals, lundberg, colour="green")]
    rows = [
        ("Theory", wording.estimate(chance), ""),
        ("Lundberg's bound, exp(−Ru)", wording.probability(round_up(here)), wording.miss(here, chance.value)),
    ]
    constant, name = caught(saturating_shortcuts.cramer_constant, net), "Allyyev's Cramér-type estimate"
    if not isinstance(constant, float):
        rows.append((name, "–", str(constant)))
    else:
        lines.append(Series("approximation", name, capitals, np.minimum(constant * lundberg, 1), colour="purple"))
        formula = f"{name}, {wording.digits(constant)}·exp(−Ru)"
        rows.append((formula, wording.probability(constant * here), wording.miss(constant * here, chance.value)))
    traces = sweeps.trace(calculator, sweeps.over_capital(scenario, capitals))
    return Finding(
        Answer(
            f"The adjustment coefficient R is {figures.formatter(scenario, 'adjustment_coefficient')(rate)}, so the "
            f"chance of ruin is at most {wording.probability(max(round_up(here), SMALLEST_CHANCE))}. "
            f"By the full theory it is {wording.estimate(chance)}."
        ),
        [sweep_charts.by_capital(scenario, "A safe bound, and a published approximation", traces, lines)],
        [Table(("Formula", "At today's capital", "Against the theory"), rows)],
        [
            "The Cramér-type estimate borrows a constant that holds for steady premiums only. It is an approximation, "
            "not a bound, and can understate the risk.",
            sweep_charts.check(traces),
        ],
    )


def _rates(scenario: Scenario, factors: tuple[float, ...], progress: Progress = unreported) -> list[float]:
    rates = []
    for index, factor in enumerate(factors):
        progress(index / len(factors))
        larger = replace(scenario, model=scenario.model.stressed(claim_size=factor))
        found = caught(larger.theory, "adjustment_coefficient")
        rates.append(found.value if isinstance(found, Estimate) else math.nan)
    return rates


def cut_off(scenario: Scenario, calculator: Calculator) -> Finding:
    """Before reinsurance, whose price would move with the claims."""
    model = expected(Saturating, scenario.model)
    mean = model.claim_size.mean
    most = mean * (1 + model.loading)
    earned, cost = (wording.money(amount, scenario.currency) for amount in (most, mean))
    answer = Answer(
        f"Between two claims you earn {earned} on average, and the average claim is {cost}.",
        f"Ruin becomes certain if claims grow by {wording.percent(model.loading)}."
        if model.loading > 0
        else "That is at or past the cut-off, where ruin is certain.",
        "neutral" if model.loading > 0 else "outside",
    )
    note = "The adjustment coefficient R says how fast capital lowers the risk. It falls to zero at the cut-off."
    notes = [note, "These figures are before reinsurance." if scenario.reinsurance else ""]
    if model.claim_size.heavy_tailed or not most:
        return Finding(
            answer, notes=["There is no adjustment coefficient to draw: that needs income and a light tail."]
        )
    sizes = np.linspace(min(0.6 * most, 0.9 * mean), most, 25)
    rates = arrived(calculator.later("Finding R", _rates, Scenario(model, 0), tuple((sizes[:-1] / mean).tolist())))
    chart = (
        PENDING
        if rates is None
        else Chart(
            "R against the average claim, at today's premium",
            Axis(ranges.titled("Average claim", scenario.currency)),
            Axis(f"R (per {scenario.currency or 'unit of money'})", low=0),
            [Series("theory", "Theory", sizes, [*rates, 0.0])],
            f"The adjustment coefficient falls as claims grow, and reaches zero at an average claim of {earned}.",
            [Marker("Today", x=mean), Marker("Cut-off", x=most, colour="red")],
        )
    )
    return Finding(answer, [chart], notes=notes)


def _steady_line(scenario: Scenario, calculator: Calculator, capitals: tuple[float, ...]) -> list[Series]:
    model = expected(Saturating, scenario.model)
    steady = replace(scenario, model=linear(model, model.expected_income))
    return cases.line(steady, calculator, "Steady, same average income", capitals[-1])


def _premium_row(scenario: Scenario, premium_rate: float) -> Iterator[Row]:
    yield "Premium rate", wording.exactly(premium_rate, scenario.currency)


def _income_row(scenario: Scenario, income: str) -> Iterator[Row]:
    yield "Income", f"the premium rate times {_INCOME_IN_WORDS[income]}, t {scenario.time_unit}s after the last claim"


SPEC = ModelSpec(
    kind=Saturating,
    title="Saturating premiums",
    assumes="Income slows the longer it has been since the last claim.",
    why=(
        "Income slows the longer no claim has come, as under no-claims discounts, and picks up again after each claim. "
        "Look here if your prices respond to recent claims: quiet spells then build less capital than you might expect."
    ),
    method=(
        "A time t after the last claim, c·g(t) has been earned, with g(t) = ln(1 + t) or √t. The clock restarts at "
        "each claim, and ln(1 + t) depends on the time unit. There is a profit only if the average claim μ is below "
        "c·E g(W), W being the wait. The adjustment coefficient R, and ψ for exponential claims, are given by",
        Latex(r"E\,e^{R\,(X - c\,g(W))} = 1, \qquad \psi(u) = (1 - R\mu)\,e^{-Ru}"),
    ),
    examples=EXAMPLES,
    rows={"premium_rate": _premium_row, "income": _income_row},
    beside=_steady_line,
    tabs={
        "Against steady income": against_linear,
        "Lundberg's bound": bound,
        "The cut-off": cut_off,
        "Regression lines": saturating_shortcuts.regressions,
    },
)
