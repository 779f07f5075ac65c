"""Advice on a company is safe to follow as a whole."""

from dataclasses import replace

import numpy as np
import pytest

from ruin_core import Company, Cover, Exponential, Gamma, Line, Pareto, Scenario, Solvency, Step, advise
from ruin_core.company import Dividends, Investments, expected_accounts
from ruin_core.decisions.advice import Position, insurer_of
from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.decisions.company_need import capital_need
from ruin_core.decisions.insurer import NoRoom, Prices
from ruin_core.decisions.plan_limits import growth_limit, payout_limit
from ruin_core.decisions.reverse_stress import CAPITAL, reverse_stress
from ruin_core.decisions.stress import Stress
from ruin_core.decisions.stress_test import stress_test
from ruin_core.decisions.treaty_values import Objection, value_treaties

NOW = AtOnce(Sampling())
MOTOR = Line(
    name="Motor",
    segment="motor_liability",
    premium=60e6,
    expenses=0.24,
    claim_rate=10_000,
    claim_size=Exponential(4200),
    frequency_cv=0.08,
    reserves=70e6,
    reserve_cv=0.09,
)
ASSETS = Investments(amount=120e6, mean_return=0.03, volatility=0.035)


def company(capital, *lines, currency="EUR", horizon=2, **fields):
    keys = {"requirement": 25e6, "tax": 0.19, "investments": ASSETS} | fields
    return Scenario(Company(lines=lines or [MOTOR], **keys), capital, currency=currency, horizon=horizon)


def meets_appetite(scenario, floor=4e6):
    """From the file alone, and with the legal floor."""
    table = scenario.to_dict()
    fresh = Scenario.from_dict(table | {"solvency": {"floor": floor} | table.get("solvency", {})})
    held = [(fresh.capital, *(fresh.theory(f"{name}_requirement").value for name in ("solvency", "minimum")))]
    for year in expected_accounts(fresh.model, fresh.capital, fresh.horizon):
        held.append((year.closing_capital, year.solvency_requirement, year.minimum_requirement))
    return (
        fresh.theory("ruin_by_horizon").value <= 1.001 * scenario.target
        and fresh.theory("breach_by_horizon").value <= 1.001 * scenario.breach_limit
        and all(capital >= 0.99999 * scenario.target_ratio * max(both) for capital, *both in held)
    )


def followed(scenario):
    """With all that the headline advises carried out, and whatever is to spare paid out."""
    found = advise(scenario)
    if found.advised:
        return replace(found.advised.proposal, capital=found.advised.proposal.capital - found.room_left)
    return replace(scenario, capital=scenario.capital + found.remedies[0].capital)


def random_scenario(seed):
    rng = np.random.default_rng(seed)

    def sometimes(value, otherwise=None):
        return value if rng.random() < 0.5 else otherwise

    share = Cover(kind="quota_share", retention=rng.uniform(0.2, 0.9), commission=rng.uniform(0.15, 0.3))
    lines = [replace(MOTOR, premium=rng.uniform(48e6, 66e6), reinsurance=sometimes([share], []))]
    layer = Cover(kind="excess_of_loss", retention=rng.uniform(2e6, 8e6), loading=rng.uniform(0.2, 2))
    storms = Line(
        name="Storms", premium=3e6, claim_rate=0.3, claim_size=Gamma(0.5, 1e-7), reinsurance=sometimes([layer], [])
    )
    model = Company(
        lines=lines + sometimes([storms], []),
        growth=sometimes(rng.uniform(-0.1, 0.2), 0),
        tax=0.2,
        investments=ASSETS,
        dividends=sometimes(Dividends(payout=rng.uniform(0, 0.8), ceiling=sometimes(rng.uniform(30e6, 120e6)))),
        solvency=sometimes(Solvency(default=3e6, deferred_tax=2e6)),
        plan=sometimes([Step(year=2, volume=1.2, premium=0.97), Step(year=2, capital=rng.uniform(-5e6, 5e6))], []),
    )
    model = replace(model, requirement=sometimes(rng.uniform(0.6, 0.9) * model.today.solvency))
    appetite = {
        "target": rng.choice([0.001, 0.02]),
        "breach_limit": rng.choice([0.02, 0.2]),
        "target_ratio": rng.uniform(1, 2),
    }
    return Scenario(model, rng.uniform(1, 3.2) * model.today.solvency, currency="EUR", horizon=2, **appetite)


@pytest.mark.parametrize("seed", range(12))
def test_the_whole_of_the_advice_meets_the_appetite(seed):
    scenario = random_scenario(seed)
    assert meets_appetite(followed(scenario))
    assert all(meets_appetite(each.proposal) for each in advise(scenario).remedies if each.proposal)


def test_a_quota_share_that_the_solvency_rests_on_is_not_dropped():
    ceded = replace(MOTOR, reserves=7e6, reinsurance=[Cover(kind="quota_share", retention=0.1, commission=0.25)])
    scenario = company(9e6, ceded, requirement=3e6, investments=replace(ASSETS, amount=12e6))
    [held] = value_treaties(insurer_of(scenario, NOW), Prices()).in_force
    assert held.without.amount > 1.5 * 19e6
    after = followed(scenario)
    assert after.model.lines[0].kept_share < 0.2
    assert after.capital >= 1.5 * 4e6


@pytest.mark.parametrize(
    ("rate", "law", "cover"),
    [
        (0.004, Exponential(200e6), Cover(kind="excess_of_loss", retention=5e6, loading=1)),
        (0.5, Pareto(1.3, 6e5), Cover(kind="quota_share", retention=0.1, loading=3)),
        (0.5, Pareto(1.3, 6e5), Cover(kind="stop_loss", retention=5e6, price=2.5e6)),
    ],
)
def test_the_only_cover_of_a_catastrophe_stays_though_it_does_not_pay(rate, law, cover):
    storms = Line(name="Storms", premium=4e6, claim_rate=rate, claim_size=law, reinsurance=[cover])
    scenario = company(80e6, MOTOR, storms, horizon=1)
    assert advise(scenario).valuation.in_force[0].loses
    after = followed(scenario)
    assert after.capital - after.model.lines[1].reinsurance[0].kept(law.isf(0.001 / rate)) > after.model.today.minimum


@pytest.mark.parametrize(
    ("scenario", "why"),
    [
        (company(150e6, currency="CZK"), NoRoom.UNKNOWN_FLOOR),
        (company(150e6, requirement=60e6), NoRoom.THIN_MODEL),
        (company(150e6, replace(MOTOR, premium=45e6)), NoRoom.LOSS),
        (company(150e6, plan=[Step(year=2, premium=0.7)]), NoRoom.LOSS),
    ],
)
def test_nothing_is_to_spare(scenario, why):
    found = advise(scenario)
    assert insurer_of(scenario, NOW).no_room == why
    assert (min(each.capital for each in found.remedies), found.room_left) == (0, 0)
    assert why == NoRoom.LOSS or (found.advised, found.valuation.objection in (None, Objection.NO_ROOM)) == (None, True)


def test_room_stops_at_the_target_on_the_legal_floor_and_prices_have_none():
    found = advise(company(200e6, currency="CZK", solvency=Solvency(floor=100e6)))
    assert (found.position, found.remedies[0].capital, found.remedies[0].aim) == (
        Position.SAFE,
        -50e6,
        Aim.TARGET_RATIO,
    )
    assert "premium" not in [each.lever for each in found.remedies]


def test_a_ceiling_is_raised_no_further_than_is_needed():
    scenario = company(90e6, dividends=Dividends(payout=0.4, ceiling=30e6))
    best = advise(scenario).advised
    ceiling = best.proposal.model.dividends.ceiling
    assert (best.capital, best.cost) == (0, pytest.approx(0.1 * (ceiling - 30e6)))
    assert meets_appetite(best.proposal)
    assert not meets_appetite(company(90e6, dividends=Dividends(payout=0.4, ceiling=0.99 * ceiling)))


@pytest.mark.parametrize(
    ("appetite", "binding"),
    [
        ({"target_ratio": 1.55, "breach_limit": 0.3}, Aim.TARGET_RATIO),
        ({"target_ratio": 1, "breach_limit": 0.03}, Aim.BREACH),
        ({"target_ratio": 1, "breach_limit": 0.9, "target": 1e-5}, Aim.RUIN),
    ],
)
def test_growth_and_the_reverse_stress_stop_at_the_part_that_binds(appetite, binding):
    scenario = replace(company(42e6), **appetite)

    def growing(rate):
        return replace(scenario, model=replace(scenario.model, growth=rate))

    found = growth_limit(scenario)
    assert (found.binding, meets_appetite(growing(found.setting))) == (binding, True)
    assert not meets_appetite(growing(found.setting + 0.003))
    moves = {move.driver: move for move in reverse_stress(insurer_of(scenario, NOW)).moves}
    assert moves["reserves"].binding == moves[CAPITAL].binding == binding
    short = (Step(year=1, reserves=1 + share * moves["reserves"].share) for share in (0.98, 1.02))
    assert [meets_appetite(replace(scenario, model=scenario.model.with_steps([x]))) for x in short] == [True, False]


def test_the_largest_payout_keeps_the_ratio_on_target_as_the_business_grows():
    scenario = replace(company(40e6, growth=0.1), breach_limit=0.5)
    found = payout_limit(scenario)
    paying = (replace(scenario.model, dividends=Dividends(payout=found.setting + more)) for more in (0, 0.002))
    assert [meets_appetite(replace(scenario, model=each)) for each in paying] == [True, False]
    assert found.binding == Aim.TARGET_RATIO


def test_each_scenario_gives_the_capital_that_restores_its_low_point():
    insurer = insurer_of(company(38e6, horizon=3), NOW)
    today, *found = stress_test(insurer, insurer.scenarios)
    assert len(found) == 4
    for stress, result in zip(insurer.scenarios, found, strict=True):
        assert min(result.check.ratios[1:]) < min(today.check.ratios[1:])
        accounts = expected_accounts(insurer.scenario.model.with_steps(stress.steps), result.need.for_ratio, 3)
        assert min(result.need.for_ratio / 25e6, *(year.solvency_ratio for year in accounts)) == pytest.approx(1.5)
    assert stress_test(insurer, [Stress("", reserves=1.2)])[1].status == "outside"


@pytest.mark.parametrize("target_ratio", [1.2, 1.5, 2.0, 2.6])
@pytest.mark.parametrize(("ceiling", "target"), [(70e6, 0.025), (200e6, 0.025), (200e6, 0.001), (200e6, 1e-5)])
def test_a_trial_needs_what_all_the_parts_of_the_appetite_do(target_ratio, ceiling, target):
    scenario = company(50e6, horizon=3, growth=0.08, dividends=Dividends(payout=0.5, ceiling=ceiling))
    scenario = replace(scenario, target_ratio=target_ratio, target=target)
    quick, whole = capital_need(scenario, parts_from=np.inf), capital_need(scenario)
    assert (quick.amount, quick.aim, quick.error) == (whole.amount, whole.aim, whole.error)


def test_a_layer_that_changes_nothing_takes_no_row():
    """Motor's claims are so small that no excess of loss on them could matter."""
    offers = value_treaties(insurer_of(company(60e6), NOW), Prices()).tried
    assert offers
    assert all(max(abs(each.freed), abs(each.profit_given_up)) > 2e3 for each in offers)
