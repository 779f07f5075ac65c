"""Towers, annual terms and sliding commissions: against outside values, a plain simulation, and their own laws."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ruin_core import Company, Cover, Gamma, InvalidInput, Line, Lognormal, Pareto, Scenario, Step, advise
from ruin_core.company import CompanySimulation, Investments, capital_by_source
from ruin_core.company.layers import layer_outlook
from ruin_core.decisions.insurer import LEAST_RATE_ON_LINE
from ruin_core.laws import Empirical, SinglePareto
from tests.company.companies import reference


def layer(limit, retention, **terms):
    return Cover(kind="excess_of_loss", retention=retention, limit=limit, **terms)


def one_line(*covers, rate=7, law=Pareto(3, 10), premium=48, cv=0.25, **company):  # noqa: B008
    line = Line(name="Fire", premium=premium, claim_rate=rate, claim_size=law, frequency_cv=cv, reinsurance=covers)
    return Company(lines=[line], **company)


@pytest.mark.parametrize(
    ("terms", "price"),
    [
        ({"reinstatements": 0}, 27.8476),
        ({"reinstatements": 1}, 24.9798),
        ({"reinstatements": 2, "aggregate_deductible": 100}, 4.3194),
    ],
)
def test_sundt_1991_pure_premiums(terms, price):
    company = one_line(cover := layer(100, 100, loading=0, **terms), rate=0.5, law=SinglePareto(1.2, 100), cv=0)
    found = layer_outlook(company, company.lines[0], cover).means.price
    assert found.value == pytest.approx(price, abs=1e-4)
    assert found.error < 1e-3 * price


def test_mata_2000_table_2():
    company = one_line(cover := layer(10, 10, loading=0, reinstatements=1, reinstatement_rate=0), rate=10, cv=0)
    assert layer_outlook(company, company.lines[0], cover).means.price.value == pytest.approx(6.61506, abs=1e-5)


HOMES = Line(name="Homes", premium=40e6, expenses=0.3, claim_rate=4000, frequency_cv=0.05, claim_size=Gamma(0.5, 1e-4))
TOWER = (
    layer(6e6, 4e6, price=1e6, reinstatements=1),
    layer(15e6, 10e6, price=0.8e6, reinstatements=1, reinstatement_rate=0.5, share=0.9),
    layer(40e6, 40e6, price=0.5e6, reinstatements=0),
)
STORMS = Line(
    name="Storms", premium=0, claim_rate=0.6, frequency_cv=0.3, claim_size=Pareto(1.9, 4e6), reinsurance=TOWER
)
WORKING = one_line(
    layer(10, 10, price=2.5, reinstatements=1, aggregate_deductible=5),
    Cover(kind="quota_share", retention=0.8, commission=0.25),
)
SLIDING = one_line(
    Cover(kind="quota_share", retention=0.5, commission=[[0.6, 0.34], [0.7, 0.24], [0.9, 0.14]]),
    rate=9000,
    law=Gamma(0.5, 0.5 * 9000 / 42e6),
    premium=60e6,
    cv=0.12,
    cost_cv=0.05,
)


def with_expenses(company, share):
    return company.with_lines([replace(company.lines[0], expenses=share)])


# From 4,000,000 paths drawn claim by claim, with the half-width of their interval.
@pytest.mark.parametrize(
    ("company", "capital", "years", "chance", "tolerance"),
    [
        (Company(lines=[HOMES, STORMS], inflation=0.03), 14e6, 3, 0.01412825, 0.00031),
        (with_expenses(WORKING, 0.2), 45, 2, 0.05442775, 0.00067),
        (with_expenses(SLIDING, 0.24), 8e6, 1, 0.0118975, 0.00028),
    ],
    ids=["a tower with a gap", "a working layer, used up", "a sliding commission"],
)
def test_reference_chances_of_ruin(company, capital, years, chance, tolerance):
    found = company.ruin_by_horizon(capital, years)
    simulated = CompanySimulation(company, paths=20_000).ruin_by_horizon(capital, years)
    assert found.value == pytest.approx(chance, abs=tolerance)
    assert found.error < 0.01 * chance
    assert simulated.value == pytest.approx(chance, abs=tolerance + 3 * simulated.error)


def plain_results(company, paths, planned=0.0):
    """One line's result, claim by claim, as the slip reads; with the year's total in each layer."""
    rng, [line] = np.random.default_rng(1), company.lines
    shape, sigma = line.frequency_cv**-2, math.sqrt(math.log1p(company.cost_cv**2))
    owners = np.repeat(np.arange(paths), rng.poisson(line.claim_rate * rng.gamma(shape, 1 / shape, paths)))
    claims = line.claim_size.sample(rng, owners.size) * rng.lognormal(-(sigma**2) / 2, sigma, paths)[owners]
    owners, claims = np.append(owners, np.arange(paths)), np.append(claims, np.full(paths, planned))
    net, income, totals = np.bincount(owners, claims), line.premium, []
    for each in line.layers:
        totals.append(np.bincount(owners, np.clip(claims - each.retention, 0, each.limit)))
        claimed = np.maximum(totals[-1] - each.aggregate_deductible, 0)
        count = math.inf if each.reinstatements is None else each.reinstatements
        net -= each.share * np.minimum(claimed, (count + 1) * each.limit)
        net += each.price * each.reinstatement_rate * np.minimum(claimed / each.limit, count)
        income -= each.price
    if ceded := line.cover("quota_share"):
        commission = np.interp(net / line.premium, *np.transpose(ceded.commission))
        income, net = income - (1 - ceded.retention) * line.premium * (1 - commission), ceded.retention * net
    if stop := line.cover("stop_loss"):
        income, net = income - stop.price, net - np.clip(net - stop.retention, 0, stop.limit)
    return income - net, totals


def random_company(seed):
    rng, covers, top = random.Random(seed), [], 6.0
    for _ in range(rng.randint(1, 4)):
        start, limit = top + rng.choice([0, 0, 4]), rng.choice([4, 9, 20])
        terms = {
            "share": rng.choice([1, 0.8]),
            "reinstatements": rng.choice([0, 1, 2, None]),
            "reinstatement_rate": rng.choice([0, 0.5, 1]),
            "aggregate_deductible": rng.choice([0, 0, 3]),
        }
        covers.append(layer(limit, start, price=rng.uniform(0.05, 0.3) * limit, **terms))
        top = start + limit
    covers += [Cover(kind="quota_share", retention=0.6, commission=[[0.4, 0.4], [1, 0.1]])] * (seed % 3 == 0)
    covers += [Cover(kind="stop_loss", retention=30, limit=10, price=1)] * (seed % 4 == 0)
    law = [Pareto(2.5, 8), Lognormal(1.2, 1), Empirical((1, 3, 8, 15, 40), (50, 30, 12, 6, 2))][seed % 5 % 3]
    return one_line(
        *covers, law=law, rate=rng.choice([0.8, 5]), cv=rng.choice([0.05, 0.5]), cost_cv=0.1 * (seed % 4 == 1)
    )


@pytest.mark.parametrize("seed", [1, 2, 3, 4, *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(5, 13))])
def test_random_programmes_agree_with_a_plain_simulation(seed):
    paths, planned = 400_000, 17.0 * (seed % 2)
    company = random_company(seed).with_steps([Step(year=1, catastrophe=planned)])
    results, _ = plain_results(company, paths, planned)
    noise = results.std() / math.sqrt(paths)
    assert company.expected_profit().value == pytest.approx(results.mean(), abs=4 * noise)

    poorer = company.with_steps([Step(year=1, capital=-60)])
    capitals = np.maximum(60.013 - np.quantile(results, [0.2, 0.03, 0.005]), 0)
    plain = (capitals[:, None] - 60 + results < 0).mean(axis=1)
    allowed = 4 * np.sqrt(plain / paths)
    for found in (each.ruin_by_horizon(capitals, 1) for each in (poorer, CompanySimulation(poorer, paths=40_000))):
        assert np.all(np.abs(found.value - plain) <= allowed + found.error * (3 if found.paths else 1))


@pytest.mark.parametrize("limit", [None, 10, 5000])
def test_a_stop_loss_beside_investments_agrees_with_a_plain_simulation(limit):
    covers = (
        layer(10, 10, price=2, reinstatements=1, reinstatement_rate=1),
        Cover(kind="stop_loss", retention=45, limit=limit, price=3),
    )
    company = one_line(*covers, cost_cv=0.1, investments=Investments(amount=100, volatility=0.02))
    results, capitals = plain_results(company, 400_000)[0], np.array([0, 4, 7.0])
    each = stats.norm.sf(capitals[:, None] + results, scale=2)
    found = company.ruin_by_horizon(capitals, 1)
    assert np.all(np.abs(found.value - each.mean(axis=1)) < 4 * each.std(axis=1) / math.sqrt(results.size))
    assert np.all(found.error < 0.003 * found.value)


def test_chances_of_being_hit_and_used_up():
    company = one_line(cover := layer(8, 10, price=2, reinstatements=1, reinstatement_rate=1), cost_cv=0.1)
    found, [inside] = layer_outlook(company, company.lines[0], cover), plain_results(company, 400_000)[1]
    assert found.hit == pytest.approx((inside > 0).mean(), rel=0.005)
    assert found.used_up == pytest.approx((inside >= 16 - 1e-9).mean(), rel=0.02)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 3), st.floats(0, 2), st.floats(0, 12), st.floats(0.3, 1), st.floats(0, 1))
def test_a_loaded_layer_costs_its_loading_on_what_it_pays(count, rate, deductible, share, loading):
    terms = {"reinstatements": count, "reinstatement_rate": rate, "aggregate_deductible": deductible, "share": share}
    company = one_line(cover := layer(9, 8, loading=loading, **terms), cost_cv=0.05)
    paid, more = (
        layer_outlook(company, company.lines[0], each).means.recovery.value
        for each in (cover, replace(cover, reinstatements=count + 1))
    )
    given_up = one_line().expected_profit().value - company.expected_profit().value
    assert given_up == pytest.approx(loading * paid, abs=1e-4)
    assert 0 < paid < more


def test_a_loaded_layer_is_priced_alike_in_the_simulation():
    company = one_line(
        layer(9, 8, loading=0.5, reinstatements=1, aggregate_deductible=2),
        Cover(kind="quota_share", retention=0.7, loading=0.2),
    )
    found = CompanySimulation(company, paths=100_000).expected_profit()
    assert found.value == pytest.approx(company.expected_profit().value, abs=3 * found.error)


def test_layers_that_meet_are_one_layer_and_terms_never_reached_are_none():
    def chance(*covers):
        return one_line(*covers, investments=Investments(amount=30, volatility=0.1)).ruin_by_horizon(30, 2).value

    whole = chance(layer(30, 10, price=4))
    assert chance(layer(10, 10, price=3), layer(20, 20, rate_on_line=0.05)) == pytest.approx(whole, rel=1e-9)
    assert chance(layer(30, 10, price=4, reinstatements=30, reinstatement_rate=0)) == pytest.approx(whole, rel=1e-3)
    assert chance(layer(30, 10, price=4, reinstatements=0)) > 1.1 * whole


def test_growth_scales_a_catastrophe_programme():
    storms = replace(
        STORMS, reinsurance=(layer(6e6, 4e6, rate_on_line=0.2, reinstatements=1, aggregate_deductible=1e6),)
    )
    today = Company(lines=[storms])
    doubled = today.with_steps([Step(year=1, volume=2)])
    assert doubled.expected_profit().value == pytest.approx(2 * today.expected_profit().value, rel=1e-9)


def test_the_sources_of_risk_and_the_margin_hold_with_these_terms():
    split = capital_by_source(WORKING)
    assert split.capital == pytest.approx(WORKING.required_capital(0.005, 1).value, rel=1e-6)
    assert SLIDING.with_loading(0.2).loading == pytest.approx(0.2, abs=1e-6)


@pytest.mark.parametrize(
    ("covers", "named"),
    [
        (lambda: [layer(10, 10, price=1), layer(10, 15, price=1)], "10 xs 10 and 10 xs 15"),
        (lambda: [layer(None, 10, price=1), layer(5, 50, price=1, name="Top")], "unlimited xs 10 and 'Top'"),
        (lambda: [layer(5, 5 * at, price=1) for at in range(1, 7)], "6 layers"),
        (lambda: [layer(None, 10, price=1, reinstatements=1)], "reinstatements"),
        (lambda: [layer(None, 10, price=1, aggregate_deductible=1)], "aggregate_deductible"),
        (lambda: [layer(10, 10, price=1, reinstatements=1.5)], "reinstatements"),
        (lambda: [layer(10, 10, price=1, rate_on_line=0.1)], "rate_on_line"),
        (lambda: [Cover(kind="stop_loss", retention=9, limit=9, price=1, share=0.5)], "share"),
        (lambda: [Cover(kind="quota_share", retention=0.5, commission=[[0.5, 0.1], [0.9, 0.3]])], "sliding commission"),
    ],
)
def test_impossible_terms_are_refused_by_name(covers, named):
    with pytest.raises(InvalidInput, match=named):
        one_line(*covers())


def test_terms_and_quotes_are_saved():
    storms = replace(STORMS, quotes=(layer(80e6, 80e6, rate_on_line=0.02, name="Top"),))
    scenario = Scenario(Company(lines=[storms, *SLIDING.lines]), 1e7)
    assert Scenario.from_dict(scenario.to_dict()) == scenario


def released_mutual(*quotes):
    """With ruin as the limit that binds."""
    company = reference("mutual")
    lines = [*company.lines[:-1], replace(company.lines[-1], quotes=quotes)]
    company = replace(company, lines=lines, persistence=0, requirement=20e6)
    return Scenario(company, 55e6, currency="EUR", horizon=5, target=0.005, target_ratio=1.0, breach_limit=0.5)


def test_a_higher_storm_limit_is_offered_at_no_less_than_the_least_rate_on_line():
    offered = next(x for x in advise(released_mutual()).remedies if x.cover and x.cover.raises_limit)
    assert (offered.cover.lines[0][1], offered.cover.new.retention) == ("Storms", 86e6)
    assert offered.cover.new.fixed_price >= LEAST_RATE_ON_LINE * offered.cover.new.limit
    assert 0 < offered.cost < offered.cover.new.fixed_price
    assert offered.proposal.theory("ruin_by_horizon").value <= 0.005


def test_a_quote_takes_the_place_of_the_guessed_price():
    quote = layer(80e6, 86e6, price=0.3e6, reinstatements=1)
    offered = next(x for x in advise(released_mutual(quote)).remedies if x.cover and x.cover.raises_limit)
    assert (offered.cover.is_quote, offered.cover.new) == (True, quote)
    assert offered.proposal.model.lines[-1].layers[-1] == quote
    assert not offered.proposal.model.lines[-1].quotes
