"""Poisson claims and premium payments whose rates depend on a state, which is fixed or follows a Markov chain."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Flags, Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.laws import Law
from ruin_core.simulation.flows import Flows
from ruin_core.simulation.motion import Block, Motion, Start

_EVEN_ENOUGH = 4.0  # an eigenvector within this ratio hides no heavy path
_HEAVIEST = 30.0  # plain paths that one tilted path may outweigh
_BREAK_EVEN = 1e-12  # a margin this thin is rounding
_LEAST_LEAVING = 1e-15  # a geometric draw needs a chance above 0, and must fit an integer


class Tilt(NamedTuple):
    """By state: the adjustment coefficient (0 if there is none), and the eigenvector of a switching chain."""

    rates: Floats
    eigenvector: Floats


@dataclass
class PoissonMotion(Motion):
    """Arrays are by state. `claims` holds one law for each state, or one for all."""

    claims: tuple[Law, ...]
    claim_rates: Floats
    steady: float
    arrival_rates: Floats
    premium: Law | None
    start: Floats
    tilt: Tilt
    switching: Floats | None = None  # rates from row to column, 0 on the diagonal
    losing: bool = False  # in the long run, whatever the state
    is_tilted: bool = False
    every_payment: bool = False

    def __post_init__(self) -> None:
        self.claim_mean = min(law.mean for law in self.claims)
        leaving = 0.0 if self.switching is None else self.switching.sum(axis=1)
        self.event_rate = float(np.mean(self.claim_rates + leaving + self.arrival_rates * self.every_payment))

    def begin(self, rng: Generator, paths: int, favour_risk: bool) -> Start:
        chances = self.start
        if favour_risk and self.switching is None:
            chances = (chances + 1 / chances.size) / 2  # a rare state may hold nearly all the risk
        states = rng.choice(chances.size, paths, p=chances)
        return Start(self, states, np.log(self.start[states] / chances[states]))

    @cached_property
    def _rates(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The tilt in force, and under it the rates of claims, payments and switches."""
        r = self.tilt.rates * self.is_tilted
        if len(self.claims) == 1:
            log_mgf = self.claims[0].log_mgf(r) if r.any() else r
        else:
            log_mgf = floats([law.log_mgf(x) if x else 0.0 for law, x in zip(self.claims, r, strict=True)])
        discount = np.exp(self.premium.log_mgf(-r)) if self.premium and r.any() else 1.0
        h = self.tilt.eigenvector ** int(self.is_tilted)
        switching = np.zeros((r.size, 0)) if self.switching is None else self.switching * h / h[:, None]
        return r, self.claim_rates * np.exp(log_mgf), self.arrival_rates * discount, switching

    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        tilts, claim_rates, arrival_rates, switching = self._rates
        jump_rates = claim_rates + arrival_rates * self.every_payment
        if self.switching is None:
            during, after = np.broadcast_to(states, (steps, states.size)), None
        else:
            chain = _walk_chain(rng, switching, jump_rates, states, steps)
            during, after = chain[:-1], chain[1:]
        by_state = states if after is None else during
        r = tilts[by_state] if np.ptp(tilts) else float(tilts[0])

        waits = rng.standard_exponential(during.shape) / (jump_rates + switching.sum(axis=1))[by_state]
        income, claims = self.steady * waits, self._draw_claims(rng, during, r)
        if self.premium and self.every_payment:
            paid = rng.random(during.shape) * jump_rates[by_state] < arrival_rates[by_state]
            claims[paid] = -self.premium.sample(rng, int(paid.sum()))
        elif self.premium:
            income += self.premium.sample_sums(rng, rng.poisson(arrival_rates[by_state] * waits), -r)
        if after is not None:
            claims[after != during] = 0.0
        if not self.is_tilted:
            return Block(waits, income, claims, None, after)

        # The exact likelihood ratio, whether or not the tilt is exactly R.
        extra_rate = claim_rates - self.claim_rates + arrival_rates - self.arrival_rates - tilts * self.steady
        if self.switching is not None:
            extra_rate += (switching - self.switching).sum(axis=1)
        log_weights = r * (income - claims) + extra_rate[by_state] * waits
        if after is not None:
            log_h = np.log(self.tilt.eigenvector)
            log_weights += log_h[during] - log_h[after]
        return Block(waits, income, claims, log_weights, after)

    def _draw_claims(self, rng: Generator, states: Ints, r: float | Floats) -> Floats:
        if len(self.claims) == 1:
            return self.claims[0].sample_tilted(rng, r, states.shape)
        claims = np.empty(states.shape)
        for state, law in enumerate(self.claims):
            here = states == state
            claims[here] = law.sample_tilted(rng, float(self._rates[0][state]), int(here.sum()))
        return claims

    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        return self.steady * elapsed

    def flows(self) -> Flows:
        return Flows(self.claims, self.claim_rates, self.steady, self.arrival_rates, self.premium, self.switching)

    @cached_property
    def _unprofitable(self) -> Flags:
        payments = self.arrival_rates * self.premium.mean if self.premium else 0.0
        return self.steady + payments <= self.claim_rates * self.claims[0].mean * (1 + _BREAK_EVEN)

    @property
    def can_stop(self) -> bool:
        return self.losing or bool(self.tilt.rates.any())

    def doomed(self, states: Ints) -> Flags:
        some_survive = self.switching is None and not self._unprofitable.all()
        return self._unprofitable[states] if some_survive else super().doomed(states)

    def log_risk(self, surplus: Floats, states: Ints) -> Floats:
        h = self.tilt.eigenvector
        return floats(np.log(h / h.min())[states] - self.tilt.rates[states] * surplus)

    def log_scale(self, capital: Floats) -> Floats:
        return floats(-self.tilt.rates.min() * capital)

    @property
    def rare_weight(self) -> float:
        if self.switching is None:
            return 0.0
        # Slow switching makes the eigenvector uneven: the tilt then shuns the safe states, and ruin there weighs much.
        h = self.tilt.eigenvector
        ratio = float(h[self.start > 0].max() / h.min())
        return ratio if ratio > _EVEN_ENOUGH else 0.0

    def _tilt_helps(self, capital: Floats) -> Flags:
        """Plain paths take far longer to end, so they are better only where one tilted path can outweigh many."""
        return np.asarray(self.rare_weight * np.exp(self.log_scale(capital)) < _HEAVIEST)

    def tilted(self, capital: float) -> Motion | None:
        return replace(self, is_tilted=True) if self.tilt.rates.any() and self._tilt_helps(floats(capital)) else None

    def bands(self, capital: Floats) -> list[Floats]:
        helped = self._tilt_helps(capital)
        return [band for band in (capital[~helped], capital[helped]) if band.size]

    def detailed(self) -> Motion:
        return replace(self, every_payment=True)


def _walk_chain(rng: Generator, switching: Floats, jump_rates: Floats, states: Ints, steps: int) -> Ints:
    """The states before and after each event; an event that keeps the state is a claim or a payment."""
    bounds = np.cumsum(switching, axis=1)
    leaving = np.maximum(bounds[:, -1] / (bounds[:, -1] + jump_rates), _LEAST_LEAVING)
    changes = np.zeros((steps + 1, states.size), dtype=np.int64)
    changes[0] = states
    path, event = np.arange(states.size), np.zeros(states.size, dtype=np.int64)
    while path.size:  # one round for each switch, not for each event
        event = event + rng.geometric(leaving[states])
        path, event, states = (part[event <= steps] for part in (path, event, states))
        pick = rng.random(path.size) * bounds[states, -1]
        entered = (bounds[states, :-1] <= pick[:, None]).sum(axis=1)
        changes[event, path], states = entered - states, entered
    return np.cumsum(changes, axis=0)
