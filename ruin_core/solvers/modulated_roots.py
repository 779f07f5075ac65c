"""The roots in the right half-plane of det F(s), for the matrix exponent of a Markov additive surplus.

F(s) = Q + diag(f(s)), where fᵢ(s) = cᵢ·s − λᵢ·(1 − E exp(−sXᵢ)). There is one root for each state with cᵢ > 0,
the first of them 0. They are the eigenvalues, and their left null vectors the eigenvectors, of the matrix that
governs first passage upwards (Asmussen and Albrecher, Ruin Probabilities, ch. VII). Newton's method on that
matrix moves all roots at once, so none is lost or found twice, even where they coincide. The matrix is kept as
its eigenvalues and eigenvectors, so that a root keeps its digits beside one a billion times larger.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import EPSILON, Flags, Floats, Numbers, floats
from ruin_core.errors import NoTheory

_MOST_STEPS = 100
_NEARLY_THERE = 1e-3
_SETTLED = 1e-6  # a relative step below this that no longer shrinks is rounding
_SAME_ROOT = 1e-5


class Roots(NamedTuple):
    points: Numbers  # 0 first
    vectors: Numbers  # a row for each, the stationary shares first
    doubts: Floats  # the error of each entry of `vectors`
    shifts: Floats  # the error of each point


def right_roots(
    switching: Floats, shares: Floats, slopes: Floats, claim_rates: Floats, exponent: Callable[[Numbers], Numbers]
) -> Roots:
    """`exponent` gives f, a row for each point; `shares` is stationary under the generator `switching`."""
    newton = _Newton(switching, slopes == 0, exponent)
    try:
        return newton.settle(*newton.approach(*_first_guess(switching, slopes, claim_rates), shares))
    except np.linalg.LinAlgError as error:
        raise NoTheory("Rounding spoils the theory for regimes at these values.") from error


def _first_guess(switching: Floats, slopes: Floats, claim_rates: Floats) -> tuple[Numbers, Numbers]:
    """As if no claim were ever earned back. From this bound Newton's steps fall steadily to the solution."""
    rising, rates = slopes > 0, switching - np.diag(claim_rates)
    lift = np.eye(slopes.size)[rising]
    lift[:, ~rising] = -np.linalg.solve(rates[~rising][:, ~rising].T, rates[rising][:, ~rising].T).T
    points, mixes = _left_eigen(-(lift @ rates)[:, rising] / slopes[rising])
    return points, _normalised(mixes @ lift)


def _left_eigen(matrix: Numbers) -> tuple[Numbers, Numbers]:
    """Eigenvalues from left to right in the plane, and their left eigenvectors as rows."""
    # The QR algorithm keeps the digits of the small eigenvalues when the large entries come first.
    values, columns = np.linalg.eig(matrix[::-1, ::-1].T.astype(complex))
    order = np.argsort(values.real)
    return values[order], columns[::-1].T[order]


def _normalised(vectors: Numbers) -> Numbers:
    return np.asarray(vectors / np.abs(vectors).sum(axis=1, keepdims=True))


@dataclass(frozen=True, eq=False)
class _Newton:
    switching: Floats
    level: Flags  # the states in which the surplus does not rise
    exponent: Callable[[Numbers], Numbers]

    def approach(self, points: Numbers, vectors: Numbers, shares: Floats) -> tuple[Numbers, Numbers]:
        """Step until the first root is nearly 0 and its vector nearly the `shares`; then make them so."""
        for _ in range(_MOST_STEPS):
            apart = points[0].real / points[1].real
            if apart <= 0 or max(apart, np.abs(np.abs(vectors[0]) - shares).sum()) < _NEARLY_THERE:
                break
            change, level_change = self._step(points, vectors, 0)
            vectors[:, self.level] += level_change
            points, mixes = _left_eigen(np.diag(points) + change)
            vectors = _normalised(mixes @ vectors)
        return np.append(0.0, points[1:]), np.vstack([shares, vectors[1:]])

    def settle(self, points: Numbers, vectors: Numbers) -> Roots:
        """Step with the first root held, which spares the others the ill conditioning of a thin margin."""
        previous = np.inf
        for _ in range(_MOST_STEPS):
            change, level_change = self._step(points, vectors, 1)
            mixing = np.abs(change) / np.maximum.outer(np.abs(points[1:]), np.abs(points))
            size = max(mixing.max(), np.abs(level_change).max(initial=0))
            if size < 10 * EPSILON or previous / 2 <= size < _SETTLED:
                doubts = np.vstack([np.zeros(self.level.size), mixing @ np.abs(vectors)])
                doubts[1:, self.level] += np.abs(level_change)
                return Roots(points, vectors, floats(2 * doubts), np.append(0.0, 2 * np.abs(change.diagonal(1))))
            vectors[1:, self.level] += level_change
            moved, mixes = _left_eigen(np.diag(points[1:]) + change[:, 1:])
            vectors[1:] = _normalised(mixes @ vectors[1:] + np.outer(mixes @ change[:, 0] / moved, vectors[0]))
            points, previous = np.append(0.0, moved), size
        raise np.linalg.LinAlgError("Newton's method did not settle")

    def _step(self, points: Numbers, vectors: Numbers, held: int) -> tuple[Numbers, Numbers]:
        """For each root after the `held` first: the change in its row of the matrix, and in its level states."""
        moving, count = points[held:], self.level.size
        if not np.all(moving.real > 0):
            raise np.linalg.LinAlgError("a root left the right half-plane")
        nudge = 1j * _SAME_ROOT * np.abs(moving)
        values, above, below = np.split(self.exponent(np.concatenate([moving, moving + nudge, moving - nudge])), 3)
        gaps = (moving[:, None] - points)[..., None]
        same = np.abs(gaps) < np.abs(nudge)[:, None, None]
        chords = (values[:, None] - np.vstack([np.zeros((held, count)), values])) / np.where(same, 1, gaps)
        differences = np.where(same, ((above - below) / (2 * nudge[:, None]))[:, None], chords)
        # In the eigenbasis the linearised equation falls apart into one small system for each root.
        matrices = self.switching + values[:, None] * np.eye(count)
        systems = np.concatenate([differences * vectors, matrices[:, self.level]], axis=1)
        residual = np.einsum("ki,kij->kj", vectors[held:], matrices)
        step = np.linalg.solve(systems.transpose(0, 2, 1), -residual[..., None])[..., 0]
        return step[:, : points.size], step[:, points.size :]
