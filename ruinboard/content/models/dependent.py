"""Rates of claims and sales that are unknown and linked: the floor under the risk, and the effect of correlation."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ruin_core import (
    Dependent,
    Environment,
    Exponential,
    GammaIntensities,
    InvalidInput,
    Model,
    RandomPremiums,
    Scenario,
)
from ruin_core.decisions.calculator import Calculator
from ruin_core.progress import Progress, unreported
from ruin_core.results import PENDING, Result, arrived, caught, is_pending
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import cases, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Row, rate
from ruinboard.content.models.spec import Latex, ModelSpec, expected

STRONGEST_CORRELATION = 0.99
_SPREADS = (0.005, 2.0)


def _example(
    name: str, premium_rate: float, payment: float, rates: tuple[Environment, ...] | GammaIntensities
) -> Scenario:
    model = Dependent(
        premium_rate=premium_rate,
        claim_size=Exponential(1.5),
        premium_size=Exponential(payment),
        environments=rates if isinstance(rates, tuple) else None,
        intensities=None if isinstance(rates, tuple) else rates,
    )
    return Scenario(model, 15, name)


# Vidmar, "Ruin under stochastic dependence between premium and claim arrivals", gives no numbers. These illustrate
# both cases of his Theorem 4.
EXAMPLES = (
    _example(
        "One market in ten loses money", 1, 1, (Environment(0.5, 1, 1), Environment(0.4, 2, 3), Environment(0.1, 2, 1))
    ),
    _example("No steady premium", 0, 2, (Environment(0.7, 1, 1), Environment(0.3, 2, 3))),
    _example("Gamma rates, correlated", 0, 2, GammaIntensities(1, 0.2, 1, 0.2, 0.7)),
)


def intensities(model: Dependent) -> GammaIntensities:
    """The model's own, or those with the averages, spreads and correlation of its table."""
    if model.intensities:
        return model.intensities
    table = np.array([(row.weight, row.claim_rate, row.premium_arrival_rate) for row in model.environments or ()])
    means = table[:, 0] @ table[:, 1:]
    swings = table[:, 1:] / means - 1
    covariance = swings.T @ (table[:, :1] * swings)
    claims, sales = np.clip(np.sqrt(np.diag(covariance)), *_SPREADS).round(4).tolist()
    correlation = float(np.clip(covariance[0, 1] / (claims * sales), -STRONGEST_CORRELATION, STRONGEST_CORRELATION))
    return GammaIntensities(float(means[0]), claims, float(means[1]), sales, round(correlation, 2))


def as_gamma(model: Dependent, **changes: float) -> Dependent:
    return replace(model, environments=None, intensities=replace(intensities(model), **changes))


def as_table(model: Dependent) -> Dependent:
    """Four environments with the averages, spreads and correlation of the gamma rates."""
    drawn = intensities(model)
    table = tuple(
        Environment(
            (1 + claims * sales * drawn.correlation) / 4,
            drawn.claim_rate * (1 + claims * min(drawn.claim_cv, 0.9)),
            drawn.premium_arrival_rate * (1 + sales * min(drawn.premium_cv, 0.9)),
        )
        for claims in (-1, 1)
        for sales in (-1, 1)
    )
    return replace(model, environments=table, intensities=None)


def with_weight(table: tuple[Environment, ...], index: int, weight: float) -> tuple[Environment, ...]:
    """The other environments share what is left, in their old proportions."""
    if not 0 < weight < 1:
        raise InvalidInput("Give a chance above 0% and below 100%. To drop an environment, remove it.")
    rest = (1 - weight) / math.fsum(row.weight for at, row in enumerate(table) if at != index)
    return tuple(replace(row, weight=weight if at == index else row.weight * rest) for at, row in enumerate(table))


def without(table: tuple[Environment, ...], index: int) -> tuple[Environment, ...]:
    kept = table[:index] + table[index + 1 :]
    total = math.fsum(row.weight for row in kept)
    return tuple(replace(row, weight=row.weight / total) for row in kept)


def rates_known(model: Dependent) -> RandomPremiums:
    average = intensities(model)
    return RandomPremiums(
        premium_rate=model.premium_rate,
        claim_rate=average.claim_rate,
        claim_size=model.claim_size,
        premium_arrival_rate=average.premium_arrival_rate,
        premium_size=model.premium_size,
    )


def environments_table(scenario: Scenario) -> Table:
    model, rows = expected(Dependent, scenario.model), []
    for number, row in enumerate(model.environments or (), 1):
        margin = replace(model, environments=(replace(row, weight=1),)).loading
        outlook = "Profitable" if margin > 0 else "Ruin is certain"
        rows.append((f"Environment {number}", wording.percent(row.weight), wording.percent(margin), outlook))
    return Table(("If the truth is", "Chance", "Margin, before any reinsurance", "Outlook"), rows)


def _floors(scenario: Scenario, models: tuple[Model, ...], progress: Progress = unreported) -> list[float]:
    floors = []
    for index, model in enumerate(models):
        progress(index / len(models))
        net = caught(getattr, replace(scenario, model=model), "net_model")
        floors.append(net.ruin_floor if isinstance(net, Model) else 1.0)
    return floors


def floor(scenario: Scenario, calculator: Calculator) -> Finding:
    model, level = expected(Dependent, scenario.model), scenario.net_model.ruin_floor
    limit = f"your {wording.percent(scenario.target)} limit"
    if level == 0:
        answer = Answer(
            "At today's margin the business is profitable in every environment, so there is no floor.",
            "Enough capital brings ruin as low as you like.",
            "inside",
        )
    else:
        above = level >= scenario.target
        answer = Answer(
            f"There is a chance of {wording.probability(level)} that the business is unprofitable for good. "
            "No capital brings the chance of ruin below that floor.",
            f"Only a higher premium can meet {limit}." if above else f"That leaves room inside {limit}.",
            "outside" if above else "inside",
        )
    margins = np.linspace(min(0.0, model.loading), sweeps.top_margin(scenario), 121).tolist()
    floors = calculator.later(
        "Finding the floor", _floors, replace(scenario, capital=0), tuple(map(model.with_loading, margins))
    )
    by_margin: Result[Chart] = PENDING
    if (found := arrived(floors)) is not None:
        by_margin = Chart(
            "Premium lowers the floor",
            replace(sweep_charts.MARGIN_AXIS, low=None),
            Axis("Chance of lasting losses", "probability"),
            [Series("theory", "Floor", margins, found, colour="purple")],
            f"The floor falls from {wording.percent(found[0])} to {wording.percent(found[-1])} as the margin rises.",
            [Marker("Today", model.loading, level)],
        )
    top = (
        4 * sweeps.usual_capitals(scenario, calculator)[-1]
        if level
        else sweeps.usual_capitals(scenario, calculator)[-1]
    )
    capitals = ranges.capitals(scenario, top, 40)
    traces = sweeps.trace(
        calculator,
        sweeps.over_capital(scenario, capitals, "Rates uncertain"),
        sweeps.over_capital(replace(scenario, model=rates_known(model)), capitals, "Rates known", "grey", dots=0),
    )
    line = [Series("approximation", "Floor", [0, top], [level, level], colour="purple")] if level else []
    y = replace(ranges.ruin_axis(), low=min(level, scenario.target) / 100 if level else None)
    markers = [ruin.limit_marker(scenario), Marker("Today", x=scenario.capital)]
    by_capital = sweep_charts.chart("What capital can do", ranges.capital_axis(scenario), y, traces, markers, line)
    tables = [environments_table(scenario)] if model.environments else []
    return Finding(answer, [by_capital, by_margin], tables, [sweep_charts.check(traces)])


def correlation(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(Dependent, scenario.model)
    drawn = intensities(model)
    places = sweeps.with_today(np.linspace(-0.9, 0.9, 13).round(2), drawn.correlation)
    models = {place: as_gamma(model, correlation=place) for place in places}
    (trace,) = sweeps.trace(calculator, sweeps.over_models(scenario, models, today=drawn.correlation))
    floors = arrived(calculator.later("Finding the floor", _floors, scenario, tuple(models.values())))
    ends = [theory or simulated for theory, simulated in map(trace.at, (places[0], places[-1]))]
    answer = cases.AWAITED if is_pending(trace.simulation) else cases.OUT_OF_REACH
    if ends[0] and ends[1]:
        answer = Answer(
            f"The chance of ruin is {wording.estimate(ends[0])} if sales fall when claims rise (correlation "
            f"{wording.digits(places[0])}), and {wording.estimate(ends[1])} if they rise together "
            f"({wording.digits(places[-1])}){'. Both are simulated' if ends[0].source == 'simulation' else ''}."
        )
    chart = sweep_charts.chart(
        "How the link between claims and sales moves the risk",
        Axis("Correlation between the rate of claims and the rate of sales", low=-1, high=1),
        ranges.ruin_axis(log=False),
        [trace],
        [Marker("Today" if model.intensities else "Your table", x=drawn.correlation)],
        [Series("approximation", "Floor that no capital removes", places, floors, colour="purple")] if floors else [],
    )
    basis = (
        f"The two rates are gamma here, with the averages of your table and its spreads: "
        f"{wording.percent(drawn.claim_cv)} for claims and {wording.percent(drawn.premium_cv)} for sales. Gamma rates "
        "can turn out worse than any row of a table, so these figures differ from the answer above."
    )
    return Finding(answer, [chart], notes=[basis if model.environments else "", sweep_charts.check([trace])])


def _floor_line(scenario: Scenario, calculator: Calculator, capitals: tuple[float, ...]) -> list[Series]:
    level = scenario.net_model.ruin_floor
    if not 0 < level < 1 or scenario.limit_horizon is not None:
        return cases.classical_line(scenario, calculator, "Classical model", capitals)
    return [Series("approximation", "Floor that no capital removes", [0, capitals[-1]], [level] * 2, colour="purple")]


def _environment_rows(scenario: Scenario, table: tuple[Environment, ...]) -> Iterator[Row]:
    for number, row in enumerate(table, 1):
        claims, payments = rate(row.claim_rate, scenario), rate(row.premium_arrival_rate, scenario)
        yield f"Environment {number}", f"chance {wording.percent(row.weight)}; claims {claims}; payments {payments}"


def _intensity_rows(scenario: Scenario, drawn: GammaIntensities) -> Iterator[Row]:
    spreads = f"claims by {wording.percent(drawn.claim_cv)} and payments by {wording.percent(drawn.premium_cv)}"
    yield "Claims", rate(drawn.claim_rate, scenario)
    yield "Payments", rate(drawn.premium_arrival_rate, scenario)
    yield "Rates vary", f"by gamma laws, {spreads}; correlation {wording.exactly(drawn.correlation)} (Gaussian copula)"


SPEC = ModelSpec(
    kind=Dependent,
    title="Dependent arrivals",
    assumes="The true rates of claims and sales are unknown, and linked.",
    why=(
        "You never know the true rates of claims and sales, and in some markets the business loses money for good. "
        "Look here when pricing is uncertain: no capital cures a wrong price, but sales that rise with claims "
        "soften it."
    ),
    method=(
        "The rate of claims Γ and the rate of premium payments Δ are drawn together, once and for all. Given them, "
        "this is the random-premiums model, so ψ is that model's chance of ruin averaged over the draw (Vidmar, "
        "Theorem 4). An unprofitable draw is ruined whatever the capital:",
        Latex(r"\psi(u) = E\big[\psi(u \mid \Gamma, \Delta)\big] \;\ge\; P\big(c + \Delta\,E Y \le \Gamma\,E X\big)"),
    ),
    examples=EXAMPLES,
    rows={"environments": _environment_rows, "intensities": _intensity_rows},
    beside=_floor_line,
    tabs={"The floor": floor, "Correlation": correlation},
)
