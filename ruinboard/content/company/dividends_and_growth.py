"""The largest dividend and the fastest growth that keep the limit, and what each would do to the chance of a breach."""

from collections.abc import Iterable
from typing import Literal

from ruin_core import Company, Scenario
from ruin_core.company.plan import MAX_GROWTH
from ruin_core.decisions.calculator import Calculator, unnamed
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.company_need import WORRYING_BREACH
from ruin_core.decisions.plan_limits import PlanLimit, growth_limit, payout_limit
from ruin_core.estimate import Whole
from ruin_core.results import Result, is_hopeless, is_pending, reason
from ruinboard import wording
from ruinboard.content.company import verdict
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding


def levers(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    if scenario.whole_years == 1:
        return Finding(Answer("Dividends and growth only tell from the second year. Lengthen the plan to test them."))
    bare, company = unnamed(scenario), scenario.model
    payout = calculator.later("Finding the largest dividend", payout_limit, bare)
    growth = calculator.later("Finding the fastest growth", growth_limit, bare)
    if is_pending(payout, growth):
        return Finding(Answer("Finding the largest dividend and the fastest growth…", is_pending=True))
    found = CompanyInsurer(scenario, calculator)
    edges = {"Share of profit paid out": (company.payout, payout), "Growth a year": (company.growth, growth)}
    reached = {name: edge for name, (_, edge) in edges.items() if isinstance(edge, PlanLimit)}
    reasons = reason(payout, growth)
    aim = f"To keep ruin within {wording.percent(scenario.target)} over {verdict.plan(scenario)}"
    warning = _warning(found, reached.values())
    status: Literal["unsure", "neutral"] = "unsure" if warning or not found.keeps_limit else "neutral"
    answer = Answer(f"{aim}, {_paying(payout)}. {_growing(growth)}.", warning, status, verdict.scope(company))
    if not reached:
        return Finding(answer, notes=[reasons])
    headings = ("Each by itself", "In the plan", "Most that keeps the limit", "Chance of falling below the requirement")
    rows = [
        (name, wording.percent(edges[name][0]), wording.percent(edge.setting), _breach_text(edge))
        for name, edge in reached.items()
    ]
    columns = 4 if found.requirement else 3
    caveat = (
        "Each may use up all the room, so do not combine them. New business is taken to be as good as today’s, and "
        "growth is on top of inflation."
    )
    methods = [f"{name}: {_method(edge.search)}." for name, edge in reached.items()]
    table = Table(headings[:columns], [row[:columns] for row in rows])
    return Finding(answer, tables=[table], notes=[caveat, " ".join([*methods, reasons]).strip()])


def _warning(found: CompanyInsurer, edges: Iterable[PlanLimit]) -> str:
    if found.is_below_requirement:
        return "Today’s capital is below the requirement, and restoring it comes first."
    worst = max((edge.breach.value for edge in edges if isinstance(edge.breach, Whole)), default=0.0)
    if found.requirement and worst > WORRYING_BREACH:
        return f"But the chance of falling below the required capital would then be up to {wording.probability(worst)}."
    return ""


def _breach_text(edge: PlanLimit) -> str:
    return wording.estimate(edge.breach) if isinstance(edge.breach, Whole) else "no answer"


def _method(search: Whole) -> str:
    error = f", good to ± {wording.digits(100 * search.error, 1)} of a percentage point" if search.error else ""
    return f"a search that ends on a setting seen to keep the limit{error}"


def _paying(payout: Result[PlanLimit]) -> str:
    if not isinstance(payout, PlanLimit):
        return "even paying no dividend is not enough" if is_hopeless(payout) else "no dividend could be found"
    return "you can pay out " + (
        "every profit" if payout.setting == 1 else f"at most {wording.percent(payout.setting)} of profits"
    )


def _growing(growth: Result[PlanLimit]) -> str:
    if not isinstance(growth, PlanLimit):
        return "No rate of growth was found that keeps the limit"
    if growth.setting < 0:
        return f"With dividends as planned, the business must shrink by {wording.percent(-growth.setting)} a year"
    if growth.setting == MAX_GROWTH:
        return f"With dividends as planned, even {wording.percent(MAX_GROWTH)} growth a year keeps the limit"
    return f"With dividends as planned, you can grow by at most {wording.percent(growth.setting)} a year"
