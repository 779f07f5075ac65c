"""Closed forms of ψ for exponential, Erlang and hyperexponential claims, whatever the income between claims.

With claim phases of rates βₖ, and Lundberg's equation M(r)·E exp(−r·income) = 1 having the roots rᵢ with
positive real part, ψ(u) = Σᵢ Aᵢ·exp(−rᵢu) with Aᵢ = Πₖ(1 − rᵢ/βₖ) · Πⱼ≠ᵢ rⱼ/(rⱼ − rᵢ).
Reference: Asmussen and Albrecher, Ruin Probabilities, chapter IX.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.laws import Law
from ruin_core.laws.base import Phases
from ruin_core.solvers.extremes import LARGEST_EXPONENT, TINY
from ruin_core.solvers.roots import root_between

_MOST_CANCELLATION = 1e6  # weights this much larger than their sum leave it too few digits
_SAME_ROOT = 1e-9  # relative; the formula needs distinct roots


@dataclass(frozen=True, eq=False)
class ExponentialSum:
    """ψ(u) = Σ weights·exp(−rates·u), slowest term first. Complex terms come in conjugate pairs."""

    weights: Numbers
    rates: Numbers
    rounding: float  # the relative error of each weight and rate

    def __call__(self, capital: Floats) -> Floats:
        return floats((np.exp(np.multiply.outer(capital, -self.rates)) @ self.weights).real)

    def with_error(self, capital: Floats) -> tuple[Floats, Floats]:
        exponents = -self.rates[:, None] * capital
        terms = np.exp(exponents)
        error = (self.rounding * np.abs(self.weights)) @ (np.abs(terms) * (1 - exponents.real))
        return (self.weights @ terms).real, error

    def edges(self, reach: float) -> Floats:
        slowest, fastest = self.rates[0].real, np.abs(self.rates).max()
        early = 1.5 ** np.arange(math.log(4 * fastest / slowest) / math.log(1.5)) / fastest
        late = np.arange(4, min(reach * slowest, LARGEST_EXPONENT), 2) / slowest
        edges = np.concatenate([[0.0], early, late])
        return np.append(edges[edges < reach], reach)


def exponential_sum(
    claims: Law, log_discount: Callable[[Any], Any], adjustment: float, margin: float, second_root: float | None = None
) -> ExponentialSum | None:
    """The closed form, or None if the law has none or rounding would spoil it.

    `log_discount(r)` is log E exp(−r·income); `adjustment` is the smallest root; a two-phase law's other may be known.
    """
    phases = claims.phases
    if phases is None or not phases.is_simple:
        return None
    poles = (-phases.generator.diagonal()).tolist()
    if second_root:
        others = [second_root]
    elif len(poles) == 1 or poles[0] == poles[1]:
        others = _erlang_roots(len(poles), poles[0], log_discount)
    else:
        others = _interlaced_roots(phases.start, floats(poles), log_discount)
    roots: list[Any] = [adjustment, *others]
    if len(set(roots)) < len(poles):
        return None
    if len(poles) == 1:
        weights = [math.exp(log_discount(adjustment))]  # 1 − R/β, without the subtraction
    else:
        weights = [
            math.prod(1 - r / pole for pole in poles) * math.prod(s / (s - r) for s in roots if s != r) for r in roots
        ]
    # A root close to a pole loses digits, but only in its own small weight; so compare with ψ(0).
    closeness = 1.0 if len(poles) == 1 else poles[0] / max(abs(poles[0] - adjustment), TINY)
    at_zero = sum(weights).real
    if not at_zero > 0 or closeness * sum(map(abs, weights)) > _MOST_CANCELLATION * at_zero:
        return None
    return ExponentialSum(np.array(weights), np.array(roots), 20 * EPSILON * len(poles) * (closeness + 1 / margin))


def poisson_roots(phases: Phases, income: float, margin: float) -> tuple[float, float]:
    """Both roots for two-phase claims, Poisson arrivals and a steady `income` a claim: a quadratic's."""
    first, last = (-phases.generator.diagonal()).tolist()
    total, product = first + last - 1 / income, first * last * margin / (1 + margin)
    larger = total / 2 + math.sqrt(total * total / 4 - product)
    return product / larger, larger


def _erlang_roots(order: int, rate: float, log_discount: Callable[[Any], Any]) -> list[Any]:
    """Each other root is the fixed point of r = β(1 − ω·L(r)^(1/order)) for one root of unity ω ≠ 1."""
    roots: list[Any] = []
    for turn in range(1, order // 2 + 1):
        is_real = 2 * turn == order
        unity: Any = -1.0 if is_real else cmath.exp(2j * math.pi * turn / order)
        exp: Any = math.exp if is_real else cmath.exp
        root = _fixed_point(lambda r, w=unity, exp=exp: rate * (1 - w * exp(log_discount(r) / order)), rate + 0 * unity)
        if root is None or any(abs(root - other) < _SAME_ROOT * rate for other in roots):
            return []
        roots += [root] if is_real else [root, root.conjugate()]
    return roots


def _fixed_point(step: Callable[..., Any], start: Any) -> Any:
    """The secant method, kept in the right half-plane. SciPy's costs more than the whole closed form."""
    before, gap_before = start, step(start) - start
    point = before + gap_before
    for _ in range(60):
        gap = step(point) - point
        if abs(gap) <= 4 * EPSILON * abs(point):
            return point
        secant = point - gap * (point - before) / (gap - gap_before) if gap != gap_before else 0.0
        before, gap_before, point = point, gap, secant if secant.real > 0 else point + gap
    return None


def _interlaced_roots(weights: Floats, rates: Floats, log_discount: Callable[[Any], Any]) -> list[Any]:
    """A hyperexponential law has one root between each two neighbouring rates."""

    def without_poles(r: float, k: int) -> float:
        left, right = rates[k] - r, rates[k + 1] - r
        terms = weights * rates
        far = np.delete(terms, [k, k + 1]) @ (1 / (np.delete(rates, [k, k + 1]) - r))
        discount = max(math.exp(log_discount(r)), 1e-200)
        cleared_mgf = terms[k] * right + terms[k + 1] * left + far * left * right  # M(r)·left·right
        return float(discount * cleared_mgf - left * right)

    gaps = enumerate(pairwise(rates.tolist()))
    return [root_between(without_poles, low, high, k) for k, (low, high) in gaps]
