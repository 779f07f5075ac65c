"""All the laws fitted to a ledger's amounts, and the one that is advised."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.cached import cached_property
from ruin_core.claims.advice import advise_law
from ruin_core.claims.noticing import piled_limit, reporting_threshold
from ruin_core.claims.ranking import Fit, rank
from ruin_core.claims.sample import Sample
from ruin_core.laws import Empirical, Law
from ruin_core.questions.subject import DEFAULT_TARGET


@dataclass(frozen=True)
class Fits:
    """What `fit_laws` finds. Take the `advised` law, or choose among the `laws`.

    Attributes:
        ranked: Each `Fit`, lowest AIC first; never empty, since an exponential law can always be fitted.
        empirical: The claims as they were.
        not_fitted: The reason, by the name of the law.
        suggests_infinite_mean: A Pareto law with no average would have ranked first.
        observed: The claims with their threshold and limits, if there is more to them than `empirical`.

    >>> fits = fit_laws([100, 100, 100])
    >>> list(fits.laws), fits.not_fitted["gamma"]
    (['exponential', 'empirical'], 'The claims are all of one size, so there is no spread to fit.')
    """

    ranked: tuple[Fit, ...]
    empirical: Empirical
    not_fitted: dict[str, str]
    suggests_infinite_mean: bool
    observed: Sample | None = field(default=None, repr=False, compare=False)

    @cached_property
    def sample(self) -> Sample:
        return self.observed or Sample.of(self.empirical.values)

    @cached_property
    def advised(self) -> Law:
        """A law for next year's claims: it has the ledger's average, and counts the doubt about the tail as risk.

        It is the claims with a generalised Pareto tail averaged over its plausible shapes, or a plain fit that needs
        about the same capital. It has no largest claim, unless the ledger has policy limits.
        """
        return advise_law(self.sample, self.ranked, DEFAULT_TARGET).law

    @property
    def laws(self) -> dict[str, Law]:
        """By name: the fitted laws in order of rank, then the claims as they were."""
        return {fit.name: fit.law for fit in self.ranked} | {self.empirical.name: self.empirical}


def fit_laws(amounts: ArrayLike, *, threshold: float | None = 0.0, limits: ArrayLike | None = math.inf) -> Fits:
    """Maximum-likelihood fits of every parametric law to positive `amounts`. Use it to choose a claim law.

    Args:
        amounts: One for each claim.
        threshold: Smaller claims were not listed, so the fits are truncated. None looks for one.
        limits: One policy limit, or each claim's. A claim that reaches it is censored. None looks for a pile at one.

    >>> law = fit_laws([120, 340, 560, 800, 1500, 4200]).advised
    >>> law.name, round(law.mean)
    ('exponential', 1253)
    >>> best = fit_laws([1050, 1200, 1400, 1900, 3000, 5000], threshold=1000, limits=5000).ranked[0]
    >>> best.name, round(best.losses.shape, 2), best.law.largest
    ('single_pareto', 1.28, 5000.0)
    """
    sizes = Sample.of(amounts).amounts if threshold is None or limits is None else np.empty(0)
    floor = reporting_threshold(sizes) if threshold is None else threshold
    return fit_sample(Sample.of(amounts, floor, piled_limit(sizes) if limits is None else limits))


def fit_sample(sample: Sample) -> Fits:
    ranked, not_fitted, suggests_infinite_mean = rank(sample)
    if not ranked:  # nearly every claim is at its limit, or of one size: take them as exact
        return fit_sample(replace(sample, censored=np.zeros_like(sample.censored), floors=np.zeros_like(sample.floors)))
    return Fits(ranked, sample.empirical, not_fitted, suggests_infinite_mean, sample)
