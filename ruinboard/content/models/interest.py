"""Interest on the surplus: what it is worth, and how it lets an insurer survive a loss-making premium."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

import numpy as np

from ruin_core import Estimate, Exponential, Gamma, Interest, InvalidInput, Law, NoAnswer, Scenario
from ruin_core.decisions.calculator import Calculator, Outcome, Sampling, answered, attempt
from ruin_core.models import as_classical
from ruin_core.precision import round_up
from ruin_core.progress import Progress, part, unreported
from ruin_core.results import needed, reason
from ruinboard import wording
from ruinboard.charts import Axis, Marker
from ruinboard.charts.scales import round_above
from ruinboard.content import cases, figures, ranges, ruin, sweep_charts, sweeps
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.models.rows import Row
from ruinboard.content.models.spec import Latex, ModelSpec, beside_classical, expected

_MARGINS = (0.0, -0.25, -0.5, -0.75, -1.0)
_DOTS = 17
_HIGHEST_RATE = 100.0  # 10,000% a year
_NO_DOTS = "A line without dots is theory only: its paths run too long for a simulation to see how they end."
_BEFORE_TREATY = "These figures are before reinsurance, since there may be no premium to pay for it."


def _wong(name: str, claim_size: Law, premium_rate: float, capital: float) -> Scenario:
    model = Interest(premium_rate=premium_rate, claim_rate=1, claim_size=claim_size, interest=0.05)
    return Scenario(model, capital, f"{name} (Wong)", time_unit="year")


# From Wong, "Cramer-Lundberg Model", chapter 3.
EXAMPLES = (
    _wong("10% margin", Exponential(1), 1.1, 10),
    _wong("Premium 40% short", Exponential(1), 0.6, 20),
    _wong("No premium at all", Exponential(1), 0, 30),
    _wong("Erlang-2, 20% short", Gamma(2, 2), 0.8, 15),
)


def yearly_rate(model: Interest, year: float) -> float:
    return math.expm1(min(model.interest * year, 700))


def at_rate(model: Interest, rate: float, year: float) -> Interest:
    if not 0 <= rate <= _HIGHEST_RATE:
        raise InvalidInput(f"Give an interest rate from 0% to {wording.percent(_HIGHEST_RATE)} a year.")
    return replace(model, interest=math.log1p(rate) / year)


def with_and_without(scenario: Scenario, calculator: Calculator) -> Finding:
    model = expected(Interest, scenario.model)
    rate = yearly_rate(model, scenario.year)
    earning = f"With {wording.percent(rate)} interest"
    top = min(round_above(max(0.1, rate)), _HIGHEST_RATE)
    rates = {place: at_rate(model, place, scenario.year) for place in np.linspace(0, top, 11).tolist()}
    found = cases.compare(
        scenario,
        calculator,
        {earning: model, "Without interest": as_classical(model)},
        sweeps.over_models(scenario, rates),
    )
    answer = found.answer(
        f"{earning}, the chance of ruin is {found.chance(earning)}; without, it is {found.chance('Without interest')}."
    )
    markers = [ruin.limit_marker(scenario), Marker("Today", x=rate)]
    income = wording.yearly(scenario.capital * model.interest, scenario.year, scenario.currency)
    return Finding(
        answer,
        [
            found.chart("With and without interest"),
            sweep_charts.chart(
                "Against the interest rate", Axis("Interest a year", "percent"), ranges.ruin_axis(), found.more, markers
            ),
        ],
        [found.table("Surplus")],
        [
            f"Today's capital earns {income}. Interest helps least when it is needed most: near ruin, there is "
            "little capital left to earn it.",
            found.check(),
        ],
    )


def _bare(scenario: Scenario, margin: float) -> Scenario:
    """Without a treaty, and without what the capital needed does not depend on."""
    if not expected(Interest, scenario.model).interest:
        raise NoAnswer("Without interest, a premium below the expected claims makes ruin certain. Set a rate above 0%.")
    return Scenario(scenario.model.with_loading(margin), 0, target=scenario.target)


def _needs(scenarios: tuple[Scenario, ...], sampling: Sampling, progress: Progress = unreported) -> list[Outcome]:
    return [
        attempt(scenario, "required_capital", sampling, part(progress, index, len(scenarios)))
        for index, scenario in enumerate(scenarios)
    ]


def _premium_name(margin: float) -> str:
    return {0.0: "Break-even", -1.0: "No premium"}.get(margin, f"{wording.percent(-margin)} short")


@or_reason(charts=1, tables=1)
def below_break_even(scenario: Scenario, calculator: Calculator) -> Finding:
    priced = tuple(_bare(scenario, margin) for margin in _MARGINS)
    needs = needed(calculator.later("Cutting the premium", _needs, priced, calculator.sampling))
    amounts = [need.value for need in needs if isinstance(need, Estimate)]
    top = 1.1 * max(*amounts, scenario.model.expected_claims / expected(Interest, scenario.model).interest, 0)
    # The curves can be very steep, and are steepest just below the capital needed.
    steep = [amount * share for amount in amounts for share in np.linspace(0.92, 1, 17).tolist()]
    capitals = sorted({*np.linspace(0, top, 101).tolist(), *steep})
    asked = [
        sweeps.over_capital(each, capitals, _premium_name(margin), colour, dots=_DOTS)
        for each, margin, colour in zip(priced, _MARGINS, cycle(cases.COLOURS))
    ]
    traces = sweeps.trace(calculator, *asked)
    chart = sweep_charts.chart(
        "Chance of never being ruined, as the premium falls short of the claims",
        ranges.capital_axis(scenario),
        Axis("Chance of survival", "probability", low=0, high=1.03),
        [trace.mapped(lambda chance: 1 - chance) for trace in traces],
        [Marker("Today", x=scenario.capital)] if scenario.capital <= top else [],
    )
    shown = [figures.value(scenario, "required_capital", need) for need in needs]
    return Finding(
        Answer(
            "With enough capital, interest covers an underwriting loss. "
            f"To meet your {wording.percent(scenario.target)} limit takes {shown[0]} at break-even, "
            f"and {shown[2]} if premiums cover only half the claims."
        ),
        [chart],
        [Table(("Premium", *map(_premium_name, _MARGINS)), [("Capital needed", *shown)])],
        [
            _NO_DOTS if reason(*(trace.simulation for trace in traces)) else "",
            sweep_charts.check(traces),
            _BEFORE_TREATY if scenario.reinsurance else "",
        ],
    )


@or_reason(charts=1)
def single_premium(scenario: Scenario, calculator: Calculator) -> Finding:
    unpaid = _bare(scenario, -1.0)
    found = needed(calculator.later("Pricing", answered, unpaid, "required_capital", calculator.sampling))
    fair = scenario.model.expected_claims / expected(Interest, scenario.model).interest
    reach = abs(found.value - fair) or fair or 1.0
    funds = np.linspace(max(min(fair, found.value) - reach, 0), max(fair, found.value) + reach / 2, 61).tolist()
    traces = sweeps.trace(calculator, sweeps.over_capital(unpaid, funds, dots=_DOTS))
    total, value = (wording.money(amount, scenario.currency) for amount in (round_up(found.value), fair))
    missing = round_up(found.value - scenario.capital)
    verdict = "Your capital alone is enough."
    if missing > 0:
        verdict = f"On top of your capital, that takes a single premium of {wording.money(missing, scenario.currency)}."
    return Finding(
        Answer(
            f"A fund of {total} could pay all future claims from interest alone, with no further premium, and stay "
            f"inside your {wording.percent(scenario.target)} limit.",
            verdict,
        ),
        [
            sweep_charts.chart(
                "Chance of ruin with no further premium",
                Axis(ranges.titled("Fund at the start: capital plus single premium", scenario.currency)),
                ranges.ruin_axis(),
                traces,
                [ruin.limit_marker(scenario), Marker("Fund needed", found.value, scenario.target)],
            )
        ],
        notes=[
            f"The present value of all expected claims is {value}; the rest of the fund is the price of safety.",
            sweep_charts.check(traces),
            _BEFORE_TREATY if scenario.reinsurance else "",
        ],
    )


def _interest_row(scenario: Scenario, force: float) -> Iterator[Row]:
    given = f"a force of {wording.exactly(100 * force)}% a {scenario.time_unit}"
    yield "Interest", f"{given}, which compounds to {wording.yearly_interest(force, scenario.year)}"


SPEC = ModelSpec(
    kind=Interest,
    title="Interest on capital",
    assumes="The surplus earns interest.",
    why=(
        "Capital that is invested earns money, and the more there is, the more it earns. "
        "Look here when interest is large beside the underwriting profit, or when premiums alone do not cover the "
        "claims."
    ),
    method=(
        "As in the classical model, but between claims the surplus also grows at the force of interest δ. "
        "Exponential claims have a closed form. For any law, the chance of survival φ = 1 − ψ solves",
        Latex(
            r"(c + \delta u)\,\varphi(u) = c\,\varphi(0) + \int_0^u \big(\delta + \lambda P(X > u-y)\big)\varphi(y)\,dy"
        ),
    ),
    examples=EXAMPLES,
    rows={"interest": _interest_row},
    beside=beside_classical("Without interest"),
    tabs={"With and without": with_and_without, "Below break-even": below_break_even, "Single premium": single_premium},
)
