"""The least capital that brings the chance of ruin down to a target."""

import math
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from ruin_core._arrays import Floats, floats
from ruin_core.decisions.subject import DEFAULT_TARGET, Subject, checked_target, model_of, ruin
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Z_95, Estimate, computed_number
from ruin_core.models import Model
from ruin_core.simulation import Simulation

_MOST_MEAN_CLAIMS = 1e18
_FEWEST_RUINS = 10


def required_capital(model: Subject, target: float = DEFAULT_TARGET, horizon: float | None = None) -> Estimate[float]:
    """The least capital at which ruin, ever or by `horizon`, is no likelier than `target`.

    `model` is a model, for theory, or a `Simulation` of one. Raises `NoAnswer` if no capital is enough.
    """
    target, floor = checked_target(target), model_of(model).ruin_floor
    if horizon is None and floor == 1:
        raise NoAnswer(
            "No capital is enough: the income does not exceed the expected claims, so ruin is certain in the end."
        )
    if horizon is None and floor >= target:
        raise NoAnswer(
            f"No capital is enough: there is a {100 * floor:.3g}% chance that the business is unprofitable for good, "
            f"and the target is {100 * target:.3g}%. Only a higher premium lowers that floor."
        )
    return _simulated(model, target, horizon) if isinstance(model, Simulation) else _computed(model, target, horizon)


def _first_guess(model: Model, target: float, horizon: float | None) -> float:
    """From the diffusion approximation, with the variance of a heavy tail kept in check."""
    insurer = model.insurer
    mean, depth = insurer.claim_size.mean, -math.log(target)
    spread = min(insurer.claim_size.moment(2) / mean, 30 * mean)
    ever = depth * spread / (2 * model.loading) if model.loading > 0 else math.inf
    if horizon is None:
        if 0 < model._adjustment < math.inf:
            return depth / model._adjustment
        return min(ever, depth * spread * 20) + mean
    claims = insurer.expected_claims * horizon
    return min(ever, math.sqrt(2 * depth * spread * claims) + max(-model.loading, 0) * claims) + mean


def _bracket(subject: Subject, target: float, horizon: float | None, points: int, past: float) -> Estimate[Floats]:
    """A curve from 0 that ends below `past` × the target."""
    model = model_of(subject)
    top = 1.3 * _first_guess(model, target, horizon)
    while top < min(_MOST_MEAN_CLAIMS * model.insurer.claim_size.mean, 1e30):
        curve = ruin(subject, np.linspace(0, top, points), horizon)
        if curve.value[-1] <= max(past * target, (target + model.ruin_floor) / 2 if horizon is None else 0):
            return curve
        # Carry on at the rate of the second half, which a heavy tail will not keep up; then it takes another round.
        fall = math.log(max(curve.value[points // 2], 1e-300) / curve.value[-1])
        top *= min(max(1.2 + 0.7 * math.log(curve.value[-1] / (past * target)) / max(fall, 1e-3), 1.5), 16)
    raise NoAnswer(
        "No realistic capital is enough: the claims' tail is too heavy. Excess-of-loss reinsurance would cut it."
    )


def _computed(model: Model, target: float, horizon: float | None) -> Estimate[float]:
    curve = _bracket(model, target, horizon, 129, 1.0)
    if curve.value[0] <= target:
        return computed_number(0.0, 0.0, f"the target is met with no capital; {curve.method}", target)
    for _ in range(8):
        above = min(max(int(np.argmax(curve.value <= target)), 1), curve.at.size - 1)
        near = slice(max(above - 3, 0), above + 3)
        logs, capitals = np.log(np.maximum(curve.value[near], 1e-300) / target), curve.at[near]
        low, high = curve.at[above - 1], curve.at[above]
        slope = max(curve.value[above - 1] - curve.value[above], 1e-300) / (high - low)
        inherited = float(curve.error[above - 1 : above + 1].max() / slope)
        value, own = high, high - low
        if np.all(np.diff(logs) < 0) and logs.size > 3:
            value = float(np.clip(CubicSpline(-logs, capitals)(0.0), low, high))
            own = abs(value - float(CubicSpline(-logs[1:-1], capitals[1:-1])(0.0)))
            if np.ptp(np.diff(logs)) > 0.1 * -np.diff(logs).mean():  # a corner or a step: the spline cannot be trusted
                value, own = high, high - low
        if own <= max(1e-9 * value, inherited / 2):
            break
        curve = ruin(model, np.linspace(max(1.1 * low - 0.1 * high, 0), 1.1 * high - 0.1 * low, 65), horizon)
    return computed_number(float(value), own + inherited, f"inverse of the ruin probability ({curve.method})", target)


def _simulated(simulation: Simulation, target: float, horizon: float | None) -> Estimate[float]:
    """Read where the simulated curve, and each end of its interval, crosses the target."""
    scout = replace(
        simulation, paths=max(simulation.paths // 8, min(simulation.paths, 500)), budget=max(simulation.budget / 8, 1e5)
    )
    rough = _bracket(scout, target, horizon, 65, 0.5)
    top = max(_crossing(rough.at, rough.value, target / 2), rough.at[1]) * 1.1
    for _ in range(4):
        curve = ruin(simulation, np.linspace(0, top, 97), horizon)
        if curve.high[-1] <= target or curve.value[-1] == 0:
            break
        top *= 2.5
    near = int(np.argmin(np.abs(curve.value - target)))
    if curve.high[-1] > target or (curve.value[0] > target and curve.error[near] > target / math.sqrt(_FEWEST_RUINS)):
        raise NoAnswer(
            f"{curve.paths:,} simulated paths are too few to find the capital for so small a target. Use more paths."
        )
    value, low, high = (_crossing(curve.at, line, target) for line in (curve.value, curve.low, curve.high))
    method = f"inverse of the simulated ruin probability ({curve.method})"
    return Estimate(
        value, (high - low) / (2 * Z_95), low, high, target, method, "simulation", curve.paths, curve.horizon
    )


def _crossing(capital: Floats, chance: Floats, target: float) -> float:
    """Where the curve first reaches the target, interpolated in logarithms; the last capital if it never does."""
    if chance[0] <= target or chance.min() > target:
        return float(capital[0] if chance[0] <= target else capital[-1])
    after = int(np.argmax(chance <= target))
    if chance[after] == 0:
        return float(capital[after])
    logs = np.log(floats([chance[after], chance[after - 1]]))
    return float(np.interp(math.log(target), logs, [capital[after], capital[after - 1]]))
