"""Theory against many-digit oracles, away from the reference cases: each value is right, and so is its stated error."""

from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest

from ruin_core import (
    Constant,
    Empirical,
    Exponential,
    Gamma,
    Hyperexponential,
    Interest,
    Lognormal,
    NoAnswer,
    NoTheory,
    Pareto,
    RandomPremiums,
    Renewal,
    Uniform,
)
from ruin_core.solvers.constant_interest import any_claims
from tests.core import oracles
from tests.core.samples import POLISH, classical


def check(estimate, exact, target):
    assert estimate.error <= target * exact
    assert abs(estimate.value - exact) <= estimate.error + 1e-13 * exact


@pytest.mark.parametrize(
    ("shape", "loading", "capital"),
    [
        (0.3, 0.001, 1e4),
        (0.3, 2, 12),
        (2.5, 0.05, 0.1),
        (2.5, 0.5, 250),
        (7, 0.2, 40),
        (20, 0.001, 3e5),
        (0.05, 0.3, 0.01),
    ],
)
def test_gamma_claims(shape, loading, capital):
    exact = oracles.ruin_by_laplace_inversion(
        lambda s: (1 - (1 + s) ** -mp.mpf(shape)) / s, mp.mpf(shape), loading, capital
    )
    check(classical(Gamma(shape, 1), loading).ruin_probability(capital), exact, 1e-6)


@pytest.mark.parametrize(
    ("shape", "loading", "capital"), [(1.2, 0.1, 1e9), (2.5, 0.001, 1e5), (4.5, 0.3, 1e5), (3.3, 1, 2)]
)
def test_pareto_claims_far_into_the_tail(shape, loading, capital):
    alpha = mp.mpf(shape)
    with mp.workdps(50):
        mean = 1 / (alpha - 1)
    exact = oracles.ruin_by_laplace_inversion(lambda s: mp.exp(s) * mp.expint(alpha, s), mean, loading, capital)
    check(classical(Pareto(shape, 1), loading).ruin_probability(capital), exact, 1e-6)


MANY_VALUES = tuple(np.round(np.random.default_rng(0).lognormal(0, 0.6, 150) * 16 + 1) / 16)


@pytest.mark.parametrize(
    "values", [(1.0,), (1.0, 2.0, 7.0), (0.375, 1.4375, 1.5, 2.8125, 3.0625), MANY_VALUES], ids=len
)
@pytest.mark.parametrize(("loading", "capital"), [(0.02, 1.0), (0.3, 3.0), (2, 5.5)])
def test_claims_with_atoms(values, loading, capital):
    exact = oracles.ruin_with_discrete_claims(values, loading, capital)
    check(classical(Empirical(values), loading).ruin_probability(capital), exact, 1e-6)


@pytest.mark.parametrize("law", [Constant(1), Empirical((1.0, 2.0))], ids=lambda law: law.name)
@pytest.mark.parametrize(("loading", "capital"), [(0.07, 15), (0.07, 40), (0.01, 12.2), (0.2, 20)])
def test_the_error_covers_ripples_left_where_the_curve_is_taken_to_have_settled(law, loading, capital):
    exact = oracles.ruin_with_discrete_claims(law.atoms[0].tolist(), loading, capital)
    check(classical(law, loading).ruin_probability(capital), exact, 1e-6)


def test_a_large_ledger_agrees_between_two_unrelated_solvers():
    model = classical(Empirical(np.random.default_rng(1).lognormal(0, 1, 20_000)), 0.2)
    capital = np.array([0.4, 3, 40])
    lattice = Renewal(premium_rate=model.premium_rate, waits=Exponential(1), claim_size=model.claim_size)
    assert model.ruin_probability(capital).value == pytest.approx(lattice.ruin_probability(capital).value, rel=1e-6)


@pytest.mark.parametrize(
    ("premium", "capital", "horizon"),
    [(1.1, 3, 0.02), (1.1, 25, 4), (1.3, 60, 30), (0.5, 40, 60), (1.0, 70, 200), (0.05, 8, 9), (1.02, 150, 3000)],
)
def test_ruin_by_a_horizon_at_any_loading(premium, capital, horizon):
    exact = oracles.ruin_by_time_with_exponential_claims(premium, capital, horizon)
    check(classical(Exponential(1), premium - 1).ruin_by_horizon(capital, horizon), exact, 1e-4)


@pytest.mark.parametrize(
    ("loading", "capital", "horizon"), [(0.2, 0.4, 1), (0.2, 3, 2.5), (-0.4, 2.2, 7), (0.1, 6.5, 30)]
)
def test_ruin_by_a_horizon_keeps_the_corners_of_discrete_claims(loading, capital, horizon):
    exact = classical(Constant(1), loading).ruin_by_horizon(capital, horizon).value
    # Claims of 0 change nothing, but take the law from the exact sum to the lattice.
    thinned = classical(Empirical((0, 1)), loading, claim_rate=2)
    check(thinned.ruin_by_horizon(capital, horizon), exact, 1e-4)


def test_with_no_premium_ruin_by_a_horizon_is_the_tail_of_the_total_claims():
    exact = mp.nsum(lambda k: mp.exp(-6) * 6**k / mp.factorial(k) * mp.gammainc(2.5 * k, 30, regularized=True), [1, 80])
    check(classical(Gamma(2.5, 1), -1).ruin_by_horizon(30, 6), float(exact), 1e-4)


@pytest.mark.parametrize(
    ("premium", "force", "capital"),
    [(1.1, 3e-5, 200), (1.05, 1e-9, 50), (0.9, 1e-4, 1300), (0.99, 1e-7, 115_000), (1.0, 1e-6, 5000), (0.3, 2.0, 9)],
)
def test_interest_for_daily_claims_and_rates_near_zero(premium, force, capital):
    exact = oracles.ruin_with_interest(premium, force, capital)
    model = Interest(premium_rate=premium, claim_rate=1, claim_size=Exponential(1), interest=force)
    check(model.ruin_probability(capital), exact, 1e-6)
    value, error = any_claims(Exponential(1), premium, force, np.array([float(capital)]))
    assert abs(value[0] - exact) <= error[0] <= 1e-6 * exact


@pytest.mark.parametrize("force", [5.0, 0.05, 1e-4])
def test_interest_with_no_premium_is_the_tail_of_a_gamma_perpetuity(force):
    capital = np.array([0.9, 1.0, 1.03]) / force
    exact = [float(mp.gammainc(1 / force, u, regularized=True)) for u in capital]
    assert any_claims(Exponential(1), 0.0, force, capital)[0] == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("claims", [Gamma(3, 3), Hyperexponential((0.7, 0.3), (0.5, 13 / 6))], ids=repr)
@pytest.mark.parametrize("waits", [Gamma(0.3, 0.3), Uniform(0.5, 1.5), Constant(1), Pareto(2.5, 1.5)], ids=repr)
def test_wiener_hopf_agrees_with_the_closed_form(claims, waits):
    model, capital = Renewal(premium_rate=1.25, waits=waits, claim_size=claims), np.array([0, 0.7, 5, 60])
    exact, lattice = model.closed_form()(capital), model._numerical(capital)
    assert np.all(np.abs(lattice.value - exact) <= lattice.error + 1e-12 * exact)
    assert np.all(lattice.error <= 3e-5 * exact)


def test_equal_claims_and_payments_are_the_gamblers_ruin():
    model = RandomPremiums(
        premium_rate=0, claim_rate=2, claim_size=Constant(0.1), premium_arrival_rate=3, premium_size=Constant(0.1)
    )
    capital = np.array([0, 0.05, 0.3, 0.39, 7])
    assert model.ruin_probability(capital).value == pytest.approx((2 / 3) ** np.array([1, 1, 4, 4, 71]), rel=1e-9)


def test_ruin_can_be_impossible():
    model = Renewal(premium_rate=2, waits=Uniform(1, 2), claim_size=Uniform(0, 2))
    assert model.ruin_probability(0).value == 0
    with pytest.raises(NoAnswer, match="impossible"):
        model.mean_deficit(0)


@pytest.mark.parametrize("capital", [0, 7, 5000])
def test_time_to_ruin_with_exponential_claims(capital):
    model, theta = classical(Exponential(1), 0.25), 0.25
    assert model.mean_time_to_ruin(capital).value == pytest.approx(
        (1 + theta + capital) / (theta * (1 + theta)), rel=1e-7
    )
    # Lin and Willmot (2000).
    assert model.sd_time_to_ruin(capital).value ** 2 == pytest.approx((2 * capital + 2 + theta) / theta**3, rel=1e-6)


def test_the_deficit_from_zero_capital_follows_the_equilibrium_law():
    law, sizes = Lognormal(0, 1), np.array([0, 0.5, 4, 60])
    assert classical(law, 0.3).deficit_survival(0, sizes).value == pytest.approx(
        law.stop_loss(sizes) / law.mean, rel=1e-9
    )


def test_figures_that_do_not_exist_are_refused_with_the_reason():
    with pytest.raises(NoAnswer, match="variance"):
        classical(Pareto(2, 1), 0.1).mean_time_to_ruin(5)
    with pytest.raises(NoAnswer, match="third moment"):
        classical(Pareto(2.5, 1), 0.1).sd_time_to_ruin(5)
    with pytest.raises(NoAnswer, match="recover"):
        POLISH.with_loading(0).mean_recovery_time(5)
    with pytest.raises(NoAnswer, match="Lundberg"):
        classical(Lognormal(0, 1), 0.1).approximations["lundberg"](5)
    with pytest.raises(NoTheory):
        POLISH.with_loading(-0.1).mean_time_to_ruin(5)


def test_a_missed_accuracy_is_stated():
    estimate = classical(Lognormal(0, 0.5), 1).ruin_by_horizon(150, 2)
    assert estimate.error > 1e-4 * estimate.value
    assert "too small to resolve" in estimate.method or "accuracy reached" in estimate.method


def test_approximations():
    exponential, capital = classical(Exponential(3), 0.2), np.array([0, 10, 80.0])
    exact = exponential.ruin_probability(capital).value
    for name in ("adjustment", "mean_loss", "cramer_lundberg", "de_vylder"):
        assert exponential.approximations[name](capital) == pytest.approx(exact, rel=1e-8)
    polish, truth = POLISH.approximations, POLISH.ruin_probability(500_000).value
    assert polish["erlang2"](500_000) == pytest.approx(0.01999118758)
    assert polish["cramer_lundberg"](500_000) == pytest.approx(truth, rel=1e-7)
    assert polish["lundberg"](500_000) > truth
    heavy = replace(exponential, claim_size=Pareto(2.5, 4.5))
    assert heavy.approximations["subexponential"](1e8) == pytest.approx(heavy.ruin_probability(1e8).value, rel=1e-5)
