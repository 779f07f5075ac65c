"""Values from outside the package: a brute-force FFT, exact sums, and a textbook."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import special, stats

from ruin_core.company import Company, CompanySimulation, Cover, Line
from ruin_core.laws import Constant, Exponential, Gamma
from tests.company.companies import REFERENCE, one_line, reference

CASES = [(name, case) for name, entry in REFERENCE.items() for case in entry["cases"]]
company_named = cache(reference)


def ask(subject, case):
    if case["quantity"] == "required_capital_by_horizon":
        return subject.required_capital(case["target"], case["horizon"])
    arguments = (case["capital"], case["horizon"]) if "horizon" in case else ()
    return getattr(subject, case["quantity"])(*arguments)


@pytest.mark.parametrize(("name", "case"), CASES)
def test_theory_gives_the_reference_values(name, case):
    found = ask(company_named(name), case)
    assert abs(found.value - case["value"]) <= case["tolerance"]
    assert found.error <= case["tolerance"]


@pytest.mark.parametrize(("name", "case"), [(name, case) for name, case in CASES if case["simulate"]])
def test_simulation_gives_them_to_a_tenth(name, case):
    found = ask(CompanySimulation(company_named(name), paths=20_000), case)
    assert found.error <= case["value"] / 10
    assert abs(found.value - case["value"]) <= case["tolerance"] + 4.5 * found.error


def test_standard_formula_of_kriele_and_wolf():
    free_cover = [Cover(kind="excess_of_loss", retention=1, price=0)]
    books = [("property", 445, 191.4324, free_cover), ("liability", 235, 140.8277, free_cover)]
    claims = {"claim_rate": 1, "claim_size": Exponential(1)}
    lines = [
        Line(name=segment, segment=segment, premium=premium, reserves=reserves, reinsurance=covers, **claims)
        for segment, premium, reserves, covers in [*books, ("miscellaneous", 77, 19.2507, [])]
    ]
    assert Company(lines=lines).standard_formula().value == pytest.approx(210.95, abs=0.005)


def gamma_total_survival(rate, shape, frequency_cv, amounts):
    """Claims have mean 1, and a sum of gammas is a gamma."""
    law = stats.nbinom(frequency_cv**-2, 1 / (1 + rate * frequency_cv**2)) if frequency_cv else stats.poisson(rate)
    counts = np.arange(max(law.ppf(1e-14), 1), law.isf(1e-14) + 2)
    return np.array([law.pmf(counts) @ special.gammaincc(counts * shape, amount * shape) for amount in amounts])


@pytest.mark.parametrize("shape", [0.5, 50, 1e4])
@pytest.mark.parametrize(("rate", "frequency_cv"), [(0.1, 0), (100, 0.1), (130, 0.1), (200, 0.05), (1e6, 0)])
def test_the_error_covers_the_exact_chance(rate, frequency_cv, shape):
    company = one_line(Gamma(shape, shape), rate, rate, frequency_cv=frequency_cv)
    capitals = np.array([company.required_capital(target, 1).value for target in (0.05, 0.005, 1e-5)])
    found, exact = (
        company.ruin_by_horizon(capitals, 1),
        gamma_total_survival(rate, shape, frequency_cv, capitals + rate),
    )
    assert (np.abs(found.value - exact) <= found.error).all()
    assert (found.error <= 0.003 * exact).all()


@pytest.mark.parametrize("limit", [None, 5, 500])
def test_a_stop_loss_cuts_a_layer_out_of_the_exact_law(limit):
    cover = Cover(kind="stop_loss", retention=24, limit=limit, price=2)
    company = one_line(Gamma(0.5, 0.5), 20, 23, reinsurance=[cover])
    capitals = np.array([0.0, 2.5, 3, 8])
    totals = np.where(capitals < 3, capitals + 21, capitals + 21 + min(cover.width, 1e6))
    found = company.ruin_by_horizon(capitals, 1)
    assert (np.abs(found.value - gamma_total_survival(20, 0.5, 0, totals)) <= found.error).all()
    # Exactly at the retention the law has a kink, and a chance of 0 there is known only to its stated error.
    on_kink = (capitals == 3) & (found.value < 1e-5)
    assert (found.error <= np.where(on_kink, 1e-5, 0.003 * np.maximum(found.value, 1e-5))).all()


def test_an_unlimited_stop_loss_bounds_the_capital():
    cover = Cover(kind="stop_loss", retention=24, price=2)
    found = one_line(Gamma(0.5, 0.5), 20, 23, reinsurance=[cover]).required_capital(1e-5, 4)
    assert abs(found.value - 4 * 3) <= found.error < 0.05


@pytest.mark.parametrize("rate", [0.1, 100, 3000])
def test_equal_claims_survive_on_a_tie(rate):
    premium, capital = math.ceil(rate), round(2 * rate**0.5)
    alive = np.append(np.zeros(capital), 1.0)
    for _ in range(3):
        claims = stats.poisson.pmf(np.arange(alive.size + premium), rate)
        alive = np.convolve(np.append(np.zeros(premium), alive), claims[::-1])[claims.size - 1 :]
    found = one_line(Constant(1), rate, premium).ruin_by_horizon(capital, 3)
    assert abs(found.value - (1 - alive.sum())) <= found.error <= 0.003 * found.value


@pytest.mark.parametrize("cv", [0.001, 0.08, 0.9])
@pytest.mark.parametrize("target", [0.005, 1e-4])
def test_reserves_alone_need_their_lognormal_quantile(cv, target):
    company = one_line(Constant(1e-9), 1, 0, reserves=1000, reserve_cv=cv)
    sigma = math.sqrt(math.log1p(cv**2))
    exact = 1000 * (stats.lognorm.isf(target, sigma, scale=math.exp(-(sigma**2) / 2)) - 1)
    found = company.required_capital(target, 1)
    assert abs(found.value - exact) <= found.error <= 1e-3 * exact
