"""What must hold for every company, and what is refused."""

import doctest
import gc
import importlib
import math
import pkgutil
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import ruin_core.company
from ruin_core.company import Company, Cover, Dividends, Investments, Step, capital_fan
from ruin_core.company.accounts import expected_capitals, least_expected_capitals
from ruin_core.company.theory import tabulation
from ruin_core.company.theory.chain import failure_curve
from ruin_core.company.theory.even_table import EvenTable, area, with_true_areas
from ruin_core.company.theory.exposure import Exposure
from ruin_core.company.theory.forward import closings
from ruin_core.company.theory.quantiles import loss_quantile, rough_quantiles
from ruin_core.company.theory.window import Window
from ruin_core.company.theory.years import Course
from ruin_core.errors import InvalidInput, NoAnswer
from ruin_core.laws import Empirical, Exponential, Gamma, Lognormal, Pareto, SinglePareto, Uniform
from tests.company.companies import one_line, random_company, reference

MUTUAL = reference("mutual")


def assert_same(first, second):
    assert abs(first.value - second.value) <= first.error + second.error


def in_currency(company, rate):
    def converted(record, *names):
        return replace(record, **{name: getattr(record, name) * rate for name in names if getattr(record, name)})

    def line_converted(line):
        covers = [
            cover if cover.kind == "quota_share" else converted(cover, "retention", "limit", "price")
            for cover in line.reinsurance
        ]
        return replace(
            converted(line, "premium", "reserves"), claim_size=line.claim_size.scaled(rate), reinsurance=covers
        )

    return replace(
        converted(company, "requirement"),
        lines=[line_converted(line) for line in company.lines],
        dividends=converted(company.dividends, "ceiling"),
        investments=converted(company.investments, "amount"),
    )


@pytest.mark.parametrize("rate", [1e-12, 1e9])
def test_the_currency_changes_nothing(rate):
    assert_same(in_currency(MUTUAL, rate).breach_by_horizon(75e6 * rate, 2), MUTUAL.breach_by_horizon(75e6, 2))


def test_the_order_of_lines_and_treaties_changes_nothing():
    assert_same(replace(MUTUAL, lines=MUTUAL.lines[::-1]).ruin_by_horizon(3e7, 2), MUTUAL.ruin_by_horizon(3e7, 2))
    captive = reference("captive")
    [line] = captive.lines
    turned = replace(captive, lines=[replace(line, reinsurance=line.reinsurance[::-1])])
    assert_same(turned.ruin_by_horizon(1e6, 2), captive.ruin_by_horizon(1e6, 2))


def test_splitting_a_line_without_frequency_shock_changes_nothing():
    cover = Cover(kind="excess_of_loss", retention=30, limit=100, loading=0.3)
    whole = one_line(Lognormal(0, 1.5), 1000, 3400, reinsurance=[cover], cost_cv=0.05, growth=0.05)
    parts = [replace(whole.lines[0], claim_rate=1000 * share, premium=3400 * share) for share in (0.3, 0.7)]
    assert_same(replace(whole, lines=parts).ruin_by_horizon(900, 3), whole.ruin_by_horizon(900, 3))


@settings(max_examples=20)
@given(
    law=st.sampled_from([Gamma(2, 2), Pareto(1.2, 0.2), Lognormal(-1, 2**0.5), Empirical((0.1, 0.4, 2.5))]),
    rate=st.sampled_from([30.0, 1e3, 1e6]),
    margin=st.floats(-0.3, 0.3),
    cost_cv=st.sampled_from([0, 0.05]),
    tax=st.floats(0, 1),
    inflation=st.floats(-0.1, 0.2),
    horizon=st.integers(1, 6),
)
def test_ruin_falls_with_capital_and_premium_and_rises_with_time(law, rate, margin, cost_cv, tax, inflation, horizon):
    company = one_line(law, rate, rate * (1 + margin), frequency_cv=0.1, cost_cv=cost_cv, tax=tax, inflation=inflation)
    capitals = rate * np.array([0, 0.1, 0.5, 2, 50])
    found = company.ruin_by_horizon(capitals, horizon)
    assert ((found.low >= 0) & (found.low <= found.value) & (found.value <= found.high) & (found.high <= 1)).all()
    assert (found.low[1:] <= found.high[:-1]).all()
    assert (company.stressed(premium=1.02).ruin_by_horizon(capitals, horizon).low <= found.high).all()
    assert (company.ruin_by_horizon(capitals, horizon + 1).high >= found.low).all()


def test_sliders_need_no_new_transform(monkeypatch):
    replace(MUTUAL, dividends=None).ruin_by_horizon(1e13, 2)
    monkeypatch.setattr(tabulation, "loss_transforms", None)
    lines = [replace(line, expenses=0.1, premium=2 * line.premium) for line in MUTUAL.lines]
    replace(MUTUAL, lines=lines, tax=0.3, inflation=0.1, dividends=Dividends(payout=0.9)).ruin_by_horizon(1e10, 2)


@pytest.mark.parametrize("premium", [0, 130, 5000])
@pytest.mark.parametrize("ceiling", [None, 150])
def test_tables_that_end_once_a_loss_is_fatal_give_the_chances_of_whole_ones(premium, ceiling):
    dividends = Dividends(payout=0.3, ceiling=ceiling)
    company = one_line(Pareto(1.2, 0.2), 100, premium, cost_cv=0.05, inflation=-0.1, dividends=dividends)
    course, reach = Course.of(company, 4, [40] * 4), 3000
    short, whole = course.years(reach), course.years(np.inf)
    assert short[0].change.loss.amounts[-1] < whole[0].change.loss.amounts[-1] / 1000
    capitals = np.linspace(0, reach, 31)
    found, expected = (failure_curve(years, reach, 2048)(capitals) for years in (short, whole))
    assert found == pytest.approx(expected, rel=1e-7)
    assert [year.change for year in course.years(reach)] == [year.change for year in short]


@pytest.mark.parametrize("ceiling", [None, 400])
def test_the_errors_of_a_long_plan_are_as_promised_and_cover_a_far_finer_grid(ceiling):
    dividends = Dividends(payout=0.3, ceiling=ceiling)
    company = one_line(Pareto(2.2, 1.2), 100, 125, cost_cv=0.04, frequency_cv=0.1, growth=0.03, dividends=dividends)
    capital = company.required_capital(0.02, 10)
    chance = company.ruin_by_horizon(capital.value, 10)
    finest = failure_curve(Course.of(company, 10).years(2 * capital.value), 2 * capital.value, 1 << 14)
    assert finest(capital.high) < 0.02 < finest(capital.low)
    assert chance.low < finest(capital.value) < chance.high
    assert capital.error < 1e-3 * capital.value
    assert chance.error < 3e-3 * chance.value


def test_a_window_leaves_a_law_that_it_resolves_unblurred_and_knows_an_atom():
    window = Window(0.0, 100.0, 256)
    normal = np.exp(-30 * window.arguments + window.arguments**2 / 2)
    assert window.resolves(normal)
    assert not window.resolves(0.999 * normal + 0.001 * np.exp(-30 * window.arguments))
    found = window.survival(normal, 1000, 1.0, is_resolved=True)[:875]
    assert found == pytest.approx(stats.norm.sf(np.arange(875) / 10, 30), abs=1e-10)


def test_an_even_table_reads_a_parabola_exactly_and_keeps_its_area():
    rows, between = np.linspace(2, 5, 7), np.linspace(2, 5, 50)
    assert EvenTable(2, 0.5, rows**2)(between) == pytest.approx(between**2, rel=1e-14)
    assert EvenTable(2, 0.5, rows**2)(np.array([0.0, 9.0])).tolist() == [4, 25]
    assert np.trapezoid(with_true_areas(rows**2), rows) == pytest.approx((5**3 - 2**3) / 3, rel=1e-14)
    assert area(np.exp(rows)) == pytest.approx(np.trapezoid(with_true_areas(np.exp(rows))), rel=1e-14)


@pytest.mark.parametrize("payout", [0, 0.4, 0.68, 0.97, 1])
@pytest.mark.parametrize("ceiling", [None, 150e6])
def test_the_errors_of_a_breach_and_of_the_fan_cover_a_far_finer_grid(payout, ceiling):
    company = replace(MUTUAL, dividends=Dividends(payout=payout, ceiling=ceiling))
    capitals, course = np.linspace(2e7, 14e7, 25), Course.of(company, 3, [x.larger for x in company.requirements(3)])
    found = company.breach_by_horizon(capitals, 3)
    assert (abs(failure_curve(course.years(14e7), 14e7, 1 << 13)(capitals) - found.value) <= found.error).all()
    fan = capital_fan(company, 9e7, 3, levels=[0.005, 0.05, 0.25])
    finest = closings(course.years(9e7, 3e8), 9e7, 0.005, 1 << 13)[-1].quantiles(np.array(fan.levels))
    assert all(abs(each.value[-1] - true) <= each.error[-1] for each, true in zip(fan.quantiles, finest, strict=True))


@pytest.mark.parametrize("payout", [0.999, 1])
@pytest.mark.parametrize("growth", [0.03, 0.1])
def test_the_errors_cover_a_far_finer_grid_where_capital_cannot_rise_but_its_floor_does(payout, growth):
    company = replace(MUTUAL, growth=growth, dividends=Dividends(payout=payout))
    capitals, course = np.linspace(6e7, 14e7, 41), Course.of(company, 4, [x.larger for x in company.requirements(4)])
    found = company.breach_by_horizon(capitals, 4)
    assert (abs(failure_curve(course.years(14e7), 14e7, 1 << 13)(capitals) - found.value) <= found.error).all()


def test_a_fan_whose_middle_is_one_amount_has_small_errors_in_its_tail():
    company = one_line(Gamma(2, 2), 100, 125, dividends=Dividends(payout=1), plan=[Step(year=2, capital=5)])
    tail, middle = capital_fan(company, 50, 3, levels=[0.005, 0.5]).quantiles
    assert middle.value == pytest.approx([50, 55, 55], abs=0.01)
    assert (tail.error < 0.01 * (middle.value - tail.value)).all()


@pytest.mark.parametrize("payout", [0.9, 1])
@pytest.mark.parametrize("growth", [-0.2, 0, 0.3])
def test_a_breach_with_little_or_no_profit_kept_agrees_with_a_plain_loop(payout, growth):
    company = one_line(Gamma(2, 2), 100, 108, growth=growth, requirement=20, dividends=Dividends(payout=payout))
    rng, capital, breached = np.random.default_rng(3), np.full(400_000, 48.0), False
    for year, required in enumerate(company.requirements(3)):
        size = (1 + growth) ** year
        result = 108 * size - rng.gamma(2 * rng.poisson(100 * size, capital.size), 0.5)
        capital += np.where(result > 0, (1 - payout) * result, result)
        breached |= capital < required.larger
    spread = breached.std() / math.sqrt(capital.size)
    assert company.breach_by_horizon(48, 3).value == pytest.approx(breached.mean(), abs=4 * spread)


@pytest.mark.parametrize("commission", [0.25, [[0.5, 0.4], [0.9, 0.1]]], ids=["flat", "sliding"])
def test_prices_that_share_their_claims_each_keep_their_own_profit(commission):
    claims = np.random.default_rng(1).gamma(np.random.default_rng(2).poisson(100, 200_000) * 2, 0.5)
    cover = Cover(kind="quota_share", retention=0.6, commission=commission)
    for premium in (110, 150, 190):
        rate = np.interp(claims / premium, *np.transpose(cover.slide))
        results = (0.6 + 0.4 * rate) * premium - 0.6 * claims
        profit = one_line(Gamma(2, 2), 100, premium, reinsurance=[cover]).expected_profit()
        assert profit.value == pytest.approx(results.mean(), abs=4 * results.std() / math.sqrt(results.size))


def test_observed_claims_are_not_kept_alive():
    law, cover = Empirical((1.0, 2.5, 7.25)), Cover(kind="excess_of_loss", retention=5, loading=0.3)
    company = one_line(law, 500, 2000, cost_cv=0.05, reinsurance=[cover])
    company = replace(company, lines=[*one_line(Gamma(2, 2), 10, 12).lines, replace(company.lines[0], name="Own")])
    company.ruin_by_horizon(100, 1)
    company.required_capital(0.005, 2)
    watcher = weakref.ref(law)
    del law, company
    gc.collect()
    assert watcher() is None


def test_income_claims_and_loading_agree():
    profit = MUTUAL.expected_income - MUTUAL.expected_claims + MUTUAL.investments.mean_earnings
    assert MUTUAL.expected_profit().value == pytest.approx(profit)
    repriced = MUTUAL.with_loading(0.25)
    assert (repriced.loading, repriced.expected_claims) == pytest.approx((0.25, MUTUAL.expected_claims))


def test_the_estimate_serves_as_the_requirement():
    estimated = replace(MUTUAL, requirement=None)
    entered = replace(MUTUAL, requirement=estimated.solvency_requirement().value)
    assert_same(estimated.breach_by_horizon(6e7, 2), entered.breach_by_horizon(6e7, 2))


def test_no_capital_is_enough_under_a_low_ceiling():
    company = one_line(Exponential(1), 100, 105, dividends=Dividends(ceiling=20))
    with pytest.raises(NoAnswer, match="ceiling"):
        company.required_capital(0.005, 3)
    assert company.ruin_by_horizon(company.required_capital(0.005, 1).high, 1).value <= 0.005


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Company(lines=[]), "lines must be a list of 1 to 20"),
        (lambda: replace(MUTUAL, tax=19), "tax must be at most 1"),
        (lambda: replace(MUTUAL.lines[0], expenses=24), "Line 'Motor liability': expenses"),
        (lambda: replace(MUTUAL.lines[0], segment="propety"), "Did you mean 'property'"),
        (lambda: replace(MUTUAL.lines[0], reinsurance=MUTUAL.lines[0].reinsurance * 2), "overlap"),
        (lambda: Cover(kind="stop_loss", retention=1), "loading or price"),
        (lambda: Cover(kind="quota_share", retention=70, loading=0), "Write 70% as 0.7"),
        (lambda: Cover(kind="quota_share", retention=0.7, loading=0, limit=1), "takes no limit"),
        (lambda: Investments(volatility=-1), "volatility"),
        (lambda: MUTUAL.ruin_by_horizon(1, 2.5), "whole number from 1 to 30"),
        (lambda: MUTUAL.ruin_by_horizon(-1, 2), "capital"),
        (lambda: MUTUAL.required_capital(0, 2), "target"),
    ],
)
def test_bad_input_is_refused_by_name(build, message):
    with pytest.raises(InvalidInput, match=message):
        build()


def test_the_docstring_examples_run():
    found = pkgutil.walk_packages(ruin_core.company.__path__, "ruin_core.company.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in found]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_a_window_gives_the_same_law_between_its_steps():
    window = Window(-5.0, 100.0, 256)
    normals = np.exp(-np.outer([30, 60], window.arguments) + np.outer([1, 9], window.arguments**2) / 2)
    amounts = np.random.default_rng(0).uniform(-5, 82, 500)
    exact = stats.norm.sf(amounts[:, None], [25, 55], [1, 3])
    assert window.survival_at(normals, amounts, np.ones(2), True) == pytest.approx(exact, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("retention", [3.0, 6.0, 7.3, 11.0])
def test_a_retention_between_two_steps_costs_no_accuracy(retention):
    """Events of 0 to 20, at most one in all but a millionth of the years, beside a normal result."""
    rate, cover = 1e-3, Cover(kind="excess_of_loss", retention=retention, price=0)
    company = one_line(Uniform(0, 20), rate, 0, reinsurance=[cover], investments=Investments(amount=20, volatility=0.1))
    losses = np.linspace(0, 12, 25)
    sizes = np.minimum((np.arange(2000) + 0.5) / 100, retention)
    totals = [np.zeros(1), sizes, np.add.outer(sizes[2::5], sizes[2::5]).ravel()]
    given = [stats.norm.sf(losses[:, None] - each, scale=2).mean(axis=1) for each in totals]
    law = tabulation.loss_law(Exposure.of(company.year(1)))
    assert law.sf(losses) == pytest.approx(stats.poisson.pmf([0, 1, 2], rate) @ given, rel=1e-4, abs=3e-10)


@pytest.mark.parametrize("rate", [0.2, 0.5, 2.0])
def test_a_quantile_that_is_a_count_of_retentions_is_exact(rate):
    cover = Cover(kind="excess_of_loss", retention=6, price=0)
    company = one_line(SinglePareto(1.5, 7), rate, 0, reinsurance=[cover])
    found = company.required_capital(0.005, 1)
    assert found.value == pytest.approx(6 * stats.poisson.isf(0.005, rate), rel=1e-6)
    assert found.error < 1e-5


@pytest.mark.parametrize("seed", range(6))
def test_a_rough_quantile_is_near_enough_to_rank_by(seed):
    exposure = Exposure.of(random_company(seed).year(1))
    exact = [loss_quantile(exposure, chance).value for chance in (0.001, 0.01)]
    assert rough_quantiles(exposure, 0.001, 0.01) == pytest.approx(exact, abs=2e-3 * (exact[0] - exact[1]))


@settings(max_examples=25)
@given(
    capital=st.floats(0, 300e6),
    ceiling=st.floats(50e6, 250e6),
    payout=st.floats(0, 1),
    inflation=st.floats(-0.1, 0.2),
    raised=st.floats(-40e6, 40e6),
)
def test_the_quick_bound_is_never_above_the_expected_capital(capital, ceiling, payout, inflation, raised):
    dividends = Dividends(payout=payout, ceiling=ceiling)
    company = replace(MUTUAL, dividends=dividends, inflation=inflation, plan=[Step(year=2, capital=raised)])
    assert (least_expected_capitals(company, capital, 4) <= expected_capitals(company, capital, 4) + 1e4).all()
