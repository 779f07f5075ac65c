"""From a fit to the law of what is paid: above the threshold, within the limits, and at the ledger's average."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ruin_core.claims.sample import Sample
from ruin_core.claims.tail import fit_tail, predictive_tail
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Burr, Constant, Empirical, Exponential, Law, Layer, Mixture, Pareto, SinglePareto, Spliced

_BODY_BINS = 16  # Each keeps three moments, and the few amounts that result fit in a link.
_TABLE_STEPS = 400
_TABLE_DEPTH = 25.0  # −log of the share of claims in a table's last row


@dataclass(frozen=True)
class Choice:
    """How the claims are described.

    Attributes:
        law: "empirical", the name of a fit, or "spliced": the claims up to `tail_from`, then a fitted tail.
        largest: No claim can be larger.
        keep_average: Scale the fitted part until the average claim is the ledger's.
        is_predictive: The tail allows for the doubt about its shape, rather than take the likeliest.
    """

    law: str
    tail_from: float | None = None
    largest: float | None = None
    keep_average: bool = True
    is_predictive: bool = False


class NoAverage(InvalidInput):
    """No premium covers claims of this law."""


def paid_law(losses: Law, sample: Sample, largest: float | None = None, *, keep_average: bool = False) -> Law:
    """What the ledger would show if all losses followed the law `losses`."""
    listed = _above(losses, sample.threshold)

    def paid(factor: float) -> Law:
        return _limited(listed.scaled(factor) if factor != 1 else listed, sample, largest)

    return paid(_scale_to(paid, sample.mean) if keep_average else 1.0)


def spliced_law(sample: Sample, choice: Choice) -> Law:
    """The claims up to `tail_from`, and above it a generalised Pareto tail. Only the tail's scale keeps the average."""
    start, largest = choice.tail_from, choice.largest
    assert start
    shape, scale = (predictive_tail if choice.is_predictive else fit_tail)(sample, start)
    in_tail = sample.amounts > start
    above = sample.where(in_tail)

    def tail(factor: float) -> Law:
        return _limited(Spliced(Constant(start), start, 1.0, shape, scale * factor), above, largest)

    factor = _scale_to(tail, above.mean) if choice.keep_average else 1.0
    if in_tail.all():
        return tail(factor)
    body, weight = sample.where(~in_tail).empirical, above.count / sample.count
    if choice.is_predictive:
        body = Empirical(*(tuple(each.tolist()) for each in body.simplified(_BODY_BINS).atoms))
    if len(above.limit_shares) > 1:
        return Mixture.of([1 - weight, weight], [body, tail(factor)])
    return _limited(Spliced(body, start, weight, shape, scale * factor), above, largest)


def _above(losses: Law, threshold: float) -> Law:
    """X given X > threshold: exactly where a law of ours is that, and otherwise as a fine table with its average."""
    if not threshold or isinstance(losses, SinglePareto):
        return losses
    if isinstance(losses, Exponential):
        return Spliced(Constant(threshold), threshold, 1.0, 0.0, losses.mean)
    if isinstance(losses, Pareto | Burr):
        return Spliced(Constant(threshold), threshold, 1.0, 1 / losses.shape, (losses.scale + threshold) / losses.shape)
    tails = float(losses.sf(threshold)) * np.exp(-_TABLE_DEPTH * np.linspace(0, 1, _TABLE_STEPS) ** 2)
    edges = np.maximum(losses.isf(tails), threshold)
    weights, totals = (-np.diff(each, append=0.0) for each in (tails, losses.stop_loss(edges) + edges * tails))
    values = np.clip(totals / weights, edges, np.append(edges[1:], math.inf))
    return Empirical(tuple(values.tolist()), tuple((weights / tails[0]).tolist()))


def _limited(law: Law, sample: Sample, largest: float | None) -> Law:
    """Policies have the ledger's mix of limits, whatever the size of the loss."""
    caps = [min(limit, largest or math.inf) for limit in sample.limit_shares]
    if max(caps) == law.mean == math.inf:
        raise NoAverage(
            "The fitted tail is so heavy that the average claim is infinite, and no premium or capital is enough. "
            "Give the largest claim that is possible, or start the tail elsewhere."
        )
    laws = [law if cap == math.inf else Layer(law, limit=cap) for cap in caps]
    return Mixture.of(list(sample.limit_shares.values()), laws)


def _scale_to(scaled: Callable[[float], Law], mean: float) -> float:
    """The factor at which the law has this mean. Limits stay where they are, so it may take a search."""

    def gap(log_factor: float) -> float:
        return math.log(scaled(math.exp(log_factor)).mean / mean)

    first = -gap(0.0)
    if abs(first) < 1e-13 or abs(gap(first)) < 1e-13:
        return math.exp(first)
    reach = math.copysign(0.1, first)
    while gap(first + reach) * first < 0:
        reach *= 2
        if abs(reach) > 15:
            raise NoAnswer("This law cannot be brought to the file's average claim. Choose another.")
    return math.exp(optimize.brentq(gap, 0.0, first + reach, xtol=1e-13))
