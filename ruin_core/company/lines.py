"""A line of business."""

from dataclasses import dataclass

from ruin_core.checks import choice, records, store, store_numbers, text
from ruin_core.company.segments import SEGMENTS
from ruin_core.errors import InvalidInput
from ruin_core.laws import Law, with_average
from ruin_core.reinsurance.cover import COVER_KINDS, QUOTA_SHARE, Cover

MIN_CLAIM_RATE, MAX_CLAIM_RATE = 1e-6, 1e7
MAX_FREQUENCY_CV, MAX_RESERVE_CV = 2.0, 1.0
MOST_CATASTROPHES = 2  # a year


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
        reinsurance: At most one `Cover` of each kind.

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

    def __post_init__(self) -> None:
        text("name", self.name)
        try:
            self._check()
        except InvalidInput as refusal:
            raise InvalidInput(f"Line {self.name!r}: {refusal}") from None

    def _check(self) -> None:
        if self.segment is not None:
            choice("segment", self.segment, SEGMENTS)
        store_numbers(self, "premium", "reserves", low=0)
        store_numbers(self, "expenses", low=0, high=1)
        store_numbers(self, "claim_rate", low=MIN_CLAIM_RATE, high=MAX_CLAIM_RATE)
        store_numbers(self, "frequency_cv", low=0, high=MAX_FREQUENCY_CV)
        store_numbers(self, "reserve_cv", low=0, high=MAX_RESERVE_CV)
        with_average("claim_size", self.claim_size)
        store(self, {"reinsurance": records("reinsurance", self.reinsurance, Cover, 0, len(COVER_KINDS))})
        kinds = [cover.kind for cover in self.reinsurance]
        for kind in COVER_KINDS:
            if kinds.count(kind) > 1:
                raise InvalidInput(f"reinsurance has more than one {kind}. Merge them into one treaty.")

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
