"""The years of a plan as the chain meets them."""

from collections.abc import Iterator, Sequence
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
from ruin_core.laws.caching import owner_among

_ROOM = 1.25  # for the steps of the chain's grid that lie past its ends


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
        """Of what is cached about it."""
        return owner_among([line.claim_size for line in self.terms[0].lines])

    @property
    def is_lasting(self) -> bool:
        return len(self.terms) > 1 and self.persistence > 0 and Exposure.of(self.terms[0]).cost_cv > 0

    def years(self, reach: float, depth: float = 0.0) -> list[Year]:
        """They serve for failure from capitals up to `reach`: the tables end once a loss is fatal.

        With a `depth`, they go on until it takes the capital so far below zero.
        """
        return list(self.each_year(reach, depth))

    def each_year(self, reach: float, depth: float = 0.0) -> Iterator[Year]:
        before = None
        step, widest = log_deviation(self.terms[0].cost_cv), self.terms[-1].cost_cv
        for terms, floor in zip(self.terms, self.floors, strict=True):
            income, level = year_income(terms), terms.price_level
            fatal = max(income.value, 0.0) + (reach + depth + max(terms.capital, 0.0)) / level
            exposure, money = Exposure.of(terms), (income.value, income.error, level, self.retained, terms.capital)
            if self.is_lasting:
                now = shocked_year(exposure, widest, step, _ROOM * fatal)
                linked = link(before, now, self.persistence, step) if before else INDEPENDENT
                year, before = Year(Change(now.loss, now.given, *money), floor, terms.ceiling, now.weights, linked), now
            else:
                law = loss_law(exposure, up_to=_ROOM * fatal)
                year = Year(Change(law, law.as_one_node, *money), floor, terms.ceiling)
            yield year
            reach = max(min(reach + year.change.best, terms.ceiling), floor)
