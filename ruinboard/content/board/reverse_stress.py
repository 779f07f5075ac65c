"""Reverse stress: how far each driver can move before the limit breaks, or must move to get back inside it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ruin_core import Classical, Company, Estimate, RuinError
from ruin_core.decisions import Stress
from ruin_core.decisions.reverse_stress import move_to_limit
from ruin_core.decisions.stressed_company import struck_line
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruin_core.models import Perturbed
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import ruin
from ruinboard.content.board import stress_words
from ruinboard.content.board.stress_rows import NO_STRESS, stressed
from ruinboard.content.board.stress_words import FOR_GOOD, ONCE, ONE_YEAR
from ruinboard.content.calculator import Calculator, by_theory
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import Answer, Progress, Sampling, Table, part, unreported
from ruinboard.content.finding import Finding

_MOST_RISE, _MOST_FALL, _MOST_CATASTROPHE = 9.0, 0.99, 100.0
_LASTING = ("claim_size", "claim_rate", "premium", "expenses")
_HARMED_BY_A_FALL = ("premium", "investments", "capital_loss")
_NAMES = stress_words.FACTORS | {"reserves": "reserves", "capital_loss": "capital", "catastrophe": "catastrophe"}


@dataclass(frozen=True)
class ReverseRow:
    """One driver's move to the limit. Where `move` is None, `text` says why.

    Attributes:
        field: The field of a `Stress` that it moves.
        move, error: Signed, as a share of the driver (0.05 is +5%) or in money, as `unit` says.
        share: The move's size as a share of the driver; for a catastrophe, of a year's premiums.
        cost: Its size in money in the first year, before reinsurance.
    """

    field: str
    driver: str
    lasts: str
    text: str = ""
    unit: Literal["share", "money"] = "share"
    move: float | None = None
    error: float = 0.0
    share: float = math.nan
    cost: float | None = None
    method: str = ""


@dataclass(frozen=True)
class _Moves:
    today: Whole
    rows: tuple[ReverseRow, ...]


def why_for_good(scenario: AnyScenario, calculator: Calculator) -> str:
    """Why moves of one year are not offered; empty if they are."""
    today = by_theory(calculator, scenario, scenario.limited("ruin_probability"))
    if isinstance(today, Whole) and today.value > scenario.target:
        return "you are above the limit as things stand"
    horizon = scenario.limit_horizon or math.inf
    if isinstance(scenario.model, Classical | Perturbed | Company) or horizon <= scenario.year:
        return ""
    return "under this model, moves of one year would take too long to simulate"


def most_drivers(scenario: AnyScenario) -> int:
    return len(_amounts(scenario)) + 1


def rows(scenario: AnyScenario, calculator: Calculator, one_year: bool = True) -> tuple[ReverseRow, ...]:
    """The smallest move first. Empty while they are awaited, or if today's chance has no answer."""
    found = _asked(scenario, calculator, one_year)
    return found.rows if isinstance(found, _Moves) else ()


def finding(scenario: AnyScenario, calculator: Calculator, one_year: bool = True) -> Finding:
    found = _asked(scenario, calculator, one_year)
    if found is None:
        return Finding(Answer("Moving each driver to the limit…"), [None])
    if isinstance(found, RuinError):
        return Finding(Answer(f"The reverse stress cannot be worked out. {found}"))
    outside = found.today.value > scenario.target
    money = [wording.money(row.cost, scenario.currency) if row.cost else "" for row in found.rows]
    table = Table(
        ("Driver", "Move", "Lasts", "In money, before reinsurance"),
        [
            (row.driver, row.text, row.lasts, f"{amount} a year" if amount and row.lasts == FOR_GOOD else amount)
            for row, amount in zip(found.rows, money, strict=True)
        ],
    )
    charts = [_chart(found.rows, outside)] if any(row.move is not None for row in found.rows) else []
    answer = replace(_answer(scenario, found, outside), scope=stress_words.scope(scenario))
    return Finding(answer, charts, [table], [_note(scenario, found, why_for_good(scenario, calculator))])


def method_table(found: Sequence[ReverseRow]) -> Table:
    def error(row: ReverseRow) -> str:
        return f"±{wording.percent(float(f'{row.error / abs(row.move):.1g}'))} of the move" if row.move else ""

    return Table(("Driver", "Error", "Method"), [(row.driver, error(row), row.method or row.text) for row in found])


def _asked(scenario: AnyScenario, calculator: Calculator, one_year: bool) -> _Moves | RuinError | None:
    bare, one_year = replace(scenario, name=""), one_year and not why_for_good(scenario, calculator)
    return calculator.later("Moving each driver to the limit", _moves, bare, one_year, calculator.sampling)


def _amounts(scenario: AnyScenario) -> dict[str, float]:
    """What each driver's share is of: an amount held, or a year's."""
    model = scenario.model
    if not isinstance(model, Company):
        claims, premiums = model.expected_claims * scenario.year, model.expected_income * scenario.year
        return {"claim_size": claims, "claim_rate": claims, "premium": premiums}
    claims = sum(line.claim_rate * line.claim_size.mean for line in model.lines)
    premiums = sum(line.premium for line in model.lines)
    return {
        "claim_size": claims,
        "claim_rate": claims,
        "premium": premiums,
        "expenses": sum(line.premium * line.expenses for line in model.lines),
        "reserves": sum(line.reserves for line in model.lines),
        "investments": model.assets.amount,
        "catastrophe": premiums,
    }


def _moves(scenario: AnyScenario, one_year: bool, sampling: Sampling, progress: Progress = unreported) -> _Moves:
    today = stressed(scenario, NO_STRESS, sampling).ruin(scenario.capital, scenario.limit_horizon).whole()
    outside = today.value > scenario.target
    lasts = ONE_YEAR if one_year else FOR_GOOD
    amounts = {field: amount for field, amount in _amounts(scenario).items() if amount}
    if outside:
        amounts.pop("catastrophe", None)  # None can be taken away.
    found = []
    for index, (field, amount) in enumerate([*amounts.items(), ("capital_loss", scenario.capital)]):
        row = ReverseRow(field, wording.capitalised(_NAMES[field]), lasts if field in _LASTING else ONCE)
        report = part(progress, index, len(amounts) + 1)
        try:
            if field == "capital_loss":
                found.append(_capital(scenario, replace(row, unit="money"), sampling, report))
            else:
                found.append(_searched(scenario, row, amount, today, sampling, report))
        except RuinError as reason:
            found.append(replace(row, text="no answer", method=str(reason)))
    return _Moves(today, tuple(sorted(found, key=lambda row: math.inf if math.isnan(row.share) else row.share)))


def _searched(
    scenario: AnyScenario, row: ReverseRow, amount: float, today: Whole, sampling: Sampling, progress: Progress
) -> ReverseRow:
    outside, is_claim = today.value > scenario.target, row.field == "catastrophe"
    sign = -1 if (row.field in _HARMED_BY_A_FALL) != outside else 1

    def chance(size: float) -> Estimate[float]:
        if not size:
            return today
        value = size * amount if is_claim else 1 + sign * size
        stress = replace(Stress("", one_year=row.lasts == ONE_YEAR), **{row.field: value})  # type: ignore[arg-type]
        return stressed(scenario, stress, sampling).ruin(scenario.capital, scenario.limit_horizon)

    def shown(size: float) -> str:
        if row.field == "reserves":
            return f"{wording.percent(size)} {'to spare' if outside else 'short'}"
        if is_claim:
            return wording.money(size * amount, scenario.currency)
        return wording.percent(sign * size, signed=True)

    furthest = _MOST_CATASTROPHE if is_claim else _MOST_RISE if sign > 0 else _MOST_FALL
    move = move_to_limit(chance, scenario.target, 0.1 if is_company(scenario) else 0.02, furthest, progress)
    if is_claim and is_company(scenario):
        row = replace(row, driver=f"Catastrophe in “{struck_line(scenario.model).name}”", unit="money")
    if not move.reached:
        return replace(row, text=f"even {shown(move.size)} {'is not enough' if outside else 'keeps the limit'}")
    unit = amount if is_claim else 1.0
    return replace(
        row,
        text=_qualified(shown(move.size), move.error / move.size if move.size else 0.0, move.chance),
        move=sign * move.size * unit,
        error=move.error * unit,
        share=move.size,
        cost=move.size * amount,
        method=f"A search; {move.chance.method}",
    )


def _capital(scenario: AnyScenario, row: ReverseRow, sampling: Sampling, progress: Progress) -> ReverseRow:
    try:
        insurer = stressed(scenario, NO_STRESS, sampling, progress)
        needed = insurer.required_capital(scenario.target, scenario.limit_horizon).whole()
    except NothingSuffices as reason:
        return replace(row, text="no amount is enough", method=str(reason))
    if not needed.value:
        return replace(row, text="even losing it all keeps the limit", method=needed.method)
    move, error = needed.value - scenario.capital, (needed.high - needed.low) / 2
    cost = wording.round_up(move) if move > 0 else -move
    amount = wording.money(cost, scenario.currency)
    share = abs(move) / scenario.capital if scenario.capital else math.nan
    text = f"{wording.percent(math.copysign(share, move), signed=True)} ({amount})" if share >= 0 else f"+{amount}"
    text = _qualified(text, error / abs(move) if move else 0.0, needed)
    return replace(row, text=text, move=move, error=error, share=share, cost=cost, method=needed.method)


def _qualified(text: str, relative_error: float, basis: Whole) -> str:
    if basis.source == "simulation":
        return f"about {text} (simulated)"
    return f"about {text}" if relative_error > 0.01 else text


def _answer(scenario: AnyScenario, found: _Moves, outside: bool) -> Answer:
    limit = f"your {wording.percent(scenario.target)} limit on ruin{ruin.span(scenario)}"
    moved = [row for row in found.rows if row.move is not None]
    said = standing.listed([_phrase(row) for row in moved[:3]], "or")
    status = wording.status(found.today, scenario.target)
    if outside:
        opening = f"You are {'already above' if status == 'outside' else 'at about'} {limit}."
        way = f"Any one of these would bring you back: {said}." if moved else "No driver alone brings you back."
        return Answer(f"{opening} {way}", status=status)
    if not moved:
        failed = any(row.text == "no answer" for row in found.rows)
        return Answer(f"No move that {'could be worked out' if failed else 'was tried'} breaks {limit}.")
    verdict = "You are too close to the limit to call." if status == "unsure" else ""
    return Answer(f"Any one of these takes you to {limit}: {said}.", verdict, "unsure" if verdict else "neutral")


def _phrase(row: ReverseRow) -> str:
    if row.field == "catastrophe":
        return f"a catastrophe of {row.text}{row.driver.removeprefix('Catastrophe')}"
    return f"{_NAMES[row.field]} {row.text}" + ("" if row.lasts == ONCE else f" {row.lasts}")


def _chart(found: Sequence[ReverseRow], outside: bool) -> Chart:
    labels = [row.driver if row.lasts == ONCE else f"{row.driver}, {row.lasts}" for row in found]
    texts = [row.text for row in found]
    lengths = [0.0 if math.isnan(row.share) else row.share for row in found]
    title = (
        f"How far each {'must move to get back inside the limit' if outside else 'can move before the limit breaks'}"
    )
    of_claim = "; a catastrophe, of a year’s premiums" if any(row.field == "catastrophe" for row in found) else ""
    bars = Series("ranking", "", lengths, colour="orange" if outside else "blue", labels=labels, texts=texts)
    alt = f"{title}. " + "; ".join(f"{label}: {text}" for label, text in zip(labels, texts, strict=True)) + "."
    return Chart(title, Axis(f"Share of the unstressed amount{of_claim}", "percent"), Axis("Driver"), [bars], alt)


def _note(scenario: AnyScenario, found: _Moves, why: str) -> str:
    passes = any(row.lasts == ONE_YEAR for row in found.rows)
    notes = ["Each driver moves alone; smaller moves together do as much. A small move need not be a likely one."]
    if why:
        notes.append(f"The moves last for good, since {why}.")
    if is_company(scenario):
        notes.append("The limit is on ruin: a supervisor steps in sooner.")
    elif found.today.value <= scenario.target:
        notes.append("A single large claim, after reinsurance, is a loss of capital.")
    notes += [f"{row.driver}: {row.method}" for row in found.rows if row.text == "no answer"]
    return " ".join(notes + stress_words.terms(scenario, [Stress("", claim_size=2, one_year=passes)]))
