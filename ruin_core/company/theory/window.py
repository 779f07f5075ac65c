"""A stretch of amounts cut into equal steps, with the transforms to and from its frequencies.

Transforms are E exp(−sX) at s = tilt + iω. The tilt damps the mass that would wrap around from beyond the window
(Grübel and Hermesmeier, Computation of compound distributions I, 1999).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, sparse, special

from ruin_core.arrays import Floats, Ints, Numbers, floats
from ruin_core.cached import cached_property

_TILT = 11.0  # over the whole window: what wraps around is damped by exp(−11), and rounding grows by as much
_TAYLOR_TERMS = 6
_FEW_STEPS = 40  # up to which a product of matrices is quicker than the FFT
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
        used = int(steps.max()) + 1
        tilts = inside * np.exp(-_TILT / self.points * np.arange(used))[steps]
        moments = _moments(masses, tilts, steps, position - nearest, orders)
        moments[0][:, 0] = -away

        total = np.zeros((len(moments[0]), self.arguments.size), complex)
        for order in reversed(range(orders)):  # Horner's rule
            # Where all lies in the first step, the transform is a constant.
            total += fft.rfft(moments[order], self.points) if used > 1 else moments[order]
            if order:
                total *= self.arguments * (-self.step / order)
        return total

    def transforms(self, amounts: Floats, masses: Floats, orders: int) -> Numbers:
        """Σ masses·exp(−s·amounts), for many rows of masses on the same amounts."""
        nearest = np.rint(amounts / self.step)
        if np.ptp(nearest) > _FEW_STEPS or nearest.max() >= self.points:
            return self.transform_less_one(amounts[None], masses, -masses.sum(axis=1), orders)
        # The same series as two products of matrices, the second in real arithmetic.
        steps, powers = np.unique(nearest), np.arange(orders)[:, None, None]
        moments = (steps[:, None] == nearest) * (amounts / self.step - nearest) ** powers / special.factorial(powers)
        waves = (-self.step * self.arguments) ** powers * np.exp(-self.step * np.outer(steps, self.arguments))
        by_step = masses @ moments.reshape(-1, amounts.size).T
        found: Numbers = (by_step @ waves.reshape(-1, self.arguments.size).view(float)).view(complex)
        return found

    def resolves(self, transforms: Numbers) -> bool:
        """Whether they have all died away by the highest frequencies."""
        return bool(np.abs(transforms[..., -(self.points // 64) :]).max() < _DIED_AWAY)

    def survival(
        self, transform: Numbers, count: int, mass: float | Floats, rows: Ints | None = None, is_resolved: bool = False
    ) -> Floats:
        """P(X > x) at `count` equal steps across the window, or some `rows`, from the transform of X − start.

        A filter that leaves the first seven moments alone removes what the steps cannot resolve, so an atom or a
        kink rings only nearby. It would only blur a law that `is_resolved`.
        """
        # The distribution function tends to the mass, not to 0, so its wrapped copies are taken out.
        wrapped = math.exp(-_TILT) / (1 - math.exp(-_TILT))
        tilted = fft.irfft(transform / self.arguments if is_resolved else transform * self._filter, count)
        tilted, rows = (tilted, np.arange(count)) if rows is None else (tilted.take(rows, axis=-1), rows)
        return floats(mass * (1 + wrapped) - tilted * (count / self.span * np.exp(_TILT / count * rows)))

    @cached_property
    def _filter(self) -> Numbers:
        smoothing: Numbers = np.exp(-_FILTER_DEPTH * (self.arguments * self.step / math.pi) ** _FILTER_ORDER)
        return smoothing / self.arguments


def _moments(masses: Floats, tilts: Floats, steps: Ints, offsets: Floats, orders: int) -> list[Floats]:
    """Σ masses·tilts·offsetsⁿ in each row and step, for each order n."""
    used, (rows, count) = int(steps.max()) + 1, steps.shape
    if rows == 1 < len(masses):  # The rows of masses share their amounts, so one product of matrices serves.
        powers = tilts.T * np.vander(offsets[0], orders, increasing=True)
        cells = steps.T + used * np.arange(orders)
        sums = sparse.csc_array((powers.ravel(), cells.ravel(), orders * np.arange(count + 1)), (orders * used, count))
        return np.split((sums @ masses.T).T, orders, axis=1)
    cells, terms, moments = (steps + used * np.arange(rows)[:, None]).ravel(), masses * tilts, []
    for _ in range(orders):
        moments.append(floats(np.bincount(cells, terms.ravel(), rows * used)).reshape(rows, used))
        terms *= offsets
    return moments
