"""The largest dividend and the fastest growth that keep the limit, and what each would do to the chance of a breach."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from ruin_core import Company, RuinError, Scenario
from ruin_core.company import Dividends, fastest_growth, largest_payout
from ruin_core.company.plan import MAX_GROWTH
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import standing
from ruinboard.content.figures import Answer, Progress, Table, unreported
from ruinboard.content.finding import Finding

_STEPS = 1000  # Settings are shown to a tenth of a per cent.


@dataclass(frozen=True)
class _Edge:
    """A setting, rounded down so that the one shown keeps the limit, with the search and the breach that go with it."""

    setting: float
    search: Whole
    breach: Whole | RuinError


def _rounded_down(setting: float) -> float:
    return math.floor(setting * _STEPS + 1e-9) / _STEPS


def _payout(scenario: Scenario[Company], progress: Progress = unreported) -> _Edge:
    company = scenario.model
    found = largest_payout(company, scenario.capital, scenario.target, standing.years(scenario), progress=progress)
    payout = _rounded_down(found.value)
    paying = replace(company, dividends=replace(company.dividends or Dividends(), payout=payout))
    return _Edge(payout, found.whole(), _breach(scenario, paying))


def _growth(scenario: Scenario[Company], progress: Progress = unreported) -> _Edge:
    company = scenario.model
    found = fastest_growth(company, scenario.capital, scenario.target, standing.years(scenario), progress=progress)
    growth = _rounded_down(found.value)
    return _Edge(growth, found.whole(), _breach(scenario, replace(company, growth=growth)))


def _breach(scenario: Scenario[Company], company: Company) -> Whole | RuinError:
    return figures.caught(figures.computed, replace(scenario, model=company), standing.BREACH)


def levers(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    if standing.years(scenario) == 1:
        return Finding(Answer("Dividends and growth only tell from the second year. Lengthen the plan to test them."))
    bare, company = replace(scenario, name="", currency=""), scenario.model
    payout = calculator.later("Finding the largest dividend", _payout, bare)
    growth = calculator.later("Finding the fastest growth", _growth, bare)
    if payout is None or growth is None:
        return Finding(Answer("Finding the largest dividend and the fastest growth…"))
    found = standing.work_out(scenario, calculator)
    edges = {"Share of profit paid out": (company.payout, payout), "Growth a year": (company.growth, growth)}
    reached = {name: edge for name, (_, edge) in edges.items() if isinstance(edge, _Edge)}
    reasons = " ".join(str(edge) for edge in (payout, growth) if isinstance(edge, RuinError))
    aim = f"To keep ruin within {wording.percent(scenario.target)} over {standing.plan(scenario)}"
    warning = _warning(found, reached.values())
    status: Literal["unsure", "neutral"] = "unsure" if warning or not found.keeps_limit else "neutral"
    answer = Answer(f"{aim}, {_paying(payout)}. {_growing(growth)}.", warning, status, standing.scope(company))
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


def _warning(found: standing.Standing, edges: Iterable[_Edge]) -> str:
    if found.below_requirement:
        return "Today’s capital is below the requirement, and restoring it comes first."
    worst = max((edge.breach.value for edge in edges if isinstance(edge.breach, Whole)), default=0.0)
    if found.requirement and worst > standing.WORRYING_BREACH:
        return f"But the chance of falling below the required capital would then be up to {wording.probability(worst)}."
    return ""


def _breach_text(edge: _Edge) -> str:
    return wording.estimate(edge.breach) if isinstance(edge.breach, Whole) else "no answer"


def _method(search: Whole) -> str:
    error = f", good to ± {wording.digits(100 * search.error, 1)} of a percentage point" if search.error else ""
    return search.method.partition(";")[0] + error


def _paying(payout: _Edge | RuinError) -> str:
    if isinstance(payout, RuinError):
        return (
            "even paying no dividend is not enough"
            if isinstance(payout, NothingSuffices)
            else "no dividend could be found"
        )
    return "you can pay out " + (
        "every profit" if payout.setting == 1 else f"at most {wording.percent(payout.setting)} of profits"
    )


def _growing(growth: _Edge | RuinError) -> str:
    if isinstance(growth, RuinError):
        return "No rate of growth was found that keeps the limit"
    if growth.setting < 0:
        return f"With dividends as planned, the business must shrink by {wording.percent(-growth.setting)} a year"
    if growth.setting == MAX_GROWTH:
        return f"With dividends as planned, even {wording.percent(MAX_GROWTH)} growth a year keeps the limit"
    return f"With dividends as planned, you can grow by at most {wording.percent(growth.setting)} a year"
