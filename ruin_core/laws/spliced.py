"""One law for the ordinary claims, and a generalised Pareto tail for the large ones."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import instance, store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law
from ruin_core.laws.blend import blend
from ruin_core.laws.composed import Composed
from ruin_core.laws.power_tails import HEAVIEST, GeneralisedPareto
from ruin_core.laws.window import stretch

NO_NESTING = "The body of a spliced law cannot hold another spliced law. Give one threshold and one tail."
_NO_SHAPE = 1e-9  # a tail shape this small is 0 but for rounding


@dataclass(frozen=True)
class Spliced(Composed):
    """The law `body`, given that it is at most `threshold`; and with probability `tail_weight` a claim above that.

    There P(X > x) = tail_weight·(1 + `tail_shape`·(x − threshold) / `tail_scale`) ** (−1 / tail_shape).
    Use it to carry observed claims beyond the largest. A tail shape of 0 is exponential, and a negative one has a
    largest claim. One of 1 or more has no average, and needs a `Layer` with a limit.

    >>> Spliced(Uniform(0, 10), threshold=10, tail_weight=0.25, tail_shape=0.5, tail_scale=5).mean
    8.75
    """

    body: Law
    threshold: float
    tail_weight: float
    tail_shape: float
    tail_scale: float
    name = "spliced"

    def __post_init__(self) -> None:
        body = instance("body", self.body, Law)  # type: ignore[type-abstract]
        store_numbers(self, "threshold", "tail_scale")
        store_numbers(self, "tail_weight", high=1)
        store_numbers(self, "tail_shape", low=-2, high=1 / HEAVIEST)
        if any(isinstance(law, Spliced) for law in body.family):
            raise InvalidInput(NO_NESTING)
        if body.cdf(self.threshold) < 1e-9:
            raise InvalidInput(f"The body has no claims up to a threshold of {self.threshold:g}. Raise the threshold.")
        store(self, {"holds_data": body.holds_data, "mean": self.form.mean})

    @cached_property
    def _below(self) -> Law:
        return blend(stretch(self.body, -math.inf, self.threshold))

    @cached_property
    def _tail(self) -> Law:
        return GeneralisedPareto(self.threshold, self.tail_shape * (abs(self.tail_shape) > _NO_SHAPE), self.tail_scale)

    @cached_property
    def form(self) -> Law:
        return blend([(1 - self.tail_weight, self._below), (self.tail_weight, self._tail)])

    def quantile(self, p: ArrayLike) -> Floats:
        return self._at(floats(p), 1 - floats(p))

    def isf(self, p: ArrayLike) -> Floats:
        return self._at(1 - floats(p), floats(p))

    def _at(self, below: Floats, above: Floats) -> Floats:
        x, in_body = np.empty(below.shape), (above >= self.tail_weight * (1 - 1e-12)) & (self.tail_weight < 1)
        x[in_body] = self._below.quantile(np.minimum(floats(below)[in_body] / (1 - self.tail_weight), 1))
        x[~in_body] = self._tail.isf(floats(above)[~in_body] / self.tail_weight)
        return x

    @property
    def parts(self) -> tuple[Law, ...]:
        return (self.body,)

    def scaled(self, factor: float) -> Self:
        body = self.body.scaled(factor)
        return replace(self, body=body, threshold=self.threshold * factor, tail_scale=self.tail_scale * factor)
