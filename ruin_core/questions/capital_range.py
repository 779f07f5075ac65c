"""Where to look for the required capital: a first guess, and the next one when that falls short."""

import math

from ruin_core.arrays import Floats
from ruin_core.errors import NothingSuffices
from ruin_core.models import Model, as_classical

_MOST_MEAN_CLAIMS = 1e18
_MOST_CAPITAL = 1e30
_HEADROOM = 1.3


def first_top(model: Model, target: float, horizon: float | None) -> float:
    """A little above the diffusion approximation, with the variance of a heavy tail kept in check."""
    insurer = as_classical(model)
    mean, depth = insurer.claim_size.mean, -math.log(target)
    spread = min(insurer.claim_size.moment(2) / mean, 30 * mean) + model.noise_variance / insurer.expected_claims
    ever = depth * spread / (2 * model.loading) if model.loading > 0 else math.inf
    if horizon is not None:
        claims = insurer.expected_claims * horizon
        guess = min(ever, math.sqrt(2 * depth * spread * claims) + max(-model.loading, 0) * claims) + mean
    elif 0 < model.decay_rate < math.inf:
        guess = depth / model.decay_rate
    else:
        guess = min(ever, depth * spread * 20) + mean
    return _realistic(model, _HEADROOM * guess)


def next_top(model: Model, capital: Floats, chance: Floats, goal: float) -> float:
    """Beyond a curve that has not fallen to `goal`, at the rate of its second half. A heavy tail takes more rounds."""
    middle, last = (max(float(chance[place]), 1e-300) for place in (chance.size // 2, -1))
    growth = 1.2 + 0.7 * math.log(last / goal) / max(math.log(middle / last), 1e-3)
    return _realistic(model, float(capital[-1]) * min(max(growth, 1.5), 16))


def _realistic(model: Model, capital: float) -> float:
    if capital >= min(_MOST_MEAN_CLAIMS * model.averages.claim_size.mean, _MOST_CAPITAL):
        raise NothingSuffices(
            "No realistic capital is enough: the claims' tail is too heavy. Excess-of-loss reinsurance would cut it."
        )
    return capital
