"""The accounts, the splits of capital and the starting values."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ruin_core import company as library
from ruin_core.company import Company, Cover, Dividends, Investments
from ruin_core.laws import Gamma
from tests.company.companies import one_line

SMALL = one_line(
    Gamma(2, 2),
    200,
    270,
    expenses=0.2,
    frequency_cv=0.08,
    reserves=150,
    reserve_cv=0.07,
    reinsurance=[Cover(kind="quota_share", retention=0.8, loading=0.1)],
    requirement=30,
    cost_cv=0.03,
    inflation=0.03,
    tax=0.2,
    dividends=Dividends(payout=0.3, ceiling=150),
    investments=Investments(amount=300, mean_return=0.02, volatility=0.03),
)
STOP_LOSS = Cover(kind="stop_loss", retention=230, limit=20, loading=0.5)
COVERED = replace(SMALL, lines=[replace(SMALL.lines[0], reinsurance=[STOP_LOSS])], cost_cv=0)


@pytest.mark.parametrize("split", [library.capital_by_line, library.capital_by_source])
@pytest.mark.parametrize("company", [SMALL, COVERED], ids=["quota share", "stop loss"])
def test_shares_add_up_to_the_capital(split, company):
    found = split(company)
    assert sum(part.share for part in found.parts) == pytest.approx(found.unexpected_loss)
    assert found.capital == pytest.approx(company.required_capital(0.005, 1).value, rel=1e-3)
    assert found.diversification > 0


def test_a_line_alone_is_a_company_of_that_line():
    alone = replace(SMALL, investments=None)
    expected = alone.required_capital(0.005, 1).value + alone.expected_profit().value
    assert library.capital_by_line(SMALL).parts[0].alone == pytest.approx(expected, rel=1e-3)


def test_the_closing_capital_is_the_mean_of_the_fan():
    accounts = library.expected_accounts(SMALL, 140, 3)
    fan = library.capital_fan(SMALL, 140, 3, (np.arange(99) + 0.5) / 99)
    means = np.mean([quantile.value for quantile in fan.quantiles], axis=0)
    assert [year.closing_capital for year in accounts] == pytest.approx(means, rel=1e-3)
    assert accounts[0].result == pytest.approx(SMALL.expected_profit().value)


def test_starting_values_spread_like_the_standard_formula():
    line = library.line_from_report("Homes", "property", 1e7, 0.6, 0.3, 4e6, 5000, cost_cv=0.04)
    assert Company(lines=[line]).expected_profit().value == pytest.approx(1e6)
    mean = line.claim_rate * line.claim_size.mean
    square = (1 + 0.04**2) * (mean**2 * (1 + line.frequency_cv**2) + line.claim_rate * line.claim_size.moment(2))
    assert math.sqrt(square - mean**2) == pytest.approx(0.08 * 1e7)
    assert (1 + 0.04**2) * (1 + line.reserve_cv**2) - 1 == pytest.approx(0.1**2)
