"""Where plain paths stand at the end of a period, and the most that each had lost on the way."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints
from ruin_core.simulation.grades import Grades, grade
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.runner import Meter, Runner
from ruin_core.simulation.stride import STRIDE_COST, stride


class PeriodEnds(NamedTuple):
    """By path. Losses are discounted to the start; `growth` takes an amount from there to the end."""

    largest_loss: Floats
    loss: Floats
    state: Ints
    growth: float


def period_ends(motion: Motion, runner: Runner, capital: float, time: float) -> PeriodEnds:
    """Claims that are small beside `capital` are pooled, so the paths serve capitals of about that size or more."""

    def chunk(rng: Generator, paths: int, meter: Meter) -> tuple[Floats, Floats, Ints]:
        plain, states, _ = motion.begin(rng, paths, False)
        return _walked(plain, grade(plain.flows(), time), rng, states.copy(), capital, time, meter)

    largest, loss, state = map(np.concatenate, zip(*runner.run(chunk, runner.pilot(chunk)[1]), strict=True))
    return PeriodEnds(largest, loss, state, float(np.max(motion.growth(np.array([time])))))


def _walked(
    motion: Motion, grades: Grades, rng: Generator, states: Ints, capital: float, time: float, meter: Meter
) -> tuple[Floats, Floats, Ints]:
    losses = grades.head_start[states, grades.of_scale(np.array([capital]))]
    largest, clocks, path = np.zeros(states.size), np.zeros(states.size), np.arange(states.size)
    while path.size:
        meter.spend(STRIDE_COST * path.size, overhead=0)
        if meter.exhausted:
            meter.give_up()
        loss, clock = losses[path], clocks[path]
        barrier, growth = np.maximum(largest[path], capital), motion.growth(clock)
        level = grades.of_scale(np.maximum(barrier - loss, barrier) * growth)
        step = stride(grades, rng, states[path], level, time - clock)
        jump = step.jump + grades.escort[level] * (step.jump > 0)
        clocks[path], states[path] = clock + step.time, step.next_states
        losses[path] = loss + step.pooled / growth + jump / motion.growth(clocks[path])
        largest[path] = np.maximum(np.maximum(largest[path], losses[path]), loss + step.peak / growth)
        path = path[step.time < time - clock]
    return largest, losses, states
