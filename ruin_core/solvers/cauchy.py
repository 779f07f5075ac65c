"""Functions of frequency kept as polynomials on panels, and their Cauchy integrals, exact however near the pole."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ruin_core.arrays import Flags, Floats, Numbers, floats
from ruin_core.pausing import pause
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.laplace import DEGREE, NODES, TO_LEGENDRE, WEIGHTS

_APART, _POWERS = 4.0, 28  # frequencies this many times above or below every pole enter by a power series
_NEAR = 4.25  # half widths from a panel's two ends together, within which a pole defeats Gauss's rule


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Several functions k(ω) on panels of ω ≥ 0, each with k(−ω) the conjugate of k(ω)."""

    lows: Floats
    highs: Floats
    values: Numbers  # panels × nodes × functions

    @classmethod
    def of(cls, function: Callable[[Floats], Numbers], lows: Floats, highs: Floats) -> "Spectrum":
        """`function` gives a row for each frequency."""
        return cls(lows, highs, function(_nodes(lows, highs).ravel()).reshape(lows.size, DEGREE, -1))

    def only(self, panels: Flags | Numbers) -> "Spectrum":
        return Spectrum(self.lows[panels], self.highs[panels], self.values[panels])

    def joined(self, other: "Spectrum") -> "Spectrum":
        lows, highs = np.append(self.lows, other.lows), np.append(self.highs, other.highs)
        return Spectrum(lows, highs, np.concatenate([self.values, other.values])).only(np.argsort(lows))

    def split(self, function: Callable[[Floats], Numbers], panels: Flags) -> "Spectrum":
        lows, highs = self.lows[panels], self.highs[panels]
        middles = np.where(lows > 0, np.sqrt(lows * highs), highs / 2)
        return self.only(~panels).joined(Spectrum.of(function, np.append(lows, middles), np.append(middles, highs)))

    @property
    def frequencies(self) -> Floats:
        return _nodes(self.lows, self.highs)

    @property
    def widths(self) -> Floats:
        return self.highs - self.lows

    @property
    def areas(self) -> Floats:
        """Each panel's part of ∫ k(ω) dω/2π over the whole line, for each function."""
        return floats(WEIGHTS @ self.values.real * self.widths[:, None] / (2 * math.pi))

    @property
    def doubts(self) -> Floats:
        """The same for the size of what the polynomials miss, judged by their last two coefficients."""
        return self._size_of(DEGREE - 2)

    @property
    def area_doubts(self) -> Floats:
        """The error of `areas`. Where the coefficients still fall, Gauss's rule gains twice their digits."""
        return floats(self.doubts * np.minimum(self.doubts / (self._size_of(DEGREE - 6) + TINY), 1) ** 2)

    def _size_of(self, degree: int) -> Floats:
        coefficients = TO_LEGENDRE.T[degree : degree + 2] @ self.values
        return floats(np.abs(coefficients).sum(axis=1) * self.widths[:, None] / (2 * math.pi))

    def cauchy(self, s: Numbers) -> Numbers:
        """∫ k(ω)/(s − iω) dω/2π over the whole line, for Re s > 0: a row for each s."""
        poles, least, most = -1j * s, np.abs(s).min(), np.abs(s).max()
        below, above = self.highs < least / _APART, self.lows > most * _APART
        between = self.only(~below & ~above)
        values = between.values.reshape(-1, self.values.shape[2])
        total = 1j * (between._weights(poles) @ values - between._weights(-poles) @ values.conj())
        slow, fast = self.only(below), self.only(above)
        low_moments = slow._moments(1j * slow.frequencies / least, 1.0)
        total += np.vander(least / s, _POWERS, increasing=True) @ low_moments / s[:, None]
        high_moments = fast._moments(-1j * most / fast.frequencies, 1j / fast.frequencies)
        total += np.vander(s / most, _POWERS, increasing=True) @ high_moments
        return np.asarray(total / (2 * math.pi))

    def _moments(self, base: Numbers, factor: Numbers | float) -> Floats:
        """∫ k·factor·base ** n dω over both signs of ω, for each power n."""
        weights = (factor * np.outer(self.widths, WEIGHTS)).ravel()
        powers = np.vander(base.ravel(), _POWERS, increasing=True).T * weights
        return floats((powers @ self.values.reshape(weights.size, self.values.shape[2])).real)

    def _weights(self, poles: Numbers) -> Numbers:
        """The rule for ∫ k(ω)/(ω − pole) dω over ω > 0. Near a pole it is Neumann's: Legendre's second kind."""
        pause()
        places = (2 * poles[:, None] - self.lows - self.highs) / self.widths
        weights = WEIGHTS / (NODES - places[..., None])
        near = np.abs(places - 1) + np.abs(places + 1) < _NEAR
        x = places[near]
        second_kind = [np.arctanh(1 / x)]
        second_kind.append(x * second_kind[0] - 1)
        for n in range(1, DEGREE - 1):
            second_kind.append(((2 * n + 1) * x * second_kind[n] - n * second_kind[n - 1]) / (n + 1))
        weights[near] = -2 * (TO_LEGENDRE @ np.array(second_kind)).T
        return np.asarray(weights.reshape(poles.size, -1))


def _nodes(lows: Floats, highs: Floats) -> Floats:
    return floats(lows[:, None] + np.outer(highs - lows, (NODES + 1) / 2))
