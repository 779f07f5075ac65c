"""The years of a plan as the chain meets them."""

from collections.abc import Sequence
from typing import NamedTuple

from ruin_core.company.assumptions import Assumptions, PlanYear
from ruin_core.company.theory.averaging import log_deviation
from ruin_core.company.theory.chain import Year
from ruin_core.company.theory.change import Change
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.lasting import INDEPENDENT, link, shocked_year
from ruin_core.company.theory.means import year_income
from ruin_core.company.theory.tabulation import loss_law
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law

_ROOM = 1.25  # for the steps of the chain's grid that lie past its ends
_CACHED_PLANS = 16


class Course(NamedTuple):
    """Each year's terms, and the capital below which it ends in failure; and the share of a profit that is kept."""

    terms: tuple[PlanYear, ...]
    floors: tuple[float, ...]
    retained: float
    persistence: float = 0.0

    @classmethod
    def of(cls, company: Assumptions, horizon: int, floors: Sequence[float] = ()) -> "Course":
        """Without `floors`, failure is ruin."""
        terms = tuple(map(company.year, range(1, horizon + 1)))
        return cls(terms, tuple(floors) or (0.0,) * horizon, company.retained_share, company.persistence)

    @property
    def owner(self) -> Law:
        return self.terms[0].owner

    def years(self, reach: float, depth: float = 0.0) -> list[Year]:
        """They serve for failure from capitals up to `reach`: the tables end once a loss is fatal.

        With a `depth`, they go on until it takes the capital so far below zero.
        """
        years = _years(self.owner, self._replace(floors=()), reach, depth, len(self.terms))
        return [year._replace(floor=floor) for year, floor in zip(years, self.floors, strict=True)]

    def first_change(self) -> Change:
        """Without its far tail."""
        return _years(self.owner, self._replace(floors=()), 0.0, 0.0, 1)[0].change


@cache_by_law(_CACHED_PLANS)
def _years(owner: Law, course: Course, reach: float, depth: float, count: int) -> tuple[Year, ...]:
    """Ruin and a breach share them, since a floor changes no law."""
    exposures, years, before = list(map(Exposure.of, course.terms[:count])), [], None
    step, widest = log_deviation(course.terms[0].cost_cv), course.terms[-1].cost_cv
    is_lasting = len(course.terms) > 1 and course.persistence > 0 and exposures[0].cost_cv > 0
    for terms, exposure in zip(course.terms, exposures, strict=False):
        income, level = year_income(terms), terms.price_level
        fatal = max(income.value, 0.0) + (reach + depth + max(terms.capital, 0.0)) / level
        money = (income.value, income.error, level, course.retained, terms.capital)
        if is_lasting:
            now = shocked_year(exposure, widest, step, _ROOM * fatal)
            linked = link(before, now, course.persistence, step) if before else INDEPENDENT
            year, before = Year(Change(now.loss, now.given, *money), 0.0, terms.ceiling, now.weights, linked), now
        else:
            law = loss_law(exposure, up_to=_ROOM * fatal)
            year = Year(Change(law, law.as_one_node, *money), 0.0, terms.ceiling)
        years.append(year)
        reach = max(min(reach + year.change.best, terms.ceiling), 0.0)
    return tuple(years)
