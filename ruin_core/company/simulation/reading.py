"""From a company's paths to figures with standard errors and 95% intervals."""

import math
from dataclasses import replace

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.company.simulation.years import LARGEST_WEIGHT
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Z_95
from ruin_core.simulation.estimators import FEWEST_RUINS, Figures, Tally

_ENOUGH_SEEN = 50  # paths, counted as if their weights were equal


def chance_of_failure(tally: Tally, weighted: bool) -> Figures:
    """`tally` holds four blocks: the failures, the survivals, and the failures under dearer and cheaper treaties."""
    whole = np.ones(tally.first.shape[1])
    seen = np.array(tally.probability(whole, weighted))
    # With few seen, whole ways of failing may have been missed, so the error allows for a path of the largest weight.
    unseen = np.array(replace(tally, rare_weight=LARGEST_WEIGHT).probability(whole, weighted))
    failed, survived, *_ = np.split(np.where(tally.effective_ruins >= _ENOUGH_SEEN, seen, unseen), 4, axis=1)
    # The rarer of failure and survival is the better known.
    by_survival = np.array([1 - survived[0], survived[1], 1 - survived[3], 1 - survived[2]])
    value, error, low, high = np.where(failed[0] <= survived[0], failed, by_survival)
    as_priced, _, dearer, cheaper = np.split(tally.first[0] / tally.paths, 4)
    widened = _widened(Figures(value, error, low, high), np.maximum(dearer - as_priced, as_priced - cheaper) / Z_95)
    return widened._replace(low=np.maximum(widened.low, 0), high=np.minimum(widened.high, 1))


def capital_within(needs: Floats, repriced: Floats, weights: Floats, target: float) -> Figures:
    """The least capital that all but `target` of the weighted paths need. `repriced` is with dearer treaties."""
    order = np.argsort(-needs)
    paths, falling = needs.size, np.append(needs[order], -np.inf)
    chances = np.cumsum(weights[order]) / paths
    failing = weights[order][: np.searchsorted(chances, target, side="right") + 1]
    if failing.sum() ** 2 < FEWEST_RUINS * (failing @ failing):
        raise NoAnswer(
            f"Of {paths:,} simulated paths, too few lie beyond so small a limit to give the capital. Use more paths."
        )
    spread = Z_95 * math.sqrt(max(float(failing @ failing) / paths - target**2, 0.0) / paths)
    ranks = np.searchsorted(chances, [target + spread, target, target - spread], side="right")
    low, value, high = np.maximum(falling[ranks], 0)
    if math.isinf(low):
        raise NothingSuffices(
            "No capital is enough: all above the dividend ceiling is paid out after the first year, and too many "
            "simulated paths fail from there. Raise the ceiling or shorten the horizon."
        )
    if math.isinf(high):
        raise NoAnswer("Under this dividend ceiling the paths cannot tell whether any capital is enough. Use more.")
    near = order[ranks[2] : ranks[0] + 1]
    price_error = float(np.median(repriced[near] - needs[near])) / Z_95 if high > 0 else 0.0
    figures = Figures(*floats([[value], [(high - low) / (2 * Z_95)], [low], [high]]))
    widened = _widened(figures, floats([price_error]))
    return widened._replace(low=np.maximum(widened.low, 0))


def quantile(rising: Floats, level: float, price_errors: Floats) -> Figures:
    """Of each sorted row, with the interval between two order statistics; unbounded where the paths are too few."""
    paths = rising.shape[1]
    spread = Z_95 * math.sqrt(paths * level * (1 - level))
    first, last = math.floor(paths * level - spread) - 1, math.ceil(paths * level + spread)
    low = rising[:, first] if first >= 0 else np.full(len(rising), -np.inf)
    high = rising[:, last] if last < paths else np.full(len(rising), np.inf)
    value = rising[:, math.ceil(paths * level) - 1]
    figures = Figures(value, (high - low) / (2 * Z_95), low, high)
    return _widened(figures, price_errors) if first >= 0 and last < paths else figures


def _widened(figures: Figures, other_error: Floats) -> Figures:
    """With an independent error added."""
    error = np.hypot(figures.error, other_error)
    more = Z_95 * (error - figures.error)
    return Figures(figures.value, error, figures.low - more, figures.high + more)
