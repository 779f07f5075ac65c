"""Ruin when a Markov chain sets the claim rate and any claim law, from the Laplace transform in capital.

With Tᵢ(s) = λᵢ·(1 − E exp(−sXᵢ))/s and F(s) = Q + s·diag(c − T(s)), conditioning on the first instant gives

    F(s)·ψ̂(s) = c·ψ(0) − T(s).

ψ̂ has no pole in the right half-plane, so wherever F is singular there the right side is orthogonal to its left
null vector: that fixes ψ(0) (Asmussen, 1989; Lu and Li, 2005). E[deficit; ruin] solves the same equation with
the transform of λᵢ·E(Xᵢ − x)₊ in place of T. A phase-type payment is a stay in extra states, during which the
surplus rises steadily and nothing else happens.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.solvers.discrete_errors import binning_error, staircase_error
from ruin_core.solvers.laplace import AIM, MOST_TERMS, MOST_TILT, invert, stop_loss_transform, tail_transform
from ruin_core.solvers.lattice import Approximate
from ruin_core.solvers.modulated_roots import Roots, right_roots

MOST_STATES = 42  # those of the payments included
_NO_STEADY_SHARE = 1e-13  # a steady premium below this share of the income is rounding
_CHANCE, _DEFICIT = 0, 1  # the power of the deficit whose mean is taken


@dataclass(frozen=True, eq=False)
class ModulatedTransform:
    """The states with claims come first: there is a law for each of those, and the rest have the claim rate 0."""

    switching: Floats
    shares: Floats
    start: Floats
    claim_rates: Floats
    laws: Sequence[Law]
    slopes: Floats
    tilt: float
    payment: float = 0.0  # the mean one
    run: float = 0.0  # the greatest chance that a claim comes before the next payment

    def ruin_probability(self, capital: Floats) -> Approximate:
        return self._curve(_CHANCE, capital)

    def mean_deficit(self, capital: Floats) -> Approximate:
        """Given ruin. The error is infinite where the chance of ruin is not resolved."""
        chance, total = self._curve(_CHANCE, capital), self._curve(_DEFICIT, capital)
        resolved = chance.value > 2 * chance.error + 1e-280
        divisor = np.where(resolved, chance.value, 1.0)
        value = total.value / divisor
        return Approximate(value, np.where(resolved, (total.error + np.abs(value) * chance.error) / divisor, np.inf))

    def _curve(self, power: int, capital: Floats) -> Approximate:
        at_zero, zero_error = self._at_zero(power)
        value, error = (np.full(capital.size, self.start @ column) for column in (at_zero, zero_error))
        above = capital > 0
        transform = partial(self._transform, power, self.slopes * at_zero, self.slopes * zero_error)
        value[above], error[above] = invert(transform, capital[above], AIM, self.tilt, MOST_TERMS)
        survival = 1 - self._at_zero(_CHANCE)[0][: len(self.laws)].min()
        size = np.abs(value)
        unseen = [
            size * binning_error(law, capital, self.payment) + staircase_error(law, capital, size, self.run)
            for law in set(self.laws)
        ]
        return Approximate(value, error + survival * np.max(unseen, axis=0))

    def _by_state(self, each: dict[Law, Numbers]) -> Numbers:
        """Each state's claim rate times the figures of its law, along a new last axis."""
        columns = [each[law] for law in self.laws]
        columns += [np.zeros_like(columns[0])] * (self.slopes.size - len(columns))
        return np.asarray(np.stack(columns, axis=-1) * self.claim_rates)

    def _forcing(self, power: int, s: Numbers, tilt: float = 0.0) -> Numbers:
        """λ × the transform of E(X − x)₊ ** power / power!."""
        transform = partial(stop_loss_transform, order=power) if power else tail_transform
        return self._by_state({law: transform(law, s, tilt) for law in set(self.laws)})

    def _moments(self, order: int) -> Floats:
        """λ·E[X ** order] / order, which is the forcing of the power `order` − 1 at s = 0."""
        return floats(self._by_state({law: floats(law.moment(order) / order) for law in set(self.laws)}))

    @cached_property
    def _roots(self) -> Roots:
        def exponent(s: Numbers) -> Numbers:
            return np.asarray(s[:, None] * (self.slopes - self._forcing(_CHANCE, s)))

        return right_roots(self.switching, self.shares, self.slopes, self.claim_rates, exponent)

    def _at_zero(self, power: int) -> Approximate:
        """The curve at no capital, from each state."""
        points, vectors, doubts, shifts = self._roots
        rising, whole = self.slopes > 0, self._moments(power + 1)
        forcing = np.vstack([whole, self._forcing(power, points[1:])])
        moved = np.vstack([whole, self._forcing(power, (points + shifts)[1:])]) - forcing
        inverse = np.linalg.inv(vectors[:, rising]) / self.slopes[rising, None]
        value, error = np.zeros(rising.size), np.zeros(rising.size)
        value[rising] = (inverse @ (vectors * forcing).sum(axis=1)).real
        noise = doubts * np.abs(self.slopes * value - forcing) + np.abs(vectors) * (np.abs(moved) + 8 * EPSILON * whole)
        error[rising] = np.abs(inverse) @ noise.sum(axis=1)
        if not rising.all():  # with no steady premium, the first claim or payment decides
            costly = self._by_state({law: law.sf(0.0) for law in set(self.laws)})
            leaving = np.linalg.inv((np.diag(costly) - self.switching)[~rising][:, ~rising])
            first_claim = self._moments(1) if power else costly
            value[~rising] = leaving @ (self.switching @ value + first_claim)[~rising]
            error[~rising] = leaving @ (self.switching @ error)[~rising] + 8 * EPSILON * value[~rising]
        return Approximate(value, error)

    def _transform(self, power: int, boundary: Floats, boundary_error: Floats, s: Numbers) -> Numbers:
        """The curve's transform from the starting state, and a bound on its rounding."""
        column, means, states = s[:, None], self._moments(1), np.arange(self.slopes.size)
        excess = self._forcing(1, s, self.tilt)
        tails = means - column * excess
        forcing, integrated = (excess, self._forcing(2, s, self.tilt)) if power else (tails, excess)
        gross = self.slopes + means + np.abs(tails)
        matrix, right = np.tile(self.switching.astype(complex), (s.size, 1, 1)), boundary - forcing
        sizes, right_noise = np.abs(matrix), boundary_error + 4 * EPSILON * (np.abs(boundary) + np.abs(forcing))
        matrix[:, states, states] += column * (self.slopes - tails)
        sizes[:, states, states] += np.abs(column) * gross
        # One equation gives way to the average of all, divided by s: Q drops out of it, and nothing cancels.
        row = int(self.shares.argmax())
        matrix[:, row], sizes[:, row] = self.shares * (self.slopes - tails), self.shares * gross
        right[:, row], right_noise[:, row] = integrated @ self.shares, 4 * EPSILON * np.abs(integrated) @ self.shares
        scale = sizes.max(axis=2)
        inverse = np.linalg.inv(matrix / scale[..., None]) / scale[:, None]
        solution = np.einsum("kij,kj->ki", inverse, right)
        noise = right_noise + 2 * EPSILON * np.einsum("kij,kj->ki", sizes, np.abs(solution))
        return np.stack([solution @ self.start, (np.abs(self.start @ inverse) * noise).sum(axis=1)])


def modulated_transform(
    switching: Floats,
    shares: Floats,
    start: Floats,
    claim_rates: Floats,
    laws: Sequence[Law],
    steady: float,
    payment_rate: float,
    payment: Law | None,
    adjustment: float,
) -> ModulatedTransform:
    """`switching` is the generator Q and `shares` its stationary law; `adjustment` is R, or 0 for heavy tails."""
    count, tilt = len(laws), min(adjustment, MOST_TILT * min(law.mgf_limit for law in laws))
    if payment is None:
        return ModulatedTransform(switching, shares, start, claim_rates, laws, np.full(count, steady), tilt)
    phases = payment.phases
    if phases is None or count * (1 + phases.start.size) > MOST_STATES:
        raise NoTheory(
            "With these claims, regimes are computed for a steady premium, and for payments that are exponential, "
            f"or of another phase-type law of up to {MOST_STATES // count - 1} phases."
        )
    each, extra = np.eye(count), np.zeros(count * phases.start.size)
    generator = np.block(
        [
            [switching - payment_rate * each, np.kron(each, payment_rate * phases.start)],
            [np.kron(each, -phases.generator.sum(axis=1, keepdims=True)), np.kron(each, phases.generator)],
        ]
    )
    stays = payment_rate * np.linalg.solve(-phases.generator.T, phases.start)
    steady *= steady > _NO_STEADY_SHARE * stays.sum()
    # A unit of time and a unit of money are not alike: the extra states run at the pace that the income sets.
    pace = steady + stays.sum()
    generator[count:] *= pace
    shares = np.append(shares, np.kron(shares, stays / pace))
    slopes = np.append(np.full(count, steady), extra + pace)
    start, claim_rates = np.append(start, extra), np.append(claim_rates, extra)
    lumps = payment.mean, float(claim_rates.max() / (claim_rates.max() + payment_rate))
    return ModulatedTransform(generator, shares / shares.sum(), start, claim_rates, laws, slopes, tilt, *lumps)
