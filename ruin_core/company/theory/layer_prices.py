"""What one layer is expected to pay and to cost, from the law of the year's total in it.

With m(t) = E min(X, t), a deductible D and K reinstatements of a limit L, the layer pays m(D + (K + 1)·L) − m(D), and
(m(D + K·L) − m(D)) / L of its limit is reinstated (Sundt, On excess of loss reinsurance with reinstatements, 1991).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from ruin_core.arrays import Floats
from ruin_core.company.plan import LineYear
from ruin_core.company.theory.averaging import ROUNDING, Amount, averaged, shocks, total
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.reinsurance.cover import Cover

_SCORES = np.linspace(-6, 6, 49)
_CELLS, _FEWEST_CELLS, _CELLS_IN_ALL = 64, 16, 1024  # to a limit; and to all the limits of a year
_PADDING, _TILT = 4, 24.0  # What wraps around is damped by exp(−24), and rounding grows by exp(24 / 4).
_NEGLIGIBLE_COUNT = 1e-11  # the chance of more claims than are counted
_CACHED, _CACHED_LATTICES = 512, 4


class Hits(NamedTuple):
    """The claims of a line, `size` times those of its `law`, and the layer that they may reach."""

    law: Law
    size: float
    rate: float
    frequency_cv: float
    start: float
    width: float


class TreatyMeans(NamedTuple):
    """Without planned catastrophes. The cost of `reinstating` counts as claims, and is not in the `price`."""

    price: Amount
    recovery: Amount
    reinstating: Amount = Amount(0.0)

    @property
    def cost(self) -> float:
        return self.price.value + self.reinstating.value


def hits_of(line: LineYear, layer: Cover) -> Hits:
    return Hits(line.claim_size, line.size, line.claim_rate, line.frequency_cv, layer.retention, layer.width)


def layer_means(line: LineYear, layer: Cover, cost_cv: float) -> TreatyMeans:
    hits, start = hits_of(line, layer), layer.aggregate_deductible
    deducted = limited_mean(hits, cost_cv, start).times(-1)
    recovery = total([limited_mean(hits, cost_cv, start + layer.restored + layer.width), deducted]).times(layer.share)
    recovery, again = Amount(max(recovery.value, 0.0), recovery.error), Amount(0.0)
    if layer.reinstating and layer.restored:
        again = total([limited_mean(hits, cost_cv, start + layer.restored), deducted])
        again = again.times(layer.reinstating / layer.width)
    price = Amount(layer.fixed_price or 0.0)
    if layer.loading is not None:
        price = Amount(recovery.value, recovery.error + recovery.value * again.error)
        price = price.times((1 + layer.loading) / (1 + again.value))
    reinstating = Amount(price.value * again.value, price.value * again.error + price.error * again.value)
    return TreatyMeans(price, recovery, reinstating)


def limited_mean(hits: Hits, cost_cv: float, cap: float) -> Amount:
    """E min(X, cap)."""
    return _limited_mean(hits.law, hits, cost_cv, cap) if cap else Amount(0.0)


@cache_by_law(_CACHED)
def _limited_mean(owner: Law, hits: Hits, cost_cv: float, cap: float) -> Amount:
    if math.isinf(cap) or cap >= hits.width * _most_hits(hits, cost_cv):
        sizes = hits.size * shocks(cost_cv)
        above = [sizes * hits.law.stop_loss(x / sizes) for x in (hits.start, hits.start + hits.width) if x < math.inf]
        found = averaged(hits.rate * (above[0] - sum(above[1:])))
        return Amount(max(found.value, 0.0), found.error + ROUNDING * hits.rate * hits.size * hits.law.mean)
    fine, coarse = (averaged(tails @ widths, _SCORES) for tails, widths in _tails(hits, cost_cv, cap))
    # The lattice's error falls as the square of its step (Richardson).
    gain = (fine.value - coarse.value) / 3
    return Amount(fine.value + gain, abs(gain) + fine.error)


def chance_hit(hits: Hits, cost_cv: float) -> float:
    """That a claim reaches the layer in a year."""
    rates = hits.rate * hits.law.sf(hits.start / hits.size / shocks(cost_cv))
    return averaged(-np.expm1(log_no_claims(rates, hits.frequency_cv))).value


def chance_reached(hits: Hits, cost_cv: float, amount: float) -> float:
    """That the year's total in the layer comes to `amount`."""
    if math.isinf(amount) or amount > hits.width * _most_hits(hits, cost_cv):
        return 0.0
    fine, coarse = (averaged(tails[:, -1], _SCORES).value for tails, _ in _tails(hits, cost_cv, amount))
    return max(2 * fine - coarse, 0.0)  # The last cell ends at the amount, so this error falls as the step.


def log_no_claims(rates: Floats, frequency_cv: float) -> Floats:
    """log E exp(−Q·rates), for the gamma frequency shock Q. The rates may be complex."""
    variance = frequency_cv**2
    found: Floats = -special.log1p(variance * rates) / variance if variance > ROUNDING else -rates
    return found


def most_claims(rate: float, frequency_cv: float) -> int:
    """A count that a year hardly ever passes."""
    counts, variance = np.arange(int(30 * (1 + rate * (1 + 4 * frequency_cv**2)))), frequency_cv**2
    if variance > 1e-6:
        more = special.betainc(counts + 1, 1 / variance, variance * rate / (1 + variance * rate))
    else:
        more = special.pdtrc(counts, rate)
    return int(np.count_nonzero(more > _NEGLIGIBLE_COUNT))


def lattice_tails(hits: Hits, sizes: Floats, step: float, cells: int) -> Floats:
    """P(a claim's part in the layer > k steps), for each of the `sizes`, on a lattice that keeps its mean."""
    above = sizes[:, None] * hits.law.stop_loss((hits.start + step * np.arange(cells + 1)) / sizes[:, None])
    return np.maximum(-np.diff(above), 0) / step


def _most_hits(hits: Hits, cost_cv: float) -> int:
    dearest = hits.size * shocks(cost_cv, _SCORES)[-1]
    return most_claims(hits.rate * float(hits.law.sf(hits.start / dearest)), hits.frequency_cv)


def _tails(hits: Hits, cost_cv: float, cap: float) -> list[tuple[Floats, Floats]]:
    """On two lattices: P(X > each step below `cap`) under each cost shock, and the steps' widths below it."""
    # One reinstatement asks for one limit and for two, which share their lattices.
    found = []
    for tails, step in _lattices(hits.law, hits, cost_cv, max(cap, 2 * hits.width) if cap >= hits.width else cap):
        count = math.ceil(cap / step - 1e-9)
        found.append((tails[:, :count], np.minimum(cap - step * np.arange(count), step)))
    return found


@cache_by_law(_CACHED_LATTICES)
def _lattices(owner: Law, hits: Hits, cost_cv: float, cap: float) -> list[tuple[Floats, float]]:
    width = min(hits.width, cap)
    cells = 2 * round(min(max(_CELLS_IN_ALL * width / cap, _FEWEST_CELLS), _CELLS) / 2)
    fine = lattice_tails(hits, hits.size * shocks(cost_cv, _SCORES), width / cells, cells)
    found = list[tuple[Floats, float]]()
    for one in (fine, (fine[:, ::2] + fine[:, 1::2]) / 2):
        step = width / one.shape[1]
        count = math.ceil(cap / step - 1e-9)
        size = 2 * fft.next_fast_len(_PADDING * count // 2, real=True)
        damping = np.exp(-_TILT * np.arange(count) / size)
        less = -np.expm1(-(_TILT + 2j * math.pi * np.arange(size // 2 + 1)) / size)
        # 1 − E zˣ is (1 − z) times the generating function of the tail, for a claim and for the total alike.
        rates = hits.rate * less * fft.rfft(one * damping[: one.shape[1]], size)
        tails = fft.irfft(-special.expm1(log_no_claims(rates, hits.frequency_cv)) / less, size)[:, :count] / damping
        found.append((tails, step))
    return found
