"""Which of a company's doubtful assumptions moves the capital that it needs most."""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from ruin_core.company import Company, Dividends, Step
from ruin_core.company.assumptions import MAX_GROWTH, MAX_LINES
from ruin_core.company.lines import MAX_FREQUENCY_CV, MAX_RESERVE_CV
from ruin_core.company.segments import PROPERTY
from ruin_core.company.starting_values import catastrophe_line
from ruin_core.decisions.company_need import capital_need, with_ceiling
from ruin_core.progress import Progress, reporting, unreported
from ruin_core.scenario import Scenario

PRICE_FALL, MORE_GROWTH, MORE_PAYOUT, WIDER_SPREADS, CATASTROPHE_SHARE = 0.03, 0.05, 0.5, 0.25, 0.5


class Doubt(Enum):
    MARGIN = auto()
    GROWTH = auto()
    DIVIDENDS = auto()
    SPREADS = auto()
    CATASTROPHES = auto()


class Effect(NamedTuple):
    """The `capital` that the appetite needs beyond today's need, if the assumption is worse by a usual amount."""

    doubt: Doubt
    capital: float


def _wider(company: Company) -> Company:
    def widened(cv: float, most: float) -> float:
        return min((1 + WIDER_SPREADS) * cv, most)

    lines = (
        replace(
            x, frequency_cv=widened(x.frequency_cv, MAX_FREQUENCY_CV), reserve_cv=widened(x.reserve_cv, MAX_RESERVE_CV)
        )
        for x in company.lines
    )
    return replace(company, lines=tuple(lines))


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
    for doubt in reporting(list(Doubt), progress):
        if (worse := _WORSE[doubt](company)) != company:
            found.append(Effect(doubt, capital_need(replace(scenario, model=worse)).amount - today))
    return sorted((each for each in found if math.isfinite(each.capital)), key=lambda each: -each.capital)
