"""The stretch of a law between two amounts: what deductibles, thresholds and limited treaties are made of."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.cached import cached_property
from ruin_core.checks import store
from ruin_core.laws.base import TAIL_MARKS, Law, Pieces
from ruin_core.laws.capped import Capped, integrated_tail
from ruin_core.laws.discrete import Constant, Discrete, Weighted
from ruin_core.laws.exponential import Exponential
from ruin_core.laws.sampling import Sampler, Shape, by_rejection
from ruin_core.laws.uniform import Uniform

_NEGLIGIBLE = 1e-200
_LEAST_TAIL = 1e-305
_WORTH_THINNING = 0.25  # the share of a law's own draws that must fall inside


def stretch(law: Law, start: float, end: float, shift: float = 0.0) -> Pieces:
    """The pieces of X − `shift` that lie above `start` and at most at `end`, each with its probability."""
    found = (
        (weight * chance, part)
        for weight, piece in law.pieces
        for chance, part in _stretch_of_piece(piece, start, end, shift)
    )
    return [(chance, part) for chance, part in found if chance > _NEGLIGIBLE]


def _stretch_of_piece(law: Law, start: float, end: float, shift: float) -> Pieces:
    if isinstance(law, Discrete):
        points, weights = law.atoms
        inside = (points > start + shift) & (points <= end + shift)
        chance = float(weights[inside].sum())
        if inside.all() and not shift:
            return [(1.0, law)]
        return [(chance, Weighted.of(points[inside] - shift, weights[inside] / chance))] if chance else []
    if isinstance(law, Capped):
        at_cap = [(float(law.atoms[1][0]), Constant(law.cap - shift))] if start < law.cap - shift <= end else []
        return [*_stretch_of_piece(law.law, start, min(end, law.cap - shift), shift), *at_cap]
    start, end = max(start, 0.0), min(end, law.largest - shift)
    if start >= end or (chance := float(_between(law, floats(start + shift), end + shift))) < _NEGLIGIBLE:
        return []
    if isinstance(law, Uniform):
        return [(chance, Uniform(max(start, law.low - shift), end))]
    if not start and end == law.largest and (not shift or isinstance(law, Exponential)):
        return [(chance, law)]
    return [(chance, Window(law, start, end, shift))]


def _between(law: Law, low: Floats, high: float) -> Floats:
    """P(low < X ≤ high), from the side that keeps its digits."""
    if high == math.inf:
        return law.sf(low)
    below = law.cdf(high)
    return np.maximum(below - law.cdf(low) if below < 0.5 else law.sf(low) - law.sf(high), 0.0)


@dataclass(frozen=True)
class Window(Law):
    """X − shift, given that it lies between start and end, for a continuous X. `stretch` takes any law."""

    law: Law
    start: float
    end: float
    shift: float
    name = "window"

    def __post_init__(self) -> None:
        store(self, {"mean": self.moment(1)})

    @cached_property
    def _chances(self) -> tuple[float, float, float]:
        """Of X falling below, inside and above."""
        low, high = floats(self.start + self.shift), self.end + self.shift
        above = float(self.law.sf(high)) if high < math.inf else 0.0
        return float(self.law.cdf(low)), float(_between(self.law, low, high)), above

    @cached_property
    def _subtracts_well(self) -> bool:
        """Whether the window holds enough of the law's average to be found as a difference."""
        return self._chances[1] * float(self.quantile(0.5)) > 0.01 * self.law.mean

    def _unshifted(self, x: ArrayLike) -> Floats:
        return np.clip(floats(x), self.start, self.end) + self.shift

    def sf(self, x: ArrayLike) -> Floats:
        return floats(np.minimum(_between(self.law, self._unshifted(x), self.end + self.shift) / self._chances[1], 1))

    def cdf(self, x: ArrayLike) -> Floats:
        below, inside, _ = self._chances
        if below > 0.5:
            return 1 - self.sf(x)
        return np.where(floats(x) < self.end, np.clip((self.law.cdf(self._unshifted(x)) - below) / inside, 0, 1), 1.0)

    def quantile(self, p: ArrayLike) -> Floats:
        return self._at(floats(p), 1 - floats(p))

    def isf(self, p: ArrayLike) -> Floats:
        return self._at(1 - floats(p), floats(p))

    def _at(self, share_below: Floats, share_above: Floats) -> Floats:
        below, inside, above = self._chances
        lower, upper = floats(below + inside * share_below), floats(above + inside * share_above)
        x, from_left = np.empty(lower.shape), lower < upper
        x[from_left] = self.law.quantile(lower[from_left])
        x[~from_left] = self.law.isf(np.maximum(upper[~from_left], _LEAST_TAIL))
        return floats(np.clip(x - self.shift, self.start, self.end))

    def stop_loss(self, x: ArrayLike, order: int = 1) -> Floats:
        unshifted, gap = self._unshifted(x), np.maximum(self.start - floats(x), 0.0)
        if self.end < math.inf:
            if order > 1 or not self._subtracts_well:
                return integrated_tail(self, floats(x), order)
            _, inside, above = self._chances
            high = self.end + self.shift
            area = self.law.stop_loss(unshifted) - self.law.stop_loss(high) - (high - unshifted) * above
            return floats(gap + np.maximum(area, 0.0) / inside)
        whole = self.law.stop_loss(unshifted, order) / self._chances[1]
        if np.isinf(whole).any() or not gap.any():
            return whole
        moments = [1.0, *(self.law.stop_loss(self.start + self.shift, j) / self._chances[1] for j in range(1, order))]
        return floats(whole + sum(math.comb(order, j) * gap ** (order - j) * moments[j] for j in range(order)))

    @property
    def mgf_limit(self) -> float:
        return self.law.mgf_limit if self.end == math.inf else math.inf

    def _tilted_share(self, r: Any) -> Any:
        """Of the whole law tilted by r, the share inside a window with no end."""
        points, weights = self._below
        return 1 - np.exp(np.multiply.outer(r, points) - np.asarray(self.law.log_mgf(r))[..., None]) @ weights

    @cached_property
    def _below(self) -> tuple[Floats, Floats]:
        return self.law._quadrature_below(self.start + self.shift)

    def _is_near_pole(self, r: Any) -> Any:
        """There the far tail decides, which no quadrature reaches: the whole law's formulas must serve."""
        return (np.real(r) > self.mgf_limit / 2) & (self.mgf_limit > 0)

    def log_mgf(self, r: Any) -> Any:
        direct, near = super().log_mgf(r), self._is_near_pole(r)
        if not np.any(near):
            return direct
        share = self._tilted_share(np.where(near, r, 0.0))
        usable = near & (np.abs(share) > 1e-3)
        whole = self.law.log_mgf(r) + np.log(np.where(usable, share, 1.0) / self._chances[1]) - r * self.shift
        return np.where(usable, whole, direct)[()]

    def sample(self, rng: Generator, size: Shape) -> Floats:
        if self._chances[1] > _WORTH_THINNING:
            return self._thinned(self.law.sample)(rng, size)
        return self.isf(1 - rng.random(size))

    def _tilted(self, r: float) -> Sampler:
        if self._is_near_pole(r) and self._tilted_share(r) > _WORTH_THINNING:
            return self._thinned(lambda rng, size: self.law.sample_tilted(rng, r, size))
        return super()._tilted(r)

    def _thinned(self, draw: Sampler) -> Sampler:
        def log_accept(x: Floats, _: object) -> Floats:
            return np.where((x >= self.start) & (x <= self.end), 0.0, -np.inf)

        return lambda rng, size: by_rejection(rng, size, lambda rng, count: draw(rng, count) - self.shift, log_accept)

    def scaled(self, factor: float) -> Self:
        return type(self)(self.law.scaled(factor), self.start * factor, self.end * factor, self.shift * factor)

    @property
    def largest(self) -> float:
        return self.end

    def _inside(self, points: Floats) -> Floats:
        return points[(points > self.start * (1 + 1e-12)) & (points < self.end * (1 - 1e-12))]

    @cached_property
    def kinks(self) -> Floats:
        ends = [edge for edge in (self.start, self.end) if 0 < edge < math.inf]
        return np.union1d(self._inside(self.law.kinks - self.shift), ends)

    @property
    def _turns(self) -> Floats:
        return self._inside(self.law._turns - self.shift)

    @cached_property
    def mesh(self) -> Floats:
        below, _, above = self._chances
        # Far out in either tail the whole law's panels are too wide.
        marks = self.isf(TAIL_MARKS) if below > 0.9 else self.quantile(TAIL_MARKS) if above > 0.9 else np.empty(0)
        return np.union1d(self._inside(np.append(self.law.mesh - self.shift, marks)), [0.0, *self.kinks])
