"""The nearest claim laws for which the regimes and dependent models have an exact solution."""

import math

from ruin_core import Exponential, Gamma, Hyperexponential, Law

_MOST_PHASES = 12  # Ten states of this many still fit the solver.
_MOST_VARIATION = 25.0


def phase_type(law: Law) -> Law:
    """The Erlang or hyperexponential law with this mean, and about this variance."""
    variation = min(law.variance / law.mean**2, _MOST_VARIATION)
    if variation > 1.05:
        # Two parts that each bring half the mean.
        weight = (1 + math.sqrt((variation - 1) / (variation + 1))) / 2
        return Hyperexponential((weight, 1 - weight), (law.mean / (2 * weight), law.mean / (2 * (1 - weight))))
    shape = round(1 / max(variation, 1 / _MOST_PHASES))
    return Exponential(law.mean) if shape == 1 else Gamma(shape, shape / law.mean)


def exponential(law: Law) -> Law:
    return Exponential(law.mean)
