"""The law of the change in capital over one year, after tax and the payout and before the ceiling."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.cached import cached_property
from ruin_core.company.theory.loss_law import LossLaw
from ruin_core.company.theory.node_laws import NodeLaws

_NEARLY_ALWAYS = 1 - 1e-9
_LEAST_RETAINED = 1e-12


@dataclass(frozen=True)
class Change:
    """The result is price_level × (income − loss). Of a positive one the share `retained` is kept, beside `raised`.

    `loss` is as seen today. It is `given` each node of the cost shock, of which independent years have one.
    """

    loss: LossLaw
    given: NodeLaws
    income: float
    income_error: float
    price_level: float
    retained: float
    raised: float = 0.0

    @cached_property
    def worse(self) -> Self:
        """The most dangerous change that the errors allow. `loss` lays out the grids, so it stays as it is."""
        return replace(self, given=self.given.worse, income=self.income - self.income_error)

    def below(self, changes: Floats) -> Floats:
        """P(change in capital < each of the changes), at each node."""
        return self.given.sf(self.loss_at(changes))

    def mean_below(self, edges: Floats, step: float) -> Floats:
        """The average of `below` between each two of the edges, which rise by `step`."""
        integrals = self.given.stop_loss(self.loss_at(edges))
        profits = integrals[edges.searchsorted(self.raised, side="right") :]
        profits *= self._retained
        profits += self._at_no_result
        means = integrals[1:] - integrals[:-1]
        means *= self.price_level / step
        return means

    @cached_property
    def _at_no_result(self) -> Floats:
        """What joins the integrals of profits to those of losses."""
        return (1 - self._retained) * self.given.stop_loss(np.array([self.income]))

    def loss_at(self, changes: Floats) -> Floats:
        """The loss that makes each of these changes in capital."""
        kept = (changes - self.raised) / self.price_level
        return self.income - np.maximum(kept, kept / self._retained)

    def quantile(self, level: float) -> float:
        return self._change_at(self.loss.isf(level))

    @cached_property
    def best(self) -> float:
        """A change that is as good as never exceeded."""
        first = max(int(np.argmax(self.loss.survival < _NEARLY_ALWAYS)) - 1, 0)
        return self._change_at(float(self.loss.amounts[first]))

    @cached_property
    def worst(self) -> float:
        return self._change_at(float(self.loss.amounts[-1]))

    @cached_property
    def mean_profit(self) -> float:
        """The mean of the result where it is positive, before tax."""
        return self._mean_short_of(self.income)

    def most_above(self, change: float) -> float:
        """A bound on the mean excess over this change."""
        least = max(change, self.raised)
        return least - change + self._retained * self._mean_short_of(float(self.loss_at(np.array(least))))

    def _mean_short_of(self, loss: float) -> float:
        least = min(float(self.loss.amounts[0]), loss)
        from_least, from_loss = self.loss.stop_loss([least, loss]).tolist()
        return self.price_level * max(loss - least - float(from_least - from_loss), 0.0)

    @property
    def _retained(self) -> float:
        return max(self.retained, _LEAST_RETAINED)

    def _change_at(self, loss: float) -> float:
        result = self.price_level * (self.income - loss)
        return self.raised + (result * self._retained if result > 0 else result)
