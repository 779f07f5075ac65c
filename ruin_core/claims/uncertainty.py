"""How far the chance of ruin and the required capital could be off, given that the data are limited."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.claims.choices import Choice, NoAverage, paid_law, spliced_law
from ruin_core.claims.likelihood import InfiniteMean, ReducesToExponential, binned
from ruin_core.claims.ranking import FITTED_LAWS, fit_losses
from ruin_core.claims.sample import Sample
from ruin_core.claims.tail import predictive_tail
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Empirical, Exponential, Law, Layer, SinglePareto, Spliced
from ruin_core.laws.discrete import Weighted
from ruin_core.models import Classical
from ruin_core.progress import Progress
from ruin_core.questions.capital import required_capital
from ruin_core.questions.subject import DEFAULT_TARGET

Figures = Callable[[Classical], tuple[float, float]]
"""The chance of ruin and the capital needed."""

RESAMPLES = 199  # so that the fifth smallest and the fifth largest bound 95%
_FEWEST_RESAMPLES, _MOST_RESAMPLES = 39, 10_000
_BINS = 2_000
_BODY_BINS = 6  # below a tail, this moves the required capital in its sixth digit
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
    progress: Progress | None = None,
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
    law, limit = insurer.claim_size, None
    if isinstance(law, Layer) and not law.deductible:
        limit, law = law.limit, law.law
    sample = Sample.of(amounts, limits=limit or math.inf)
    if isinstance(law, SinglePareto):
        sample = Sample.of(amounts, min(law.minimum, sample.amounts[0]), limit or math.inf)
    keeps_average = math.isclose(insurer.claim_size.mean, sample.mean, rel_tol=1e-9)
    name = law.name if law.name in (*FITTED_LAWS, Spliced.name) else Empirical.name
    choice = Choice(name, None, None, keeps_average)
    if isinstance(law, Spliced):  # Only a predictive tail has a shape of exactly its own.
        is_predictive = law.threshold < sample.largest and law.tail_shape == predictive_tail(sample, law.threshold)[0]
        choice = replace(choice, tail_from=law.threshold, is_predictive=is_predictive)
    return redraw(sample, choice, insurer, figures_ever(capital, target), resamples, seed, progress)


def redraw(
    sample: Sample,
    choice: Choice,
    insurer: Classical,
    figures_of: Figures,
    resamples: int = RESAMPLES,
    seed: int = 0,
    progress: Progress | None = None,
    counted: int | None = None,
) -> Bootstrap:
    """`bootstrap` for any choice. The threshold, the start of the tail and the largest claim stay as they are.

    `counted` is the number of claims behind the claim rate, if that is not all of them.
    """
    if not _FEWEST_RESAMPLES <= resamples <= _MOST_RESAMPLES:
        raise InvalidInput(f"Use {_FEWEST_RESAMPLES} to {_MOST_RESAMPLES:,} resamples.")
    coarse = sample.coarse(_BINS)
    rng = np.random.default_rng(seed)
    figures = np.empty((resamples, 2))
    unprofitable = 0
    for index in range(resamples):
        if progress:
            progress(index / resamples)
        drawn = coarse.redrawn(rng)
        law = _refit(drawn, choice)
        rate = insurer.claim_rate * (max(rng.poisson(counted), 1) / counted if counted else drawn.count / sample.count)
        unprofitable += law is None or rate * law.mean >= insurer.premium_rate
        figures[index] = figures_of(replace(insurer, claim_rate=rate, claim_size=law)) if law else (1.0, math.inf)
    outside = (resamples + 1) // 40
    low, high = np.sort(figures, axis=0)[[outside - 1, -outside]].tolist()
    return Bootstrap((low[0], high[0]), (low[1], high[1]), unprofitable / resamples, resamples, seed)


def _refit(sample: Sample, choice: Choice) -> Law | None:
    """None stands for a law with no average. A resample too uniform to fit stands for itself."""
    try:
        if choice.tail_from:
            return spliced_law(sample, choice).simplified(_BODY_BINS)
        if choice.law in FITTED_LAWS:
            try:
                losses, _ = fit_losses(choice.law, sample)
            except ReducesToExponential:
                losses, _ = fit_losses(Exponential.name, sample)
            except InfiniteMean as heavy:
                losses = heavy.law.scaled(sample.mean)
            return paid_law(losses, sample, choice.largest, keep_average=choice.keep_average)
    except NoAverage:
        return None
    except (NoAnswer, InvalidInput):
        pass
    return Weighted.of(*binned(sample.amounts, sample.counts / sample.count, _EMPIRICAL_BINS))


def figures_ever(capital: float, target: float) -> Figures:
    def figures(insurer: Classical) -> tuple[float, float]:
        if insurer.loading <= 0:
            return 1.0, math.inf
        try:
            needed = required_capital(insurer, target).value  # first, since the other figure can reuse its solution
        except NoAnswer:
            needed = math.inf
        return insurer.ruin_probability(capital).value, needed

    return figures
