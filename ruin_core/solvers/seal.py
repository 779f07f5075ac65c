"""Ruin by a horizon from Seal's formula, for when claims are few or all alike and ψ has corners in time.

With S the total claims, ψ(u, t) = P(S(t) > u + ct) + Σ P(S(s) = u + cs)·φ(0, t − s) over the times s at which
the surplus can return to 0, and φ(0, t) = E(ct − S(t))₊ / (ct). Claims arrive at rate 1, so `time` is λt
and `income` is c/λ. Reference: Seal, Survival Probabilities (1978).
"""

import math
from typing import Any

import numpy as np
from scipy import fft, special

from ruin_core.arrays import EPSILON, Floats, floats
from ruin_core.laws import Law
from ruin_core.solvers.extremes import TINY
from ruin_core.solvers.lattice import Approximate, extrapolate, interpolate, masses_from, tail_averages

_MOST_WORK = 1 << 22  # lattice points × numbers of claims
MOST_CONSTANT_CLAIMS = 200_000
_WHOLE = 1e-12  # a count of claims this far short of a whole number is that number, but for rounding


def _poisson(count: Floats | int, mean: Floats | float) -> Floats:
    return floats(np.exp(special.xlogy(count, mean) - mean - special.gammaln(count + 1.0)))


def constant_claims(size: float, income: float, time: float, capital: Floats) -> Approximate:
    """The exact finite sum."""

    def ruin(start: float) -> float:
        end = start + income * time / size
        last = math.floor(end + _WHOLE)
        counts = np.arange(math.floor(start + _WHOLE) + 1, last + 1, dtype=float)
        when = (counts - start) * size / income if income else counts
        earned, left = np.maximum(end - counts, TINY), np.maximum(time - when, 0.0)
        whole = np.floor(earned)
        owed = np.where(whole >= 1, left / earned * special.pdtr(np.maximum(whole - 1, 0), left), 0.0)
        ends_below, safe_from_zero = special.pdtrc(last, time), special.pdtr(whole, left) - owed
        return float(ends_below + _poisson(counts, when) @ safe_from_zero)

    value = floats([ruin(u / size) for u in capital])
    return Approximate(value, value * 100 * EPSILON * (10 + time + capital / size))


def few_claims(law: Law, income: float, time: float, capital: Floats, tolerance: float) -> Approximate | None:
    """On a lattice whose step divides the premium earned; None if that takes too many points."""
    earned = income * time
    most_claims = math.ceil(time + 9 * math.sqrt(time) + 12)
    steps = math.ceil(16 * earned / law.mean)
    work = (capital.max() + earned) / earned * steps * most_claims if earned else math.inf
    if 8 * work > _MOST_WORK:
        return None

    def on_lattice(level: int) -> Approximate:
        step = earned / (steps << level)
        ruin = _lattice_ruin(law, step, int(capital.max() / step) + 6, steps << level, time, most_claims)
        value, roughness = interpolate(ruin, capital / step)
        return Approximate(value, roughness + 20 * EPSILON)

    return extrapolate(on_lattice, [tolerance] * (int(math.log2(_MOST_WORK / work)) + 1))


def _lattice_ruin(law: Law, step: float, capitals: int, steps: int, time: float, most_claims: int) -> Floats:
    count = capitals + steps
    length = fft.next_fast_len(2 * count, real=True)
    tails = tail_averages(law, np.arange(count + 1) * step)
    claim = fft.rfft(masses_from(tails), length)
    moments = np.arange(1, steps + 1) * (time / steps)

    spectra = [np.ones(claim.size, dtype=complex)]  # of the sums of 0, 1, 2, … claims, cut off at the grid's end
    safe_from_zero, beyond = np.exp(-moments), np.zeros(count)
    for claims in range(1, most_claims + 1):
        masses = fft.irfft(spectra[-1] * claim, length)[:count]
        spectra.append(fft.rfft(masses, length))
        safe_from_zero += _poisson(claims, moments) * np.cumsum(np.cumsum(masses[:steps])) / np.arange(1, steps + 1)
        beyond += _poisson(claims, time) * (1 - np.cumsum(masses))

    still_safe = np.append(safe_from_zero[-2::-1], 1.0)
    returns: Any = sum(
        spectrum * fft.rfft(np.append(0.0, _poisson(claims, moments) * still_safe), length).conj()
        for claims, spectrum in enumerate(spectra)
    )
    return floats(beyond[steps:] + fft.irfft(returns, length)[:capitals])
