"""Whole paths, for showing: samples, a fan of quantiles, and one ruin with its loans."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints, floats, runs
from ruin_core.errors import NoAnswer
from ruin_core.simulation.engine import BLOCK, TIE, block_length, running_sum
from ruin_core.simulation.grades import Grades, grade
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.runner import Meter
from ruin_core.simulation.stride import STRIDE_COST, stride

_MOST_POINTS = 4000  # of one drawn path
_EPISODE_TRIES = 48
_MOST_FAN_EVENTS = 4000  # a path; beyond this, small claims are pooled
_SAME_TIME = 1e-12  # relative
_RUINED_SHARE = 0.25  # of the tries for an episode, at least
_MOST_RUINS_TRIED = 8  # the deepest ones
_CORNERS_IN_DEBT = 20  # about ten events: enough to see, few enough to read
_CORNERS_AFTER = 7  # shown after the recovery


@dataclass(frozen=True, eq=False)
class SamplePath:
    """The corners of one surplus path, up to ruin or the horizon, and its state on the way to each.

    A path of very many events keeps the high and the low of each short stretch.
    """

    times: Floats
    surplus: Floats
    states: Ints
    ruined: bool


@dataclass(frozen=True, eq=False)
class RuinEpisode:
    """A path that is ruined, needs a second loan and recovers. Times are on the path's clock."""

    path: SamplePath
    ruin_time: float
    deficit: float
    second_loan_time: float
    largest_loan: float
    recovery_time: float


class _Stretch(NamedTuple):
    """Corners × paths: each event has one just before its jump and one just after."""

    times: Floats
    levels: Floats  # discounted surplus
    states: Ints
    last_states: Ints


def _stretch(motion: Motion, rng: Generator, states: Ints, clocks: Floats, levels: Floats, steps: int) -> _Stretch:
    block = motion.advance(rng, states, clocks, steps)
    after = running_sum(block.income - block.claims, levels)
    before = after + block.claims
    if block.bridges:  # A dip is shown only where it ends the path.
        lows = before - block.income - block.bridges.dips
        before = np.where(lows < 0, np.minimum(lows, -2 * TIE * motion.claim_mean), before)
    corners = np.stack([before, after], axis=1).reshape(-1, states.size)
    chain = np.vstack([states, np.broadcast_to(states, after.shape) if block.states is None else block.states])
    times = running_sum(block.waits, clocks)
    return _Stretch(np.repeat(times, 2, axis=0), corners, np.repeat(chain, 2, axis=0)[1:-1], chain[-1])


def sample_paths(
    motion: Motion, rng: Generator, count: int, capital: float, horizon: float, meter: Meter
) -> list[SamplePath]:
    events = motion.drawn(horizon).event_rate * horizon
    if events * count > meter.allowance:
        meter.give_up()
    plain, states, _ = motion.begin(rng, count, False)
    walker, group = plain.drawn(horizon), math.ceil(2 * events / _MOST_POINTS)
    return [_one_path(walker, rng, states[i : i + 1], capital, horizon, group, meter) for i in range(count)]


def _one_path(
    motion: Motion, rng: Generator, state: Ints, capital: float, horizon: float, group: int, meter: Meter
) -> SamplePath:
    clock, level = floats([0.0]), floats([capital])
    parts, ruined, finished = [(clock, level, state)], False, False
    while not finished:
        likely_enough = int(1.1 * motion.event_rate * (horizon - clock[0])) + 16
        steps = min(likely_enough, BLOCK)
        stretch = _stretch(motion, rng, state, clock, level, steps)
        meter.spend(len(stretch.times))
        times, levels, states = stretch.times[:, 0], stretch.levels[:, 0], stretch.states[:, 0]
        ends = (times > horizon) | (levels < -TIE * motion.claim_mean)
        finished = bool(ends.any())
        last = int(ends.argmax()) if finished else times.size - 1
        if times[last] > horizon:
            since, start = (times[last - 1 : last], levels[last - 1]) if last else (clock, level[0])
            times[last], levels[last] = horizon, start + motion.earn(horizon - since, since)[0]
        else:
            ruined = finished
        kept = _extremes(levels[: last + 1], 2 * group) if group > 1 else np.arange(last + 1)
        parts.append((times[kept], levels[kept], states[kept]))
        clock, level, state = times[-1:], levels[-1:], stretch.last_states
    all_times, all_levels, all_states = (np.concatenate(part) for part in zip(*parts, strict=True))
    return SamplePath(all_times, all_levels * motion.growth(all_times), all_states, ruined)


def _extremes(levels: Floats, group: int) -> Ints:
    rows = np.pad(levels, (0, -levels.size % group), mode="edge").reshape(-1, group)
    starts = np.arange(0, levels.size, group)
    return np.unique(np.concatenate([starts + rows.argmin(axis=1), starts + rows.argmax(axis=1), [levels.size - 1]]))


def surplus_at(motion: Motion, rng: Generator, paths: int, capital: float, times: Floats, meter: Meter) -> Floats:
    """The surplus at increasing times, times × paths. Ruined paths carry on below zero."""
    plain, states, _ = motion.begin(rng, paths, False)
    walker = plain.detailed()
    if walker.noise or walker.event_rate * times[-1] > _MOST_FAN_EVENTS:
        grades = grade(plain.flows(), float(times[-1]))
        if walker.noise or grades.pooled[-1] or grades.flows.premium:
            return _surplus_in_strides(plain, grades, rng, states, capital, times, meter)
    result = np.empty((times.size, paths))
    path, clocks, levels, taken = np.arange(paths), np.zeros(paths), np.full(paths, capital), 0
    while path.size:
        block = walker.advance(rng, states, clocks, block_length(path.size, taken))
        taken += len(block.waits)
        meter.spend(block.waits.size)
        if meter.exhausted:
            meter.give_up()
        all_clocks = np.vstack([clocks, running_sum(block.waits, clocks)])
        all_levels = np.vstack([levels, running_sum(block.income - block.claims, levels)])
        column, index = runs(np.searchsorted(times, clocks), np.searchsorted(times, all_clocks[-1]))
        row = (all_clocks[:, column] <= times[index]).sum(axis=0) - 1
        since = all_clocks[row, column]
        discounted = all_levels[row, column] + walker.earn(times[index] - since, since)
        result[index, path[column]] = discounted * walker.growth(times[index])
        alive = all_clocks[-1] <= times[-1]
        states = (states if block.states is None else block.states[-1])[alive]
        path, clocks, levels = path[alive], all_clocks[-1, alive], all_levels[-1, alive]
    return result


def _surplus_in_strides(
    motion: Motion, grades: Grades, rng: Generator, states: Ints, capital: float, times: Floats, meter: Meter
) -> Floats:
    coarsest = np.full(states.size, grades.scales.size - 1)
    levels, clocks = capital - grades.head_start[states, coarsest], np.zeros(states.size)
    states, result = states.copy(), np.full((times.size, states.size), capital)
    for row in np.flatnonzero(times > 0):
        while (path := np.flatnonzero(clocks < times[row] * (1 - _SAME_TIME))).size:
            meter.spend(STRIDE_COST * path.size)
            if meter.exhausted:
                meter.give_up()
            step = stride(grades, rng, states[path], coarsest[path], times[row] - clocks[path])
            levels[path] -= step.pooled / motion.growth(clocks[path])
            clocks[path] += step.time
            levels[path] -= (step.jump + grades.escort[-1] * (step.jump > 0)) / motion.growth(clocks[path])
            states[path] = step.next_states
        result[row] = levels * motion.growth(clocks)
    return result


def ruin_episode(motion: Motion, rng: Generator, capital: float) -> RuinEpisode:
    """Ruin comes under the tilt, which is how ruined paths look. Where it is out of reach, the start is lowered."""
    plain, states, _ = motion.begin(rng, _EPISODE_TRIES, False)
    zeros, tie = np.zeros(_EPISODE_TRIES), TIE * motion.claim_mean
    fall = _stretch(plain.tilted(capital) or plain, rng, states, zeros, zeros, _MOST_POINTS)
    within_reach = -float(np.quantile(fall.levels.min(axis=0), _RUINED_SHARE))
    capital = min(capital, max(within_reach * 0.99, 0.0))  # a little less, so that the fall passes it
    below = fall.levels + capital < -tie
    ruin_row = below.argmax(axis=0)
    at_ruin = fall.levels[ruin_row, np.arange(_EPISODE_TRIES)] + capital
    deficits = np.where(below.any(axis=0), -at_ruin, 0.0)

    for chosen in np.argsort(-deficits)[: min(np.count_nonzero(deficits), _MOST_RUINS_TRIED)]:
        row, deficit = ruin_row[chosen], float(deficits[chosen])
        ruin_time, state = float(fall.times[row, chosen]), np.full(_EPISODE_TRIES, fall.states[row, chosen])
        rise = _stretch(plain.detailed(), rng, state, zeros + ruin_time, zeros - deficit, _MOST_POINTS // 4)
        back = (rise.levels >= 0).argmax(axis=0)
        deeper = (rise.levels < -deficit - tie) & (np.arange(len(rise.levels))[:, None] < back)
        if not (usable := np.flatnonzero(deeper.any(axis=0))).size:
            continue
        pick = usable[np.argmin(np.abs(back[usable] - _CORNERS_IN_DEBT))]
        times, levels, end = rise.times[:, pick], rise.levels[:, pick], back[pick]
        by_payment = times[end] == times[end - 1]
        recovered = times[end] if by_payment else times[end - 1] + plain.time_to_earn(-levels[end - 1 : end])[0]
        relapse = np.flatnonzero(levels[end : end + _CORNERS_AFTER] < 0)
        shown = end + (relapse[0] if relapse.size else _CORNERS_AFTER)
        path = SamplePath(
            np.concatenate([[0.0], fall.times[: row + 1, chosen], times[:shown]]),
            np.concatenate([[capital], fall.levels[: row + 1, chosen] + capital, levels[:shown]]),
            np.concatenate([[states[chosen]], fall.states[: row + 1, chosen], rise.states[:shown, pick]]),
            ruined=True,
        )
        second = float(times[deeper[:, pick].argmax()])
        return RuinEpisode(path, ruin_time, deficit, second, -float(levels[:end].min()), float(recovered))
    raise NoAnswer("No simulated path was ruined, borrowed twice and recovered, so there is none to show.")
