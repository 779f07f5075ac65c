"""What the treaties cost, without the theory: by quadrature, and for a stop loss by a simulation of its own."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, gauss
from ruin_core.company.simulation.claims import ClaimSource
from ruin_core.company.simulation.sampler import Sampler
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS, Cover
from ruin_core.simulation.runner import Meter, Runner

_SCORE_EDGES = np.linspace(-9, 9, 73)
_PATHS_A_PATH = 2  # for a stop loss's price, so that its noise is small beside the answer's


class Costs(NamedTuple):
    """A line's treaty costs for one year, in first-year prices, and their standard error."""

    total: float
    error: float


def treaty_costs(source: ClaimSource, runner: Runner) -> Costs:
    line = source.line
    excess, quota_share, stop_loss = map(line.cover, (EXCESS_OF_LOSS, QUOTA_SHARE, STOP_LOSS))
    ceded = _excess_recovery(source, excess) if excess else 0.0
    after_excess = source.rate * line.claim_size.mean - ceded
    total = _layer_cost(excess, ceded) if excess else 0.0

    if quota_share and quota_share.loading is not None:
        total += (1 + quota_share.loading) * (1 - quota_share.retention) * after_excess
    elif quota_share and quota_share.commission is not None:
        total += (1 - quota_share.retention) * line.premium * (1 - quota_share.commission)

    recovery = error = 0.0
    if stop_loss and stop_loss.loading is not None:
        recovery, error = _stop_loss_recovery(source, stop_loss, line.kept_share * after_excess, runner)
        error *= 1 + stop_loss.loading
    return Costs(total + (_layer_cost(stop_loss, recovery) if stop_loss else 0.0), error)


def _layer_cost(cover: Cover, recovery: float) -> float:
    return cover.price or 0.0 if cover.loading is None else (1 + cover.loading) * recovery


def _excess_recovery(source: ClaimSource, cover: Cover) -> float:
    law = source.line.claim_size
    scores, widths = gauss(_SCORE_EDGES)
    sigma = math.sqrt(math.log1p(source.cost_cv**2))
    costs = np.exp(sigma * scores - sigma**2 / 2)
    paid = law.stop_loss(cover.retention / costs)
    if cover.limit is not None:
        paid = paid - law.stop_loss((cover.retention + cover.limit) / costs)
    return source.rate * float(np.average(costs * paid, weights=widths * np.exp(-(scores**2) / 2)))


def _stop_loss_recovery(source: ClaimSource, cover: Cover, mean_total: float, runner: Runner) -> tuple[float, float]:
    """The expected recovery and its standard error."""
    start, width = cover.retention, cover.width
    excess = source.line.cover(EXCESS_OF_LOSS)
    claims_are_capped = excess is not None and excess.limit is None
    # An unlimited cover of heavy claims has most of its mean in years that a sample misses; what is kept has not.
    by_difference = math.isinf(width) and source.line.claim_size.heavy_tailed and not claims_are_capped

    def chunk(rng: Generator, paths: int, meter: Meter) -> Floats:
        meter.spend(int(paths * source.events))
        sampler = Sampler.fair(rng, paths)
        cost = sampler.unit_lognormal(source.cost_cv, 0.0)
        totals = source.line.kept_share * source.draw(sampler, cost, np.zeros(paths), math.inf).total
        paid = mean_total - np.minimum(totals, start) if by_difference else np.clip(totals - start, 0, width)
        return np.array([paths, paid.sum(), paid @ paid])

    runner = replace(runner, paths=_PATHS_A_PATH * runner.paths)
    paths, first, second = np.sum(list(runner.run(chunk, source.events)), axis=0)
    variance = max(second / paths - (first / paths) ** 2, 0.0)
    # The error allows for one more year of an ordinary recovery, seen or not.
    unseen = min(width, math.sqrt(source.luck_variance))
    return float(first / paths), math.sqrt(variance / paths + (unseen / paths) ** 2)
