"""ψ averaged over gamma claim and premium intensities (Γ, Δ) joined by a Gaussian copula; exponential claims.

Given the intensities, ψ(u) = (1 − Rμ)·exp(−Ru), with R = 0 for an unprofitable draw. So with G the distribution
function of R, ψ(u) = ∫ G(r)·(μ + u·(1 − rμ))·exp(−ru) dr over (0, 1/μ); and R ≤ r exactly when Γ is at least
(c·r + Δ·(1 − E exp(−rY)))·(1 − rμ)/(rμ).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ruin_core.arrays import Floats, floats, gauss
from ruin_core.cached import cached_property
from ruin_core.laws import Gamma, Law
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.lattice import Approximate

_REACH, _MOST_PANELS = 12, 150  # in the normal score of Δ


def score_and_density(law: Gamma, x: Floats) -> tuple[Floats, Floats]:
    """The normal score of each x, and the logarithm of the density of log X there."""
    upper, tail = x > law.mean, np.empty(x.shape)
    tail[upper], tail[~upper] = law.sf(x[upper]), law.cdf(x[~upper])
    score = special.ndtri(np.maximum(tail, TINY)) * np.where(upper, -1, 1)
    return score, law.shape * np.log(law.rate * x) - law.rate * x - math.lgamma(law.shape)


@dataclass(frozen=True)
class GammaMixture:
    claim_rate: Gamma
    arrival_rate: Gamma
    correlation: float
    steady: float
    premium_size: Law
    claim_mean: float

    @property
    def _rest(self) -> float:
        return math.sqrt(1 - self.correlation**2)

    @property
    def _panels(self) -> int:
        """The integrand steps from 0 to 1 over a range of scores that shrinks with the claim rate's own spread."""
        return math.ceil(_REACH / self._rest / min(1.0, math.sqrt(self.arrival_rate.shape / self.claim_rate.shape)))

    @property
    def steep(self) -> bool:
        """Whether that step is too sharp for the even panels of `ruin_probability`."""
        return self._panels > _MOST_PANELS

    def _chance_below(self, share: Floats, edges: Floats, order: int) -> Floats:
        """G at r = share/μ."""
        scores, weights = gauss(edges, order)
        rate = np.maximum(share, 1e-100) / self.claim_mean
        payments = -np.expm1(self.premium_size.log_mgf(-rate)) / rate
        income = self.steady + np.outer(payments, self.arrival_rate.at_score(scores))
        break_even = income * ((1 - share) / self.claim_mean)[:, None]
        tail = self.claim_rate.sf(break_even)
        chance = special.ndtr((special.ndtri(tail) + self.correlation * scores) / self._rest)
        return floats(chance @ (weights * np.exp(-(scores**2) / 2)) / math.sqrt(2 * math.pi))

    @cached_property
    def _floor_edges(self) -> Floats:
        """Even panels in the score of Δ, split wherever the score of the Γ that breaks even has moved as far."""
        even = np.linspace(-_REACH, _REACH, 1 + math.ceil(_REACH / self._rest))
        needed = (self.claim_rate.at_score(even) * self.claim_mean - self.steady) / self.premium_size.mean
        return np.union1d(even, score_and_density(self.arrival_rate, needed[needed > 0])[0].clip(-_REACH, _REACH))

    @cached_property
    def floor(self) -> float:
        """The chance of an unprofitable draw."""
        return min(float(self._chance_below(np.zeros(1), self._floor_edges, 12)[0]), 1.0)

    @cached_property
    def floor_error(self) -> float:
        return abs(self.floor - float(self._chance_below(np.zeros(1), self._floor_edges, 8)[0]))

    @cached_property
    def _rules(self) -> list[tuple[Floats, Floats]]:
        narrow = max(self.claim_rate.shape, self.arrival_rate.shape) > 30 or abs(self.correlation) > 0.9
        ends = 2.0 ** np.arange(-30, -4)
        edges = np.union1d(np.linspace(0, 1, 49 if narrow else 17), np.concatenate([ends, 1 - ends[-8:]]))
        rules = [(*gauss(edges, order), order) for order in (8, 6)]
        even = np.linspace(-_REACH, _REACH, 1 + min(self._panels, _MOST_PANELS))
        return [(at, weight * (self._chance_below(at, even, order) - self.floor)) for at, weight, order in rules]

    def ruin_probability(self, capital: Floats) -> Approximate:
        u = capital[:, None] / self.claim_mean
        fine, rough = (((1 + u * (1 - share)) * np.exp(-share * u)) @ weight for share, weight in self._rules)
        value = self.floor + fine
        return Approximate(value, np.abs(fine - rough) + self.floor_error + 1e-12 * value + 1e-32)
