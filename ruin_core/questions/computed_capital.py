"""The required capital from theory, enclosed between two capitals at which ψ was computed.

A point counts only if its whole error bar lies on one side of the target. ψ never rises with capital, so the root
lies between the nearest such points, and their distance from the answer is its error.
"""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from ruin_core.arrays import Floats
from ruin_core.errors import NoTheory
from ruin_core.estimate import Estimate, computed_number
from ruin_core.models import Model
from ruin_core.questions.capital_range import first_top, next_top
from ruin_core.questions.subject import WIDEST_DOUBT, ruin

_FIRST_POINTS, _EVEN_POINTS = 65, 25
_RUNG = 3.0  # each point of a closer look is this many times nearer to the supposed root than the last
_RESOLUTION = 1e-9  # relative, in capital
_CLOSE_ENOUGH = 1e-7  # relative, in probability
_MOST_LOOKS = 10
_STEP_BACK = 8.0
_MOST_REFUSALS, _MOST_BLIND_REFUSALS = 10, 3  # in all, and before the theory has answered once
_UNVERIFIED = "The theory is not exact enough here to verify the capital, so it is simulated."


def computed_capital(model: Model, target: float, horizon: float | None) -> Estimate[float]:
    curve = _bracket(model, target, horizon)
    if curve.high[0] <= target:
        return computed_number(0.0, 0.0, f"the target is met with no capital; {curve.method}", target)
    low, high = _enclosure(curve, target, 0.0, math.inf)
    root = _crossing(curve, target, low, high)
    for _ in range(_MOST_LOOKS):
        curve, before = ruin(model, _around(root, low, high), horizon), high - low
        low, high = _enclosure(curve, target, low, high)
        root = _crossing(curve, target, low, high)
        inside = (curve.at >= low) & (curve.at <= high)
        miss = np.abs(curve.value - target)[inside]
        if np.any(miss <= np.clip(curve.error[inside] / 2, _CLOSE_ENOUGH * target, WIDEST_DOUBT * target)):
            break
        if high - low <= _RESOLUTION * high or high - low > before / 2:
            root = high  # ψ jumps over the target, or cannot be seen here: take the least capital known to suffice
            break
    else:
        root = high
    error = max(high - root, root - low)
    if error > WIDEST_DOUBT * (root + model.averages.claim_size.mean):
        raise NoTheory(_UNVERIFIED)
    return computed_number(root, error, f"inverse of the ruin probability ({curve.method})", target)


def _bracket(model: Model, target: float, horizon: float | None) -> Estimate[Floats]:
    """A curve from 0 that is surely below the target somewhere. It steps back from capitals beyond the theory."""
    top, short, beyond, refusals = first_top(model, target, horizon), 0.0, math.inf, 0
    while True:
        try:
            curve = ruin(model, np.linspace(0, top, _FIRST_POINTS), horizon)
            if np.any(curve.high <= target):
                return curve
            short = float(curve.at[curve.low > target].max(initial=short))
            if curve.low[-1] <= target and curve.error[-1] > target / 2:
                raise NoTheory(_UNVERIFIED)
        except NoTheory:
            beyond, refusals = top, refusals + 1
            if refusals >= (_MOST_REFUSALS if short else _MOST_BLIND_REFUSALS) or short >= beyond:
                raise
            top = max(math.sqrt(short * beyond), beyond / _STEP_BACK)
            continue
        if beyond < (1 + WIDEST_DOUBT / 5) * top:
            raise NoTheory("The capital needed is more than the theory can reach, so it is simulated.")
        top = min(next_top(model, curve.at, curve.value, target), math.sqrt(top * beyond))


def _enclosure(curve: Estimate[Floats], target: float, low: float, high: float) -> tuple[float, float]:
    """The last capital that is surely too little and the first that is surely enough, given those known before."""
    too_little = float(curve.at[curve.low > target].max(initial=low))
    enough = float(curve.at[curve.high <= target].min(initial=high))
    # If they are out of order, some stated error is false, and all that lies between them is in doubt.
    return min(too_little, enough), max(too_little, enough)


def _crossing(curve: Estimate[Floats], target: float, low: float, high: float) -> float:
    """Where the points that stand clear of their errors cross the target, interpolated in logarithms."""
    clear = (curve.error < curve.value / 2) & (curve.value > 0)
    capitals, logs = curve.at[clear], np.log(curve.value[clear] / target)
    below = np.flatnonzero((logs <= 0) & (capitals >= low))
    if not below.size or not below[0] or logs[below[0] - 1] <= 0:
        return low if below.size and capitals[below[0]] == 0 else (low + high) / 2
    after = int(below[0])
    pair, near = [after, after - 1], slice(max(after - 3, 0), after + 3)
    root, falls = float(np.interp(0.0, logs[pair], capitals[pair])), -np.diff(logs[near])
    if falls.size > 2 and falls.max() < 2 * falls.min():  # no corner or step to mislead a spline
        root = float(np.clip(CubicSpline(-logs[near], capitals[near])(0.0), capitals[after - 1], capitals[after]))
    return float(np.clip(root, low, high))


def _around(root: float, low: float, high: float) -> Floats:
    """The supposed root, points ever nearer to it on both sides, and even ones in case it is far off."""
    width = high - low
    rungs = math.ceil(math.log(max(width / (_RESOLUTION * high), _RUNG), _RUNG))
    steps = width / _RUNG ** np.arange(1, rungs + 1)
    points = np.concatenate([[root], root - steps, root + steps, np.linspace(low, high, _EVEN_POINTS)])
    return np.unique(np.clip(points, low, high))
