"""Each model collapses to the classical one, and can be fitted to any insurer."""

import gc
import pickle
import weakref
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats

from ruin_core import (
    Dependent,
    Empirical,
    Environment,
    ExcessOfLoss,
    Exponential,
    Gamma,
    GammaIntensities,
    Interest,
    InvalidInput,
    Lognormal,
    RandomPremiums,
    Regimes,
    Renewal,
    Saturating,
    Simulation,
    State,
    Uniform,
)
from ruin_core.models import MODELS
from tests.core.samples import POLISH, classical

CAPITAL = np.array([0, 0.8, 6, 25.0])
LAWS = [Gamma(2, 2), Uniform(0.4, 1.6), Lognormal(-0.32, 0.8)]
TINY_PAYMENTS = {"premium_arrival_rate": 1.2e4, "premium_size": Exponential(1e-4)}


def same_ruin(model, other, rel):
    assert model.ruin_probability(CAPITAL).value == pytest.approx(other.ruin_probability(CAPITAL).value, rel=rel)


@pytest.mark.parametrize("law", LAWS, ids=repr)
class TestCollapseToClassical:
    @pytest.mark.parametrize("force", [0, 1e-11])
    def test_no_interest(self, law, force):
        same_ruin(Interest(premium_rate=1.2, claim_rate=1, claim_size=law, interest=force), classical(law, 0.2), 1e-6)

    def test_exponential_waits(self, law):
        same_ruin(Renewal(premium_rate=1.2, waits=Exponential(1), claim_size=law), classical(law, 0.2), 1e-6)

    def test_waits_too_short_for_income_to_saturate(self, law):
        same_ruin(
            Saturating(premium_rate=1.2e8, waits=Exponential(1e-8), claim_size=law, income="log"),
            classical(law, 0.2),
            3e-6,
        )

    def test_tiny_frequent_premiums(self, law):
        same_ruin(
            RandomPremiums(premium_rate=0, claim_rate=1, claim_size=law, **TINY_PAYMENTS), classical(law, 0.2), 3e-3
        )

    def test_one_environment(self, law):
        model = Dependent(
            premium_rate=1.2, claim_size=law, premium_size=Exponential(1), environments=[Environment(1, 1, 1e-9)]
        )
        same_ruin(model, classical(law, 0.2), 2e-6)


@pytest.mark.parametrize("law", [Exponential(1), Gamma(4, 4)], ids=repr)
@pytest.mark.parametrize("count", [2, 10])
def test_equal_states_are_the_classical_model(law, count):
    states = [State(str(i), 1, law) for i in range(count)]
    model, plain = Regimes(premium_rate=1.2, states=states, switching=np.full((count, count), 0.3)), classical(law, 0.2)
    same_ruin(model, plain, 1e-9)
    assert model.mean_time_to_ruin(CAPITAL).value == pytest.approx(plain.mean_time_to_ruin(CAPITAL).value, rel=1e-7)
    assert model.mean_deficit(CAPITAL).value == pytest.approx(plain.mean_deficit(CAPITAL).value, rel=1e-7)


def test_equal_states_with_payments_of_any_law_are_the_random_premiums_model():
    shared = {"premium_rate": 0.3, "premium_arrival_rate": 2, "premium_size": Lognormal(-1, 0.8)}
    states = [State(name, 1, Gamma(3, 3)) for name in "ab"]
    same_ruin(
        Regimes(states=states, switching=[[0, 1], [2, 0]], **shared),
        RandomPremiums(claim_rate=1, claim_size=Gamma(3, 3), **shared),
        1e-8,
    )


def test_mean_time_to_ruin_collapses_too():
    exact = classical(Exponential(1), 0.2).mean_time_to_ruin(CAPITAL).value
    renewal = Renewal(premium_rate=1.2, waits=Exponential(1), claim_size=Exponential(1))
    payments = RandomPremiums(premium_rate=0, claim_rate=1, claim_size=Exponential(1), **TINY_PAYMENTS)
    assert renewal.mean_time_to_ruin(CAPITAL).value == pytest.approx(exact, rel=1e-8)
    assert payments.mean_time_to_ruin(CAPITAL).value == pytest.approx(exact, rel=1e-3)


def gamma_intensities(correlation, spread=0.25):
    intensities = GammaIntensities(1, spread, 4, spread, correlation)
    return Dependent(premium_rate=0, claim_size=Exponential(1), premium_size=Exponential(0.35), intensities=intensities)


def test_independent_gamma_intensities_have_a_beta_floor():
    # Γ/(Γ + Δ/4) is Beta(16, 16), and the draw is unprofitable when Γ ≥ 0.35·Δ.
    model = gamma_intensities(0)
    assert model.ruin_floor == pytest.approx(stats.beta(16, 16).sf(1.4 / 2.4), rel=1e-9)
    assert model.ruin_probability(1e9).value == pytest.approx(model.ruin_floor, rel=1e-6)

    def ruin_given(share):
        part = RandomPremiums(
            premium_rate=0,
            claim_rate=share,
            claim_size=Exponential(1),
            premium_arrival_rate=4 * (1 - share),
            premium_size=Exponential(0.35),
        )
        return part.ruin_probability(8).value

    exact = model.ruin_floor + stats.beta(16, 16).expect(ruin_given, lb=0.01, ub=1.4 / 2.4)
    assert model.ruin_probability(8).value == pytest.approx(exact, rel=1e-7)


def test_correlation_between_claims_and_sales_lowers_the_risk():
    chances = [gamma_intensities(correlation).ruin_probability(20).value for correlation in (-0.99, -0.5, 0, 0.5, 0.99)]
    assert chances == sorted(chances, reverse=True)


@pytest.mark.parametrize("kind", MODELS.values())
def test_a_model_can_take_on_any_insurers_averages(kind):
    other = classical(Lognormal(1, 1), -0.2, claim_rate=300)
    for model, insurer in ((kind.like(POLISH), POLISH), (kind.like(POLISH).matching(other), other)):
        assert model.expected_income == pytest.approx(insurer.premium_rate)
        assert model.insurer.claim_rate == pytest.approx(insurer.claim_rate)
        assert model.insurer.claim_size.moment(2) == pytest.approx(insurer.claim_size.moment(2))
    stressed = kind.like(POLISH).stressed(claim_size=1.1, premium=0.95)
    assert stressed.loading == pytest.approx(1.1 * 0.95 / 1.1 - 1)
    assert kind.like(POLISH).stressed(claim_rate=1.2).expected_claims == pytest.approx(1.2 * 64_000)


def test_the_illustrative_assumptions_that_saved_links_rely_on():
    assert Interest.like(POLISH).interest == pytest.approx(np.log(1.03) / 365)
    assert Renewal.like(POLISH).waits == Gamma(0.5, 2)
    assert (Saturating.like(POLISH).waits, Saturating.like(POLISH).income) == (Exponential(0.25), "log")
    assert RandomPremiums.like(POLISH).premium_size.mean == pytest.approx(3520)
    regimes, table = Regimes.like(POLISH), Dependent.like(POLISH).environments
    assert [state.claim_rate for state in regimes.states] == pytest.approx([3.8, 4.6])
    assert np.array(regimes.switching) * 365 == pytest.approx(np.array([[0, 4 / 3], [4, 0]]))
    assert np.array([astuple(row) for row in table]) == pytest.approx(
        np.array([[0.25, 3.6, 18.6], [0.5, 4, 20], [0.25, 4.4, 21.4]])
    )


def test_no_cache_outlives_an_insurers_own_claims():
    law = Empirical((1, 2.5, 3, 8))
    for kind in (Interest, Renewal):
        kind.like(classical(law, 0.3)).ruin_probability(5)
    ExcessOfLoss(4, 0.1).apply(classical(law, 0.3)).ruin_probability(5)
    Simulation(classical(law, 0.3), 100).ruin_probability(5)
    assert pickle.loads(pickle.dumps(law)) == law
    remembered = weakref.ref(law)
    del law
    gc.collect()
    assert remembered() is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"states": [State(str(i), 1, Exponential(1)) for i in range(11)]}, "2 to 10"),
        ({"states": [State("a", 1, Exponential(1))] * 2}, "same name"),
        ({"switching": [[0, 1], [0, 0]]}, "reachable"),
        ({"switching": [[0, -1], [1, 0]]}, "at least 0"),
        ({"switching": [[0, 1, 1], [1, 0, 1]]}, "2 rows of 2"),
        ({"start": "god"}, "Did you mean 'good'"),
        ({"premium_arrival_rate": 1}, "both or neither"),
    ],
)
def test_bad_regimes_are_refused(change, message):
    with pytest.raises(InvalidInput, match=message):
        replace(Regimes.like(POLISH), **change)
