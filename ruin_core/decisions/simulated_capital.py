"""The required capital from a simulation: small runs find the place, and a full run reads it off."""

import math
from dataclasses import replace

import numpy as np

from ruin_core._arrays import Floats, floats
from ruin_core.decisions.capital_range import first_top, next_top
from ruin_core.decisions.subject import model_of, ruin
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Z_95, Estimate
from ruin_core.simulation import Simulation

_SCOUT_SHARE, _FEWEST_SCOUTS, _LEAST_BUDGET = 8, 500, 1e5
_SCOUT_POINTS, _FINE_POINTS, _OUTER_POINTS = 65, 65, 12
_MOST_ZOOMS, _MOST_FULL_RUNS = 3, 3
_FEWEST_RUINS = 10
_STRETCH = 3.0  # the scouts look for where the chance is between this many times above and below the target
_STEEPEST = 1.5  # the most that the chance may fall, as a factor, between the two points that enclose the root


def simulated_capital(simulation: Simulation, target: float, horizon: float | None) -> Estimate[float]:
    """Read where the simulated curve, and each end of its interval, crosses the target."""
    start, end = _scouted(simulation, target, horizon)
    for _ in range(_MOST_FULL_RUNS):
        curve = ruin(simulation, _capitals(start, end), horizon)
        if curve.high[-1] > target:
            if curve.value[-1] < target / _STRETCH:
                break  # it is the paths that fall short, not the capital
            start, end = _stretch(curve, target)[0], next_top(model_of(simulation), curve.at, curve.value, target / 2)
        elif _is_steep(curve, target):
            start, end = _stretch(curve, target)
        else:
            break
    after = int(np.argmax(curve.value <= target))
    before = max(after - 1, 0)
    if curve.high[-1] > target or (after and _noise(curve, before) > 1 / math.sqrt(_FEWEST_RUINS)):
        raise NoAnswer(
            f"{curve.paths:,} simulated paths are too few to find the capital for so small a target. Use more paths."
        )
    value = _crossing(curve.at, curve.value, target)
    low, high = _crossing(curve.at, curve.low, target), _crossing(curve.at, curve.high, target, last=True)
    if _is_steep(curve, target):  # a step, or a front still too narrow: the root may be anywhere between the two
        value = float(curve.at[after])
        low, high = min(low, float(curve.at[before])), max(high, value)
    method = f"inverse of the simulated ruin probability ({curve.method})"
    error = (high - low) / (2 * Z_95)
    return replace(curve[after], value=value, error=error, low=low, high=high, at=target, method=method)


def _scouted(simulation: Simulation, target: float, horizon: float | None) -> tuple[float, float]:
    """Capitals between which the root should lie."""
    scout = replace(
        simulation,
        paths=max(simulation.paths // _SCOUT_SHARE, min(simulation.paths, _FEWEST_SCOUTS)),
        budget=max(simulation.budget / _SCOUT_SHARE, _LEAST_BUDGET),
    )
    model = model_of(simulation)
    goal = target / 2 if horizon is not None else (target + model.ruin_floor) / 2
    curve = ruin(scout, np.linspace(0, first_top(model, target, horizon), _SCOUT_POINTS), horizon)
    while curve.value[-1] > goal:
        curve = ruin(scout, np.linspace(0, next_top(model, curve.at, curve.value, goal), _SCOUT_POINTS), horizon)
    start, end = _stretch(curve, target)
    for _ in range(_MOST_ZOOMS):
        if not _is_steep(curve, target, _STRETCH**2) or np.count_nonzero((curve.at > start) & (curve.at < end)) > 4:
            break
        curve = ruin(scout, _capitals(start, end), horizon)
        start, end = _stretch(curve, target)
    return start, end


def _stretch(curve: Estimate[Floats], target: float) -> tuple[float, float]:
    """From the last capital that is well above the target to a little past the first that is well below it."""
    above = np.flatnonzero(curve.low > min(_STRETCH * target, (1 + target) / 2))
    first = int(above[-1]) if above.size else 0
    below = first + 1 + np.flatnonzero(curve.value[first + 1 :] <= target / _STRETCH)
    start, end = float(curve.at[first]), float(curve.at[below[0] if below.size else -1])
    return start, end + 0.15 * (end - start)


def _capitals(start: float, end: float) -> Floats:
    """Closely from `start` to `end`, and ever more widely on both sides, in case the scouts were wrong."""
    width = end - start
    before = start - np.geomspace(width / 32, max(start, width / 32), _OUTER_POINTS)
    beyond = end + width * np.geomspace(1 / 32, 0.5, _OUTER_POINTS)
    return np.unique(np.concatenate([[0.0], before.clip(0), np.linspace(start, end, _FINE_POINTS), beyond]))


def _is_steep(curve: Estimate[Floats], target: float, factor: float = _STEEPEST) -> bool:
    after = int(np.argmax(curve.value <= target))
    return bool(after and curve.low[after - 1] > factor * curve.value[after])


def _noise(curve: Estimate[Floats], place: int) -> float:
    return float(curve.error[place] / curve.value[place])


def _crossing(capital: Floats, chance: Floats, target: float, *, last: bool = False) -> float:
    """Where the curve first, or `last`, falls to the target, interpolated in logarithms. It ends below the target."""
    above = np.flatnonzero(chance > target)
    after = (int(above[-1]) + 1 if above.size else 0) if last else int(np.argmax(chance <= target))
    if not after or chance[after] <= 0:
        return float(capital[after])
    logs = np.log(floats([chance[after], chance[after - 1]]))
    return float(np.interp(math.log(target), logs, [capital[after], capital[after - 1]]))
