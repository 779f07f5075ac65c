"""Where the one-year capital comes from: by line and by source of risk."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations, compress
from typing import NamedTuple

from scipy import special

from ruin_core.company.assumptions import TODAY, checked_target
from ruin_core.company.company import Company
from ruin_core.company.requirement import LEVEL, NORMAL_SCORE
from ruin_core.company.theory.averaging import Amount
from ruin_core.company.theory.exposure import Book, Exposure
from ruin_core.company.theory.means import mean_loss, without_luck
from ruin_core.company.theory.quantiles import loss_quantile
from ruin_core.errors import NoAnswer
from ruin_core.progress import Progress, reporting, unreported

LUCK, BAD_YEARS, RESERVES, INVESTMENTS = SOURCES = ("Claims luck", "Bad years", "Reserves", "Investments")
_WITH_OTHERS = "Investments and other risks"

_NUDGE = 0.02  # of a line's size: wide enough to stand clear of the quantile's own error
_MOST_IMBALANCE = 0.05  # of the marginal effects, beyond which scaling them to the total would mislead


@dataclass(frozen=True)
class Part:
    """A line or a source: the unexpected loss that it would have `alone`, and its `share` of the company's."""

    name: str
    alone: float
    share: float


@dataclass(frozen=True)
class Allocation:
    """The unexpected loss, which is the one-year loss at the target less the mean loss, split into `parts`.

    Expected profit is not split: it is taken off once, at the end. So the sum of `alone`, less `diversification`, is
    the sum of `share`, which is `unexpected_loss`; and that, less `expected_profit`, is `capital`.
    `error` is the unexpected loss's.
    """

    parts: tuple[Part, ...]
    unexpected_loss: float
    error: float
    expected_profit: float
    method: str

    @property
    def diversification(self) -> float:
        """The gain from bearing the risks together. Under very heavy tails it can be negative."""
        return math.fsum(part.alone for part in self.parts) - self.unexpected_loss

    @property
    def capital(self) -> float:
        """The one-year required capital; negative where the expected profit more than covers the unexpected loss."""
        return self.unexpected_loss - self.expected_profit


def capital_by_line(company: Company, target: float = 0.005, progress: Progress = unreported) -> Allocation:
    """The one-year capital for `target` by line, with its reserves; the investments are a last part if they vary.

    A share is the rate at which the total rises with the part's size, so use it to see which line to shrink.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Exponential
    >>> line = Line(name="Homes", premium=110, claim_rate=100, claim_size=Exponential(1))
    >>> split = capital_by_line(Company(lines=[line, line]))
    >>> [(round(part.alone), round(part.share)) for part in split.parts]
    [(39, 27), (39, 27)]
    """
    target = checked_target(target)
    whole = Exposure.of(company.year(1))
    total = _unexpected_loss(whole, target)
    names = [line.name for line in company.lines] + [_titled(INVESTMENTS, company)] * (whole.investment_deviation > 0)
    alone, effects = [], []
    for index in reporting(range(len(names)), progress):
        alone.append(_unexpected_loss(_only(whole, index), target).value)
        if len(names) > 1:
            more, less = (_unexpected_loss(_resized(whole, index, 1 + side * _NUDGE), target) for side in (1, -1))
            effects.append((more.value - less.value) / (2 * _NUDGE))
        else:
            effects.append(total.value)

    imbalance, weight = total.value - math.fsum(effects), math.fsum(map(abs, effects))
    if abs(imbalance) > _MOST_IMBALANCE * weight + total.error:
        raise NoAnswer(
            "The loss at this limit jumps when a line changes size, so the lines have no shares that add up. "
            "Split the capital by source, or choose a slightly different limit."
        )
    shares = [effect + imbalance * (abs(effect) / weight if weight else 1 / len(names)) for effect in effects]
    method = "each part's marginal effect on the loss at the limit (Euler's rule)"
    return _allocation(company, tuple(map(Part, names, alone, shares)), total, method)


def capital_by_source(company: Company, target: float = 0.005, progress: Progress = unreported) -> Allocation:
    """The one-year capital for `target` by `SOURCES`. Use it to see what kind of risk matters.

    Bad years are the frequency shocks and the cost shock, with its effect on the reserves. A share is what the source
    adds to the total, averaged over every order in which the four could be switched on.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Exponential
    >>> line = Line(name="Homes", premium=110, claim_rate=100, claim_size=Exponential(1), frequency_cv=0.1)
    >>> [round(part.share) for part in capital_by_source(Company(lines=[line])).parts]
    [30, 19, 0, 0]
    """
    target = checked_target(target)
    whole, count = Exposure.of(company.year(1)), len(SOURCES)
    groups = [frozenset(group) for size in range(count + 1) for group in combinations(SOURCES, size)]
    losses = {group: _unexpected_loss(_driven_by(whole, group), target) for group in reporting(groups, progress)}

    def share(source: str) -> float:
        return math.fsum(
            (losses[group | {source}].value - losses[group].value) / (count * math.comb(count - 1, len(group)))
            for group in groups
            if source not in group
        )

    parts = tuple(
        Part(_titled(source, company), losses[frozenset({source})].value, share(source)) for source in SOURCES
    )
    method = "what each source adds to the loss at the limit, averaged over their orders (Shapley's rule)"
    return _allocation(company, parts, losses[groups[-1]], method)


def _titled(source: str, company: Company) -> str:
    return _WITH_OTHERS if source == INVESTMENTS and company.other_risk else source


def unexpected_loss(company: Company, target: float) -> float:
    """How much worse than the average one today's year is, with the chance `target`."""
    return _unexpected_loss(Exposure.of(company.year(TODAY)), target).value


class Gap(NamedTuple):
    """One kind of risk by itself, as the standard formula and as the model measure it."""

    formula: float
    model: float


def against_formula(company: Company) -> dict[str, Gap]:
    """Today's SCR beside the model's unexpected loss of 1 in 200. The last entry, "total", is the sum of the others."""
    whole, parts = Exposure.of(company.year(TODAY)), company.today.parts

    rare = [line.is_catastrophe and not line.is_in_run_off for line in company.lines]

    def loss(books: Iterable[Book], cost_cv: float) -> float:
        return _unexpected_loss(Exposure(tuple(books), cost_cv), LEVEL).value

    if "non_life" in company.entered:  # A filed module holds the catastrophes too.
        gaps = {"underwriting": Gap(parts["non_life"] + parts["health"], loss(whole.books, whole.cost_cv))}
    else:
        ordinary = compress(whole.books, [not each for each in rare])
        gaps = {
            "underwriting": Gap(
                parts["premium_reserve"] + parts["lapse"] + parts["health"], loss(ordinary, whole.cost_cv)
            ),
            "catastrophe": Gap(parts["catastrophe"], loss(compress(whole.books, rare), 0.0)),  # as in the SCR
        }
    gaps |= {
        "market": Gap(parts["market"], NORMAL_SCORE * company.assets.deviation),
        "other": Gap(parts["default"] + parts["life"] + parts["operational"], NORMAL_SCORE * company.other_risk),
        "deferred_tax": Gap(-parts["deferred_tax"], 0.0),
    }
    total = Gap(company.today.solvency, unexpected_loss(company, LEVEL))
    together = Gap(*(all_ - sum(each) for all_, *each in zip(total, *gaps.values(), strict=True)))
    return gaps | {"diversification": together, "total": total}


def _allocation(company: Company, parts: tuple[Part, ...], total: Amount, method: str) -> Allocation:
    return Allocation(parts, total.value, total.error, company.expected_profit().value, method)


def _unexpected_loss(exposure: Exposure, target: float) -> Amount:
    score = -float(special.ndtri(target))
    if not any(book.luck or book.frequency_cv or book.reserves * book.reserve_cv for book in exposure.books):
        # The loss rises with one normal score, so its quantile needs no transform.
        if exposure.cost_cv == 0 or not exposure.books:
            return Amount(score * exposure.investment_deviation)
        if exposure.investment_deviation == 0:
            cost, mean = float(exposure.cost_at(score)), mean_loss(exposure)
            return Amount(sum(book.loss_without_luck(cost) for book in exposure.books) - mean.value, mean.error)
    (loss, error), mean = loss_quantile(exposure, target), mean_loss(exposure)
    return Amount(loss - mean.value, error + mean.error)


def _only(whole: Exposure, index: int) -> Exposure:
    """One line, or after the last line the investments."""
    if index == len(whole.books):
        return replace(whole, books=())
    return Exposure((whole.books[index],), whole.cost_cv)


def _resized(whole: Exposure, index: int, factor: float) -> Exposure:
    if index == len(whole.books):
        return replace(whole, investment_deviation=whole.investment_deviation * factor)
    books = list(whole.books)
    books[index] = books[index].scaled(factor)
    return replace(whole, books=tuple(books))


def _driven_by(whole: Exposure, sources: frozenset[str]) -> Exposure:
    """With every other source held at its mean."""
    books = tuple(
        replace(
            book if LUCK in sources else without_luck(book, whole.cost_cv),
            frequency_cv=book.frequency_cv * (BAD_YEARS in sources),
            reserve_cv=book.reserve_cv * (RESERVES in sources),
        )
        for book in whole.books
    )
    deviation = whole.investment_deviation * (INVESTMENTS in sources)
    return Exposure(books, whole.cost_cv * (BAD_YEARS in sources), deviation)
