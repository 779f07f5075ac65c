"""The required capital from a simulation: small runs find the place, and a full run reads it off.

Each run looks at a window of capitals only. A front is then seen however narrow it is, and the paths are spared the
fine steps that small capitals need.
"""

import math
from dataclasses import replace

import numpy as np

from ruin_core.arrays import Floats, floats
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Z_95, Estimate
from ruin_core.questions.capital_range import first_top, next_top
from ruin_core.questions.subject import model_of, ruin, scouted
from ruin_core.simulation import Simulation

_SCOUT_POINTS, _FULL_POINTS = 33, 49
_MOST_ZOOMS, _MOST_FULL_RUNS = 3, 3
_FEWEST_RUINS = 10
_WINDOW = 3.0  # a scout's largest capital over its least
_STRETCH = 1.6  # the full run covers chances from this many times above the target to as many times below
_STEEPEST = 1.5  # the most that the chance may fall, as a factor, between the two points that enclose the root


def simulated_capital(simulation: Simulation, target: float, horizon: float | None) -> Estimate[float]:
    """Read where the simulated curve, and each end of its interval, crosses the target."""
    start, end = scouted(simulation, lambda scout: _window(scout, target, horizon))
    for _ in range(_MOST_FULL_RUNS):
        curve = ruin(simulation, np.linspace(start, end, _FULL_POINTS), horizon)
        starts_late, ends_early = start > 0 and curve.low[0] <= target, curve.high[-1] > target
        if ends_early and curve.value[-1] < target / _WINDOW:
            break  # it is the paths that fall short, not the window
        if starts_late or ends_early:
            start, end = max(start - 2 * (end - start) * starts_late, 0.0), end + 2 * (end - start) * ends_early
        elif _is_steep(curve, target):
            start, end = _narrowed(curve, target, target / _STRETCH, start, end)
        else:
            break
    after = int(np.argmax(curve.value <= target))
    before = max(after - 1, 0)
    if starts_late or ends_early or (after and curve.error[before] > curve.value[before] / math.sqrt(_FEWEST_RUINS)):
        raise NoAnswer(
            f"{curve.paths:,} simulated paths are too few to find the capital for so small a target. Use more paths."
        )
    value = _crossing(curve.at, curve.value, target)
    low, high = _crossing(curve.at, curve.low, target), _crossing(curve.at, curve.high, target, last=True)
    if _is_steep(curve, target):  # a step: the root may be anywhere between the two points
        value = float(curve.at[after])
        low, high = min(low, float(curve.at[before])), max(high, value)
    method = f"inverse of the simulated ruin probability ({curve.method})"
    error = (high - low) / (2 * Z_95)
    return replace(curve[after], value=value, error=error, low=low, high=high, at=target, method=method)


def _window(scout: Simulation, target: float, horizon: float | None) -> tuple[float, float]:
    """Capitals between which the root should lie."""
    model = model_of(scout)
    floor = model.ruin_floor if horizon is None else 0.0
    goal, mean_claim = floor + (target - floor) / _STRETCH, model.averages.claim_size.mean
    start, end = 0.0, math.inf
    top = first_top(model, target, horizon)
    bottom = top / _WINDOW
    while True:
        curve = ruin(scout, np.linspace(bottom, top, _SCOUT_POINTS), horizon)
        start, end = _narrowed(curve, target, goal, start, end)
        if math.isinf(end) and (start or not bottom):
            bottom, top = top, next_top(model, curve.at, curve.value, goal)
        elif math.isinf(end):  # the whole window is near the target
            bottom, top = bottom / _WINDOW if bottom > mean_claim else 0.0, 1.5 * top
        elif not start and bottom:
            bottom, top = bottom / _WINDOW if bottom > mean_claim else 0.0, bottom
        else:
            break
    for _ in range(_MOST_ZOOMS):
        if not _is_steep(curve, target):
            break
        curve = ruin(scout, np.linspace(start, end, _SCOUT_POINTS), horizon)
        start, end = _narrowed(curve, target, goal, start, end)
    return start, end + (end - start) / 4  # a scout's curve falls early where it has seen few ruins


def _narrowed(curve: Estimate[Floats], target: float, goal: float, start: float, end: float) -> tuple[float, float]:
    """The last capital whose chance is well above the target, and the next one whose chance is down to `goal`."""
    is_above = (curve.low > target) & (curve.value > min(_STRETCH * target, (1 + target) / 2))
    start = float(curve.at[is_above & (curve.at < end)].max(initial=start))
    return start, float(curve.at[(curve.value <= goal) & (curve.at > start)].min(initial=end))


def _is_steep(curve: Estimate[Floats], target: float) -> bool:
    after = int(np.argmax(curve.value <= target))
    return bool(after and curve.low[after - 1] > _STEEPEST * curve.value[after])


def _crossing(capital: Floats, chance: Floats, target: float, *, last: bool = False) -> float:
    """Where the curve first, or `last`, falls to the target, interpolated in logarithms. It ends below the target."""
    above = np.flatnonzero(chance > target)
    after = (int(above[-1]) + 1 if above.size else 0) if last else int(np.argmax(chance <= target))
    if not after or chance[after] <= 0:
        return float(capital[after])
    logs = np.log(floats([chance[after], chance[after - 1]]))
    return float(np.interp(math.log(target), logs, [capital[after], capital[after - 1]]))
