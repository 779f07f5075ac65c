"""The fits against SciPy's own estimators and densities, and the two checks on invented data."""

import numpy as np
import pytest
from scipy import stats

from ruin_core.claims import check_arrivals, fit_laws
from ruin_core.claims.ranking import fit_law, missed_tail
from ruin_core.errors import InvalidInput, NoAnswer

SCIPY = {
    "exponential": (stats.expon, lambda law: (0, law.mean)),
    "gamma": (stats.gamma, lambda law: (law.shape, 0, 1 / law.rate)),
    "lognormal": (stats.lognorm, lambda law: (law.sigma, 0, np.exp(law.mu))),
    "pareto": (stats.lomax, lambda law: (law.shape, 0, law.scale)),
    "weibull": (stats.weibull_min, lambda law: (law.shape, 0, law.scale)),
}


def by_name(amounts):
    return {fit.law.name: fit for fit in fit_laws(amounts).ranked}


@pytest.mark.parametrize("count", [200, 5_000])
@pytest.mark.parametrize("name", SCIPY)
def test_estimates_and_likelihood_agree_with_scipy(name, count):
    amounts = np.random.default_rng(1).lognormal(1, 1.1, count)
    family, parameters = SCIPY[name]
    fit = by_name(amounts)[name]
    assert parameters(fit.law) == pytest.approx(family.fit(amounts, floc=0), rel=1e-4)
    assert fit.log_likelihood == pytest.approx(family.logpdf(amounts, *parameters(fit.law)).sum(), rel=1e-10)
    assert fit.aic == pytest.approx(2 * (len(parameters(fit.law)) - 1) - 2 * fit.log_likelihood)


@pytest.mark.parametrize("count", [300, 5_000])
def test_hyperexponential_agrees_with_expectation_maximisation(count):
    rng = np.random.default_rng(2)
    amounts = rng.exponential(rng.choice([1.0, 12.0], count, p=[0.8, 0.2]))
    weights, means = np.array([0.5, 0.5]), np.array([1.0, 5.0])
    for _ in range(500):
        density = weights * stats.expon.pdf(amounts[:, None], scale=means)
        shares = density / density.sum(axis=1, keepdims=True)
        weights, means = shares.mean(axis=0), amounts @ shares / shares.sum(axis=0)
    fit = by_name(amounts)["hyperexponential"]
    assert (*fit.law.weights, *fit.law.means) == pytest.approx((*weights, *means), rel=1e-5)
    assert fit.aic == pytest.approx(6 - 2 * np.log(density.sum(axis=1)).sum(), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("gamma", stats.gamma(3)),
        ("lognormal", stats.lognorm(2)),
        ("pareto", stats.lomax(1.8)),
        ("uniform", stats.uniform(10, 12)),
        ("weibull", stats.weibull_min(0.5)),
    ],
)
@pytest.mark.parametrize("unit", [1e-3, 1e9])
def test_the_true_law_ranks_first_at_any_scale_and_keeps_its_tail(name, source, unit):
    best = fit_laws(unit * source.rvs(3_000, random_state=3)).ranked[0]
    assert (best.law.name, best.missed_tail) == (name, None)
    assert best.law.quantile(0.9) == pytest.approx(unit * source.ppf(0.9), rel=0.15)


def test_a_lognormal_body_with_a_power_tail_brings_a_warning():
    amounts = stats.pareto(1.3).rvs(2_000, random_state=4)
    best = fit_laws(amounts).ranked[0]
    assert best.law.name == "lognormal"
    assert (best.missed_tail.size, best.missed_tail.observed) == (amounts.max(), 1)
    assert best.missed_tail.expected < 1e-3


def test_a_right_law_seldom_brings_the_warning():
    rng = np.random.default_rng(5)
    samples = np.sort(rng.lognormal(0, 1, (1_000, 300)))
    laws = (fit_law("lognormal", sample, np.full(300, 1 / 300))[0] for sample in samples)
    assert sum(missed_tail(law, sample) is not None for law, sample in zip(laws, samples, strict=True)) <= 20


def test_laws_without_a_usable_fit_are_listed_with_the_reason():
    narrow = fit_laws(np.linspace(10, 22, 50))
    assert narrow.not_fitted.keys() == {"pareto", "hyperexponential"}
    assert not narrow.suggests_infinite_mean

    wild = fit_laws(stats.lomax(0.7).rvs(2_000, random_state=6))
    assert "infinite" in wild.not_fitted["pareto"]
    assert wild.suggests_infinite_mean

    assert list(fit_laws([500] * 9).laws) == ["exponential", "empirical"]


@pytest.mark.parametrize("seed", range(40))
def test_awkward_samples_give_finite_fits(seed):
    rng = np.random.default_rng(seed)
    spread = 10 ** rng.uniform(-6, 1)
    amounts = rng.choice(np.clip(rng.lognormal(5, spread, rng.integers(2, 30)), 1e-9, 1e18), rng.integers(5, 3_000))
    fits = fit_laws(amounts)
    assert len(fits.ranked) + len(fits.not_fitted) == 7
    assert np.isfinite([fit.aic for fit in fits.ranked]).all()


@pytest.mark.parametrize("amounts", [[1], [1, 2, 3, 4, 0], [1, 2, 3, 4, np.nan]])
def test_unusable_amounts_are_refused(amounts):
    with pytest.raises(InvalidInput):
        fit_laws(amounts)


def arrivals(daily_counts):
    return check_arrivals(np.repeat(np.datetime64("2022-01-03") + np.arange(len(daily_counts)), daily_counts))


def test_poisson_arrivals_pass_even_with_closed_weekends():
    rng = np.random.default_rng(7)
    patterns = [arrivals(rng.poisson(np.tile([3, 3, 3, 3, 3, 0, 0], 100))).pattern for _ in range(200)]
    assert patterns.count("poisson") >= 192


def test_clustered_arrivals_point_to_the_model_that_has_them():
    rng = np.random.default_rng(8)
    bursts = arrivals(np.bincount(np.cumsum(rng.gamma(0.2, 1 / 0.8, 4_000)).astype(int)))
    spells = arrivals(rng.poisson(np.repeat(np.tile([2, 5], 6), 90)))
    regular = arrivals(np.bincount(np.cumsum(rng.gamma(4, 1 / 16, 4_000)).astype(int)))
    assert [(found.pattern, found.better_model) for found in (bursts, spells, regular)] == [
        ("bursts", "renewal"),
        ("spells", "regimes"),
        ("regular", "renewal"),
    ]
    assert bursts.dispersion == pytest.approx(1 / 0.2, rel=0.3)  # the squared variation of the waits


def test_too_little_or_too_coarse_data_is_not_judged():
    with pytest.raises(NoAnswer, match="30 claims"):
        arrivals([1] * 20)
    with pytest.raises(NoAnswer, match="by month"):
        check_arrivals(np.repeat(np.arange("2022-01", "2024-01", dtype="datetime64[M]"), 9).astype("datetime64[D]"))
