"""Maximum-likelihood estimates of the seven parametric laws.

Each estimator takes amounts `x` scaled to mean 1 and weights `w` that sum to 1, and returns the law with its mean
log-density. All but the hyperexponential reduce to one equation or none.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from ruin_core.arrays import Floats
from ruin_core.errors import NoAnswer
from ruin_core.laws import (
    Burr,
    Exponential,
    Gamma,
    Hyperexponential,
    Law,
    Lognormal,
    Pareto,
    SinglePareto,
    Uniform,
    Weibull,
)

Estimator = Callable[[Floats, Floats], tuple[Law, float]]

_BINS = 2_000
_EXPONENTIAL_LOG_DENSITY = -1.0


class ReducesToExponential(NoAnswer):
    def __init__(self) -> None:
        super().__init__("Its best fit is the exponential law itself: the claims vary too little to need more.")


class InfiniteMean(NoAnswer):
    """The best fit exists but has no average, so no premium covers it."""

    def __init__(self, law: Burr | SinglePareto, log_density: float) -> None:
        super().__init__(
            f"Its best shape is {law.shape:.3g}, so its average claim is infinite and ruin would be certain."
        )
        self.law, self.log_density = law, log_density


def binned(x: Floats, w: Floats, bins: int = _BINS) -> tuple[Floats, Floats]:
    """Many amounts as few: the mean and weight of each of `bins` equal steps of log x."""
    if len(x) <= bins or x.min() == x.max():
        return x, w
    logs = np.log(x)
    index = ((logs - logs.min()) / np.ptp(logs) * (bins - 1)).astype(int)
    weights, sums = np.bincount(index, w), np.bincount(index, w * x)
    return sums[weights > 0] / weights[weights > 0], weights[weights > 0].astype(float)


def _exponential(x: Floats, w: Floats) -> tuple[Law, float]:
    return Exponential(1.0), _EXPONENTIAL_LOG_DENSITY


def _uniform(x: Floats, w: Floats) -> tuple[Law, float]:
    return Uniform(float(x.min()), float(x.max())), -math.log(np.ptp(x))


def _lognormal(x: Floats, w: Floats) -> tuple[Law, float]:
    logs = np.log(x)
    mu = float(w @ logs)
    sigma = math.sqrt(w @ (logs - mu) ** 2)
    return Lognormal(mu, sigma), -mu - math.log(sigma) - math.log(2 * math.pi * math.e) / 2


def _gamma(x: Floats, w: Floats) -> tuple[Law, float]:
    # log k − digamma(k) lies between 1/(2k) and 1/k, which brackets the root.
    spread = -float(w @ np.log(x))
    shape = optimize.brentq(lambda k: math.log(k) - special.digamma(k) - spread, 0.4 / spread, 1 / spread, rtol=1e-14)
    return Gamma(shape, shape), shape * (math.log(shape) - 1) - math.lgamma(shape) - (shape - 1) * spread


def _weibull(x: Floats, w: Floats) -> tuple[Law, float]:
    top = math.log(x.max())
    logs = np.log(x) - top  # never positive, so that no power overflows
    depth = -float(w @ logs)

    def score(shape: float) -> float:
        powers = w * np.exp(shape * logs)
        return float(powers @ logs / powers.sum()) + depth - 1 / shape

    high = 2 / depth
    while score(high) < 0:
        high *= 2
    shape = optimize.brentq(score, 0.9 / depth, high, rtol=1e-13)
    log_mean_power = math.log(w @ np.exp(shape * logs))
    log_density = math.log(shape) - log_mean_power - top - (shape - 1) * depth - 1
    return Weibull(shape, math.exp(top + log_mean_power / shape)), log_density


def _pareto(x: Floats, w: Floats) -> tuple[Law, float]:
    def loss(log_scale: float, x: Floats, w: Floats) -> float:
        """Minus the log-density at this scale and its best shape."""
        inverse_shape = float(w @ np.log1p(x * math.exp(-log_scale)))
        return math.log(inverse_shape) + log_scale + 1 + inverse_shape

    # The profile can have two peaks, so a scan comes before the search.
    few = binned(x, w)
    grid = np.arange(math.log(x.min()) - 3, 12, 0.5)
    best = int(np.argmin([loss(log_scale, *few) for log_scale in grid]))
    if best == len(grid) - 1:
        raise ReducesToExponential
    bounds = (grid[best] - 0.5, grid[best] + 0.5)
    peak = optimize.minimize_scalar(loss, bounds=bounds, args=(x, w), method="bounded", options={"xatol": 1e-9})
    if -peak.fun <= _EXPONENTIAL_LOG_DENSITY:
        raise ReducesToExponential
    scale = math.exp(peak.x)
    shape = 1 / float(w @ np.log1p(x / scale))
    if shape <= 1:
        raise InfiniteMean(Burr(shape, 1.0, scale), -float(peak.fun))
    return Pareto(shape, scale), -float(peak.fun)


def _hyperexponential(x: Floats, w: Floats) -> tuple[Law, float]:
    """Two phases. The likelihood has several peaks, so the search starts from several splits into small and large."""

    def loss(theta: Floats, x: Floats, w: Floats) -> tuple[float, Floats]:
        odds, log_means = theta[0], theta[1:, None]
        ratios = x * np.exp(-log_means)
        parts = special.log_expit(np.array([[odds], [-odds]])) - log_means - ratios
        total = np.logaddexp(*parts)
        shares = w * np.exp(parts - total)
        gradient = np.append(shares[0].sum() - special.expit(odds), (shares * (ratios - 1)).sum(axis=1))
        return -float(w @ total), -gradient

    def climb(start: Floats, x: Floats, w: Floats) -> tuple[float, Floats]:
        bounds = [(-20.0, 20.0), *[(math.log(x.min()) - 1, math.log(x.max()) + 1)] * 2]
        # TNC, because L-BFGS-B wakes the BLAS threads at each step and crawls on a busy machine.
        peak = optimize.minimize(
            loss, start, (x, w), "TNC", jac=True, bounds=bounds, tol=1e-13, options={"maxfun": 300}
        )
        return float(peak.fun), peak.x

    few_x, few_w = binned(x, w)
    starts = []
    for cut in np.unique(np.quantile(few_x, [0.02, 0.5, 0.9, 0.99], weights=few_w, method="inverted_cdf")):
        small = few_x <= min(cut, few_x[few_x < few_x.max()].max())
        means = [np.average(few_x[side], weights=few_w[side]) for side in (small, ~small)]
        starts.append(np.log([few_w[small].sum() / few_w[~small].sum(), *means]))
    lowest, theta = min((climb(start, few_x, few_w) for start in starts), key=lambda peak: peak[0])
    if -lowest < _EXPONENTIAL_LOG_DENSITY + 1e-9:
        raise ReducesToExponential
    if len(few_x) < len(x):
        _, theta = climb(theta, *binned(x, w, 25 * _BINS))
        lowest, _ = loss(theta, x, w)
    phases = sorted(zip(np.exp(theta[1:]).tolist(), special.expit([theta[0], -theta[0]]).tolist(), strict=True))
    return Hyperexponential(tuple(weight for _, weight in phases), tuple(mean for mean, _ in phases)), -lowest


# Each with its number of free parameters.
ESTIMATORS: dict[str, tuple[Estimator, int]] = {
    Exponential.name: (_exponential, 1),
    Gamma.name: (_gamma, 2),
    Hyperexponential.name: (_hyperexponential, 3),
    Uniform.name: (_uniform, 2),
    Lognormal.name: (_lognormal, 2),
    Pareto.name: (_pareto, 2),
    Weibull.name: (_weibull, 2),
}
