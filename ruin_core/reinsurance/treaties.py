"""A treaty on a claim-by-claim model: what the insurer keeps of each claim, and what it pays for the rest."""

from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import ClassVar, TypeVar

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.checks import store
from ruin_core.errors import NoAnswer
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.laws.layer import without_layer
from ruin_core.models import Model
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, Cover

M = TypeVar("M", bound=Model)

_kept = cache_by_law(4)(without_layer)  # a search applies one treaty many times, and a law keeps its quadrature


@dataclass(frozen=True)
class Treaty(ABC):
    """The reinsurer charges (1 + its `loading`) × the expected claims it takes over."""

    kind: ClassVar[str]
    retention: float
    loading: float

    def __post_init__(self) -> None:
        store(self, {name: getattr(self.cover, name) for name in asdict(self)})

    @property
    def cover(self) -> Cover:
        return Cover(kind=self.kind, **asdict(self))

    def price(self, model: Model) -> float:
        """What the reinsurer charges per time unit to cover the claims of `model`.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(QuotaShare(retention=0.75, loading=0.3).price(insurer), 3)
        0.325
        """
        return (1 + self.loading) * self._ceded(model)

    def expected_cost(self, model: Model) -> float:
        """The expected profit that `model` gives up per time unit: the price less the claims recovered.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(QuotaShare(retention=0.75, loading=0.3).expected_cost(insurer), 3)
        0.075
        """
        return self.loading * self._ceded(model)

    def apply(self, model: M) -> M:
        """The insurer `model` after the treaty, ready for any question.

        The price comes off the steady premium first, then off each payment.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(QuotaShare(retention=0.75, loading=0.3).apply(insurer).premium_rate, 3)
        0.875
        """
        price, random = self.price(model), model.random_income
        steady = model.expected_income - random - price
        if steady + random < -1e-12 * price:
            raise NoAnswer(
                "The treaty costs more than all the premium income, so ruin is certain. Keep more of the claims."
            )
        paid = model.with_income(max(steady, 0.0), max(random + min(steady, 0.0), 0.0))
        return paid.with_claims(self._kept)

    def _ceded(self, model: Model) -> float:
        return max(model.expected_claims - model.earning(0.0).with_claims(self._kept).expected_claims, 0.0)

    @abstractmethod
    def _kept(self, claim: Law) -> Law: ...

    @classmethod
    @abstractmethod
    def _candidates(cls, model: Model, count: int) -> Floats:
        """Increasing retentions worth trying, from much cover to hardly any."""


@dataclass(frozen=True)
class QuotaShare(Treaty):
    """The insurer keeps the share `retention` of every claim. Use it to carry a book too large for the capital.

    The reinsurer charges (1 + `loading`) × the expected claims it takes over.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> QuotaShare(retention=0.75, loading=0.3).apply(insurer).claim_size
    Exponential(mean=0.75)
    """

    kind = QUOTA_SHARE

    def _kept(self, claim: Law) -> Law:
        return claim.scaled(self.retention) if self.retention < 1 else claim

    @classmethod
    def _candidates(cls, model: Model, count: int) -> Floats:
        return np.linspace(0.05, 1, count)


@dataclass(frozen=True)
class ExcessOfLoss(Treaty):
    """The reinsurer pays what a claim costs above `retention`. Use it when a few large claims drive ruin.

    With a `limit` it pays at most that much of each claim, and the rest falls back on the insurer.
    The reinsurer charges (1 + `loading`) × the expected claims it takes over.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> round(ExcessOfLoss(retention=3, loading=0.3).price(insurer), 4)
    0.0647
    """

    kind = EXCESS_OF_LOSS
    limit: float | None = None

    def _kept(self, claim: Law) -> Law:
        return _kept(claim, self.retention, self.limit)

    @classmethod
    def _candidates(cls, model: Model, count: int) -> Floats:
        laws = model.claim_laws
        top = max(law.largest if law.largest < np.inf else max(float(law.isf(1e-5)), 3 * law.mean) for law in laws)
        return floats(np.geomspace(0.1 * min(law.mean for law in laws), top, count))


TREATIES: dict[str, type[Treaty]] = {treaty.kind: treaty for treaty in (QuotaShare, ExcessOfLoss)}


def as_treaty(cover: Cover) -> Treaty:
    """For a cover that is priced by its loading."""
    return TREATIES[cover.kind](cover.retention, cover.loading or 0.0, *([cover.limit] if cover.limit else []))


def net_of(model: M, treaty: Treaty | None) -> M:
    """The insurer after any treaty."""
    return treaty.apply(model) if treaty else model
