"""An insurer's money as rates of claims, payments and switches: what the simulation in bulk needs of a model."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Floats, Function, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.laws import Law

_ESCORTS_IN_FINEST = 5.0  # a claim drawn singly must dwarf its escort


class Rhythm(NamedTuple):
    """Claims that are not Poisson: the `waits` between them, and what a wait earns."""

    waits: Law
    earn: Function


class Unevenness(NamedTuple):
    """What a rhythm adds to the Poisson claims of the same rate, over many claims."""

    variance: float = 0.0  # of the loss per unit of time
    third: float = 0.0  # likewise, but for the part that the escort brings
    escort: float = 0.0  # the extra loss expected around any one claim, such as the rest of its cluster
    head_start: float = 0.0  # the extra loss expected because time starts just after a claim
    finest: float = 0.0  # the amount below which single waits matter


@dataclass(frozen=True, eq=False)
class Flows:
    """Arrays are by state. `claims` holds one law for each state, or one for all. `steady` is the average income."""

    claims: tuple[Law, ...]
    claim_rates: Floats
    steady: float
    arrival_rates: Floats
    premium: Law | None = None
    switching: Floats | None = None  # rates from row to column, 0 on the diagonal
    force: float = 0.0  # of interest
    rhythm: Rhythm | None = None
    noise: float = 0.0  # the variance of any Brownian noise

    @property
    def law_of_state(self) -> Ints:
        return np.arange(self.claim_rates.size) % len(self.claims)

    @cached_property
    def profit(self) -> Floats:
        """Expected per unit of time, while in each state."""
        payments = self.arrival_rates * self.premium.mean if self.premium else 0.0
        means = floats([law.mean for law in self.claims])[self.law_of_state]
        return floats(self.steady + payments - self.claim_rates * means)

    @cached_property
    def generator(self) -> Floats:
        assert self.switching is not None
        return floats(self.switching - np.diag(self.switching.sum(axis=1)))

    @cached_property
    def shares(self) -> Floats:
        """Of the time spent in each state, in the long run."""
        balance = self.generator.T / np.abs(self.generator).max()
        balance[0] = 1.0
        shares = np.maximum(np.linalg.solve(balance, np.eye(len(balance))[0]), 0.0)
        return floats(shares / shares.sum())

    @cached_property
    def deviation(self) -> Floats:
        """The extra time that a start in each state (row) spends in each state (column), over all the future."""
        pace = np.abs(self.generator).max()
        return floats((np.linalg.inv(self.shares - self.generator / pace) - self.shares) / pace)

    def long_run(self, by_state: Floats) -> Floats:
        """Each state's figures, or in their place the long-run average if the states switch."""
        return by_state if self.switching is None else np.broadcast_to(self.shares @ by_state, by_state.shape)

    @cached_property
    def unevenness(self) -> Unevenness:
        """From the cumulants of a renewal-reward process (Smith, 1955)."""
        if self.rhythm is None:
            return Unevenness()
        law, rate, size = self.rhythm.waits, float(self.claim_rates[0]), self.claims[0].mean
        if math.isinf(law.moment(3)):
            return Unevenness(finest=math.inf)
        waits, weights = law.quadrature
        waits, weights = waits[weights > 1e-100], weights[weights > 1e-100]
        income = self.rhythm.earn(waits)
        surprise = size - income + self.profit[0] * waits  # of one wait, had its claim been average
        variance = rate * (weights @ surprise**2 - size**2)
        lag = rate * (weights @ (surprise * waits))
        return Unevenness(
            variance,
            rate * (weights @ surprise**3 + 2 * size**3) - 3 * lag * variance,
            -(size + lag),
            size * (law.variance * rate**2 - 1) / 2,
            max(size * rate * law.moment(3) / law.moment(2) / 2, _ESCORTS_IN_FINEST * abs(size + lag)),
        )
