"""Ruin of an insurer that follows one model for a time, and another from then on.

The chance is that of ruin in the first period, plus that of surviving it and being ruined later, from the surplus
reached. The second part is computed for the classical and perturbed models, and simulated for the others.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ruin_core.arrays import Flags, Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.errors import NoAnswer, NoTheory
from ruin_core.estimate import Z_95, Estimate, computed, require_whole
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.models import Classical, Dependent, Model, Perturbed, Regimes
from ruin_core.questions.capital import required_capital
from ruin_core.questions.capital_range import first_top, next_top
from ruin_core.questions.subject import WIDEST_DOUBT, model_of, ruin, theory_else_simulation
from ruin_core.simulation import Simulation
from ruin_core.simulation.period_ends import period_ends
from ruin_core.simulation.runner import Runner
from ruin_core.solvers.later_ruin import LaterRuin, ruin_after
from ruin_core.solvers.lattice import Approximate

_NEGLIGIBLE = 1e-4  # an error that the simulation would not improve on
_MORE_PATHS = 4  # than the simulation's own, since these are not weighted towards ruin
_MOST_PATHS = 100_000  # each is held for every capital
_MOST_SWINGS = 8.0  # standard deviations of any noise
_TABLE_POINTS = 48
_UNSEEN_PATHS = 3.0  # the rule of three: so many paths may be expected where none was seen
_POINTS, _MOST_LOOKS = 33, 6
_GENTLE = 2.0  # the ratio of two neighbouring chances
_CLOSE_ENOUGH = 1e-4  # relative, in capital


@dataclass(frozen=True)
class TwoPeriods:
    """The model of `simulation` holds until the time `change`, and `then` from there to the `horizon`, or for ever."""

    simulation: Simulation
    then: Model
    change: float
    horizon: float | None

    def chance(self, capital: Floats) -> Estimate[Floats]:
        if self.horizon is None and self.then.ruin_floor == 1:
            return self.then.ruin_probability(capital)
        if isinstance(self.then, Dependent):
            raise NoAnswer(
                "This model draws its rates once and for all, and what follows a passing stress is not worked out for "
                "it. Let the stress last for good, or choose another model."
            )
        first = _whole_chance(self.simulation, capital, self.change)
        try:
            return self._computed(first, capital)
        except NoTheory:
            return self._simulated(first, capital)

    def required_capital(self, target: float) -> Estimate[float]:
        """Enclosed between capitals whose side of the target is certain, and interpolated between the nearest."""
        if self.horizon is None and self.then.ruin_floor >= target:
            return required_capital(self.then, target)  # It says why none is enough.
        curve = self._reaching(target)
        if curve.high[0] <= target:
            return replace(curve[0], value=0.0, error=0.0, low=0.0, high=0.0, at=target)
        for _ in range(_MOST_LOOKS):
            if curve.source == "simulation" and _is_resolved(curve, target):
                break
            low = float(curve.at[curve.low > target].max(initial=curve.at[0]))
            high = float(curve.at[curve.high <= target].min(initial=curve.at[-1]))
            if high - low <= _CLOSE_ENOUGH * high or high - low > (curve.at[-1] - curve.at[0]) / 4:
                break
            curve = self.chance(np.linspace(low, high, _POINTS))
        low, value, high = (_crossing(curve.at, side, target) for side in (curve.low, curve.value, curve.high))
        error = max(high - value, value - low) + (curve.at[1] - curve.at[0]) / _POINTS
        if curve.source == "simulation":
            error /= Z_95
        else:
            low, high = max(value - error, 0.0), value + error
        method = f"inverse of the ruin probability ({curve.method})"
        return Estimate(value, error, low, high, target, method, curve.source, curve.paths)

    def _reaching(self, target: float) -> Estimate[Floats]:
        """A curve from no capital to one that is surely enough."""
        top = max(first_top(self._first, target, self.change), first_top(self.then, target, self._left))
        while (curve := self.chance(np.linspace(0, top, _POINTS))).high[-1] > target:
            if curve.high[-1] - curve.value[-1] > target > curve.value[-1]:
                raise NoAnswer("The chance of ruin is not known well enough to find the capital for so low a limit.")
            top = next_top(self.then, curve.at, curve.high, target)
        return curve

    @cached_property
    def _first(self) -> Model:
        return model_of(self.simulation)

    @property
    def _left(self) -> float | None:
        return None if self.horizon is None else self.horizon - self.change

    def _computed(self, first: Estimate[Floats], capital: Floats) -> Estimate[Floats]:
        model = self._first
        if not (isinstance(model, Classical | Perturbed) and first.source == "theory"):
            raise NoTheory("This model has no theory for a change in its parameters.")
        # The table reaches beyond any surplus, in powers of 16 so that a search meets the same table again.
        swing = _MOST_SWINGS * math.sqrt(model.noise_variance * self.change)
        most = capital.max() + model.premium_rate * self.change + swing + model.claim_size.mean
        reach = 16.0 ** math.ceil(math.log(2 * most, 16))
        later = _later_ruin(self.then.claim_laws[0], self.then, self._left, reach)
        per_claim, claims = model.premium_rate / model.claim_rate, model.claim_rate * self.change
        noise = model.noise_variance / (2 * model.claim_rate)
        after, error = ruin_after(model.claim_size, per_claim, claims, later, capital, noise)
        value, error = first.value + after, first.error + error
        if np.any(error > np.maximum(WIDEST_DOUBT * value, _NEGLIGIBLE)):
            raise NoTheory("The inversion is too rough here.")
        method = f"under the stress, {first.method}; after it, Laplace inversion in time and capital"
        return computed(capital, value, error, method, 1.0)

    def _simulated(self, first: Estimate[Floats], capital: Floats) -> Estimate[Floats]:
        asked = self.simulation
        wanted = min(_MORE_PATHS * asked.paths, _MOST_PATHS)
        runner = Runner(wanted, asked.seed, asked.budget, asked.threads, asked.progress)
        ends = period_ends(self._first.motion(), runner, float(np.median(capital)), self.change)
        surplus = np.maximum(capital[:, None] - ends.loss, 0) * ends.growth
        survives = ends.largest_loss <= capital[:, None]
        later, doubt = np.zeros(surplus.shape), np.zeros(surplus.shape)
        for then, paths in self._sequels(ends.state):
            if (chosen := survives & paths).any():
                later[chosen], doubt[chosen] = self._read_off(then, surplus[chosen])
        count = ends.loss.size
        value = np.minimum(first.value + later.mean(axis=1), 1.0)
        own = np.hypot(later.std(axis=1) / math.sqrt(count), doubt.mean(axis=1))
        low = value - np.hypot(first.value - first.low, Z_95 * own)
        high = value + np.hypot(first.high - first.value, np.maximum(Z_95 * own, _UNSEEN_PATHS / count))
        method = f"under the stress, {first.method}; then {count:,} paths start afresh from the surplus reached"
        error = (high - value) / Z_95
        return Estimate(value, error, np.maximum(low, 0), np.minimum(high, 1), capital, method, "simulation", count)

    def _sequels(self, states: Ints) -> list[tuple[Model, Flags]]:
        """The model that each path goes on under. A regime outlasts the change."""
        if isinstance(self.then, Regimes):
            return [(replace(self.then, start=state.name), states == at) for at, state in enumerate(self.then.states)]
        return [(self.then, np.ones(states.size, dtype=bool))]

    def _read_off(self, then: Model, surplus: Floats) -> Approximate:
        """The chance of later ruin from each surplus. Its table is dense at the least ones, which matter most."""
        grid = np.unique(np.quantile(surplus, np.linspace(0, 1, _TABLE_POINTS) ** 3))
        table = _whole_chance(replace(self.simulation, model=then), grid, self._left)
        logs = np.log(np.maximum(table.value, 1e-300))
        value = np.exp(np.interp(surplus, grid, logs))
        rougher = np.exp(np.interp(surplus, np.append(grid[::2], grid[-1]), np.append(logs[::2], logs[-1])))
        return Approximate(value, floats(np.interp(surplus, grid, table.error) + np.abs(value - rougher) / 3))


def _whole_chance(simulation: Simulation, capital: Floats, horizon: float | None) -> Estimate[Floats]:
    return require_whole(theory_else_simulation(lambda subject: ruin(subject, capital, horizon), simulation))


@cache_by_law(8)
def _later_ruin(law: Law, then: Model, horizon: float | None, reach: float) -> LaterRuin:
    def chance(surplus: Floats) -> Approximate:
        found = ruin(then, surplus, horizon)
        return Approximate(found.value, found.error)

    return LaterRuin.of(chance, law.mean / 4, reach)


def _is_resolved(curve: Estimate[Floats], target: float) -> bool:
    """Whether the curve crosses the target well away from no capital, and gently enough to interpolate."""
    after = int(np.argmax(curve.value <= target))
    return bool(curve.at[after] > curve.at[-1] / 8 and curve.value[after - 1] < _GENTLE * curve.value[after])


def _crossing(capital: Floats, chance: Floats, target: float) -> float:
    """Where a falling curve comes within the target for good, interpolated in logarithms."""
    above = np.flatnonzero(chance > target)
    if not above.size or above[-1] == capital.size - 1:
        return float(capital[-1 if above.size else 0])
    pair = [above[-1] + 1, above[-1]]
    return float(np.interp(math.log(target), np.log(np.maximum(chance[pair], 1e-300)), capital[pair]))
