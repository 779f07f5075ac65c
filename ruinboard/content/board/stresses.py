"""What happens to the insurer if things turn out worse, for a year or for good."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ruin_core.decisions import Stress
from ruin_core.estimate import Whole
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Chart
from ruinboard.content import assessments, figures, ruin
from ruinboard.content.board import stress_words
from ruinboard.content.board.stress_rows import StressRow, applicable, rows
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding

__all__ = ["MOST_STRESSES", "STANDARD_STRESSES", "StressRow", "applicable", "finding", "method_table", "rows"]

MOST_STRESSES = 12
_AS_GOOD_AS_CERTAIN = 0.9995
# One that outlasts the margin makes ruin certain and says nothing, so the large ones pass and the lasting one is small.
STANDARD_STRESSES = (
    Stress("", claim_size=1.05, one_year=True),
    Stress("", claim_rate=1.1, one_year=True),
    Stress("", premium=0.98),
    Stress("", reserves=1.1),
    Stress("", investments=0.85),
    Stress("Combined shock", claim_size=1.05, one_year=True, reserves=1.1, investments=0.85),
)


def finding(scenario: AnyScenario, calculator: Calculator, stresses: Sequence[Stress]) -> Finding:
    tested = applicable(scenario, stresses)
    if not tested:
        return Finding(Answer("No stress is set."))
    found = rows(scenario, calculator, tested)
    if not found:
        return Finding(Answer("Applying the stresses…"), [None, None])
    today = found[0]
    if scenario.limit_horizon is None and today.capital_by_horizon and today.ruin_ever and today.ruin_ever.low >= 1:
        answer, charts = _when_ruin_is_certain(scenario, found)
    else:
        answer, charts = _answer(scenario, found), _charts(scenario, found, ruin.span(scenario) or ", ever")
    answer = replace(answer, scope=stress_words.scope(scenario))
    return Finding(answer, charts, [_table(scenario, _ranked(found))], _notes(scenario, tested, found))


def method_table(scenario: AnyScenario, found: Sequence[StressRow]) -> Table:
    return assessments.method_table(scenario, {row.name: row for row in _ranked(found)}, "Case")


def _ranked(found: Sequence[StressRow]) -> list[StressRow]:
    """The most dangerous first. Where ruin is as good as certain, the capital needed tells them apart."""

    def danger(row: StressRow) -> tuple[float, float, float]:
        chance = min(row.ruin_probability.value, _AS_GOOD_AS_CERTAIN) if row.ruin_probability else -1.0
        needed = row.required_capital.value if row.required_capital else math.inf
        return chance, needed, row.capital_by_horizon.value if row.capital_by_horizon else 0.0

    return sorted(found, key=danger, reverse=True)


def _within(scenario: AnyScenario) -> str:
    return f" within {wording.period(scenario.horizon_or_year, scenario.year)}"


def _charts(scenario: AnyScenario, found: Sequence[StressRow], within: str) -> list[Chart]:
    ranked = {row.name: row for row in _ranked(found)}
    return [
        assessments.chance_chart(scenario, ranked, "Chance of ruin under stress", within),
        assessments.capital_chart(scenario, ranked, "Capital needed under stress"),
    ]


def _worst_case(scenario: AnyScenario, found: Sequence[StressRow], within: str) -> str:
    today, worst = found[0], _ranked(found[1:])[0]
    if worst.ruin_probability is None:
        return f"No stress could be worked out. {worst.reason}"
    chances = f"{assessments.chance_text(worst)}, against {assessments.chance_text(today)} with no stress"
    known = "" if all(row.ruin_probability for row in found[1:]) else " that could be worked out"
    sentence = f"The worst case{known} is “{worst.name}”: the chance of ruin{within} is {chances}."
    if worst.breach:
        sentence += f" That of falling below the requirement is {wording.estimate(worst.breach)}."
    if worst.required_capital:
        needed, held = assessments.capital_text(scenario, worst), wording.money(scenario.capital, scenario.currency)
        return f"{sentence} Your limit would take {needed} of capital; you hold {held}."
    return f"{sentence} No capital would be enough." if worst.nothing_suffices else sentence


def _answer(scenario: AnyScenario, found: Sequence[StressRow]) -> Answer:
    today, *cases = found
    statuses = [_status(scenario, row) for row in cases]
    verdict = (
        f"Above your {wording.percent(scenario.target)} limit: {statuses.count('outside') or 'none'} of {len(cases)}."
    )
    if unsure := statuses.count("unsure"):
        verdict += f" For {unsure} it cannot be told."
    status: wording.Status = "outside" if "outside" in statuses else "unsure" if unsure else "inside"
    if assessments.status(scenario, today) == "outside":
        verdict, status = f"{verdict} You are above it before any stress.", "outside"
    elif status == "inside" and _requirement_at_risk(scenario, found):
        verdict, status = f"{verdict} But the requirement is at risk.", "unsure"
    elif status == "inside" and ((today.profit or 0) < 0 or (today.ruin_ever and today.ruin_ever.low >= 1)):
        verdict, status = f"{verdict} But the business makes no profit.", "unsure"
    return Answer(_worst_case(scenario, found, ruin.span(scenario)), verdict, status)


def _status(scenario: AnyScenario, row: StressRow) -> wording.Status:
    """Ruin that is too likely within the horizon is too likely ever, even where that has no figure."""
    if row.ruin_probability is None and row.ruin_by_horizon and row.ruin_by_horizon.low > scenario.target:
        return "outside"
    return assessments.status(scenario, row)


def _requirement_at_risk(scenario: AnyScenario, found: Sequence[StressRow]) -> bool:
    if is_company(scenario) and scenario.capital < (standing.first_requirement(scenario.model) or 0):
        return True
    return any(row.breach and row.breach.value > standing.WORRYING_BREACH for row in found)


def _when_ruin_is_certain(scenario: AnyScenario, found: Sequence[StressRow]) -> tuple[Answer, list[Chart]]:
    """Ruin ever is 100% before any stress, so only the horizon tells the stresses apart."""
    within = _within(scenario)
    soon = [
        replace(row, ruin_probability=row.ruin_by_horizon, required_capital=row.capital_by_horizon) for row in found
    ]
    chance, capital = (
        replace(chart, series=[replace(series, name="", colour="orange") for series in chart.series])
        for chart in _charts(scenario, soon, within)
    )
    verdict = f"Ruin is certain in the end before any stress, so these figures are for ruin{within}."
    charts = [replace(chance, markers=()), replace(capital, title=f"Capital needed for ruin{within}")]
    return Answer(_worst_case(scenario, soon, within), verdict, "outside"), charts


def _table(scenario: AnyScenario, found: Sequence[StressRow]) -> Table:
    def chance(value: Whole | None) -> str:
        return assessments.chance_text(StressRow(ruin_probability=value))

    def capital(row: StressRow) -> str:
        text = assessments.capital_text(scenario, row)
        if row.capital_by_horizon:
            needed = assessments.capital_text(scenario, StressRow(required_capital=row.capital_by_horizon))
            return f"{text}; {needed} for ruin{_within(scenario)}"
        return text

    def profit(row: StressRow) -> str:
        return "no answer" if row.profit is None else figures.formatter(scenario, "expected_profit")(row.profit)

    columns = {
        "Case": [row.name for row in found],
        f"Ruin{_within(scenario)}": [chance(row.ruin_by_horizon) for row in found],
    }
    if not is_company(scenario):
        columns["Ruin, ever"] = [chance(row.ruin_ever) for row in found]
    else:
        if standing.first_requirement(scenario.model):
            columns["Falling below the requirement"] = [chance(row.breach) for row in found]
        columns["Expected result, first year"] = [profit(row) for row in found]
    columns["Capital needed for your limit"] = [capital(row) for row in found]
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)))


def _notes(scenario: AnyScenario, tested: Sequence[Stress], found: Sequence[StressRow]) -> list[str]:
    notes = []
    for stress, row in zip(tested, found[1:], strict=True):
        said = f"{row.change}." if stress.name.strip() not in ("", row.change) else ""
        if row.catastrophe_kept and not math.isclose(row.catastrophe_kept, stress.catastrophe):
            said += f" After reinsurance it costs {wording.money(row.catastrophe_kept, scenario.currency)}."
        if row.reason and not (row.ruin_probability and row.nothing_suffices):
            said += f" {row.reason}"
        notes += [f"{row.name}: {said.strip()}"] if said else []
    general = ["Premiums do not follow the claims, and management does not respond."]
    general += stress_words.terms(scenario, [stress for stress in tested if stress.changes_business])
    if is_company(scenario):
        general.append(
            "Reserves, investments and a catastrophe strike once, in the first year, on top of its ordinary risks. "
            "The requirement stays as it is."
        )
    return [*notes, " ".join(general)]
