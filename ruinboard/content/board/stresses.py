"""What happens to the insurer if things turn out worse, for a year or for good."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core.decisions.insurer import Insurer, NoRoom
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stress_test import NO_STRESS, StressResult, stress_test
from ruin_core.estimate import Whole
from ruin_core.precision import Status
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Chart
from ruinboard.content import appetite, assessments, figures, ruin
from ruinboard.content.board import stress_words, stressed_ratios
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.view import View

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


@dataclass(frozen=True)
class StressRow(StressResult):
    name: str = ""
    change: str = ""
    lasts: str = ""


def applied(insurer: Insurer[Any], stresses: Sequence[Stress]) -> list[Stress]:
    """The scenarios on offer, unless one of the same name takes the place; then each stress that the insurer feels."""
    names = {stress.name for stress in stresses}
    return [*(each for each in insurer.scenarios if each.name not in names), *filter(insurer.feels, stresses)]


def rows(insurer: Insurer[Any], stresses: Sequence[Stress]) -> list[StressRow]:
    """No stress first."""
    tested = applied(insurer, stresses)
    today, *found = stress_test(insurer, tested)
    named = zip(stress_words.titles(insurer, tested), tested, found, strict=True)
    return [
        StressRow(**vars(today), name=stress_words.UNSTRESSED, change=stress_words.change(insurer, NO_STRESS)),
        *(
            StressRow(**vars(each), name=name, change=stress_words.change(insurer, x), lasts=stress_words.lasts(x))
            for name, x, each in named
        ),
    ]


@or_reason(charts=2)
def finding(view: View[Any], stresses: Sequence[Stress]) -> Finding:
    insurer, scenario = view.insurer, view.scenario
    if not (tested := applied(insurer, stresses)):
        return Finding(Answer("No stress is set."))
    found = rows(insurer, tested)
    today = found[0]
    if scenario.limit_horizon is None and today.capital_by_horizon and today.ruin_ever and today.ruin_ever.low >= 1:
        answer, charts = _when_ruin_is_certain(scenario, found)
    else:
        answer, charts = _answer(insurer, found), _charts(scenario, found, ruin.span(scenario) or ", ever")
    answer = replace(answer, scope=view.stress_scope)
    tables = [_table(insurer, _ranked(found))]
    if by_name := {row.name: row for row in found if row.check and row.check.ratios}:
        answer = replace(answer, sentence=stressed_ratios.sentence(scenario, by_name))
        charts[0] = stressed_ratios.chart(scenario, by_name)
        tables.insert(0, stressed_ratios.table(scenario, by_name))
    return Finding(answer, charts, tables, _notes(view, tested, found))


def method_table(insurer: Insurer[Any], stresses: Sequence[Stress]) -> Table:
    return assessments.method_table(insurer.scenario, {x.name: x for x in _ranked(rows(insurer, stresses))}, "Case")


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
    if worst.required_capital:
        needed, held = (
            assessments.capital_text(scenario.currency, worst),
            wording.money(scenario.capital, scenario.currency),
        )
        return f"{sentence} Your limit would take {needed} of capital; you hold {held}."
    return f"{sentence} No capital would be enough." if worst.nothing_suffices else sentence


def _answer(insurer: Insurer[Any], found: Sequence[StressRow]) -> Answer:
    scenario, (today, *cases) = insurer.scenario, found
    statuses = [_status(scenario, row) for row in cases]
    beyond = "Outside the appetite" if len(insurer.aims) > 1 else f"Above your {wording.percent(scenario.target)} limit"
    verdict = f"{beyond}: {statuses.count('outside') or 'none'} of {len(cases)} case{'s' * (len(cases) > 1)}."
    if unsure := statuses.count("unsure"):
        verdict += f" For {unsure} it cannot be told."
    status: Status = "outside" if "outside" in statuses else "unsure" if unsure else "inside"
    if assessments.status(scenario, today) == "outside":
        verdict, status = f"{verdict} You are beyond it before any stress.", "outside"
    elif status == "inside" and insurer.no_room == NoRoom.THIN_MODEL:
        verdict, status = f"{verdict} {appetite.NO_ROOM[NoRoom.THIN_MODEL]}", "unsure"
    elif status == "inside" and ((today.profit or 0) < 0 or (today.ruin_ever and today.ruin_ever.low >= 1)):
        verdict, status = f"{verdict} But the business makes no profit.", "unsure"
    return Answer(_worst_case(scenario, found, ruin.span(scenario)), verdict, status)


def _status(scenario: AnyScenario, row: StressRow) -> Status:
    """Ruin that is too likely within the horizon is too likely ever, even where that has no figure."""
    if row.ruin_probability is None and row.ruin_by_horizon and row.ruin_by_horizon.low > scenario.target:
        return "outside"
    return assessments.status(scenario, row)


def _when_ruin_is_certain(scenario: AnyScenario, found: Sequence[StressRow]) -> tuple[Answer, list[Chart]]:
    """Ruin ever is 100% before any stress, so only the horizon tells the stresses apart."""
    within = _within(scenario)
    soon = [
        replace(row, ruin_probability=row.ruin_by_horizon, required_capital=row.capital_by_horizon, status=None)
        for row in found
    ]
    chance, capital = (
        replace(chart, series=[replace(series, name="", colour="orange") for series in chart.series])
        for chart in _charts(scenario, soon, within)
    )
    verdict = f"Ruin is certain in the end before any stress, so these figures are for ruin{within}."
    charts = [replace(chance, markers=()), replace(capital, title=f"Capital needed for ruin{within}")]
    return Answer(_worst_case(scenario, soon, within), verdict, "outside"), charts


def _table(insurer: Insurer[Any], found: Sequence[StressRow]) -> Table:
    scenario = insurer.scenario

    def chance(value: Whole | None) -> str:
        if value and figures.is_too_rare(scenario, value):
            return figures.value(scenario, "ruin_by_horizon", value)
        return assessments.chance_text(StressRow(ruin_probability=value))

    def capital(row: StressRow) -> str:
        text = assessments.capital_text(scenario.currency, row)
        if row.need and row.need.lifts_ceiling and row.required_capital:
            return f"{text}, with no ceiling"
        if row.capital_by_horizon:
            needed = assessments.capital_text(scenario.currency, StressRow(required_capital=row.capital_by_horizon))
            return f"{text}; {needed} for ruin{_within(scenario)}"
        return text

    def profit(row: StressRow) -> str:
        return "no answer" if row.profit is None else figures.formatter(scenario, "expected_profit")(row.profit)

    columns = {
        "Case": [row.name for row in found],
        f"Ruin{_within(scenario)}": [chance(row.ruin_by_horizon) for row in found],
    }
    if "ruin_probability" in scenario.quantities:
        columns["Ruin, ever"] = [chance(row.ruin_ever) for row in found]
    if len(insurer.aims) > 1:
        unmet = ([appetite.TITLES[aim] for aim in row.check.unmet] if row.check else ["no answer"] for row in found)
        columns["Not met"] = [", ".join(each) or "–" for each in unmet]
    if any(row.profit is not None for row in found):
        columns["Expected result, first year"] = [profit(row) for row in found]
    columns[f"Capital needed for {appetite.name(insurer)}"] = [capital(row) for row in found]
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)))


def _notes(view: View[Any], tested: Sequence[Stress], found: Sequence[StressRow]) -> list[str]:
    notes = []
    for stress, row in zip(tested, found[1:], strict=True):
        said = f"{row.change}." if stress.name.strip() not in ("", row.change) else ""
        if row.catastrophe_kept and not math.isclose(row.catastrophe_kept, stress.catastrophe):
            said += f" After reinsurance it costs {wording.money(row.catastrophe_kept, view.scenario.currency)}."
        if row.reason and not (row.ruin_probability and row.nothing_suffices):
            said += f" {row.reason}"
        notes += [f"{row.name}: {said.strip()}"] if said else []
    general = ["Premiums do not follow the claims, and management does not respond."]
    general += stress_words.terms(view, [stress for stress in tested if stress.changes_business])
    return [*notes, " ".join([*general, view.on_stresses]).strip()]
