"""Drawing the results of a plan's years, with the weights of importance sampling."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.company.assumptions import PlanYear
from ruin_core.company.simulation.claims import ClaimSource
from ruin_core.company.simulation.prices import Costs
from ruin_core.company.simulation.sampler import Sampler
from ruin_core.reinsurance.cover import QUOTA_SHARE, STOP_LOSS

# A path is of one of four kinds. The fair ones bound every weight, whatever the others miss.
_FAIR, _ONE_BAD_YEAR, _ALL_YEARS_BAD, _OUTSIZED_CLAIM = range(4)
_KIND_CHANCES = (0.3, 0.25, 0.25, 0.2)
LARGEST_WEIGHT = 1 / _KIND_CHANCES[_FAIR]
_STRENGTH = 2.75  # standard deviations of the loss, in the bad year or in all together
_DRAWS_A_LINE = 4  # beside its claims
_LARGEST_EXPONENT = 600.0


@dataclass(frozen=True)
class SimulatedYear:
    """`new_cv` is the spread of the part of the cost shock that is new in this year."""

    terms: PlanYear
    new_cv: float
    persistence: float
    sources: tuple[ClaimSource, ...]
    costs: tuple[Costs, ...]

    @property
    def events(self) -> float:
        return sum(source.events + _DRAWS_A_LINE for source in self.sources)

    @property
    def price_error(self) -> float:
        """The standard error of the treaty costs, in that year's money."""
        return self.terms.price_level * math.hypot(*(cost.error for cost in self.costs))

    def draw(self, sampler: Sampler, outsized_line: Ints, shock: Floats) -> tuple[Floats, Floats]:
        """The result before tax, in that year's money; and the likelihood ratio of an outsized claim in any line.

        `shock` holds the logarithm of last year's cost shock, but for a constant, and is moved on to this year's.
        """
        terms, unit = self.terms, self._deviation
        if self.new_cv:
            shock *= self.persistence
            shock += math.sqrt(math.log1p(self.new_cv**2)) * sampler.normal(self._cost_deviation / unit)
        cost = np.exp(shock) / math.sqrt(1 + terms.cost_cv**2)
        result = np.full(sampler.paths, terms.earnings)
        if terms.deviation:
            result -= terms.deviation * sampler.normal(terms.deviation / unit)

        outsized_ratio = np.zeros(sampler.paths)
        for index, (line, source, costs) in enumerate(zip(terms.lines, self.sources, self.costs, strict=True)):
            drawn = source.draw(sampler, cost, floats(outsized_line == index), unit / line.kept_share)
            planned = source.split(line.catastrophes, 1.0).sum(axis=1, keepdims=True)
            claims = source.after_layers(drawn.totals + planned, costs.prices)
            if (quota_share := line.cover(QUOTA_SHARE)) and quota_share.slide and line.premium:
                commission = np.interp(claims / line.premium, *floats(quota_share.slide).T)
                result += (1 - line.kept_share) * line.premium * commission
            claims = line.kept_share * claims
            if stop_loss := line.cover(STOP_LOSS):
                start, width = stop_loss.retention, stop_loss.width
                claims = np.minimum(claims, start) + np.maximum(claims - start - width, 0)
            result += line.premium - line.expenses - costs.total - claims - line.reserve_loss
            if line.reserves:
                development = sampler.unit_lognormal(line.reserve_cv, line.reserves * line.reserve_cv / unit)
                result -= line.reserves * (cost * development - 1)
            outsized_ratio += drawn.outsized_ratio * self.line_chances[index]
        return terms.price_level * result, outsized_ratio

    @cached_property
    def line_chances(self) -> Floats:
        """Of being the line that is given an outsized claim: mostly those where such a claim hurts."""
        harm = floats([source.line.kept_share * source.outsized_claim for source in self.sources])
        return floats(harm / harm.sum())

    @cached_property
    def _cost_deviation(self) -> float:
        return self.new_cv * sum(x.line.kept_share * x.mean + x.line.reserves for x in self.sources)

    @cached_property
    def _deviation(self) -> float:
        """Of the year's loss, roughly."""
        variance = self._cost_deviation**2 + self.terms.deviation**2
        for source in self.sources:
            line = source.line
            variance += line.kept_share**2 * (source.luck_variance + (source.mean * line.frequency_cv) ** 2)
            variance += (line.reserves * line.reserve_cv) ** 2
        return math.sqrt(variance)


def fair_results(years: Sequence[SimulatedYear], rng: Generator, paths: int) -> Floats:
    """Years × paths."""
    shock = np.zeros(paths)
    return np.array([year.draw(Sampler.fair(rng, paths), np.full(paths, -1), shock)[0] for year in years])


def weighted_results(years: Sequence[SimulatedYear], rng: Generator, paths: int) -> tuple[Floats, Floats]:
    """Years × paths, from a mixture that makes failure common; and each path's weight, against the whole mixture."""
    count = len(years)
    kind = rng.choice(len(_KIND_CHANCES), paths, p=_KIND_CHANCES)
    # A profitable company is most exposed in its first years, so they are the bad ones more often.
    year_chances = 1 / count + 1 / np.arange(1, count + 1) ** 2
    year_chances /= year_chances.sum()
    chosen_year = rng.choice(count, paths, p=year_chances)
    strong, mild = strengths = floats([_STRENGTH, _STRENGTH / math.sqrt(count)])

    results = []
    one_bad, log_all_bad, outsized, shock = np.zeros((4, paths))
    for index, year in enumerate(years):
        now = chosen_year == index
        sampler = Sampler(rng, strong * (now & (kind == _ONE_BAD_YEAR)) + mild * (kind == _ALL_YEARS_BAD), strengths)
        chosen_line = rng.choice(len(year.sources), paths, p=year.line_chances)
        result, outsized_ratio = year.draw(sampler, np.where(now & (kind == _OUTSIZED_CLAIM), chosen_line, -1), shock)
        results.append(result)
        one_bad += np.exp(np.minimum(sampler.log_ratios[0], _LARGEST_EXPONENT)) * year_chances[index]
        log_all_bad += sampler.log_ratios[1]
        outsized += outsized_ratio * year_chances[index]
    ratios = np.array([np.ones(paths), one_bad, np.exp(np.minimum(log_all_bad, _LARGEST_EXPONENT)), outsized])
    return np.array(results), 1 / (floats(_KIND_CHANCES) @ ratios)
