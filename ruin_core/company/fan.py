"""The spread of capital over the plan, as both the theory and the simulation give it."""

from dataclasses import dataclass

from ruin_core.arrays import Floats
from ruin_core.company.solvency import Requirement
from ruin_core.estimate import Estimate


@dataclass(frozen=True)
class Fan:
    """Quantiles of the capital at each year's end, after dividends. A ruined company carries on below zero.

    Attributes:
        levels: The chance of less capital, for each quantile.
        quantiles: For each level, an estimate whose `at` holds the years from 1.
        requirements: The SCR and the MCR of each of those dates.
    """

    levels: tuple[float, ...]
    quantiles: tuple[Estimate[Floats], ...]
    requirements: tuple[Requirement, ...]
