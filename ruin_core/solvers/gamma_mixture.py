"""ψ averaged over gamma claim and premium intensities (Γ, Δ) joined by a Gaussian copula; exponential claims.

Given the intensities, ψ(u) = (1 − Rμ)·exp(−Ru), with R = 0 for an unprofitable draw. So with G the distribution
function of R, ψ(u) = ∫ G(r)·(μ + u·(1 − rμ))·exp(−ru) dr over (0, 1/μ); and R ≤ r exactly when Γ is at least
(c·r + Δ·(1 − E exp(−rY)))·(1 − rμ)/(rμ).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ruin_core._arrays import Floats, floats, gauss
from ruin_core.laws import Gamma, Law
from ruin_core.solvers.lattice import Approximate


@dataclass(frozen=True)
class GammaMixture:
    claim_rate: Gamma
    arrival_rate: Gamma
    correlation: float
    steady: float
    premium_size: Law
    claim_mean: float

    def _chance_below(self, share: Floats, order: int) -> Floats:
        """G at r = share/μ."""
        rest = math.sqrt(1 - self.correlation**2)
        # The integrand steps from 0 to 1 over a range of scores that shrinks with the claim rate's own spread.
        spread = rest * min(1.0, math.sqrt(self.arrival_rate.shape / self.claim_rate.shape))
        scores, weights = gauss(np.linspace(-12, 12, 1 + min(math.ceil(12 / spread), 150)), order)
        rate = np.maximum(share, 1e-100) / self.claim_mean
        payments = -np.expm1(self.premium_size.log_mgf(-rate)) / rate
        income = self.steady + np.outer(payments, self.arrival_rate._at_score(scores))
        break_even = income * ((1 - share) / self.claim_mean)[:, None]
        tail = self.claim_rate.sf(break_even)
        chance = special.ndtr((special.ndtri(tail) + self.correlation * scores) / rest)
        return floats(chance @ (weights * np.exp(-(scores**2) / 2)) / math.sqrt(2 * math.pi))

    @cached_property
    def floor(self) -> float:
        """The chance of an unprofitable draw."""
        return min(float(self._chance_below(np.zeros(1), 12)[0]), 1.0)

    @cached_property
    def _rules(self) -> list[tuple[Floats, Floats]]:
        narrow = max(self.claim_rate.shape, self.arrival_rate.shape) > 30 or abs(self.correlation) > 0.9
        ends = 2.0 ** np.arange(-30, -4)
        edges = np.union1d(np.linspace(0, 1, 49 if narrow else 17), np.concatenate([ends, 1 - ends[-8:]]))
        rules = [(*gauss(edges, order), order) for order in (8, 6)]
        return [(share, weight * (self._chance_below(share, order) - self.floor)) for share, weight, order in rules]

    def ruin_probability(self, capital: Floats) -> Approximate:
        u = capital[:, None] / self.claim_mean
        fine, rough = (((1 + u * (1 - share)) * np.exp(-share * u)) @ weight for share, weight in self._rules)
        floor_error = abs(self.floor - self._chance_below(np.zeros(1), 8)[0])
        return Approximate(self.floor + fine, np.abs(fine - rough) + floor_error + 1e-12 * (self.floor + fine) + 1e-32)
