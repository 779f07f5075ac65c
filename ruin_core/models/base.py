"""A model with the ways to rescale it: to other averages, another margin, a stress or a treaty."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ruin_core.averages import Averages, HasAverages
from ruin_core.checks import number
from ruin_core.laws import Law
from ruin_core.models.core import MAX_LOADING, ModelCore


@dataclass(frozen=True, kw_only=True)
class Model(ModelCore):
    """An insurer's income and claims. Rates and times share one time unit; amounts share one currency.

    Each question takes one capital or an array of them. It raises `NoAnswer` if the quantity does not exist,
    and `NoTheory` if only `Simulation` can estimate it.

    Use it in annotations, and build one of its subclasses. Each has a `premium_rate`, its steady income.

    >>> insurer: Model = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> round(insurer.loading, 2)
    0.2
    """

    @classmethod
    @abstractmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """This model with illustrative assumptions and the `insurer`'s averages; a `year` has that many time units.

        Use it for a first look at another model. Saved links rely on these assumptions, so they stay as they are.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> Renewal.like(insurer).waits
        Gamma(shape=0.5, rate=0.5)
        """

    @property
    @abstractmethod
    def insurer(self) -> Any:
        """The `Classical` model with the same `averages`. Every other model gets it by deriving from `Variant`."""

    @property
    def claims_by_line(self) -> list[tuple[str, float, Law]]:
        """As a company has them: here one line, without a name."""
        return [("", self.averages.claim_rate, self.averages.claim_size)]

    def matching(self, insurer: HasAverages) -> Self:
        """The same assumptions, rescaled to the `insurer`'s income, claim rate and claim law, for a fair comparison.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> Renewal(premium_rate=9, waits=Constant(4), claim_size=Exponential(5)).matching(insurer).waits
        Constant(value=1.0)
        """
        own, wanted = self.averages, insurer.claim_size
        if own == Averages(insurer.premium_rate, insurer.claim_rate, wanted):
            return self
        ratio = wanted.mean / own.claim_size.mean
        same_shape = _alike(own.claim_size, wanted)
        # Without income, no step on the way can exceed the limit on the loading.
        model = self.earning(0.0).with_claims(lambda law: (law if same_shape else wanted).with_mean(law.mean * ratio))
        model = model._with_pace(insurer.claim_rate / own.claim_rate)
        steady_share = 1 - self.random_income / self.expected_income if self.random_income else 1.0
        return model.with_income(insurer.premium_rate * steady_share, insurer.premium_rate * (1 - steady_share))

    def with_loading(self, loading: float) -> Self:
        """The same claims, with every source of income scaled to the safety margin `loading` (0.1 for 10%).

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> insurer.with_loading(0.5).premium_rate
        1.5
        """
        return self.earning((1 + number("loading", loading, low=-1, high=MAX_LOADING)) * self.expected_claims)

    def stressed(self, claim_size: float = 1.0, claim_rate: float = 1.0, premium: float = 1.0) -> Self:
        """For a stress test: the model with its `claim_size`, `claim_rate` and `premium` multiplied by these factors.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(insurer.stressed(claim_size=1.1).loading, 3)
        0.091
        """
        size = number("claim_size", claim_size)
        income = self.expected_income * number("premium", premium, low=0)
        # Falls in income come before the claims change and rises after, so that no step exceeds the limit on loading.
        model = self.earning(income) if premium < 1 else self
        model = model.with_claims(lambda law: law.scaled(size)) if size != 1 else model
        model = model.earning(income) if premium > 1 else model
        return model._with_frequency(number("claim_rate", claim_rate))

    # What rescaling is built from

    @abstractmethod
    def with_claims(self, change: Callable[[Law], Law]) -> Self: ...

    @abstractmethod
    def _with_frequency(self, factor: float) -> Self: ...

    def with_income(self, steady: float, random: float) -> Self:
        """The model whose steady and random premiums average these amounts per time unit."""
        return replace(self, premium_rate=steady / self.income_per_rate)

    def _with_pace(self, factor: float) -> Self:
        """Like `_with_frequency`, but premium payments keep their number per claim."""
        return self._with_frequency(factor)

    def earning(self, income: float) -> Self:
        random_share = self.random_income / self.expected_income if self.random_income else 0.0
        return self.with_income(income * (1 - random_share), income * random_share)

    def _payments(self, size: Law, income: float) -> Law:
        """`size` rescaled so that payments bring this income, or next to nothing, since no law is always 0."""
        return size.with_mean(size.mean * max(income, 1e-12 * self.expected_claims) / self.random_income)


def _alike(one: Law, other: Law) -> bool:
    """Whether two laws differ in scale alone."""
    points = np.array([0.1003, 0.503, 0.9503, 1.0503, 1.503, 3.003, 10.03])
    return type(one) is type(other) and np.allclose(one.sf(points * one.mean), other.sf(points * other.mean), 1e-9, 0)
