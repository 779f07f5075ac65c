"""The largest dividend and the fastest growth within the appetite."""

from ruin_core import Company, Scenario
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.plan_limits import PlanLimit, growth_limit, payout_limit
from ruin_core.results import Result, is_hopeless, is_pending, reason
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.company import verdict
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

_CAVEAT = (
    "Each may use up all the room, so do not combine them. New business is taken to be as good as today’s, and growth "
    "is on top of inflation. Each setting was seen to meet the appetite, and is within 0.1 of a point of its edge."
)


@or_reason()
def levers(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found, company = CompanyInsurer(scenario, calculator), scenario.model
    if found.no_room:
        return Finding(
            Answer("No larger dividend or faster growth is advised.", appetite.NO_ROOM[found.no_room], "unsure")
        )
    if scenario.capital < found.least_today:
        return Finding(
            Answer("Today’s solvency ratio is below its target, and restoring it comes first.", status="unsure")
        )
    payout = calculator.later("Finding the largest dividend", payout_limit, found.lawful)
    growth = calculator.later("Finding the fastest growth", growth_limit, found.lawful)
    if is_pending(payout, growth):
        return Finding(Answer("Finding the largest dividend and the fastest growth…", is_pending=True))
    sentence = f"To meet the appetite over {verdict.plan(scenario)}, {_paying(payout)}. {_growing(growth)}."
    answer = Answer(sentence, status="unsure" if found.is_short else "neutral", scope=verdict.scope(company))
    edges = {"Share of profit paid out": (company.payout, payout), "Growth a year": (company.growth, growth)}
    rows = [
        (
            name,
            wording.percent(planned),
            wording.percent(edge.setting),
            appetite.part(edge.binding, scenario) if edge.binding else "nothing",
        )
        for name, (planned, edge) in edges.items()
        if isinstance(edge, PlanLimit)
    ]
    table = Table(("Each by itself", "In the plan", "Most that meets the appetite", "What stops it"), rows)
    return Finding(answer, tables=[table], notes=[_CAVEAT]) if rows else Finding(answer, notes=[reason(payout, growth)])


def _paying(payout: Result[PlanLimit]) -> str:
    if not isinstance(payout, PlanLimit):
        return "even paying no dividend is not enough" if is_hopeless(payout) else "no dividend could be found"
    most = f"at most {wording.percent(payout.setting)} of profits" if payout.binding else "every profit"
    return f"you can pay out {most}"


def _growing(growth: Result[PlanLimit]) -> str:
    if not isinstance(growth, PlanLimit):
        return "No slower growth was found that is enough"
    rate = wording.percent(abs(growth.setting))
    if growth.setting < 0:
        return f"Or, with dividends as planned, the business must shrink by {rate} a year"
    return f"Or, with dividends as planned, you can grow by {'at most' if growth.binding else 'even'} {rate} a year"
