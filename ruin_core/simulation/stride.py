"""One stride of many paths: the small claims in bulk, then one large claim, payment or switch.

The pooled loss is a shifted gamma variable with the right three cumulants. Its peak on the way is that of a Brownian
bridge, corrected for skew and overshoot (Siegmund, Sequential Analysis, 1985, chapter 10). Where nothing is pooled, a
stride is one exact event.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Flags, Floats, Ints, floats
from ruin_core.simulation.flows import Flows
from ruin_core.simulation.grades import GRADES, Grades

STRIDE_COST = 10  # in plain events
_LONGEST = 3.0  # mean idle times, so that no stride leaps across its scale
_SLIGHTEST_SKEW = 1e-4  # the gamma law's shape would lose digits below this
_LEAST_VARIANCE_KEPT = 0.2  # by the bridge's correction, which is of first order only


class Stride(NamedTuple):
    """By path. Amounts are discounted to the stride's start, but for the `jump`, which falls at its end."""

    time: Floats
    pooled: Floats  # the loss before the jump
    peak: Floats  # the most that this loss reached; −∞ if it cannot ruin
    variance: Floats
    overshoot: Floats
    jump: Floats  # a claim, or a payment as a negative amount
    has_event: Flags  # false if the stride ended because its time was up
    states: Ints  # in which its event fell
    next_states: Ints


def stride(grades: Grades, rng: Generator, states: Ints, grade: Ints, time_left: Floats) -> Stride:
    flows = grades.flows
    if (averaged := grades.averaged[grade]).any():
        states = np.where(averaged, _pick(np.cumsum(flows.shares), rng.random(states.size)), states)
    cell, is_pooled = states * GRADES + grade, grades.pooled[grade]

    rate = grades.event_rate.take(cell)
    waits = rng.standard_exponential(states.size) / rate
    if flows.rhythm and (exact := np.flatnonzero(~is_pooled)).size:
        waits[exact] = flows.rhythm.waits.sample(rng, exact.size)
    time = np.minimum(waits, np.minimum(time_left, _LONGEST / (grades.idle_rate.take(cell) + 1e-300)))
    has_event = time == waits

    pooled, variance, peak = _pooled_loss(grades, rng, cell, time)
    if not flows.noise:
        peak = np.where(is_pooled, peak, -np.inf)  # without pooled claims the surplus only rises between events
    if flows.rhythm:
        pooled = np.where(is_pooled, pooled, -flows.rhythm.earn(time))

    choice = np.where(has_event, rng.random(states.size) * rate, np.inf)
    jump, next_states = _event(grades, rng, states, grade, choice)
    return Stride(time, pooled, peak, variance, grades.overshoot.take(cell), jump, has_event, states, next_states)


def _discounted(flows: Flows, time: Floats, power: int) -> Floats:
    return floats(-np.expm1(-power * flows.force * time) / (power * flows.force)) if flows.force else time


def _pooled_loss(grades: Grades, rng: Generator, cell: Ints, time: Floats) -> tuple[Floats, Floats, Floats]:
    """The loss, its variance and its peak."""
    mean = grades.drift.take(cell) * _discounted(grades.flows, time, 1)
    variance = grades.variance.take(cell) * _discounted(grades.flows, time, 2)
    if not variance.any():
        return mean, variance, np.maximum(mean, 0.0)
    spread = np.sqrt(variance) + 1e-150
    lean = grades.third.take(cell) * _discounted(grades.flows, time, 3) / (3 * variance + 1e-300)
    skew = np.copysign(np.clip(3 * np.abs(lean) / spread, _SLIGHTEST_SKEW, 1 / _SLIGHTEST_SKEW), lean)
    shape = 4 / skew**2
    loss = mean + (rng.standard_gamma(shape) - shape) * (spread * skew / 2)

    # P(peak > x) = exp(−2·(x + overshoot)·(x − loss + overshoot − lean) / bridge)
    bridge = np.maximum(variance + lean * (loss - 3 * mean), _LEAST_VARIANCE_KEPT * variance)
    reach = np.sqrt((loss + lean) ** 2 + 2 * bridge * rng.standard_exponential(cell.size))
    peak = (loss + lean + reach) / 2 - grades.overshoot.take(cell)
    return loss, variance, np.maximum(peak, loss)


def _event(grades: Grades, rng: Generator, states: Ints, grade: Ints, choice: Floats) -> tuple[Floats, Ints]:
    """The jump and the new state, for a `choice` that is uniform up to the rate of all events."""
    flows, cell, jump = grades.flows, states * GRADES + grade, np.zeros(states.size)
    choice = choice - grades.claim_rate.take(cell)
    claimed = np.flatnonzero(choice < 0)
    jump[claimed] = claims_in_tail(flows, rng, states[claimed], grades.claim_tail.take(cell[claimed]))

    if flows.premium:
        unclaimed, choice = choice >= 0, choice - grades.payment_rate.take(cell)
        paid = np.flatnonzero(unclaimed & (choice < 0))
        jump[paid] = -flows.premium.isf(grades.payment_tail[grade[paid]] * (1 - rng.random(paid.size)))

    if flows.switching is not None:
        moved = np.flatnonzero((choice >= 0) & (choice < grades.switch_rate.take(cell)))
        states = states.copy()
        states[moved] = _pick(np.cumsum(flows.switching, axis=1)[states[moved]], choice[moved])
    return jump, states


def _pick(bounds: Floats, draws: Floats) -> Ints:
    return np.asarray((bounds[..., :-1] <= draws[:, None]).sum(axis=1))


def claims_in_tail(flows: Flows, rng: Generator, states: Ints, tail: Floats) -> Floats:
    """Claims of each state's law, given that they are among its largest `tail` share."""
    claims, singly = np.empty(states.size), tail < 1
    for index, law in enumerate(flows.claims):
        here = states % len(flows.claims) == index
        if (cut := np.flatnonzero(here & singly)).size:
            claims[cut] = law.isf(np.maximum(tail[cut] * (1 - rng.random(cut.size)), 1e-300))
        if (uncut := np.flatnonzero(here & ~singly)).size:
            claims[uncut] = law.sample(rng, uncut.size)
    return claims


def claims_at(flows: Flows, states: Ints, tail: Floats) -> Floats:
    """The claim that each state's law exceeds with the chance `tail`."""
    claims = np.empty(states.size)
    for index, law in enumerate(flows.claims):
        here = states % len(flows.claims) == index
        claims[here] = law.isf(np.maximum(tail[here], 1e-300))
    return claims
