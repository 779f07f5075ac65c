"""A board pack's tables as real numbers, for the workbook. Every rate is a year's."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ruin_core.decisions.pricing import Remedy
from ruin_core.decisions.reverse_stress import CAPITAL, CATASTROPHE, Move
from ruin_core.decisions.treaty_values import value_treaties
from ruin_core.estimate import Whole
from ruin_core.results import caught
from ruinboard.content.board import remedy_words, reverse_stress, stresses, treaties
from ruinboard.content.board.stressed_ratios import to_restore
from ruinboard.report import company_sheets
from ruinboard.report.document import Row, Sheet
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.workspace import Workspace


def made_by(makers: Iterable[company_sheets.Maker], workspace: Workspace, calculator: PackCalculator) -> list[Sheet]:
    """A sheet that cannot be worked out at all is left out; the pack's answers then give the reason."""
    made = [caught(make, workspace, calculator) for make in makers]
    return [sheet for sheet in made if isinstance(sheet, Sheet) and sheet.rows]


def _with_error(*estimates: Whole | None) -> Row:
    return [cell for each in estimates for cell in ((each.value, each.error) if each else (None, None))]


def _with_errors(*headings: str) -> list[str]:
    return [text for heading in headings for text in (heading, f"Error of {heading[0].lower()}{heading[1:]}")]


def _how(chance: Whole | None, reason: str) -> str:
    return ". ".join(filter(None, (chance.method if chance else "", reason)))


def _models(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    compared = workspace.comparison(calculator)
    rows = [
        (name, *_with_error(each.ruin_probability, each.required_capital), _how(each.ruin_probability, each.reason))
        for name, each in compared.results().items()
    ]
    return Sheet("Models", ("Model", *_with_errors("Chance of ruin", "Capital needed"), "Method, or reason"), rows)


def _advice(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    found = workspace.advice(calculator)

    def money(remedy: Remedy) -> Row:
        return (
            (None,) * 4
            if remedy.cost is None
            else (remedy.cost, remedy.capital, remedy.premium, remedy.profit_given_up)
        )

    rows = [(remedy_words.title(x), text, *money(x), "yes" * (x == found.advice.advised)) for x, text in found.rows]
    amounts = ("Cost a year", "Capital added, once", "Premium added a year", "Profit given up a year")
    return Sheet("Advice", ("Way", "Each by itself", *amounts, "Advised"), rows)


def _treaties(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    def capital(amount: float) -> float | str:
        return "none is enough" if amount == math.inf else amount

    found = value_treaties(workspace.view(calculator).insurer, workspace.prices)
    rows = [
        (
            treaties.name(each, workspace.base.currency),
            "yes" if each.in_force else "no",
            capital(each.without.amount),
            capital(each.with_.amount),
            each.saving,
            each.profit_given_up,
            each.gain,
            treaties.outcome(each),
        )
        for each in (*found.in_force, *found.offers)
    ]
    yearly = ("Worth of the capital freed, a year", "Profit given up a year", "Gain a year")
    return Sheet("Treaties", ("Treaty", "In force", "Capital without it", "Capital with it", *yearly, "Verdict"), rows)


def _stresses(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    insurer = workspace.view(calculator).insurer
    horizon = insurer.scenario.horizon_or_year / insurer.scenario.year
    rows = [
        (
            row.name,
            row.change,
            row.lasts,
            horizon,
            *_with_error(
                row.ruin_by_horizon, row.ruin_ever, row.check.breach if row.check else None, row.required_capital
            ),
            _how(row.ruin_probability, row.reason),
        )
        for row in (stresses.rows(insurer, workspace.stresses) if stresses.applied(insurer, workspace.stresses) else ())
    ]
    found = _with_errors("Ruin within the horizon", "Ruin, ever", "Falling below the requirement", "Capital needed")
    return Sheet("Stresses", ("Case", "Change", "Lasts", "Horizon in years", *found, "Method, or reason"), rows)


def _stressed_ratios(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    insurer = workspace.view(calculator).insurer
    found = stresses.rows(insurer, workspace.stresses) if insurer.requirement else []
    rows: list[Row] = [
        (x.name, *x.check.ratios, to_restore(insurer.scenario, x)) for x in found if x.check and x.check.ratios
    ]
    years = (f"Year {year}" for year in range(1, insurer.scenario.whole_years + 1))
    return Sheet("Solvency ratios", ("Case", "Today", *years, "Capital to restore the target"), rows)


def _reverse_stress(workspace: Workspace, calculator: PackCalculator) -> Sheet:
    def moves(move: Move) -> Row:
        if not move.reached:
            return (None,) * 4
        if move.driver in (CAPITAL, CATASTROPHE):
            return None, None, move.amount, replace(move, share=move.error).amount
        return move.share, move.error, None, None

    rows = [
        (row.driver, row.text, row.lasts, *moves(row.move), row.cost, row.method)
        for row in reverse_stress.rows(workspace.view(calculator).insurer, workspace.reverse_one_year)
    ]
    found = _with_errors("Move as a fraction", "Move in money")
    return Sheet("Reverse stress", ("Driver", "Move", "Lasts", *found, "Money in the first year", "Method"), rows)


_SHARED = (_advice, _treaties, _stresses, _stressed_ratios, _reverse_stress)
OF_MODEL, OF_COMPANY = (_models, *_SHARED), (*_SHARED, *company_sheets.MAKERS)
