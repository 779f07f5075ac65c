"""All that the law of one year's loss depends on, and nothing else: it is the key under which that law is cached.

The loss is net claims plus reserve losses, less investment earnings above their mean, in first-year prices.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.company.assumptions import PlanYear
from ruin_core.company.plan import LineYear
from ruin_core.company.theory.averaging import unit_lognormal
from ruin_core.company.theory.layer_prices import Hits
from ruin_core.company.theory.programme import AnnualLayer, programme
from ruin_core.company.theory.retained import Retained, Stretch
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law, owner_among

_CACHED_BOOKS = 1024
_WIDTHS_APART = 1.44  # from 1.2 to 2, this made for the least work in the packs of six companies
_SMALLEST_CV = 1e-9  # a shock below this is none


@dataclass(frozen=True)
class Book:
    """One line's risk. The quota share and any factor on the claims are in `share`; the rest is as in a `Programme`."""

    rate: float
    law: Law
    share: float
    frequency_cv: float
    per_claim: Retained | None
    annual: tuple[AnnualLayer, ...] = ()
    per_year: Retained | None = None
    reserves: float = 0.0
    reserve_cv: float = 0.0
    luck: bool = True  # without it, claims equal their mean given the shocks

    @classmethod
    def of(cls, line: LineYear, cost_cv: float) -> "Book":
        return _book(line.claim_size, line.risk, cost_cv)

    def scaled(self, factor: float) -> Self:
        """The book whose loss is `factor` times this one's."""
        return replace(
            self,
            share=self.share * factor,
            per_claim=self.per_claim and self.per_claim.scaled(factor),
            annual=tuple(layer.scaled(factor) for layer in self.annual),
            per_year=self.per_year and self.per_year.scaled(factor),
            reserves=self.reserves * factor,
        )

    @cached_property
    def before_stop_loss(self) -> Self:
        """Its claims alone, as the stop loss meets them."""
        return replace(self, per_year=None, reserves=0.0, reserve_cv=0.0)

    def part(self, per_claim: Retained) -> "Book":
        """Its claims, of which something else is kept."""
        return Book(self.rate, self.law, self.share, self.frequency_cv, per_claim)

    @property
    def plain_layer(self) -> Stretch | None:
        """The lowest stretch in which every claim costs the same, whatever the year's other claims."""
        below = self.annual[0].start if self.annual else math.inf
        flats = [flat for flat in self.per_claim.flats if flat.start < below] if self.per_claim else []
        return flats[0]._replace(end=min(flats[0].end, below)) if flats else None

    def hits(self, layer: AnnualLayer) -> Hits:
        return Hits(self.law, self.share, self.rate, self.frequency_cv, layer.start, layer.width)

    def kept_claim(self, gross: ArrayLike, cost: ArrayLike) -> Floats:
        """What is kept of a claim, under the cost shock `cost`."""
        shocked = floats(gross) * floats(cost) * self.share
        return self.per_claim.kept(shocked) if self.per_claim else shocked

    def kept_tail(self, amount: ArrayLike, cost: ArrayLike) -> tuple[Floats, Floats]:
        """The survival function and the stop-loss transform of a kept claim, under the cost shock `cost`."""
        amount, factor = floats(amount), floats(cost) * self.share
        if self.per_claim is None:
            survival, excess = self.law.tail(amount / factor)
            return survival, factor * excess
        (gross, at), slopes = self.per_claim.inverse(amount), floats(self.per_claim.slopes)
        survival, excess = self.law.tail(gross / factor)
        excess = slopes[at] * excess
        # Each later edge adds its change of slope, on all that lies above it.
        for later, edge in enumerate(self.per_claim.edges[1:], 1):
            excess = excess + (at < later) * ((slopes[later] - slopes[later - 1]) * self.law.stop_loss(edge / factor))
        return (slopes[at] > 0) * survival, factor * excess

    def kept_mean(self, cost: ArrayLike) -> Floats:
        return self.kept_tail(0.0, cost)[1]

    def loss_without_luck(self, cost: float) -> float:
        """When the cost shock is all that departs from its mean."""
        claims = self.rate * self.kept_mean(cost)
        return float(self.per_year.kept(claims) if self.per_year else claims) + self.reserves * (cost - 1)


@cache_by_law(_CACHED_BOOKS)
def _book(owner: Law, line: LineYear, cost_cv: float) -> Book:
    treaties = programme(line, cost_cv)
    return Book(
        rate=line.claim_rate,
        law=line.claim_size,
        share=line.kept_share * line.size,
        frequency_cv=_unless_negligible(line.frequency_cv),
        per_claim=treaties.per_claim,
        annual=treaties.annual,
        per_year=treaties.per_year,
        reserves=line.reserves,
        reserve_cv=_unless_negligible(line.reserve_cv),
    )


@dataclass(frozen=True)
class Exposure:
    books: tuple[Book, ...]
    cost_cv: float = 0.0
    investment_deviation: float = 0.0
    cost_level: float = 1.0  # the mean of the cost shock; a law given the shock has its value here

    @classmethod
    def of(cls, year: PlanYear) -> Self:
        return cls(
            tuple(Book.of(x, year.cost_cv) for x in year.lines), _unless_negligible(year.cost_cv), year.deviation
        )

    @property
    def owner(self) -> Law:
        """Of what is cached about it."""
        return owner_among([book.law for book in self.books])

    @property
    def blur(self) -> float:
        """The standard deviation of the parts that are continuous even given the cost shock."""
        return math.hypot(self.investment_deviation, *(book.reserves * book.reserve_cv for book in self.books))

    @property
    def is_smooth(self) -> bool:
        """Whether they leave the loss without atoms."""
        return self.blur > 0

    def rounded_up(self, span: float) -> float:
        """To one of a few widths, so that similar years have the same frequencies and share their claims' transforms.

        The widths are counted in claims, and so are the same in any currency.
        """
        claim = max(book.law.mean for book in self.books)
        return claim * _WIDTHS_APART ** math.ceil(math.log(span / claim, _WIDTHS_APART)) if span > 0 else span

    def cost_at(self, score: ArrayLike) -> Floats:
        return self.cost_level * unit_lognormal(self.cost_cv, score)


def _unless_negligible(cv: float) -> float:
    return cv if cv > _SMALLEST_CV else 0.0
