"""Values that are valid but very probably mistyped. One check serves the site, `run` and `report`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ruin_core import Company, Scenario
from ruin_core.scenario import AnyScenario
from ruinboard.workspace.plausibility import board, company, insurer
from ruinboard.workspace.plausibility.suspect import Correction, Suspect
from ruinboard.workspace.workspace import Workspace

__all__ = ["Correction", "Suspect", "confirmed", "in_scenario", "in_workspace", "vouched_for"]


def in_scenario(scenario: Scenario[Any]) -> list[Suspect]:
    """None for a scenario that looks like an insurer or a textbook case."""
    own = (company if isinstance(scenario.model, Company) else insurer).suspects(scenario)
    return [*board.in_limit(scenario), *own]


def in_workspace(workspace: Workspace, *, of_company: bool = False) -> list[Suspect]:
    """Those still to be corrected or confirmed, in all that the Board's pages answer for, or the company's page."""
    return [each for each in _all(workspace, of_company) if each.token not in workspace.confirmed]


def _all(workspace: Workspace, of_company: bool) -> Iterable[Suspect]:
    scenarios: list[AnyScenario] = [workspace.scenario(each.name) for each in (workspace.insurer, *workspace.variants)]
    if workspace.company and (of_company or workspace.uses_company):
        scenarios = [workspace.company_scenario()]
    found = [*(suspect for each in scenarios for suspect in in_scenario(each)), *board.in_settings(workspace)]
    return {(suspect.place, suspect.token): suspect for suspect in found}.values()  # The models share most values.


def confirmed(workspace: Workspace, suspects: Iterable[Suspect]) -> Workspace:
    """Confirmations of values that have since been changed are dropped."""
    current = {each.token for of_company in (False, True) for each in _all(workspace, of_company)}
    return replace(workspace, confirmed=workspace.confirmed & current | {each.token for each in suspects})


def vouched_for(before: Workspace, after: Workspace) -> Workspace:
    """After a change in which nothing was typed, such as the move of a slider: what it led to is meant."""
    suspects = in_workspace(after)
    return confirmed(after, suspects) if suspects and not in_workspace(before) else after
