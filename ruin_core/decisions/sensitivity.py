"""How much a company's answer hangs on each of its doubtful assumptions."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from ruin_core.company import Company, Dividends, Step
from ruin_core.company.assumptions import MAX_COST_CV, MAX_GROWTH, MAX_LINES, MAX_PERSISTENCE
from ruin_core.company.lines import MAX_FREQUENCY_CV, MAX_RESERVE_CV
from ruin_core.company.segments import PROPERTY
from ruin_core.company.starting_values import catastrophe_line
from ruin_core.decisions.company_need import capital_need, with_ceiling
from ruin_core.estimate import Estimate, Whole
from ruin_core.progress import Progress, reporting, unreported
from ruin_core.scenario import Scenario

PRICE_FALL, MORE_GROWTH, MORE_PAYOUT, WIDER_SPREADS, CATASTROPHE_SHARE = 0.03, 0.05, 0.5, 0.25, 0.5
LESS_PERSISTENCE, MORE_PERSISTENCE, LARGER_EVENTS = 0.2, 0.1, 2.0


class Doubt(Enum):
    MARGIN = auto()
    GROWTH = auto()
    DIVIDENDS = auto()
    SPREADS = auto()
    CATASTROPHES = auto()
    PERSISTENCE = auto()
    TAIL = auto()
    OTHER_RISKS = auto()


class Effect(NamedTuple):
    """The `capital` that the appetite needs beyond today's need, if the assumption is worse by a usual amount."""

    doubt: Doubt
    capital: float


class Range(NamedTuple):
    """The lowest and highest chance over the plan, as an assumption goes to either end of what is plausible."""

    doubt: Doubt
    ruin: tuple[Whole, Whole]
    breach: tuple[Whole, Whole]


def _wider(company: Company, factor: float = 1 + WIDER_SPREADS) -> Company:
    def widened(cv: float, most: float) -> float:
        return min(factor * cv, most)

    lines = (
        replace(
            x, frequency_cv=widened(x.frequency_cv, MAX_FREQUENCY_CV), reserve_cv=widened(x.reserve_cv, MAX_RESERVE_CV)
        )
        for x in company.lines
    )
    return replace(company, lines=tuple(lines), cost_cv=widened(company.cost_cv, MAX_COST_CV))


def _with_catastrophes(company: Company) -> Company:
    exposed = sum(line.premium * line.kept_share for line in company.lines if line.segment in PROPERTY)
    if not (exposed and company.lacks_catastrophes and len(company.lines) < MAX_LINES):
        return company
    return replace(company, lines=(*company.lines, catastrophe_line(CATASTROPHE_SHARE * exposed)))


_WORSE: dict[Doubt, Callable[[Company], Company]] = {
    Doubt.MARGIN: lambda company: company.with_steps([Step(year=1, premium=1 - PRICE_FALL)]),
    Doubt.GROWTH: lambda company: replace(company, growth=min(company.growth + MORE_GROWTH, MAX_GROWTH)),
    Doubt.DIVIDENDS: lambda company: replace(company, dividends=Dividends(payout=min(company.payout + MORE_PAYOUT, 1))),
    Doubt.SPREADS: _wider,
    Doubt.CATASTROPHES: _with_catastrophes,
}


def effects(scenario: Scenario[Company], progress: Progress = unreported) -> list[Effect]:
    """The largest first. Any dividend ceiling is left out, so that each has an answer."""
    company, found = with_ceiling(scenario.model, None), []
    today = capital_need(replace(scenario, model=company)).amount
    for doubt in reporting(list(_WORSE), progress):
        if (worse := _WORSE[doubt](company)) != company:
            found.append(Effect(doubt, capital_need(replace(scenario, model=worse)).amount - today))
    return sorted((each for each in found if math.isfinite(each.capital)), key=lambda each: -each.capital)


def persistences(company: Company) -> tuple[float, float]:
    return max(company.persistence - LESS_PERSISTENCE, 0.0), min(
        company.persistence + MORE_PERSISTENCE, MAX_PERSISTENCE
    )


def _ends(company: Company, years: int) -> Iterator[tuple[Doubt, list[Company]]]:
    yield Doubt.MARGIN, [company.with_steps([Step(year=1, premium=1 + side * PRICE_FALL)]) for side in (1, -1)]
    yield Doubt.SPREADS, [_wider(company, 1 + side * WIDER_SPREADS) for side in (-1, 1)]
    if company.cost_cv and years > 1:
        yield Doubt.PERSISTENCE, [replace(company, persistence=each) for each in persistences(company)]
    # Rarer and larger at the same average cost, since the margin has a doubt of its own.
    names = {line.name for line in company.lines if line.is_catastrophe and not line.is_in_run_off}
    tails = (
        [Step(year=1, line=x, claim_size=size, claim_rate=1 / size) for x in sorted(names)]
        for size in (1 / LARGER_EVENTS, LARGER_EVENTS)
    )
    yield Doubt.TAIL, list(map(company.with_steps, tails))
    yield (
        Doubt.OTHER_RISKS,
        [replace(company, other_risk=(1 + x * WIDER_SPREADS) * company.other_risk) for x in (-1, 1)],
    )
    yield Doubt.CATASTROPHES, [company, _with_catastrophes(company)]


def ranges(scenario: Scenario[Company], progress: Progress = unreported) -> list[Range]:
    """First comes the doubt that takes a chance furthest towards its limit, or beyond it."""
    company, capital, years = scenario.model, scenario.capital, scenario.whole_years

    def chances(ends: list[Company], ask: Callable[[Company, float, int], Estimate[float]]) -> tuple[Whole, Whole]:
        low, *_, high = sorted((ask(x, capital, years).whole() for x in (company, *ends)), key=lambda x: x.value)
        return low, high

    doubted = [(doubt, ends) for doubt, ends in _ends(company, years) if ends != [company, company]]
    found = [
        Range(doubt, chances(ends, Company.ruin_by_horizon), chances(ends, Company.breach_by_horizon))
        for doubt, ends in reporting(doubted, progress)
    ]
    return sorted(
        found, key=lambda x: -max(x.ruin[1].value / scenario.target, x.breach[1].value / scenario.breach_limit)
    )
