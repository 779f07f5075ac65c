"""A company's stresses, against accounts that are simulated here claim by claim."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from ruin_core import Company, Cover, Exponential, Line, NoAnswer, Scenario
from ruin_core.company import Dividends, Investments
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stressed_company import StressedCompany

PATHS, YEARS, CAPITAL, REQUIREMENT = 60_000, 2, 12, 5
COVERS = (
    Cover(kind="excess_of_loss", retention=2, limit=10, loading=0.5),
    Cover(kind="quota_share", retention=0.8, commission=0.25),
    Cover(kind="stop_loss", retention=10, limit=4, price=0.5),
)
LINE = Line(
    name="Homes", premium=16, expenses=0.2, claim_rate=8, claim_size=Exponential(1), reserves=20, reinsurance=COVERS
)
COMPANY = Company(
    lines=[replace(LINE, name="Glass", claim_size=Exponential(0.1), premium=1, reserves=0, reinsurance=()), LINE],
    requirement=REQUIREMENT,
    growth=0.1,
    tax=0.2,
    dividends=Dividends(payout=0.5),
    investments=Investments(amount=50, mean_return=0.01, volatility=0.08),
)
STRESSES = {
    "reserves": Stress("", reserves=1.3),
    "investments": Stress("", investments=0.85),
    "a catastrophe within the stop loss's retention": Stress("", catastrophe=18),
    "a catastrophe that uses some of the stop loss": Stress("", catastrophe=25),
    "a catastrophe that uses it up": Stress("", catastrophe=29),
    "a catastrophe in a line without cover": Stress("", catastrophe=6, line="Glass"),
    "claims for a year": Stress("", claim_size=1.6, claim_rate=1.2, one_year=True),
    "claims for good": Stress("", claim_size=1.6, claim_rate=1.2),
    "premium and expenses for good": Stress("", premium=0.9, expenses=1.6),
    "together": Stress("", 1.2, 1, 0.9, True, 1.2, 1.1, 0.95, 5, "Homes", 2),
}


def layer(amount, start, width):
    return np.clip(amount - start, 0, width)


@cache
def results(stress):
    """Each year's result on each path."""
    rng, found = np.random.default_rng(1), []
    for year in range(YEARS):
        now, volume = stress if year == 0 or not stress.one_year else Stress(""), 1.1**year
        owner = np.repeat(np.arange(PATHS), rng.poisson(8 * volume * now.claim_rate, PATHS))
        claims = rng.exponential(now.claim_size, owner.size)
        homes = np.bincount(owner, claims - layer(claims, 2, 10), PATHS)
        glass = rng.gamma(rng.poisson(8 * volume * now.claim_rate, PATHS), 0.1 * now.claim_size)
        once = 0
        if year == 0:
            once = 20 * (stress.reserves - 1) + 50 * (1 - stress.investments)
            glass += stress.catastrophe * (stress.line == "Glass")
            homes += (stress.catastrophe - layer(stress.catastrophe, 2, 10)) * (stress.line != "Glass")
        homes = 0.8 * homes - layer(0.8 * homes, 10 * volume, 4 * volume)
        mean = now.claim_size
        treaties = 1.5 * 8 * now.claim_rate * mean * (np.exp(-2 / mean) - np.exp(-12 / mean))
        treaties += 0.2 * 16 * now.premium * 0.75 + 0.5
        income = (
            17 * (now.premium - 0.2 * now.expenses * max(now.premium, 1))
            - treaties
            + 50 * rng.normal(0.01, 0.08, PATHS)
        )
        found.append(volume * income - homes - glass - once)
    return np.array(found)


def share_below(stress, capital, floors=(0,) * YEARS):
    kept = np.where(results(stress) > 0, 0.4, 1) * results(stress)
    closing = capital - stress.capital_loss + kept.cumsum(axis=0)
    share = (closing < np.array(floors)[:, None]).any(axis=0).mean()
    return pytest.approx(share, abs=3.5 * np.sqrt(share * (1 - share) / PATHS))


def under(stress, company=COMPANY):
    return StressedCompany(Scenario(company, CAPITAL, horizon=YEARS), stress).scenario.model


@pytest.mark.parametrize("stress", STRESSES.values(), ids=STRESSES)
def test_each_stress_matches_the_simulated_accounts(stress):
    stressed = under(stress)
    assert stressed.ruin_by_horizon(CAPITAL, YEARS).value == share_below(stress, CAPITAL)
    floors = [each.larger for each in stressed.requirements(YEARS)]
    assert stressed.breach_by_horizon(CAPITAL, YEARS).value == share_below(stress, CAPITAL, floors)
    assert share_below(stress, stressed.required_capital(0.05, YEARS).value) == 0.05
    first = results(stress)[0]
    assert stressed.expected_profit().value == pytest.approx(first.mean(), abs=3.5 * first.std() / PATHS**0.5)


def test_a_year_of_stress_lies_between_none_and_one_for_good():
    stresses = Stress(""), STRESSES["claims for a year"], STRESSES["claims for good"]
    today, passing, lasting = (under(stress).ruin_by_horizon(CAPITAL, YEARS).value for stress in stresses)
    assert COMPANY.ruin_by_horizon(CAPITAL, YEARS).value == today < passing < lasting
    assert lasting == pytest.approx(COMPANY.stressed(1.6, 1.2).ruin_by_horizon(CAPITAL, YEARS).value, rel=1e-3)


def test_over_one_year_a_loss_adds_its_own_amount_to_the_capital_needed():
    needed = under(Stress("", reserves=1.3, investments=0.9, capital_loss=2)).required_capital(0.005, 1)
    assert needed.value == pytest.approx(COMPANY.required_capital(0.005, 1).value + 6 + 5 + 2, rel=1e-3)


def test_beyond_an_unlimited_stop_loss_a_line_loses_its_retention_for_certain():
    line = replace(LINE, reserves=0, reinsurance=[Cover(kind="stop_loss", retention=15, price=0.8)])
    stressed = under(Stress("", catastrophe=100), Company(lines=[line]))
    assert stressed.required_capital(0.005, 1).value == pytest.approx(15 + 0.8 - 16 * 0.8, rel=1e-3)


def test_a_catastrophe_in_a_line_that_is_gone_is_declined():
    with pytest.raises(NoAnswer, match="Boats"):
        under(Stress("", catastrophe=1, line="Boats"))
