"""The appetite in words. Its figures may be starting values, so they are never called the board's own."""

from typing import Any

from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.insurer import Insurer, NoRoom
from ruin_core.scenario import USUAL_BREACH_LIMIT, USUAL_TARGET_RATIO, AnyScenario
from ruinboard import wording

# Each follows "the least that".
PURPOSES = {
    Aim.RUIN: "keeps ruin within the limit",
    Aim.BREACH: "keeps the chance of falling below the requirement within its limit",
    Aim.TARGET_RATIO: "keeps the solvency ratio on target",
    Aim.BAD_YEARS: "stands ordinary bad years",
}
TITLES = {Aim.RUIN: "ruin", Aim.BREACH: "the requirement", Aim.TARGET_RATIO: "the target ratio"}
NO_ROOM = {
    NoRoom.LOSS: "The plan is expected to lose money.",
    NoRoom.UNKNOWN_FLOOR: "The legal floor is not known: enter it under “Requirement” in “Your company”.",
    NoRoom.UNKNOWN_CATASTROPHES: "Catastrophes are not yet given: add them as a line in “Your company”.",
    NoRoom.THIN_MODEL: "The model holds too little of the risk in the entered SCR.",
}


def name(insurer: Insurer[Any]) -> str:
    return "the appetite" if len(insurer.aims) > 1 else "the limit"


def part(aim: Aim, scenario: AnyScenario) -> str:
    if aim == Aim.RUIN:
        return f"the {wording.percent(scenario.target)} limit on ruin"
    if aim == Aim.BREACH:
        return f"the {wording.percent(scenario.breach_limit)} limit on falling below the requirement"
    return f"the {wording.percent(scenario.target_ratio)} target for the solvency ratio"


def in_full(scenario: AnyScenario) -> str:
    """A company's, with what is still a starting value."""
    breach, ratio = (
        " (a starting value)" * (given == usual)
        for given, usual in ((scenario.breach_limit, USUAL_BREACH_LIMIT), (scenario.target_ratio, USUAL_TARGET_RATIO))
    )
    return (
        f"within the plan, a chance of ruin of at most {wording.exactly(100 * scenario.target)}% and of falling below "
        f"the requirement of at most {wording.exactly(100 * scenario.breach_limit)}%{breach}; a solvency ratio of at "
        f"least {wording.exactly(100 * scenario.target_ratio)}%{ratio}, today and on average at each year’s end"
    )
