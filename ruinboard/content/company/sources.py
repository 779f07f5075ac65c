"""Where a company's risk comes from: over the plan, for the board's own measures; and in one year."""

from collections.abc import Callable, Sequence

from ruin_core import Company, Scenario
from ruin_core.company import Allocation, capital_by_line, capital_by_source
from ruin_core.company.causes import Cause, causes_beyond_cover, causes_by_line, causes_by_source
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.precision import round_up
from ruin_core.results import known, needed, then
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content.company import verdict
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

TITLE = "Where the risk comes from"
_LONGEST_LABEL, _MOST_BARS, _LARGEST = 32, 7, 3
_EVENTS = {"breach": "breaches", "ruin": "ruins"}
MEANING = (
    "Each share is of the breaches (falls below the requirement) or ruins that would not happen if that risk kept to "
    "its average. One often needs several causes, so the shares add up to more than 100%."
)


def causes(insurer: CompanyInsurer, split: Callable[..., tuple[Cause, ...]] = causes_by_line) -> tuple[Cause, ...]:
    scenario = insurer.lawful
    return needed(
        insurer.calculator.later("Tracing the causes", split, scenario.model, scenario.capital, scenario.whole_years)
    )


def _measures(insurer: CompanyInsurer, found: Sequence[Cause]) -> list[str]:
    """Those that can be split; first the one that is nearer to its limit."""
    scenario, ruin, breach = insurer.scenario, known(insurer.ruin), known(insurer.lawful_breach)
    loads = {"ruin": ruin.value / scenario.target if ruin else 0.0}
    if breach and insurer.requirement:
        loads["breach"] = breach.value / scenario.breach_limit
    split = (name for name in loads if found and all(getattr(each, name) is not None for each in found))
    return sorted(split, key=lambda name: -loads[name])


def _ranked(found: Sequence[Cause], measure: str) -> list[tuple[str, float]]:
    return sorted(((each.name, getattr(each, measure)) for each in found), key=lambda each: -each[1])


def _share(share: float) -> str:
    return "over 99%" if share > 0.995 else f"{share:.0%}" if share >= 0.005 else "under 1%"


def _table(heading: str, found: Sequence[Cause], measures: Sequence[str]) -> Table:
    """By the larger of its shares, so that a cause of ruin is not lost behind those of a breach."""
    ranked = sorted(found, key=lambda each: -max(getattr(each, name) for name in measures))
    rows = [(each.name, *(_share(getattr(each, name)) for name in measures)) for each in ranked]
    return Table((heading, *(f"Share of {_EVENTS[name]}" for name in measures)), rows)


@or_reason()
def largest(insurer: CompanyInsurer) -> Finding:
    """By line; or by source, for a company of too few lines to rank."""
    found = causes(insurer)
    found = found if len(found) >= _LARGEST else causes(insurer, causes_by_source)
    if measures := _measures(insurer, found):
        table = _table("Risk", found, measures)
        return Finding(tables=[Table(table.headings, table.rows[:_LARGEST])], notes=[MEANING])
    scenario = insurer.scenario
    year = needed(insurer.calculator.later("Splitting one year", capital_by_source, scenario.model, scenario.target))
    parts = sorted((x for x in year.parts if x.share > year.error), key=lambda part: -part.share)[:_LARGEST]
    rows = [(part.name, _share(part.share / year.unexpected_loss)) for part in parts]
    return Finding(tables=[Table(("Risk", f"Share of a year as bad as {wording.odds(scenario.target)}"), rows)])


@or_reason(charts=2)
def over_the_plan(insurer: CompanyInsurer) -> Finding:
    lines, by_source = causes(insurer), causes(insurer, causes_by_source)
    by_line = (*lines, *causes(insurer, causes_beyond_cover))
    if not (measures := _measures(insurer, (*by_line, *by_source))):
        return Finding(Answer(f"Over {verdict.plan(insurer.scenario)}, failure has no causes that can be told apart."))
    leading = {name: _ranked(lines or by_source, name)[0] for name in measures}
    said = (f"“{cause}” lies behind {_share(share)} of the {_EVENTS[name]}" for name, (cause, share) in leading.items())
    splits = [(kind, found) for kind, found in (("Line", by_line), ("Source", by_source)) if found]
    return Finding(
        Answer(f"Over {verdict.plan(insurer.scenario)}, {', and '.join(said)}."),
        [_chart(kind, found, measure) for kind, found in splits for measure in measures][:2],
        [_table(kind, found, measures) for kind, found in splits],
        [f"{MEANING} A line includes its reserves, and is net of its treaties."],
    )


def _chart(kind: str, found: Sequence[Cause], measure: str) -> Chart:
    names, shares = zip(*_ranked(found, measure)[:_MOST_BARS], strict=True)
    labels, texts = _labels(list(names)), list(map(_share, shares))
    return Chart(
        f"Behind the {_EVENTS[measure]}, by {kind.lower()}",
        Axis("Share that would not happen without it", "percent", low=0, high=1),
        Axis(kind),
        [Series("ranking", "", shares, labels=labels, texts=texts)],
        "; ".join(f"{label}: {text}" for label, text in zip(labels, texts, strict=True)) + ".",
    )


@or_reason(tables=2)
def in_one_year(insurer: CompanyInsurer) -> Finding:
    scenario = insurer.scenario
    by_line, by_source = (
        insurer.calculator.later("Splitting one year", split, scenario.model, scenario.target)
        for split in (capital_by_line, capital_by_source)
    )
    found = needed(by_source)
    if found.unexpected_loss <= found.error:
        return Finding(Answer("At this limit a year is no worse than the average one, so there is nothing to split."))
    loss, error = (wording.money(x, scenario.currency) for x in (found.unexpected_loss, float(f"{found.error:.1g}")))
    methods = "; and ".join(each.method for each in filter(None, (known(by_line), found)))
    return Finding(
        Answer(f"A year as bad as {wording.odds(scenario.target)} is {loss} worse than the average one."),
        tables=[then(each, lambda split: _split(scenario, split)) for each in (by_line, by_source)],
        notes=[f"Each figure is rounded by itself. Shares are {methods}. The total is good to ± {error}."],
    )


def _split(scenario: Scenario[Company], found: Allocation) -> Table:
    total, parts = found.unexpected_loss, sorted(found.parts, key=lambda part: -part.share)
    unit = wording.Unit.fitting([total], scenario.currency, digits=3)
    profit = "Less the expected profit" if found.expected_profit >= 0 else "Plus the expected loss"
    rows = [
        *((part.name, unit.show(part.alone), unit.show(part.share), f"{part.share / total:z.0%}") for part in parts),
        ("Gain from diversification", unit.show(-found.diversification), "", ""),
        ("Loss beyond the average year", unit.show(total), unit.show(total), "100%"),
        (profit, "", unit.show(-found.expected_profit), ""),
        ("Capital for one year, rounded up", "", unit.show(round_up(max(found.capital, 0))), ""),
    ]
    return Table((unit.heading, "Alone", "Share", "Of the total"), rows)


def _labels(names: list[str]) -> list[str]:
    """Short enough for an axis, and all different, since a chart knows its rows by name."""
    short = [name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…" for name in names]
    return short if len(set(short)) == len(short) else [f"{at}. {name}" for at, name in enumerate(short, 1)]
