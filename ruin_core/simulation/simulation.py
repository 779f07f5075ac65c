"""The public face of the engine: the theory's questions, answered by Monte Carlo."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import number, numbers, store_numbers, whole_number
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.estimate import Estimate, Kind, V, require_whole, shaped_like
from ruin_core.laws import Law
from ruin_core.quantities import QUANTITIES, Sample
from ruin_core.simulation import paths as whole_paths
from ruin_core.simulation.estimators import FEWEST_RUINS, Figures, Tally
from ruin_core.simulation.experiment import Experiment, Outcome, Result, Summary
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.runner import Meter, Runner

MAX_PATHS = 100_000_000
MAX_POINTS = 1000  # capitals, horizons or sizes in one question
_MOST_FAN_PATHS = 4000


class Simulated(Protocol):
    """What the engine needs of a model."""

    @property
    def loading(self) -> float: ...

    @property
    def claim_laws(self) -> tuple[Law, ...]: ...

    def motion(self) -> Motion: ...

    def require_defined(self, quantity: str) -> None: ...


_SUMMARIES: dict[Sample, Summary] = {
    "ruin": lambda paths: (paths.weight, []),
    "time": lambda paths: (paths.weight, [paths.time, paths.time**2]),
    "deficit": lambda paths: (paths.weight, [paths.deficit, floats(paths.deficit > 0)]),
    "loans": lambda paths: (
        paths.weight,
        [
            paths.recovery,
            paths.largest_loan,
            floats(paths.largest_loan > paths.deficit * (1 + 1e-9)),
            floats(paths.deficit > 0),
        ],
    ),
}


def _by_noise(paths: Outcome) -> tuple[Floats, list[Floats]]:
    return paths.weight * (paths.deficit == 0), []


def _by_claim(paths: Outcome) -> tuple[Floats, list[Floats]]:
    return paths.weight * (paths.deficit > 0), []


@dataclass(frozen=True)
class Simulation:
    """Seeded Monte Carlo for any model. Its methods are named like the model's own.

    Use it where the model raises `NoTheory`, to check a theory's figure, or to draw paths.

    Attributes:
        model: The insurer to simulate.
        paths: How many to simulate. Fewer are used if they would exceed `budget`; each result says how many.
        seed: The same seed gives the same figures within one release.
        importance_sampling: Make ruin common and weight the paths, wherever a valid way to do so exists.
        budget: About the most claims to draw for one answer.
        progress: Called with the fraction done, on the calling thread. An exception from it cancels the run.
        threads: By default the number of cores, up to four. It does not change the result.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> chance = Simulation(insurer, paths=2000, seed=1).ruin_probability(10)
    >>> round(chance.value, 2), chance.paths
    (0.16, 2000)
    """

    model: Simulated
    paths: int = 10_000
    seed: int = 0
    importance_sampling: bool = True
    budget: float = 1e9
    progress: Callable[[float], object] | None = field(default=None, compare=False)
    threads: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not hasattr(self.model, "motion"):
            raise InvalidInput("model must be a ruin model, such as Classical(...).")
        whole_number("paths", self.paths, 10, MAX_PATHS)
        whole_number("seed", self.seed, 0, 2**63 - 1)
        whole_number("threads", 1 if self.threads is None else self.threads, 1, 256)
        store_numbers(self, "budget", low=1e5, high=1e13)

    def ruin_probability(self, capital: V) -> Estimate[V]:
        """The chance of ruin ever, from one `capital` or an array. If paths were cut short, `horizon` says where.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.ruin_probability(5).value, 2)
        0.04
        """
        return shaped_like(capital, self._by_capital(capital, math.inf, "ruin", None))

    def ruin_by_horizon(self, capital: V | float, horizon: V | float) -> Estimate[V]:
        """The chance of ruin from a `capital` by the time `horizon`. Either may be an array, but not both.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.ruin_by_horizon(5, 10).value, 2)
        0.04
        """
        horizons, asked = numbers("horizon", horizon, low=0, most=MAX_POINTS), floats(capital)
        question: Any = horizon if np.ndim(horizon) else capital
        if not np.ndim(horizon):
            return shaped_like(question, self._by_capital(asked, float(horizons[0]), "ruin", None))

        def summary(paths: Outcome) -> tuple[Floats, list[Floats]]:
            return paths.weight * (paths.time <= horizons), []

        result = self._experiment(_one_capital(capital), horizons.max(), "ruin", summary, horizons.size)
        return shaped_like(question, self._estimate(horizons, result.probability(), result, "lower_bound"))

    def ruin_by_noise(self, capital: V) -> Estimate[V]:
        """The chance from this `capital` of a ruin that leaves no deficit, as only the noise of `Perturbed` does.

        >>> insurer = Perturbed(premium_rate=2, claim_rate=1, claim_size=Exponential(1), volatility=1)
        >>> round(Simulation(insurer).ruin_by_noise(5).value, 2)
        0.02
        """
        return shaped_like(capital, self._by_capital(capital, math.inf, "deficit", None, _by_noise))

    def ruin_by_claim(self, capital: V) -> Estimate[V]:
        """The rest of the chance of ruin from this `capital`: that a claim takes the surplus below zero.

        >>> insurer = Perturbed(premium_rate=2, claim_rate=1, claim_size=Exponential(1), volatility=1)
        >>> round(Simulation(insurer).ruin_by_claim(5).value, 2)
        0.05
        """
        return shaped_like(capital, self._by_capital(capital, math.inf, "deficit", None, _by_claim))

    def mean_time_to_ruin(self, capital: V) -> Estimate[V]:
        """The mean time until ruin from this `capital`, given ruin: how much warning there is.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.mean_time_to_ruin(4).value)
        3
        """
        return self._given_ruin("mean_time_to_ruin", capital, lambda tally: tally.mean(1))

    def sd_time_to_ruin(self, capital: V) -> Estimate[V]:
        """The standard deviation of the time of ruin from this `capital`, given ruin.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.sd_time_to_ruin(2).value)
        3
        """
        return self._given_ruin("sd_time_to_ruin", capital, lambda tally: tally.deviation(1, 2))

    def mean_deficit(self, capital: V) -> Estimate[V]:
        """The mean shortfall at the moment of ruin from this `capital`, given ruin: the first loan needed.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.mean_deficit(4).value)
        1
        """
        return self._given_ruin("mean_deficit", capital, lambda tally: _mean_of_deficits(tally, FEWEST_RUINS))

    def mean_recovery_time(self, capital: V) -> Estimate[V]:
        """The mean time from ruin until the surplus is back at zero, having started with this `capital`.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.mean_recovery_time(4).value)
        1
        """
        # About one recovery in 1/θ lasts so long that it carries the mean, and the sample must hold some of those.
        fewest = FEWEST_RUINS / min(max(self.model.loading, 1e-12), 1.0)
        motion = self._motion
        fewest *= 1 + motion.noise / (motion.event_rate * motion.claim_mean**2)  # Noise makes them rarer still.
        return self._given_ruin("mean_recovery_time", capital, lambda tally: _mean_of_deficits(tally, fewest))

    def mean_largest_loan(self, capital: V) -> Estimate[V]:
        """The mean of the deepest shortfall between ruin from this `capital` and recovery: all that must be borrowed.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.mean_largest_loan(4).value)
        1
        """
        return self._given_ruin("mean_largest_loan", capital, lambda tally: tally.mean(2))

    def second_loan_probability(self, capital: V) -> Estimate[V]:
        """The chance, given ruin from this `capital`, that the shortfall deepens before it is repaid.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> round(simulation.second_loan_probability(4).value, 1)
        0.2
        """
        return self._given_ruin("second_loan_probability", capital, lambda tally: tally.share(3))

    def deficit_survival(self, capital: float, sizes: V) -> Estimate[V]:
        """P(deficit > size | ruin) from one `capital`, for each of the `sizes`: whether a credit line would do.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> simulation.deficit_survival(5, [1, 2]).value.round(1)
        array([0.4, 0.1])
        """
        return self._survival("deficit_survival", capital, sizes, lambda paths: paths.deficit)

    def largest_loan_survival(self, capital: float, sizes: V) -> Estimate[V]:
        """P(largest loan > size | ruin) from one `capital`, for each of the `sizes`.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> simulation.largest_loan_survival(5, [1, 2]).value.round(1)
        array([0.4, 0.2])
        """
        return self._survival("largest_loan_survival", capital, sizes, lambda paths: paths.largest_loan)

    def sample_paths(self, capital: float, horizon: float, count: int = 20) -> list[whole_paths.SamplePath]:
        """For a chart: `count` unweighted paths from one `capital`, each to its ruin or the time `horizon`.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> [float(path.surplus[0]) for path in simulation.sample_paths(5, horizon=10, count=3)]
        [5.0, 5.0, 5.0]
        """
        start, end = number("capital", capital, low=0), number("horizon", horizon)
        count = whole_number("count", count, 1, MAX_POINTS)
        return whole_paths.sample_paths(self._motion, self._runner.generator(2), count, start, end, Meter(self.budget))

    def surplus_quantiles(self, capital: float, times: ArrayLike, levels: ArrayLike) -> Floats:
        """For a fan chart: quantiles of the surplus from one `capital`, as an array of `levels` × `times`.

        They come from up to 4,000 paths. Ruined paths carry on below zero.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> simulation.surplus_quantiles(5, times=[1, 5, 10], levels=[0.05, 0.95]).shape
        (2, 3)
        """
        start, shares = number("capital", capital, low=0), numbers("levels", levels, 0, 1, MAX_POINTS)
        distinct, order = np.unique(numbers("times", times, low=0, most=MAX_POINTS), return_inverse=True)

        def chunk(rng: Generator, paths: int, meter: Meter) -> Floats:
            return whole_paths.surplus_at(self._motion, rng, paths, start, distinct, meter)

        runner = replace(self._runner, paths=min(self.paths, _MOST_FAN_PATHS))
        surplus = np.hstack(list(runner.run(chunk, runner.pilot(chunk)[1], distinct.size)))
        return floats(np.quantile(surplus, shares, axis=1)[:, order])

    def ruin_episode(self, capital: float) -> whole_paths.RuinEpisode:
        """An illustration of ruin, a second loan and recovery. If ruin is out of reach, it starts from less `capital`.

        >>> simulation = Simulation(Classical(premium_rate=2, claim_rate=1, claim_size=Exponential(1)))
        >>> episode = simulation.ruin_episode(5)
        >>> episode.largest_loan > episode.deficit > 0
        True
        """
        self.model.require_defined("second_loan_probability")
        return whole_paths.ruin_episode(self._motion, self._runner.generator(3), number("capital", capital, low=0))

    @cached_property
    def _motion(self) -> Motion:
        return self.model.motion()

    @cached_property
    def _runner(self) -> Runner:
        return Runner(int(self.paths), int(self.seed), self.budget, self.threads, self.progress)

    @cached_property
    def _results(self) -> dict[tuple[bytes, float, Summary], list[Result]]:
        return {}

    def _experiment(
        self, capital: Floats, horizon: float, needs: Sample, summary: Summary, width: int = 1, bands: int = 1
    ) -> Result:
        runner = replace(self._runner, budget=self.budget / bands)
        loading = self.model.loading
        return Experiment(
            self._motion, loading, runner, self.importance_sampling, capital, horizon, summary, needs, width
        ).run()

    def _by_capital(
        self,
        capital: ArrayLike,
        horizon: float,
        needs: Sample,
        read: Callable[[Tally], Figures] | None,
        summary: Summary | None = None,
    ) -> Estimate[Floats]:
        asked = numbers("capital", capital, low=0, most=MAX_POINTS)
        distinct, order = np.unique(asked, return_inverse=True)
        summary = summary or _SUMMARIES[needs]
        key = distinct.tobytes(), horizon, summary
        if key not in self._results:
            bands = self._motion.bands(distinct) if self.importance_sampling else [distinct]
            self._results[key] = [self._experiment(band, horizon, needs, summary, bands=len(bands)) for band in bands]
        results = self._results[key]
        parts = [read(part.tally) if read else part.probability() for part in results]
        figures = Figures(*(np.concatenate(column)[order] for column in zip(*parts, strict=True)))
        weakest = min(reversed(results), key=lambda part: (part.cut_at or math.inf, part.tally.paths))
        weakest = weakest._replace(method=", or ".join(dict.fromkeys(part.method for part in results)))
        return self._estimate(asked, figures, weakest, "partial" if read else "lower_bound")

    def _given_ruin(self, quantity: str, capital: V, read: Callable[[Tally], Figures]) -> Estimate[V]:
        self.model.require_defined(quantity)
        asked = QUANTITIES[quantity]
        estimate = _unless_too_few(self._by_capital(capital, math.inf, asked.sample or "ruin", read))
        order = 2 * asked.moment + 1  # the claims' moment that the estimate's own variance takes
        if asked.moment and any(law.heavy_tailed and math.isinf(law.moment(order)) for law in self.model.claim_laws):
            estimate = replace(estimate, method=f"{estimate.method}; with so heavy a tail the interval is too narrow")
        return shaped_like(capital, estimate)

    def _survival(self, quantity: str, capital: float, sizes: V, amount: Callable[[Outcome], Floats]) -> Estimate[V]:
        self.model.require_defined(quantity)
        needs = QUANTITIES[quantity].sample or "ruin"
        asked = numbers("sizes", sizes, low=0, most=MAX_POINTS)

        def summary(paths: Outcome) -> tuple[Floats, list[Floats]]:
            return paths.weight, [floats(amount(paths) > asked)]

        result = self._experiment(_one_capital(capital), math.inf, needs, summary, asked.size)
        return shaped_like(sizes, _unless_too_few(self._estimate(asked, result.tally.share(1), result, "partial")))

    def _estimate(self, at: Floats, figures: Figures, result: Result, if_cut: Kind) -> Estimate[Floats]:
        paths = result.tally.paths
        cut = f" (of {self.paths:,} asked for: the budget allows no more)" if paths < self.paths else ""
        reach = f"; it could only follow paths to time {result.cut_at:,.10g}" if result.cut_at else ""
        method = f"{result.method}{reach}; {paths:,} paths{cut}, seed {self.seed}"
        return Estimate(*figures, at, method, "simulation", paths, result.cut_at, if_cut if result.cut_at else "whole")


def _mean_of_deficits(tally: Tally, fewest: float) -> Figures:
    """The first feature's mean, if the `fewest` ruins left a deficit, as the last feature tells."""
    return tally.mean(1, fewest * np.maximum(tally.first[0], 1e-100) / np.maximum(tally.first[-1], 1e-200))


def _one_capital(capital: Any) -> Floats:
    return floats([number("capital", capital, low=0)])


def _unless_too_few(estimate: Estimate[Floats]) -> Estimate[Floats]:
    if np.isnan(estimate.value).all():
        require_whole(estimate)
        raise NoAnswer(
            f"Of {estimate.paths:,} simulated paths, too few were ruined to give this figure. "
            "Use more paths or less capital."
        )
    return estimate
