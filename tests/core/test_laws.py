"""Each law against SciPy's distributions, quadrature and its own samples."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from ruin_core.errors import InvalidInput
from ruin_core.laws import (
    Burr,
    Capped,
    Constant,
    Empirical,
    Exponential,
    Gamma,
    Hyperexponential,
    Layer,
    Lognormal,
    Mixture,
    Pareto,
    PhaseType,
    SinglePareto,
    Spliced,
    Uniform,
    Weibull,
)
from ruin_core.laws.layer import without_layer
from ruinboard.wording import LAW_SPECS

TWINS = [
    (Exponential(2), stats.expon(scale=2)),
    (Gamma(0.3, 2), stats.gamma(0.3, scale=0.5)),
    (Uniform(1, 4), stats.uniform(1, 3)),
    (Lognormal(0.2, 0.7), stats.lognorm(0.7, scale=np.exp(0.2))),
    (Pareto(6.5, 3), stats.lomax(6.5, scale=3)),
    (Weibull(1.7, 2), stats.weibull_min(1.7, scale=2)),
    (Weibull(0.7, 2), stats.weibull_min(0.7, scale=2)),
    (SinglePareto(6.5, 1.2), stats.pareto(6.5, scale=1.2)),
    (Burr(3, 2.5, 2), stats.burr12(2.5, 3, scale=2)),
    (PhaseType((1, 0), ((-2, 2), (0, -2))), stats.gamma(2, scale=0.5)),
    (Spliced(Constant(1), 1, 1, -0.2, 2), stats.genpareto(-0.2, 1, 2)),
]
EVERY_KIND = [law for law, _ in TWINS] + [
    Hyperexponential((0.9, 0.1), (0.5, 4)),
    Constant(1.5),
    Empirical((0.2, 1, 1, 2.5, 7)),
    Mixture((0.7, 0.2, 0.1), (Uniform(0, 1), Constant(2), Gamma(3, 1))),
    Mixture((0.9, 0.1), (Gamma(2, 2), Lognormal(1, 0.6))),
    Capped.of(Mixture((0.9, 0.1), (Gamma(2, 2), Pareto(1.5, 5))), 6),
    Capped.of(Pareto(1.5, 1), 6),
    Capped.of(Lognormal(5, 1), 3),
    Capped.of(Uniform(1, 4), 3),
    Capped.of(Hyperexponential((0.9, 0.1), (0.5, 4)), 5),
    Empirical((0.2, 1, 2.5, 7), (3, 0, 2, 1)),
    Spliced(Lognormal(0, 1), 2, 0.2, 0, 1.5),
    Layer(Gamma(1.5, 1), 0.7),
    Layer(SinglePareto(0.8, 1), 0.4, 6),
    without_layer(Pareto(6.5, 9), 1, 2),
]
EVERY_KIND += [spec.typical for name, spec in LAW_SPECS.items() if name not in {law.name for law in EVERY_KIND}]


def integral(function, law, start=0.0):
    edges = [start, *(k for k in law.kinks if k > start), np.inf]
    return sum(integrate.quad(function, a, b, epsabs=0, epsrel=1e-11)[0] for a, b in pairwise(edges))


@pytest.mark.parametrize(("law", "twin"), TWINS, ids=[repr(law) for law, _ in TWINS])
def test_agrees_with_scipy(law, twin):
    x, p = np.array([0, 0.3, 1.5, 3.9, 20]), np.array([1e-9, 0.2, 0.9])
    assert law.sf(x) == pytest.approx(twin.sf(x), rel=1e-12, abs=0)
    assert law.cdf(x) == pytest.approx(twin.cdf(x), rel=1e-12, abs=1e-300)
    assert law.quantile(p) == pytest.approx(twin.ppf(p), rel=1e-9, abs=0)
    assert law.isf(p) == pytest.approx(twin.isf(p), rel=1e-9)
    assert (law.mean, law.variance) == pytest.approx(twin.stats("mv"), rel=1e-12)


@pytest.mark.parametrize("law", EVERY_KIND, ids=repr)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_stop_loss_is_the_integral_of_the_tail(law, order):
    for x in (0.0, 0.7, 2.6):
        expected = integral(lambda y, x=x: order * (y - x) ** (order - 1) * law.sf(y), law, x)
        assert law.stop_loss(x, order) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("law", EVERY_KIND, ids=repr)
def test_the_tail_is_the_survival_function_and_the_stop_loss(law):
    x = np.array([0.0, 0.7, 2.6, 300.0])
    assert np.array(law.tail(x)) == pytest.approx(np.array([law.sf(x), law.stop_loss(x)]), rel=1e-11, abs=0)


@pytest.mark.parametrize("law", EVERY_KIND, ids=repr)
def test_mgf_and_tilted_samples(law):
    rng = np.random.default_rng(1)
    for r in (-2.0, -1e-7) if law.heavy_tailed else (-2.0, 1e-7, min(0.4 * law.mgf_limit, 1.5)):
        excess = r * integral(lambda y, r=r: np.exp(min(r * y, 600)) * law.sf(y), law)
        assert law.log_mgf(r) == pytest.approx(np.log1p(excess), rel=1e-8)
        tilted_mean = (law.log_mgf(r + 1e-8) - law.log_mgf(r - 1e-8)) / 2e-8
        for tilt in (r, np.array([r, r + 0.1 * abs(r)])):
            draws = law.sample_tilted(rng, tilt, (40_000, 2))[:, 0]
            assert draws.mean() == pytest.approx(tilted_mean, abs=4 * draws.std() / 200 + 1e-6)


@pytest.mark.parametrize("law", EVERY_KIND, ids=repr)
def test_samples_quantiles_and_scaling_follow_the_survival_function(law):
    draws = law.sample(np.random.default_rng(2), 40_000)
    x = law.quantile([0.1, 0.5, 0.9])
    assert (draws[:, None] > x).mean(axis=0) == pytest.approx(law.sf(x), abs=0.01)
    assert np.all(law.cdf(x) >= np.array([0.1, 0.5, 0.9]) - 1e-9)
    assert law.scaled(4).sf(4 * x) == pytest.approx(law.sf(x))
    assert law.with_mean(7).mean == pytest.approx(7)
    sums = law.sample_sums(np.random.default_rng(3), np.tile([0, 3], 20_000))
    assert not sums[::2].any()
    assert sums[1::2].mean() == pytest.approx(3 * law.mean, rel=0.03)


def test_simplifying_a_ledger_keeps_three_moments():
    law = Empirical(np.random.default_rng(4).lognormal(0, 1.5, 50_000))
    simple = law.simplified(64)
    assert simple.atoms[0].size <= 128
    assert [simple.moment(k) for k in (1, 2, 3)] == pytest.approx([law.moment(k) for k in (1, 2, 3)], rel=1e-11)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Exponential(0), "mean must be above 0"),
        (lambda: Exponential(float("nan")), "finite"),
        (lambda: Gamma("2", 1), "must be a number"),
        (lambda: Uniform(3, 3), "constant law"),
        (lambda: Pareto(1, 1), "infinite average"),
        (lambda: Hyperexponential((0.5, 0.4), (1, 2)), "add up to 1"),
        (lambda: Hyperexponential((0.5, 0.5), (1,)), "one weight a mean"),
        (lambda: Empirical(()), "one or more numbers"),
        (lambda: Empirical((1, -2)), "at least 0"),
        (lambda: Empirical(np.ones(1_000_001)), "limit is 1,000,000"),
    ],
)
def test_bad_parameters_are_refused_by_name(build, message):
    with pytest.raises(InvalidInput, match=message):
        build()
