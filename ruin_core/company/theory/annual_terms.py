"""The transform of a line's claims where layers have annual terms, given the cost shock.

A claim is large if it reaches the lowest such layer. Given n large claims, Q is gamma again, so with z the rate of
large claims plus λ·E[1 − exp(−s·kept); small], and a frequency shock of cv v,

    E exp(−s·claims) = (1 + v²z)^(−1/v²) · Σₙ ψₙ(s) · (λ_large / (1 + v²z))ⁿ · Πᵢ<ₙ(1 + i·v²) / n!

ψₙ, the transform given n, is built from the top of the tower down. Each claim above a layer fills it once, so their
count is all that the layer needs to know of them. The sum of those that end inside it is tabulated on a lattice.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft, special

from ruin_core.arrays import Floats, Numbers
from ruin_core.company.theory.claim_transform import one_claim
from ruin_core.company.theory.exposure import Book
from ruin_core.company.theory.layer_prices import lattice_tails, log_no_claims, most_claims
from ruin_core.company.theory.programme import AnnualLayer
from ruin_core.company.theory.retained import WHOLE
from ruin_core.company.theory.window import Window
from ruin_core.errors import NoAnswer
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.pausing import pause

_MOST_LARGE_CLAIMS = 400  # in the worst year that is counted
_POINTS_A_CELL = 64  # of the window, at most: the lattice narrows with its steps, so that two grids show its error too
_TAYLOR_TERMS = 3  # These keep the variance, which is more than the lattice itself does.
_NEGLIGIBLE = 1e-15
_CACHED = 48


@cache_by_law(_CACHED)
def with_annual_terms(owner: Law, book: Book, shocks: tuple[float, ...], window: Window) -> tuple[Numbers, Numbers]:
    """The logarithm of the formula's first factor, and its sum."""
    tower, per_claim, lowest = _Tower(book, shocks, window), book.per_claim or WHOLE, book.annual[0].start
    high = math.inf
    for layer in reversed(book.annual):
        tower.add_gap(layer.start + layer.width, high)
        tower.add_layer(layer)
        high = layer.start
    rate, variance = book.rate * tower.large[:, None], book.frequency_cv**2
    z = rate - book.rate * one_claim(book.part(per_claim.between(0, lowest)), shocks, window, lowest)
    each, found = rate / (1 + variance * z), tower.given_count[-1]
    for count in range(len(tower.given_count) - 1, 0, -1):  # Horner's rule
        found = tower.given_count[count - 1] + found * each * ((1 + (count - 1) * variance) / count)
    return log_no_claims(z, book.frequency_cv), found


class _Tower:
    """`given_count`[n] is E[exp(−s·kept); all n large claims lie in the part of the tower that has been added]."""

    def __init__(self, book: Book, shocks: tuple[float, ...], window: Window) -> None:
        self.book, self.shocks, self.window = book, shocks, window
        self.per_claim, self.sizes = book.per_claim or WHOLE, book.share * np.array(shocks)
        self.large = np.maximum(self._above(book.annual[0].start), 1e-300)
        self.given_count: Numbers = np.ones((1, len(shocks), window.arguments.size), complex)

    def add_gap(self, low: float, high: float) -> None:
        """The claims between two layers with annual terms, or above them all."""
        chance = self._above(low) - self._above(high)
        if most := self._most(chance):
            rest = one_claim(self.book.part(self.per_claim.between(low, high)), self.shocks, self.window, high)
            one = (chance[:, None] + rest) / self.large[:, None] * self._shift(float(self.per_claim.kept(low)))
            powers = _powers(one, most)
            self._add(low, most, lambda above, count: powers[:count])

    def add_layer(self, layer: AnnualLayer) -> None:
        most = self._most(self._above(layer.start) - self._above(layer.start + layer.width))
        amounts, sums = self._sums_inside(layer, most)
        below = _powers(self._shift(float(self.per_claim.kept(layer.start)))[None], most)
        last, slope = layer.retained.edges[-1], layer.retained.slopes[-1]
        # Past the last of its edges, the claims inside are independent again.
        straight = below * _powers(self._transform(slope * amounts, sums[:1])[0], most) if most else below

        def inside(above: int, count: int) -> Numbers:
            filled = above * layer.width
            shift = self._shift(float(layer.retained.kept(filled)))
            if filled >= last or count == 1:
                return np.asarray(straight[:count] * shift)
            found = np.empty((count, *self.given_count.shape[1:]), complex)
            found[0] = shift
            found[1:] = self._transform(layer.retained.kept(filled + amounts), sums[: count - 1])
            found[1:] *= below[1:count]
            return found

        self._add(layer.start, most, inside)

    def _add(self, low: float, most: int, transforms: Callable[[int, int], Numbers]) -> None:
        """`transforms`(above, count) are of 0 to count − 1 new claims, with so many above them."""
        size = self._most(self._above(low)) + 1
        grown = np.zeros((size, *self.given_count.shape[1:]), complex)
        for above, before in enumerate(self.given_count[:size]):
            pause()
            count = min(most + 1, size - above)
            orders = special.binom(above + np.arange(count), above)
            new = transforms(above, count) * before
            if above:
                new.view(float)[...] *= orders[:, None, None]  # half the work of a complex product
            grown[above : above + count] += new
        self.given_count = grown

    def _sums_inside(self, layer: AnnualLayer, most: int) -> tuple[Floats, Floats]:
        """Amounts; and for 1 to `most` large claims and each shock, the chance that all end inside with that sum."""
        points, window = self.window.points, self.window
        largest = float(self.book.law.isf(_NEGLIGIBLE / max(self.book.rate, 1.0)) * self.sizes.max()) - layer.start
        width = min(layer.width, largest) if most else layer.width
        cells = min(max(1 << max(math.ceil(math.log2(width / window.step)), 0), points // _POINTS_A_CELL), points)
        tails = lattice_tails(self.book.hits(layer), self.sizes, width / cells, cells)
        ends = self._above(layer.start)[:, None], self._above(layer.start + layer.width)[:, None]
        one = np.maximum(-np.diff(tails, prepend=ends[0], append=ends[1]), 0) / self.large[:, None]
        size = fft.next_fast_len(max(most, 1) * cells + 1, real=True)
        sums = fft.irfft(_powers(fft.rfft(one, size), most)[1:], size)
        used = np.flatnonzero(sums.max(axis=(0, 1), initial=0) > _NEGLIGIBLE).max(initial=0) + 1
        return width / cells * np.arange(used), sums[..., :used]

    def _transform(self, amounts: Floats, masses: Floats) -> Numbers:
        found = self.window.transforms(amounts, masses.reshape(-1, amounts.size), _TAYLOR_TERMS)
        return found.reshape(*masses.shape[:2], -1)

    def _shift(self, amount: float) -> Numbers:
        return np.exp(-amount * self.window.arguments) * (amount < self.window.span)

    def _above(self, amount: float) -> Floats:
        return self.book.law.sf(amount / self.sizes) if amount < math.inf else np.zeros(self.sizes.size)

    def _most(self, chances: Floats) -> int:
        most = most_claims(self.book.rate * max(float(chances.max()), 0.0), self.book.frequency_cv)
        if most > _MOST_LARGE_CLAIMS:
            raise NoAnswer(
                "In a bad year, too many claims reach a layer with reinstatements or an aggregate deductible to be "
                "counted. Remove those terms from the lowest layer."
            )
        return most


def _powers(base: Numbers, most: int) -> Numbers:
    """From the power 0."""
    found = np.ones((most + 1, *base.shape), complex)
    for power in range(most):
        np.multiply(found[power], base, out=found[power + 1])
    return found
