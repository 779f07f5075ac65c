"""The least premium that brings the chance of ruin down to a target."""

import math
from collections.abc import Callable
from dataclasses import replace

from scipy.optimize import brentq

from ruin_core._arrays import floats
from ruin_core._checks import number
from ruin_core.decisions.reinsurance import Treaty
from ruin_core.decisions.subject import DEFAULT_TARGET, Subject, checked_target, model_of, ruin, with_model
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Z_95, Estimate, computed_number
from ruin_core.simulation import Simulation

_MOST_LOADING = 1e5


def required_premium(
    model: Subject,
    capital: float,
    target: float = DEFAULT_TARGET,
    horizon: float | None = None,
    reinsurance: Treaty | None = None,
) -> Estimate[float]:
    """The least `premium_rate`, before reinsurance, at which ruin is no likelier than `target`.

    `model` is a model, for theory, or a `Simulation` of one. Random premium payments stay as they are.
    """
    capitals, target, gross = floats([number("capital", capital, low=0)]), checked_target(target), model_of(model)
    if isinstance(model, Simulation):  # the search takes some eight runs, which share a large budget
        model = replace(model, budget=min(model.budget, max(model.budget / 8, 2e7)))
    cost = gross.expected_claims + (reinsurance.expected_cost(gross) if reinsurance else 0.0)
    break_even = (cost - gross._random_income) / gross._income_per_rate
    unit = gross.expected_claims / gross._income_per_rate

    tried: dict[float, Estimate[float]] = {}

    def chance(rate: float) -> Estimate[float]:
        if rate not in tried:
            tried[rate] = work_out(rate)
        return tried[rate]

    def work_out(rate: float) -> Estimate[float]:
        priced = replace(gross, premium_rate=rate)
        if reinsurance and reinsurance.price(priced) >= priced.expected_income:
            return computed_number(1.0, 0.0, "the treaty costs more than the income")
        net = reinsurance.apply(priced) if reinsurance else priced
        subject = net if horizon is None and net.ruin_floor == 1 else with_model(model, net)
        return ruin(subject, capitals, horizon)[0]

    def excess(rate: float) -> float:
        found = chance(rate)
        return math.log(max(found.value or found.high / 8, 1e-300) / target)

    low, high = _bracket(excess, break_even, unit, gross.premium_rate)
    if high == 0:
        return replace(
            chance(0.0),
            value=0.0,
            error=0.0,
            low=0.0,
            high=0.0,
            at=target,
            method=f"the target is met with no steady premium; {chance(0.0).method}",
        )
    if isinstance(model, Simulation):
        return _simulated(chance, excess, low, high, target)

    def excess_beyond_noise(rate: float) -> float:
        found = chance(rate)
        return excess(rate) if abs(found.value - target) > min(found.error, 1e-5 * target) + 1e-9 * target else 0.0

    rate = float(brentq(excess_beyond_noise, low, high, xtol=1e-13 * high))
    other = min(tried.keys() - {rate}, key=lambda near: (abs(excess(near)) < 1e-3, abs(near - rate)))
    slope = abs((excess(other) - excess(rate)) / (other - rate))
    error = min(2 * (chance(rate).error / target + abs(excess(rate))) / max(slope, 1e-300), high - low) + 1e-12 * rate
    return computed_number(
        rate, error, f"root of the ruin probability by Brent's method ({chance(rate).method})", target
    )


def _bracket(excess: Callable[[float], float], break_even: float, unit: float, present: float) -> tuple[float, float]:
    """Two rates around the root, found by widening or narrowing the margin. Both are 0 if no premium is needed."""
    margin = min(max((present - break_even) / unit, 0.05), 10)
    low, high = None, max(break_even + margin * unit, 0.0)
    while excess(high) > 0:
        margin = max(margin * (2 if margin < 1 else 6), (high - break_even) / unit + 0.05)
        if margin > _MOST_LOADING:
            raise NoAnswer(
                "No realistic premium is enough: with so little capital, the first claim can ruin the insurer."
            )
        low, high = high, break_even + margin * unit
    if low is not None:
        return low, high
    for fraction in (0.5, 0.25, 0.1, 0.03, 0.003, 0.0, -0.3, -1.0, -3.0, -math.inf):
        low = max(break_even + fraction * margin * unit, 0.0)
        if excess(low) > 0:
            return low, high
        high = low
    return 0.0, 0.0


def _simulated(
    chance: Callable[[float], Estimate[float]], excess: Callable[[float], float], low: float, high: float, target: float
) -> Estimate[float]:
    """Close in until the miss is within the noise, then step along the slope; the noise over the slope is the error."""
    left, right = low, high
    for _ in range(10):
        share = min(max(excess(left) / (excess(left) - excess(right)), 0.1), 0.9)
        rate = left + share * (right - left)
        found = chance(rate)
        if abs(found.value - target) < max(2 * found.error, 0.01 * target):
            break
        left, right = (rate, right) if excess(rate) > 0 else (left, rate)
    if found.error > target / 3:
        raise NoAnswer(
            f"{found.paths:,} simulated paths are too few to find the premium for so small a target. Use more paths."
        )
    noise = found.error / max(found.value, target / 2)
    step = (high - low) * min(max(8 * noise, 0.3) / (excess(low) - excess(high)), 1.0)
    below = max(rate - step, 0.0)
    slope = (excess(below) - excess(rate + step)) / (rate + step - below)
    if not slope > 0:
        raise NoAnswer("The simulation is too noisy to find the premium. Use more paths.")
    value = max(rate + excess(rate) / slope, 0.0)
    error = math.hypot(noise, 0.2 * excess(rate)) / slope
    method = f"root of the simulated ruin probability ({found.method})"
    return Estimate(
        value,
        error,
        max(value - Z_95 * error, 0.0),
        value + Z_95 * error,
        target,
        method,
        "simulation",
        found.paths,
        found.horizon,
    )
