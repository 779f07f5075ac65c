"""Where a scenario of either kind stands against its limit, with all that keeps it from being an all-clear."""

from ruin_core.scenario import AnyScenario
from ruinboard.content import ruin
from ruinboard.content.board import bad_years
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer, Outcome


def chance(scenario: AnyScenario, calculator: Calculator) -> Outcome:
    """The chance of ruin that the limit is on."""
    if is_company(scenario):
        return standing.work_out(scenario, calculator).ruin
    return ruin.chance(claim_by_claim(scenario), calculator)


def answer(scenario: AnyScenario, calculator: Calculator) -> Answer:
    if is_company(scenario):
        return standing.answer(standing.work_out(scenario, calculator))
    insurer = claim_by_claim(scenario)
    return bad_years.work_out(insurer, calculator).beside(ruin.answer(insurer, chance(insurer, calculator)))
