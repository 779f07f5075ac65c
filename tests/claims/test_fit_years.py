"""Counts and sizes by year, on ledgers whose growth and spread are known."""

import numpy as np
import pandas as pd
import pytest

from ruin_core.claims import Ledger, check_arrivals
from ruin_core.claims.history import history_of
from ruin_core.claims.trends import count_trend, frequency_spread


def ledger(start, daily_rates, rng, inflation=0.0):
    days = np.repeat(np.arange(len(daily_rates)), rng.poisson(daily_rates))
    amounts = rng.lognormal(7, 1, len(days)) * (1 + inflation) ** (days / 365.25)
    return Ledger(amounts, np.datetime64(start) + days, "", "", "", "amount", "date", pd.DataFrame(), ())


def test_part_years_are_not_taken_for_growth():
    past = history_of(ledger("2020-07-02", np.full(1_370, 20), np.random.default_rng(1)))
    assert [year.share for year in past.years] == pytest.approx([0.5, 1, 1, 1, 0.25], abs=0.005)
    assert [year.yearly_claims for year in past.years] == pytest.approx([7_305] * 5, rel=0.06)
    assert past.recent_claims == pytest.approx(7_300, rel=0.04)
    assert (past.count_trend.is_clear, past.size_trend.is_clear, past.frequency_cv) == (False, False, None)


def test_growth_and_inflation_are_measured():
    rates = 10 * 1.15 ** (np.arange(2_300) / 365.25)
    past = history_of(ledger("2018-05-01", rates, np.random.default_rng(2), inflation=0.06))
    assert (past.count_trend.rate, past.size_trend.rate) == pytest.approx((0.15, 0.06), abs=0.01)
    assert past.frequency_cv.value < 0.02


@pytest.mark.parametrize(("first", "last", "days"), [(0.05, 0.5, 1_800), (1, 3, 700), (300, 200, 365), (5, 60, 365)])
def test_growth_is_not_called_bursts(first, last, days):
    rng = np.random.default_rng(3)
    found = [check_arrivals(ledger("2020-01-06", np.geomspace(first, last, days), rng).dates) for _ in range(20)]
    assert [each.pattern for each in found].count("trend") >= 19
    growth = np.median([each.trend for each in found])
    assert 1 + growth == pytest.approx((last / first) ** (365 / days), rel=0.05)


@pytest.mark.parametrize(("cv", "growth"), [(0.0, 0.1), (0.1, 0.0), (0.1, 0.2)])
def test_the_spread_of_the_rate_is_net_of_trend_and_of_poisson_noise(cv, growth):
    rng, times, whole = np.random.default_rng(4), np.arange(10.0), np.ones(10)
    found = []
    for _ in range(200):
        levels = rng.gamma(cv**-2, cv**2, 10) if cv else 1
        counts = rng.poisson(300 * (1 + growth) ** times * levels).astype(float)
        found.append(frequency_spread(times, counts, whole, count_trend(times, counts, whole)))
    assert np.median([each.value for each in found]) == pytest.approx(cv, abs=0.01)
    assert sum(each.low <= cv <= each.high for each in found) >= 180
