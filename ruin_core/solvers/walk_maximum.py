"""P(max of a random walk > u) by the Wiener–Hopf method that suits each capital.

The lattice follows the corners and jumps that ψ has within a few claims of zero. The transform has no step to
choose, so it serves any spread of sizes and any capital. One goes first, and the other is asked where it is rough.
"""

from contextlib import suppress

import numpy as np

from ruin_core.arrays import Flags, Floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.solvers.income import Income
from ruin_core.solvers.lattice import Approximate
from ruin_core.solvers.walk_transform import by_transform
from ruin_core.solvers.wiener_hopf import maximum_tail, suits_lattice

ON_LATTICE = "Wiener–Hopf factorisation on a lattice, extrapolated"
BY_TRANSFORM = "Wiener–Hopf factorisation of the Laplace transform, inverted numerically"
_FIGURE_AIM, _CURVE_AIM, _MOST_FIGURES = 1e-6, 5e-5, 16  # relative errors that need no second method
_LATTICE_REACH = 300.0  # mean claims of capital beyond which a heavy tail is no better on the lattice
_HEAVY_ROUNDING = 1e-12  # nor is any error below this
_USELESS = 0.01


def walk_maximum(claims: Law, income: Income, adjustment: float, capital: Floats) -> tuple[Approximate, str]:
    """ψ at each capital, and the methods used. `adjustment` is R, or 0 for heavy-tailed claims."""
    value, error = np.zeros(capital.size), np.full(capital.size, np.inf)
    used = np.full(capital.size, "", dtype=object)
    aim = _FIGURE_AIM if capital.size <= _MOST_FIGURES else _CURVE_AIM
    methods = [(ON_LATTICE, maximum_tail), (BY_TRANSFORM, by_transform)]
    for name, solve in methods if suits_lattice(claims, income, adjustment) else methods[::-1]:
        rough: Flags = error > aim * value + (1e-280 if adjustment else _HEAVY_ROUNDING)
        if name == ON_LATTICE and not adjustment:
            rough &= capital < _LATTICE_REACH * claims.mean
        if not rough.any():
            continue
        with suppress(NoTheory):
            found = solve(claims, income, adjustment, capital[rough])
            better, gap = found.error < error[rough], np.abs(found.value - value[rough])
            # If the two disagree by more than their errors allow, neither error can be trusted.
            agreed = ~(gap > found.error + error[rough])
            error[rough] = np.where(agreed, np.fmin(found.error, error[rough]), gap + found.error + error[rough])
            places = np.flatnonzero(rough)[better]
            value[places], used[places] = found.value[better], name
    if not np.all(error < _USELESS):
        raise NoTheory("No method here resolves the chance of ruin for these claims and incomes.")
    return Approximate(value, error), "; ".join(name for name, _ in methods if name in used)
