"""The steps of a plan or a scenario, and what they make of each line in each year."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, NamedTuple

from ruin_core.checks import LARGEST, store, store_numbers, text, whole_number
from ruin_core.company.lines import Line
from ruin_core.errors import InvalidInput
from ruin_core.laws import Law
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, Cover, tower

MAX_YEARS, MAX_STEPS = 30, 100
LEAST_FACTOR, MOST_FACTOR = 0.01, 100.0
YEARLY = ("volume", "premium", "claim_size", "claim_rate", "expenses")
_CACHED_COVERS = 1024
RUN_OFF = 0.8  # Reserves are for claims of earlier years, so they fall no faster than this.


@dataclass(frozen=True, kw_only=True)
class Step:
    """One change in a company's `plan`. Factors of several steps multiply, and their one-off losses add.

    Attributes:
        year, until: The first year, from 1, and the last. Without `until` the factors hold for good.
        line: The name of the line. If None, all lines; or, for a catastrophe, the one with the largest claims.
        volume, premium, claim_size, claim_rate, expenses: Factors, in every year of the step. `premium` is the price.
        reserves, investments: Factors that strike once, in `year`: 1.1 is a shortfall of 10%, and 0.8 a fall of 20%.
        catastrophe: One more gross claim in `year`, which goes through the line's treaties.
        capital: Raised at the start of `year`, or paid out if negative.

    >>> Step(year=1, until=3, premium=0.95).holds_in(4)
    False
    """

    year: int
    until: int | None = None
    line: str | None = None
    volume: float = 1.0
    premium: float = 1.0
    claim_size: float = 1.0
    claim_rate: float = 1.0
    expenses: float = 1.0
    reserves: float = 1.0
    investments: float = 1.0
    catastrophe: float = 0.0
    capital: float = 0.0

    is_sparse: ClassVar[bool] = True

    def __post_init__(self) -> None:
        store(self, {"year": checked_years(self.year, "year")})
        if self.until is not None:
            store(self, {"until": checked_years(self.until, "until")})
        if self.until is not None and self.until < self.year:
            raise InvalidInput(f"until = {self.until} is before year = {self.year}. Put the first year in year.")
        if self.line is not None:
            text("line", self.line)
        store_numbers(self, *YEARLY, "reserves", "investments", low=LEAST_FACTOR, high=MOST_FACTOR)
        store_numbers(self, "catastrophe", low=0)
        store_numbers(self, "capital", low=-LARGEST)

    def holds_in(self, year: int) -> bool:
        return self.year <= year <= (self.until or year)


class LineYear(NamedTuple):
    """A line in one year, in first-year prices. Its claims are `size` times those of the law `claim_size`.

    Attributes:
        catastrophes, reserve_loss: What the plan has strike in this year: gross claims, and an amount.
    """

    premium: float
    expenses: float
    claim_rate: float
    claim_size: Law
    size: float
    frequency_cv: float
    reserves: float
    reserve_cv: float
    reinsurance: tuple[Cover, ...]
    catastrophes: tuple[float, ...]
    reserve_loss: float

    def cover(self, kind: str) -> Cover | None:
        return next((cover for cover in self.reinsurance if cover.kind == kind), None)

    @property
    def kept_share(self) -> float:
        quota_share = self.cover(QUOTA_SHARE)
        return quota_share.retention if quota_share else 1.0

    @property
    def layers(self) -> tuple[Cover, ...]:
        return tower(self.reinsurance)

    @property
    def risk(self) -> "LineYear":
        """Without what is certain, so that other prices share its cache. A sliding commission needs the premium."""
        slides = any(len(cover.slide) > 1 for cover in self.reinsurance)
        return self._replace(premium=self.premium * slides, expenses=0.0, reserve_loss=0.0)


def checked_years(horizon: object, name: str = "horizon (in years)") -> int:
    """A count of years; 5.0 counts as 5."""
    if isinstance(horizon, float) and horizon.is_integer():
        horizon = int(horizon)
    return whole_number(name, horizon, 1, MAX_YEARS)


def struck_line(lines: Sequence[Line]) -> Line:
    """The line with the largest claims."""
    return max(lines, key=lambda line: line.rare_claim(200))


def factor(steps: Sequence[Step], key: str, year: int, *names: str | None) -> float:
    """Of the steps whose `line` is one of `names`."""
    return math.prod(getattr(step, key) for step in steps if step.holds_in(year) and step.line in names)


def volume_factor(lines: Sequence[Line], steps: Sequence[Step], line: Line, year: int) -> float:
    """A catastrophe line follows the ordinary business of its segment, on which its claims fall."""
    follows = steps and line.is_catastrophe
    insured = [x for x in lines if not x.is_catastrophe and x.counts_as == line.counts_as] if follows else []
    if not insured:
        return factor(steps, "volume", year, None, line.name)
    premium = sum(each.premium * factor(steps, "volume", year, None, each.name) for each in insured)
    return premium / sum(each.premium for each in insured) * factor(steps, "volume", year, line.name)


def line_year(
    lines: Sequence[Line], steps: Sequence[Step], line: Line, year: int, growth: float, price_level: float
) -> LineYear:
    """`growth` is the company's factor since the first year."""
    moves, holding = any(step.volume != 1 for step in steps), [step for step in steps if step.holds_in(year)]
    volumes = [volume_factor(lines, steps, line, each) for each in range(1, year + 1)] if moves else []
    held = 1.0
    for each in volumes:
        held = max(each, RUN_OFF * held)
    volume, reserves = growth * (volumes[-1] if volumes else 1.0), line.reserves * growth * held
    price, size, rate, expenses = (factor(holding, key, year, None, line.name) for key in YEARLY[1:])
    # More business makes storms dearer, not more frequent.
    dearer, oftener = (volume, 1.0) if line.is_catastrophe else (1.0, volume)
    now = [step for step in holding if step.year == year and step.line in (None, line.name)]
    struck = (step for step in now if step.catastrophe and (step.line or line is struck_line(lines)))
    return LineYear(
        premium=line.premium * volume * price,
        expenses=line.premium * volume * line.expenses * max(price, 1.0) * expenses,
        claim_rate=line.claim_rate * oftener * rate,
        claim_size=line.claim_size,
        size=dearer * size,
        frequency_cv=line.frequency_cv,
        reserves=reserves,
        reserve_cv=line.reserve_cv,
        reinsurance=tuple(_grown(cover, dearer, volume) for cover in line.reinsurance),
        catastrophes=tuple(step.catastrophe / price_level for step in struck),
        reserve_loss=reserves * sum(step.reserves - 1 for step in now),
    )


@lru_cache(_CACHED_COVERS)
def _grown(cover: Cover, dearer: float, volume: float) -> Cover:
    if cover.kind == QUOTA_SHARE or volume == 1:
        return cover
    scale = dearer if cover.kind == EXCESS_OF_LOSS else volume
    return replace(
        cover,
        retention=cover.retention * scale,
        limit=cover.limit and cover.limit * scale,
        aggregate_deductible=cover.aggregate_deductible * scale,
        price=cover.fixed_price and cover.fixed_price * volume,
        rate_on_line=None,
    )
