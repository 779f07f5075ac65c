"""The terms of one treaty."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any

from ruin_core.checks import choice, instance, number, store, store_numbers, text, whole_number
from ruin_core.errors import InvalidInput

EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS = "excess_of_loss", "quota_share", "stop_loss"
COVER_KINDS = (EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS)  # in the order in which they apply
MAX_COVER_LOADING = 1000.0
MAX_LAYERS, MAX_REINSTATEMENTS, MAX_REINSTATEMENT_RATE, MAX_SLIDE_POINTS = 5, 99, 5.0, 10

_COSTS = {
    EXCESS_OF_LOSS: ("loading", "price", "rate_on_line"),
    QUOTA_SHARE: ("loading", "commission"),
    STOP_LOSS: ("loading", "price"),
}
_NEED_A_LIMIT = ("reinstatements", "reinstatement_rate", "aggregate_deductible", "rate_on_line")
_TERMS = {EXCESS_OF_LOSS: ("limit", "share", *_NEED_A_LIMIT), QUOTA_SHARE: (), STOP_LOSS: ("limit",)}
_TOUCHING = 1e-9  # Layers that overlap by this share were typed to meet.


@dataclass(frozen=True, kw_only=True)
class Cover:
    """One reinsurance treaty, or one layer of a tower. List it under a line's `reinsurance`.

    With X the year's total in a layer, Y = max(X − aggregate_deductible, 0) and K reinstatements, the layer pays
    share × min(Y, (K + 1)·limit), and reinstating costs price × reinstatement_rate × min(Y / limit, K).

    Attributes:
        kind: "excess_of_loss" (of each claim), "quota_share" or "stop_loss" (of the year's total).
        retention: The amount kept before the treaty pays; for a quota share, the share kept.
        limit: The most that an excess of loss pays a claim, or a stop loss a year. None is unlimited.
        loading: The treaty, with its reinstatements, is expected to cost (1 + loading) × its recovery.
        price: Instead of `loading`, the cost a year of an excess of loss or a stop loss.
        rate_on_line: Instead of either, a layer's price as a share of the limit that is placed.
        commission: Instead of `loading`, the share of the ceded premium that a quota share hands back. A sliding one
            is a list of [loss ratio, commission] points, straight between them and flat outside.
        share: The part of a layer that is placed.
        reinstatements: How often a layer's limit is restored in a year. None is without end.
        reinstatement_rate: Left out, it is 1 where `reinstatements` is given and otherwise 0.
        aggregate_deductible: What the insurer keeps of the year's total in a layer, before the layer pays.
        name: What the broker calls it.
        stands_in: It only stands for treaties that have not been entered, so no advice changes it.

    >>> Cover(kind="excess_of_loss", retention=1e6, limit=4e6, rate_on_line=0.1, reinstatements=1).fixed_price
    400000.0
    """

    kind: str
    retention: float
    limit: float | None = None
    loading: float | None = None
    price: float | None = None
    rate_on_line: float | None = None
    commission: float | tuple[tuple[float, float], ...] | None = None
    share: float = 1.0
    reinstatements: int | None = None
    reinstatement_rate: float | None = None
    aggregate_deductible: float = 0.0
    name: str | None = None
    stands_in: bool = False

    def __post_init__(self) -> None:
        choice("reinsurance kind", self.kind, COVER_KINDS)
        store_numbers(self, "retention")
        instance("stands_in", self.stands_in, bool)
        if self.kind == QUOTA_SHARE and self.retention > 1:
            rule = f"of a quota share is the share kept: at most 1, not {self.retention:g}. Write 70% as 0.7."
            raise InvalidInput.of("retention", rule, (self.retention, 0, 1))
        self._check_keys()
        store_numbers(self, "share", high=1)
        store_numbers(self, "aggregate_deductible", low=0)
        ranges: dict[str, dict[str, float]] = {
            "limit": {},
            "loading": {"low": -1, "high": MAX_COVER_LOADING},
            "price": {"low": 0},
            "rate_on_line": {"low": 0, "high": MAX_COVER_LOADING},
            "reinstatement_rate": {"low": 0, "high": MAX_REINSTATEMENT_RATE},
        }
        for key, ends in ranges.items():
            if getattr(self, key) is not None:
                store_numbers(self, key, **ends)
        count: Any = self.reinstatements
        if count is not None:
            whole = int(count) if isinstance(count, float) and count.is_integer() else count
            store(self, {"reinstatements": whole_number("reinstatements", whole, 0, MAX_REINSTATEMENTS)})
        if isinstance(self.commission, list | tuple):
            store(self, {"commission": _sliding_scale(self.commission)})
        elif self.commission is not None:
            store_numbers(self, "commission", low=0, high=1)
        if self.name is not None:
            text("name", self.name)

    def _check_keys(self) -> None:
        given = [each.name for each in fields(self) if getattr(self, each.name) != each.default]
        costs = _COSTS[self.kind]
        for key in given:
            if key not in ("kind", "retention", "name", "stands_in", *costs, *_TERMS[self.kind]):
                raise InvalidInput(f"Reinsurance of kind {self.kind} takes no {key}. Remove it.")
            if key in _NEED_A_LIMIT and self.limit is None:
                raise InvalidInput.of(key, "is for a layer with a limit. Give the layer one, or remove this term.")
        if sum(key in given for key in costs) != 1:
            raise InvalidInput(f"Reinsurance of kind {self.kind} needs one cost: give {' or '.join(costs)}.")

    @property
    def width(self) -> float:
        """The limit as a number."""
        return math.inf if self.limit is None else self.limit

    @property
    def top(self) -> float:
        return self.retention + self.width

    @property
    def fixed_price(self) -> float | None:
        return self.price if self.rate_on_line is None else self.rate_on_line * self.width * self.share

    @property
    def reinstating(self) -> float:
        """The share of the price that restoring the whole limit costs."""
        return float(self.reinstatements is not None) if self.reinstatement_rate is None else self.reinstatement_rate

    @property
    def restored(self) -> float:
        """The most of the layer that is restored in a year."""
        return math.inf if self.reinstatements is None else self.reinstatements * self.width

    @property
    def has_annual_terms(self) -> bool:
        """Whether what it pays of a claim depends on the year's other claims."""
        return self.reinstatements is not None or self.aggregate_deductible > 0

    @property
    def slide(self) -> tuple[tuple[float, float], ...]:
        """The commission as points, even if it is fixed."""
        if isinstance(self.commission, tuple):
            return self.commission
        return () if self.commission is None else ((0.0, self.commission),)

    def overlaps(self, other: "Cover") -> bool:
        """Whether the two cannot both be on one line."""
        meet = max(self.retention, other.retention) < (1 - _TOUCHING) * min(self.top, other.top)
        return self.kind == other.kind and (meet or self.kind != EXCESS_OF_LOSS)

    def kept(self, amount: float) -> float:
        """What the insurer keeps of a year's only claim or, under a stop loss, of its total; before reinstating."""
        if self.kind == QUOTA_SHARE:
            return self.retention * amount
        inside = min(max(amount - self.retention, 0.0), self.width)
        unpaid = inside - self.share * max(inside - self.aggregate_deductible, 0.0)
        return min(amount, self.retention) + unpaid + max(amount - self.top, 0.0)


def _sliding_scale(given: Any) -> tuple[tuple[float, float], ...]:
    if not 1 <= len(given) <= MAX_SLIDE_POINTS or any(not isinstance(x, list | tuple) or len(x) != 2 for x in given):
        raise InvalidInput(
            f"A sliding commission is up to {MAX_SLIDE_POINTS} pairs of a loss ratio and a commission, "
            "such as [[0.6, 0.34], [0.9, 0.14]]."
        )
    points = sorted((number("A loss ratio", x[0], 0, 10), number("commission", x[1], 0, 1)) for x in given)
    if any(after[0] == before[0] or after[1] > before[1] for before, after in pairwise(points)):
        raise InvalidInput(
            "A sliding commission must not rise with the loss ratio, or have two values at one. Correct its points."
        )
    return tuple(points)


def tower(covers: Iterable[Cover]) -> tuple[Cover, ...]:
    """The layers among them, from the lowest up."""
    return tuple(sorted((cover for cover in covers if cover.kind == EXCESS_OF_LOSS), key=lambda cover: cover.retention))


def named(layer: Cover) -> str:
    """For a message."""
    terms = f"{f'{layer.limit:,.10g}' if layer.limit else 'unlimited'} xs {layer.retention:,.10g}"
    return f"{layer.name!r} ({terms})" if layer.name else terms


def check_programme(covers: tuple[Cover, ...]) -> None:
    for kind in (QUOTA_SHARE, STOP_LOSS):
        if sum(cover.kind == kind for cover in covers) > 1:
            raise InvalidInput(f"reinsurance has more than one {kind}. Merge them into one treaty.")
    if len(layers := tower(covers)) > MAX_LAYERS:
        raise InvalidInput(f"reinsurance has {len(layers)} layers; the limit is {MAX_LAYERS}. Merge some of them.")
    for lower, upper in pairwise(layers):
        if lower.overlaps(upper):
            raise InvalidInput(
                f"The layers {named(lower)} and {named(upper)} overlap. "
                "End the lower one at or below the retention of the upper one."
            )
