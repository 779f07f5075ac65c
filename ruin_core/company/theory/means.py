"""Expected claims, recoveries and treaty costs, in first-year prices."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.company.assumptions import PlanYear
from ruin_core.company.plan import LineYear
from ruin_core.company.theory.exposure import Book, Exposure, Layer, unit_lognormal
from ruin_core.company.theory.tabulation import NEGLIGIBLE_TAIL, loss_law
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.reinsurance.cover import COVER_KINDS, EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS, Cover

_SCORES = np.linspace(-9, 9, 1153)  # so many for claim tables, whose kinks slow the trapezoid rule
_WEIGHTS = np.exp(-(_SCORES**2) / 2)
_ROUNDING = 1e-12
_CACHED_MEANS = 256


class Amount(NamedTuple):
    value: float
    error: float = 0.0


@dataclass(frozen=True)
class LineMeans:
    """One line in one year. Recoveries and costs are by kind of treaty, and leave out planned catastrophes."""

    premium: float
    expenses: float
    net_claims: Amount
    recoveries: dict[str, Amount]
    costs: dict[str, Amount]

    @property
    def treaty_costs(self) -> Amount:
        return total(list(self.costs.values()))

    @property
    def income(self) -> Amount:
        costs = self.treaty_costs
        return Amount(self.premium - self.expenses - costs.value, costs.error)


def total(amounts: list[Amount]) -> Amount:
    return Amount(math.fsum(amount.value for amount in amounts), math.fsum(amount.error for amount in amounts))


def year_means(year: PlanYear) -> list[LineMeans]:
    return [_line_means(line.claim_size, line, year.cost_cv) for line in year.lines]


def year_income(year: PlanYear) -> Amount:
    """All that is certain in the result: net premiums and mean earnings, less the losses that the plan has strike."""
    planned = sum(line.reserve_loss + catastrophes_kept(line) for line in year.lines)
    return total([Amount(year.earnings - planned), *(line.income for line in year_means(year))])


def mean_result(year: PlanYear) -> Amount:
    """Before tax."""
    means, other = year_means(year), year.earnings - sum(line.reserve_loss for line in year.lines)
    income, claims = total([line.income for line in means]), total([line.net_claims for line in means])
    error = income.error + claims.error + _ROUNDING * (abs(income.value) + claims.value)
    return Amount(income.value - claims.value + other, error)


def catastrophes_kept(line: LineYear) -> float:
    """Before the year's other claims."""
    kept, stop_loss = sum(map(line.kept, line.catastrophes)), line.cover(STOP_LOSS)
    return stop_loss.kept(kept) if stop_loss else kept


def mean_loss(exposure: Exposure) -> Amount:
    parts = []
    for book in exposure.books:
        recovery = _stop_loss_recovery(book, exposure.cost_cv)
        parts += [_claims_before_stop_loss(book, exposure.cost_cv), Amount(-recovery.value, recovery.error)]
    return total(parts)


@cache_by_law(_CACHED_MEANS)
def _line_means(owner: Law, line: LineYear, cost_cv: float) -> LineMeans:
    book = Book.of(line)
    gross = book.rate * book.law.mean * line.size
    kept, recovered = _claims_before_stop_loss(book, cost_cv), _stop_loss_recovery(book, cost_cv)
    after_excess, error = kept.value / line.kept_share, kept.error / line.kept_share
    by_kind = {
        EXCESS_OF_LOSS: Amount(max(gross - after_excess, 0.0), error),
        QUOTA_SHARE: Amount(after_excess - kept.value, error),
        STOP_LOSS: _stop_loss_recovery(Book.of(line._replace(catastrophes=())), cost_cv),
    }
    covers = [cover for kind in COVER_KINDS if (cover := line.cover(kind))]
    return LineMeans(
        premium=line.premium,
        expenses=line.expenses,
        net_claims=Amount(kept.value - recovered.value + catastrophes_kept(line), kept.error + recovered.error),
        recoveries={cover.kind: by_kind[cover.kind] for cover in covers},
        costs={cover.kind: _cost(cover, by_kind[cover.kind], line.premium) for cover in covers},
    )


def _cost(cover: Cover, recovery: Amount, premium: float) -> Amount:
    if cover.loading is not None:
        return Amount((1 + cover.loading) * recovery.value, (1 + cover.loading) * recovery.error)
    if cover.commission is not None:
        return Amount((1 - cover.retention) * premium * (1 - cover.commission))
    return Amount(cover.price or 0.0)


def _claims_before_stop_loss(book: Book, cost_cv: float) -> Amount:
    gross = book.rate * book.share * book.law.mean
    if book.per_claim is None:
        return Amount(gross)
    if cost_cv == 0:
        return Amount(book.rate * float(book.kept_mean(1.0)), _ROUNDING * gross)
    return total([_kept_under_shocks(book.law, book, cost_cv), Amount(0, _ROUNDING * gross)])


@cache_by_law(_CACHED_MEANS)
def _kept_under_shocks(owner: Law, book: Book, cost_cv: float) -> Amount:
    return _averaged(book.rate * book.kept_mean(unit_lognormal(cost_cv, _SCORES)))


def _averaged(values: Floats) -> Amount:
    """Over the cost shock, of values at `_SCORES`."""
    fine, coarse, coarsest = (float(np.average(values[::skip], weights=_WEIGHTS[::skip])) for skip in (1, 2, 4))
    return Amount(fine, abs(fine - coarse) + abs(fine - coarsest))


def _stop_loss_recovery(book: Book, cost_cv: float) -> Amount:
    return _recovery_of_year(book.law, book, book.per_year, cost_cv) if book.per_year else Amount(0.0)


@cache_by_law(_CACHED_MEANS)
def _recovery_of_year(owner: Law, book: Book, layer: Layer, cost_cv: float) -> Amount:
    start, width = layer
    if not book.luck and book.frequency_cv == 0:
        return _averaged(np.clip(book.rate * book.kept_mean(unit_lognormal(cost_cv, _SCORES)) - start, 0, width))
    law = loss_law(Exposure((book.before_stop_loss(),), cost_cv))
    mean = _claims_before_stop_loss(book, cost_cv)
    doubt = replace(law, survival=law.doubt + NEGLIGIBLE_TAIL)
    first, last = float(law.amounts[0]), float(law.amounts[-1])

    def doubt_between(low: float, high: float) -> float:
        return float(doubt.stop_loss(max(low, first)) - doubt.stop_loss(max(high, first)))

    # A heavy tail holds some of the mean beyond the table's end, where a single claim makes the loss.
    def beyond(amount: float) -> float:
        if math.isinf(amount) or not book.luck:
            return 0.0
        return book.rate * float(book.kept_tail(max(amount, last), 1.0)[1])

    far = beyond(start) - beyond(start + width)
    direct = Amount(
        float(law.stop_loss(start) - law.stop_loss(start + width)) + far, doubt_between(start, start + width) + far
    )
    kept = first + float(law.stop_loss(first) - law.stop_loss(start))
    by_difference = Amount(mean.value - kept, mean.error + doubt_between(first, start) + far * (start > last))
    best = by_difference if math.isinf(width) and by_difference.error < direct.error else direct
    return Amount(max(best.value, 0.0), best.error)
