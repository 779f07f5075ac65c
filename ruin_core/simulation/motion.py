"""How a surplus moves: what a model tells the engine."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Flags, Floats, Ints
from ruin_core.laws import Law
from ruin_core.simulation.flows import Flows


class Lows(NamedTuple):
    """Poisson claims of this law, and the chance that the surplus ever falls to another new low."""

    claims: Law
    chance: float


class Bridges(NamedTuple):
    """Noise during the waits: how far each took the surplus below where it began, and the tilt of their weights."""

    dips: Floats
    tilt: float


class Block(NamedTuple):
    """The next events of some paths; every array is events × paths."""

    waits: Floats
    income: Floats  # earned during the wait
    claims: Floats  # paid at its end; a premium payment is negative
    log_weights: Floats | None = None  # each event's log likelihood ratio, under a tilt
    states: Ints | None = None  # after each event, if states change
    bridges: Bridges | None = None

    @property
    def cost(self) -> int:
        """The work of drawing it, in plain events."""
        if self.states is None:
            return self.waits.size * (2 if self.bridges else 1)
        return 2 * self.waits.size + 500 * int(np.count_nonzero(np.diff(self.states[:, 0])))


class Start(NamedTuple):
    """Fresh paths, and the plain motion that knows their states."""

    motion: "Motion"
    states: Ints
    log_weights: Floats


class Motion(ABC):
    """Amounts are discounted to time 0, so ruin is always "total loss above the starting capital"."""

    claim_mean: float
    event_rate: float
    noise = 0.0  # the variance of any Brownian noise, per unit of time

    @abstractmethod
    def advance(self, rng: Generator, states: Ints, clocks: Floats, steps: int) -> Block:
        """Up to `steps` events for each path."""

    @abstractmethod
    def earn(self, elapsed: Floats, since: Floats) -> Floats:
        """The steady income in the `elapsed` time after an event at time `since`."""

    def flows(self) -> Flows:
        """The same motion as rates, for walking it in strides."""
        raise NotImplementedError

    def time_to_earn(self, amount: Floats) -> Floats:
        return amount / self.earn(np.ones(1), np.zeros(1))

    def growth(self, clocks: Floats) -> Floats | float:
        """What a discounted amount is worth at these times."""
        return 1.0

    def begin(self, rng: Generator, paths: int, favour_risk: bool) -> Start:
        """With `favour_risk`, rare starting states may be drawn more often and weighted down."""
        return Start(self, np.zeros(paths, dtype=np.int64), np.zeros(paths))

    @property
    def can_stop(self) -> bool:
        """Whether every path ends: ruined, or so far ahead that `log_risk` is negligible."""
        return False

    def log_risk(self, surplus: Floats, states: Ints) -> Floats:
        """A proven upper bound on the log probability of ruin from this surplus."""
        return np.zeros(surplus.shape)

    def log_scale(self, capital: Floats) -> Floats:
        """About the log of the largest weight that a tilted path ruined from this capital can carry."""
        return self.log_risk(capital, np.zeros(capital.size, dtype=np.int64))

    @property
    def rare_weight(self) -> float:
        """A weight, over that scale, which a tilted path can carry but too seldom to count on seeing it."""
        return 0.0

    def doomed(self, states: Ints) -> Flags:
        """Paths whose state alone makes ruin certain, while others may survive."""
        return np.zeros(states.size, dtype=bool)

    def tilted(self, capital: float) -> "Motion | None":
        """A weighted motion under which ruin from this capital is common, if there is one."""
        return None

    def bands(self, capital: Floats) -> list[Floats]:
        """Increasing capitals in groups, each of which one tilt can serve."""
        return [capital]

    @property
    def lows(self) -> Lows | None:
        """The walk of successive new lows, where its law is known and its claims are heavy-tailed."""
        return None

    def detailed(self) -> "Motion":
        """The same motion with every premium payment as an event of its own."""
        return self

    def drawn(self, horizon: float) -> "Motion":
        """The same motion with all the events that a chart of this length should show."""
        return self.detailed()
