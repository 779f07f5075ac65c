"""P(M > u) for the maximum M of a walk with steps of claim minus income: Wiener–Hopf factorisation with no lattice.

Let F(z) = E exp(−z·step), and d the mean income less the mean claim. On a line Re z = −γ, with 0 ≤ γ < R,

    h(z) = log[(1 − F(z))·(1 − 1/(z·d))]

vanishes at 0 and far away. The second factor has its zero and pole to the right, so the part of h that is analytic
on the right belongs to the ascending ladder heights alone, and Cauchy's integral picks it out (Pollaczek, 1952):

    −log E exp(−sM) = s·∫ h(z)/(z·(s − z)) dω/2π,    z = −γ + iω.

Panels that grow geometrically in ω span any range of scales. ψ̂(s) = (1 − E exp(−sM))/s is then inverted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.cached import cached_property
from ruin_core.laws import Exponential, Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.cauchy import Spectrum
from ruin_core.solvers.discrete_errors import binning_error
from ruin_core.solvers.exponential_payments import ExponentialPayments
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.income import CompoundIncome, Income
from ruin_core.solvers.laplace import AIM, DEGREE, MOST_TERMS, MOST_TILT, invert, tail_transform
from ruin_core.solvers.lattice import Approximate

_SHORT_OF_ROOT = 0.98  # γ/R
_RATIO = 4.0  # of the ends of a panel, before any is split
_HIGHEST, _LOWEST, _AT_ONCE = 12, -60, 12  # powers of that ratio, for frequencies times the mean claim
_FADED = 1e-9  # below the panel that adds this little, the rest is summed as a geometric series
_SLOWEST_FALL = 0.995
_SLOW_DOUBT, _FAST_DOUBT = 1e-11, 1e-9  # allowed in a panel of low frequency, and of one wave to a mean claim
_MOST_SPLITS, _SPLITS_AT_ONCE = 120, 24
_HIGHEST_SEEN = 3000  # frequency × capital beyond which the inversion does not look
_NEARLY_PERIODIC = 0.1  # |1 − F| this small, far from the origin, means ripples in ψ that last


@dataclass(frozen=True, eq=False)
class Walks:
    """Walks that share a law of claims and differ in income. Their chances of ruin are summed with `weights`."""

    claims: Law
    income_tails: Callable[[Numbers], Numbers]  # ∫ exp(−rx)·P(income > x) dx: a row for each r, a column for each walk
    margins: Floats  # d
    weights: Floats
    tilt: float = 0.0
    most_splits: int = _MOST_SPLITS
    lump: float = 0.0  # see `binning_error`
    _lines: dict[bytes, Numbers] = field(default_factory=dict)  # a search asks for the same ones again

    def ruin_probability(self, capital: Floats) -> Approximate:
        at_zero, above = self._at_zero[0], capital > 0
        value, error = np.full(capital.size, at_zero), np.full(capital.size, self._at_zero[1])
        value[above], error[above] = invert(self._transform, capital[above], AIM, self.tilt, MOST_TERMS)
        size = np.clip(np.abs(value), TINY, 1)
        binning = (1 - at_zero) * binning_error(self.claims, capital, self.lump)
        return Approximate(value, error + self._error_of_panels(capital, size) + size * binning)

    def _error_of_panels(self, capital: Floats, chance: Floats) -> Floats:
        """What a panel misses is a wave packet in capital, which reaches ψ convolved with the law of M.

        Its tail counts if the inversion sees its frequency, and its body if M is likely to lie that near the capital.
        Panels err independently of one another.
        """
        spectrum, (rest, rest_error), (waves, bodies) = self._spectrum, self._below, self._doubts
        reach = 1 / np.maximum(np.outer(capital, spectrum.widths / DEGREE), 1)
        seen = np.outer(capital, spectrum.lows) < _HIGHEST_SEEN
        direct = 2 * np.linalg.norm(waves * reach * seen, axis=1) * np.exp(-self.tilt * capital)
        slope = chance * np.minimum(-3 * np.log(chance), 2 - np.log(chance))  # at least u·|ψ′(u)|
        slowest = rest_error + np.abs(rest) @ self.weights * np.minimum(capital * spectrum.lows[0], 1)
        return floats(direct + np.linalg.norm(bodies * reach, axis=1) * slope + slowest * (1 - chance + slowest))

    def _transform(self, s: Numbers) -> Numbers:
        if (line := s[[0, -1]].tobytes()) not in self._lines:
            exponents = s[:, None] * self._spectrum.cauchy(s + self.tilt) + self._below[0]
            self._lines[line] = -special.expm1(-exponents) @ self.weights / s
        return self._lines[line]

    def _integrand(self, frequency: Floats) -> Numbers:
        """h(z)/z, from the transforms of the tails, in which the zero of 1 − F at the origin is already divided out."""
        z = 1j * frequency - self.tilt
        claims, income, z = tail_transform(self.claims, z, self.tilt)[:, None], self.income_tails(-z), z[:, None]
        return np.asarray(np.log((income - claims - z * claims * income) * (1 / self.margins - z)) / z)

    @cached_property
    def _coarse(self) -> Spectrum:
        """Panels down to where the integrand is flat, or without a tilt, to where it no longer counts."""

        def between(edges: Floats) -> Spectrum:
            return Spectrum.of(self._integrand, edges[:-1], edges[1:])

        def powers(low: int, high: int) -> Floats:
            return floats(_RATIO ** np.arange(low, high + 1) / self.claims.mean)

        if self.tilt:
            flat = math.floor(math.log((1 - _SHORT_OF_ROOT) * self.tilt * self.claims.mean, _RATIO))
            return between(np.append(0.0, powers(min(flat, 0), _HIGHEST)))
        spectrum = between(powers(-_AT_ONCE, _HIGHEST))
        for lowest in range(-_AT_ONCE, _LOWEST, -_AT_ONCE):
            if np.max(np.abs(spectrum.areas[:3]) @ self.weights) < _FADED:
                break
            spectrum = spectrum.joined(between(powers(lowest - _AT_ONCE, lowest)))
        return spectrum

    @cached_property
    def _spectrum(self) -> Spectrum:
        spectrum, most = self._coarse, self._coarse.lows.size + self.most_splits
        while spectrum.lows.size < most:
            waves = spectrum.highs * self.claims.mean
            excess = spectrum.doubts @ self.weights
            excess /= _SLOW_DOUBT + self._rounding + _FAST_DOUBT * waves * np.minimum(waves, 1)
            worst = excess >= max(np.sort(excess)[-_SPLITS_AT_ONCE:][0], excess.max() / 1e3, 1)
            if not worst.any():
                break
            spectrum = spectrum.split(self._integrand, worst)
        return spectrum

    @property
    def _rounding(self) -> float:
        """Of h, where income and claims nearly cancel."""
        nearness = 1 / (1 - _SHORT_OF_ROOT) if self.tilt else 1.0
        return 8 * EPSILON * nearness * float(self.weights @ (1 + self.claims.mean / self.margins))

    @cached_property
    def _doubts(self) -> tuple[Floats, Floats]:
        """For each panel, the size of the tail and of the body of its error."""
        spectrum = self._spectrum
        z, shares = 1j * spectrum.frequencies[..., None] - self.tilt, spectrum.widths / spectrum.highs
        gaps = np.abs(np.exp(spectrum.values * z) / (1 - 1 / (z * self.margins)))  # |1 − F|
        recurring = (gaps.min(axis=1) < _NEARLY_PERIODIC) & (np.cumsum(gaps.max(axis=1) > 1, axis=0) > 1)
        unseen = shares * (recurring @ self.weights + self._rounding)
        # |E exp(−zM)| is at most 2·P(M = 0)/|1 − F|.
        passed = np.minimum(2 * np.exp(-self._exponents[0]) / gaps.min(axis=1), 1)
        return (passed * spectrum.doubts) @ self.weights + unseen, spectrum.area_doubts @ self.weights + unseen

    @cached_property
    def _below(self) -> tuple[Floats, float]:
        """What the frequencies below the first panel add to each exponent, and the error of that."""
        if self.tilt:
            return np.zeros(self.weights.size), 0.0
        rest, error = _geometric_rest(self._coarse.areas[:3])
        return rest, float(error @ self.weights)

    @cached_property
    def _exponents(self) -> Approximate:
        """−log P(M = 0) for each walk, with the error from the frequencies above the last panel."""
        rest, error = _geometric_rest(self._coarse.areas[:-4:-1])
        return Approximate(self._spectrum.areas.sum(axis=0) + self._below[0] + rest, error)

    @property
    def _at_zero(self) -> tuple[float, float]:
        exponents, error = self._exponents
        highest = np.exp(np.minimum(error - exponents, 0))
        return float(-np.expm1(-exponents) @ self.weights), float(highest * -np.expm1(-error) @ self.weights)


def _geometric_rest(last: Floats) -> Approximate:
    """The rest of a series whose `last` three terms, latest first, fall as a power of the frequency."""
    ratios = np.clip(last[:2] / np.where(last[1:] == 0, np.inf, last[1:]), 0, _SLOWEST_FALL)
    rest, earlier = last[0] * ratios / (1 - ratios) * (ratios < _SLOWEST_FALL)
    steady = np.all((ratios > 0) & (ratios < _SLOWEST_FALL), axis=0)
    error = np.where(steady, 2 * np.abs(rest - earlier) / (1 - ratios[0]), 2 * np.abs(last).sum(axis=0) + np.abs(rest))
    return Approximate(rest, error)


@cache_by_law(32)
def _walk(claims: Law, income: Income, adjustment: float) -> Walks | ExponentialPayments:
    tilt = min(_SHORT_OF_ROOT * adjustment, MOST_TILT * claims.mgf_limit)
    margin = floats([income.mean - claims.mean])
    if isinstance(income, CompoundIncome) and isinstance(income.size, Exponential) and not income.steady:
        return ExponentialPayments(claims, income.size.mean, margin, np.ones(1), tilt)
    return Walks(claims, lambda r: income.tail_transform(r)[:, None], margin, np.ones(1), tilt, lump=income.lump)


def by_transform(claims: Law, income: Income, adjustment: float, capital: Floats) -> Approximate:
    """ψ at each capital. `adjustment` is R, or 0 for heavy-tailed claims."""
    with np.errstate(all="ignore"):  # at a huge margin 1 − F can round to nothing, which the error then shows
        value, error = _walk(claims, income, adjustment).ruin_probability(capital)
        error += np.abs(value) * binning_error(income.law, np.zeros(1)) * (1 - claims.mean / income.mean)
    failed = ~np.isfinite(value + error)
    return Approximate(np.where(failed, 0.0, value), np.where(failed, np.inf, error))
