"""Stresses of a claim-by-claim model, against a formula and a simulation that share no code with the library."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from ruin_core import (
    Classical,
    Dependent,
    ExcessOfLoss,
    Exponential,
    Interest,
    InvalidInput,
    NoAnswer,
    Pareto,
    QuotaShare,
    Regimes,
    Scenario,
    Simulation,
    State,
    Uniform,
)
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stressed_model import StressedModel
from ruin_core.errors import NothingSuffices
from ruin_core.models import Perturbed


def book(claims, law, margin):
    return Classical(premium_rate=claims * law.mean * (1 + margin), claim_rate=claims, claim_size=law)


def under(model, treaty=None, paths=2000, **stress):
    return StressedModel(
        Scenario(model, 0, time_unit="year", reinsurance=treaty),
        Stress("", **stress),
        Simulation(model, paths=paths, seed=1),
    )


def by_seal(capital, income, rate, mean, survival):
    """Seal's argument for a year of exponential claims, with the chance of `survival` from the surplus then."""
    nodes, weights = np.polynomial.legendre.leggauss(160)
    nodes, weights = (nodes + 1) / 2, weights / 2

    def density(total, time):
        root = np.sqrt(rate * time * total / mean)
        return np.exp(2 * root - rate * time - total / mean) * special.ive(1, 2 * root) * root / total

    def mean_over_claims(function, most, time):
        centre, spread = rate * time * mean, mean * (14 * np.sqrt(2 * rate * time) + 30)
        low = min(max(centre - spread, 0), most * (1 - 1e-9))
        width = min(most, centre + spread) - low
        totals = low + width * nodes
        return np.exp(-rate * time) * function(most) + width * weights @ (
            density(totals, time) * function(most - totals)
        )

    def safe_from_zero(time):  # by the ballot theorem
        return mean_over_claims(lambda surplus: surplus / (income * time) * survival(surplus), income * time, time)

    left = nodes**2
    returns = density(capital + income * (1 - left), 1 - left) * [safe_from_zero(time) for time in left]
    return 1 - mean_over_claims(survival, capital + income, 1) + income * (2 * nodes * weights) @ returns


@pytest.mark.parametrize(
    ("claims", "margin", "capital", "size", "rate", "premium"),
    [
        (0.5, 0.3, 12, 2, 1, 1),
        (20, 0.1, 40, 1, 1.3, 1),
        (1500, 0.1, 120, 1.05, 1, 0.97),
        (100_000, 0.01, 1500, 1.01, 1, 1),
        (100_000, 0.01, 10_000, 1, 1.1, 1),  # the year's loss is as good as certain, and nearly all the capital
    ],
)
def test_a_year_of_stress_matches_seals_formula(claims, margin, capital, size, rate, premium):
    model = book(claims, Exponential(1), margin)
    found = under(model, claim_size=size, claim_rate=rate, premium=premium, one_year=True).ruin(capital, None)

    def survival(surplus):
        return 1 - np.exp(-margin / (1 + margin) * surplus) / (1 + margin)

    exact = by_seal(capital, model.premium_rate * premium, claims * rate, size, survival)
    assert found.source == "theory"
    assert abs(found.value - exact) <= found.error < 2e-4 * exact


def test_with_next_to_no_claims_the_perturbed_model_is_brownian_motion_whose_drift_changes():
    capital, first, then = 3.0, -1.0, 0.5
    model = Perturbed(premium_rate=100 + then, claim_rate=1e8, claim_size=Exponential(1e-6), volatility=1)
    spread = np.sqrt(1 + 2e-4)

    def lasts(surplus):  # by the reflection principle
        mirrored = np.exp(-2 * first * capital / spread**2) * stats.norm.pdf(surplus, first - capital, spread)
        return (stats.norm.pdf(surplus, capital + first, spread) - mirrored) * -np.expm1(
            -2 * then * surplus / spread**2
        )

    found = under(model, premium=(100 + first) / (100 + then), one_year=True).ruin(capital, None)
    assert found.source == "theory"
    assert abs(found.value - (1 - integrate.quad(lasts, 0, 15)[0])) < found.error < 1e-4


def ruined(rng, capital, years, paths=40_000):
    """The share of paths ruined. Each year is (income, claim rate, a function that draws claims)."""
    surplus, failed = np.full(paths, float(capital)), np.zeros(paths, dtype=bool)
    for income, rate, draw in years:
        clock, going = np.zeros(paths), np.arange(paths)
        while going.size:
            wait = np.minimum(rng.exponential(1 / rate, going.size), 1 - clock[going])
            clock[going] += wait
            surplus[going] += income * wait
            going = going[clock[going] < 1 - 1e-12]
            surplus[going] -= draw(going.size)
            failed[going] |= surplus[going] < 0
    return failed.mean(), np.sqrt(failed.var() / paths)


@pytest.mark.parametrize("margin", [0.1, -0.1])
def test_a_year_of_heavier_claims_matches_a_plain_simulation(margin):
    rng = np.random.default_rng(5)
    model = book(20, Pareto(2.5, 1.5), margin)
    years = [(model.premium_rate, 20, lambda n, size=size: size * 1.5 * rng.pareto(2.5, n)) for size in (1.3, 1, 1)]
    share, error = ruined(rng, 25, years)
    found = under(model, claim_size=1.3, one_year=True).ruin(25, 3)
    assert found.source == "theory"
    assert found.value == pytest.approx(share, abs=3.5 * error)


def test_a_treaty_keeps_its_price_for_a_year_and_follows_the_claims_for_good():
    rng = np.random.default_rng(6)
    model, treaty = book(20, Uniform(0, 2), 0.3), ExcessOfLoss(1.5, 0.4)

    def year(size, priced):
        price = 1.4 * 20 * (2 * priced - 1.5) ** 2 / (4 * priced)
        return 26 - price, 20, lambda n: np.minimum(rng.uniform(0, 2 * size, n), 1.5)

    for one_year, years in ((True, [year(1.4, 1), year(1, 1)]), (False, [year(1.4, 1.4)] * 2)):
        share, error = ruined(rng, 8, years)
        found = under(model, treaty, claim_size=1.4, one_year=one_year).ruin(8, 2)
        assert found.value == pytest.approx(share, abs=3.5 * error)


def test_a_large_claim_goes_through_the_treaty_and_a_loss_of_capital_does_not():
    model = book(20, Exponential(1), 0.25)
    found = under(model, QuotaShare(0.5, 0.25), catastrophe=8, capital_loss=1)
    assert found.ruin(15, None).value == pytest.approx(0.8 * np.exp(-0.4 * 10))
    assert found.required_capital(0.005, None).value == pytest.approx(5 + np.log(160) / 0.4)
    assert found.ruin(4.9, None).value == 1
    assert under(model, ExcessOfLoss(3, 0.25), catastrophe=8).catastrophe_kept == 3


def test_the_simulation_of_other_models_agrees_where_they_are_the_classical_one():
    model, stress = book(300, Exponential(1), 0.05), {"claim_size": 1.1, "one_year": True}
    alike = [State(name, 300, Exponential(1)) for name in "ab"]
    exact = under(model, **stress).ruin(80, None).value
    for other in (
        Regimes(premium_rate=315, states=alike, switching=((0, 1), (1, 0))),
        Interest(**{key: getattr(model, key) for key in ("premium_rate", "claim_rate", "claim_size")}, interest=1e-6),
    ):
        found = under(other, paths=1000, **stress).ruin(80, None)
        assert found.source == "simulation"
        assert abs(found.value - exact) < 3.5 * found.error < 0.25 * exact


@pytest.mark.parametrize("name", ["regimes", "interest"])
def test_a_regime_and_interest_carry_on_after_the_year(name):
    """A stress of next to nothing must give the model's own chance, most of which comes after the first year."""
    states = State("good", 8, Exponential(1)), State("bad", 13, Exponential(1))
    model = {
        "regimes": Regimes(premium_rate=11, states=states, switching=((0, 0.1), (0.3, 0)), start="bad"),
        "interest": Interest(premium_rate=10, claim_rate=10, claim_size=Exponential(1), interest=0.1),
    }[name]
    found = under(model, premium=1 - 1e-9, one_year=True).ruin(15, None)
    exact = model.ruin_probability(15).value
    assert abs(found.value - exact) < 3.5 * found.error < 0.15 * exact


@settings(max_examples=4, deadline=None, derandomize=True)
@given(
    claims=st.sampled_from([300, 100_000]),
    law=st.sampled_from([Uniform(0, 2), Pareto(2.2, 1.2)]),
    field=st.sampled_from(["claim_size", "claim_rate", "premium"]),
    move=st.floats(0.01, 0.2),
    capital=st.floats(0.5, 3),
)
def test_a_longer_stress_and_a_longer_look_are_never_safer(claims, law, field, move, capital):
    model, stress = book(claims, law, 0.03), {field: 1 - move if field == "premium" else 1 + move}
    cases = under(model), under(model, one_year=True, **stress), under(model, **stress)
    table = [[case.ruin(30 + capital * claims**0.5, horizon) for horizon in (1, 3, None)] for case in cases]
    for line in (*table, *zip(*table, strict=True)):
        assert all(lower.low <= higher.high for lower, higher in pairwise(line))
    assert table[0][2].value < table[1][2].value


@pytest.mark.parametrize("horizon", [None, 2])
def test_the_capital_needed_for_a_passing_stress_meets_the_limit(horizon):
    stressed = under(book(100_000, Pareto(2.2, 1.2), 0.05), claim_rate=1.1, one_year=True)
    needed = stressed.required_capital(0.005, horizon)
    assert stressed.ruin(needed.value, horizon).value == pytest.approx(0.005, rel=1e-3)
    assert needed.error < 1e-3 * needed.value


def test_what_has_no_answer_is_declined():
    model = book(20, Exponential(1), 0.1)
    losing = under(replace(model, premium_rate=19), premium=2, one_year=True)
    assert losing.ruin(100, None).value == 1
    with pytest.raises(NothingSuffices):
        losing.required_capital(0.005, None)
    with pytest.raises(NoAnswer, match="last for good"):
        under(Dependent.like(model, 1), premium=0.9, one_year=True).ruin(10, None)
    with pytest.raises(NoAnswer, match="Only a company"):
        under(model, reserves=1.1)


@pytest.mark.parametrize("bad", [{"one_year": 1}, {"reserves": 0}, {"catastrophe": -1}, {"line": 3}])
def test_a_stress_refuses_a_bad_field_by_name(bad):
    with pytest.raises(InvalidInput, match=next(iter(bad))):
        Stress("", **bad)
