"""Edits of the company. Each gives a new workspace, and finds its line by identity."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ruin_core import Company, Cover, InvalidInput, Line, Step
from ruin_core.company import COVER_KINDS
from ruin_core.company.starting_values import with_cost_shock, without_cost_shock
from ruin_core.decisions.stress import Stress
from ruinboard.workspace import annual_report, line_notes
from ruinboard.workspace.line_notes import LineNotes
from ruinboard.workspace.workspace import Workspace

S = TypeVar("S", Step, Stress)

_SET_THE_STARTS = ("segment", "premium", "loss_ratio", "claim_rate")


def lines(workspace: Workspace) -> dict[int, tuple[Line, LineNotes]]:
    company = workspace.company_scenario().model
    notes = workspace.notes or line_notes.first_notes(company)
    return {own.id: (line, own) for line, own in zip(company.lines, notes, strict=True)}


def line(workspace: Workspace, id: int) -> tuple[Line, LineNotes]:
    if (found := lines(workspace).get(id)) is None:
        raise InvalidInput("That line has been removed meanwhile.")
    return found


def changed(workspace: Workspace, **fields: Any) -> Workspace:
    """With other values for the company's own fields. A line's whole spreads outlast another cost shock."""
    before = workspace.company_scenario().model
    company = replace(before, **fields)

    def followed(line: Line, notes: LineNotes) -> Line:
        own = {name: cv for name in annual_report.SHOCKS if (cv := getattr(line, name))}
        kept: dict[str, Any] = {
            name: without_cost_shock(with_cost_shock(cv, before.cost_cv), company.cost_cv) for name, cv in own.items()
        }
        return annual_report.restarted(replace(line, **kept), company, notes.follows)

    if "cost_cv" in fields:
        company = replace(company, lines=tuple(followed(*each) for each in lines(workspace).values()))
    return workspace.with_company(company)


def with_line(workspace: Workspace, id: int, alter: Callable[[Line], Line]) -> Workspace:
    company, (old, notes) = workspace.company_scenario().model, line(workspace, id)
    new = alter(old)
    if new.name != old.name:
        workspace, company = _renamed(workspace, company, old.name, new.name), _with_name(company, old, new.name)
    if new.reinsurance != old.reinsurance and company.filed.without_relief:  # The cover is now described as it is.
        company = replace(company, solvency=replace(company.filed, without_relief=()))
    company = with_investments_following(company, workspace.base.capital, new.reserves - old.reserves)
    return _with_lines(workspace, company, lines(workspace) | {id: (new, notes.after(old, new, company))})


def revised(workspace: Workspace, id: int, field: str, value: Any) -> Workspace:
    """With another of the line's figures from the annual report."""
    notes, company = line(workspace, id)[1], workspace.company_scenario().model

    def alter(old: Line) -> Line:
        new = annual_report.revised(old, field, value, notes.loss_ratio)
        return annual_report.restarted(new, company, notes.follows) if field in _SET_THE_STARTS else new

    return with_line(workspace, id, alter)


def with_covers(workspace: Workspace, id: int, kind: str, covers: Sequence[Cover]) -> Workspace:
    """In place of all of that kind."""

    def alter(old: Line) -> Line:
        others = (cover for cover in old.reinsurance if cover.kind != kind)
        return replace(old, reinsurance=tuple(sorted((*others, *covers), key=lambda x: COVER_KINDS.index(x.kind))))

    return with_line(workspace, id, alter)


def with_treaty(workspace: Workspace, id: int, old: Cover, new: Cover) -> Workspace:
    """Whether it is in force or a quote."""

    def alter(line: Line) -> Line:
        held, quoted = (tuple(new if x == old else x for x in each) for each in (line.reinsurance, line.quotes))
        return replace(line, reinsurance=held, quotes=quoted)

    return with_line(workspace, id, alter)


def without_line(workspace: Workspace, id: int) -> Workspace:
    rest = {each: both for each, both in lines(workspace).items() if each != id}
    if not rest:
        raise InvalidInput("A company needs at least one line. Add another before removing this one.")
    return _with_lines(workspace, workspace.company_scenario().model, rest)


def with_investments_following(company: Company, capital: float, more: float) -> Company:
    """Investments still at their starting value, own funds plus reserves, move with a correction to those."""
    amount = company.assets.amount
    if not (more and amount and math.isclose(amount, capital + sum(x.reserves for x in company.lines), rel_tol=1e-12)):
        return company
    return replace(company, investments=replace(company.assets, amount=max(amount + more, 0.0)))


def _with_lines(workspace: Workspace, company: Company, rows: dict[int, tuple[Line, LineNotes]]) -> Workspace:
    new, notes = zip(*rows.values(), strict=True)
    return workspace.with_company(company.with_lines(new), notes)


def _renamed(workspace: Workspace, company: Company, old: str, new: str) -> Workspace:
    """Stresses and the pin name their lines, in a file too, so they take the new name."""
    names = [each.name for each in company.lines]
    if new in names:
        raise InvalidInput(f"Another line is called “{new}”. Give each its own name.")
    if names.count(old) > 1:
        return workspace
    stresses = tuple(replace(_moved(x, old, new), steps=_all_moved(x.steps, old, new)) for x in workspace.stresses)
    if (pinned := workspace.pinned) and isinstance(pinned.model, Company):
        for each in (line for line in pinned.model.lines if line.name == old):
            workspace = replace(workspace, pinned=replace(pinned, model=_with_name(pinned.model, each, new)))
    return replace(workspace, stresses=stresses)


def _with_name(company: Company, line: Line, name: str) -> Company:
    renamed = tuple(replace(each, name=name) if each is line else each for each in company.lines)
    return replace(company, lines=renamed, plan=_all_moved(company.plan, line.name, name))


def _moved(record: S, old: str, new: str) -> S:
    return replace(record, line=new) if record.line == old else record


def _all_moved(steps: tuple[Step, ...], old: str, new: str) -> tuple[Step, ...]:
    return tuple(_moved(step, old, new) for step in steps)
