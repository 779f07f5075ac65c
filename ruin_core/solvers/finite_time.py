"""Ruin by a horizon under Poisson claims and a steady premium: the choice of method."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.solvers import seal
from ruin_core.solvers.discounted_ruin import by_inversion
from ruin_core.solvers.lattice import Approximate, by_bands
from ruin_core.solvers.many_claims import by_transform, is_cornered

TOLERANCE = 3e-5
_FEW_CLAIMS = 12  # until so many have blurred them, ψ has corners in time, where an inversion converges slowly
_MANY_CLAIMS = 100  # from which the transform serves better than a lattice
_LATTICE_REACH = 2000  # mean claims of capital, beyond which a lattice may step over a narrow front unawares
_UNSEEN = 1e-14  # an inversion's error that no other method would lower
_SEAL = "Seal's formula on a lattice, extrapolated"
_INVERSION = "Laplace inversion in time of the lattice equation, extrapolated"
_TRANSFORM = "Laplace inversion in time and capital"

Solver = Callable[[Floats], Approximate | None]


def ruin_by_time(law: Law, income: float, time: float, decay: float, capital: Floats) -> tuple[Approximate, str]:
    """ψ(u, t) and its method. Claims arrive at rate 1: `time` is λt and `income` is c/λ. `decay` is R, or 0.

    Each method in turn takes the capitals at which those before it missed the tolerance.
    """
    if law.is_discrete and law.kinks.size == 1 and time * (1 + income / law.mean) < seal.MOST_CONSTANT_CLAIMS:
        return seal.constant_claims(law.mean, income, time, capital), "Seal's formula, an exact finite sum"

    value, error = np.zeros(capital.size), np.full(capital.size, np.inf)
    missed, used = np.ones(capital.size, dtype=bool), []
    for method, solve in _solvers(law, income, time, decay):
        in_reach = method != _INVERSION or time < _MANY_CLAIMS or capital < _LATTICE_REACH * law.mean
        some, found = np.flatnonzero(missed & in_reach), None
        with suppress(NoTheory):
            found = solve(capital[some]) if some.size else None
        if found is None:
            continue
        # Where two methods contradict each other, neither's own error is to be believed.
        apart = np.abs(found.value - value[some])
        better = found.error < error[some]
        error[some] = np.where(apart > found.error + error[some], apart, np.fmin(found.error, error[some]))
        value[some[better]] = found.value[better]
        used += [method] if better.any() else []
        missed = (error > 3 * TOLERANCE * value) & (error > (0 if method == _SEAL else _UNSEEN))
    if np.isinf(error).any():
        raise NoTheory("The inversion in time did not converge at these values.")
    return Approximate(value, error), ", or ".join(used) + (", whichever is more exact" if used[1:] else "")


def _solvers(law: Law, income: float, time: float, decay: float) -> list[tuple[str, Solver]]:
    """The methods worth trying, the likeliest first."""
    solvers: dict[str, Solver] = {
        _SEAL: lambda some: seal.few_claims(law, income, time, some, TOLERANCE),
        _TRANSFORM: lambda some: by_transform(law, income, time, decay, some, TOLERANCE / 10),
        _INVERSION: lambda some: by_bands(
            lambda band: by_inversion(law, income, time, band, TOLERANCE), some, TOLERANCE, law.mean
        ),
    }
    order = [_INVERSION, _TRANSFORM] if time < _MANY_CLAIMS else [_TRANSFORM, _INVERSION]
    if is_cornered(law):
        order.insert(0 if time < _FEW_CLAIMS else len(order), _SEAL)
    return [(method, solvers[method]) for method in order]
