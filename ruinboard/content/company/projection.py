"""A company's plan: its key figures, its fan, ruin against capital, and the expected accounts."""

import numpy as np

from ruin_core import Company, Estimate, Scenario
from ruin_core.arrays import Floats
from ruin_core.company import CompanySimulation, capital_fan, expected_accounts
from ruin_core.decisions.calculator import Calculator, Sampling
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.estimate import Whole
from ruin_core.progress import Progress, unreported
from ruin_core.results import is_pending, needed, then
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.charts.scales import round_above
from ruinboard.content import figures, ranges, ruin
from ruinboard.content.company import fan, verdict
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

_LINE_STEPS, _DOT_EVERY = 100, 5
_LOOSEST = 10
_MOST_COLUMNS = 6
# Each row's field, and its sign in the accounts.
_ACCOUNTS = {
    "Opening capital": ("opening_capital", 1),
    "Capital raised": ("capital_raised", 1),
    "Premiums": ("premiums", 1),
    "Expenses": ("expenses", -1),
    "Paid to reinsurers": ("treaty_costs", -1),
    "Claims, net of reinsurance": ("net_claims", -1),
    "Reserve losses": ("reserve_losses", -1),
    "Investment earnings": ("investment_earnings", 1),
    "Result before tax": ("result", 1),
    "Tax": ("tax", -1),
    "Dividends": ("dividends", -1),
    "Closing capital": ("closing_capital", 1),
    "Requirement (SCR)": ("solvency_requirement", 1),
}
_IF_PLANNED = ("capital_raised", "reserve_losses")
_RATIOS = {"Solvency ratio": "solvency_ratio", "Combined ratio": "combined_ratio"}


def years_ahead(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = CompanyInsurer(scenario, calculator)
    spread = calculator.now(capital_fan, scenario.model, scenario.capital, scenario.whole_years)
    note = "Each year’s end is taken by itself, after dividends; a ruined company carries on below zero."
    if found.requirement is None:
        note = f"There is no requirement, so the chart shows capital and not a solvency ratio. {note}"
    else:
        required = wording.money(found.requirement, scenario.currency)
        note = f"The ratio is capital over the SCR of the same date, today {required}. {note}"
    return Finding(charts=[then(spread, lambda quantiles: fan.chart(found, quantiles))], notes=[note])


def theory_curve(company: Company, capitals: tuple[float, ...], years: int) -> Estimate[Floats]:
    return company.ruin_by_horizon(np.array(capitals), years)


def _simulated_curve(
    company: Company, capitals: tuple[float, ...], years: int, sampling: Sampling, progress: Progress = unreported
) -> Estimate[Floats]:
    simulation = CompanySimulation(company, **vars(sampling), progress=progress)
    return simulation.ruin_by_horizon(np.array(capitals), years)


def capitals(found: CompanyInsurer) -> tuple[float, ...]:
    """They end on a round number, so that most moves of the capital slider find the same curves again."""
    needed = found.required_capital.value if isinstance(found.required_capital, Whole) else 0.0
    top = round_above(
        max(1.5 * needed, 1.1 * found.scenario.capital) or found.scenario.model.expected_claims, (1, 1.5, 2, 3, 5, 10)
    )
    return tuple(top * step / _LINE_STEPS for step in range(_LINE_STEPS + 1))


@or_reason()
def against_capital(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found, company, years = CompanyInsurer(scenario, calculator), scenario.model, scenario.whole_years
    line = capitals(found)
    theory = needed(calculator.now(theory_curve, company, line, years))
    dots = line[::_DOT_EVERY]
    simulation = calculator.later("Simulating", _simulated_curve, company, dots, years, calculator.sampling)
    series, check, agrees = [Series.of(theory)], "A simulation is checking the theory…", True
    if is_pending(simulation):
        series.append(Series.awaited())
    elif not isinstance(simulation, Estimate):
        check = f"Theory only. {simulation}"
    else:
        dotted = ruin.picked(theory, slice(None, None, _DOT_EVERY))
        # Far in the tail the simulation gives only a loose bound, which would agree with anything.
        telling = simulation.high <= _LOOSEST * np.maximum(dotted.value, simulation.value)
        agreement = ruin.agreement_where(telling, dotted, simulation)
        check, agrees = agreement.sentence, agreement.agrees
        series.append(Series.of(ruin.picked(simulation, telling)))
    sentence = _capital_sentence(found)
    chart = Chart(
        "How capital lowers the chance of ruin",
        Axis(ranges.titled("Starting capital", scenario.currency), low=0, high=line[-1]),
        ranges.ruin_axis(f"Ruin within {wording.period(years, 1)}"),
        series,
        f"Chance of ruin within the plan against starting capital. {sentence}",
        [ruin.limit_marker(scenario), ruin.today_marker(scenario, found.ruin)],
        offer_log=True,
    )
    notes = [f"Theory: {theory.method}."]
    if isinstance(simulation, Estimate):
        notes.append(f"Simulation: {simulation.method}.")
    return Finding(Answer(f"{sentence} {check}", status="neutral" if agrees else "unsure"), [chart], notes=notes)


def _capital_sentence(found: CompanyInsurer) -> str:
    scenario = found.scenario
    if not isinstance(found.required_capital, Whole):
        return str(found.required_capital)
    needed = (
        f"{figures.value(scenario, verdict.NEEDED, found.required_capital)} of"
        if found.required_capital.value
        else "no"
    )
    return (
        f"Over {verdict.plan(scenario)}, your {wording.percent(scenario.target)} limit on ruin needs {needed} "
        f"capital. You hold {wording.money(scenario.capital, scenario.currency)}."
    )


@or_reason()
def accounts(scenario: Scenario[Company], calculator: Calculator, *, brief: bool = False) -> Finding:
    """A `brief` one has only some years of a long plan."""
    found = needed(calculator.now(expected_accounts, scenario.model, scenario.capital, scenario.whole_years))
    first, last, currency = found[0], found[-1], scenario.currency
    unit = wording.Unit.fitting([first.premiums, first.net_claims], currency)
    if brief and len(found) > _MOST_COLUMNS:
        found = tuple(found[round(at)] for at in np.linspace(0, len(found) - 1, _MOST_COLUMNS))
    tables = []
    for start in range(0, len(found), _MOST_COLUMNS):
        block = found[start : start + _MOST_COLUMNS]
        rows = [
            (label, *(unit.show(sign * getattr(year, field)) for year in block))
            for label, (field, sign) in _ACCOUNTS.items()
            if field not in _IF_PLANNED or any(getattr(year, field) for year in found)
        ]
        for label, field in _RATIOS.items():
            ratios = (getattr(year, field) for year in block)
            rows.append((label, *("–" if ratio is None else wording.percent(ratio) for ratio in ratios)))
        tables.append(Table((unit.heading, *(f"Year {year.year}" for year in block)), rows))
    result = f"{'profit' if first.result >= 0 else 'loss'} of {wording.money(abs(first.result), currency)}"
    sentence = (
        f"On average, the first year brings a {result} before tax, and capital goes from "
        f"{wording.money(scenario.capital, currency)} to {wording.money(last.closing_capital, currency)} "
        f"over {verdict.plan(scenario)}."
    )
    note = (
        "Means over good and bad years, in each year’s money, each rounded by itself. Hold them against your budget. "
        "Tax and dividends fall on profits only, so they exceed their share of the mean result. Reserves are taken to "
        "be right on average. The combined ratio counts the price of reinsurance, and is over the gross premiums."
    )
    return Finding(Answer(sentence), tables=tables, notes=[note])
