"""The spread of capital over the plan, as both the theory and the simulation give it."""

from dataclasses import dataclass

from ruin_core.arrays import Floats
from ruin_core.estimate import Estimate


@dataclass(frozen=True)
class Fan:
    """Quantiles of the capital at each year's end, after dividends. A ruined company carries on below zero.

    Attributes:
        levels: The chance of less capital, for each quantile.
        quantiles: For each level, an estimate whose `at` holds the years from 1.
        requirements: Each year's requirement; None if there is neither one nor a standard formula's figure.
    """

    levels: tuple[float, ...]
    quantiles: tuple[Estimate[Floats], ...]
    requirements: Floats | None
