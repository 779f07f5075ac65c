"""Maximum likelihood when small claims are not listed (truncation) or large ones are cut at a limit (censoring).

log L = Σ log f(exact amounts) + Σ log P(X > censored amounts) − Σ log P(X > each claim's threshold)
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from ruin_core.arrays import Floats, floats
from ruin_core.claims.likelihood import ReducesToExponential, binned
from ruin_core.claims.sample import Sample
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Burr, Exponential, Gamma, Law, Lognormal, Pareto, SinglePareto, Weibull
from ruin_core.pausing import pause

_FEWEST_LISTED = 1e-6  # the share of all losses that a fit may put above the threshold
_Points = tuple[Floats, Floats]
_Curve = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class _Family:
    """Functions of the free parameters, which start near 0, and of amounts in units of the average claim."""

    parameters: int
    log_density: _Curve
    log_tail: _Curve
    law: Callable[[Floats], Law]


def _lomax(shape: float, scale: float) -> Law:
    if shape > 1e4:
        raise ReducesToExponential
    return Pareto(shape, scale) if shape > 1 else Burr(shape, 1.0, scale)  # the same, but may have no average


def _normal_score(p: Floats, x: Floats) -> Floats:
    return floats((np.log(x) - p[0]) * np.exp(-p[1]))


def _weibull_depth(p: Floats, x: Floats) -> Floats:
    return floats(np.exp(p[1] - p[0]) * x ** np.exp(p[0]))


_FAMILIES = {
    Exponential.name: _Family(
        1,
        lambda p, x: -p[0] - x * np.exp(-p[0]),
        lambda p, x: -x * np.exp(-p[0]),
        lambda p: Exponential(math.exp(p[0])),
    ),
    Gamma.name: _Family(
        2,
        lambda p, x: np.exp(p[0]) * (p[1] + np.log(x)) - np.log(x) - x * np.exp(p[1]) - special.gammaln(np.exp(p[0])),
        lambda p, x: np.log(special.gammaincc(np.exp(p[0]), x * np.exp(p[1]))),
        lambda p: Gamma(math.exp(p[0]), math.exp(p[1])),
    ),
    Lognormal.name: _Family(
        2,
        lambda p, x: -(_normal_score(p, x) ** 2) / 2 - np.log(x) - p[1] - math.log(2 * math.pi) / 2,
        lambda p, x: special.log_ndtr(-_normal_score(p, x)),
        lambda p: Lognormal(float(p[0]), math.exp(p[1])),
    ),
    Pareto.name: _Family(
        2,
        lambda p, x: p[0] - p[1] - (np.exp(p[0]) + 1) * np.log1p(x * np.exp(-p[1])),
        lambda p, x: -np.exp(p[0]) * np.log1p(x * np.exp(-p[1])),
        lambda p: _lomax(math.exp(p[0]), math.exp(p[1])),
    ),
    Weibull.name: _Family(
        2,
        lambda p, x: p[1] + np.expm1(p[0]) * np.log(x) - _weibull_depth(p, x),
        lambda p, x: -_weibull_depth(p, x),
        lambda p: Weibull(math.exp(p[0]), math.exp((p[0] - p[1]) * math.exp(-p[0]))),
    ),
}


def fit_losses(name: str, sample: Sample) -> tuple[Law, float]:
    """The law of all losses, listed or not and before any limit, and its log-likelihood. NoAnswer if there is none."""
    if name != SinglePareto.name and name not in _FAMILIES:
        raise NoAnswer("A reporting threshold or a limit leaves no such fit.")
    exact = sample.amounts[~sample.censored]
    if not exact.size or exact[0] == exact[-1]:
        raise NoAnswer("Too few different claims lie below their limits.")
    try:
        law, log_likelihood = _single_pareto(sample) if name == SinglePareto.name else _climb(_FAMILIES[name], sample)
        if law.sf(sample.threshold) >= _FEWEST_LISTED:
            return law, log_likelihood
    except (InvalidInput, OverflowError):
        pass
    raise NoAnswer("The likelihood has no peak within the range that can be computed with.")


def _single_pareto(sample: Sample) -> tuple[Law, float]:
    exact = sample.counts * ~sample.censored
    shape = float(exact.sum() / (sample.counts @ np.log(sample.amounts / sample.floors)))
    return SinglePareto(shape, sample.threshold), float(exact @ (math.log(shape) - 1 - np.log(sample.amounts)))


def _climb(family: _Family, sample: Sample) -> tuple[Law, float]:
    def points(sizes: Floats, weights: Floats) -> _Points:
        kept = (weights > 0) & (sizes > 0)
        return sizes[kept] / sample.mean, weights[kept] / sample.count

    def loss(p: Floats, exact: _Points, censored: _Points, floors: _Points) -> float:
        with np.errstate(all="ignore"):
            value = float(
                floors[1] @ family.log_tail(p, floors[0])
                - exact[1] @ family.log_density(p, exact[0])
                - censored[1] @ family.log_tail(p, censored[0])
            )
        return value if math.isfinite(value) else 1e300

    levels, level = np.unique(sample.floors, return_inverse=True)
    every = (
        points(sample.amounts, sample.counts * ~sample.censored),
        points(sample.amounts, sample.counts * sample.censored),
        points(levels, floats(np.bincount(level, sample.counts))),
    )
    few = tuple(binned(*each, 5_000) for each in every)
    peak, steps = np.zeros(family.parameters), np.eye(family.parameters + 1, family.parameters)
    for step in (0.5, 0.05):  # a second start, since a simplex can collapse on a ridge
        pause()
        options: Any = {"initial_simplex": peak + step * steps, "xatol": 1e-7, "fatol": 1e-12, "maxfev": 600}
        bounds = [(-25.0, 25.0)] * family.parameters
        peak = optimize.minimize(loss, peak, few, "Nelder-Mead", bounds=bounds, options=options).x
    exact_count = sample.count - sample.censored_count
    log_likelihood = -sample.count * loss(peak, *every) - exact_count * math.log(sample.mean)
    return family.law(peak).scaled(sample.mean), log_likelihood
