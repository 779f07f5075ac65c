"""Good and bad times: a Markov chain sets the claim rate and the claim law."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse.csgraph import connected_components

from ruin_core.arrays import Floats, floats
from ruin_core.averages import HasAverages
from ruin_core.cached import cached_property
from ruin_core.checks import LARGEST, choice, numbers, records, store, store_numbers, text
from ruin_core.errors import InvalidInput, NoTheory
from ruin_core.estimate import Estimate, computed
from ruin_core.laws import Law, with_average
from ruin_core.models.classical import Variant
from ruin_core.models.random_premiums import LADDER_FIGURES, Earning, from_ladder
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.poisson_motion import PoissonMotion, Tilt
from ruin_core.solvers.exponential_sum import ExponentialSum
from ruin_core.solvers.modulated import Ladder, solve_ladder
from ruin_core.solvers.modulated_transform import ModulatedTransform, modulated_transform
from ruin_core.solvers.roots import positive_root

MAX_STATES = 10
STATIONARY = "stationary"
BY_TRANSFORM = "Laplace transform of the regimes' equations, inverted numerically"
_EXACT_ENOUGH = 1e-8  # a closed form with more rounding than this gives way to the transform
_ROUGHEST_DEFICIT = 0.01


@dataclass(frozen=True)
class State:
    """The claims of one regime, for `Regimes`.

    Args:
        name: What `start` calls it.
        claim_rate: The average number of claims per time unit while it lasts.
        claim_size: The law of one claim while it lasts.

    >>> State(name="storm", claim_rate=3, claim_size=Exponential(2)).claim_size.mean
    2.0
    """

    name: str
    claim_rate: float
    claim_size: Law

    def __post_init__(self) -> None:
        if not text("name", self.name).strip() or self.name == STATIONARY:
            raise InvalidInput(f"Give each state a name other than {STATIONARY!r}.")
        store_numbers(self, "claim_rate")
        with_average("claim_size", self.claim_size)


@dataclass(frozen=True, kw_only=True)
class Regimes(Variant):
    """Claims that depend on a state, which switches at random. Use it for good and bad spells that last.

    One state may lose money; only the long-run average must not.

    Args:
        premium_rate: The steady premium per time unit, which may be 0.
        states: 2 to 10 of `State`.
        switching: The rates of moving from the row's state to the column's. The diagonal is ignored.
        start: A state's name, or "stationary" to draw one by its long-run share.
        premium_arrival_rate, premium_size: Random payments, as in `RandomPremiums`. Give both or neither.

    >>> states = State("calm", 0.5, Exponential(1)), State("storm", 3, Exponential(1))
    >>> insurer = Regimes(premium_rate=1.2, states=states, switching=((0, 0.1), (0.4, 0)))
    >>> insurer.stationary.round(2), round(insurer.ruin_probability(10).value, 4)
    (array([0.8, 0.2]), 0.4447)
    """

    name = "regimes"
    states: tuple[State, ...]
    switching: tuple[tuple[float, ...], ...]
    start: str = STATIONARY
    premium_arrival_rate: float | None = None
    premium_size: Law | None = None

    def __post_init__(self) -> None:
        store(self, {"states": records("states", self.states, State, 2, MAX_STATES)})
        names = [state.name for state in self.states]
        if len(set(names)) < len(names):
            raise InvalidInput("Two states have the same name; give each its own.")
        choice("start", self.start, [*names, STATIONARY])
        store(self, {"switching": _checked_switching(self.switching, len(names))})
        if (self.premium_arrival_rate is None) != (self.premium_size is None):
            raise InvalidInput("Random premiums need both premium_arrival_rate and premium_size; give both or neither.")
        if self.premium_size is not None:
            store_numbers(self, "premium_arrival_rate")
            with_average("premium_size", self.premium_size)
        super().__post_init__()

    @classmethod
    def like(cls, insurer: HasAverages, year: float = 365.0) -> Self:
        """Good spells of nine months with 5% fewer claims, and bad ones of three with 15% more."""
        good, bad = (
            State(name, insurer.claim_rate * factor, insurer.claim_size)
            for name, factor in (("good", 0.95), ("bad", 1.15))
        )
        return cls(premium_rate=insurer.premium_rate, states=(good, bad), switching=((0, 4 / 3 / year), (4 / year, 0)))

    @cached_property
    def stationary(self) -> Floats:
        """The long-run share of time spent in each state."""
        # Grassmann, Taksar and Heyman's elimination never subtracts, so rare states keep their digits.
        rates, count = floats(self.switching), len(self.states)
        for last in range(count - 1, 0, -1):
            rates[:last, last] /= rates[last, :last].sum()
            rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
        shares = np.ones(count)
        for state in range(1, count):
            shares[state] = shares[:state] @ rates[:state, state]
        return floats(shares / shares.sum())

    @property
    def expected_claims(self) -> float:
        return float(self.stationary @ [state.claim_rate * state.claim_size.mean for state in self.states])

    @property
    def _claim_rates(self) -> Floats:
        return floats([state.claim_rate for state in self.states])

    @property
    def _claim_rate(self) -> float:
        return float(self.stationary @ self._claim_rates)

    @property
    def claim_laws(self) -> tuple[Law, ...]:
        return tuple(state.claim_size for state in self.states)

    @property
    def random_income(self) -> float:
        return (
            self.premium_arrival_rate * self.premium_size.mean
            if self.premium_size and self.premium_arrival_rate
            else 0.0
        )

    @property
    def _generator(self) -> Floats:
        rates = floats(self.switching)
        return floats(rates - np.diag(rates.sum(axis=1)))

    @property
    def _start(self) -> Floats:
        return (
            self.stationary if self.start == STATIONARY else floats([state.name == self.start for state in self.states])
        )

    @property
    def _earnings(self) -> Earning:
        return Earning(self.premium_rate, self.premium_arrival_rate, self.premium_size)

    def with_claims(self, change: Callable[[Law], Law]) -> Self:
        return replace(self, states=tuple(replace(state, claim_size=change(state.claim_size)) for state in self.states))

    def _with_frequency(self, factor: float) -> Self:
        return replace(
            self, states=tuple(replace(state, claim_rate=state.claim_rate * factor) for state in self.states)
        )

    def _with_pace(self, factor: float) -> Self:
        arrivals = self.premium_arrival_rate and self.premium_arrival_rate * factor
        return replace(self._with_frequency(factor), premium_arrival_rate=arrivals)

    def with_income(self, steady: float, random: float) -> Self:
        return replace(
            self, premium_rate=steady, premium_size=self.premium_size and self._payments(self.premium_size, random)
        )

    def _growth(self, r: float) -> tuple[float, Floats]:
        """The growth rate of E exp(r·loss), and its eigenvector."""
        claims = [state.claim_rate * np.expm1(min(state.claim_size.log_mgf(r), 200)) for state in self.states]
        own = floats(claims) + self._earnings(-r)
        values, vectors = np.linalg.eig(self._generator + np.diag(own))
        vector = np.abs(vectors[:, values.real.argmax()].real) + 1e-300
        # The same eigenvalue with Q averaged out, so that fast switching costs no digits.
        return float(self.stationary @ (own * vector) / (self.stationary @ vector)), vector

    @cached_property
    def decay_rate(self) -> float:
        if self.loading <= 0 or self._heavy_tailed:
            return 0.0
        guess = min(self.loading, 1.0) / max(law.mean for law in self.claim_laws)
        limit = min(law.mgf_limit for law in self.claim_laws)
        return positive_root(lambda r: self._growth(r)[0], self.expected_claims - self.expected_income, guess, limit)

    @cached_property
    def _ladder(self) -> Ladder:
        phases = [found for law in self.claim_laws if (found := law.phases) is not None]
        if len(phases) < len(self.states):
            raise NoTheory("Under regimes this has a formula for phase-type claims only, such as Erlang.")
        return solve_ladder(
            self._generator, self._claim_rates, phases, self._earnings, self._start, min(self.loading, 1)
        )

    @cached_property
    def _closed_form(self) -> ExponentialSum:
        return self._ladder.curve

    @cached_property
    def _transform(self) -> ModulatedTransform | None:
        """The method for any claim law, or None where the closed form is the better one."""
        try:
            rounding = self._ladder.rounding
        except NoTheory:
            return self._solved_transform()
        if rounding > _EXACT_ENOUGH:
            with suppress(NoTheory):
                return self._solved_transform()
        return None

    def _solved_transform(self) -> ModulatedTransform:
        payments = (self.premium_arrival_rate or 0.0, self.premium_size)
        chain = (self._generator, self.stationary, self._start)
        return modulated_transform(
            *chain, self._claim_rates, self.claim_laws, self.premium_rate, *payments, self.decay_rate
        )

    def _ruin_probability(self, capital: Floats) -> Estimate[Floats]:
        if self._transform:
            return computed(capital, *self._transform.ruin_probability(capital), BY_TRANSFORM, 1.0)
        formula = self._closed_form
        return computed(capital, *formula.with_error(capital), "closed form from a matrix Riccati equation", 1.0)

    def _theory_given_ruin(self, quantity: str, capital: Floats) -> Estimate[Floats]:
        if self.loading <= 0 or quantity not in LADDER_FIGURES:
            return super()._theory_given_ruin(quantity, capital)
        if quantity != "mean_deficit" or not self._transform:
            return from_ladder(self._ladder, quantity, capital)
        if self._memoryless_mean:
            return super()._theory_given_ruin(quantity, capital)
        value, error = self._transform.mean_deficit(capital)
        if not np.all(error < _ROUGHEST_DEFICIT * value):
            raise NoTheory("Ruin is too rare at this capital for the theory to resolve the deficit.")
        return computed(capital, value, error, BY_TRANSFORM)

    def motion(self) -> Motion:
        count, laws = len(self.states), self.claim_laws
        eigenvector = self._growth(self.decay_rate)[1] if self.decay_rate else np.ones(count)
        return PoissonMotion(
            laws if len(set(laws)) > 1 else laws[:1],
            self._claim_rates,
            self.premium_rate,
            np.full(count, self.premium_arrival_rate or 0.0),
            self.premium_size,
            self._start,
            Tilt(np.full(count, self.decay_rate), eigenvector),
            floats(self.switching),
            losing=self.loading < 0,
        )


def _checked_switching(rows: object, count: int) -> tuple[tuple[float, ...], ...]:
    shape = f"switching must have {count} rows of {count} rates, one for each state."
    if not isinstance(rows, list | tuple | np.ndarray) or len(rows) != count:
        raise InvalidInput(shape)
    checked = [numbers("Each row of switching", row, low=-LARGEST) for row in rows]
    if any(row.size != count for row in checked):
        raise InvalidInput(shape)
    rates = np.array(checked)
    np.fill_diagonal(rates, 0.0)
    numbers("A switching rate", rates.ravel(), low=0)
    rates[rates < 1e-30] = 0.0
    if connected_components(rates > 0, connection="strong")[0] > 1:
        raise InvalidInput("Every state must be reachable from every other: set more switching rates above 0.")
    return tuple(map(tuple, rates.tolist()))
