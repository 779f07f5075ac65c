"""The SCR, the MCR, the plan and lasting years, against values from outside the package and by hand."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core import Company, Cover, Exponential, InvalidInput, Line, Scenario, Solvency, Step
from ruin_core.company import SEGMENTS, expected_accounts
from ruin_core.company.segments import correlation
from ruin_core.decisions import company_covers
from ruin_core.decisions.insurer import CoverChange

CASES = json.loads(Path(__file__).with_name("solvency_values.json").read_text())
MOTOR = Line(
    name="Motor", segment="motor_liability", premium=100, expenses=0.2, claim_rate=70, claim_size=Exponential(1)
)
SMALL = Company(lines=[MOTOR])
HEAD = {"format": 1, "model": "company", "capital": 1}


@pytest.mark.parametrize("name", CASES)
def test_reference_values_by_theory_and_by_simulation(name):
    for case in CASES[name]["values"]:
        scenario = Scenario.from_dict(
            HEAD | CASES[name]["company"] | {key: case[key] for key in ("capital", "horizon")}
        )
        assert scenario.theory(case["quantity"]).value == pytest.approx(case["value"], abs=case["tolerance"])
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    if case["quantity"].endswith("by_horizon"):
        drawn = scenario.simulate(case["quantity"], paths=10_000)
        assert drawn.value == pytest.approx(case["value"], abs=case["tolerance"] + 4 * drawn.error)


def test_one_line_by_hand():
    assert (SMALL.today.solvency, SMALL.today.minimum) == pytest.approx((3 * 0.1 * 100 + 0.03 * 100, 9.4))
    unnamed = Company(lines=[replace(MOTOR, segment=None)])
    assert unnamed.standard_formula().value == pytest.approx(3 * 0.13 * 100)


def test_correlations_are_symmetric():
    assert all(correlation(a, b) == correlation(b, a) for a in SEGMENTS.values() for b in SEGMENTS.values())


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(growth=st.floats(0, 0.3), inflation=st.floats(0, 0.1), entered=st.floats(1, 100), floor=st.floats(0, 60))
def test_closing_capital_is_held_against_next_years_business_and_the_floor_stays(growth, inflation, entered, floor):
    company = replace(SMALL, growth=growth, inflation=inflation, requirement=entered, solvency=Solvency(floor=floor))
    for year, required in enumerate(company.requirements(3), 1):
        assert required.solvency == pytest.approx(entered * ((1 + growth) * (1 + inflation)) ** year)
        assert max(0.25 * required.solvency, floor) <= required.minimum <= max(0.45 * required.solvency, floor)


def test_the_three_thresholds_are_passed_in_order():
    asked = (SMALL.breach_by_horizon, SMALL.below_minimum_by_horizon, SMALL.ruin_by_horizon)
    breach, minimum, ruin = (ask(30, 3).value for ask in asked)
    assert breach > minimum > ruin
    assert minimum == pytest.approx(SMALL.ruin_by_horizon(30 - 9.4, 3).value, rel=5e-3)


def test_a_proposal_moves_what_is_entered_and_a_description_does_not():
    filed = replace(SMALL, requirement=66, solvency=Solvency(default=4, floor=5))
    dearer = filed.stressed(premium=1.5)
    assert (dearer.requirement, dearer.solvency.default, dearer.solvency.floor) == pytest.approx((99, 6, 5))
    assert replace(filed, lines=dearer.lines).today.solvency == 66


def test_keeping_more_of_a_quota_share_raises_the_reserves_and_ceding_more_does_not_lower_them():
    half = Cover(kind="quota_share", retention=0.5, commission=0.2)
    company = Company(lines=[replace(MOTOR, reserves=40, reinsurance=[half])], requirement=20)
    bare, more = (
        company_covers.applied(company, CoverChange(half, new, ((0, "Motor"),)))
        for new in (None, replace(half, retention=0.25))
    )
    assert (bare.lines[0].reserves, more.lines[0].reserves) == (80, 40)
    assert bare.requirement == pytest.approx(
        20 * (3 * math.sqrt(10**2 + 72 + 7.2**2) + 3) / (3 * math.sqrt(5**2 + 18 + 3.6**2) + 3)
    )


def test_a_worthless_layer_earns_the_relief_only_when_it_is_described_and_not_when_it_is_proposed():
    layer = Cover(kind="excess_of_loss", retention=50, loading=0.1)
    proposed = company_covers.applied(SMALL, CoverChange(None, layer, ((0, "Motor"),)))
    assert proposed.today.solvency == pytest.approx(33)
    assert replace(proposed, solvency=None).today.solvency == pytest.approx(0.8 * 30 + 3)


def test_the_accounts_follow_the_plan():
    plan = [Step(year=1, until=1, premium=0.9), Step(year=2, premium=1.1, volume=2), Step(year=2, capital=7)]
    first, second = expected_accounts(replace(SMALL, plan=plan), 50, 2)
    assert (first.premiums, first.expenses, first.combined_ratio) == pytest.approx((90, 20, 1))
    assert (second.premiums, second.expenses, second.net_claims) == pytest.approx((220, 44, 140))
    assert (second.closing_capital, second.solvency_ratio) == pytest.approx((93, 93 / (0.33 * 220)))


def test_growth_makes_storms_dearer_and_not_more_frequent():
    storms = Line(name="Storms", premium=0, claim_rate=0.5, claim_size=Exponential(10))
    grown = Company(lines=[storms], growth=0.5).year(2).lines[0]
    assert (grown.claim_rate, grown.size) == (0.5, 1.5)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"plan": [{"year": 1}, {"year": 2, "line": "Moter", "volume": 2}]}, "entry 2.*Moter.*Did you mean 'Motor'"),
        ({"plan": [{"year": 3, "until": 2}]}, "until = 2 is before year = 3"),
        ({"plan": [{"year": 2027}]}, "year must be a whole number from 1 to 30"),
        ({"plan": [{"year": 1, "price": 0.9}]}, "price"),
        ({"solvency": {"market": -3}}, "solvency: market must be at least 0"),
        ({"target_ratio": 150}, "target_ratio must be at most 10"),
    ],
)
def test_bad_input_is_refused_by_name(keys, named):
    with pytest.raises(InvalidInput, match=named):
        Scenario.from_dict(Scenario(SMALL, 1).to_dict() | keys)
