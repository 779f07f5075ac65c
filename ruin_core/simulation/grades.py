"""Which amounts count as small at each scale of capital, and the rates and cumulants that follow.

Grade g serves a surplus between 2^g and 2^(g + 1) mean claims. Amounts above a small share of that are drawn singly.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ruin_core.arrays import Flags, Floats, Ints, floats, gauss
from ruin_core.laws import Law
from ruin_core.simulation.flows import Flows

GRADES = 128
_SMALL = 1 / 24  # of the scale
_LARGE = 1 / 4  # of the scale: claims above this are followed up even when they are rare
_RARE = 0.1  # large claims expected while a path stays in one grade
_SMALL_BY_HORIZON = 1 / 5  # of the standard deviation of the claims until the horizon
_WORTH_POOLING = 2.0  # mean amounts: a lower threshold would save little
_VARIANCE_LEFT = 0.1  # to the pool, as a share of what the timing of the large claims adds
# A stride's mean length is at most these shares of the scale, of the horizon, and of the time in which interest tells.
_DRIFT_A_STRIDE, _SPREAD_A_STRIDE, _HORIZON_A_STRIDE, _INTEREST_A_STRIDE = 1 / 6, 1 / 10, 1 / 48, 1 / 20
# Switches are averaged out once a stride holds this many spells, and the scale this many spells' swings.
_SPELLS_A_STRIDE, _SWINGS_A_SCALE = 4.0, 80.0


class Split(NamedTuple):
    """A law cut at thresholds: the chance of an amount above each, and the moments E[X^k; X ≤ threshold]."""

    above: Floats
    mean: Floats
    square: Floats
    cube: Floats

    @classmethod
    def of(cls, law: Law, thresholds: Floats) -> "Split":
        if len(pieces := law.pieces) > 1:  # a table's values would each be a panel of the rest
            moments = floats([weight * floats(cls.of(piece, thresholds)[1:]) for weight, piece in pieces])
            return cls(law.sf(thresholds), *moments.sum(axis=0))
        above = law.sf(thresholds)
        if law.is_discrete:
            points, weights = law.atoms
            below = np.searchsorted(points, thresholds, side="right")
            return cls(above, *(np.append(0.0, np.cumsum(weights * points**k))[below] for k in (1, 2, 3)))
        edges = np.union1d(law.mesh[law.mesh < thresholds.max()], thresholds)
        points, weights = gauss(edges)
        areas, below = weights * law.sf(points), np.searchsorted(points, thresholds)
        square, cube = (
            np.append(0.0, np.cumsum(k * points ** (k - 1) * areas))[below] - thresholds**k * above for k in (2, 3)
        )
        mean = law.mean - law.stop_loss(thresholds) - thresholds * above
        return cls(above, *(np.where(above < 1, np.maximum(moment, 0.0), 0.0) for moment in (mean, square, cube)))


@dataclass(frozen=True, eq=False)
class Grades:
    """Tables are states × grades. Cumulants are those of the pooled loss, per unit of time."""

    flows: Flows
    scales: Floats
    pooled: Flags  # by grade: whether any claims are pooled
    averaged: Flags  # by grade: whether switches are averaged out
    claim_tail: Floats  # the share of claims that is drawn singly
    large_tail: Floats  # the share above `large_from`
    large_from: Floats  # by grade
    payment_tail: Floats  # by grade
    escort: Floats  # by grade
    drift: Floats
    variance: Floats
    third: Floats
    overshoot: Floats  # the mean by which pooled claims pass a level
    whole_variance: Floats  # of all the loss but for claims beyond the grade
    head_start: Floats  # the extra loss expected at the start, which pooling and averaging would miss
    claim_rate: Floats
    payment_rate: Floats
    switch_rate: Floats
    idle_rate: Floats  # of events at which nothing happens, which keep strides short
    event_rate: Floats

    def of_scale(self, scale: Floats) -> Ints:
        _, exponent = np.frexp(scale / self.scales[0])
        return np.asarray(np.minimum(np.maximum(exponent - 1, 0), GRADES - 1), dtype=np.int64)


def grade(flows: Flows, horizon: float) -> Grades:
    scales = min(law.mean for law in flows.claims) * 2.0 ** np.arange(GRADES)
    spread = _spread(flows, scales, horizon)
    coarsest = scales[scales <= _SMALL_BY_HORIZON * spread].max(initial=0.0)
    thresholds = np.minimum(_SMALL * scales, coarsest)
    uneven, claim_rates, arrivals = flows.unevenness, flows.claim_rates[:, None], flows.arrival_rates[:, None]
    pooled = thresholds >= max(_WORTH_POOLING * max(law.mean for law in flows.claims), uneven.finest)
    if flows.rhythm:
        pooled &= _keeps_its_variance(flows, thresholds)

    small, not_large = _by_state(flows, thresholds * pooled), _by_state(flows, _LARGE * scales)
    paid = paid_in_all = Split(*np.zeros((4, GRADES)))
    if flows.premium:
        paid = Split.of(flows.premium, thresholds * (thresholds >= _WORTH_POOLING * flows.premium.mean))
        paid_in_all = Split.of(flows.premium, _LARGE * scales)

    claims_variance = claim_rates * small.square
    drift = claim_rates * small.mean - arrivals * paid.mean - flows.steady
    variance = claims_variance + arrivals * paid.square + uneven.variance * pooled
    third = claim_rates * small.cube - arrivals * paid.cube
    third += (uneven.third + 3 * uneven.escort * claims_variance) * pooled
    # A claim drawn singly brings its own escort, which must not be counted in the pool as well.
    escort = uneven.escort * small.mean[0] / flows.claims[0].mean
    drift -= claim_rates * small.above * escort
    variance -= _variance_of_escorts(flows, small)
    variance = np.maximum(variance, 0.0)
    claims_share = np.minimum(claims_variance / np.maximum(variance, 1e-300), 1.0)
    overshoot = small.cube / np.maximum(3 * small.square, 1e-300) * np.sqrt(claims_share)
    whole_variance = np.maximum(claim_rates * not_large.square + arrivals * paid_in_all.square + uneven.variance, 0.0)
    if flows.noise:  # which passes a level with no overshoot
        overshoot *= variance / (variance + flows.noise)
        variance, whole_variance = variance + flows.noise, whole_variance + flows.noise
    least_large = np.maximum(np.minimum(_LARGE * scales, _front(flows, scales, spread)), thresholds)
    large_from = np.maximum(least_large, _rare_from(flows, scales, whole_variance, horizon))
    # Where claims end at a limit, a few of the largest ruin a surplus that none could alone.
    reach = _by_state(flows, 2 * scales)
    whole_variance = whole_variance + claim_rates * (reach.square - not_large.square)
    head_start = np.broadcast_to(uneven.head_start * pooled, drift.shape)

    def idle(profit: Floats, variance: Floats) -> Floats:
        by_scale = np.maximum(np.abs(profit) / (_DRIFT_A_STRIDE * scales), variance / (_SPREAD_A_STRIDE * scales) ** 2)
        by_time = max(1 / (_HORIZON_A_STRIDE * horizon), flows.force / _INTEREST_A_STRIDE)
        return floats(np.maximum(by_scale, by_time) * pooled)

    idle_rate = idle(flows.profit[:, None], variance)
    averaged, switch_rate = np.zeros(GRADES, dtype=bool), np.zeros(drift.shape)
    if flows.switching is not None:
        spells = _Spells.of(flows, variance, third)
        idle_on_average = idle(flows.shares @ flows.profit, spells.variance)
        averaged = pooled & (idle_on_average * spells.memory * _SPELLS_A_STRIDE < 1)
        averaged &= scales > _SWINGS_A_SCALE * np.abs(spells.head_start).max()
        drift, overshoot = (np.where(averaged, flows.long_run(table), table) for table in (drift, overshoot))
        variance, third = np.where(averaged, spells.variance, variance), np.where(averaged, spells.third, third)
        idle_rate, head_start = np.where(averaged, idle_on_average, idle_rate), spells.head_start[:, None] * averaged
        switch_rate = flows.switching.sum(axis=1)[:, None] * ~averaged

    claim_tail = np.where(pooled, small.above, 1.0)
    claim_rate, payment_rate = claim_rates * claim_tail, arrivals * paid.above
    event_rate = claim_rate + payment_rate + switch_rate + idle_rate
    # Where each stride draws its state afresh, the states must share one clock.
    event_rate = np.where(averaged, event_rate.max(axis=0), event_rate)
    return Grades(
        flows=flows,
        scales=scales,
        pooled=pooled,
        averaged=averaged,
        claim_tail=claim_tail,
        large_tail=_by_state(flows, large_from).above,
        large_from=large_from,
        payment_tail=paid.above,
        escort=escort,
        drift=drift,
        variance=variance,
        third=third,
        overshoot=overshoot,
        whole_variance=whole_variance,
        head_start=head_start,
        claim_rate=claim_rate,
        payment_rate=payment_rate,
        switch_rate=switch_rate,
        idle_rate=idle_rate,
        event_rate=event_rate,
    )


def _variance_of_escorts(flows: Flows, small: Split) -> Floats:
    size = flows.claims[0].mean
    escort = flows.unevenness.escort * small.mean / size
    return floats(flows.claim_rates[:, None] * escort * (2 * (size - small.mean) + small.above * escort))


def _keeps_its_variance(flows: Flows, thresholds: Floats) -> Flags:
    """Claims drawn singly come at random times, and the pool gives up variance for that. It must have enough."""
    small, rate, size = _by_state(flows, thresholds), flows.claim_rates[0], flows.claims[0].mean
    variance = rate * small.square + flows.unevenness.variance - _variance_of_escorts(flows, small)
    in_large = size - small.mean
    return np.ravel((variance > _VARIANCE_LEFT * rate * in_large**2) | (in_large < 1e-6 * size))


def _by_state(flows: Flows, thresholds: Floats) -> Split:
    by_law = floats([Split.of(law, thresholds) for law in flows.claims])
    return Split(*by_law[flows.law_of_state].swapaxes(0, 1))


def _spread(flows: Flows, scales: Floats, horizon: float) -> Floats:
    """The standard deviation of the claims, capped at each scale, over the time in which ruin is decided."""
    if flows.force and flows.profit.min() < 0:
        horizon = min(horizon, 1 / (2 * flows.force))
    split = _by_state(flows, scales)
    variance = (flows.claim_rates[:, None] * (split.square + scales**2 * split.above)).mean(axis=0)
    return floats(np.sqrt(horizon) * np.sqrt(variance + flows.noise))


def _front(flows: Flows, scales: Floats, spread: Floats) -> float:
    """A losing book needs much capital, yet its ruin turns on the narrow spread around that."""
    return float(scales[scales <= spread].max(initial=scales[0])) if flows.profit.min() < 0 else math.inf


def _rare_from(flows: Flows, scales: Floats, variance: Floats, horizon: float) -> Floats:
    """By grade, the size that few paths meet before they leave it. Trying commoner claims would only add noise."""
    profit = np.abs(flows.long_run(flows.profit)).mean()
    pace = np.maximum(np.maximum(profit / scales, variance.mean(axis=0) / scales**2), max(1 / horizon, flows.force))
    sizes = scales[0] * 2.0 ** np.arange(0, GRADES, 0.25)
    rates = flows.claim_rates.mean() * np.max([law.sf(sizes) for law in flows.claims], axis=0)
    return floats(sizes[np.minimum(np.searchsorted(-rates, -_RARE * pace), sizes.size - 1)])


class _Spells(NamedTuple):
    """The pooled loss over many switches: its cumulants by grade, from perturbing the chain's leading eigenvalue."""

    variance: Floats
    third: Floats
    head_start: Floats  # by state
    memory: float  # the time for which the present state matters

    @classmethod
    def of(cls, flows: Flows, variance: Floats, third: Floats) -> "_Spells":
        shares, deviation = flows.shares, flows.deviation
        excess = shares @ flows.profit - flows.profit
        ahead, behind = deviation @ excess, (shares * excess) @ deviation
        cross = (shares * ahead + behind) @ variance
        return cls(
            shares @ variance + 2 * shares @ (excess * ahead),
            shares @ third + 3 * cross + 6 * behind @ (excess * ahead),
            ahead,
            float(np.abs(deviation).sum(axis=1).max()),
        )
