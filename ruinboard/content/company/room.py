"""The largest dividend and the fastest growth that keep the limit, and what each would do to the chance of a breach."""

import math
from dataclasses import dataclass, replace

from ruin_core import Company, RuinError, Scenario
from ruin_core.company import Dividends, fastest_growth, largest_payout
from ruin_core.company.plan import MAX_GROWTH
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
    rows, notes = [], []
    for name, planned, edge in (
        ("Share of profit paid out", company.payout, payout),
        ("Growth a year", company.growth, growth),
    ):
        if isinstance(edge, RuinError):
            rows.append((name, wording.percent(planned), "no answer", "–"))
            notes.append(str(edge))
        else:
            breach = wording.estimate(edge.breach) if found.requirement and isinstance(edge.breach, Whole) else "–"
            rows.append((name, wording.percent(planned), wording.percent(edge.setting), breach))
            notes.append(f"{name}: {edge.search.method.partition(';')[0]}{_error(edge.search)}.")
    sentence = f"To keep ruin within {wording.percent(scenario.target)} over {standing.plan(scenario)}, {_paying(payout)}. {_growing(growth)}."
    breaches = [
        edge.breach.value for edge in (payout, growth) if isinstance(edge, _Edge) and isinstance(edge.breach, Whole)
    ]
    warning = ""
    if found.below_requirement:
        warning = "But today’s capital is below the requirement, and restoring it comes first."
    elif found.requirement and max(breaches, default=0) > standing.WORRYING_BREACH:
        warning = f"Going that far would put the chance of falling below the required capital at up to {wording.probability(max(breaches))}."
    table = Table(
        ("Each by itself", "In the plan", "Most that keeps the limit", "Chance of falling below the requirement then"),
        rows,
    )
    caveat = "Each uses up all the room, so they cannot be combined. New business is taken to be as good as today’s, and growth is on top of inflation."
    answer = Answer(sentence, warning, "unsure" if warning else "neutral", standing.scope(company))
    return Finding(answer, tables=[table], notes=[caveat, " ".join(notes)])


def _error(search: Whole) -> str:
    return f", good to ± {wording.digits(100 * search.error, 1)} of a percentage point" if search.error else ""


def _paying(payout: _Edge | RuinError) -> str:
    if isinstance(payout, RuinError):
        return "stopping the dividend is not enough" if "no payout" in str(payout) else "no dividend could be found"
    return "you can pay out " + (
        "every profit" if payout.setting == 1 else f"at most {wording.percent(payout.setting)} of profits"
    )


def _growing(growth: _Edge | RuinError) -> str:
    if isinstance(growth, RuinError):
        return "No rate of growth was found that keeps the limit"
    if growth.setting < 0:
        return f"With dividends as planned, the business must shrink by {wording.percent(-growth.setting)} a year"
    most = "even" if growth.setting == MAX_GROWTH else "at most"
    return f"With dividends as planned, you can grow by {most} {wording.percent(growth.setting)} a year"
