"""Thresholds, limits and tails: noticing them, and the fits against SciPy's densities and optimisers."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from ruin_core import InvalidInput
from ruin_core.claims import fit_laws
from ruin_core.claims.choices import Choice, NoAverage, spliced_law
from ruin_core.claims.noticing import piled_limit, reporting_threshold
from ruin_core.claims.sample import Sample
from ruin_core.claims.tail import fit_tail, mean_excess

SCIPY = {
    "exponential": (stats.expon, lambda law: (law.mean,)),
    "gamma": (stats.gamma, lambda law: (law.shape, 1 / law.rate)),
    "lognormal": (stats.lognorm, lambda law: (law.sigma, math.exp(law.mu))),
    "pareto": (stats.lomax, lambda law: (law.shape, law.scale)),
    "weibull": (stats.weibull_min, lambda law: (law.shape, law.scale)),
}
THRESHOLD, LEVELS = 150.0, (3_000.0, 10_000.0)


@pytest.fixture(scope="module")
def cut():
    """Lognormal losses from a threshold on, each under one of two limits."""
    rng = np.random.default_rng(1)
    losses = rng.lognormal(7, 1.2, 600)
    losses = losses[losses > THRESHOLD]
    limits = rng.choice(LEVELS, len(losses))
    amounts = np.minimum(losses, limits)
    return amounts, limits, {fit.name: fit for fit in fit_laws(amounts, threshold=THRESHOLD, limits=limits).ranked}


@pytest.mark.parametrize("name", SCIPY)
def test_truncated_and_censored_fits_agree_with_another_optimiser(cut, name):
    amounts, limits, fits = cut
    family, parameters = SCIPY[name]

    def loss(logs):
        *shape, scale = np.exp(logs)
        exact, censored = amounts[amounts < limits], amounts[amounts == limits]
        seen = family.logpdf(exact, *shape, scale=scale).sum() + family.logsf(censored, *shape, scale=scale).sum()
        return len(amounts) * family.logsf(THRESHOLD, *shape, scale=scale) - seen

    ours = np.log(parameters(fits[name].losses))
    peak = optimize.minimize(loss, ours + 0.3, method="BFGS", jac="3-point")
    assert ours == pytest.approx(peak.x, abs=1e-3)
    assert fits[name].log_likelihood == pytest.approx(-peak.fun, abs=1e-6)


@pytest.mark.parametrize("name", SCIPY)
def test_the_law_of_what_is_paid_is_cut_at_both_ends(cut, name):
    _, limits, fits = cut
    family, parameters = SCIPY[name]
    *shape, scale = parameters(fits[name].losses)
    sizes = np.linspace(THRESHOLD, LEVELS[1], 100_001)
    tail = family.sf(sizes, *shape, scale=scale) / family.sf(THRESHOLD, *shape, scale=scale)
    tail *= np.where(sizes < LEVELS[0], 1, np.mean(limits == LEVELS[1]))
    law = fits[name].law
    assert law.mean == pytest.approx(THRESHOLD + np.trapezoid(tail, sizes), rel=1e-4)
    assert (law.sf(0.999 * THRESHOLD), law.largest) == (pytest.approx(1), LEVELS[1])


def test_the_single_pareto_agrees_with_scipy_under_censoring():
    amounts = np.minimum(stats.pareto(1.3, scale=500).rvs(300, random_state=2), 6_000)
    data = stats.CensoredData.right_censored(amounts, amounts == 6_000)
    best = fit_laws(amounts, threshold=None, limits=None).ranked[0]
    assert (best.name, best.losses.minimum, best.law.largest) == ("single_pareto", 500, 6_000)
    assert best.losses.shape == pytest.approx(stats.pareto.fit(data, floc=0, fscale=500)[0], rel=1e-4)


@pytest.mark.parametrize(("shape", "limit"), [(-0.2, math.inf), (0.5, math.inf), (1.3, math.inf), (0.5, 40)])
def test_the_tail_agrees_with_scipy(shape, limit):
    amounts = np.minimum(10 + stats.genpareto(shape, scale=5).rvs(300, random_state=3), limit)
    data = stats.CensoredData.right_censored(amounts - 10, amounts == limit)
    expected = stats.genpareto.fit(data, floc=0)[::2]
    assert fit_tail(Sample.of(np.append(amounts, [1, 2, 10]), limits=limit), 10) == pytest.approx(expected, rel=1e-3)


def test_a_tail_with_no_average_needs_a_largest_claim():
    sample = Sample.of(stats.lomax(0.5).rvs(500, random_state=4))
    with pytest.raises(NoAverage, match="largest claim that is possible"):
        spliced_law(sample, Choice("spliced", 20))
    law = spliced_law(sample, Choice("spliced", 20, largest=2 * sample.largest))
    assert (law.mean, law.largest) == pytest.approx((sample.mean, 2 * sample.largest))
    assert law.sf([1, 20]) == pytest.approx([np.mean(sample.amounts > size) for size in (1, 20)])


def test_the_mean_excess_is_that_of_the_claims_above_each_threshold():
    amounts = np.random.default_rng(5).lognormal(3, 1, 2_000).round() + 1
    found = mean_excess(Sample.of(amounts))
    above = [amounts[amounts > size * (1 + 1e-12)] - size for size in found.thresholds]
    assert found.means == pytest.approx([each.mean() for each in above])
    assert found.errors == pytest.approx([stats.sem(each) for each in above])


@pytest.mark.parametrize("count", [50, 300, 3_000])
def test_ordinary_samples_seldom_raise_an_alarm(count):
    rng = np.random.default_rng(count)
    draws = (rng.lognormal(7, 0.3, (50, count)), rng.gamma(2, 900, (50, count)), 900 * rng.pareto(2, (50, count)))
    samples = np.concatenate([*draws, 100 * np.ceil(rng.lognormal(2, 1, (50, count)))])
    assert sum(reporting_threshold(each) > 0 or piled_limit(each) < math.inf for each in samples) <= 2


def test_a_threshold_and_a_pile_are_noticed():
    rng = np.random.default_rng(6)
    for _ in range(50):
        amounts = np.minimum(25_000 * (1 + rng.pareto(1.5, 200)), 100_000)
        assert 24_000 <= reporting_threshold(amounts) <= amounts.min()
        assert piled_limit(amounts) == 100_000


def test_a_threshold_above_a_claim_is_refused():
    with pytest.raises(InvalidInput, match="smallest claim, 5"):
        fit_laws([5, 7, 9], threshold=6)


def test_claims_nearly_all_at_their_limit_still_have_a_capped_law():
    law = fit_laws([40, 100, 100, 100], limits=100).advised
    assert (law.mean, law.largest) == pytest.approx((85, 100))
