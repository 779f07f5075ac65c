"""Insurers and seeded random scenarios that several tests share."""

import random
from dataclasses import replace
from pathlib import Path

from ruin_core import (
    Classical,
    Constant,
    Empirical,
    ExcessOfLoss,
    Exponential,
    Gamma,
    GammaIntensities,
    Hyperexponential,
    Lognormal,
    Pareto,
    QuotaShare,
    Renewal,
    Scenario,
    State,
    Uniform,
    Weibull,
)
from ruin_core.models import MODELS

EXAMPLES = Path(__file__).parents[2] / "examples"
POLISH = Classical(premium_rate=70_400, claim_rate=4, claim_size=Uniform(10_000, 22_000))
# Waits with no third moment cannot be pooled, so a simulation of "ever" has to stop at a horizon.
ERRATIC = Renewal(premium_rate=1.05, waits=Pareto(2.5, 1.5), claim_size=Pareto(1.6, 0.6))


def classical(law, loading, claim_rate=1.0):
    return Classical(premium_rate=(1 + loading) * claim_rate * law.mean, claim_rate=claim_rate, claim_size=law)


PHASE_LAWS = [
    lambda rng: Exponential(1),
    lambda rng: Gamma(rng.randint(2, 5), 1),
    lambda rng: Hyperexponential((0.8, 0.2), (1, rng.uniform(2, 6))),
]
LIGHT_LAWS = [
    *PHASE_LAWS,
    lambda rng: Gamma(rng.uniform(0.5, 4), 1),
    lambda rng: Uniform(rng.uniform(0, 1), 2),
    lambda rng: Weibull(rng.uniform(1.2, 3), 1),
    lambda rng: Constant(1),
    lambda rng: Empirical([rng.lognormvariate(0, 0.7) for _ in range(rng.choice([3, 40]))]),
]
ALL_LAWS = [
    *LIGHT_LAWS,
    lambda rng: Lognormal(0, rng.uniform(0.4, 1.5)),
    lambda rng: Pareto(rng.uniform(1.5, 5), 1),
    lambda rng: Weibull(rng.uniform(0.5, 0.9), 1),
]


def random_scenario(seed, kind, laws=ALL_LAWS, loadings=(0.15, 0.4, 1.0), treaties=False):
    """A valid scenario of this model, at a random scale of money and time."""
    rng = random.Random(f"{kind} {seed}")
    size, rate, loading = 10 ** rng.uniform(-1, 7), 10 ** rng.uniform(-1, 1), rng.choice(loadings)

    def law(mean, makers=laws):
        return rng.choice(makers)(rng).with_mean(mean)

    model = MODELS[kind].like(classical(law(size), 0.2, rate), year=rng.uniform(2, 20) / rate)
    if kind in ("renewal", "saturating"):
        model = replace(model, waits=law(1 / rate))
    if kind == "saturating":
        model = replace(model, income=rng.choice(["log", "sqrt"]))
    if kind in ("random_premiums", "dependent"):
        model = replace(model, premium_size=law(size / 4), premium_rate=rng.choice([0, size * rate]))
    if kind == "dependent" and rng.random() < 0.3:
        intensities = GammaIntensities(rate, rng.uniform(0.05, 0.4), 4 * rate, 0.2, rng.uniform(-0.9, 0.9))
        model = replace(
            model, environments=None, intensities=intensities, claim_size=law(size, [PHASE_LAWS[0], *laws[-1:]])
        )
    if kind == "regimes":
        count, makers = rng.randint(2, 4), rng.choice([PHASE_LAWS, PHASE_LAWS, laws])
        model = replace(
            model,
            states=[
                State(f"s{i}", rate * rng.uniform(0.5, 2), law(size * rng.uniform(0.6, 1.5), makers))
                for i in range(count)
            ],
            switching=[[rate * rng.uniform(0.05, 0.5) for _ in range(count)] for _ in range(count)],
            start=rng.choice(["s0", "stationary"]),
            **rng.choice([{}, {"premium_arrival_rate": 2 * rate, "premium_size": law(size / 2)}]),
        )
    treaty = rng.choice([None, QuotaShare(0.8, 0.2), ExcessOfLoss(2.5 * size, 0.2)]) if treaties else None
    capital = size * rng.choice([0, 1.3, 4.1, 12.7])
    return Scenario(model.with_loading(loading), capital, horizon=rng.choice([3, 40]) / rate, reinsurance=treaty)


def large_book(seed, kind):
    """An insurer of 1,000 to 1,000,000 claims a year, at a margin from −30% to 30%, with or without a treaty."""
    rng = random.Random(f"large {kind} {seed}")
    claims, loading = 10 ** rng.uniform(3, 6), rng.choice([-0.3, -0.05, 0.01, 0.04, 0.1, 0.1, 0.3])
    laws = [
        Exponential(1),
        Gamma(0.3, 1),
        Uniform(1, 3),
        Lognormal(0, rng.uniform(1, 2)),
        Pareto(rng.uniform(1.6, 3), 1),
    ]
    law = rng.choice([*laws, *laws[-2:]]).with_mean(5000)
    model = MODELS[kind].like(classical(law, loading, claims), year=1)
    treaty = rng.choice([None, None, QuotaShare(0.7, 0.02), ExcessOfLoss(rng.choice([5e4, 1e6]), 0.2)])
    capital = 5000 * claims * rng.choice([0.01, 0.1, 0.4])
    return Scenario(model, capital, time_unit="year", reinsurance=treaty)
