"""Ruin ever for any claim law at any scale: the transform methods against references, and their stated errors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ruin_core import (
    Classical,
    Constant,
    Dependent,
    Empirical,
    Exponential,
    Gamma,
    GammaIntensities,
    Hyperexponential,
    Lognormal,
    NoTheory,
    Pareto,
    RandomPremiums,
    Regimes,
    Renewal,
    Saturating,
    State,
    Uniform,
    Weibull,
    required_capital,
)
from ruin_core.laws import Capped
from ruin_core.solvers.gamma_walks import gamma_walks
from ruin_core.solvers.laplace import invert, stop_loss_transform, tail_transform
from ruin_core.solvers.walk_transform import by_transform
from ruin_core.solvers.wiener_hopf import maximum_tail
from tests.core import oracles

CV_5 = Lognormal(6.8881449224054965, 1.8050198165176699)  # mean 5,000
LEDGER = Empirical(tuple(np.random.default_rng(0).lognormal(0, 1.3, 3000)))
PHASE_LAWS = [Exponential(1), Gamma(3, 3), Hyperexponential((0.99, 0.01), (0.5, 50.5))]
OTHER_LAWS = [CV_5, Pareto(1.6, 0.6), Gamma(0.25, 0.25), Weibull(0.5, 1), Capped.of(CV_5, 250_000), LEDGER]
WAITS = [Gamma(0.5, 0.5), Gamma(4, 4), Lognormal(0, 1), Pareto(1.5, 0.5), Uniform(0, 2), Empirical((0, 1, 1, 3))]
IN_CLAIMS = np.array([0, 0.3, 7, 50, 300, 1e4, 1e6])


def two_states(premium, switching, good, bad, start="stationary"):
    states = (State("good", *good), State("bad", *bad))
    return Regimes(premium_rate=premium, states=states, switching=((0, switching[0]), (switching[1], 0)), start=start)


def assert_agree(found, other, aim):
    """Two (value, error) pairs differ by no more than their errors, and the first meets the aim unless tiny."""
    (value, error), (other_value, other_error) = found, other
    assert np.all(np.abs(value - other_value) <= error + other_error + 1e-280)
    assert np.all(error <= aim * np.abs(value) + 1e-11)


def theory(model, capital, quantity="ruin_probability"):
    estimate = getattr(model, quantity)(capital)
    return estimate.value, estimate.error


UNIFORM = two_states(70_400, (2 / 365, 2 / 365), (3.6, Uniform(10_000, 22_000)), (4.4, Uniform(10_000, 22_000)))
HEAVY = two_states(2, (0.1, 0.3), (1, Gamma(0.5, 0.5)), (1.5, Pareto(2.5, 3)))
LARGE = two_states(1.05e9, (4 / 3, 4), (190_000, Gamma(0.25, 5e-5)), (230_000, Gamma(0.25, 5e-5)))


# From Laplace inversion at 50 digits, in a program independent of this library; rounded to ten.
@pytest.mark.parametrize(
    ("model", "start", "capitals", "chances"),
    [
        (UNIFORM, "good", [0, 5e5, 2e6], [0.8393849108, 0.03610855957, 0.0005466294095]),
        (UNIFORM, "bad", [0, 5e5, 2e6], [0.9787969074, 0.2464875485, 0.003732071316]),
        (HEAVY, "good", [0, 10, 200], [0.7142037313, 0.3018830682, 0.003711655407]),
        (HEAVY, "bad", [0, 10, 200], [0.857388806, 0.432795403, 0.004050447338]),
        (LARGE, "good", [1e8], [0.02380777939]),
        (LARGE, "bad", [1e8], [0.07092869358]),
    ],
)
def test_regimes_meet_the_reference_values(model, start, capitals, chances):
    assert_agree(theory(replace(model, start=start), capitals), (chances, 5e-10 * np.array(chances)), 1e-6)


def test_the_polish_insurer_in_good_and_bad_times():
    insurer = Classical(premium_rate=70_400, claim_rate=4, claim_size=Uniform(10_000, 22_000))
    assert Regimes.like(insurer).ruin_probability(500_000).value == pytest.approx(0.141399, abs=5e-7)


def test_slow_switching_in_a_large_book_is_within_the_error_of_both_methods():
    model = two_states(515950000.00000006, (0.1, 0.5), (95_000, Exponential(5000)), (120_000, Exponential(5500)))
    capital, exact = np.array([154_785_000.0]), (0.6421787707582219, 0)  # the fluid queue's eigenvectors at 40 digits
    assert_agree(theory(model, capital), exact, 1e-9)
    assert_agree(model._ladder.curve.with_error(capital), exact, 1e-7)


def test_the_transform_takes_over_from_the_riccati_equation_when_phases_are_too_many():
    insurer = Classical(premium_rate=1.1, claim_rate=1, claim_size=Gamma(20, 20))
    states = tuple(State(str(number), 1, insurer.claim_size) for number in range(7))
    model = Regimes(premium_rate=1.1, states=states, switching=np.ones((7, 7)))
    assert_agree(theory(model, [0, 3, 40]), theory(insurer, [0, 3, 40]), 1e-6)


def test_the_mean_deficit_of_a_large_book():
    model = two_states(40_200_000, (1, 1), (8000, CV_5), (8000, CV_5))
    assert model.mean_deficit(4e6).value == pytest.approx(743_311, abs=0.5)
    assert_agree(theory(model, [0, 4e6], "mean_deficit"), theory(model.insurer, [0, 4e6], "mean_deficit"), 1e-6)


def test_regimes_say_which_payments_they_cannot_take():
    with pytest.raises(NoTheory, match="payments that are exponential"):
        replace(HEAVY, premium_arrival_rate=1, premium_size=Uniform(0, 1)).ruin_probability(1)


def drawn_chain(rng, states, **income):
    count = len(states)
    rates = 10 ** rng.uniform(-1.5, 1.5, (count, count)) * (rng.random((count, count)) < 0.5)
    switching = rates + np.roll(np.eye(count), 1, axis=1)
    model = Regimes(states=states, switching=switching, start=rng.choice(["0", "stationary"]), **income)
    return model.with_loading(10 ** rng.uniform(-3, -0.5))


@pytest.mark.parametrize("seed", range(12))
def test_regimes_with_equal_states_are_classical(seed):
    rng = np.random.default_rng(seed)
    law, rate = OTHER_LAWS[seed % len(OTHER_LAWS)], 10 ** rng.uniform(0, 6)
    model = drawn_chain(rng, [State(str(number), rate, law) for number in range(rng.integers(2, 11))], premium_rate=1)
    assert_agree(theory(model, IN_CLAIMS * law.mean), theory(model.insurer, IN_CLAIMS * law.mean), 1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_the_transform_agrees_with_the_riccati_equation(seed):
    rng = np.random.default_rng(seed)
    rate, laws = 10 ** rng.uniform(0, 4), rng.choice(PHASE_LAWS, rng.integers(2, 5))
    states = [State(str(number), rate * rng.uniform(0.6, 1.5), law) for number, law in enumerate(laws)]
    payments = {"premium_arrival_rate": 2 * rate, "premium_size": rng.choice(PHASE_LAWS)} if seed % 3 else {}
    model = drawn_chain(rng, states, premium_rate=0 if seed % 3 == 1 else rate, **payments)
    transform, ladder = model._solved_transform(), model._ladder
    assert_agree(transform.ruin_probability(IN_CLAIMS), ladder.curve.with_error(IN_CLAIMS), 1e-4)
    assert transform.mean_deficit(IN_CLAIMS[:4]).value == pytest.approx(ladder.mean_deficit(IN_CLAIMS[:4]), rel=1e-5)


def walk(model, capital):
    return by_transform(model.claim_size, model._income, model.decay_rate, capital)


@pytest.mark.parametrize("seed", range(18))
def test_the_factorisation_agrees_with_the_closed_forms(seed):
    rng = np.random.default_rng(seed)
    claims, other = rng.choice(PHASE_LAWS), WAITS[seed // 3]
    model = [
        Renewal(premium_rate=1, waits=other, claim_size=claims),
        Saturating(premium_rate=1, waits=other, claim_size=claims, income=["log", "sqrt"][seed % 2]),
        RandomPremiums(
            premium_rate=seed % 2, claim_rate=1, claim_size=claims, premium_arrival_rate=0.1, premium_size=other
        ),
    ][seed % 3].with_loading(10 ** rng.uniform(-3, -1))
    assert_agree(walk(model, IN_CLAIMS), theory(model, IN_CLAIMS), 1e-4)


@pytest.mark.parametrize("law", OTHER_LAWS, ids=lambda law: law.name)
@pytest.mark.parametrize("loading", [0.002, 0.1])
def test_exponential_waits_are_classical(law, loading):
    model = Renewal(premium_rate=1, waits=Exponential(1e-6), claim_size=law).with_loading(loading)
    assert_agree(walk(model, IN_CLAIMS * law.mean), theory(model.insurer, IN_CLAIMS * law.mean), 1e-4)


@pytest.mark.parametrize("law", [CV_5, Pareto(1.6, 3000)], ids=lambda law: law.name)
def test_the_formula_for_exponential_payments_agrees_with_the_factorisation(law):
    model = RandomPremiums.like(Classical(premium_rate=5100, claim_rate=1, claim_size=law))
    disguised = replace(model, premium_size=Gamma(1, 1 / model.premium_size.mean))
    assert_agree(walk(model, IN_CLAIMS * 5000), walk(disguised, IN_CLAIMS * 5000), 1e-5)


def test_the_steps_that_equal_claims_leave_are_within_the_error():
    model = RandomPremiums(
        premium_rate=0, claim_rate=1, claim_size=Constant(1), premium_arrival_rate=0.1, premium_size=Exponential(13)
    )
    capital = np.array([1, 3, 10, 30, 100.0])
    assert_agree(walk(model, capital), maximum_tail(Constant(1), model._income, model.decay_rate, capital), 0.02)


def test_premiums_in_bulk():
    model = RandomPremiums(
        premium_rate=0,
        claim_rate=10_000,
        claim_size=Lognormal(6.888145, 1.805020),
        premium_arrival_rate=200,
        premium_size=Lognormal(12.159604, 0.832555),
    )
    found = model.ruin_probability(1e7)
    assert 0.0925 < found.low <= found.high < 0.0926


def test_the_capital_for_clustered_pareto_claims():
    model = Renewal(premium_rate=1, waits=Gamma(0.5, 25_000), claim_size=Pareto(1.6, 3000)).with_loading(0.1)
    assert required_capital(model).value == pytest.approx(959e6, abs=0.5e6)
    curve = model.ruin_probability(np.geomspace(1e3, 1e12, 10))
    assert np.all(curve.error < 1e-6 * curve.value)


@pytest.mark.parametrize(
    ("steady", "payment", "spreads", "correlation"),
    [(0, Exponential(1), (0.1, 0.07), 0.99), (0, Gamma(2, 2), (1, 2), 0), (2, Lognormal(0, 1), (0.3, 0.3), -0.5)],
)
def test_gamma_intensities_agree_with_the_closed_form(steady, payment, spreads, correlation):
    intensities = GammaIntensities(1, spreads[0], 2, spreads[1], correlation)
    model = Dependent(premium_rate=steady, claim_size=Exponential(1), premium_size=payment, intensities=intensities)
    rates = model.with_loading(0.1)._mixture(intensities)
    assert_agree(
        gamma_walks(Exponential(1), rates).ruin_probability(IN_CLAIMS), rates.ruin_probability(IN_CLAIMS), 1e-4
    )


@pytest.mark.parametrize("spreads", [(0.25, 0.25), (0.005, 0.5)])
def test_independent_gamma_intensities_give_a_beta_prime_ratio(spreads):
    intensities = GammaIntensities(1, spreads[0], 4, spreads[1], 0)
    model = Dependent(
        premium_rate=0, claim_size=Pareto(1.6, 0.6), premium_size=Exponential(0.35), intensities=intensities
    )
    payments, claims = spreads[1] ** -2, spreads[0] ** -2
    income = stats.betaprime(payments, claims, scale=1.4 * claims / payments)
    assert model.ruin_floor == pytest.approx(income.cdf(1), rel=1e-8)
    # With exponential payments of mean y and income i to a mean claim of 1, ψ(0) = (1 + y)/(i + y).
    at_zero = income.cdf(1) + income.expect(lambda each: 1.35 / (each + 0.35), lb=1, ub=50)
    assert_agree(theory(model, 0), (at_zero, 1e-8), 1e-4)


@pytest.mark.parametrize("values", [(1,), (1, 2, 2, 5)])
def test_the_inversion_covers_its_error_at_corners(values):
    law, capital = Empirical(values), np.array([0.5, 1, 2, 2.001, 5, 7, 20])

    def transform(s):
        excess = stop_loss_transform(law, s)
        return excess / (0.2 * law.mean + s * excess)

    exact = [oracles.ruin_with_discrete_claims(values, 0.2, each) for each in capital]
    assert_agree(invert(transform, capital, 1e-6), (exact, 0), 1e-4)


def test_transforms_of_laws_hold_from_the_origin_to_high_frequencies():
    s = np.outer([1, 1j, 1 + 1j], np.geomspace(1e-9, 1e5, 15)).ravel()
    law = Weibull(1, 2)  # exponential, by the road that any law takes
    assert stop_loss_transform(law, s) == pytest.approx(2 / (s + 0.5), rel=1e-12)
    assert stop_loss_transform(law, s, order=2) == pytest.approx(4 / (s + 0.5), rel=1e-12)
    assert tail_transform(law, s) == pytest.approx(1 / (s + 0.5), rel=1e-8)
