"""A board pack's tables as real numbers, for the workbook. Every rate is a year's."""

import math
from collections.abc import Iterator
from dataclasses import astuple, fields

from ruin_core import Company, RuinError, Scenario
from ruin_core.company import Accounts, capital_by_line, capital_by_source, expected_accounts
from ruin_core.estimate import Whole
from ruinboard.content.board import advice, reverse_stress, stresses
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import is_company
from ruinboard.content.figures import caught
from ruinboard.report import first_page
from ruinboard.report.document import Row, Sheet
from ruinboard.report.worker import Worker
from ruinboard.workspace import Workspace


def of(workspace: Workspace, worker: Worker) -> list[Sheet]:
    """A sheet that cannot be worked out at all is left out; the pack's answers then give the reason."""
    made = [caught(make, workspace, worker) for make in (_models, _advice, _treaties, _stresses, _reverse_stress)]
    scenario = workspace.board_scenario()
    own = _of_company(scenario, worker) if is_company(scenario) else ()
    return [*(sheet for sheet in made if isinstance(sheet, Sheet) and sheet.rows), *own]


def _with_error(*estimates: Whole | None) -> Row:
    return [cell for each in estimates for cell in ((each.value, each.error) if each else (None, None))]


def _with_errors(*headings: str) -> list[str]:
    return [text for heading in headings for text in (heading, f"Error of {heading[0].lower()}{heading[1:]}")]


def _how(chance: Whole | None, reason: str) -> str:
    return ". ".join(filter(None, (chance.method if chance else "", reason)))


def _models(workspace: Workspace, worker: Worker) -> Sheet:
    rows = [
        (name, *_with_error(each.ruin_probability, each.required_capital), _how(each.ruin_probability, each.reason))
        for name, each in first_page.models_found(workspace, worker).items()
    ]
    return Sheet("Models", ("Model", *_with_errors("Chance of ruin", "Capital needed"), "Method, or reason"), rows)


def _advice(workspace: Workspace, worker: Worker) -> Sheet:
    found = advice.work_out(workspace.board_scenario(), worker, workspace.prices)
    rows = [
        (way.lever, way.text, way.cost, *((None,) * 3 if way.cost is None else parts), "yes" * (way == found.advised))
        for way in found.ways
        for parts in [(way.capital, way.premium, way.profit_given_up)]
    ]
    amounts = ("Cost a year", "Capital added, once", "Premium added a year", "Profit given up a year")
    return Sheet("Advice", ("Way", "Each by itself", *amounts, "Advised"), rows)


def _treaties(workspace: Workspace, worker: Worker) -> Sheet:
    def capital(amount: float) -> float | str:
        return "none is enough" if amount == math.inf else amount

    rows = [
        (
            each.name,
            "yes" if each.in_force else "no",
            capital(each.capital_without),
            capital(each.capital_with),
            each.saving,
            each.profit_given_up,
            each.gain,
            each.verdict,
        )
        for each in advice.priced_treaties(workspace.board_scenario(), worker, workspace.prices)
    ]
    yearly = ("Worth of the capital freed, a year", "Profit given up a year", "Gain a year")
    return Sheet("Treaties", ("Treaty", "In force", "Capital without it", "Capital with it", *yearly, "Verdict"), rows)


def _stresses(workspace: Workspace, worker: Worker) -> Sheet:
    scenario = workspace.board_scenario()
    tested, horizon = stresses.applicable(scenario, workspace.stresses), scenario.horizon_or_year / scenario.year
    rows = [
        (
            row.name,
            row.change,
            row.lasts,
            horizon,
            *_with_error(row.ruin_by_horizon, row.ruin_ever, row.breach, row.required_capital),
            _how(row.ruin_probability, row.reason),
        )
        for row in (stresses.rows(scenario, worker, tested) if tested else ())
    ]
    found = _with_errors("Ruin within the horizon", "Ruin, ever", "Falling below the requirement", "Capital needed")
    return Sheet("Stresses", ("Case", "Change", "Lasts", "Horizon in years", *found, "Method, or reason"), rows)


def _reverse_stress(workspace: Workspace, worker: Worker) -> Sheet:
    def moves(row: reverse_stress.ReverseRow) -> Row:
        move = (row.move, None if row.move is None else row.error)
        return (*move, None, None) if row.unit == "share" else (None, None, *move)

    rows = [
        (row.driver, row.text, row.lasts, *moves(row), row.cost, row.method)
        for row in reverse_stress.rows(workspace.board_scenario(), worker, workspace.reverse_one_year)
    ]
    found = _with_errors("Move as a fraction", "Move in money")
    return Sheet("Reverse stress", ("Driver", "Move", "Lasts", *found, "Money in the first year", "Method"), rows)


def _of_company(scenario: Scenario[Company], worker: Worker) -> Iterator[Sheet]:
    company = scenario.model
    accounts = worker.now(expected_accounts, company, scenario.capital, standing.years(scenario))
    if not isinstance(accounts, RuinError):
        headings = [each.name.replace("_", " ").capitalize() for each in fields(Accounts)]
        yield Sheet("Accounts", headings, [astuple(year) for year in accounts])
    for name, split in (("Risk by source", capital_by_source), ("Risk by line", capital_by_line)):
        if not isinstance(found := worker.later(name, split, company, scenario.target), RuinError):
            parts: list[Row] = [(part.name, part.alone, part.share, None, None) for part in found.parts]
            parts.append(("Gain from diversification", -found.diversification, None, None, None))
            total = found.unexpected_loss
            parts.append(("Loss beyond the average year", total, total, found.error, found.method))
            yield Sheet(name, ("Part", "Alone", "Share", "Error", "Method"), parts)
