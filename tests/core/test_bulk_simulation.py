"""Simulation in strides: against drawing every claim, against theory, and in its cost."""

import numpy as np
import pytest

from ruin_core import (
    Constant,
    ExcessOfLoss,
    Exponential,
    Gamma,
    Interest,
    Lognormal,
    Pareto,
    RandomPremiums,
    Regimes,
    Renewal,
    Simulation,
    State,
    Uniform,
    required_capital,
)
from ruin_core.models import MODELS
from ruin_core.simulation import experiment, runner
from tests.core.samples import classical

PAGES = {"paths": 5000, "budget": 2.5e7}
LOGNORMAL = Lognormal(6.888145, 1.805020)  # mean 5,000, cv 5
IN_BULK = "small ones in bulk"


@pytest.fixture
def in_strides(monkeypatch):
    """Even where drawing every claim would be affordable."""
    monkeypatch.setattr(experiment.Experiment, "_ways", lambda self: [self._in_strides])


@pytest.mark.parametrize("kind", MODELS)
def test_pooled_claims_agree_with_drawing_every_claim(kind, request):
    model, capitals = MODELS[kind].like(classical(Lognormal(0, 1), 0.0, 3000), year=1), np.array([215, 280.0])
    every = Simulation(model, 3000, importance_sampling=False).ruin_by_horizon(capitals, 1)
    request.getfixturevalue("in_strides")
    pooled = Simulation(model, 4000).ruin_by_horizon(capitals, 1)
    assert IN_BULK not in every.method
    assert IN_BULK in pooled.method
    assert np.all(np.abs(pooled.value - every.value) < 3.5 * np.hypot(pooled.error, every.error))
    assert np.all(every.error < 0.1 * every.value)


def capped(model):
    return ExcessOfLoss(200_000, 0.1).apply(model)


@pytest.mark.usefixtures("in_strides")
@pytest.mark.parametrize(
    "model",
    [
        RandomPremiums.like(classical(Uniform(3, 7), 0.15)),
        capped(Renewal.like(classical(LOGNORMAL, 0.1))),
        Renewal(premium_rate=1.005, waits=Constant(1), claim_size=Exponential(1)),
        Regimes.like(classical(Pareto(1.6, 3000), 0.1, 1e5), year=1),
        Interest.like(classical(LOGNORMAL, -0.1, 1e5), year=1),
    ],
    ids=["pooled payments", "clusters", "clockwork", "averaged spells", "interest on a loss"],
)
def test_ruin_ever_is_whole_and_meets_the_theory(model):
    found = Simulation(model, 8000).ruin_probability(required_capital(model, 0.01).value)
    assert found.kind == "whole"
    assert abs(found.value - 0.01) < 3.5 * found.error < 0.003


@pytest.mark.usefixtures("in_strides")
def test_the_intervals_cover_the_theory():
    model, capitals = classical(LOGNORMAL, 0.1, 1e5), np.array([1e7, 3e7, 1e8])
    exact = model.ruin_probability(capitals).value
    runs = [Simulation(model, 400, seed).ruin_probability(capitals) for seed in range(30)]
    assert np.mean([(run.low <= exact) & (exact <= run.high) for run in runs]) > 0.87


@pytest.mark.parametrize("quantity", ["mean_time_to_ruin", "mean_deficit"])
def test_figures_given_ruin_meet_the_theory(quantity):
    insurer = classical(LOGNORMAL, 0.05, 1e5)
    alike = Regimes(
        premium_rate=insurer.premium_rate,
        states=[State(name, 1e5, LOGNORMAL) for name in "ab"],
        switching=[[0, 1], [1, 0]],
    )
    found, exact = getattr(Simulation(alike, **PAGES), quantity)(2e7), getattr(insurer, quantity)(2e7).value
    assert found.kind == "whole"
    assert abs(found.value - exact) < 3.5 * found.error < 0.2 * exact


@pytest.mark.parametrize("kind", MODELS)
def test_the_work_does_not_grow_with_the_number_of_claims(kind, monkeypatch):
    spent, spend = [], runner.Meter.spend
    monkeypatch.setattr(runner.Meter, "spend", lambda *args, **more: (spent.append(args[1]), spend(*args, **more)))

    def work(claims):
        spent.clear()
        model = MODELS[kind].like(classical(LOGNORMAL, -0.1, claims), year=1)
        assert Simulation(model, 500).ruin_by_horizon(500 * claims + 5e4 * claims**0.5, 1).value > 0
        return sum(spent)

    assert work(1e7) < 3 * work(1e4)


def test_one_rare_claim_is_found_within_a_year():
    insurer = classical(LOGNORMAL, 0.05, 1e5)
    model = Interest(premium_rate=insurer.premium_rate, claim_rate=1e5, claim_size=LOGNORMAL, interest=0.03)
    found, without = Simulation(model, **PAGES).ruin_by_horizon(5.25e7, 1), insurer.ruin_by_horizon(5.25e7, 1).value
    assert 0.85 * without < found.value < without + 2 * found.error
    assert found.error < 0.06 * found.value


def test_a_losing_book_shows_the_claims_that_carry_it_past_each_capital():
    model = Interest.like(classical(Pareto(2.55, 7750), -0.3, 50_000), year=1)
    capitals = required_capital(model, 1e-5).value * np.arange(21) / 11
    found, exact = Simulation(model, **PAGES).ruin_probability(capitals), model.ruin_probability(capitals).value
    assert found.value[11:14] == pytest.approx(exact[11:14], rel=0.4)


def test_a_rare_bad_spell_is_found_with_every_seed():
    model = Regimes(
        premium_rate=170_100_000,
        states=[State("good", 30_000, Exponential(5000)), State("bad", 36_000, Exponential(5000))],
        switching=[[0, 4 / 3], [4, 0]],
    )
    values = np.array([Simulation(model, seed=seed, **PAGES).ruin_probability(25_515_000).value for seed in range(8)])
    assert values.mean() == pytest.approx(9.434e-5, rel=0.2)
    assert values.min() > 4e-5


def test_doomed_environments_do_not_count_as_ruined_by_a_horizon():
    model = MODELS["dependent"].like(classical(LOGNORMAL, 0.02, 25_000), year=1)
    assert model.ruin_floor == 0.25
    assert Simulation(model, 1000).ruin_by_horizon(4e7, 0.1).high < 0.01
    assert Simulation(model, 4000).ruin_probability(1e9).value == pytest.approx(0.25, abs=0.025)


@pytest.mark.parametrize(("kind", "variance"), [("classical", 3), ("renewal", 4), ("random_premiums", 3.441)])
def test_the_fan_of_a_million_claims_has_their_mean_and_spread(kind, variance):
    model = MODELS[kind].like(classical(Gamma(0.5, 0.5), 0.05, 1e6))
    low, middle, high = Simulation(model, **PAGES).surplus_quantiles(1e4, [0, 0.5, 1], [0.1587, 0.5, 0.8413])
    assert middle == pytest.approx([1e4, 3.5e4, 6e4], abs=150)
    assert (high[2] - low[2]) / 2 == pytest.approx(np.sqrt(variance * 1e6), rel=0.05)
