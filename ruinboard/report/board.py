"""The board pack: each scenario's pages, after one that sets several scenarios side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ruin_core import Company
from ruin_core.scenario import AnyScenario
from ruinboard.content.board import reverse_stress, stresses
from ruinboard.content.claims import provenance
from ruinboard.content.finding import Finding
from ruinboard.report import company_pages, first_page, method_page, outlook_pages, proposal_page, sheets, side_by_side
from ruinboard.report.document import Document, Section, Subject, name_of, without_scope
from ruinboard.report.pack_calculator import PackCalculator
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
    view = workspace.view(calculator)
    pages, makers = (
        (company_pages.sections, sheets.OF_COMPANY) if workspace.uses_company else (_of_model, sheets.OF_MODEL)
    )
    sections, outcomes = pages(name, workspace, calculator), method_page.outcomes(view.scenario, calculator)
    numbers = partial(sheets.made_by, makers, workspace, calculator)
    return Subject(name, view.scenario, outcomes, sections, numbers, view.against_capital, view.model[0])


def _of_model(name: str, workspace: Workspace, calculator: PackCalculator) -> list[Section]:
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
    return [section for chapter in steps for section in chapter(workspace, calculator)]


def _against_pinned(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    found = proposal_page.sections(workspace, calculator)
    if found and (answer := found[0].finding.answer):
        qualified = first_page.qualified(workspace, calculator, answer)
        found[0] = replace(found[0], finding=replace(found[0].finding, answer=qualified))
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
