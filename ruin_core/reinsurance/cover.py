"""The terms of one treaty."""

import math
from dataclasses import dataclass

from ruin_core.checks import choice, instance, store_numbers
from ruin_core.errors import InvalidInput

EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS = "excess_of_loss", "quota_share", "stop_loss"
COVER_KINDS = (EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS)  # in the order in which they apply
MAX_COVER_LOADING = 1000.0


@dataclass(frozen=True, kw_only=True)
class Cover:
    """One reinsurance treaty. List it under a line's `reinsurance`.

    Attributes:
        kind: "excess_of_loss" (of each claim), "quota_share" or "stop_loss" (of the year's total).
        retention: The amount kept before the treaty pays; for a quota share, the share kept.
        limit: The most that an excess of loss pays a claim, or a stop loss a year. None is unlimited.
        loading: The treaty costs (1 + loading) × its expected recovery.
        price: Instead of `loading`, the cost a year of an excess of loss or a stop loss.
        commission: Instead of `loading`, the share of the ceded premium that a quota share hands back.
        stands_in: It only stands for treaties that have not been entered, so no advice changes it.

    >>> Cover(kind="excess_of_loss", retention=1e6, price=6e5).width
    inf
    """

    kind: str
    retention: float
    limit: float | None = None
    loading: float | None = None
    price: float | None = None
    commission: float | None = None
    stands_in: bool = False

    def __post_init__(self) -> None:
        choice("reinsurance kind", self.kind, COVER_KINDS)
        store_numbers(self, "retention")
        instance("stands_in", self.stands_in, bool)
        if self.kind == QUOTA_SHARE:
            if self.retention > 1:
                raise InvalidInput(
                    f"The retention of a quota_share is the share kept: at most 1, not {self.retention:g}. "
                    "Write 70% as 0.7."
                )
            self._check_terms("commission", foreign=("limit", "price"))
        else:
            self._check_terms("price", foreign=("commission",))
        if self.limit is not None:
            store_numbers(self, "limit")
        if self.loading is not None:
            store_numbers(self, "loading", low=-1, high=MAX_COVER_LOADING)
        if self.price is not None:
            store_numbers(self, "price", low=0)
        if self.commission is not None:
            store_numbers(self, "commission", low=0, high=1)

    def _check_terms(self, instead_of_loading: str, foreign: tuple[str, ...]) -> None:
        for key in foreign:
            if getattr(self, key) is not None:
                raise InvalidInput(f"Reinsurance of kind {self.kind} takes no {key}. Remove it.")
        if (self.loading is None) == (getattr(self, instead_of_loading) is None):
            raise InvalidInput(
                f"Reinsurance of kind {self.kind} needs one cost: give loading or {instead_of_loading}, but not both."
            )

    @property
    def width(self) -> float:
        """The limit as a number."""
        return math.inf if self.limit is None else self.limit

    def kept(self, amount: float) -> float:
        """What the insurer keeps of one claim or, under a stop loss, of a year's."""
        if self.kind == QUOTA_SHARE:
            return self.retention * amount
        return min(amount, self.retention) + max(amount - self.retention - self.width, 0.0)
