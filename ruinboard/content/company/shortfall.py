"""How far a company is from the capital it needs: the opening of its Decisions page."""

import math

from ruin_core import precision
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import Aim, CapitalNeed
from ruin_core.precision import round_up
from ruin_core.results import is_hopeless, known
from ruinboard import wording
from ruinboard.content.company import frontier, projection, verdict
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.finding import Finding


def answer(found: CompanyInsurer) -> Answer:
    """The shortfall is that of the Summary's remedy: the requirement usually binds before the limit on ruin."""
    scenario, sentence = found.scenario, projection.capital_sentence(found)
    if not ((required := known(found.required_capital)) and (chance := known(found.ruin))):
        return Answer(sentence, status="outside" if is_hopeless(found.required_capital) else "neutral")
    status, enough = precision.status(chance, scenario.target), round_up(required.value)
    if found.is_short and math.isfinite((need := found.need()).amount) and (more := _beyond_limit(found, need)):
        sentence, enough = f"{sentence} {more}", round_up(need.amount)
    missing = wording.money(round_up(enough - scenario.capital), scenario.currency)
    short, said = (
        f"You are {missing} short." * (enough > scenario.capital),
        wording.verdict(chance, scenario.target, "Ruin"),
    )
    if status == "outside":
        return verdict.judged(found, sentence, short or said, status)
    return verdict.judged(found, f"{sentence} {short}".strip(), said, status)


def _beyond_limit(found: CompanyInsurer, need: CapitalNeed) -> str:
    """What the remedy asks for, where that is not the figure for the limit on ruin."""
    amount = wording.money(round_up(need.amount), found.scenario.currency)
    if need.aim == Aim.BREACH:
        ceiling = ", and no dividend ceiling" if need.lifts_ceiling else ""
        return f"Staying safely above the requirement takes {amount}{ceiling}."
    return f"With no dividend ceiling, the limit needs {amount}." if need.lifts_ceiling else ""


def figures_and_frontier(found: CompanyInsurer) -> Finding:
    margin = Figure("Safety margin", wording.percent(found.scenario.model.loading), "on expected claims, net")
    shown = [verdict.capital_figure(found), verdict.breach_figure(found), margin, verdict.profit_figure(found)]
    return Finding(None, [frontier.chart(found)], figures=shown, notes=[frontier.MEANING_OF_MARGIN])
