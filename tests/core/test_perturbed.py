"""The perturbed model against outside values, closed forms, its limits and its simulation."""

from dataclasses import replace
from math import exp, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ruin_core import (
    Constant,
    ExcessOfLoss,
    Exponential,
    Gamma,
    InvalidInput,
    Lognormal,
    NoAnswer,
    NoTheory,
    Pareto,
    QuotaShare,
    Simulation,
    Uniform,
    required_capital,
)
from ruin_core.laws import PhaseType, SinglePareto
from ruin_core.models import Perturbed
from tests.core.samples import POLISH, classical, random_scenario


def perturbed(law, loading, volatility, claim_rate=1.0):
    income = (1 + loading) * claim_rate * law.mean
    return Perturbed(premium_rate=income, claim_rate=claim_rate, claim_size=law, volatility=volatility)


def waller(law, claim_rate=1, premium_rate=1):
    return Perturbed(premium_rate=premium_rate, claim_rate=claim_rate, claim_size=law, volatility=sqrt(0.4))


def assert_agree(simulated, exact, precision):
    assert np.all(np.abs(simulated.value - exact.value) <= 4 * simulated.error + exact.error)
    assert np.all(simulated.error <= precision * exact.value)


# The first is by Laplace inversion at 50 digits; the rest are from Waller's master's thesis (Bern, 2026).
@pytest.mark.parametrize(
    ("model", "capitals", "chances"),
    [
        (replace(Perturbed.like(POLISH), volatility=15_000), [1e5, 5e5], [0.3721795564, 0.00858417104]),
        (waller(PhaseType((1, 0), ((-3, 3), (0, -4)))), [0.1, 10], [0.8346984, 0.0004717157]),
        (waller(SinglePareto(1.5, 7 / 36)), [1, 10], [0.4126252677, 0.1310552067]),
        (waller(Lognormal(1, 1), 0.25, 2), [0.1, 20], [0.7214303357, 0.1257622052]),
    ],
    ids=["uniform", "phase-type", "pareto", "lognormal"],
)
def test_outside_values(model, capitals, chances):
    found = model.ruin_probability(capitals)
    assert found.value == pytest.approx(chances, rel=1e-6)
    assert_agree(Simulation(model, 2000).ruin_probability(capitals), found, 0.1)


@pytest.mark.parametrize("loading", [0.3, 0.001, 0, -0.2, -1])
@pytest.mark.parametrize("volatility", [0.01, 1, 300])
def test_each_cause_has_a_closed_form_for_exponential_claims(loading, volatility):
    # Dufresne and Gerber (1991). For each root r, exp(−r·surplus) is a martingale, which is 1 at a ruin by the noise
    # and 1/(1 − r) on average at one by a claim of mean 1. Without a margin the lesser root gives way to 0.
    half, income = volatility**2 / 2, 1 + loading
    roots = np.maximum(np.sort(np.roots([half, -income - half, loading])), 0)
    capitals = np.array([0, 0.01, 1, 30]) * max(half, 1)
    noise, claim = np.linalg.solve(np.column_stack([[1, 1], 1 / (1 - roots)]), np.exp(-np.outer(roots, capitals)))
    model = perturbed(Exponential(1), loading, volatility)
    for found, exact in ((model.ruin_by_noise(capitals), noise), (model.ruin_by_claim(capitals), claim)):
        assert found.value == pytest.approx(exact, rel=1e-6, abs=1e-15)
        assert np.all(np.abs(found.value - exact) <= found.error + 1e-9 * exact + 1e-15)
    assert model.ruin_probability(capitals).value == pytest.approx(noise + claim, rel=1e-9)
    if loading > 0:
        assert model.adjustment_coefficient().value == pytest.approx(roots[0], rel=1e-9)
        assert model.mean_deficit(capitals).value == pytest.approx(claim / (noise + claim), rel=1e-6, abs=1e-15)


@pytest.mark.parametrize("law", [Constant(1), Uniform(0.5, 1.5), Pareto(3.5, 2.5)], ids=repr)
@pytest.mark.parametrize("volatility", [0, 1e-7])
def test_faint_noise_gives_the_classical_model(law, volatility):
    model, capitals = perturbed(law, 0.2, volatility), np.array([0.3, 1, 12])
    for ask in (
        lambda each: each.ruin_probability(capitals),
        lambda each: each.ruin_by_horizon(capitals, 400),
        lambda each: each.mean_time_to_ruin(capitals),
        lambda each: each.mean_recovery_time(capitals),
    ):
        found, exact = ask(model), ask(model.insurer)
        assert np.all(np.abs(found.value - exact.value) <= found.error + exact.error + 1e-10)
        assert np.all(found.error < 2e-4 * found.value)


@pytest.mark.parametrize("profit", [4e4, 0, -4e4])
def test_a_million_small_claims_under_loud_noise_are_a_brownian_motion(profit):
    model = perturbed(Gamma(2, 2), profit / 1e6, 5e4, claim_rate=1e6)
    capitals, spread = np.array([1e3, 5e4, 2e5]), sqrt(5e4**2 + 1.5e6)
    below = stats.norm(0, spread).cdf
    exact = below(-capitals - profit) + np.exp(-2 * profit * capitals / spread**2) * below(profit - capitals)
    assert model.ruin_by_horizon(capitals, 1).value == pytest.approx(exact, rel=1e-6)
    assert model.ruin_by_horizon(required_capital(model, 0.005, 1).value, 1).value == pytest.approx(0.005, rel=1e-4)


@pytest.mark.parametrize("volatility", [1e-6, 1])
@pytest.mark.parametrize("law", [Gamma(2, 2), Lognormal(0, 1)], ids=repr)
def test_with_no_capital_the_noise_ruins_at_once(law, volatility):
    model = perturbed(law, 1, volatility)
    for subject in (model, Simulation(model, 200)):
        assert subject.ruin_probability(0).value == subject.ruin_by_noise(0).value == 1
        assert subject.ruin_by_horizon(0, 0.1).value == 1
        assert subject.mean_time_to_ruin(0).value == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("model", "loans"),
    [
        (perturbed(Uniform(0, 2), 1, 1.2), ["mean_recovery_time"]),
        (perturbed(Lognormal(0, 0.6), 0.8, 1.5), ["mean_recovery_time"]),
        (perturbed(Gamma(2, 2), -0.3, 1), []),
    ],
    ids=["tilted", "heavy-tailed", "losing"],
)
def test_the_simulation_agrees_on_every_figure(model, loans):
    capitals, simulation = np.array([0.5, 4]), Simulation(model, 8000)
    for quantity in ("ruin_by_noise", "ruin_by_claim", "mean_time_to_ruin", "mean_deficit", *loans):
        assert_agree(getattr(simulation, quantity)(capitals), getattr(model, quantity)(capitals), 0.06)
    for weighted in (True, False):
        found = replace(simulation, importance_sampling=weighted).ruin_by_horizon(0.5, [0.05, 0.5, 6])
        assert_agree(found, model.ruin_by_horizon(0.5, [0.05, 0.5, 6]), 0.06)


def test_a_large_heavy_tailed_book_is_simulated_in_bulk():
    model, capitals = perturbed(Lognormal(0, 1.5), -0.02, 4000, claim_rate=1e5), np.array([9e3, 1.8e4])
    found = Simulation(model, 3000).ruin_by_horizon(capitals, 1)
    assert "in bulk" in found.method
    assert_agree(found, model.ruin_by_horizon(capitals, 1), 0.1)


def test_the_fan_has_the_spread_of_claims_and_noise():
    model = perturbed(Exponential(1), 0.2, 30, claim_rate=10)
    low, high = Simulation(model).surplus_quantiles(0, [0.25, 4], stats.norm.cdf([-1, 1]))
    assert (high - low) / 2 == pytest.approx(np.sqrt(920 * np.array([0.25, 4])), rel=0.06)


def test_what_cannot_be_had_is_refused():
    with pytest.raises(NoTheory, match="corners"):
        perturbed(Constant(1), 0.1, 1e-4).ruin_by_horizon(1, 2)
    with pytest.raises(NoAnswer, match="not counted with noise"):
        Simulation(Perturbed.like(POLISH)).second_loan_probability(1e5)
    with pytest.raises(NoAnswer, match="too few"):  # One ruin in a thousand leaves a deficit.
        Simulation(perturbed(Exponential(1), 3, 60), 1000).mean_deficit(10)
    for volatility, message in ((-1, "at least 0"), (1e9, "one currency")):
        with pytest.raises(InvalidInput, match=message):
            perturbed(Exponential(1), 0.1, volatility)


def test_treaties_and_stresses_leave_the_noise_whole():
    model = Perturbed.like(POLISH)
    changed = [QuotaShare(0.5, 0.1).apply(model), ExcessOfLoss(2e4, 0.1).apply(model), model.stressed(1.1, 1.2, 0.9)]
    assert {each.volatility for each in changed} == {16_000}


def test_the_illustrative_noise_is_the_same_in_any_currency_and_time_unit():
    other = classical(POLISH.claim_size.scaled(1e-3), 0.1, claim_rate=4 * 365)
    expected = Perturbed.like(POLISH).ruin_by_horizon(2e5, 73).value
    for model in (Perturbed.like(other, 1), Perturbed.like(POLISH).matching(other)):
        assert model.ruin_by_horizon(200, 0.2).value == pytest.approx(expected, rel=1e-6)


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.floats(-3, 2))
def test_the_causes_add_up_and_more_noise_or_time_means_more_ruin(seed, loudness):
    model = random_scenario(seed, "perturbed", loadings=(-0.3, 0, 0.05, 1)).model
    model = replace(model, volatility=model.volatility * exp(loudness))
    capitals = np.array([0.4, 3, 25]) * model.claim_size.mean
    whole, noise, claim = (ask(capitals) for ask in (model.ruin_probability, model.ruin_by_noise, model.ruin_by_claim))
    assert np.all(np.abs(noise.value + claim.value - whole.value) <= noise.error + claim.error + whole.error)
    assert np.all(model.insurer.ruin_probability(capitals).low <= whole.high)
    assert np.all(whole.low <= replace(model, volatility=2 * model.volatility).ruin_probability(capitals).high)
    soon, late = (model.ruin_by_horizon(capitals, claims / model.claim_rate) for claims in (300, 3000))
    assert np.all((soon.low <= late.high) & (late.low <= whole.high))
