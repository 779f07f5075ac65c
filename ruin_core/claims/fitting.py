"""Laws fitted to claim amounts, ranked by AIC, and whether they reach the largest claims."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ruin_core.arrays import Floats, floats
from ruin_core.claims.likelihood import ESTIMATORS, InfiniteMean
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Empirical, Law

FEWEST_CLAIMS = 2
_RANKS = (1, 2, 5, 10, 30)
_FALSE_ALARMS = 0.02


@dataclass(frozen=True)
class MissedTail:
    """`observed` claims reach `size`, where the law expects only `expected` of them."""

    size: float
    observed: int
    expected: float


@dataclass(frozen=True)
class Fit:
    """One of the fits that `fit_laws` ranks.

    Attributes:
        law: The fitted law, ready to be a model's claim size.
        log_likelihood, aic: How well it fits; the lower AIC is the better.
        missed_tail: The evidence that it expects too few of the largest claims, or None.

    >>> best = fit_laws([120, 340, 560, 800, 1500, 4200]).ranked[0]
    >>> best.law.name, round(best.aic, 1), best.missed_tail
    ('exponential', 99.6, None)
    """

    law: Law
    log_likelihood: float
    aic: float
    missed_tail: MissedTail | None


@dataclass(frozen=True)
class Fits:
    """What `fit_laws` finds. Take the `advised` law, or choose among the `laws`.

    Attributes:
        ranked: Each `Fit`, lowest AIC first; never empty, since an exponential law can always be fitted.
        empirical: The claims as they were.
        not_fitted: The reason, by the name of the law.
        suggests_infinite_mean: A Pareto law with no average would have ranked first.

    >>> fits = fit_laws([100, 100, 100])
    >>> list(fits.laws), fits.not_fitted["gamma"]
    (['exponential', 'empirical'], 'The claims are all of one size, so there is no spread to fit.')
    """

    ranked: tuple[Fit, ...]
    empirical: Empirical
    not_fitted: dict[str, str]
    suggests_infinite_mean: bool

    @property
    def advised(self) -> Law:
        """The best fit, unless it misses the largest claims: then the claims as they were."""
        return self.empirical if self.ranked[0].missed_tail else self.ranked[0].law

    @property
    def laws(self) -> dict[str, Law]:
        """By name: the fitted laws in order of rank, then the claims as they were."""
        return {law.name: law for law in (*(fit.law for fit in self.ranked), self.empirical)}


def fit_laws(amounts: ArrayLike) -> Fits:
    """Maximum-likelihood fits of every parametric law to positive `amounts`. Use it to choose a claim law.

    >>> law = fit_laws([120, 340, 560, 800, 1500, 4200]).advised
    >>> law.name, round(law.mean)
    ('exponential', 1253)
    """
    x = np.sort(floats(amounts).ravel())
    if len(x) < FEWEST_CLAIMS:
        raise InvalidInput(f"Fitting needs at least {FEWEST_CLAIMS} claims. Use a longer period.")
    if not (x[0] > 0 and np.isfinite(x[-1])):
        raise InvalidInput("Every claim amount must be a number above 0.")
    empirical = Empirical(tuple(x.tolist()))
    fits, not_fitted, aic_without_mean = [], {}, math.inf
    for name, (_, parameters) in ESTIMATORS.items():
        try:
            law, log_density = fit_law(name, x, np.full(len(x), 1 / len(x)))
        except NoAnswer as error:
            not_fitted[name] = str(error)
            if isinstance(error, InfiniteMean):
                aic_without_mean = 2 * parameters - 2 * len(x) * (error.log_density - math.log(empirical.mean))
        else:
            log_likelihood = len(x) * log_density
            fits.append(Fit(law, log_likelihood, 2 * parameters - 2 * log_likelihood, missed_tail(law, x)))
    fits.sort(key=lambda fit: fit.aic)
    return Fits(tuple(fits), empirical, not_fitted, aic_without_mean < fits[0].aic)


def fit_law(name: str, amounts: Floats, weights: Floats) -> tuple[Law, float]:
    """One law and its mean log-density, for weights that sum to 1. NoAnswer when it has no usable fit."""
    mean = float(weights @ amounts)
    x = amounts / mean
    estimator, parameters = ESTIMATORS[name]
    if parameters > 1 and weights @ (x - 1) ** 2 < 1e-10:
        raise NoAnswer("The claims are all of one size, so there is no spread to fit.")
    try:
        law, log_density = estimator(x, weights)
        return law.scaled(mean), log_density - math.log(mean)
    except InvalidInput as error:
        raise NoAnswer(f"Its best fit is outside the range that can be computed with: {error}") from None


def missed_tail(law: Law, ascending: Floats) -> MissedTail | None:
    """The strongest evidence that the largest claims are too many for the law; None if chance explains them.

    The number of claims above a size is binomial. AIC cannot do this job: it is decided by the many ordinary
    claims, and ruin by the few large ones.
    """
    count = len(ascending)
    evidence = []
    for size in (float(ascending[-rank]) for rank in _RANKS if rank <= max(1, count / 10)):
        observed = count - int(np.searchsorted(ascending, size))
        chance = float(law.sf(0.99 * size))  # a little below, or a law that ends at the largest claim would fail
        p_value = float(special.bdtrc(observed - 1, count, chance))
        if p_value < _FALSE_ALARMS / len(_RANKS) and observed > 2 * count * chance:
            evidence.append(MissedTail(size, observed, count * chance))
    return min(evidence, key=lambda miss: miss.expected / miss.observed, default=None)
