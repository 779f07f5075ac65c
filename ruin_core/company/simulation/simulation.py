"""The company's questions, answered by Monte Carlo."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import number, numbers, store_numbers, whole_number
from ruin_core.company import assumptions
from ruin_core.company.assumptions import Assumptions, checked_target
from ruin_core.company.fan import Fan
from ruin_core.company.plan import LineYear, checked_years
from ruin_core.company.simulation.capital import closing_capitals, needed_capital
from ruin_core.company.simulation.claims import ClaimSource
from ruin_core.company.simulation.prices import Costs, treaty_costs
from ruin_core.company.simulation.reading import capital_within, chance_of_failure, quantile
from ruin_core.company.simulation.years import SimulatedYear, fair_results, weighted_results
from ruin_core.errors import InvalidInput
from ruin_core.estimate import Z_95, Estimate, V, shaped_like, with_note
from ruin_core.progress import Progress
from ruin_core.simulation.estimators import Figures, Tally
from ruin_core.simulation.runner import FEWEST_PATHS, Meter, OverBudget, Runner
from ruin_core.simulation.simulation import MAX_PATHS

T = TypeVar("T")

_MOST_STORED_FIGURES = 4_000_000  # for a quantile, which needs every path at once
_PRICING_SEEDS = 4


class _Sample(NamedTuple):
    """Years × paths; the standard error of each year's treaty prices, as a column; the paths' weights."""

    results: Floats
    price_errors: Floats
    weights: Floats

    def needs(self, plan: Assumptions, floors: Sequence[float]) -> Floats:
        """Each path's needed capital: as priced, and with the treaties at either end of their prices' interval."""
        shifts = (0.0, -Z_95, Z_95)
        return np.array([needed_capital(plan, self.results + z * self.price_errors, floors) for z in shifts])


@dataclass(frozen=True)
class CompanySimulation:
    """Seeded Monte Carlo for a `Company`, with methods named like its own. Use it to check the theory.

    Attributes:
        company: The `Company` to simulate.
        seed: The same seed gives the same figures.
        paths: How many to simulate. Fewer are used if they would exceed `budget`; each result says how many.
        importance_sampling: Make bad years and outsized claims common, and weight the paths.
        budget: About the most claims to draw for one answer.
        progress: Called with the fraction done, on the calling thread. An exception from it cancels the run.
        threads: By default the number of cores, up to four. It does not change the result.
        every_claim: Draw small claims one by one too, which is slow for a large book.

    >>> from ruin_core.company import Company, Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))])
    >>> round(CompanySimulation(company, paths=20_000).ruin_by_horizon(50, 1).value, 3)
    0.002
    """

    company: Assumptions
    paths: int = 10_000
    seed: int = 0
    importance_sampling: bool = True
    budget: float = 1e9
    progress: Progress | None = field(default=None, compare=False)
    threads: int | None = field(default=None, compare=False)
    every_claim: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.company, Assumptions):
            raise InvalidInput("company must be a Company. For a claim-by-claim model, use Simulation.")
        whole_number("paths", self.paths, 10, MAX_PATHS)
        whole_number("seed", self.seed, 0, 2**63 - 1)
        whole_number("threads", 1 if self.threads is None else self.threads, 1, 256)
        store_numbers(self, "budget", low=1e5, high=1e13)

    def ruin_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        """The chance of ruin. If no path was ruined, the value is 0 and `high` is what the chance lies below."""
        return shaped_like(capital, self._failure(capital, [0.0] * checked_years(horizon)))

    def breach_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        required = self.company.requirements(checked_years(horizon))
        return shaped_like(capital, self._failure(capital, [each.larger for each in required]))

    def below_minimum_by_horizon(self, capital: V, horizon: float) -> Estimate[V]:
        required = self.company.requirements(checked_years(horizon))
        return shaped_like(capital, self._failure(capital, [each.minimum for each in required]))

    def required_capital(self, target: float, horizon: float) -> Estimate[float]:
        target, years = checked_target(target), checked_years(horizon)

        def read(sample: _Sample) -> Floats:
            return np.array([*sample.needs(self.company, [0.0] * years)[:2], sample.weights])

        needs, repriced, weights = np.hstack(list(self._run(years, read, self.importance_sampling, stored=3)))
        figures = capital_within(needs, repriced, weights, target)
        return self._estimate(floats([target]), figures, years, weights.size, self.importance_sampling)[0]

    def expected_profit(self) -> Estimate[float]:
        def read(sample: _Sample) -> Floats:
            [results] = sample.results
            return np.array([results.size, results.sum(), results @ results])

        paths, first, second = np.sum(list(self._run(1, read, weighted=False)), axis=0)
        mean = floats([first / paths])
        error = np.sqrt(np.maximum(second / paths - mean**2, 0) / (paths - 1) + self._year(1).price_error ** 2)
        figures = Figures(mean, error, mean - Z_95 * error, mean + Z_95 * error)
        profit = self._estimate(np.zeros(1), figures, 1, int(paths), weighted=False)[0]
        if any(math.isinf(line.claim_size.moment(3)) for line in self.company.lines):
            return with_note(profit, "with so heavy a tail the interval may be too narrow")
        return profit

    def capital_fan(self, capital: float, horizon: float, levels: ArrayLike = assumptions.FAN_LEVELS) -> Fan:
        """The quantiles of capital at each year's end, from unweighted paths."""
        start, years = number("capital", capital, low=0), checked_years(horizon)
        asked = numbers("levels", levels, assumptions.MIN_LEVEL, 1 - assumptions.MIN_LEVEL, assumptions.MAX_LEVELS)

        def read(sample: _Sample) -> Floats:
            return closing_capitals(self.company, sample.results, start)

        closing = np.sort(np.hstack(list(self._run(years, read, weighted=False, stored=years))))
        at = np.arange(1.0, years + 1)
        price_errors = np.cumsum([self._year(year).price_error for year in range(1, years + 1)])
        quantiles = tuple(
            self._estimate(at, quantile(closing, level, price_errors), years, closing.shape[1], weighted=False)
            for level in asked
        )
        return Fan(tuple(asked.tolist()), quantiles, self.company.requirements(years))

    def _failure(self, capital: ArrayLike, floors: Sequence[float]) -> Estimate[Floats]:
        capitals = numbers("capital", capital, low=0, most=assumptions.MAX_CAPITALS)

        def read(sample: _Sample) -> Tally:
            failed, *repriced = sample.needs(self.company, floors)[:, :, None] > capitals
            return Tally.of(sample.weights[:, None] * np.hstack([failed, ~failed, *repriced]))

        years, weighted = len(floors), self.importance_sampling
        tally = reduce(add, self._run(years, read, weighted, width=4 * capitals.size))
        chance = self._estimate(capitals, chance_of_failure(tally, weighted), years, tally.paths, weighted)
        if chance.value.min() == 0:
            return with_note(chance, "where no path failed, the chance is only known to be below the interval's top")
        return chance

    def _run(
        self, count: int, read: Callable[[_Sample], T], weighted: bool, width: int = 1, stored: int = 0
    ) -> Iterator[T]:
        """What `read` makes of each chunk. It works on `width` figures a path, and the caller keeps `stored`."""
        years = [self._year(year) for year in range(1, count + 1)]
        events = sum(year.events for year in years)
        self._require_affordable(events)
        price_errors = floats([year.price_error for year in years])[:, None]

        def chunk(rng: Generator, paths: int, meter: Meter) -> T:
            meter.spend(int(paths * events))
            if weighted:
                results, weights = weighted_results(years, rng, paths)
            else:
                results, weights = fair_results(years, rng, paths), np.ones(paths)
            return read(_Sample(results, price_errors, weights))

        paths = min(self.paths, _MOST_STORED_FIGURES // stored) if stored else self.paths
        return replace(self._runner, paths=paths).run(chunk, events, max(width, count))

    def _year(self, year: int) -> SimulatedYear:
        terms = self.company.year(year)
        for index, line in enumerate(terms.lines):
            if (index, line, terms.cost_cv) not in self._sources:
                sized = (
                    line if line.size == 1 else line._replace(claim_size=line.claim_size.scaled(line.size), size=1.0)
                )
                source = ClaimSource(sized, terms.cost_cv, self.every_claim)
                self._require_affordable(source.events)
                seed = int(self._runner.generator(_PRICING_SEEDS, index, year).integers(2**63))
                pricing = replace(self._runner, seed=seed, progress=self._still_starting if self.progress else None)
                self._sources[index, line, terms.cost_cv] = source, treaty_costs(source, pricing)
        sources, costs = zip(*(self._sources[*each, terms.cost_cv] for each in enumerate(terms.lines)), strict=True)
        return SimulatedYear(terms, self.company.cost_cv, self.company.persistence, sources, costs)

    def _still_starting(self, _: float) -> None:
        if self.progress:
            self.progress(0.0)

    def _require_affordable(self, events: float) -> None:
        if events * FEWEST_PATHS > self.budget:
            raise OverBudget(
                "Each path would take more claims than the simulation's budget allows. "
                "Raise the budget or shorten the horizon."
            )

    def _estimate(self, at: Floats, figures: Figures, years: int, paths: int, weighted: bool) -> Estimate[Floats]:
        summed = any(source.sums_small_claims for year in range(1, years + 1) for source in self._year(year).sources)
        parts = [
            "large claims drawn singly, and the sum of the small ones from a law with the same three moments"
            if summed
            else "every claim drawn",
            *["importance sampling of bad years and outsized claims"] * weighted,
            f"{paths:,} paths"
            + (f" (of {self.paths:,} asked for: the budget allows no more)" if paths < self.paths else "")
            + f", seed {self.seed}",
        ]
        return Estimate(*figures, at, "; ".join(parts), "simulation", paths)

    @cached_property
    def _runner(self) -> Runner:
        return Runner(int(self.paths), int(self.seed), self.budget, self.threads, self.progress)

    @cached_property
    def _sources(self) -> dict[tuple[int, LineYear, float], tuple[ClaimSource, Costs]]:
        return {}
