"""How far the chance of ruin and the required capital could be off, given that the data are limited."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.claims.fitting import fit_law
from ruin_core.claims.likelihood import ESTIMATORS, InfiniteMean, ReducesToExponential, binned
from ruin_core.decisions import required_capital
from ruin_core.decisions.subject import DEFAULT_TARGET
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Exponential, Law
from ruin_core.laws.discrete import Weighted
from ruin_core.models import Classical

RESAMPLES = 199  # so that the fifth smallest and the fifth largest bound 95%
_FEWEST_RESAMPLES, _MOST_RESAMPLES = 39, 10_000
_EMPIRICAL_BINS = 100  # moves the required capital in its fifth digit


@dataclass(frozen=True)
class Bootstrap:
    """What `bootstrap` finds: how far limited data leave the figures in doubt.

    Attributes:
        ruin_probability, required_capital: 95% percentile intervals. A capital is infinite where none is enough.
        unprofitable: The share of resamples in which the premium does not cover the claims.
        resamples, seed: As they were asked for.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> doubt = bootstrap([0.5, 1, 1.5], insurer, capital=10, resamples=39)
    >>> doubt.unprofitable > 0.1, doubt.required_capital[1]
    (True, inf)
    """

    ruin_probability: tuple[float, float]
    required_capital: tuple[float, float]
    unprofitable: float
    resamples: int
    seed: int


def bootstrap(
    amounts: ArrayLike,
    insurer: Classical,
    capital: float,
    target: float = DEFAULT_TARGET,
    *,
    resamples: int = RESAMPLES,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> Bootstrap:
    """Redraw the ledger, refit the insurer's kind of claim law and its claim rate, and recompute both figures.

    Each claim is redrawn a Poisson number of times, so the number of claims varies as well as their sizes.
    The premium stays as it is: it is known, and what it has to cover is not.
    Use it to see whether the ledger is long enough to decide on.

    Args:
        amounts: The claims that the insurer was fitted to.
        insurer: The fitted model.
        capital, target: For the chance of ruin, and for the required capital.
        resamples, seed: How many ledgers to draw, from 39 to 10,000, and the seed of the draws.
        progress: Called with the fraction done.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> low, high = bootstrap([0.5, 1, 1.5] * 300, insurer, capital=10, resamples=39).ruin_probability
    >>> low < insurer.ruin_probability(10).value < high
    True
    """
    if not _FEWEST_RESAMPLES <= resamples <= _MOST_RESAMPLES:
        raise InvalidInput(f"Use {_FEWEST_RESAMPLES} to {_MOST_RESAMPLES:,} resamples.")
    observed = floats(amounts)
    sizes, counts = binned(observed, np.ones(observed.size))
    rng = np.random.default_rng(seed)
    figures = np.tile([1.0, math.inf], (resamples, 1))
    unprofitable = 0
    for index in range(resamples):
        if progress:
            progress(index / resamples)
        while not (drawn := rng.poisson(counts)).any():
            pass
        law = _refit(insurer.claim_size.name, sizes[drawn > 0], drawn[drawn > 0] / drawn.sum())
        rate = insurer.claim_rate * drawn.sum() / observed.size
        if law is None or rate * law.mean >= insurer.premium_rate:
            unprofitable += 1
        else:
            figures[index] = _figures(replace(insurer, claim_rate=rate, claim_size=law), capital, target)
    outside = (resamples + 1) // 40
    low, high = np.sort(figures, axis=0)[[outside - 1, -outside]].tolist()
    return Bootstrap((low[0], high[0]), (low[1], high[1]), unprofitable / resamples, resamples, seed)


def _refit(name: str, sizes: Floats, weights: Floats) -> Law | None:
    """None stands for a law with no average. A resample too uniform to fit stands for itself."""
    try:
        if name in ESTIMATORS:
            return fit_law(name, sizes, weights)[0]
    except InfiniteMean:
        return None
    except ReducesToExponential:
        return Exponential(float(weights @ sizes))
    except NoAnswer:
        pass
    return Weighted.of(*binned(sizes, weights, _EMPIRICAL_BINS))


def _figures(insurer: Classical, capital: float, target: float) -> tuple[float, float]:
    try:
        needed = required_capital(insurer, target).value  # first, since the other figure can reuse its solution
    except NoAnswer:
        needed = math.inf
    return insurer.ruin_probability(capital).value, needed
