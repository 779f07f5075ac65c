"""The years of a plan as the chain meets them. Under a stress, their terms need not be the same from year to year."""

import math
from typing import NamedTuple

from ruin_core.company.plan import Plan
from ruin_core.company.theory.chain import Year
from ruin_core.company.theory.change import Change
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.means import year_income
from ruin_core.company.theory.tabulation import loss_law
from ruin_core.laws import Law
from ruin_core.laws.caching import owner_among

_ROOM = 1.25  # for the steps of the chain's grid that lie past its ends


class Terms(NamedTuple):
    """The loss is that of `risks`. The income is that of `prices`, less `charge`, an amount in first-year prices."""

    risks: Plan
    prices: Plan
    charge: float = 0.0


class Course(NamedTuple):
    """Each year's terms. `requirement` is the first year's; at 0, failure is ruin."""

    terms: tuple[Terms, ...]
    requirement: float = 0.0

    @classmethod
    def of(cls, plan: Plan, horizon: int, requirement: float = 0.0) -> "Course":
        return cls((Terms(plan, plan),) * horizon, requirement)

    @property
    def owner(self) -> Law:
        """Of what is cached about it."""
        return owner_among([line.claim_size for line in self.terms[0].risks.lines])

    def years(self, reach: float = math.inf) -> list[Year]:
        """With a `reach`, they serve only for failure from capitals up to it: the tables end once a loss is fatal."""
        years = []
        for year, (risks, prices, charge) in enumerate(self.terms, 1):
            income, level = year_income(prices, year), risks.price_level(year)
            fatal = max(income.value - charge, 0.0) + reach / level
            law = loss_law(Exposure.of(risks, year), up_to=_ROOM * fatal)
            change = Change(law, income.value - charge, income.error, level, risks.retained_share)
            years.append(Year(change, self.requirement * risks.size(year), risks.ceiling(year)))
            if math.isfinite(reach):
                reach = max(min(reach + change.best, years[-1].ceiling), years[-1].floor)
        return years
