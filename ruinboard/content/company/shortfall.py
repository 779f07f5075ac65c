"""How far a company is from the capital it needs: the opening of its Decisions page."""

import math

from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.precision import round_up
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.company import frontier, verdict
from ruinboard.content.figures import Answer, Figure
from ruinboard.content.finding import Finding


def answer(found: CompanyInsurer) -> Answer:
    """The amounts are those of the advice."""
    scenario, need = found.scenario, found.need(as_planned=not found.is_short)
    if not math.isfinite(need.amount):
        return verdict.judged(found, need.reason or "No capital is enough for the appetite.")
    amount, held = (wording.money(each, scenario.currency) for each in (round_up(need.amount), scenario.capital))
    sentence = (
        f"Over {verdict.plan(scenario)}, the appetite needs {amount} of capital"
        f"{' and a higher dividend ceiling' * need.lifts_ceiling}, set by {appetite.part(need.aim, scenario)}. "
        f"You hold {held}."
    )
    return verdict.judged(found, sentence)


def figures_and_frontier(found: CompanyInsurer) -> Finding:
    scenario, need = found.scenario, found.need(as_planned=not found.is_short)

    def needed(aim: Aim, amount: float, note: str) -> Figure:
        shown = wording.money(round_up(amount), scenario.currency) if math.isfinite(amount) else "None is enough"
        return Figure(f"Capital for {appetite.TITLES[aim]}", "No answer" if need.reason else shown, note)

    shown = [
        needed(Aim.TARGET_RATIO, need.for_ratio, f"{wording.percent(scenario.target_ratio)} in every year"),
        needed(Aim.BREACH, need.for_breach, f"a chance of {wording.percent(scenario.breach_limit)} to fall below"),
        needed(Aim.RUIN, need.for_ruin, f"a chance of {wording.percent(scenario.target)}"),
        verdict.profit_figure(found),
    ]
    return Finding(None, [frontier.chart(found)], figures=shown, notes=[frontier.MEANING_OF_MARGIN])
