"""What the treaties cost, without the theory: by quadrature, and for annual terms by a simulation of their own."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, floats, gauss
from ruin_core.company.simulation.claims import ClaimSource, settled
from ruin_core.company.simulation.sampler import Sampler
from ruin_core.reinsurance.cover import QUOTA_SHARE, STOP_LOSS, Cover
from ruin_core.simulation.runner import Meter, Runner

_SCORE_EDGES = np.linspace(-9, 9, 73)
_PATHS_A_PATH = 2  # for a price, so that its noise is small beside the answer's


class Costs(NamedTuple):
    """A line's treaty costs for one year, in first-year prices, and their standard error.

    Attributes:
        total: With a quota share's whole premium, since its commission may depend on the year.
        prices: Of the source's `counted_layers`.
    """

    total: float
    error: float
    prices: tuple[float, ...]


def treaty_costs(source: ClaimSource, runner: Runner) -> Costs:
    line, runner = source.line, replace(runner, paths=_PATHS_A_PATH * runner.paths)
    quota_share, stop_loss = map(line.cover, (QUOTA_SHARE, STOP_LOSS))
    after_layers, prices, errors = source.rate * line.claim_size.mean, {}, []
    for layer in line.layers:
        recovery, reinstated, error = _layer_use(source, layer, runner)
        prices[layer] = _price(layer, recovery / (1 + reinstated))
        after_layers += prices[layer] * reinstated - recovery
        errors.append(error * sum(1 + x.loading for x in (layer, quota_share) if x and x.loading is not None))
    total, counted = math.fsum(prices.values()), tuple(prices[layer] for layer in source.counted_layers)

    if quota_share:
        total += (1 - line.kept_share) * (line.premium if quota_share.slide else _price(quota_share, after_layers))
    recovery = 0.0
    if stop_loss and stop_loss.loading is not None:
        recovery, error = _stop_loss_recovery(source, stop_loss, line.kept_share * after_layers, counted, runner)
        errors.append(error * (1 + stop_loss.loading))
    return Costs(total + (_price(stop_loss, recovery) if stop_loss else 0.0), sum(errors), counted)


def _price(cover: Cover, recovery: float) -> float:
    return cover.fixed_price or 0.0 if cover.loading is None else (1 + cover.loading) * recovery


def _fair_totals(source: ClaimSource, rng: Generator, paths: int, meter: Meter) -> Floats:
    meter.spend(int(paths * source.events))
    sampler = Sampler.fair(rng, paths)
    return source.draw(sampler, sampler.unit_lognormal(source.cost_cv, 0.0), np.zeros(paths), math.inf).totals


def _layer_use(source: ClaimSource, layer: Cover, runner: Runner) -> tuple[float, float, float]:
    """The means of what `settled` gives, and the recovery's error. Each is drawn as a share of the layer's claims."""
    whole = _mean_in_layer(source, layer)
    if not layer.has_annual_terms:
        return layer.share * whole, layer.reinstating * whole / layer.width, 0.0

    def chunk(rng: Generator, paths: int, meter: Meter) -> Floats:
        inside = _fair_totals(source, rng, paths, meter)[1 + source.counted_layers.index(layer)]
        rows = np.array([inside, *settled(layer, inside)])
        return np.column_stack([rows.sum(axis=1), rows @ rows.T])

    sums = np.sum(list(runner.run(chunk, source.events)), axis=0)
    if not (seen := sums[0, 0]):
        return float(settled(layer, floats(layer.width))[0]) / layer.width * whole, 0.0, whole
    paid, reinstated = sums[1:, 0] / seen
    # The error allows for one more year in which a whole limit goes unpaid, seen or not.
    scatter = max(sums[1, 2] - 2 * paid * sums[0, 2] + paid**2 * sums[0, 1], 0.0) + min(layer.width, seen) ** 2
    return paid * whole, reinstated * whole, math.sqrt(scatter) / seen * whole


def _mean_in_layer(source: ClaimSource, cover: Cover) -> float:
    law = source.line.claim_size
    scores, widths = gauss(_SCORE_EDGES)
    sigma = math.sqrt(math.log1p(source.cost_cv**2))
    costs = np.exp(sigma * scores - sigma**2 / 2)
    paid = law.stop_loss(cover.retention / costs)
    if cover.limit is not None:
        paid = paid - law.stop_loss((cover.retention + cover.limit) / costs)
    return source.rate * float(np.average(costs * paid, weights=widths * np.exp(-(scores**2) / 2)))


def _stop_loss_recovery(
    source: ClaimSource, cover: Cover, mean_total: float, prices: tuple[float, ...], runner: Runner
) -> tuple[float, float]:
    """The expected recovery and its standard error."""
    start, width = cover.retention, cover.width
    claims_are_capped = any(layer.limit is None and layer.share == 1 for layer in source.line.layers)
    # An unlimited cover of heavy claims has most of its mean in years that a sample misses; what is kept has not.
    by_difference = math.isinf(width) and source.line.claim_size.heavy_tailed and not claims_are_capped

    def chunk(rng: Generator, paths: int, meter: Meter) -> Floats:
        totals = source.line.kept_share * source.after_layers(_fair_totals(source, rng, paths, meter), prices)
        paid = mean_total - np.minimum(totals, start) if by_difference else np.clip(totals - start, 0, width)
        return np.array([paths, paid.sum(), paid @ paid])

    paths, first, second = np.sum(list(runner.run(chunk, source.events)), axis=0)
    variance = max(second / paths - (first / paths) ** 2, 0.0)
    # The error allows for one more year of an ordinary recovery, seen or not.
    unseen = min(width, math.sqrt(source.luck_variance))
    return float(first / paths), math.sqrt(variance / paths + (unseen / paths) ** 2)
