"""Walking paths to ruin, and from ruin back to recovery, in blocks of events for the paths still alive."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints, floats, runs
from ruin_core.simulation.flows import Flows
from ruin_core.simulation.motion import Block, Motion
from ruin_core.simulation.runner import Meter

BLOCK = 1 << 16  # events drawn at once: small enough to stay in the processor's cache
_WIDE = 512  # paths from which adding row by row beats cumsum
TIE = 1e-9  # of a mean claim: a surplus this close to 0 is 0, as it would be without rounding
_FIRST_BLOCK, _SHORTEST_BLOCK = 8, 4  # events a path; with fewer, the calls cost more than the draws


class Passages(NamedTuple):
    """Each path's first ruin from each capital, paths × capitals. The time is infinite where there was none."""

    time: Floats
    deficit: Floats
    log_weight: Floats
    state: Ints
    log_missing: Floats  # by path: a bound on the weighted chance of a ruin after it was stopped
    unfinished: int  # paths stopped by the budget


def block_length(paths: int, taken: int) -> int:
    """Short at first, since many paths end early; then as long as the cache allows."""
    return max(min(BLOCK // paths, _FIRST_BLOCK + taken // 2), _SHORTEST_BLOCK)


def running_sum(steps: Floats, start: Floats | float) -> Floats:
    """Cumulative sums down the first axis, in place."""
    steps[0] += start
    if steps.shape[1] < _WIDE:
        return np.cumsum(steps, axis=0, out=steps)
    for previous, current in pairwise(steps):  # four times faster than cumsum, which goes column by column
        current += previous
    return steps


def first_passages(
    motion: Motion,
    rng: Generator,
    states: Ints,
    log_weights: Floats,
    capital: Floats,
    horizon: float,
    log_negligible: Floats,
    meter: Meter,
) -> Passages:
    """One walk serves all the increasing capitals: each new high of the total loss ruins those it passes.

    A path stops when its weighted risk from the next capital is below that capital's `log_negligible`.
    """
    shape = (states.size, capital.size)
    time, deficit, weight_at_ruin = np.full(shape, np.inf), np.zeros(shape), np.full(shape, -np.inf)
    state_at_ruin, log_missing = np.repeat(states[:, None], capital.size, axis=1), np.full(states.size, -np.inf)
    barriers = np.append(capital + (0.0 if motion.noise else TIE * motion.claim_mean), np.inf)
    # Stopping must be safe for the larger capitals too, whose risk is lower but so is what counts as negligible.
    watch_largest = np.ptp(log_negligible) > 0

    path, passed = np.arange(states.size), np.zeros(states.size, dtype=np.int64)
    loss, clock, taken = np.zeros(states.size), np.zeros(states.size), 0
    while path.size and not meter.exhausted:
        block = motion.advance(rng, states, clock, block_length(path.size, taken))
        taken += len(block.waits)
        meter.spend(block.cost)
        losses = running_sum(np.subtract(block.claims, block.income, out=block.claims), loss)
        highs = losses
        if block.bridges:
            before = np.vstack([loss, losses[:-1]])
            highs = np.maximum(losses, before + block.bridges.dips)

        hit = np.flatnonzero(highs.max(axis=0) > barriers[passed])
        if hit.size:
            if capital.size == 1:
                row, column = (highs[:, hit] > barriers[0]).argmax(axis=0), np.arange(hit.size)
                level = np.zeros(hit.size, dtype=np.int64)
                passed[hit] = 1
            else:
                row, column, level, passed[hit] = _crossings(highs[:, hit], barriers, passed[hit])
            where, at = (path[hit[column]], level), (row, hit[column])
            time[where] = when = running_sum(block.waits[:, hit], clock[hit])[row, column]
            deficit[where] = (losses[at] - capital[level]) * motion.growth(when)
            weight_at_ruin[where] = log_weights[hit[column]]
            if block.log_weights is not None:
                weight_at_ruin[where] += running_sum(block.log_weights[:, hit], 0.0)[row, column]
            if block.states is not None:
                state_at_ruin[where] = block.states[at]
            if block.bridges:  # A ruin by the noise comes before its event ends, and leaves no deficit.
                to_go = capital[level] - before[at]
                by_noise = block.bridges.dips[at] > to_go
                time[where] -= by_noise * _time_after_touching(motion.noise, rng, block, at, to_go)
                weight_at_ruin[where] += by_noise * block.bridges.tilt * deficit[where]
                deficit[where] *= ~by_noise

        loss, clock = losses[-1], clock + block.waits.sum(axis=0)
        if block.log_weights is not None:
            log_weights = log_weights + block.log_weights.sum(axis=0)
        if block.states is not None:
            states = block.states[-1]

        level, growth = np.minimum(passed, capital.size - 1), motion.growth(clock)
        surplus = np.maximum(capital[level] - loss, 0) * growth
        excess = log_weights + motion.log_risk(surplus, states) - log_negligible[level]
        if watch_largest:
            largest_surplus = np.maximum(capital[-1] - loss, 0) * growth
            largest = motion.log_risk(largest_surplus, states) - log_negligible[-1]
            excess = np.maximum(excess, log_weights + largest)
        open_ = (passed < capital.size) & (clock <= horizon)
        log_missing[path] = np.where(open_, excess, -np.inf)
        alive = open_ & (excess > 0)
        if not alive.all():
            path, passed, loss, clock = path[alive], passed[alive], loss[alive], clock[alive]
            states, log_weights = states[alive], log_weights[alive]

    late = time > horizon
    time[late], weight_at_ruin[late] = np.inf, -np.inf
    return Passages(time, deficit, weight_at_ruin, state_at_ruin, log_missing, path.size)


def _time_after_touching(noise: float, rng: Generator, block: Block, at: tuple[Ints, Ints], to_go: Floats) -> Floats:
    """What is left of a wait once its noise has lost `to_go`. The odds of the time before are inverse Gaussian."""
    waits = block.waits[at]
    spread = np.sqrt(noise * waits)
    gap = np.maximum(to_go, TIE * spread)
    odds = rng.wald(gap / (np.abs(gap + block.income[at]) + TIE * gap), (gap / spread) ** 2)
    return floats(waits / (1 + odds * (to_go > 0)))


def _crossings(losses: Floats, barriers: Floats, passed: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The row, column and barrier of every first crossing, and how many barriers each column has now passed."""
    highs = np.maximum.accumulate(losses, axis=0)
    is_record = (losses == highs) & (losses > barriers[passed])
    column, row = np.nonzero(is_record.T)
    reached = np.searchsorted(barriers, losses[row, column])
    first = np.diff(column, prepend=-1) > 0
    before = np.where(first, passed[column], np.roll(reached, 1))
    high, level = runs(before, reached)
    return row[high], column[high], level, np.searchsorted(barriers, highs[-1])


def recover(motion: Motion, rng: Generator, states: Ints, deficit: Floats, meter: Meter) -> tuple[Floats, Floats]:
    """From each deficit: the time until the surplus is back at 0, and the largest deficit on the way."""
    if motion.noise:
        return _recover_in_noise(motion.flows(), rng, deficit, meter), deficit  # The largest is never asked for.
    duration, largest = np.zeros(deficit.size), deficit.copy()
    path, owed, taken, tie = np.arange(deficit.size), deficit, 0, TIE * motion.claim_mean
    while path.size:
        if meter.exhausted:
            meter.give_up()
        block = motion.advance(rng, states, duration[path], block_length(path.size, taken))
        taken += len(block.waits)
        meter.spend(2 * block.cost)
        after = running_sum(block.claims - block.income, owed)
        before = after - block.claims
        repaid = np.minimum(before, after) <= tie
        done, column = repaid.any(axis=0), np.arange(path.size)
        last = np.where(done, repaid.argmax(axis=0), len(repaid))
        owing = np.arange(len(repaid))[:, None] < last
        largest[path] = np.maximum(largest[path], (after * owing).max(axis=0))
        duration[path] += (block.waits * owing).sum(axis=0)

        at = last[done], column[done]
        final_wait = block.waits[at]
        by_steady_income = before[at] <= tie
        if by_steady_income.any():
            final_wait[by_steady_income] = motion.time_to_earn((before[at] + block.income[at])[by_steady_income])
        duration[path[done]] += final_wait
        states = (states if block.states is None else block.states[-1])[~done]
        path, owed = path[~done], after[-1, ~done]
    return duration, largest


def _recover_in_noise(flows: Flows, rng: Generator, deficit: Floats, meter: Meter) -> Floats:
    """Premium and noise repay a debt in an inverse Gaussian time. The claims of that time are the next debt."""
    duration, owed = np.zeros(deficit.size), deficit.copy()
    while (path := np.flatnonzero(owed > 0)).size:
        time = rng.wald(owed[path] / flows.steady, owed[path] ** 2 / flows.noise)
        meter.spend(path.size + int(flows.claim_rates[0] * time.sum()))
        if meter.exhausted:
            meter.give_up()
        duration[path] += time
        owed[path] = flows.claims[0].sample_sums(rng, rng.poisson(flows.claim_rates[0] * time))
    return duration
