"""One insurer under several sets of assumptions, ranked: other models, or the same model under stress."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from ruin_core import precision
from ruin_core.decisions.assessment import Assessment
from ruin_core.estimate import Whole
from ruin_core.precision import SMALLEST_CHANCE, Status, is_rough, round_up
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.content import ranges, ruin
from ruinboard.content.figures import Table

# Results by the name of their row.
Results: TypeAlias = Mapping[str, Assessment]

_STATUSES: dict[Status, tuple[str, Colour]] = {
    "inside": ("Inside the limit", "blue"),
    "outside": ("Beyond the limit", "orange"),
    "unsure": ("Cannot tell", "grey"),
}


def status(scenario: AnyScenario, result: Assessment) -> Status:
    chance = result.ruin_probability
    return result.status or (precision.status(chance, scenario.target) if chance else "unsure")


def ranked(results: Results) -> Results:
    """The most dangerous first."""

    def danger(row: str) -> float:
        chance = results[row].ruin_probability
        return chance.value if chance else math.inf

    return {row: results[row] for row in sorted(results, key=danger, reverse=True)}


def chance_text(result: Assessment, *, with_remark: bool = True) -> str:
    return _text(result.ruin_probability, wording.probability, "no answer", with_remark)


def capital_text(currency: str, result: Assessment, *, with_remark: bool = True) -> str:
    missing = "none is enough" if result.nothing_suffices else "no answer"
    return _text(
        result.required_capital, lambda amount: wording.money(round_up(amount), currency), missing, with_remark
    )


def remark(estimate: Whole | None) -> str:
    if estimate is None:
        return ""
    return " (simulated)" if estimate.source == "simulation" else " (rough)" if is_rough(estimate) else ""


def _text(estimate: Whole | None, show: Callable[[float], str], missing: str, with_remark: bool) -> str:
    return wording.estimate(estimate, show) + remark(estimate) * with_remark if estimate else missing


def _bars(scenario: AnyScenario, results: Results, lengths: Sequence[float], texts: Sequence[str]) -> list[Series]:
    """One series for each status. Each lists every row, so that the rows keep their order."""
    statuses = [status(scenario, result) for result in results.values()]
    return [
        Series(
            "ranking",
            name,
            [length if found == wanted else math.nan for length, found in zip(lengths, statuses, strict=True)],
            colour=colour,
            labels=list(results),
            texts=[text if found == wanted else "" for text, found in zip(texts, statuses, strict=True)],
        )
        for wanted, (name, colour) in _STATUSES.items()
        if wanted in statuses
    ]


def _alt(subject: str, results: Results, texts: Sequence[str]) -> str:
    return f"{subject}. " + "; ".join(f"{row}: {text}" for row, text in zip(results, texts, strict=True)) + "."


def chance_chart(scenario: AnyScenario, results: Results, title: str, within: str | None = None) -> Chart:
    """`within` says how far the rows look ahead, if not as far as the limit does."""
    within = ruin.span(scenario) if within is None else within
    lengths = [result.ruin_probability.value if result.ruin_probability else math.nan for result in results.values()]
    texts = [chance_text(result) for result in results.values()]
    least = min([scenario.target, *(length for length in lengths if length >= 0)])
    return Chart(
        title,
        Axis(f"Chance of ruin{within} (log scale)", "probability", log=True, low=max(least, SMALLEST_CHANCE) / 5),
        Axis("Case"),
        _bars(scenario, results, lengths, texts),
        _alt(title, results, texts),
        [Marker(f"Limit {wording.percent(scenario.target)}", x=scenario.target, colour="red")],
    )


def capital_chart(scenario: AnyScenario, results: Results, title: str) -> Chart:
    lengths = [result.required_capital.value if result.required_capital else math.nan for result in results.values()]
    texts = [capital_text(scenario.currency, result) for result in results.values()]
    return Chart(
        title,
        Axis(ranges.titled("Capital needed", scenario.currency)),
        Axis("Case"),
        _bars(scenario, results, lengths, texts),
        _alt(title, results, texts),
        [Marker("You hold", x=scenario.capital)],
    )


def with_awaited(chart: Chart, rows: Sequence[str]) -> Chart:
    """With places at the bottom for rows that are still being worked out."""
    places = Series("ranking", "", [math.nan] * len(rows), labels=rows, texts=["…"] * len(rows))
    return replace(chart, series=[*chart.series, places]) if rows else chart


def method_table(scenario: AnyScenario, results: Results, heading: str) -> Table:
    rows = []
    for row, result in results.items():
        chance = result.ruin_probability
        method = f"{wording.capitalised(chance.method)}; {wording.accuracy(chance)}." if chance else ""
        rows.append(
            (row, chance_text(result), capital_text(scenario.currency, result), f"{method} {result.reason}".strip())
        )
    return Table((heading, "Chance of ruin", "Capital needed", "Method and error"), rows)
