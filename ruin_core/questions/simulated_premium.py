"""The required premium from a simulation: small runs find the place and the slope, and full runs settle it.

The chance of ruin is read as a normal score. Against the premium that is nearly a straight line, both along the
narrow front of a horizon and in the tail of ruin ever, so a few noisy points fix it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from statistics import median

from scipy import special

from ruin_core.errors import NoAnswer
from ruin_core.estimate import Z_95, Estimate
from ruin_core.questions.premium_trials import Trials
from ruin_core.questions.subject import scouted
from ruin_core.simulation import Simulation

_USUAL_RUNS, _SMALL_BUDGET = 3, 2.5e7  # the full runs share a budget that is larger than this
_MOST_SCOUTS, _MOST_FULL_RUNS = 14, 6
_NEAR = 0.7  # the scouts stop at two rates whose scores are within this of the target's
_LEAST_GAP = 0.03  # in score, from the root to each full run
_CLEAR = 3.0  # standard errors by which two full runs must differ, to give a slope
_APART = 4.5  # standard errors of one run: from the root to where the next is aimed
_BEND = 1.5  # the most that the score curves, as under a heavy tail: its second derivative over twice its slope squared
_NEGLIGIBLE_BEND = 0.005
_NOISIEST = 1 / 3  # the relative standard error of a chance near the target
_TOO_FEW = "{:,} simulated paths are too few to find the premium for so small a target. Use more paths."


def simulated_premium(simulation: Simulation, trials_of: Callable[[Simulation], Trials]) -> Estimate[float]:
    budget = min(simulation.budget, max(simulation.budget / _USUAL_RUNS, _SMALL_BUDGET))
    simulation = replace(simulation, budget=budget)
    full = trials_of(simulation)
    place = scouted(simulation, lambda scout: _place(trials_of(scout)))
    if place is None and full.chance(0.0).high <= full.target:
        return full.none_needed()
    if (place := place or _place(full)) is None:
        raise NoAnswer(_TOO_FEW.format(full.chance(0.0).paths or simulation.paths))
    return _settled(full, simulation.paths, *place)


def _score(trials: Trials, rate: float) -> tuple[float, float]:
    """The normal score of the chance less the target's, and its standard error: infinite if no ruin was seen."""
    found = trials.chance(rate)
    chance = min(max(found.value or min(found.high, trials.target) / 8, 1e-300), 1 - 1e-6)
    score = float(special.ndtri(chance))
    error = found.error * math.sqrt(2 * math.pi) * math.exp(score**2 / 2) if 0 < found.value < 1 else math.inf
    return score - float(special.ndtri(trials.target)), error


def _place(scouts: Trials) -> tuple[float, float] | None:
    """About where the root is, and how far the rate must move to change the score by one. None if at no premium."""
    low, high = scouts.bracket()
    if high == 0:
        return None
    for _ in range(_MOST_SCOUTS):
        (above, above_error), (below, below_error) = _score(scouts, low), _score(scouts, high)
        if above < _NEAR and -below < _NEAR:
            break
        # Halve while an end is off the scale; else aim beside the root, to bring the further end in.
        aim = _NEAR / 2 if above > -below else -_NEAR / 2
        share = 0.5 if math.isinf(above_error + below_error) else min(max((above - aim) / (above - below), 0.1), 0.9)
        rate = low + share * (high - low)
        low, high = (rate, high) if _score(scouts, rate)[0] > 0 else (low, rate)
    above, below = _score(scouts, low)[0], _score(scouts, high)[0]
    scale = (high - low) / max(above - below, _LEAST_GAP)
    return low + above * scale, scale


def _settled(full: Trials, paths: int, rate: float, scale: float) -> Estimate[float]:
    """Full runs until two of them, clearly apart, lie either side of the target."""
    rate = max(rate - scale * _LEAST_GAP, 0.0)
    for _ in range(_MOST_FULL_RUNS):
        full.chance(rate)
        scores = {tried: _score(full, tried) for tried in full.tried}
        seen = {tried: score for tried, score in scores.items() if math.isfinite(score[1])}
        lines = [_line(low, high, *seen[low], *seen[high]) for low in seen for high in seen if low < high]
        if found := min(filter(None, lines), key=lambda line: line[1], default=None):
            return _estimate(full, paths, *found)
        noise = median([error for _, error in seen.values()] or [_NEAR / 8])
        for low, high in sorted(combinations(sorted(seen), 2), key=lambda pair: pair[0] - pair[1]):
            if (fall := seen[low][0] - seen[high][0]) > _APART * noise:
                scale = (high - low) / fall  # the nearest pair that is clearly apart comes last
        rate = _next_rate({tried: score for tried, (score, _) in scores.items()}, noise, scale)
    raise NoAnswer(_TOO_FEW.format(min(found.paths or paths for found in full.tried.values())))


def _next_rate(scores: dict[float, float], noise: float, scale: float) -> float:
    """A rate just clear of the root, on the side where the nearest such rate is further off, or missing."""
    gap = max(_APART * noise, _LEAST_GAP)

    def nearest(side: int) -> float:
        return min((side * score for score in scores.values() if side * score > 0.6 * gap), default=math.inf)

    aim = max((1, -1), key=nearest) * gap
    base = min(scores, key=lambda rate: abs(scores[rate] - aim))
    return max(base + scale * (scores[base] - aim), 0.0)


def _line(
    low: float, high: float, above: float, above_error: float, below: float, below_error: float
) -> tuple[float, float] | None:
    """The root on the line through two scores, and its standard error; None if they do not pin it down."""
    fall = above - below
    if fall < _CLEAR * math.hypot(above_error, below_error) or above < -above_error or below > below_error:
        return None
    share, bend = above / fall, _BEND * abs(above * below)
    # The runs share a seed, so their errors may well add up.
    noise = abs(1 - share) * above_error + abs(share) * below_error
    if bend > max(2 * noise, _NEGLIGIBLE_BEND):
        return None
    return max(low + share * (high - low), 0.0), math.hypot(noise, bend) * (high - low) / fall


def _estimate(full: Trials, paths: int, rate: float, error: float) -> Estimate[float]:
    runs = sorted(full.tried, key=lambda tried: abs(tried - rate))[:2]
    found = min((full.tried[run] for run in runs), key=lambda run: (run.kind == "whole", -run.value))
    if found.error > _NOISIEST * max(found.value, full.target):
        raise NoAnswer(_TOO_FEW.format(found.paths or paths))
    low, high = max(rate - Z_95 * error, 0.0), rate + Z_95 * error
    method = f"root of the simulated ruin probability ({found.method})"
    return replace(found, value=rate, error=error, low=low, high=high, at=full.target, method=method)
