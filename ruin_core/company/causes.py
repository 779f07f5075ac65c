"""What lies behind failure over the plan: the share of it that would not happen if one risk kept to its average.

A failure often has several causes, each of which it needs, so the shares add up to more than the whole.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from ruin_core.arrays import floats
from ruin_core.company.assumptions import PlanYear
from ruin_core.company.company import Company
from ruin_core.company.plan import LineYear
from ruin_core.company.theory.failure import failure_chance
from ruin_core.company.theory.means import mean_result, year_means
from ruin_core.company.theory.years import Course
from ruin_core.estimate import Whole
from ruin_core.laws import Exponential
from ruin_core.progress import Progress, reporting, unreported
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, Cover

Calming: TypeAlias = Callable[[PlanYear], PlanYear]

COST_SHOCK, BAD_YEARS, RESERVES, INVESTMENTS = "Cost shocks", "Bad years of one line", "Reserves", "Investments"
CATASTROPHES, LUCK, OTHER_RISKS = "Catastrophes", "The luck of claims", "Other risks"
_MANY_CLAIMS, _SMALL_CLAIM = 1e7, Exponential(1)
_NEARLY_SURE = 0.9  # No one risk is behind a failure that is all but certain.
_MOST_ERROR = 0.03  # of a share


class Cause(NamedTuple):
    """The shares of ruin and of breach: None where the chance is too small or too large to be split."""

    name: str
    ruin: float | None
    breach: float | None


def causes_by_line(company: Company, capital: float, years: int, progress: Progress = unreported) -> tuple[Cause, ...]:
    """Each line with its reserves, and the investments."""
    lines = enumerate(company.lines if len(company.lines) > 1 else ())
    calmings = [(line.name, partial(_without_lines, {at})) for at, line in lines]
    return _causes(company, capital, years, [*calmings, *_investments(company)], progress)


def causes_beyond_cover(
    company: Company, capital: float, years: int, progress: Progress = unreported
) -> tuple[Cause, ...]:
    """What goes through each catastrophe programme, which is a part of its line's share."""
    calmings: list[tuple[str, Calming]] = [
        (f"{line.name} beyond the cover", partial(_covered_without_end, at))
        for at, line in enumerate(company.lines)
        if line.is_catastrophe and line.layers and line.layers[-1].limit
    ]
    return _causes(company, capital, years, calmings, progress)


def causes_by_source(
    company: Company, capital: float, years: int, progress: Progress = unreported
) -> tuple[Cause, ...]:
    """Each kind of risk that the company has."""
    lines = company.lines
    rare = {at for at, line in enumerate(lines) if line.is_catastrophe and not line.is_in_run_off}
    ordinary = {at for at, line in enumerate(lines) if not line.is_catastrophe}
    calmings: list[tuple[str, Calming, object]] = [
        (COST_SHOCK, lambda year: year._replace(cost_cv=0.0), company.cost_cv),
        (BAD_YEARS, partial(_with_all_lines, frequency_cv=0.0), any(x.frequency_cv for x in lines)),
        (RESERVES, partial(_with_all_lines, reserve_cv=0.0), any(x.reserves * x.reserve_cv for x in lines)),
        (CATASTROPHES, partial(_without_luck, rare), rare),
        (LUCK, partial(_without_luck, ordinary), ordinary),
    ]
    held = [(name, calming) for name, calming, has in calmings if has]
    return _causes(company, capital, years, [*held, *_investments(company)], progress)


def _investments(company: Company) -> Iterator[tuple[str, Calming]]:
    """With the other risks, which share their normal law."""
    market, other = company.assets.deviation, company.other_risk
    for name, own, left in ((INVESTMENTS, market, other), (OTHER_RISKS, other, market)):
        if own:
            yield name, partial(_with_deviation, left / math.hypot(own, left))


def _with_deviation(share: float, year: PlanYear) -> PlanYear:
    return year._replace(deviation=share * year.deviation)


def _without_lines(places: set[int], year: PlanYear) -> PlanYear:
    return year._replace(lines=tuple(line for at, line in enumerate(year.lines) if at not in places))


def _without_luck(places: set[int], year: PlanYear) -> PlanYear:
    """The same cost in so many small claims that their luck is gone, and no layer is reached."""

    def calm(line: LineYear) -> LineYear:
        others = tuple(cover for cover in line.reinsurance if cover.kind != EXCESS_OF_LOSS)
        means = year_means(year._replace(lines=(line._replace(reinsurance=line.layers, catastrophes=()),)))[0]
        size = max(means.net_claims.value, 1e-30) / _MANY_CLAIMS
        return line._replace(
            claim_rate=_MANY_CLAIMS, claim_size=_SMALL_CLAIM, size=size, reinsurance=others, catastrophes=()
        )

    return year._replace(lines=tuple(calm(line) if at in places else line for at, line in enumerate(year.lines)))


def _with_all_lines(year: PlanYear, **spreads: Any) -> PlanYear:
    return year._replace(lines=tuple(line._replace(**spreads) for line in year.lines))


def _covered_without_end(at: int, year: PlanYear) -> PlanYear:
    line = year.lines[at]
    above = Cover(kind=EXCESS_OF_LOSS, retention=line.layers[-1].top, price=0.0)
    endless = (replace(x, reinstatements=None, reinstatement_rate=x.reinstating or None) for x in line.reinsurance)
    return year._replace(lines=(*year.lines[:at], line._replace(reinsurance=(*endless, above)), *year.lines[at + 1 :]))


def _causes(
    company: Company, capital: float, years: int, calmings: list[tuple[str, Calming]], progress: Progress
) -> tuple[Cause, ...]:
    if not calmings:
        return ()
    floors = [each.larger for each in company.requirements(years)]
    courses = [Course.of(company, years), Course.of(company, years, floors)]

    def chances(terms: tuple[PlanYear, ...]) -> list[Whole]:
        return [failure_chance(each._replace(terms=terms), floats([capital]))[0].whole() for each in courses]

    def at_its_average(calming: Calming, year: PlanYear) -> PlanYear:
        calm = calming(year)
        return calm._replace(earnings=calm.earnings + mean_result(year).value - mean_result(calm).value)

    whole, found = chances(courses[0].terms), []
    for name, calming in reporting(calmings, progress):
        without = chances(tuple(at_its_average(calming, year) for year in courses[0].terms))
        ruin, breach = map(_share, whole, without)
        found.append(Cause(name, ruin, breach))
    return tuple(found)


def _share(whole: Whole, without: Whole) -> float | None:
    is_known = whole.error + without.error < _MOST_ERROR * whole.value and whole.value < _NEARLY_SURE
    return max(1 - without.value / whole.value, 0.0) if is_known else None
