"""Expected claims, recoveries and treaty costs, in first-year prices."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ruin_core.company.assumptions import PlanYear
from ruin_core.company.plan import LineYear
from ruin_core.company.theory.averaging import ROUNDING, Amount, averaged, shocks, total
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.layer_prices import TreatyMeans, layer_means, limited_mean
from ruin_core.company.theory.node_laws import NEGLIGIBLE_TAIL
from ruin_core.company.theory.programme import AnnualLayer, commission_lost, programme, stop_loss_paid
from ruin_core.company.theory.retained import Retained, Stretch
from ruin_core.company.theory.tabulation import loss_law
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.reinsurance.cover import QUOTA_SHARE, STOP_LOSS, Cover

_CACHED_MEANS = 256


@dataclass(frozen=True)
class LineMeans:
    """One line in one year.

    Attributes:
        certain: The part of its result that is not left to the law of the year's loss.
    """

    premium: float
    expenses: float
    net_claims: Amount
    treaties: dict[Cover, TreatyMeans]
    certain: Amount

    @property
    def treaty_costs(self) -> Amount:
        return total(each.price for each in self.treaties.values())

    @property
    def income(self) -> Amount:
        costs = self.treaty_costs
        return Amount(self.premium - self.expenses - costs.value, costs.error)


def year_means(year: PlanYear) -> list[LineMeans]:
    return [_line_means(line.claim_size, line, year.cost_cv) for line in year.lines]


def year_income(year: PlanYear) -> Amount:
    """All that is certain in the result: net premiums and mean earnings, less the losses that the plan has strike."""
    return total([Amount(year.earnings), *(line.certain for line in year_means(year))])


def mean_result(year: PlanYear) -> Amount:
    """Before tax."""
    means, other = year_means(year), year.earnings - sum(line.reserve_loss for line in year.lines)
    income, claims = total(line.income for line in means), total(line.net_claims for line in means)
    error = income.error + claims.error + ROUNDING * (abs(income.value) + claims.value)
    return Amount(income.value - claims.value + other, error)


def mean_loss(exposure: Exposure) -> Amount:
    return total(_net_claims(book, exposure.cost_cv) for book in exposure.books)


def without_luck(book: Book, cost_cv: float) -> Book:
    """Of each claim in a layer with annual terms, it keeps the share that it keeps of them all on average."""
    kept = []
    for layer in book.annual:
        whole = limited_mean(book.hits(layer), cost_cv, math.inf).value
        share = _kept_in_layer(book, layer, cost_cv).value / whole if whole else 0.0
        kept.append(Stretch(layer.start, layer.start + layer.width, share))
    per_claim = book.per_claim and Retained.of([*book.per_claim.stretches, *kept], 0.0)
    return replace(book, per_claim=per_claim, annual=(), luck=False)


@cache_by_law(_CACHED_MEANS)
def _line_means(owner: Law, line: LineYear, cost_cv: float) -> LineMeans:
    claims, treaties, lost, planned = _risk_means(owner, line.risk, cost_cv)
    if (cover := line.cover(QUOTA_SHARE)) and cover.slide:
        ceded = (1 - cover.retention) * line.premium * (1 - cover.slide[0][1])
        treaties = treaties | {cover: treaties[cover]._replace(price=total([Amount(ceded), lost]))}
    costs = total(each.price for each in treaties.values())
    certain = line.premium - line.expenses - costs.value + lost.value - planned - line.reserve_loss
    return LineMeans(line.premium, line.expenses, claims, treaties, Amount(certain, costs.error - lost.error))


@cache_by_law(_CACHED_MEANS)
def _risk_means(owner: Law, line: LineYear, cost_cv: float) -> tuple[Amount, dict[Cover, TreatyMeans], Amount, float]:
    """The net claims, the treaties, the commission that slides away, and what the planned catastrophes cost."""
    treaties = {layer: layer_means(line, layer, cost_cv) for layer in line.layers}
    usual = Book.of(line._replace(catastrophes=()), cost_cv)
    planned = programme(line, cost_cv).planned if line.catastrophes else 0.0
    lost = _of_years_total(usual, commission_lost(line), cost_cv)
    if cover := line.cover(QUOTA_SHARE):
        recovery = _claims_before_stop_loss(usual, cost_cv).times(1 / line.kept_share - 1)
        treaties[cover] = TreatyMeans(_price(cover, recovery), recovery)
    if cover := line.cover(STOP_LOSS):
        recovery = _of_years_total(usual, stop_loss_paid(line), cost_cv).times(-1)
        treaties[cover] = TreatyMeans(_price(cover, recovery), recovery)
    # The commission that slides away is a cost in the accounts, but comes with the claims in the year's loss.
    return total([_net_claims(Book.of(line, cost_cv), cost_cv), Amount(planned - lost.value)]), treaties, lost, planned


def _price(cover: Cover, recovery: Amount) -> Amount:
    return Amount(cover.price or 0.0) if cover.loading is None else recovery.times(1 + cover.loading)


def _net_claims(book: Book, cost_cv: float) -> Amount:
    changes = [x._replace(slope=x.slope - 1) for x in book.per_year.stretches if x.slope != 1] if book.per_year else []
    return total([_claims_before_stop_loss(book, cost_cv), _of_years_total(book, changes, cost_cv)])


def _claims_before_stop_loss(book: Book, cost_cv: float) -> Amount:
    gross = book.rate * book.share * book.law.mean
    if book.per_claim is None:
        return Amount(gross)
    kept = _kept_of_claim(book.law, Book(1.0, book.law, book.share, 0.0, book.per_claim), cost_cv)
    in_layers = (_kept_in_layer(book, layer, cost_cv) for layer in book.annual)
    return total([kept.times(book.rate), *in_layers, Amount(0, ROUNDING * gross)])


@cache_by_law(_CACHED_MEANS)
def _kept_of_claim(owner: Law, book: Book, cost_cv: float) -> Amount:
    return averaged(book.kept_mean(shocks(cost_cv)))


def _kept_in_layer(book: Book, layer: AnnualLayer, cost_cv: float) -> Amount:
    return total(
        limited_mean(book.hits(layer), cost_cv, edge).times(side * each.slope)
        for each in layer.retained.stretches
        for edge, side in ((each.end, 1), (each.start, -1))
    )


def _of_years_total(book: Book, stretches: list[Stretch], cost_cv: float) -> Amount:
    claims = book.before_stop_loss
    return total(_in_stretch(book.law, claims, x.start, x.end - x.start, cost_cv).times(x.slope) for x in stretches)


@cache_by_law(_CACHED_MEANS)
def _in_stretch(owner: Law, book: Book, start: float, width: float, cost_cv: float) -> Amount:
    """The mean part of the year's total that lies there."""
    if not book.luck and book.frequency_cv == 0:
        return averaged(np.clip(book.rate * book.kept_mean(shocks(cost_cv)) - start, 0, width))
    law = loss_law(Exposure((book,), cost_cv), up_to=start + width)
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
