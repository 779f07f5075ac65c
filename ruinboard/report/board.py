"""The board pack: each scenario's pages, after one that sets several scenarios side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Company
from ruin_core.scenario import AnyScenario
from ruinboard.content.board import proposal, reverse_stress, stresses
from ruinboard.content.board.views import view_of
from ruinboard.content.claims import provenance
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.content.view import View
from ruinboard.report import first_page, method_page, outlook_pages, sheets, side_by_side
from ruinboard.report.document import Document, Section, Subject, name_of, without_scope
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.wording import COVER_NAMES
from ruinboard.workspace import Workspace

Chapter = Callable[[Workspace, PackCalculator], list[Section]]


def about(workspace: Workspace, scenario: AnyScenario) -> Workspace:
    """`workspace` with `scenario` as the Board's. Where that is one of its own models, the others stay as they are."""
    if scenario == workspace.board_scenario():
        return workspace
    name = scenario.model.name
    own = workspace.company_scenario() if name == Company.name else workspace.scenario(name)
    return workspace.with_board_model(name) if scenario == own else workspace.loaded(scenario)


def document(workspaces: Sequence[Workspace], calculator: PackCalculator) -> Document:
    if len(workspaces) == 1:
        return Document("Board pack", calculator.sampling, _alone(workspaces[0], calculator))
    subjects = [
        _subject(f"{number}. {name_of(each.board_scenario())}", replace(each, pinned=None), calculator)
        for number, each in enumerate(calculator.parts(workspaces), 1)
    ]
    return Document("Board pack", calculator.sampling, subjects, [side_by_side.section(subjects)])


def _alone(workspace: Workspace, calculator: PackCalculator) -> list[Subject]:
    """A pinned scenario has figures in the workbook, but no pages of its own."""
    scenario, pinned = workspace.board_scenario(), workspace.pinned
    if pinned is None or pinned == scenario:
        return [_subject(name_of(scenario), replace(workspace, pinned=None), calculator)]
    return [
        Subject(f"{name_of(pinned)}: as pinned", pinned, method_page.outcomes(pinned, calculator))
        if is_pinned
        else _subject(f"{name_of(scenario)}: the proposal", workspace, calculator)
        for is_pinned in calculator.parts((True, False), (1, 20))
    ]


def _subject(name: str, workspace: Workspace, calculator: PackCalculator) -> Subject:
    scenario = workspace.board_scenario()
    # Each with its rough share of the work.
    chapters: dict[Chapter, float] = {
        partial(first_page.sections, name): 6,
        _against_pinned: 1,
        _stresses: 4,
        _source: 0,
        outlook_pages.sections: 4,
        _method: 1,
    }
    steps = calculator.parts(list(chapters), list(chapters.values()))
    sections = [section for chapter in steps for section in chapter(workspace, calculator)]
    view = workspace.view(calculator)
    outcomes, numbers = method_page.outcomes(scenario, calculator), sheets.of(workspace, calculator)
    return Subject(name, scenario, outcomes, sections, numbers, view.against_capital(), view.model[0])


def _against_pinned(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    if (pinned := workspace.pinned) is None:
        return []
    scenario = workspace.board_scenario()
    found = proposal.finding(pinned, scenario, calculator, workspace.cost_of_capital)
    answer = first_page.qualified(workspace, calculator, found.answer) if found.answer else None
    shown = {row[0] for each in found.tables if isinstance(each, Table) for row in each.rows if row[1] != row[2]}
    found = without_scope(replace(found, answer=answer))
    sections = [Section(found, title="The pinned scenario against the proposal")]
    if changed := [
        row
        for row in _changed_assumptions(view_of(pinned, calculator), workspace.view(calculator))
        if row[0] not in shown
    ]:
        table = Table(("Assumption", "Pinned", "Proposal"), changed)
        sections.append(Section(Finding(tables=[table]), "Other assumptions that differ"))
    return sections


def _changed_assumptions(pinned: View[Any], proposed: View[Any]) -> list[tuple[str, str, str]]:
    before, after = (_by_label(method_page.assumed(each)) for each in (pinned, proposed))
    both = ((label, before.get(label, "–"), after.get(label, "–")) for label in before | after)
    return [row for row in both if row[1] != row[2]]


def _by_label(rows: Sequence[tuple[str, str]]) -> dict[str, str]:
    """An indented label belongs to the row above it. A line's treaties are in the proposal's own table."""
    found: dict[str, str] = {}
    parent = ""
    for label, words in rows:
        if label.strip() in COVER_NAMES.values():
            continue
        if label.startswith(" "):
            label = f"{parent}: {label.strip().lower()}"
        else:
            parent = label
        found[label] = f"{found[label]}. {words}" if label in found else words
    return found


def _stresses(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    """The table holds what the second chart would show, and the reverse stress's chart what its table would."""
    view, one_year = workspace.view(calculator), workspace.reverse_one_year
    tested = without_scope(stresses.finding(view, workspace.stresses))
    tested = provenance.with_doubt(tested, workspace.source, view.scenario)
    reverse = without_scope(reverse_stress.finding(view, one_year))
    if reverse.charts and all(row.move.reached for row in reverse_stress.rows(view.insurer, one_year)):
        reverse = replace(reverse, tables=())
    return [
        Section(replace(tested, charts=tested.charts[:1]), title="If things turn out worse"),
        Section(reverse, "Reverse stress: the distance to the limit"),
    ]


def _source(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    if workspace.source is None:
        return []
    found = provenance.finding(workspace.source, workspace.board_scenario())
    # Its notes hold the warnings, which are not for the small print.
    notes = [Section(Finding(lead=note)) for note in found.notes]
    return [Section(replace(found, notes=()), title=provenance.TITLE), *notes]


def _method(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    return method_page.sections(workspace.board_scenario(), calculator, in_years=True)
