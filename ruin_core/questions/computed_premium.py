"""The required premium from theory, enclosed between two rates at which ψ was computed.

A rate counts only if the whole error bar of its ψ lies on one side of the target. ψ never rises with the premium, so
the root lies between the nearest such rates, and their distance from the answer is its error.
"""

from contextlib import suppress

from scipy.optimize import brentq

from ruin_core.errors import NoTheory
from ruin_core.estimate import Estimate, computed_number
from ruin_core.questions.premium_trials import UNVERIFIED, Trials
from ruin_core.questions.subject import WIDEST_DOUBT

_RESOLUTION = 1e-12  # relative, in the rate
_NEGLIGIBLE = 5e-7  # relative: an error in the rate that is not worth another evaluation
_CLOSEST, _CLOSE_ENOUGH = 1e-9, 1e-5  # relative misses of the target, between which ψ's own error says when to stop
_WIDENING = 4.0
_MOST_DETOURS = 8


def computed_premium(trials: Trials) -> Estimate[float]:
    low, high = trials.bracket()
    if high == 0 and trials.chance(0.0).high <= trials.target:
        return trials.none_needed()
    rate = _root(trials, low, high) if high else 0.0
    # A premium is judged by its margin, of which a small error in the rate can be a large share.
    widest = WIDEST_DOUBT * max(abs(rate - trials.break_even), WIDEST_DOUBT * trials.unit)
    error = _verified_error(trials, rate, widest)
    if error > widest:
        raise NoTheory(UNVERIFIED)
    method = f"root of the ruin probability by Brent's method ({trials.chance(rate).method})"
    return computed_number(rate, error, method, trials.target)


def _root(trials: Trials, low: float, high: float) -> float:
    """Brent's method, started again on a narrower bracket whenever it meets a rate at which the theory fails."""
    target, latest = trials.target, high

    def excess_beyond_noise(rate: float) -> float:
        nonlocal latest
        latest = rate
        excess, found = trials.excess(rate), trials.chance(rate)
        noise = min(found.error, _CLOSE_ENOUGH * target) + _CLOSEST * target
        return excess if abs(found.value - target) > noise else 0.0

    for _ in range(_MOST_DETOURS):
        with suppress(NoTheory):
            return float(brentq(excess_beyond_noise, low, high, xtol=_RESOLUTION * high / 10, disp=False))
        for end in (high, low):
            for share in (1 / 2, 1 / 8):
                if trials.excess_if_known(end + share * (latest - end)) is not None:
                    break
        sure_low, sure_high = trials.enclosure()
        low, high = max(low, sure_low), min(high, sure_high)
    raise NoTheory(UNVERIFIED)


def _verified_error(trials: Trials, rate: float, widest: float) -> float:
    """Step away from the root on each side until ψ is surely past the target."""
    found, target = trials.chance(rate), trials.target
    slopes = {
        abs(other - rate): abs((there.value - found.value) / (other - rate))
        for other, there in trials.tried.items()
        if abs(there.value - found.value) > 4 * (there.error + found.error) + _CLOSEST * target
    }
    doubt = found.error + abs(found.value - target)
    first = max(1.5 * doubt / slopes[min(slopes)] if slopes else 0.0, _RESOLUTION * trials.unit)
    for side, direction in enumerate((-1, 1)):
        step = first
        while step < widest and abs(trials.enclosure()[side] - rate) > max(_WIDENING * step, _NEGLIGIBLE * rate):
            trials.excess_if_known(max(rate + direction * step, 0.0))
            step *= _WIDENING
    low, high = trials.enclosure()
    return max(rate - low, high - rate)
