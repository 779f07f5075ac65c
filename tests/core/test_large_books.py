"""A real insurer's scale: ruin by a horizon is resolved, and every search gives a root that it has verified."""

import random
from dataclasses import dataclass, replace
from math import log

import numpy as np
import pytest

from ruin_core import (
    Classical,
    Constant,
    Empirical,
    ExcessOfLoss,
    Exponential,
    Gamma,
    Lognormal,
    NoAnswer,
    NoTheory,
    Pareto,
    QuotaShare,
    Renewal,
    Scenario,
    Simulation,
    best_retention,
    required_capital,
    required_premium,
)
from ruin_core.decisions import retention
from ruin_core.decisions.assessment import assess
from ruin_core.estimate import Estimate, computed, computed_number
from ruin_core.laws import Capped
from tests.core import oracles
from tests.core.samples import ERRATIC, classical

MEAN = 5000
TARGET = 0.005
PAGES = {"paths": 5000, "budget": 2.5e7}
WIDE = Lognormal(-1.629, 1.805).with_mean(MEAN)  # a coefficient of variation of 5
LAWS = {
    "exponential": Exponential(MEAN),
    "gamma": Gamma(0.25, 0.25 / MEAN),
    "lognormal": WIDE,
    "pareto": Pareto(1.6, 3000),
    "capped": Capped.of(WIDE, 50 * MEAN),
    "empirical": Empirical(WIDE.sample(np.random.default_rng(0), 2000)),
}
GAMMA_SHAPES = {"exponential": 1, "gamma": 0.25}


@pytest.mark.parametrize(
    ("claims", "capital", "tolerance"), [(1_000_000, 1_531_606_423.0, 310_000), (100_000, 160_035_227.1, 32_000)]
)
def test_reference_values_for_an_underpriced_book(claims, capital, tolerance):
    """Source of the values and their tolerances: the Poisson-gamma series. The oracle is tighter."""
    model = classical(Exponential(MEAN), -0.1, claims)
    found = required_capital(model, TARGET, 3)
    assert found.value == pytest.approx(capital, abs=tolerance)
    assert model.ruin_by_horizon(capital, 3).value == pytest.approx(TARGET, abs=5e-5)
    exact = oracles.ruin_by_time_with_gamma_claims(1, 0.9, found.value / MEAN, 3 * claims)
    assert exact == pytest.approx(TARGET, rel=1e-6)


@pytest.mark.parametrize("nudge", [0, 1e-15, -1e-12, 1e-9, -1e-6])
def test_one_year_capital_does_not_hang_on_rounding(nudge):
    law = Lognormal(7.712474235199188, 1.2686362411795196)
    gross = Classical(premium_rate=212_500_000 * (1 + nudge), claim_rate=50_000, claim_size=law)
    assert required_capital(ExcessOfLoss(250_000, 0).apply(gross), TARGET, 1).value == pytest.approx(43.84e6, abs=5e3)


def test_premium_by_a_horizon():
    found = required_premium(classical(Exponential(MEAN), 0.05, 100_000), 1.5e8, TARGET, 1)
    assert found.value == pytest.approx(355_785_800, abs=50)


def test_theory_reaches_the_capital_of_clustered_pareto_claims():
    model = Renewal(premium_rate=2.75e8, waits=Gamma(0.5, 25_000), claim_size=Pareto(1.6, 3000))
    assert required_capital(model).value == pytest.approx(959e6, abs=5e5)


@pytest.mark.parametrize("seed", range(8))
def test_requirements_give_the_target_back_and_their_errors_cover_the_truth(seed):
    rng, name = random.Random(seed), list(LAWS)[seed % len(LAWS)]
    claims, years = 10 ** rng.uniform(3, 6), 20 / 240 ** rng.random()
    model = classical(LAWS[name], rng.choice([0, rng.uniform(-0.3, 0), rng.uniform(-0.03, 0.3)]), claims)

    capital = required_capital(model, TARGET, years)
    curve = model.ruin_by_horizon(capital.value * np.linspace(0, 1, 21), years)
    assert curve.value[-1] == pytest.approx(TARGET, rel=1e-5)
    assert np.all(curve.error <= 1e-4 * curve.value)
    assert np.all(curve.low[1:] <= curve.high[:-1])
    premium = required_premium(model.with_loading(0.05), capital.value, TARGET, years)
    assert abs(premium.value - model.premium_rate) <= premium.error + capital.error / years + 1e-7 * premium.value

    if name in GAMMA_SHAPES:
        exact = oracles.ruin_by_time_with_gamma_claims(
            GAMMA_SHAPES[name], 1 + model.loading, capital.value / MEAN, claims * years
        )
        assert abs(curve.value[-1] - exact) <= curve.error[-1] + 1e-8 * exact


@pytest.mark.parametrize(
    ("loading", "claims", "capital"),
    [(-0.3, 2e7, 6_070_000), (-0.3, 3000, 0), (-0.3, 3000, 1300), (-0.02, 1e5, 7000), (0, 2e7, 26_000), (0, 1e5, 0)],
)
def test_ruin_by_a_horizon_on_both_sides_of_a_front(loading, claims, capital):
    exact = oracles.ruin_by_time_with_gamma_claims(0.25, 1 + loading, capital, claims) if capital else None
    found = classical(Gamma(0.25, 0.25), loading).ruin_by_horizon(capital, claims)
    assert found.error <= 1e-4 * found.value
    if exact is None:  # by the ballot theorem and the normal law, survival from nothing is E(profit)₊ / premium
        assert 1 - found.value == pytest.approx(np.sqrt(5 / (2 * np.pi * claims)) * (loading == 0), rel=1e-3, abs=1e-7)
    else:
        assert abs(found.value - exact) <= found.error + 1e-8 * exact


@pytest.mark.parametrize("loading", [-0.3, 0])
def test_the_error_covers_the_ripple_of_claims_on_round_values(loading):
    capital = -loading * 5000 + np.linspace(1, 250, 17)
    exact = classical(Constant(1), loading).ruin_by_horizon(capital, 5000).value
    thinned = classical(Empirical((0, 1)), loading, claim_rate=2).ruin_by_horizon(capital, 5000)
    assert np.all(np.abs(thinned.value - exact) <= thinned.error)


@dataclass(frozen=True, kw_only=True)
class Flawed(Classical):
    """Its theory says 0 ± 1 for chances within `blind`, and refuses those below `reach`."""

    blind: tuple[float, float] = (0, 0)
    reach: float = 0

    def _ruin_probability(self, capital):
        true = super()._ruin_probability(capital)
        if true.value.min() < self.reach:
            raise NoTheory("Out of reach.")
        unseen = (true.value > self.blind[0]) & (true.value < self.blind[1])
        return computed(capital, np.where(unseen, 0, true.value), np.where(unseen, 1, true.error), "flawed", 1.0)


@pytest.mark.parametrize("flaw", [{"blind": (0.006, 0.5)}, {"blind": (0, 0.004)}, {"reach": 0.004}], ids=str)
@pytest.mark.parametrize("present", [1.02, 1.1, 1.5])
def test_searches_pass_over_vague_points_and_step_back_from_refusals(flaw, present):
    model, exact = Flawed(premium_rate=1.1, claim_rate=1, claim_size=Exponential(1), **flaw), 11 * log(200 / 1.1)
    capital, premium = required_capital(model), required_premium(replace(model, premium_rate=present), exact)
    assert abs(capital.value - exact) <= capital.error < 1e-6 * exact
    assert abs(premium.value - 1.1) <= premium.error < 1e-6


@pytest.mark.parametrize("flaw", [{"blind": (0.002, 0.02)}, {"reach": 0.006}], ids=str)
def test_a_root_that_cannot_be_verified_is_refused(flaw):
    model = Flawed(premium_rate=1.1, claim_rate=1, claim_size=Exponential(1), **flaw)
    with pytest.raises(NoTheory):
        required_capital(model)
    with pytest.raises(NoTheory):
        required_premium(model, 57)


def searched(monkeypatch, capital_at):
    """The best quota share, were the required capital this function of the share kept."""
    monkeypatch.setattr(retention, "required_capital", lambda net, *_: capital_at(net.claim_size.mean))
    return best_retention(classical(Exponential(1), 0.2), QuotaShare, 0.1).best.treaty.retention


def test_a_lucky_draw_is_not_the_best_retention(monkeypatch):
    def capital_at(share):
        value, error = (5, 20) if share < 0.1 else (10 + 10 * abs(share - 0.48), 0.01)
        return Estimate(value, error, value - 2 * error, value + 2 * error, TARGET, "", "simulation")

    assert searched(monkeypatch, capital_at) == pytest.approx(0.48, abs=0.01)


def test_a_refusal_counts_only_where_it_could_hide_the_best_retention(monkeypatch):
    def refusing(low, high):
        def capital_at(share):
            if low < share < high:
                raise NoAnswer("Too few paths.")
            return computed_number(10 + (share - 0.5) ** 2, 1e-9, "")

        return capital_at

    assert searched(monkeypatch, refusing(0.55, 2)) == pytest.approx(0.5, abs=0.01)
    with pytest.raises(NoAnswer, match="cannot be told"):
        searched(monkeypatch, refusing(0.2, 0.7))


@pytest.mark.parametrize("name", ["exponential", "lognormal"])
def test_simulated_searches_resolve_a_narrow_front(name):
    model = classical(LAWS[name], -0.2, 1_000_000)
    exact = required_capital(model, TARGET, 1).value
    capital = required_capital(Simulation(model, **PAGES), TARGET, 1)
    premium = required_premium(Simulation(model, **PAGES), exact, TARGET, 1)
    assert abs(capital.value - exact) < 4 * capital.error < 0.01 * exact
    assert abs(premium.value - model.premium_rate) < 4 * premium.error < 0.01 * exact


def test_a_search_on_paths_cut_short_is_a_bound_that_no_assessment_holds():
    bound = required_capital(Simulation(ERRATIC, paths=500, budget=1e6), 0.1)
    assert bound.kind == "lower_bound"
    assert bound.horizon is not None
    result = assess(Scenario(ERRATIC, 10, target=0.1), paths=500, budget=1e6)
    assert all(
        figure is None or figure.source == "theory" for figure in (result.ruin_probability, result.required_capital)
    )
