"""Policy terms on any law, and what an insurer keeps of a claim under a treaty that can run out."""

import math
from dataclasses import dataclass
from typing import Self

from ruin_core.cached import cached_property
from ruin_core.checks import instance, store, store_numbers
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law
from ruin_core.laws.blend import blend
from ruin_core.laws.capped import Capped
from ruin_core.laws.composed import Composed
from ruin_core.laws.discrete import Constant
from ruin_core.laws.window import stretch

FEWEST_PAID = 1e-9  # the share of losses above the deductible


@dataclass(frozen=True)
class Layer(Composed):
    """What is paid on a loss X from `law`: min(X − `deductible`, `limit`), given that X exceeds the deductible.

    Use it for policy terms, or for the largest claim that is possible. The claim rate then counts paid claims only.
    Under a limit, the law itself need have no average.

    >>> paid = Layer(Uniform(0, 10), deductible=2, limit=4)
    >>> paid.mean, paid.largest
    (3.0, 4.0)
    """

    law: Law
    deductible: float = 0.0
    limit: float | None = None
    name = "layer"

    def __post_init__(self) -> None:
        law = instance("law", self.law, Law)  # type: ignore[type-abstract]
        store_numbers(self, "deductible", low=0)
        if self.limit is not None:
            store_numbers(self, "limit")
        if self.deductible and law.sf(self.deductible) < FEWEST_PAID:
            raise InvalidInput(
                f"Hardly any loss exceeds a deductible of {self.deductible:g}, so nothing is paid. Lower it."
            )
        if isinstance(law, Layer):
            limits = [limit for limit in (self.limit, law.limit and law.limit - self.deductible) if limit]
            store(self, {"law": law.law, "deductible": law.deductible + self.deductible})
            store(self, {"limit": min(limits, default=None)})
        store(self, {"holds_data": law.holds_data, "mean": self.form.mean})

    @cached_property
    def form(self) -> Law:
        excess = blend(stretch(self.law, 0.0, math.inf, self.deductible)) if self.deductible else self.law
        return Capped.of(excess, self.limit) if self.limit else excess

    @property
    def parts(self) -> tuple[Law, ...]:
        return (self.law,)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.law.scaled(factor), self.deductible * factor, self.limit and self.limit * factor)


def without_layer(law: Law, retention: float, limit: float | None) -> Law:
    """X less the part of it between `retention` and retention + `limit`."""
    if limit is None or law.sf(retention) == 0 or not (beyond := stretch(law, retention, math.inf, limit)):
        return Capped.of(law, retention)
    covered = float(law.sf(retention) - law.sf(retention + limit))
    return blend([*stretch(law, -math.inf, retention), (covered, Constant(retention)), *beyond])
