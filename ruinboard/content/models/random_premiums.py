"""Premiums that arrive as random payments: what that adds to the risk, and when it stops mattering."""

from dataclasses import replace

import numpy as np

from ruin_core import Estimate, Exponential, Hyperexponential, InvalidInput, Law, Model, RandomPremiums, Scenario
from ruin_core.decisions.calculator import Calculator, computed
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.charts import Axis, Marker, Series
from ruinboard.content import cases, figures, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models import income
from ruinboard.content.models.spec import Latex, ModelSpec, beside_classical, expected

_PAYMENTS_A_CLAIM = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0)
_IN_THE_TABLE = (1.0, 10.0, 100.0)


def _example(name: str, premium_rate: float, premium_size: Law) -> Scenario:
    model = RandomPremiums(
        premium_rate=premium_rate,
        claim_rate=1,
        claim_size=Exponential(1.5),
        premium_arrival_rate=1,
        premium_size=premium_size,
    )
    return Scenario(model, 15, name)


# From van der Zande, "Analysis of the expected time to ruin in several insurance models", chapters 3 and 4.
# The last has the first's averages, with payments of two kinds.
EXAMPLES = (
    _example("All random (van der Zande)", 0, Exponential(2)),
    _example("Half steady (van der Zande)", 1, Exponential(1)),
    _example("Small and large payments", 0, Hyperexponential((0.8, 0.2), (1, 6))),
)


def with_payment_rate(model: RandomPremiums, rate: float) -> RandomPremiums:
    """The same income, in more and smaller payments or in fewer and larger ones."""
    if not rate > 0:
        raise InvalidInput("Give a number of payments above 0.")
    sizes = model.premium_size.scaled(model.premium_arrival_rate / rate)
    return replace(model, premium_arrival_rate=rate, premium_size=sizes)


def steady_to_random(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(RandomPremiums, scenario.model)
    today = round(income.random_share(model), 9)

    def at(share: float) -> Model:
        return model if share == today else income.with_random_share(model, share) if share else as_classical(model)

    shares = {share: at(share) for share in sweeps.with_today(np.arange(9) / 8, today)}
    found = cases.compare(
        scenario,
        calculator,
        {"All steady": at(0), "Half and half": at(0.5), "All random": at(1)},
        sweeps.over_models(scenario, shares, quantity="mean_time_to_ruin", today=today, dots=3),
    )
    answer = found.answer(
        f"The chance of ruin is {found.chance('All steady')} if all income is steady, and "
        f"{found.chance('All random')} if the same income all comes as random payments."
    )
    axis, markers = Axis("Share of income that is random", "percent"), [Marker("Today", x=today)]
    return Finding(
        answer,
        [
            found.chart("Same income, steady or random"),
            sweep_charts.in_time(scenario, "If ruin comes, when?", axis, "Average time to ruin", found.more, markers),
        ],
        [found.table("Income")],
        [found.check()],
    )


def towards_classical(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(RandomPremiums, scenario.model)
    today = model.premium_arrival_rate / model.claim_rate
    counts = sweeps.with_today(_PAYMENTS_A_CLAIM, today)
    models = {count: with_payment_rate(model, count * model.claim_rate) for count in counts}
    (trace,) = sweeps.trace(calculator, sweeps.over_models(scenario, models, today=today))
    limit = calculator.now(computed, replace(scenario, model=as_classical(model)), "ruin_probability")
    steady = figures.value(scenario, "ruin_probability", limit)

    def reading(count: float) -> str:
        found, _ = trace.at(min(counts, key=lambda place: abs(place - count)))
        return wording.estimate(found) if found else "…"

    line = []
    if isinstance(limit, Estimate):
        line = [Series("approximation", "Classical model", [counts[0], counts[-1]], [limit.value] * 2, colour="grey")]
    chart = sweep_charts.chart(
        "Smaller and more frequent payments approach a steady premium",
        Axis("Premium payments per claim", log=True),
        ranges.ruin_axis(),
        [trace],
        [ruin.limit_marker(scenario), Marker("Today", x=today)],
        line,
    )
    answer = Answer(
        f"With {wording.number(today)} payment{'' if today == 1 else 's'} per claim the chance of ruin is "
        f"{reading(today)}. With 500 it is {reading(500)}, and with a steady premium {steady}."
    )
    table = Table(
        ("Payments per claim", *map(wording.number, _IN_THE_TABLE), "Steady"),
        [("Chance of ruin", *map(reading, _IN_THE_TABLE), steady)],
    )
    return Finding(answer if trace.theory else cases.AWAITED, [chart], [table], [sweep_charts.check([trace])])


SPEC = ModelSpec(
    kind=RandomPremiums,
    title="Random premiums",
    assumes="Premiums also arrive at random, as separate payments.",
    why=(
        "Income is not really a steady stream: policies are sold one by one, and a dry spell can meet a run of claims. "
        "Look here if you live on a few large contracts rather than many small ones."
    ),
    method=(
        "Beside a steady premium c, which may be zero, payments Y arrive as a Poisson process M of their own. "
        "Claims X arrive as a Poisson process N. Exponential claims of mean μ give ψ(u) = (1 − Rμ)·exp(−Ru) for any "
        "law of payments; other claims are solved numerically. The surplus is",
        Latex(r"U(t) = u + c\,t + \sum_{j=1}^{M(t)} Y_j - \sum_{i=1}^{N(t)} X_i"),
    ),
    examples=EXAMPLES,
    beside=beside_classical("Steady premium"),
    tabs={"Steady to random": steady_to_random, "Towards the classical model": towards_classical},
)
