"""Ruin when a Markov chain sets the claim rate and a phase-type claim law, in any number of states.

Let Ψ[i, k] be the chance that, from state i, the surplus ever falls below its start during claim phase k.
Successive new lows then form a Markov chain on the phases with generator U = T + exits·Ψ, so ψ(u) = Ψ·exp(Uu)·1.
Conditioning on the first event gives the Riccati equation

    (Q − Λ − q)·Ψ + Ψ·K(U) + Λ·starts = 0,    K(d) = c·d + (premium arrival rate)·(E exp(dY) − 1),

at discount rate q = 0. Newton's method solves it; its derivative in q gives the mean time to ruin.
Reference: Asmussen, Stationary distributions for fluid flow models with or without Brownian noise (1995).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.errors import NoTheory
from ruin_core.laws.base import Phases
from ruin_core.solvers.exponential_sum import ExponentialSum

MAX_PHASES = 120
_MOST_STEPS = 100
_STALLED = 1e-7  # a relative step below this that no longer shrinks is rounding
_MOST_ROUNDING = 1e-5  # relative; beyond it the method is refused
_SAME_EIGENVALUE = 1e-9  # relative
_TOO_NEAR = 1e-7  # relative: a difference quotient over a smaller gap loses half its digits


@dataclass(frozen=True, eq=False)
class Ladder:
    """The chain of new lows, in the eigenbasis of U, seen from one starting distribution."""

    eigenvalues: Numbers
    entry: Numbers  # start·Ψ·V
    inverse: Numbers  # V⁻¹
    entry_slope: Numbers  # −d/dq of `entry`, with V held fixed
    generator_slope: Numbers  # −V⁻¹·(dU/dq)·V
    remaining: Floats  # the mean rest of a claim from each phase
    rounding: float

    @cached_property
    def curve(self) -> ExponentialSum:
        order = np.argsort(-self.eigenvalues.real)
        weights = self.entry * self.inverse.sum(axis=1)
        return ExponentialSum(
            np.real_if_close(weights[order]), np.real_if_close(-self.eigenvalues[order]), self.rounding
        )

    def _decays(self, capital: Floats) -> Numbers:
        """exp(d·u) relative to the slowest, so that ratios survive any capital."""
        return np.asarray(np.exp(np.outer(capital, self.eigenvalues - self.eigenvalues.real.max())))

    def mean_deficit(self, capital: Floats) -> Floats:
        reached = (self._decays(capital) * self.entry) @ self.inverse
        return floats((reached @ self.remaining).real / reached.sum(axis=1).real)

    def mean_time(self, capital: Floats) -> Floats:
        ones, decays = self.inverse.sum(axis=1), self._decays(capital)
        coupling = self.entry[:, None] * self.generator_slope * ones
        gaps = self.eigenvalues[:, None] - self.eigenvalues
        same = np.abs(gaps) < _SAME_EIGENVALUE * np.abs(self.eigenvalues)
        spread = np.where(same, 0, coupling / np.where(same, 1, gaps))
        constant = self.entry_slope * ones + spread.sum(axis=1) - spread.sum(axis=0)
        moment = decays @ constant + capital * (decays @ (coupling * same).sum(axis=1))
        return floats(moment.real / (decays @ (self.entry * ones)).real)


def solve_ladder(
    switching: Floats,
    claim_rates: Floats,
    claims: Sequence[Phases],
    earning: Callable[[Numbers], Numbers],
    start: Floats,
    margin: float,
) -> Ladder:
    """`switching` is the generator Q and `earning` the function K."""
    inner = block_diag(*(phases.generator for phases in claims))
    if len(inner) > MAX_PHASES:
        raise NoTheory(
            f"The claim laws have {len(inner)} exponential phases in all; the exact method takes {MAX_PHASES}."
        )
    entering = claim_rates[:, None] * block_diag(*(phases.start for phases in claims))
    exits = block_diag(*(-phases.generator.sum(axis=1, keepdims=True) for phases in claims))
    outer = switching - np.diag(claim_rates)
    identity = np.eye(len(outer))

    # A lower bound, from which Newton's steps rise to the least solution, the probabilistic one.
    lows = np.linalg.solve(-outer - earning(np.array([inner.min()])) * identity, entering)
    previous = np.inf
    for _ in range(_MOST_STEPS):
        eigenvalues, vectors = np.linalg.eig(inner + exits @ lows)
        eigenvalues = eigenvalues.astype(complex)
        inverse, entry = np.linalg.inv(vectors), lows @ vectors
        earned, leaving = earning(eigenvalues), inverse @ exits
        # In the eigenbasis the linearised equation falls apart into one small system for each eigenvalue.
        differences = _divided_differences(earning, eigenvalues, earned)
        feedback = np.einsum("ik,kj,kl->jil", entry, differences, leaving)
        systems = outer + earned[:, None, None] * identity + feedback
        residual = outer @ entry + entry * earned + entering @ vectors
        change = (np.linalg.solve(systems, -residual.T[..., None])[..., 0].T @ inverse).real
        size = float(np.abs(change).max() / lows.max())
        if size < 4 * EPSILON or previous <= size < _STALLED:
            break
        lows, previous = lows + change, size
    unsettled = max(size, previous if size >= 4 * EPSILON else 0)
    rounding = 10 * unsettled + EPSILON * (np.linalg.cond(vectors) + 100) / margin
    # Rates of switching far below the claim rates lose digits in `outer`, and the slow eigenvalues feel it most.
    blur = 4 * EPSILON * np.abs(inner).max()  # of any eigenvalue, however small
    noise = EPSILON * (np.abs(outer) @ np.abs(entry) + np.abs(entry * earned) + np.abs(entering) @ np.abs(vectors))
    noise += blur * np.abs(entry * differences.diagonal())
    shifts = np.einsum("ji,jil,lj->j", np.abs(leaving), np.abs(np.linalg.inv(systems)), noise)
    rounding += 2 * float(np.max((shifts + blur) / np.abs(eigenvalues)))
    if not rounding < _MOST_ROUNDING or eigenvalues.real.max() >= 0:
        raise NoTheory("Rounding spoils the exact method at these values.")

    slope = np.linalg.solve(systems, -entry.T[..., None])[..., 0].T
    remaining = floats(np.linalg.solve(-inner, np.ones(len(inner))))
    return Ladder(eigenvalues, start @ entry, inverse, start @ slope, leaving @ slope, remaining, float(rounding))


def _divided_differences(function: Callable[[Numbers], Numbers], points: Numbers, values: Numbers) -> Numbers:
    gaps = points[:, None] - points
    near = np.abs(gaps) < _TOO_NEAR * np.abs(points)
    # Cauchy's formula on a small circle: a derivative with no cancellation to speak of.
    turns, radius = np.exp(2j * np.pi * np.arange(8) / 8), -points.real[:, None] / 50
    derivative = (function(points[:, None] + radius * turns) / (radius * turns)).mean(axis=1)
    return np.asarray(np.where(near, derivative, (values[:, None] - values) / np.where(near, 1, gaps)))
