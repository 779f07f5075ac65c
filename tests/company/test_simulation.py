"""The simulation against the theory, and against drawing every claim."""

import ast
from pathlib import Path

import numpy as np
import pytest

import ruin_core.company
from ruin_core.company import CompanySimulation, Cover, Dividends, Investments, Step, capital_fan
from ruin_core.errors import NoAnswer
from ruin_core.laws import Constant, Exponential, Lognormal, Pareto, Uniform
from tests.company.companies import one_line, random_company, reference


def scores(theory, simulated):
    return (simulated.value - theory.value) / np.hypot(simulated.error, theory.error)


@pytest.mark.sweep
def test_intervals_cover_the_theory_over_random_companies():
    covered = []
    for seed in range(14):
        company, horizon = random_company(seed), 1 + seed % 2
        simulation = CompanySimulation(company, 4000, seed, importance_sampling=seed % 3 > 0)
        capital = company.required_capital(0.03, horizon).value * 1.01
        for question in ("ruin_by_horizon", "breach_by_horizon"):
            theory, simulated = (getattr(subject, question)(capital, horizon) for subject in (company, simulation))
            assert abs(scores(theory, simulated)) < 4, seed
            covered.append(simulated.low <= theory.high and theory.low <= simulated.high)
    assert np.mean(covered) >= 0.85


def test_importance_sampling_has_no_bias_where_a_rare_claim_decides():
    company = one_line(Exponential(1), 0.7, 1)
    capitals = np.array([0.0, 1.5, 6])
    simulated = CompanySimulation(company, 200_000).ruin_by_horizon(capitals, 2)
    assert np.abs(scores(company.ruin_by_horizon(capitals, 2), simulated)).max() < 4


def test_capital_profit_and_fan_agree_with_the_theory():
    mutual = reference("mutual")
    simulation = CompanySimulation(mutual, 40_000)
    assert abs(scores(mutual.required_capital(0.01, 3), simulation.required_capital(0.01, 3))) < 4
    assert abs(scores(mutual.expected_profit(), simulation.expected_profit())) < 4
    theory, simulated = capital_fan(mutual, 1e8, 3), simulation.capital_fan(1e8, 3)
    for pair in zip(theory.quantiles, simulated.quantiles, strict=True):
        assert np.abs(scores(*pair)).max() < 4


def test_summing_small_claims_agrees_with_drawing_every_claim():
    cover = Cover(kind="excess_of_loss", retention=12, limit=50, loading=0.2)
    company = one_line(Lognormal(0, 1.2), 1000, 2150, reinsurance=[cover], cost_cv=0.02)
    summed, drawn = (
        CompanySimulation(company, 20_000, seed, every_claim=bool(seed)).ruin_by_horizon(np.array([0, 100, 250]), 1)
        for seed in (0, 1)
    )
    assert "three moments" in summed.method
    assert "every claim" in drawn.method
    assert np.abs(scores(drawn, summed)).max() < 4


@pytest.mark.parametrize("importance_sampling", [True, False])
def test_no_ruin_seen_is_not_certainty(importance_sampling):
    simulation = CompanySimulation(one_line(Exponential(1), 10, 12), 1000, importance_sampling=importance_sampling)
    found = simulation.ruin_by_horizon(1e4, 2)
    assert (found.value, found.low) == (0, 0)
    assert found.error > 0
    assert found.high >= 3 / 1000
    assert "below" in found.method
    with pytest.raises(NoAnswer, match="more paths"):
        simulation.required_capital(1e-7, 1)


def test_threads_change_nothing_and_the_budget_cuts_paths():
    captive, seen = reference("captive"), []
    one, three = (CompanySimulation(captive, 9000, threads=threads).ruin_by_horizon(5e5, 2) for threads in (1, 3))
    assert one == three
    cut = CompanySimulation(captive, 9000, budget=1e5, progress=seen.append).ruin_by_horizon(5e5, 2)
    assert cut.paths < 9000
    assert "budget" in cut.method
    assert seen[-1] == 1


@pytest.mark.parametrize(("package", "other"), [("theory", "simulation"), ("simulation", "theory")])
def test_theory_and_simulation_share_no_code(package, other):
    for path in (Path(ruin_core.company.__file__).parent / package).glob("*.py"):
        imported = [node.module for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        assert [name for name in imported if other in name or name.endswith("company.company")] == []


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(40))
def test_theory_and_simulation_agree_in_the_corners_of_a_plan(seed):
    """Atoms, no profit kept, ceilings below the requirement, and floors that rise or fall fast."""
    rng = np.random.default_rng(seed)

    def any_of(*options):
        return options[rng.integers(len(options))]

    law, rate = any_of(Constant(1), Exponential(1), Pareto(1.7, 0.7), Uniform(0.5, 1.5)), any_of(5, 100, 1e5)
    company = one_line(
        law,
        rate,
        rate * any_of(0.95, 1.05, 1.2),
        frequency_cv=any_of(0, 0.1),
        cost_cv=any_of(0, 0.04),
        growth=any_of(-0.3, 0, 0.3),
        tax=any_of(0, 0.25, 1),
        plan=any_of((), [Step(year=2, capital=0.2 * rate)], [Step(year=2, volume=2)]),
        dividends=any_of(None, Dividends(payout=any_of(0, 0.9), ceiling=rate * any_of(0.1, 0.6))),
        investments=Investments(amount=rate, volatility=any_of(0, 0.05)),
        requirement=0.2 * rate,
    )
    capital, simulation = rate * any_of(0.1, 0.33, 1), CompanySimulation(company, 20_000, threads=1)
    for question in ("ruin_by_horizon", "breach_by_horizon"):
        theory, simulated = (getattr(each, question)(capital, 3) for each in (company, simulation))
        assert abs(theory.value - simulated.value) <= theory.error + 4 * simulated.error + 3 / simulated.paths
