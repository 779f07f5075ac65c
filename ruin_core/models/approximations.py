"""Textbook approximations of ψ in the classical model, for a positive loading θ.

References: Kaas, Goovaerts, Dhaene and Denuit, Modern Actuarial Risk Theory, §4.9; De Vylder (1978);
Embrechts and Veraverbeke (1982).
"""

import math
from collections.abc import Callable
from typing import Protocol, Self

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate
from ruin_core.laws import Gamma, Law


class Approximated(Protocol):
    """What the formulas need of a classical model."""

    @property
    def claim_size(self) -> Law: ...

    @property
    def loading(self) -> float: ...

    def adjustment_coefficient(self) -> Estimate[float]: ...

    def with_claims(self, change: Callable[[Law], Law]) -> Self: ...

    def ruin_probability(self, capital: Floats) -> Estimate[Floats]: ...


def lundberg(model: Approximated, capital: Floats) -> Floats:
    """The upper bound exp(−Ru)."""
    return floats(np.exp(-model.adjustment_coefficient().value * capital))


def adjustment(model: Approximated, capital: Floats) -> Floats:
    """Approximation (i): right at zero capital, and falling at the right rate."""
    return lundberg(model, capital) / (1 + model.loading)


def mean_loss(model: Approximated, capital: Floats) -> Floats:
    """Approximation (ii): right at zero capital, and with the right area under the curve."""
    at_zero = 1 / (1 + model.loading)
    return floats(at_zero * np.exp(-2 * model.loading * at_zero * model.claim_size.mean / _moment(model, 2) * capital))


def erlang2(model: Approximated, capital: Floats) -> Floats:
    """The exact ψ if claims were Erlang-2 with the same mean."""
    return model.with_claims(lambda law: Gamma(2, 2 / law.mean)).ruin_probability(capital).value


def cramer_lundberg(model: Approximated, capital: Floats) -> Floats:
    """C·exp(−Ru), exact in the limit of large capital."""
    law, rate = model.claim_size, model.adjustment_coefficient().value
    step = 1e-3 * min(rate, law.mgf_limit - rate)
    near = law.log_mgf(rate + step * np.array([-2, -1, 0, 1, 2]))
    slope = math.exp(near[2]) * (near @ [1, -8, 0, 8, -1]) / (12 * step)
    return floats(model.loading * law.mean / (slope - (1 + model.loading) * law.mean) * lundberg(model, capital))


def de_vylder(model: Approximated, capital: Floats) -> Floats:
    """The exact ψ of the exponential-claims insurer whose surplus has the same first three moments."""
    second, third = _moment(model, 2), _moment(model, 3)
    mean = third / (3 * second)
    loading = model.loading * model.claim_size.mean * 2 * mean / second
    return np.exp(-loading / (1 + loading) * capital / mean) / (1 + loading)


def subexponential(model: Approximated, capital: Floats) -> Floats:
    """Ruin by one huge claim: exact in the limit of large capital, for heavy tails."""
    if not model.claim_size.heavy_tailed:
        raise NoAnswer("The one-big-claim approximation is for heavy-tailed claims only.")
    return floats(np.minimum(model.claim_size.stop_loss(capital) / (model.loading * model.claim_size.mean), 1.0))


def _moment(model: Approximated, order: int) -> float:
    moment = model.claim_size.moment(order)
    if math.isinf(moment):
        raise NoAnswer(
            f"This approximation needs the claims' {'variance' if order == 2 else 'third moment'}, which is infinite."
        )
    return moment


APPROXIMATIONS: dict[str, Callable[[Approximated, Floats], Floats]] = {
    function.__name__: function
    for function in (adjustment, mean_loss, erlang2, lundberg, cramer_lundberg, de_vylder, subexponential)
}
