"""Several laws as one: small and large claims, or several lines of business taken together."""

from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from ruin_core.arrays import floats
from ruin_core.checks import records, shares, store
from ruin_core.errors import InvalidInput
from ruin_core.laws.base import Law, Pieces
from ruin_core.laws.blend import Blend
from ruin_core.laws.layer import FEWEST_PAID, Layer

MAX_PARTS = 100  # a company's averages hold the parts of all its lines
NO_NESTING = "A mixture cannot hold another. List the inner laws beside the others."


@dataclass(frozen=True)
class Mixture(Blend):
    """With probability `weights`[i], a draw from `laws`[i]. Use it for claims of several kinds.

    The weights sum to 1. It takes up to 100 laws, none of them a mixture.

    >>> Mixture(weights=(0.75, 0.25), laws=(Uniform(0, 2), Pareto(2, 9))).mean
    3.0
    """

    name = "mixture"

    def __post_init__(self) -> None:
        weights = shares("weights", self.weights, MAX_PARTS)
        laws = records("laws", self.laws, Law, 1, MAX_PARTS)  # type: ignore[type-abstract]
        if weights.size != len(laws):
            raise InvalidInput(f"There are {weights.size} weights and {len(laws)} laws; give one weight a law.")
        if any(isinstance(law.law if isinstance(law, Layer) else law, Mixture) for law in laws):
            raise InvalidInput(NO_NESTING)
        if (count := sum(not inner.parts for law in laws for inner in law.family)) > MAX_PARTS:
            raise InvalidInput(
                f"The mixture holds {count:,} laws in all; the limit is {MAX_PARTS}. Merge some of them."
            )
        store(self, {"weights": tuple(weights.tolist()), "laws": laws})
        super().__post_init__()

    @classmethod
    def of(cls, weights: ArrayLike, laws: list[Law]) -> Law:
        """From weights of any total, with equal laws merged and inner mixtures opened; a lone law stands for itself."""
        merged: dict[Law, float] = {}
        for weight, law in zip(floats(weights) / floats(weights).sum(), laws, strict=True):
            for share, part in _opened(law):
                merged[part] = merged.get(part, 0.0) + weight * share
        return cls(tuple(merged.values()), tuple(merged)) if len(merged) > 1 else next(iter(merged))

    @property
    def parts(self) -> tuple[Law, ...]:
        return self.laws


def _opened(law: Law) -> Pieces:
    if isinstance(law, Mixture):
        return law._parts
    if not (isinstance(law, Layer) and isinstance(law.law, Mixture)):
        return [(1.0, law)]
    paid = [
        (weight, float(part.sf(law.deductible)) if law.deductible else 1.0, part) for weight, part in law.law._parts
    ]
    kept = [(weight * chance, replace(law, law=part)) for weight, chance, part in paid if chance >= FEWEST_PAID]
    return [(weight / sum(weight for weight, _ in kept), part) for weight, part in kept]
