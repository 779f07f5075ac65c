"""The engine against theory, against a plain loop, and against its own promises."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from ruin_core import (
    Exponential,
    Gamma,
    Interest,
    InvalidInput,
    Lognormal,
    NoAnswer,
    NoTheory,
    Pareto,
    RandomPremiums,
    Regimes,
    Saturating,
    Scenario,
    Simulation,
    Uniform,
    Weibull,
)
from ruin_core.models import MODELS
from tests.core import oracles
from tests.core.samples import ERRATIC, EXAMPLES, LIGHT_LAWS, POLISH, classical, random_scenario

GIVEN_RUIN = [
    "mean_time_to_ruin",
    "sd_time_to_ruin",
    "mean_deficit",
    "mean_recovery_time",
    "second_loan_probability",
    "mean_largest_loan",
]


def assert_agree(simulated, exact, precision=0.1):
    assert np.all(np.abs(simulated.value - exact) <= 4 * simulated.error)
    assert np.all(simulated.error <= precision * exact)


@pytest.mark.sweep
def test_intervals_cover_the_theory_95_times_in_100():
    covered = []
    for kind in MODELS:
        for seed in range(24):
            scenario = random_scenario(seed, kind, LIGHT_LAWS)
            try:
                exact = scenario.theory("ruin_probability")
            except NoTheory:
                continue
            for repeat, weighted in enumerate([True, True, False]):
                if 1e-12 < exact.value < 0.99 and (
                    weighted or (exact.value > 0.05 and not getattr(scenario.model, "intensities", None))
                ):
                    found = scenario.simulate(
                        "ruin_probability",
                        paths=300,
                        seed=1000 * repeat + seed + 31 * len(covered),
                        importance_sampling=weighted,
                        budget=3e6,
                    )
                    covered.append(found.low - exact.error <= exact.value <= found.high + exact.error)
    assert len(covered) > 350
    assert 0.92 <= np.mean(covered) <= 0.98  # 95% ± three standard errors


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("weighted", [True, False])
def test_the_engine_agrees_with_a_plain_loop(kind, weighted):
    model = MODELS[kind].like(classical(Gamma(1.5, 1), 0.25), year=4)
    scenario = Scenario(replace(model, start="bad") if kind == "regimes" else model, capital=5, horizon=8)
    looped = oracles.ruined_by(scenario.to_dict(), 8, 4000)
    found = scenario.simulate("ruin_by_horizon", paths=20_000, importance_sampling=weighted)
    assert found.value == pytest.approx(looped, abs=3.5 * np.sqrt(looped * (1 - looped) / 4000 + found.error**2))


@pytest.mark.parametrize("quantity", GIVEN_RUIN)
@pytest.mark.parametrize(
    ("model", "capital"),
    [(POLISH.with_loading(0.3), [0, 30_000, 4e5]), (classical(Lognormal(0, 0.7), 0.5), [0, 4, 25])],
    ids=["uniform", "lognormal"],
)
def test_figures_given_ruin(model, capital, quantity):
    capital = np.array(capital, dtype=float)[: 3 if model.claim_size.name == "uniform" else 2]
    assert_agree(getattr(Simulation(model, 20_000), quantity)(capital), getattr(model, quantity)(capital).value)


@pytest.mark.parametrize("quantity", ["deficit_survival", "largest_loan_survival"])
def test_distributions_given_ruin(quantity):
    sizes = np.array([1000, 8000, 15_000.0])
    assert_agree(getattr(Simulation(POLISH), quantity)(50_000, sizes), getattr(POLISH, quantity)(50_000, sizes).value)


@pytest.mark.parametrize("name", ["regimes", "random_premiums", "saturating"])
def test_mean_time_to_ruin_in_other_models(name):
    scenario = Scenario.load(EXAMPLES / f"{name}.toml")
    assert_agree(scenario.simulate("mean_time_to_ruin"), scenario.theory("mean_time_to_ruin").value, 0.02)


def test_recovery_with_random_payments_obeys_walds_identity():
    # Exponential payments overshoot zero by their own mean, so E[time] = (E deficit + E payment) / drift.
    model = RandomPremiums(
        premium_rate=0, claim_rate=1, claim_size=Exponential(1), premium_arrival_rate=4, premium_size=Exponential(0.5)
    )
    assert_agree(Simulation(model, 40_000).mean_recovery_time(3.0), 1.5, 0.03)


@pytest.mark.parametrize(
    ("model", "capital"),
    [
        (POLISH, [0, 5e5, 2e6, 6e6]),
        (classical(Pareto(2.5, 1), 0.2), [0, 30, 1e6]),
        (Interest(premium_rate=0.7, claim_rate=1, claim_size=Uniform(0, 2), interest=0.05), [1, 10, 25, 60]),
        (Saturating(premium_rate=3, waits=Gamma(2, 2), claim_size=Gamma(2, 2), income="sqrt"), [0, 3, 60]),
    ],
    ids=["classical", "pareto", "interest", "saturating"],
)
def test_rare_ruin_is_simulated_to_a_few_percent(model, capital):
    capital = np.array(capital, dtype=float)
    exact = model.ruin_probability(capital).value
    assert exact[-1] < 1e-8
    assert_agree(Simulation(model, 8000).ruin_probability(capital), exact, 0.06)


@pytest.mark.parametrize("law", [Weibull(0.8, 1), Lognormal(0, 1)], ids=repr)
def test_heavy_tail_intervals_hold_when_many_middling_claims_cause_ruin(law):
    model, capital = classical(law, 0.3), 50 * law.mean
    exact = model.ruin_probability(capital).value
    runs = [Simulation(model, 200, seed).ruin_probability(capital) for seed in range(40)]
    assert np.std([(run.value - exact) / run.error for run in runs]) < 1.3


def test_slow_switching_does_not_hide_ruin_in_the_good_state():
    model = replace(Regimes.like(replace(POLISH, claim_size=Gamma(12, 12 / 16_000))), start="bad")
    capital = np.array([5e5, 2e6, 8e6])
    found = Simulation(model, 300).ruin_probability(capital)
    assert np.all(np.abs(found.value - model.ruin_probability(capital).value) < 3 * found.error)


def test_plain_simulation_has_no_horizon_bias():
    # Stopping after 400 claims would give 0.25%.
    assert_agree(Simulation(POLISH, 60_000, importance_sampling=False).ruin_probability(500_000), 0.003505912, 0.08)


def test_one_run_gives_the_curve_in_time():
    horizons = np.array([20, 60, 365.0])
    assert_agree(Simulation(POLISH).ruin_by_horizon(3e5, horizons), POLISH.ruin_by_horizon(3e5, horizons).value)


def test_no_ruin_seen_is_an_upper_bound_not_zero():
    found = Simulation(POLISH, 1000, importance_sampling=False).ruin_by_horizon(5e6, 10)
    assert found.value == 0
    assert found.high == pytest.approx(0.00383, abs=1e-5)  # Wilson
    with pytest.raises(NoAnswer, match="too few"):
        Simulation(POLISH, 100, importance_sampling=False).mean_deficit(2e6)


def test_the_seed_alone_fixes_the_result():
    one, four, reseeded = (
        Simulation(POLISH, 9000, seed, threads=threads).ruin_probability(1e5)
        for seed, threads in ((1, 1), (1, 4), (2, 4))
    )
    assert one == four
    assert one.value != reseeded.value


def test_the_budget_cuts_the_paths_and_says_so():
    found = Simulation(POLISH, 1_000_000, budget=1e6).ruin_probability(5e5)
    assert 100 <= found.paths < 10_000
    assert "budget" in found.method
    with pytest.raises(NoAnswer, match="budget"):
        Simulation(ERRATIC, budget=1e6).ruin_by_horizon(1e5, 1e7)
    with pytest.raises(InvalidInput, match="100,000,000"):
        Simulation(POLISH, 10**9)


def test_progress_is_reported_and_can_cancel():
    seen = []
    Simulation(POLISH, 20_000, progress=seen.append).ruin_probability(1e5)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def stop(fraction):
        if fraction > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Simulation(POLISH, 100_000_000, budget=1e13, progress=stop).ruin_probability(5e5)


def test_memory_does_not_grow_with_the_paths():
    peaks = []
    for paths in (40_960, 409_600):
        tracemalloc.start()
        Simulation(POLISH.with_loading(1), paths, threads=1).ruin_probability(1e4)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


@pytest.mark.parametrize("kind", MODELS)
def test_sample_paths_end_at_ruin_or_the_horizon(kind):
    simulation = Simulation(MODELS[kind].like(POLISH), 3000)
    paths = simulation.sample_paths(1e5, 20, 150)
    for path in paths:
        assert path.surplus[0] == 1e5
        assert np.all(np.diff(path.times) >= 0)
        assert np.all(path.surplus[:-1] >= 0)
        assert path.surplus[-1] < 0 if path.ruined else path.times[-1] == 20
    assert np.mean([path.ruined for path in paths]) == pytest.approx(
        simulation.ruin_by_horizon(1e5, 20).value, abs=0.15
    )


def test_long_paths_are_thinned_and_keep_their_states():
    [path] = Simulation(Regimes.like(POLISH)).sample_paths(1e7, 36_500, 1)
    assert path.times.size < 5000
    assert set(path.states) == {0, 1}


def test_the_fan_has_the_mean_and_spread_of_the_surplus():
    low, middle, high = Simulation(POLISH).surplus_quantiles(5e5, [365, 0], [0.1587, 0.5, 0.8413])
    assert middle == pytest.approx([5e5 + 6400 * 365, 5e5], rel=0.02)
    assert (high[0] - low[0]) / 2 == pytest.approx(np.sqrt(1460 * 268e6), rel=0.06)


@pytest.mark.parametrize(
    "model",
    [POLISH, RandomPremiums.like(POLISH), classical(Pareto(3, 32_000), 0.1)],
    ids=["uniform", "payments", "pareto"],
)
def test_an_episode_shows_ruin_a_second_loan_and_recovery(model):
    episode = Simulation(model).ruin_episode(5e5)
    times, surplus = episode.path.times, episode.path.surplus
    assert episode.ruin_time < episode.second_loan_time < episode.recovery_time <= times[-1]
    assert np.all(surplus[times < episode.ruin_time] >= 0)
    assert -surplus[times == episode.ruin_time].min() == pytest.approx(episode.deficit)
    assert -surplus.min() == pytest.approx(episode.largest_loan)
    assert episode.largest_loan > episode.deficit
