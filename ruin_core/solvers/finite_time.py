"""Ruin by a horizon under Poisson claims and a steady premium: the choice of method."""

import numpy as np

from ruin_core._arrays import Floats
from ruin_core.laws import Discrete, Law
from ruin_core.solvers import seal
from ruin_core.solvers.discounted_ruin import by_inversion
from ruin_core.solvers.lattice import Approximate, by_bands

TOLERANCE = 3e-5
_SEAL = "Seal's formula on a lattice, extrapolated"
_INVERSION = "Laplace inversion in time of the lattice equation, extrapolated"


def ruin_by_time(law: Law, income: float, time: float, capital: Floats) -> tuple[Approximate, str]:
    """ψ(u, t) and its method. Claims arrive at rate 1: `time` is λt and `income` is c/λ."""
    if (
        isinstance(law, Discrete)
        and law._kinks.size == 1
        and time * (1 + income / law.mean) < seal.MOST_CONSTANT_CLAIMS
    ):
        return seal.constant_claims(law.mean, income, time, capital), "Seal's formula, an exact finite sum"

    def invert(some: Floats) -> Approximate:
        return by_bands(lambda band: by_inversion(law, income, time, band, TOLERANCE), some, TOLERANCE, law.mean)

    # Inversion in time converges slowly where ψ has corners, as it does until many claims have blurred them.
    has_corners = law._kinks.size or law.variance < 0.1 * law.mean**2
    direct = seal.few_claims(law, income, time, capital, TOLERANCE) if has_corners and time < 12 else None
    first, method = (direct, _SEAL) if direct else (invert(capital), _INVERSION)
    missed = (first.error > 3 * TOLERANCE * first.value) & (first.error > (0 if direct else 1e-14))
    if not missed.any() or not has_corners:
        return first, method
    second = invert(capital[missed]) if direct else seal.few_claims(law, income, time, capital[missed], TOLERANCE)
    if second is None or not np.any(better := second.error < first.error[missed]):
        return first, method
    first.value[missed] = np.where(better, second.value, first.value[missed])
    first.error[missed] = np.minimum(second.error, first.error[missed])
    return first, f"{_SEAL}, or {_INVERSION}, whichever is more exact"
