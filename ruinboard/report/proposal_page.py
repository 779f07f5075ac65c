"""The pinned scenario against the proposal."""

from collections.abc import Sequence
from typing import Any

from ruinboard.content.board import proposal
from ruinboard.content.board.views import view_of
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.view import View
from ruinboard.report import method_page
from ruinboard.report.document import Section, without_scope
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.workspace import Workspace

_TODAY = "From here on, “today” and “you hold” mean: once the proposal is carried out."


@or_reason()
def in_short(workspace: Workspace, calculator: PackCalculator) -> Finding:
    if workspace.pinned is None:
        return Finding()
    said = proposal.finding(workspace.pinned, workspace.board_scenario(), calculator, workspace.cost_of_capital).answer
    return Finding(lead=f"{said.sentence} {_TODAY}" if said else _TODAY)


def sections(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    if (pinned := workspace.pinned) is None:
        return []
    scenario = workspace.board_scenario()
    found = proposal.finding(pinned, scenario, calculator, workspace.cost_of_capital)
    shown = {row[0] for each in found.tables if isinstance(each, Table) for row in each.rows if row[1] != row[2]}
    shown |= {"Requirement", "Entered parts"} if "SCR" in shown else set()
    found = without_scope(found)
    listed = [Section(found, title="The pinned scenario against the proposal")]
    if changed := [
        row
        for row in _changed_assumptions(view_of(pinned, calculator), workspace.view(calculator))
        if row[0] not in shown
    ]:
        table = Table(("Assumption", "Pinned", "Proposal"), changed)
        listed.append(Section(Finding(tables=[table]), "Other assumptions that differ"))
    return listed


def _changed_assumptions(pinned: View[Any], proposed: View[Any]) -> list[tuple[str, str, str]]:
    before, after = (_by_label(method_page.assumed(each)) for each in (pinned, proposed))
    both = ((label, before.get(label, "–"), after.get(label, "–")) for label in before | after)
    return [row for row in both if row[1] != row[2]]


def _by_label(rows: Sequence[tuple[str, str]]) -> dict[str, str]:
    return {label: ". ".join(words for own, words in rows if own == label) for label, _ in rows}
