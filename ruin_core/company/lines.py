"""A line of business."""

from dataclasses import dataclass

from ruin_core.checks import choice, records, store, store_numbers, text
from ruin_core.company.segments import SEGMENTS
from ruin_core.errors import InvalidInput
from ruin_core.laws import Law, with_average
from ruin_core.reinsurance.cover import QUOTA_SHARE, Cover, check_programme, named, tower

MIN_CLAIM_RATE, MAX_CLAIM_RATE = 1e-6, 1e7
MAX_FREQUENCY_CV, MAX_RESERVE_CV = 2.0, 1.0
MOST_CATASTROPHES = 2  # a year
MAX_QUOTES = 10
_MOST_COVERS = 20  # More than a programme may hold, so that its own check names the fault.
_MOST_HITS = 50  # a year, in a layer with annual terms, whose claims are counted one by one


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line of business, with the amounts of the plan's first year. A catastrophe is a line with few, large claims.

    Attributes:
        name: What the accounts call it.
        segment: Its Solvency II segment, for the requirement. Without one it counts as miscellaneous.
        premium: Gross, a year; it may be 0.
        expenses: As a share of the gross premium.
        claim_rate: The expected number of claims a year.
        claim_size: The law of one gross claim.
        frequency_cv: How much the claim rate itself varies from year to year.
        reserves: Held for earlier years' claims, net of reinsurance.
        reserve_cv: How much they may move in a year, apart from the company's cost shock.
        reinsurance: Up to five layers that do not overlap, a quota share and a stop loss, each a `Cover`.
        quotes: `Cover`s on offer. They change no figure; the advice tries each in place of those that it overlaps.

    >>> from ruin_core.laws import Exponential
    >>> Line(name="Homes", premium=130, expenses=0.2, claim_rate=100, claim_size=Exponential(1)).kept_share
    1.0
    """

    name: str
    segment: str | None = None
    premium: float
    expenses: float = 0.0
    claim_rate: float
    claim_size: Law
    frequency_cv: float = 0.0
    reserves: float = 0.0
    reserve_cv: float = 0.0
    reinsurance: tuple[Cover, ...] = ()
    quotes: tuple[Cover, ...] = ()

    def __post_init__(self) -> None:
        text("name", self.name)
        try:
            self._check()
        except InvalidInput as refusal:
            raise refusal.inside(f"Line {self.name!r}") from None

    def _check(self) -> None:
        if self.segment is not None:
            choice("segment", self.segment, SEGMENTS)
        store_numbers(self, "premium", "reserves", low=0)
        store_numbers(self, "expenses", low=0, high=1)
        store_numbers(self, "claim_rate", low=MIN_CLAIM_RATE, high=MAX_CLAIM_RATE)
        store_numbers(self, "frequency_cv", low=0, high=MAX_FREQUENCY_CV)
        store_numbers(self, "reserve_cv", low=0, high=MAX_RESERVE_CV)
        with_average("claim_size", self.claim_size)
        store(self, {"reinsurance": records("reinsurance", self.reinsurance, Cover, 0, _MOST_COVERS)})
        store(self, {"quotes": records("quotes", self.quotes, Cover, 0, MAX_QUOTES)})
        check_programme(self.reinsurance)
        for layer in (each for each in (*self.reinsurance, *self.quotes) if each.has_annual_terms):
            if (hits := self.claim_rate * float(self.claim_size.sf(layer.retention))) > _MOST_HITS:
                raise InvalidInput(
                    f"{hits:,.0f} claims a year reach the layer {named(layer)}; with reinstatements or an aggregate "
                    f"deductible the limit is {_MOST_HITS}. Check its retention, or remove those terms."
                )

    @property
    def layers(self) -> tuple[Cover, ...]:
        return tower(self.reinsurance)

    def cover(self, kind: str) -> Cover | None:
        """The line's treaty of this kind, if it has one."""
        return next((cover for cover in self.reinsurance if cover.kind == kind), None)

    @property
    def kept_share(self) -> float:
        """The quota share's retention, or 1 without one."""
        quota_share = self.cover(QUOTA_SHARE)
        return quota_share.retention if quota_share else 1.0

    @property
    def counts_as(self) -> str:
        """Its segment in the requirement."""
        return self.segment or "miscellaneous"

    @property
    def is_catastrophe(self) -> bool:
        return not self.premium or self.claim_rate <= MOST_CATASTROPHES

    def rare_claim(self, years: float) -> float:
        """The gross claim that is passed once in so many years, or the median claim if there are fewer than that."""
        return float(self.claim_size.isf(min(1 / years / self.claim_rate, 0.5)))

    @property
    def is_in_run_off(self) -> bool:
        """It has reserves alone."""
        return not self.premium and self.claim_rate == MIN_CLAIM_RATE
