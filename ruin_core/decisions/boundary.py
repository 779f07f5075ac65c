"""How far a setting can go before a limit is passed. A `load` is at most 1 where the limit is kept."""

import math
from collections.abc import Callable, Iterable
from functools import cache

from scipy import optimize

STEP = 0.001  # Payouts, growth and prices move by tenths of a per cent.
_LEAST_LOAD = 1e-9
_RISES = (1.05, 1.25, 2.0, 10.0)


def last_kept(load: Callable[[float], float], kept: float, passed: float, step: float = STEP) -> float:
    """A multiple of `step` that was seen to keep the limit, next to where it is passed; or else `kept` itself."""
    load, towards = cache(load), math.copysign(step, kept - passed)
    root = optimize.brentq(lambda x: math.log(max(load(x), _LEAST_LOAD)), kept, passed, xtol=step / 4)
    count = math.ceil(root / towards - 0.25)
    while (kept - count * towards) / towards > 0:
        if load(setting := float(f"{count * towards:.12g}")) <= 1:
            return setting
        count += 1
    return kept


def first_kept(load: Callable[[float], float], passed: float, trials: Iterable[float]) -> float | None:
    """Coming from a setting that passes the limit, through the `trials`."""
    for trial in trials:
        if load(trial) <= 1:
            return last_kept(load, trial, passed)
        passed = trial
    return None


def least_rise(load: Callable[[float], float], least: float = 1.0) -> float | None:
    """The least factor on prices that keeps the limit, from `least` up to ten times that."""
    return least if load(least) <= 1 else first_kept(load, least, (least * rise for rise in _RISES))
