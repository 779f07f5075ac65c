"""Telling a company's scenario from a claim-by-claim one, in a way that type checking follows."""

from typing import TypeGuard, cast

from ruin_core import Company, Scenario
from ruin_core.scenario import AnyScenario


def is_company(scenario: AnyScenario) -> TypeGuard[Scenario[Company]]:
    return isinstance(scenario.model, Company)


def claim_by_claim(scenario: AnyScenario) -> Scenario:
    """For a scenario that `is_company` has turned down."""
    return cast(Scenario, scenario)
