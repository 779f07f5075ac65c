"""Gross against net: what each treaty costs, and what capital it saves."""

from dataclasses import dataclass, replace

from ruin_core.company.company import Company
from ruin_core.company.lines import Cover
from ruin_core.company.plan import checked_target, checked_years
from ruin_core.company.progress import Progress, reporting
from ruin_core.company.theory.means import year_means
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate


@dataclass(frozen=True)
class TreatyValue:
    """One treaty of the line named `line`, with the first year's `price` and `expected_recovery`.

    `capital_without` is the required capital with this treaty dropped and the others kept; those with a loading are
    priced anew. Either capital is None where there is no such figure, and `reason` then says why.
    """

    line: str
    cover: Cover
    price: float
    expected_recovery: float
    capital_with: Estimate[float] | None
    capital_without: Estimate[float] | None
    reason: str | None

    @property
    def cost(self) -> float:
        """What the treaty takes from a year's expected profit."""
        return self.price - self.expected_recovery


def treaty_values(
    company: Company, target: float = 0.005, horizon: float = 1, progress: Progress = None
) -> tuple[TreatyValue, ...]:
    """A `TreatyValue` for each treaty, for ruin within `target` over `horizon` years. Use it before a renewal.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> cover = Cover(kind="excess_of_loss", retention=3, loading=0.2)
    >>> line = Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3), reinsurance=[cover])
    >>> [treaty] = treaty_values(Company(lines=[line]))
    >>> round(treaty.cost, 1), round(treaty.capital_with.value), round(treaty.capital_without.value)
    (2.5, 26, 43)
    """
    target, years = checked_target(target), checked_years(horizon)
    treaties = [(index, cover) for index, line in enumerate(company.lines) for cover in line.reinsurance]
    if not treaties:
        return ()
    means = year_means(company, 1)
    capital_with, reason_with = _capital(company, target, years)
    values = []
    for index, cover in reporting(treaties, progress):
        capital_without, reason_without = _capital(_without(company, index, cover), target, years)
        values.append(
            TreatyValue(
                line=company.lines[index].name,
                cover=cover,
                price=means[index].costs[cover.kind].value,
                expected_recovery=means[index].recoveries[cover.kind].value,
                capital_with=capital_with,
                capital_without=capital_without,
                reason=reason_with or reason_without,
            )
        )
    return tuple(values)


def _without(company: Company, index: int, cover: Cover) -> Company:
    lines = list(company.lines)
    others = tuple(other for other in lines[index].reinsurance if other != cover)
    lines[index] = replace(lines[index], reinsurance=others)
    return replace(company, lines=tuple(lines))


def _capital(company: Company, target: float, years: int) -> tuple[Estimate[float] | None, str | None]:
    try:
        return company.required_capital(target, years), None
    except NoAnswer as reason:
        return None, str(reason)
