"""The reverse stress in words and a chart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core.decisions import reverse_stress as search
from ruin_core.decisions.insurer import Insurer
from ruin_core.decisions.reverse_stress import CAPITAL, CATASTROPHE, Move, ReverseStress
from ruin_core.decisions.stress import Stress
from ruin_core.precision import round_up
from ruin_core.results import is_hopeless, known, reason
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content import appetite, ruin
from ruinboard.content.board import stress_words
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.view import View

_NAMES = stress_words.FACTORS | {"reserves": "reserves", CAPITAL: "capital", CATASTROPHE: "catastrophe"}


@dataclass(frozen=True)
class MoveWords:
    move: Move
    insurer: Insurer[Any]
    is_outside: bool
    limit: str = ""  # if not the whole appetite

    @property
    def driver(self) -> str:
        return wording.capitalised(_NAMES[self.move.driver]) + self._line

    @property
    def _line(self) -> str:
        return f" in “{self.insurer.catastrophe_line}”" * (self.move.driver == CATASTROPHE)

    @property
    def lasts(self) -> str:
        return stress_words.DURATIONS[self.move.one_year]

    @property
    def cost(self) -> float | None:
        """Capital that is short is rounded up."""
        amount = self.move.amount
        return (
            (round_up(amount) if self.move.driver == CAPITAL and amount > 0 else abs(amount))
            if self.move.reached
            else None
        )

    @property
    def method(self) -> str:
        basis = known(self.move.basis)
        return "A search; " * (self.move.driver != CAPITAL) + basis.method if basis else reason(self.move.basis)

    @property
    def text(self) -> str:
        move, basis = self.move, known(self.move.basis)
        if basis is None:
            return "no amount is enough" if is_hopeless(move.basis) else "no answer"
        if not move.reached:
            furthest = "losing it all" if move.driver == CAPITAL else self._size
            effect = "is not enough" if self.is_outside else f"keeps within {self.limit or appetite.name(self.insurer)}"
            return f"even {furthest} {effect}"
        if basis.source == "simulation":
            return f"about {self._size} (simulated)"
        return "about " * (move.error > 0.01 * abs(move.share) > 0) + self._size

    @property
    def _size(self) -> str:
        move, scenario = self.move, self.insurer.scenario
        share, money = (
            wording.percent(move.share, signed=True),
            wording.money(self.cost or move.amount, scenario.currency),
        )
        if move.driver == "reserves":
            return f"{wording.percent(abs(move.share))} {'to spare' if self.is_outside else 'short'}"
        if move.driver == CAPITAL:
            return f"{share} ({money})" if scenario.capital else f"+{money}"
        return money if move.driver == CATASTROPHE else share

    @property
    def phrase(self) -> str:
        if self.move.driver == CATASTROPHE:
            return f"a catastrophe of {self.text}{self._line}"
        return f"{_NAMES[self.move.driver]} {self.text}" + f" {self.lasts}" * (self.move.one_year is not None)


def rows(insurer: Insurer[Any], one_year: bool) -> list[MoveWords]:
    found = search.reverse_stress(insurer, one_year)
    return [MoveWords(move, insurer, found.is_outside) for move in found.moves]


@or_reason(charts=1)
def finding(view: View[Any], one_year: bool) -> Finding:
    found, moves = search.reverse_stress(view.insurer, one_year), rows(view.insurer, one_year)

    def in_money(row: MoveWords) -> str:
        amount = wording.money(row.cost or 0, view.scenario.currency)
        return amount + " a year" * (row.move.one_year is False) if row.cost else ""

    cells = [(row.driver, row.text, row.lasts, in_money(row)) for row in moves]
    table = Table(("Driver", "Move", "Lasts", "In money, before reinsurance"), cells)
    if len(view.insurer.aims) > 1:
        reached = (appetite.TITLES[row.move.binding] if row.move.reached else "" for row in moves)
        table = Table((*table.headings, "What binds"), [(*row, aim) for row, aim in zip(cells, reached, strict=True)])
    charts = (
        [chart(moves, found.is_outside, appetite.name(view.insurer))]
        if any(move.reached for move in found.moves)
        else []
    )
    answer = replace(_answer(view.insurer, found, moves), scope=view.stress_scope)
    return Finding(answer, charts, [table], [_note(view, moves)])


def method_table(insurer: Insurer[Any], one_year: bool) -> Table:
    def error(move: Move) -> str:
        is_sized = move.reached and move.share
        return f"±{wording.percent(float(f'{move.error / abs(move.share):.1g}'))} of the move" if is_sized else ""

    return Table(("Driver", "Error", "Method"), [(x.driver, error(x.move), x.method) for x in rows(insurer, one_year)])


def _answer(insurer: Insurer[Any], found: ReverseStress, moves: Sequence[MoveWords]) -> Answer:
    scenario, nearest = insurer.scenario, [row for row in moves if row.move.reached][:3]
    limit = f"your {wording.percent(scenario.target)} limit on ruin{ruin.span(scenario)}"
    if len(insurer.aims) > 1:
        aims = found.today.unmet or dict.fromkeys(row.move.binding for row in nearest)
        limit = wording.listed([appetite.part(aim, scenario) for aim in aims], "and" if found.is_outside else "or")
        limit = limit or "the appetite"
    said, status = wording.listed([row.phrase for row in nearest], "or"), found.today.status
    if found.is_outside:
        opening = f"You are {'already beyond' if status == 'outside' else 'at about'} {limit}."
        way = f"Any one of these would bring you back: {said}." if said else "No driver alone brings you back."
        return Answer(f"{opening} {way}", status=status)
    if not said:
        failed = reason(*(move.basis for move in found.moves))
        return Answer(f"No move that {'could be worked out' if failed else 'was tried'} breaks {limit}.")
    verdict = "You are too close to the limit to call." if status == "unsure" else ""
    return Answer(f"Any one of these takes you to {limit}: {said}.", verdict, "unsure" if verdict else "neutral")


def chart(moves: Sequence[MoveWords], outside: bool, limit: str) -> Chart:
    labels = [row.driver if row.move.one_year is None else f"{row.driver}, {row.lasts}" for row in moves]
    texts = [row.text for row in moves]
    lengths = [abs(row.move.share) if row.move.reached and row.move.size else 0.0 for row in moves]
    title = "How far each " + (f"must move to get back inside {limit}" if outside else f"can move within {limit}")
    has_claim = any(row.move.driver == CATASTROPHE for row in moves)
    share = "Share of the amount, or of the premiums" if has_claim else "Share of the unstressed amount"
    bars = Series("ranking", "", lengths, colour="orange" if outside else "blue", labels=labels, texts=texts)
    alt = f"{title}. " + "; ".join(f"{label}: {text}" for label, text in zip(labels, texts, strict=True)) + "."
    return Chart(title, Axis(share, "percent"), Axis("Driver"), [bars], alt)


def _note(view: View[Any], moves: Sequence[MoveWords]) -> str:
    notes = ["Each driver moves alone; smaller moves together do as much. A small move need not be a likely one."]
    if search.is_outside(view.insurer):
        notes.append("The moves last for good, since you are beyond the limit as things stand.")
    elif not search.can_pass(view.insurer):
        notes.append(
            "The moves last for good, since under this model, moves of one year would take too long to simulate."
        )
    notes.append(view.on_reverse_stress)
    notes += [f"{x.driver}: {x.method}" for x in moves if reason(x.move.basis) and not is_hopeless(x.move.basis)]
    passing = Stress("", claim_size=2, one_year=any(row.move.one_year for row in moves))
    return " ".join(notes + stress_words.terms(view, [passing]))
