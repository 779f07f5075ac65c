"""ψ averaged over gamma claim and premium intensities (Γ, Δ) joined by a Gaussian copula; any claim law.

Given the intensities, ψ depends on the loading θ and on the steady share p of the income. At a large capital it
falls from 1 within a sliver of θ, so the rule in θ is graded towards break-even. For each θ, a few values of p
come from the Gauss rule of its conditional law (Golub and Welsch, 1969). The walks are averaged as transforms and
inverted once; a coarser rule gives the error.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats, Numbers, floats, gauss, gauss_between
from ruin_core.cached import cached_property
from ruin_core.laws import Exponential, Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.discrete_errors import binning_error
from ruin_core.solvers.exponential_payments import ExponentialPayments
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.gamma_mixture import GammaMixture, score_and_density
from ruin_core.solvers.income import compound_tail
from ruin_core.solvers.laplace import tail_transform
from ruin_core.solvers.lattice import Approximate
from ruin_core.solvers.walk_transform import Walks

_REACH, _BEYOND_REACH = 8.0, 4e-15  # in normal scores, and the chance of a draw further out
_SCORE_STEP = 4 / 3
_NEAR_BREAK_EVEN = 4e-6  # the end of the first panel, as a share of the spread of θ
_GRADING, _MOST_LOADING = 4.0, 1e7
_MOST_SPLITS = 48


class _Orders(NamedTuple):
    """Gauss points to a panel of θ, to a panel of Δ, and in all for p."""

    loading: int
    payments: int
    share: int


_FINE, _ROUGH = _Orders(7, 4, 4), _Orders(5, 3, 3)


@dataclass(frozen=True)
class GammaWalks:
    claims: Law
    rates: GammaMixture

    def ruin_probability(self, capital: Floats) -> Approximate:
        (fine, unresolved), (rough, _) = self._rules
        value, error = fine.ruin_probability(capital)
        error += np.abs(value - rough.ruin_probability(capital).value) + unresolved + self.rates.floor_error
        error += np.abs(value) * binning_error(self.rates.premium_size, np.zeros(1))
        return Approximate(self.rates.floor + value, error + _BEYOND_REACH)

    @cached_property
    def _rules(self) -> list[tuple[Walks | ExponentialPayments, float]]:
        return [self._rule(orders) for orders in (_FINE, _ROUGH)]

    def _rule(self, orders: _Orders) -> tuple[Walks | ExponentialPayments, float]:
        """The walks, and the chance of a θ too near break-even for any of them to stand for it."""
        edges = self._edges
        logs, widths = gauss(np.log(edges[edges > 0]), orders.loading)
        first, first_widths = gauss(edges[: 2 if edges[0] == 0 else 1], orders.loading)
        loadings, widths = np.append(first, np.exp(logs)), np.append(first_widths, widths * np.exp(logs))
        shares, weights = self._given(loadings, orders.payments)
        shares, weights = _gauss_rules(shares, weights * widths[:, None], orders.share if self.rates.steady else 1)
        unresolved = float(weights[: min(first.size, 1)].sum())
        if orders is _ROUGH:  # what lies above the last edge is left out of one rule, and put at that edge in the other
            weights[-1, 0] += max(1 - self.rates.floor - weights.sum(), 0.0)
        return self._walks(np.repeat(loadings, shares.shape[1]), shares.ravel(), weights.ravel()), unresolved

    def _walks(self, loadings: Floats, shares: Floats, weights: Floats) -> Walks | ExponentialPayments:
        payment, margins = self.rates.premium_size, loadings * self.claims.mean
        if isinstance(payment, Exponential) and not self.rates.steady:
            return ExponentialPayments(self.claims, payment.mean, margins, weights)
        tails = partial(_income_tails, payment, self.claims.mean + margins, shares)
        return Walks(self.claims, tails, margins, weights, most_splits=_MOST_SPLITS, lump=payment.mean)

    @cached_property
    def _edges(self) -> Floats:
        """Of θ: its extremes on circles of scores, which are nearly its quantiles, and a geometric grid."""
        rates, angles = self.rates, np.linspace(0, 2 * math.pi, 48, endpoint=False)
        radii = np.arange(_REACH, 0.1, -_SCORE_STEP)[:, None]
        payments = rates.arrival_rate.at_score(radii * np.cos(angles))
        claims = rates.claim_rate.at_score(radii * np.cos(angles - math.acos(rates.correlation)))
        loadings = (rates.steady + payments * rates.premium_size.mean) / (claims * self.claims.mean) - 1
        lows, highs = loadings.min(axis=1), loadings.max(axis=1)
        least = _NEAR_BREAK_EVEN * min(highs[-1] - lows[-1], 1.0)
        top = min(max(highs[0], 4 * least), _MOST_LOADING)
        graded = least * _GRADING ** np.arange(math.log(top / least, _GRADING))
        edges = np.concatenate([lows, highs, [(lows[-1] + highs[-1]) / 2], graded])
        edges = np.unique(np.clip(edges, max(lows[0], least), top))
        return floats(np.append(0.0, edges) if lows[0] < least else edges)

    def _given(self, loadings: Floats, order: int) -> tuple[Floats, Floats]:
        """For each θ, values of p with weights that add up to the density of θ."""
        rates, size = self.rates, self.rates.premium_size.mean
        rest, income = math.sqrt(1 - rates.correlation**2), (1 + loadings[:, None]) * self.claims.mean
        scores = np.linspace(-_REACH, _REACH, 1 + math.ceil(2 * _REACH / rest))
        # Across one panel of Δ, neither intensity's score moves far, and nor does p.
        own = rates.arrival_rate.at_score(scores)
        own = np.append(own, rates.steady / size * np.exp(np.arange(-6, 7, 2.0))).clip(own[0], own[-1])
        implied = ((income * rates.claim_rate.at_score(scores) - rates.steady) / size).clip(own.min(), own.max())
        edges = np.log(np.sort(np.hstack([implied, np.tile(own, (loadings.size, 1))])))
        logs, widths = (part.reshape(loadings.size, -1) for part in gauss_between(edges[:, :-1], edges[:, 1:], order))
        earned = rates.steady + size * np.exp(logs)
        z, of_payments = score_and_density(rates.arrival_rate, np.exp(logs))
        w, of_claims = score_and_density(rates.claim_rate, earned / income)
        copula = w**2 / 2 - ((w - rates.correlation * z) / rest) ** 2 / 2 - math.log(rest)
        return rates.steady / earned, widths * np.exp(of_payments + of_claims + copula) / (1 + loadings[:, None])


@cache_by_law(4)
def gamma_walks(claims: Law, rates: GammaMixture) -> GammaWalks:
    return GammaWalks(claims, rates)


def _income_tails(payment: Law, incomes: Floats, steady_shares: Floats, r: Numbers) -> Numbers:
    payments = tail_transform(payment, r)[:, None] / payment.mean
    return compound_tail(incomes * (steady_shares + (1 - steady_shares) * payments), r[:, None])


def _gauss_rules(points: Floats, weights: Floats, order: int) -> tuple[Floats, Floats]:
    """For each row of weighted points in [0, 1], the rule of this order with the same moments, by Lanczos's steps."""
    mass = weights.sum(axis=1, keepdims=True)
    jacobi = np.zeros((mass.size, order + 1, order + 1))
    before, current = 0.0, np.sqrt(weights / (mass + TINY))
    for k in range(order):
        jacobi[:, k, k] = (points * current**2).sum(axis=1)
        following = (points - jacobi[:, k, k, None]) * current - before
        norm = np.linalg.norm(following, axis=1, keepdims=True)
        jacobi[:, k + 1, k] = norm[:, 0]
        before, current = norm * current, following / (norm + TINY)
    nodes, vectors = np.linalg.eigh(jacobi[:, :order, :order])
    return floats(nodes.clip(0, 1)), floats(mass * vectors[:, 0] ** 2)
