"""The required premium from a simulation: small runs find the place and the slope, and full runs settle it.

The chance of ruin is read as a normal score. Against the premium that is nearly a straight line, both along the
narrow front of a horizon and in the tail of ruin ever, so a few noisy points fix it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from scipy import special

from ruin_core.decisions.premium_trials import Trials
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Z_95, Estimate
from ruin_core.simulation import Simulation

_SCOUT_SHARE, _FEWEST_SCOUTS, _LEAST_BUDGET = 16, 500, 1e5
_MOST_SCOUTS, _MOST_FULL_RUNS = 14, 5
_NEAR = 1.0  # the scouts stop at two rates whose scores are within this of the target's
_LEAST_GAP = 0.04  # in score, from the root to each full run
_CLEAR = 4.0  # standard errors by which the two full runs must differ, to give a slope
_BEND = 0.15  # the most that the score may curve: its second derivative over twice its slope squared
_NOISIEST = 1 / 3  # the relative standard error of a chance at the target
_TOO_FEW = "{:,} simulated paths are too few to find the premium for so small a target. Use more paths."


def simulated_premium(simulation: Simulation, trials_of: Callable[[Simulation], Trials]) -> Estimate[float]:
    scout = replace(
        simulation,
        paths=max(simulation.paths // _SCOUT_SHARE, min(simulation.paths, _FEWEST_SCOUTS)),
        budget=max(simulation.budget / _SCOUT_SHARE, _LEAST_BUDGET),
    )
    scouts, full = trials_of(scout), trials_of(simulation)
    low, high = scouts.bracket()
    if high == 0:
        if full.chance(0.0).high <= full.target:
            return full.none_needed()
        low, high = (scouts := full).bracket()
        if high == 0:
            raise NoAnswer(_TOO_FEW.format(full.chance(0.0).paths or simulation.paths))
    return _settled(full, simulation.paths, *_scouted(scouts, low, high))


def _score(trials: Trials, rate: float) -> tuple[float, float]:
    """The normal score of the chance less the target's, and its standard error: infinite if no ruin was seen."""
    found = trials.chance(rate)
    chance = min(max(found.value or min(found.high, trials.target) / 8, 1e-300), 1 - 1e-6)
    score = float(special.ndtri(chance))
    error = found.error * math.sqrt(2 * math.pi) * math.exp(score**2 / 2) if 0 < found.value < 1 else math.inf
    return score - float(special.ndtri(trials.target)), error


def _scouted(scouts: Trials, low: float, high: float) -> tuple[float, float]:
    """About where the root is, and how far the rate must move to change the score by one."""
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
        _score(full, rate)
        scores = {tried: _score(full, tried) for tried in full.tried}
        seen = {tried: score for tried, score in scores.items() if math.isfinite(score[1])}
        lines = [_line(low, high, *seen[low], *seen[high]) for low in seen for high in seen if low < high]
        if found := min(filter(None, lines), key=lambda line: line[1], default=None):
            return _estimate(full, paths, *found)
        nearest = min(seen or scores, key=lambda tried: abs(scores[tried][0]))
        score, error = scores[nearest]
        if len(seen) > 1 and (fall := seen[min(seen)][0] - seen[max(seen)][0]) > 2 * error:
            scale = (max(seen) - min(seen)) / fall
        # Aim past the root, or where that shows no ruin, on the side where ruin is common.
        gap = max(1.7 * _CLEAR * min(error, _NEAR / 8) - abs(score), 2 * min(error, _NEAR / 8), _LEAST_GAP)
        rate = max(nearest + scale * (score + math.copysign(gap, score)), 0.0)
        if any(abs(rate - tried) < scale * gap / 2 for tried in scores):
            rate = max(min(scores) - 2 * scale * gap, 0.0) if score > 0 else (rate + nearest) / 2
    raise NoAnswer(_TOO_FEW.format(min(found.paths or paths for found in full.tried.values())))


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
    if bend > max(2 * noise, _BEND * _LEAST_GAP):
        return None
    return max(low + share * (high - low), 0.0), math.hypot(noise, bend) * (high - low) / fall


def _estimate(full: Trials, paths: int, rate: float, error: float) -> Estimate[float]:
    runs = sorted(full.tried, key=lambda tried: abs(tried - rate))[:2]
    found = min((full.tried[run] for run in runs), key=lambda run: (run.kind == "whole", -run.value))
    if found.error > _NOISIEST * math.sqrt(found.value * full.target) and found.error > _NOISIEST * full.target:
        raise NoAnswer(_TOO_FEW.format(found.paths or paths))
    low, high = max(rate - Z_95 * error, 0.0), rate + Z_95 * error
    method = f"root of the simulated ruin probability ({found.method})"
    return replace(found, value=rate, error=error, low=low, high=high, at=full.target, method=method)
