"""The bootstrap, on exponential claims, where the truth is known in closed form."""

import math

import numpy as np
import pytest
from scipy import stats

from ruin_core import Classical, Exponential, InvalidInput
from ruin_core.claims import bootstrap, fit_laws

PREMIUM, CAPITAL, TARGET = 1.5, 12.0, 0.005
TRUE_CHANCE = math.exp(-CAPITAL / 3) / PREMIUM
TRUE_CAPITAL = -3 * math.log(TARGET * PREMIUM)


def interval(days, seed, law=None, **options):
    """From a ledger of one claim a day, of mean 1."""
    rng = np.random.default_rng(seed)
    amounts = rng.exponential(size=rng.poisson(days))
    fitted = law(amounts) if law else Exponential(amounts.mean())
    insurer = Classical(premium_rate=PREMIUM, claim_rate=len(amounts) / days, claim_size=fitted)
    return bootstrap(amounts, insurer, CAPITAL, TARGET, **{"resamples": 39, "seed": seed} | options)


def test_the_intervals_cover_the_truth_about_95_times_in_100():
    found = [interval(400, seed) for seed in range(80)]
    chances, capitals = (
        np.array([getattr(each, name) for each in found]) for name in ("ruin_probability", "required_capital")
    )
    for ends, truth in ((chances, TRUE_CHANCE), (capitals, TRUE_CAPITAL)):
        assert 70 <= np.sum((ends[:, 0] <= truth) & (truth <= ends[:, 1])) < 80


def test_a_hundred_times_the_claims_give_a_tenth_of_the_width():
    narrow, wide = (np.ptp(interval(days, 1, resamples=399).required_capital) for days in (200_000, 2_000))
    assert wide / narrow == pytest.approx(10, rel=0.25)


def test_a_short_ledger_cannot_rule_out_certain_ruin():
    insurer = Classical(premium_rate=1.1, claim_rate=1, claim_size=Exponential(1))
    found = bootstrap([1.0] * 25, insurer, CAPITAL)
    assert found.unprofitable == pytest.approx(stats.poisson(25).sf(27), abs=0.1)
    assert (found.ruin_probability[1], found.required_capital[1]) == (1, math.inf)


@pytest.mark.parametrize("name", ["empirical", "hyperexponential"])
def test_laws_that_can_mimic_the_true_one_give_nearly_its_interval(name):
    seen = []
    found = interval(3_000, 0, lambda amounts: fit_laws(amounts).laws[name], progress=seen.append)
    assert found.required_capital == pytest.approx(interval(3_000, 0).required_capital, rel=0.1)
    assert seen == [index / 39 for index in range(39)]


def test_too_few_resamples_are_refused():
    with pytest.raises(InvalidInput, match="39 to"):
        interval(50, 0, resamples=10)
