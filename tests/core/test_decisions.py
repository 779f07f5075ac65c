"""Required capital and premium give the target back; treaties cost what they should."""

from dataclasses import replace
from math import log

import pytest

from ruin_core import (
    Constant,
    ExcessOfLoss,
    Exponential,
    Interest,
    Lognormal,
    NoAnswer,
    Pareto,
    QuotaShare,
    RandomPremiums,
    Regimes,
    Scenario,
    Simulation,
    best_retention,
    required_capital,
    required_premium,
)
from ruin_core.models import MODELS
from tests.core.samples import EXAMPLES, POLISH, classical

EXPONENTIAL = replace(POLISH, claim_size=Exponential(16_000))
SOLVABLE = [kind.like(EXPONENTIAL if kind is Regimes else POLISH) for kind in MODELS.values()]


@pytest.mark.parametrize("treaty", [None, QuotaShare(0.8, 0.12)], ids=["gross", "net"])
@pytest.mark.parametrize("model", SOLVABLE, ids=lambda model: model.name)
def test_required_capital_and_premium_give_the_target_back(model, treaty):
    scenario = Scenario(model, 250_000, target=0.002, reinsurance=treaty)
    richer = replace(scenario, capital=scenario.theory("required_capital").value)
    dearer = replace(scenario, model=replace(model, premium_rate=scenario.theory("required_premium").value))
    assert richer.theory("ruin_probability").value == pytest.approx(0.002, rel=1e-5)
    assert dearer.theory("ruin_probability").value == pytest.approx(0.002, rel=1e-5)


@pytest.mark.parametrize("model", SOLVABLE, ids=lambda model: model.name)
def test_required_capital_by_a_horizon_gives_the_target_back(model):
    scenario = Scenario(model, 0, horizon=20, target=0.02)
    funded = replace(scenario, capital=scenario.answer("required_capital_by_horizon").value)
    assert funded.answer("ruin_by_horizon", seed=1).value == pytest.approx(
        0.02, rel=1e-4 if model.name == "classical" else 0.15
    )


@pytest.mark.parametrize("quantity", ["required_capital", "required_premium"])
def test_simulated_requirements_agree_with_theory(quantity):
    scenario = Scenario(SOLVABLE[4].with_loading(0.3), 300_000)
    found, exact = scenario.simulate(quantity, paths=8000), scenario.theory(quantity).value
    assert abs(found.value - exact) < 4 * found.error < 0.04 * exact


@pytest.mark.parametrize(
    ("law", "target"),
    [(Pareto(1.4, 1), 0.005), (Lognormal(0, 2), 1e-4), (Constant(1), 1e-9), (Constant(1), 0.7)],
    ids=repr,
)
def test_required_capital_for_awkward_tails(law, target):
    model = classical(law, 0.1)
    assert model.ruin_probability(required_capital(model, target).value).value == pytest.approx(target, rel=1e-6)


def test_required_capital_on_a_staircase_is_the_first_step_that_suffices():
    model = RandomPremiums(
        premium_rate=0, claim_rate=1, claim_size=Constant(1), premium_arrival_rate=2, premium_size=Constant(1)
    )
    assert required_capital(model, 0.005).value == pytest.approx(7, abs=1e-6)  # 2⁻⁸ is the first below 0.5%


def test_unreachable_and_needless_requirements_are_explained():
    with pytest.raises(NoAnswer, match="ruin is certain"):
        required_capital(POLISH.with_loading(0))
    with pytest.raises(NoAnswer, match="10% chance"):
        Scenario.load(EXAMPLES / "dependent.toml").theory("required_capital")
    with pytest.raises(NoAnswer, match="too few"):
        required_capital(Simulation(POLISH, 200, importance_sampling=False), 1e-5, 30)
    assert required_capital(POLISH.with_loading(-0.05), horizon=365).value > 1e6
    assert required_capital(POLISH, 0.95).value == 0
    assert required_premium(POLISH, 0, 0.005).value == pytest.approx(64_000 / 0.005)
    rentier = Interest(premium_rate=1, claim_rate=1, claim_size=Exponential(1), interest=0.05)
    assert required_premium(rentier, 100).value == 0


def test_the_price_comes_off_the_steady_premium_and_then_off_the_payments():
    treaty = QuotaShare(0.75, 0.2)
    assert treaty.price(POLISH) == pytest.approx(1.2 * 16_000)
    assert treaty.expected_cost(POLISH) == pytest.approx(0.2 * 16_000)
    for model in SOLVABLE:
        net = treaty.apply(model)
        assert (net.expected_income, net.expected_claims) == pytest.approx((70_400 - 19_200, 48_000))


def test_a_treaty_that_makes_ruin_certain_is_called_out():
    assert "certain" in Scenario(POLISH, 5e5, reinsurance=QuotaShare(0.5, 0.3)).theory("ruin_probability").method
    ruinous = Scenario(POLISH, 5e5, reinsurance=QuotaShare(0.05, 0.5))
    assert ruinous.theory("ruin_probability").value == 1
    with pytest.raises(NoAnswer, match="costs more than all"):
        ruinous.theory("ruin_by_horizon")


def test_the_best_quota_share_for_exponential_claims():
    # With net loading k = 0.3 − 0.1/a, the capital is a·(1 + k)/k·ln(1/((1 + k)·target)).

    def capital(share):
        k = 0.3 - 0.1 / share
        return share * (1 + k) / k * log(1 / (1 + k) / 0.005)

    exact = min(capital(share / 10_000) for share in range(3400, 10_001))
    search = best_retention(classical(Exponential(1), 0.2), QuotaShare, 0.3)
    assert search.best.required_capital.value == pytest.approx(exact, rel=1e-5)
    assert search.best.profit_given_up == pytest.approx(0.3 * (1 - search.best.treaty.retention))
    assert "certain" in search.options[0].reason
    assert len(search.to_frame()) == len(search.options)


def test_excess_of_loss_cuts_the_capital_of_a_heavy_tail():
    model = classical(Pareto(2.2, 1), 0.2)
    best = best_retention(model, ExcessOfLoss, 0.4, points=8).best
    assert best.required_capital.value < required_capital(model).value / 5
    for factor in (0.8, 1.25):
        nearby = replace(best.treaty, retention=best.treaty.retention * factor)
        assert required_capital(nearby.apply(model)).value > best.required_capital.value


def test_the_comparison_holds_the_averages_equal():
    models = {name: kind.like(POLISH, 365) for name, kind in MODELS.items()}
    assert all(model.loading == pytest.approx(0.1) for model in models.values())
    chance = {name: Scenario(model, 5e5).answer("ruin_probability", paths=500).value for name, model in models.items()}
    assert chance["interest"] < chance["classical"] < chance["random_premiums"] < chance["dependent"]
