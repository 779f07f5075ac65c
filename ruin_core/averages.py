"""What all models of one insurer have in common."""

from dataclasses import dataclass
from typing import Protocol

from ruin_core.laws import Law


@dataclass(frozen=True)
class Averages:
    """The income and the number of claims expected per time unit, and the law of a claim."""

    premium_rate: float
    claim_rate: float
    claim_size: Law


class HasAverages(Protocol):
    """`Averages`, or a classical model, which is given by the same three."""

    @property
    def premium_rate(self) -> float: ...

    @property
    def claim_rate(self) -> float: ...

    @property
    def claim_size(self) -> Law: ...
