"""Laws fitted to claim amounts, ranked by AIC, and whether they reach the largest claims."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ruin_core.arrays import Floats
from ruin_core.claims import incomplete
from ruin_core.claims.choices import NoAverage, paid_law
from ruin_core.claims.likelihood import ESTIMATORS, InfiniteMean
from ruin_core.claims.sample import Sample
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Burr, Law, Pareto, SinglePareto
from ruin_core.pausing import pause

FITTED_LAWS = (*ESTIMATORS, SinglePareto.name)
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
        losses: Under a reporting threshold or limits, the fitted law of all losses before either. Otherwise None.
        name: The kind of law that was fitted.

    >>> best = fit_laws([120, 340, 560, 800, 1500, 4200]).ranked[0]
    >>> best.law.name, round(best.aic, 1), best.missed_tail
    ('exponential', 99.6, None)
    """

    law: Law
    log_likelihood: float
    aic: float
    missed_tail: MissedTail | None
    losses: Law | None = None

    @property
    def name(self) -> str:
        return Pareto.name if isinstance(self.losses, Burr) else (self.losses or self.law).name


def rank(sample: Sample) -> tuple[tuple[Fit, ...], dict[str, str], bool]:
    """The fits, best first; why the others have none; and whether one with no average would have been the best."""
    fits, not_fitted, aic_without_mean = [], {}, math.inf
    for name in FITTED_LAWS if sample.threshold else ESTIMATORS:
        pause()
        parameters = ESTIMATORS[name][1] if name in ESTIMATORS else 1
        try:
            losses, log_likelihood = fit_losses(name, sample)
            try:
                law = paid_law(losses, sample)
            except NoAverage:
                assert isinstance(losses, Burr | SinglePareto)
                raise InfiniteMean(losses, log_likelihood / sample.count + math.log(sample.mean)) from None
        except (NoAnswer, InvalidInput) as error:
            not_fitted[name] = str(error)
            if isinstance(error, InfiniteMean):
                aic = 2 * parameters - 2 * sample.count * (error.log_density - math.log(sample.mean))
                aic_without_mean = min(aic_without_mean, aic)
        else:
            aic, missed = 2 * parameters - 2 * log_likelihood, missed_tail(law, sample.amounts)
            fits.append(Fit(law, log_likelihood, aic, missed, None if law is losses else losses))
    fits.sort(key=lambda fit: fit.aic)
    return tuple(fits), not_fitted, bool(fits) and aic_without_mean < fits[0].aic


def fit_losses(name: str, sample: Sample) -> tuple[Law, float]:
    """The law of all losses, listed or not and before any limit, and its log-likelihood."""
    if not sample.is_complete:
        return incomplete.fit_losses(name, sample)
    law, log_density = fit_law(name, sample.amounts, sample.counts / sample.count)
    return law, sample.count * log_density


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
