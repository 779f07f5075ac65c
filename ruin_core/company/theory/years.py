"""The years of a plan as the chain meets them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ruin_core.company.assumptions import Assumptions, PlanYear
from ruin_core.company.theory.chain import Year
from ruin_core.company.theory.change import Change
from ruin_core.company.theory.exposure import Exposure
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

    @classmethod
    def of(cls, company: Assumptions, horizon: int, floors: Sequence[float] = ()) -> "Course":
        """Without `floors`, failure is ruin."""
        terms = tuple(map(company.year, range(1, horizon + 1)))
        return cls(terms, tuple(floors) or (0.0,) * horizon, company.retained_share)

    @property
    def owner(self) -> Law:
        """Of what is cached about it."""
        return owner_among([line.claim_size for line in self.terms[0].lines])

    @property
    def first_year(self) -> "Course":
        return Course(self.terms[:1], (0.0,), self.retained)

    def years(self, reach: float = math.inf) -> list[Year]:
        """With a `reach`, they serve only for failure from capitals up to it: the tables end once a loss is fatal."""
        years = []
        for terms, floor in zip(self.terms, self.floors, strict=True):
            income, level = year_income(terms), terms.price_level
            fatal = max(income.value, 0.0) + (reach + max(terms.capital, 0.0)) / level
            law = loss_law(Exposure.of(terms), up_to=_ROOM * fatal)
            change = Change(law, income.value, income.error, level, self.retained, terms.capital)
            years.append(Year(change, floor, terms.ceiling))
            if math.isfinite(reach):
                reach = max(min(reach + change.best, terms.ceiling), floor)
        return years
