"""What an estimate shows, how sure it is, and whether theory and simulation agree."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from ruin_core import Estimate
from ruin_core.estimate import Whole
from ruin_core.precision import ROUGH, SMALLEST_CHANCE, is_rough, status
from ruinboard.wording.numbers import NEARLY_SURE, digits, number, percent, probability

_Z_95 = NormalDist().inv_cdf(0.975)
_FALSE_ALARMS = 0.001  # The share of charts on which a right theory would be said to disagree.
_SWAMPED = 0.5


def estimate(result: Whole, show: Callable[[float], str] = probability) -> str:
    """One estimate's value. A simulation that saw no ruin, or a chance lost in its error, reads 'below x'."""
    unseen = result.source == "simulation" and result.value == 0 and result.high > 0
    if unseen or (show is probability and result.source == "theory" and is_swamped(result)):
        return below(result.high, show)
    if show is probability and result.source == "simulation" and result.low < 1 <= result.value:
        return probability(result.low) if result.low >= NEARLY_SURE else f"over {probability(result.low)}"
    return show(result.value)


def below(bound: float, show: Callable[[float], str] = probability) -> str:
    return show(bound) if show is probability and bound < SMALLEST_CHANCE else f"below {show(bound)}"


def interval(low: float, high: float, show: Callable[[float], str] = probability) -> str:
    """'0.31% to 0.39%'. Where the two ends would read the same, the middle and its reach: '0.351% ± 0.0002%'."""
    if show(low) != show(high):
        return f"{'0' if low <= 0 else show(low)} to {show(high)}"
    if low >= high or (show is probability and not SMALLEST_CHANCE <= high < NEARLY_SURE):
        return show(high)
    reach = float(f"{(high - low) / 2:.1g}")
    return f"{show(high)} ± {f'{digits(100 * reach)}%' if show is probability else show(reach)}"


def is_swamped(result: Estimate[float]) -> bool:
    """Whether the error leaves not even the first digit."""
    return result.error > max(_SWAMPED * abs(result.value), SMALLEST_CHANCE)


def accuracy(result: Estimate[float], show: Callable[[float], str] = probability) -> str:
    """The error of one estimate: an interval for a simulation or a rough theory, else the digits that hold."""
    if result.source == "simulation":
        paths = f"{result.paths:,} paths" if result.paths else "simulated"
        if result.high == result.low:
            return paths
        return f"95% interval {interval(result.low, result.high, show)}, {paths}"
    if is_swamped(result):
        return f"known only to be {below(result.high, show)}"
    if result.error == 0 or result.value == 0:
        return "exact"
    relative = result.error / abs(result.value)
    if relative > ROUGH:
        return f"accurate to ±{percent(float(f'{relative:.2g}'))} only"
    return f"accurate to {min(int(-np.log10(relative)), 12)} digits"


def in_full(result: Estimate[float]) -> str:
    """A computed value to every digit that holds, up to eight; nothing if that adds nothing."""
    if result.source == "simulation" or result.value < SMALLEST_CHANCE or is_rough(result):
        return ""
    return digits(result.value, max(3, int(-np.log10(max(result.error / result.value, 1e-8)) + 1e-9)))


def miss(approximate: float, truth: float) -> str:
    """How far off an approximation is: '2.97% too low'."""
    if truth <= 0 or approximate <= 0:
        return "too small to compare"
    ratio = approximate / truth
    if abs(ratio - 1) < 1e-5:
        return "the same to five digits"
    if not 0.1 < ratio < 2:
        return f"{number(max(ratio, 1 / ratio))} times too {'high' if ratio > 1 else 'low'}"
    return f"{percent(abs(ratio - 1))} too {'high' if ratio > 1 else 'low'}"


def verdict(result: Whole, limit: float, subject: str = "That") -> str:
    yours = f"your {percent(limit)} limit"
    places = {"inside": f"inside {yours}", "outside": f"above {yours}", "unsure": f"too close to {yours} to call"}
    return f"{subject} is {places[status(result, limit)]}."


@dataclass(frozen=True)
class Agreement:
    agrees: bool
    sentence: str


def agreement(theory: Estimate[Any], simulation: Estimate[Any]) -> Agreement:
    """Compare estimates made at the same points.

    One point in twenty falls outside its 95% interval by chance, so the intervals are widened for the number of
    points (Bonferroni).
    """
    gap = np.atleast_1d(theory.value - simulation.value)
    reach = np.where(gap > 0, simulation.high - simulation.value, simulation.value - simulation.low)
    known = np.isfinite(gap) & np.isfinite(reach)
    count = int(known.sum())
    paths = f"{simulation.paths:,} simulated paths"
    if count == 0:
        return Agreement(True, f"Too few of the {paths} were ruined to check the theory.")
    widening = NormalDist().inv_cdf(1 - _FALSE_ALARMS / (2 * count)) / _Z_95
    allowed = widening * reach + theory.error + 1e-9 * np.abs(theory.value)
    misses = int(np.sum(known & (np.abs(gap) > allowed)))
    if misses:
        where = f" at {misses} of {count} points" if count > 1 else ""
        return Agreement(False, f"Theory and {paths} differ by more than chance{where}. Try more paths or a new seed.")
    where = f" at all {digits(count)} points" if count > 1 else ""
    return Agreement(True, f"Theory and {paths} agree{where}, within the simulation's error.")
