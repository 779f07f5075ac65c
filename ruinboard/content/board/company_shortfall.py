"""How far a company is from the capital it needs: the opening of its Decisions page."""

import math

from ruin_core import Company, RuinError, Scenario
from ruin_core.errors import NothingSuffices
from ruinboard import wording
from ruinboard.content.board import company_needs, ways
from ruinboard.content.board.company_needs import Need
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import frontier, outlook, standing
from ruinboard.content.company.standing import Standing
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.finding import Finding


def answer(scenario: Scenario[Company], calculator: Calculator) -> Answer:
    """The shortfall is that of the Summary's way back: the requirement usually binds before the limit on ruin."""
    found = standing.work_out(scenario, calculator)
    sentence = outlook.capital_sentence(found)
    if isinstance(found.needed, RuinError) or isinstance(found.ruin, RuinError):
        return Answer(sentence, status="outside" if isinstance(found.needed, NothingSuffices) else "neutral")
    status, enough = wording.status(found.ruin, scenario.target), wording.round_up(found.needed.value)
    need = company_needs.today(scenario, calculator) if found.is_short else None
    if isinstance(need, Need) and math.isfinite(need.amount) and (more := _beyond_limit(found, need)):
        sentence, enough = f"{sentence} {more}", need.enough
    short = f"You are {ways.added(scenario, enough)} short." if enough > scenario.capital else ""
    verdict = wording.verdict(found.ruin, scenario.target).replace("That is", "Ruin is", 1)
    if status == "outside":
        return standing.judged(found, sentence, short or verdict, status)
    return standing.judged(found, f"{sentence} {short}".strip(), verdict, status)


def _beyond_limit(found: Standing, need: Need) -> str:
    """What the way back asks for, where that is not the figure for the limit on ruin."""
    amount = wording.money(need.enough, found.scenario.currency)
    if need.for_breach > need.for_ruin:
        ceiling = ", and no dividend ceiling" if need.lifts_ceiling else ""
        return f"Staying safely above the requirement takes {amount}{ceiling}."
    return f"With no dividend ceiling, the limit needs {amount}." if need.lifts_ceiling else ""


def figures_and_frontier(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = standing.work_out(scenario, calculator)
    margin = Figure("Safety margin", wording.percent(scenario.model.loading), "on expected claims, net")
    shown = [standing.capital_figure(found), standing.breach_figure(found), margin, standing.profit_figure(found)]
    return Finding(None, [frontier.chart(found, calculator)], figures=shown, notes=[frontier.MEANING_OF_MARGIN])
