"""Where a company's risk comes from, what its treaties take away, and what the standard formula makes of it."""

from dataclasses import replace

from ruin_core import Company, Estimate, RuinError, Scenario
from ruin_core.company import Allocation, TreatyValue, capital_by_line, capital_by_source, treaty_values
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import figures, ranges
from ruinboard.content.calculator import Calculator, by_theory
from ruinboard.content.company import rows, standing
from ruinboard.content.figures import Answer, Figure, Table
from ruinboard.content.finding import Finding

_SOLVENCY_TARGET = 0.005
_LONGEST_LABEL = 28
_SOURCES_MEAN = (
    "Claims luck is chance in the number and size of claims, catastrophes included. Bad years move a whole book’s "
    "claim rate, or the cost of all claims and reserves together."
)


def by_line(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = calculator.later("Splitting the risk by line", capital_by_line, scenario.model, scenario.target)
    return _split(scenario, calculator, found, "line", "Each line includes its reserves, and is net of its treaties.")


def by_source(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = calculator.later("Splitting the risk by source", capital_by_source, scenario.model, scenario.target)
    return _split(scenario, calculator, found, "source", _SOURCES_MEAN)


def _split(
    scenario: Scenario[Company], calculator: Calculator, found: Allocation | RuinError | None, kind: str, meaning: str
) -> Finding:
    if found is None:
        return Finding(Answer(f"Splitting the risk by {kind}…"), [None])
    if isinstance(found, RuinError):
        return Finding(Answer(str(found)))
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
        ("Capital for one year, rounded up", "", unit.show(wording.round_up(max(found.capital, 0))), ""),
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


def treaties(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    company, currency = scenario.model, scenario.currency
    if not any(line.reinsurance for line in company.lines):
        return Finding(Answer("The company has no reinsurance, so gross and net are the same."))
    found = calculator.later("Valuing the treaties", treaty_values, company, scenario.target, standing.years(scenario))
    if found is None:
        return Finding(Answer("Valuing each treaty…"))
    if isinstance(found, RuinError):
        return Finding(Answer(str(found)))
    unanswered = [each for each in found if each.reason]

    def capital(needed: Estimate[float] | None) -> str:
        if needed is None:
            return "none is enough" if all(map(_nothing_suffices, unanswered)) else "no answer"
        return figures.value(scenario, standing.NEEDED, needed.whole())

    table = Table(
        ("Treaty", "Price a year", "Expected recovery", "Profit given up", "Capital without it", "Capital with it"),
        [
            (
                f"{each.line}: {rows.COVER_NAMES[each.cover.kind].lower()}",
                *(wording.money(amount, currency) for amount in (each.price, each.expected_recovery, each.cost)),
                capital(each.capital_without),
                capital(each.capital_with),
            )
            for each in found
        ],
    )
    cost, best = sum(each.cost for each in found), max(found, key=_saving)
    amount = f"{wording.money(abs(cost), currency)} a year"
    sentence = f"Reinsurance {f'takes {amount} from' if cost >= 0 else f'adds {amount} to'} the expected profit."
    if vital := [_named(each) for each in found if each.capital_with and _nothing_suffices(each)]:
        sentence += f" Without {standing.listed(vital, 'or')}, no capital would be enough for the limit."
    elif _saving(best) > 0:
        sentence += (
            f" Most capital is saved by {_named(best)}: without it the "
            f"limit would need {capital(best.capital_without)} instead of {capital(best.capital_with)}."
        )
    elif not unanswered:
        sentence += " No treaty lowers the capital that the limit needs."
    notes = [
        f"Capital is for ruin within {wording.percent(scenario.target)} over {standing.plan(scenario)}. Each treaty is "
        "dropped by itself, so the savings do not add up. A treaty that saves little at this limit may still guard "
        "against rarer losses, or lower the supervisor’s requirement.",
        *dict.fromkeys(
            f"Without {_named(each)}: {each.reason}" if each.capital_with else str(each.reason) for each in unanswered
        ),
    ]
    if any(each.cost < -1e-9 * each.price for each in found):
        notes.append(
            "A treaty that costs less than it is expected to recover is unusual: check its price and the line’s claims."
        )
    return Finding(Answer(sentence), tables=[table], notes=notes)


def _named(treaty: TreatyValue) -> str:
    return f"the {rows.COVER_NAMES[treaty.cover.kind].lower()} on “{treaty.line}”"


def _nothing_suffices(treaty: TreatyValue) -> bool:
    return str(treaty.reason).startswith("No capital is enough")


def _saving(treaty: TreatyValue) -> float:
    """What is sure to be saved, given the errors."""
    return (
        treaty.capital_without.low - treaty.capital_with.high if treaty.capital_with and treaty.capital_without else 0.0
    )


def standard_formula(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    one_year = replace(scenario, horizon=1, target=_SOLVENCY_TARGET)
    formula, own, profit = (
        by_theory(calculator, one_year, name) for name in ("standard_formula", standing.NEEDED, "expected_profit")
    )
    if not (isinstance(formula, Whole) and isinstance(own, Whole) and isinstance(profit, Whole)):
        return Finding(Answer(str(next(each for each in (formula, own, profit) if isinstance(each, RuinError)))))
    currency, needed = scenario.currency, figures.value(one_year, standing.NEEDED, own)
    charge = wording.money(formula.value, currency)
    shown = [
        Figure("Standard formula", charge, "premium and reserve risk only"),
        Figure("This model, one year", needed, "for 99.5% survival"),
    ]
    if own.value > 0:  # At zero the capital no longer shows how large the loss is.
        shown.append(
            Figure(
                "This model, breaking even",
                wording.money(own.value + profit.value, currency),
                "with no expected profit or loss",
            )
        )
    expected = f"{'profit' if profit.value >= 0 else 'loss'} of {wording.money(abs(profit.value), currency)}"
    lead = (
        f"Why they differ: the model counts the expected {expected}, and the formula does not. The formula also covers "
        "fewer risks, leaving out catastrophes and investments, and uses market-wide spreads in place of your own."
    )
    sentence = (
        f"For one year at 99.5%, the standard formula asks for {charge} and this model for {needed}. "
        "The formula’s figure is one part of the SCR, not all of it."
    )
    note = f"The model’s figure is rounded up, and {wording.accuracy(own)}. Neither is your regulatory SCR."
    return Finding(Answer(sentence), figures=shown, lead=lead, notes=[note])
