"""A stretch of amounts cut into equal steps, with the transforms to and from its frequencies.

Transforms are E exp(−sX) at s = tilt + iω. The tilt damps the mass that would wrap around from beyond the window
(Grübel and Hermesmeier, Computation of compound distributions I, 1999).
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import fft, sparse, special
from scipy.interpolate import BSpline

from ruin_core.arrays import Flags, Floats, Ints, Numbers, floats
from ruin_core.cached import cached_property

_TILT = 11.0  # over the whole window: what wraps around is damped by exp(−11), and rounding grows by as much
_WITH_COPIES = 1 / (1 - math.exp(-_TILT))  # A distribution function tends to its mass, so all its copies wrap around.
_KNOTS_A_STEP, _DEGREE = 4, 5  # of a spline, which then errs by 1e-7 of a wave at half the top frequency
_TAYLOR_TERMS = 6
_FEW_STEPS, _MOST_POINTS_BY_MATRIX = 56, 512  # up to which a product of matrices is quicker than the FFT
_FILTER_DEPTH, _FILTER_ORDER = 36.0, 8
_DIED_AWAY = 1e-12  # Even after the tilt is undone, what is cut off is then about 1e-10.


@dataclass(frozen=True)
class Window:
    start: float
    span: float
    points: int

    @property
    def step(self) -> float:
        return self.span / self.points

    @cached_property
    def arguments(self) -> Numbers:
        """The values of s."""
        return (_TILT + 2j * math.pi * np.arange(self.points // 2 + 1)) / self.span

    def transform_less_one(
        self, amounts: Floats, masses: Floats, beyond: Floats, orders: int = _TAYLOR_TERMS
    ) -> Numbers:
        """Σ masses·(exp(−s·amounts) − 1) − beyond for each row, with amounts from 0; any past the span are dropped.

        Each amount goes to its nearest step, and a Taylor series in its distance from there keeps its moments. So
        claims far smaller than a step add their true variance, and nothing cancels however many there are.
        """
        position = np.clip(amounts / self.step, 0, self.points)
        nearest = np.rint(position)
        inside = nearest < self.points
        away = beyond + (masses * (nearest > 0)).sum(axis=1)
        steps = (nearest * inside).astype(np.intp)
        moments = _moments(masses, inside, steps, position - nearest, orders)
        moments[0, :, 0] = -away
        return self._of_moments(moments)

    def transforms(self, amounts: Floats, masses: Floats, orders: int) -> Numbers:
        """Σ masses·exp(−s·amounts), for many rows of masses on the same amounts."""
        nearest = np.rint(amounts / self.step)
        first, used = nearest.min(), int(np.ptp(nearest)) + 1
        if used > _FEW_STEPS or nearest.max() >= self.points:
            return self.transform_less_one(amounts[None], masses, -masses.sum(axis=1), orders)
        # Counted from the first step that they reach, so few that a product of matrices gives their moments.
        powers = np.zeros((amounts.size, used, orders))
        powers[np.arange(amounts.size), (nearest - first).astype(np.intp)] = np.vander(
            amounts / self.step - nearest, orders, increasing=True
        )
        moments = (masses @ powers.reshape(amounts.size, -1)).reshape(-1, used, orders)
        found = self._of_moments(moments.transpose(2, 0, 1))
        found *= np.exp(-first * self.step * self.arguments)
        return found

    def _of_moments(self, moments: Floats) -> Numbers:
        """They are by order, row and step."""
        orders, rows, used = moments.shape
        if used <= _FEW_STEPS and self.points <= _MOST_POINTS_BY_MATRIX:
            by_step = moments.transpose(1, 2, 0).reshape(rows, -1)
            found: Numbers = (by_step @ _waves(self.points, orders)[: used * orders]).view(complex)
            return found
        *lower, found = fft.rfft(moments * np.exp(-_TILT / self.points * np.arange(used)), self.points)
        for order, term in reversed(list(enumerate(lower, 1))):  # Horner's rule
            found *= self.arguments * (-self.step / order)
            found += term
        return np.array(found)  # A view would keep the other orders alive in the caches.

    def resolves(self, transforms: Numbers, weights: Floats | float = 1.0) -> bool:
        """Whether they have all died away by the highest frequencies, each as far as its weight makes that matter."""
        return bool(np.max(np.abs(transforms[..., -(self.points // 64) :]).max(axis=-1) * weights) < _DIED_AWAY)

    def survival(self, transform: Numbers, count: int, mass: float | Floats, is_resolved: bool = False) -> Floats:
        """P(X > x) at `count` equal steps across the window, from the transform of X − start.

        A filter that leaves the first seven moments alone removes what the steps cannot resolve, so an atom or a
        kink rings only nearby. It would only blur a law that `is_resolved`.
        """
        found: Floats = fft.irfft(self._of_distribution(transform, is_resolved), count)
        found *= _untilting(count)
        found += mass * _WITH_COPIES
        return found

    def survival_at(self, transforms: Numbers, amounts: Floats, masses: Floats, is_resolved: bool) -> Floats:
        """The same at any amounts, with a column for each transform.

        Dividing by a B-spline's own transform gives the spline through the values, without solving for it.
        """
        count, shares = _KNOTS_A_STEP * self.points, (amounts - self.start) / self.span
        kernel = np.sinc(np.arange(self.arguments.size) / count) ** (_DEGREE + 1)
        heights = fft.irfft((self._of_distribution(transforms, is_resolved) / kernel).T, count, axis=0)
        knots = np.arange(-_DEGREE, count + _DEGREE + 1)
        around = np.concatenate([heights[-(_DEGREE // 2) :], heights, heights[: _DEGREE // 2 + 1]])
        found: Floats = BSpline.construct_fast(knots / count, around, _DEGREE)(shares)
        found *= (-count * np.exp(_TILT * shares))[:, None]
        found += masses * _WITH_COPIES
        return found

    def _of_distribution(self, transform: Numbers, is_resolved: bool) -> Numbers:
        found: Numbers = transform * ((1 / self.arguments if is_resolved else self._filter) / self.span)
        return found

    @cached_property
    def _filter(self) -> Numbers:
        smoothing: Numbers = np.exp(-_FILTER_DEPTH * (self.arguments * self.step / math.pi) ** _FILTER_ORDER)
        return smoothing / self.arguments


@lru_cache(4)
def _untilting(count: int) -> Floats:
    return floats(-count * np.exp(_TILT / count * np.arange(count)))


@cache
def _waves(points: int, orders: int) -> Floats:
    """The transform of each moment in each of the first steps, as pairs of real numbers."""
    z, powers = -Window(0.0, points, points).arguments, np.arange(orders)[:, None]
    waves = np.exp(np.outer(np.arange(_FEW_STEPS), z))[:, None] * (z**powers / special.factorial(powers))
    return floats(waves.reshape(-1, z.size).view(float))


def _moments(masses: Floats, inside: Flags, steps: Ints, offsets: Floats, orders: int) -> Floats:
    """Σ masses·offsetsⁿ of those `inside`, by order n, row and step."""
    used, (rows, count) = int(steps.max()) + 1, steps.shape
    if rows == 1 < len(masses):  # The rows of masses share their amounts, so one product of matrices serves.
        powers = inside.T * np.vander(offsets[0], orders, increasing=True)
        cells = steps.T + used * np.arange(orders)
        sums = sparse.csc_array((powers.ravel(), cells.ravel(), orders * np.arange(count + 1)), (orders * used, count))
        return floats((sums @ masses.T).reshape(orders, used, -1).transpose(0, 2, 1))
    cells, terms = (steps + used * np.arange(rows)[:, None]).ravel(), masses * inside
    moments = np.empty((orders, rows * used))
    for order in range(orders):
        moments[order] = np.bincount(cells, terms.ravel(), rows * used)
        terms *= offsets
    return moments.reshape(orders, rows, used)
