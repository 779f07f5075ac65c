"""Drawing a line's claims for one year: the large ones singly, and the small ones as one sum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, Ints, floats
from ruin_core.cached import cached_property
from ruin_core.company.plan import LineYear
from ruin_core.company.simulation.sampler import Sampler
from ruin_core.reinsurance.cover import Cover

_FEW_CLAIMS = 64  # a year: so few are all drawn
_LARGE_COUNTS = (0.25, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512)  # a year: the choices of how many are drawn singly
_MOST_KURTOSIS_MISSED = 3e-3  # by the law that stands in for the small claims' sum
_LARGEST_COUNT = 4.0  # a year
_SHORT_TABLE = 32  # values: such a table is drawn exactly, as a count of each
_SURELY = 1 - 1e-12
_CELLS = 2000
_ORDINARY_RATE = 1e-3  # a year: claims rarer than this do not guide the tilt of the draws
_COST_SCORES = np.linspace(-8, 12, 321)
_DEAREST_SCORE = 5.5  # of the cost shock
_CLAIMS_AT_ONCE = 1 << 18
_OUTSIZED_RATES = np.geomspace(0.1, 1e-6, 8)  # a year: the sizes from which an added claim is drawn


class Drawn(NamedTuple):
    """The year's `totals`, as `ClaimSource.split` has them; and the likelihood ratio of adding an outsized claim."""

    totals: Floats
    outsized_ratio: Floats


def settled(layer: Cover, total: Floats) -> tuple[Floats, Floats]:
    """Of the year's total in a layer: the recovery, and the cost of reinstating as a multiple of the price."""
    claimed = np.maximum(total - layer.aggregate_deductible, 0)
    recovery = layer.share * np.minimum(claimed, layer.restored + layer.width)
    return recovery, layer.reinstating * np.minimum(claimed, layer.restored) / layer.width


@dataclass(frozen=True)
class ClaimSource:
    """A line's claims of one year, in first-year prices. Any factor on their size is already in their law."""

    line: LineYear
    cost_cv: float
    every_claim: bool

    @property
    def rate(self) -> float:
        return self.line.claim_rate

    def draw(self, sampler: Sampler, cost: Floats, add_outsized: Floats, unit: float) -> Drawn:
        """`unit` is the standard deviation of the company's loss; `add_outsized` is 1 on paths given an extra claim."""
        rate = np.full(sampler.paths, self.rate)
        if self.line.frequency_cv > 1e-9:
            shape = self.line.frequency_cv**-2
            rate *= sampler.gamma(shape, self.mean * self.line.frequency_cv / unit) / shape
        if self._table is not None:
            return Drawn(self._counted(sampler, rate, cost, unit), np.ones(sampler.paths))

        total = self.split(np.zeros(sampler.paths), 1.0)
        if self._large_chance < 1:
            total[0] += self._small_sum(sampler, rate, cost, unit)
        if self._largest_threshold > self._threshold:
            total += self._middling_sum(sampler, rate, cost, unit)

        # The few largest have a count of their own, so that tilted draws bring more of them.
        chance = self._chance_above(self._largest_threshold)
        share = self._count_deviation(self._largest_threshold, math.inf) / unit
        tails = self._outsized[1]
        counts = sampler.poisson(rate * chance, share, add_outsized if tails.size else 0.0)
        owners = np.repeat(np.arange(sampler.paths), counts)
        claims = self._claims_above(sampler, chance, owners.size)
        if tails.size:
            chosen = np.flatnonzero(add_outsized)
            levels = sampler.rng.choice(tails, chosen.size) * (1 - sampler.rng.random(chosen.size))
            owners, claims = np.append(owners, chosen), np.append(claims, self.line.claim_size.isf(levels))
        total += self._summed(owners, claims, cost)
        if tails.size == 0:
            return Drawn(total, np.ones(sampler.paths))
        return Drawn(total, np.bincount(owners, self._rarity(claims), sampler.paths) / np.maximum(rate, 1e-200))

    @cached_property
    def counted_layers(self) -> tuple[Cover, ...]:
        """Those that pay or charge by the year's total in them."""
        return tuple(layer for layer in self.line.layers if layer.has_annual_terms or layer.reinstating)

    def split(self, claims: ArrayLike, cost: ArrayLike) -> Floats:
        """A row for what is kept outside the `counted_layers`, and one for what falls in each of them."""
        shocked = floats(claims) * floats(cost)
        kept, rows, below = 0 * shocked, [], 0.0
        for layer in self.line.layers:
            inside = np.clip(shocked - layer.retention, 0, layer.width)
            kept += np.clip(shocked - below, 0, max(layer.retention - below, 0))
            if layer in self.counted_layers:
                rows.append(inside)
            else:
                kept += (1 - layer.share) * inside
            below = layer.top
        return np.array([kept + np.maximum(shocked - below, 0), *rows])

    def kept(self, claims: ArrayLike, cost: ArrayLike) -> Floats:
        """Of a claim that comes alone, to guide the draws."""
        return self.after_layers(self.split(claims, cost), [0.0] * len(self.counted_layers))

    def after_layers(self, totals: Floats, prices: Sequence[float]) -> Floats:
        """With the cost of reinstating, at the `prices` of the `counted_layers`."""
        kept = totals[0]
        for layer, inside, price in zip(self.counted_layers, totals[1:], prices, strict=True):
            recovery, reinstated = settled(layer, inside)
            kept = kept + (inside - recovery) + price * reinstated
        return floats(kept)

    def _summed(self, owners: Ints, claims: Floats, cost: Floats) -> Floats:
        return np.array([np.bincount(owners, row, cost.size) for row in self.split(claims, cost[owners])])

    @property
    def events(self) -> float:
        """About how many numbers a year's draw takes."""
        return self._table[0].size if self._table else self.rate * self._large_chance + 2

    @property
    def sums_small_claims(self) -> bool:
        return self._table is None and self._large_chance < 1

    @cached_property
    def mean(self) -> float:
        """Roughly, and without outsized claims: it only guides the tilt of the draws, as `luck_variance` does."""
        return self.rate * self._ordinary_moment(1)

    @cached_property
    def luck_variance(self) -> float:
        return self.rate * self._ordinary_moment(2)

    @cached_property
    def outsized_claim(self) -> float:
        """What is kept of the claim that comes once in a thousand years."""
        return float(self.kept(self._largest_ordinary, 1.0))

    @cached_property
    def _largest_ordinary(self) -> float:
        return float(self.line.claim_size.isf(min(_ORDINARY_RATE / self.rate, _ORDINARY_RATE)))

    def _ordinary_moment(self, order: int) -> float:
        sizes, chances = self._ordinary_cells
        return float(self.kept(sizes, 1.0) ** order @ chances)

    @cached_property
    def _ordinary_cells(self) -> tuple[Floats, Floats]:
        return self._cells(self._largest_ordinary * (1 + 1e-9))

    def _counted(self, sampler: Sampler, rate: Floats, cost: Floats, unit: float) -> Floats:
        total = self.split(np.zeros(sampler.paths), 1.0)
        for value, chance in zip(*self._table or (), strict=True):
            share = float(self.kept(value, 1.0)) * math.sqrt(self.rate * chance) / unit
            total += sampler.poisson(rate * chance, share) * self.split(value, cost)
        return total

    def _small_sum(self, sampler: Sampler, rate: Floats, cost: Floats, unit: float) -> Floats:
        """A shifted gamma with the three moments of the compound Poisson sum."""
        costs, moments = self._small_moments
        first, second, third = (np.interp(cost, costs, row) * cost**order for order, row in enumerate(moments, 1))
        scale = third / second / 2
        shape = rate * second / scale**2
        share = math.sqrt(self.rate * float(np.interp(1.0, costs, moments[1]))) / unit
        return floats(np.maximum(rate * first + scale * (sampler.gamma(shape, share) - shape), 0))

    def _middling_sum(self, sampler: Sampler, rate: Floats, cost: Floats, unit: float) -> Floats:
        """The large claims, drawn singly, with any among the largest thrown away."""
        share = self._count_deviation(self._threshold, self._largest_threshold) / unit
        counts = sampler.poisson(rate * self._large_chance, share)
        total = self.split(np.zeros(sampler.paths), 1.0)
        batch = max(int(_CLAIMS_AT_ONCE / self.events), 1)
        for first in range(0, sampler.paths, batch):
            rows = slice(first, first + batch)
            owners = np.repeat(np.arange(counts[rows].size), counts[rows])
            claims = self._claims_above(sampler, self._large_chance, owners.size)
            claims = claims * (claims <= self._largest_threshold)
            total[:, rows] = self._summed(owners, claims, cost[rows])
        return total

    def _claims_above(self, sampler: Sampler, chance: float, count: int) -> Floats:
        """From the law's upper tail of this chance."""
        law = self.line.claim_size
        return law.sample(sampler.rng, count) if chance == 1 else law.isf(chance * (1 - sampler.rng.random(count)))

    def _chance_above(self, threshold: float) -> float:
        return float(self.line.claim_size.sf(threshold)) if threshold else 1.0

    def _count_deviation(self, low: float, high: float) -> float:
        """Roughly, the standard deviation that comes from the number of claims between two sizes."""
        sizes, chances = self._ordinary_cells
        chances = chances * ((sizes > low) & (sizes <= high))
        return math.sqrt(self.rate / max(chances.sum(), 1e-300)) * float(self.kept(sizes, 1.0) @ chances)

    def _rarity(self, claims: Floats) -> Floats:
        """The density of the added claim, relative to the claim law's."""
        sizes, tails = self._outsized
        return floats(np.append(0.0, np.cumsum(1 / tails))[np.searchsorted(sizes, claims)] / max(sizes.size, 1))

    @cached_property
    def _table(self) -> tuple[Floats, Floats] | None:
        values, chances = self.line.claim_size.atoms
        is_short = values.size <= _SHORT_TABLE and chances.sum() > _SURELY
        return (values, chances) if is_short and not self.every_claim else None

    @cached_property
    def _threshold(self) -> float:
        """Claims above this are large: as few as leave the rest a sum that three moments describe. 0 for all."""
        if self.every_claim or self.rate <= _FEW_CLAIMS:
            return 0.0
        for count in _LARGE_COUNTS:
            if count > self.rate / 2:
                return 0.0
            threshold = float(self.line.claim_size.isf(count / self.rate))
            sizes, chances = self._cells(threshold)
            kept = self.kept(sizes, 1.0)
            second, third, fourth = (self.rate * float((kept / kept.max()) ** k @ chances) for k in (2, 3, 4))
            # The gamma's kurtosis can agree by chance while the small claims are still few.
            missed = max(abs(fourth - 1.5 * third**2 / second), fourth / 8)
            if missed <= _MOST_KURTOSIS_MISSED * second**2:
                break
        # Their sum does not say what is in each layer, so they must stay below any that needs to know.
        dearest = math.exp(math.sqrt(math.log1p(self.cost_cv**2)) * _DEAREST_SCORE)
        return min([threshold, *(layer.retention / dearest for layer in self.counted_layers)])

    @cached_property
    def _large_chance(self) -> float:
        return self._chance_above(self._threshold)

    @cached_property
    def _largest_threshold(self) -> float:
        return max(self._size_at_rate(_LARGEST_COUNT), self._threshold)

    @cached_property
    def _outsized(self) -> tuple[Floats, Floats]:
        """Rising sizes among the largest claims, and the chance that a claim is above each."""
        sizes = np.maximum([self._size_at_rate(rate) for rate in _OUTSIZED_RATES], self._largest_threshold)
        tails = floats([self._chance_above(size) for size in sizes])
        return sizes[tails > 0], tails[tails > 0]

    def _size_at_rate(self, rate: float) -> float:
        """The size that is passed so often in a year; 0 if even all claims are rarer."""
        return float(self.line.claim_size.isf(rate / self.rate)) if rate < self.rate else 0.0

    @cached_property
    def _small_moments(self) -> tuple[Floats, Floats]:
        """Cost shocks; and under each, E[(kept claim / shock) ** k; the claim is small] for k from 1 to 3."""
        varies = self.cost_cv > 0 and self.line.layers
        costs = np.exp(math.sqrt(math.log1p(self.cost_cv**2)) * _COST_SCORES) if varies else np.ones(1)
        sizes, chances = self._cells(self._threshold)
        kept = self.split(sizes, costs[:, None])[0] / costs[:, None]
        squares = kept * kept
        return costs, np.array([kept @ chances, squares @ chances, (squares * kept) @ chances])

    def _cells(self, top: float) -> tuple[Floats, Floats]:
        """The mean and the chance of the claims in each of many narrow cells up to `top`."""
        law = self.line.claim_size
        edges = np.append(0.0, np.geomspace(min(law.mean, top) / 1000, top, _CELLS))
        tails, widths = law.sf(edges), np.diff(edges)
        chances = np.maximum(-np.diff(tails), 0)
        excess = np.clip(-np.diff(law.stop_loss(edges)) - widths * tails[1:], 0, widths * chances)
        return edges[:-1] + excess / np.maximum(chances, 1e-300), chances
