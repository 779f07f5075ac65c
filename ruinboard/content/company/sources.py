"""Where a company's risk comes from."""

from ruin_core import Company, Scenario
from ruin_core.company import Allocation, capital_by_line, capital_by_source
from ruin_core.decisions.calculator import Calculator
from ruin_core.precision import round_up
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import ranges
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

_LONGEST_LABEL = 28
_SOURCES_MEAN = (
    "Claims luck is chance in the number and size of claims, catastrophes included. Bad years move a whole book’s "
    "claim rate, or the cost of all claims and reserves together."
)


@or_reason(charts=1)
def by_line(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = calculator.later("Splitting the risk by line", capital_by_line, scenario.model, scenario.target)
    return _split(scenario, needed(found), "line", "Each line includes its reserves, and is net of its treaties.")


@or_reason(charts=1)
def by_source(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = calculator.later("Splitting the risk by source", capital_by_source, scenario.model, scenario.target)
    return _split(scenario, needed(found), "source", _SOURCES_MEAN)


def _split(scenario: Scenario[Company], found: Allocation, kind: str, meaning: str) -> Finding:
    currency, total = scenario.currency, found.unexpected_loss
    if total <= found.error:
        return Finding(Answer("At this limit a year is no worse than the average one, so there is nothing to split."))
    parts = sorted(found.parts, key=lambda part: -part.share)
    sentence = (
        f"A year as bad as {wording.odds(scenario.target)} is {wording.money(total, currency)} worse than the average "
        f"one. The largest part is “{parts[0].name}”, with {parts[0].share / total:.0%}."
    )
    if found.diversification > found.error:
        sentence += f" Bearing the risks together saves {wording.money(found.diversification, currency)}."
    unit = wording.Unit.fitting([total], currency, digits=3)
    lines = [
        *((part.name, unit.show(part.alone), unit.show(part.share), f"{part.share / total:z.0%}") for part in parts),
        ("Gain from diversification", unit.show(-found.diversification), "", ""),
        ("Loss beyond the average year", unit.show(total), unit.show(total), "100%"),
        (
            "Less the expected profit" if found.expected_profit >= 0 else "Plus the expected loss",
            "",
            unit.show(-found.expected_profit),
            "",
        ),
        ("Capital for one year, rounded up", "", unit.show(round_up(max(found.capital, 0))), ""),
    ]
    labels = _labels([part.name for part in parts])
    shares = [part.share for part in parts]
    texts = [wording.money(share, currency) if abs(share) > found.error else "none" for share in shares]
    chart = Chart(
        f"Share of the risk, by {kind}",
        Axis(ranges.titled("Loss beyond the average year", currency)),
        Axis(kind.capitalize()),
        [Series("ranking", "", shares, labels=labels, texts=texts)],
        "; ".join(f"{label}: {text}" for label, text in zip(labels, texts, strict=True)) + ".",
    )
    error = wording.money(float(f"{found.error:.1g}"), currency)
    method = (
        f"{meaning} This is the first year only, and each figure is rounded by itself. Shares are {found.method}; "
        f"the total is good to ± {error}."
    )
    return Finding(
        Answer(sentence), [chart], [Table((unit.heading, "Alone", "Share", "Of the total"), lines)], [method]
    )


def _labels(names: list[str]) -> list[str]:
    """Short enough for an axis, and all different, since a chart knows its rows by name."""
    short = [name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…" for name in names]
    return short if len(set(short)) == len(short) else [f"{at}. {name}" for at, name in enumerate(short, 1)]
