"""P(max of a random walk > u) for steps of claim minus income, by Wiener–Hopf factorisation on a lattice.

With F the generating function of a step, the positive powers in log(1 − F) belong to the ascending ladder
heights (Spitzer's identity). The zeros of 1 − F at 1 and exp(R) are divided out first, so the transform need
only span the claims and incomes, however thin the margin.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft

from ruin_core.arrays import EPSILON, Floats, Numbers, floats
from ruin_core.errors import NoTheory
from ruin_core.laws import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.solvers.extremes import LARGEST_EXPONENT, TINY
from ruin_core.solvers.income import Income
from ruin_core.solvers.lattice import (
    ON_THE_GRID,
    Approximate,
    aligned_step,
    by_bands,
    common_step,
    extrapolate,
    interpolate,
    masses_from,
    tail_averages,
)
from ruin_core.solvers.roots import positive_root

TOLERANCE = 1e-6
_TOLERABLE = 2e-5  # enough once the lattice has grown slow
_MOST_POINTS = 1 << 19
_SHORT = 400.0  # a lattice of this many mean claims is quick
_DAMPING = 28.0  # heavy tails are damped by exp(−28) over the length of the transform
_OUT_OF_SCALE = "The claims and the income between them span too many orders of magnitude to compute with."
_FEWEST_POINTS = 64
_USELESS = 0.01  # a chance with this much error is no answer
_NONSENSE = 1e3  # ψ(u)·exp(Ru) cannot exceed 1
_NEGLIGIBLE_DEPTH = 25  # a tail below exp(−25) is far inside the tolerance
_NO_MASS = 1e-13  # what rounding leaves of 1 − Σ masses


def maximum_tail(claims: Law, income: Income, adjustment: float, capital: Floats) -> Approximate:
    """ψ at each capital. `adjustment` is R, or 0 for heavy-tailed claims."""
    if not adjustment:
        return by_bands(lambda some: _solve(claims, income, 0.0, some), capital, TOLERANCE, 32 * claims.mean)
    return _solve(claims, income, adjustment, capital)


def suits_lattice(claims: Law, income: Income, adjustment: float) -> bool:
    """Whether ψ has corners for a lattice to follow, and a short one spans the steps whatever the capital."""
    if not claims.kinks.size or not adjustment or income.heavy_tailed:
        return False
    return _tilted_length(claims, income, adjustment) < _SHORT * claims.mean


def _tilted_length(claims: Law, income: Income, adjustment: float) -> float:
    """The tilt damps large incomes, so they need no room."""
    return max(min(32 * income.mean, 100 / adjustment), 4 * _tilted_reach(claims, adjustment))


def _solve(claims: Law, income: Income, adjustment: float, capital: Floats) -> Approximate:
    if adjustment:
        length = _tilted_length(claims, income, adjustment)
    else:
        length = max((128 if income.heavy_tailed else 32) * income.mean, 4.2 * capital.max())
    detail = min(claims.mean, 2 / adjustment if adjustment else math.inf)
    step, span = aligned_step(claims, max(detail / 4, length * 16 / _MOST_POINTS))
    unit = _unit_of_a_discrete_walk(claims, income, length * 8 / _MOST_POINTS)
    step = unit or step

    def on_lattice(step: float, count: int) -> Approximate:
        solve = _light_tail if adjustment else _heavy_tail
        with np.errstate(all="ignore"):  # too short a transform gives nonsense, which doubling it shows
            flat, noise = solve(claims, income, step, count, adjustment * step)
            flat = np.where(np.abs(flat) < _NONSENSE, flat, np.nan)
        if unit:
            below = np.floor(capital / unit + ON_THE_GRID)
            value = flat[np.minimum(below, flat.size - 1).astype(int)] * np.exp(-adjustment * unit * (below + 0.5))
            return Approximate(value, noise * np.exp(-adjustment * capital))
        position = np.minimum(capital / step - 0.5, flat.size - 9)
        value, roughness = interpolate(flat, position, span and span / step)
        decay = np.exp(-adjustment * capital)
        return Approximate(value * decay, (roughness + noise) * decay)

    first_count = 1 << math.ceil(math.log2(max(length / step, _FEWEST_POINTS)))
    count, wrapped = _long_enough(lambda n: on_lattice(step, n), first_count)
    if not np.all(wrapped < _USELESS):
        raise NoTheory(_OUT_OF_SCALE)
    if unit:
        value, error = on_lattice(step, count)
    else:
        levels = round(math.log2(_MOST_POINTS / count)) + 1
        # A curve nearly always passes a corner, where the last digits come dearly; single figures get more patience.
        slow = 1 << (17 if capital.size <= 16 else 14)
        tolerance = [TOLERANCE if count << level < slow else _TOLERABLE for level in range(max(levels, 4))]
        value, error = extrapolate(lambda level: on_lattice(step / 2**level, count << level), tolerance)
    if not np.all(error + wrapped < _USELESS):
        raise NoTheory(_OUT_OF_SCALE)
    return Approximate(value, error + wrapped)


def _tilted_reach(claims: Law, adjustment: float) -> float:
    """The size beyond which claims do not count, even weighted by exp(Rx)."""
    if math.isfinite(claims.largest):
        return claims.largest
    sizes = claims.isf(np.exp(-np.geomspace(_NEGLIGIBLE_DEPTH, 690, 40)))
    log_tilted_tail = np.log(claims.sf(sizes) + 1e-305) + adjustment * sizes - claims.log_mgf(adjustment)
    negligible = log_tilted_tail < -_NEGLIGIBLE_DEPTH
    return float(sizes[np.argmax(negligible) if negligible.any() else -1])


def _unit_of_a_discrete_walk(claims: Law, income: Income, finest: float) -> float | None:
    """If every step is a multiple of one amount, ψ is a staircase and that lattice is exact."""
    if not claims.is_discrete or income.values is None:
        return None
    return common_step(np.union1d(claims.kinks, income.values), finest)


def _long_enough(solve: Callable[[int], Approximate], count: int) -> tuple[int, Floats]:
    """Double the transform's length until its wrapping round no longer shows; the length and what still shows."""
    value = solve(count).value
    while True:
        longer, noise = solve(2 * count)
        change = np.abs(longer - value)
        unseen = TOLERANCE / 20 * np.abs(longer) + noise * 1e-3 + 1e-12 * longer.max()
        if np.all(change <= unseen):
            return count, 2 * change
        if 32 * count > _MOST_POINTS:
            return 2 * count, 4 * change
        count, value = 2 * count, longer


def _income_masses(income: Income, step: float, most: int) -> tuple[Floats, Floats]:
    """Lattice points and masses; incomes past the `most` first points stand at their own mean."""
    masses = income.masses(step, most)
    points = np.arange(masses.size, dtype=float)
    rest = 1 - masses.sum()
    if masses.size < most or rest < _NO_MASS:
        return points, masses / masses.sum()
    centre = max((income.mean / step - points @ masses) / rest, masses.size)
    below = math.floor(centre)
    shares = np.array([below + 1 - centre, centre - below])
    return np.append(points, [below, below + 1]), np.append(masses, rest * shares)


def _transform(points: Floats, masses: Floats, tilt: float, count: int) -> Numbers:
    """Σ masses·z^points on the circle |z| = exp(tilt)."""
    weighted = masses * np.exp(np.minimum(tilt * points, LARGEST_EXPONENT))
    return fft.rfft(np.bincount((points % count).astype(int), weighted, count))


def _log_circle(tilt: float, count: int) -> Numbers:
    return tilt - 2j * math.pi * np.arange(count // 2 + 1) / count


@cache_by_law(48)
def _light_tail(claims: Law, income: Income, step: float, count: int, guess: float) -> tuple[Floats, float]:
    """ψ(u)·exp(Ru) on the cells of half the transform, by which point it is constant; and the rounding error."""
    tails = tail_averages(claims, np.arange(count // 2 + 1) * step)
    sizes = masses_from(np.append(tails[tails > 0], 0.0))
    points = np.arange(sizes.size, dtype=float)
    gains, chances = _income_masses(income, step, count // 2)

    def cumulant(r: float) -> float:
        discount = float(chances @ np.exp(-r * gains))
        log_discount = math.log1p(chances @ np.expm1(-r * gains)) if discount > 0.5 else math.log(max(discount, TINY))
        return math.log1p(sizes @ np.expm1(np.minimum(r * points, LARGEST_EXPONENT))) + log_discount

    drift = float(points @ sizes - gains @ chances)
    root = positive_root(cumulant, drift, 1.05 * guess) if drift < 0 else math.inf
    if root * sizes.size > LARGEST_EXPONENT + 100 * guess * sizes.size:
        return np.full(count // 2, np.nan), math.nan
    tilt = root - min(root / 2, 8 / count)
    log_z = _log_circle(tilt, count)
    gap = 1 - _transform(points, sizes, tilt, count) * _transform(-gains, chances, tilt, count)
    cepstrum = fft.irfft(np.log(gap / (np.expm1(-log_z) * np.expm1(log_z - root))), count)

    index = np.arange(count // 2)
    ladder = np.where(index > 0, cepstrum[: count // 2], 0.0)
    inverse = fft.irfft(np.exp(-fft.rfft(ladder, count)), count)[: count // 2] * np.exp((root - tilt) * index)
    # P(M = j)·exp(Rj), then its tail summed from the right; past the grid it is constant.
    level = np.exp(ladder @ np.exp(-tilt * index)) * np.cumsum(inverse)
    flat = level[-1] * math.exp(-root) - math.expm1(-root) * _discounted_sums_beyond(level - level[-1], root)
    rounding = EPSILON * (200 + 20 / abs(gap[0]) ** 0.5 + 1e-3 / abs(gap[0]))
    return flat * math.exp(root / 2), float(rounding * np.abs(level).max())


def _discounted_sums_beyond(values: Floats, rate: float) -> Floats:
    """Σ over k > j of values[k]·exp(−rate·(k − j)), for each j."""
    weights = np.exp(-rate * np.arange(values.size))
    weights[0] = 0.0
    spectrum = fft.rfft(values, 2 * values.size) * fft.rfft(weights, 2 * values.size).conj()
    return floats(fft.irfft(spectrum)[: values.size])


@cache_by_law(48)
def _heavy_tail(claims: Law, income: Income, step: float, count: int, _: float) -> tuple[Floats, float]:
    """ψ on the cells of a quarter of the transform, and the rounding error."""
    tails = tail_averages(claims, np.arange(count + 1) * step)
    # Damping the claims magnifies large incomes, so heavy-tailed ones must end well before the transform does.
    most = count // (32 if income.heavy_tailed else 4)
    gains, chances = _income_masses(income, step, most)
    tilt, drift = -_DAMPING / count, gains @ chances - claims.mean / step
    if chances[gains >= most] @ np.expm1(-tilt * gains[gains >= most]) > -tilt * drift / 4:
        return np.full(count // 4 + 16, np.nan), math.nan  # the circle may enclose zeros that it must not
    log_z, index = _log_circle(tilt, count), np.arange(count)
    # (1 − F)/(1 − 1/z) from the claims' tail, which unlike their masses can be cut off at the end of the grid.
    earned = _transform(-gains, chances, tilt, count)
    claim_tail = fft.rfft(tails * np.exp(tilt * index))
    reduced = (earned - 1) / np.expm1(-log_z) - np.exp(log_z) * claim_tail * earned
    cepstrum = fft.irfft(np.log(np.abs(reduced)) + 1j * np.unwrap(np.angle(reduced)), count)

    half = count // 2
    descending = cepstrum[0] + cepstrum[:half:-1] @ np.exp(tilt * index[1:half])
    never_higher = drift * np.exp(-descending)
    ladder = np.where((index > 0) & (index < half), cepstrum, 0.0)
    kept = count // 4 + 16
    masses = never_higher * fft.irfft(np.exp(-fft.rfft(ladder)), count)[:kept] * np.exp(-tilt * index[:kept])
    tail = 1 - np.cumsum(masses)
    return tail, EPSILON * (1000 + count) * income.mean / (income.mean - claims.mean) / 10
