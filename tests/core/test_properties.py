"""The laws of the field, over random models and laws."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from ruin_core import NoTheory, Scenario
from ruin_core.models import MODELS
from tests.core.samples import random_scenario

seeds = st.integers(0, 10**6)
factors = st.floats(-4, 4).map(lambda power: 10**power)
few = settings(max_examples=4)


def capitals(model):
    return np.array([0.37, 1.9, 7.3, 30.1]) * model.insurer.claim_size.mean


def curve(model, capital):
    try:
        return model.ruin_probability(capital)
    except NoTheory:
        assume(False)


def assert_same(one, other):
    assert np.all(np.abs(one.value - other.value) <= one.error + other.error + 1e-9 * one.value)


@pytest.mark.parametrize("kind", MODELS)
@few
@given(seeds, st.floats(1.01, 2))
def test_ruin_is_a_probability_that_falls_with_capital_and_premium(kind, seed, rise):
    model = random_scenario(seed, kind, loadings=(-0.1, 0.05, 0.3, 1.5)).model
    now, dearer = curve(model, capitals(model)), curve(model.stressed(premium=rise), capitals(model))
    assert np.all((now.value >= 0) & (now.value <= 1) & (now.error <= 1e-3 * now.value + 1e-12))
    assert np.all(now.low[1:] <= now.high[:-1])
    assert np.all(dearer.low <= now.high)


@pytest.mark.parametrize("kind", MODELS)
@few
@given(seeds, factors)
def test_the_currency_does_not_matter(kind, seed, rate):
    model = random_scenario(seed, kind).model
    converted = model.stressed(premium=1e-4).stressed(claim_size=rate).with_loading(model.loading)
    if kind == "perturbed":  # whose noise no stress touches
        converted = replace(converted, volatility=model.volatility * rate)
    assert_same(curve(model, capitals(model)), curve(converted, capitals(model) * rate))


def in_another_time_unit(table, factor):
    """Every rate of a scenario table multiplied by the factor."""
    if isinstance(table, list):
        return [in_another_time_unit(row, factor) for row in table]
    changed = dict(table)
    for key, value in table.items():
        if key in ("premium_rate", "claim_rate", "premium_arrival_rate", "interest", "switching"):
            changed[key] = (np.array(value) * factor).tolist()
        elif key == "volatility":
            changed[key] = value * factor**0.5
        elif key in ("states", "environments", "intensities"):
            changed[key] = in_another_time_unit(value, factor)
    return changed


@pytest.mark.parametrize("kind", [kind for kind in MODELS if kind != "saturating"])  # ln(1 + t) has a unit built in
@few
@given(seeds, factors)
def test_the_time_unit_does_not_matter(kind, seed, factor):
    scenario = random_scenario(seed, kind)
    model, converted = scenario.model, Scenario.from_dict(in_another_time_unit(scenario.to_dict(), factor)).model
    if kind == "renewal":
        converted = replace(converted, waits=model.waits.scaled(1 / factor))
    assert_same(curve(model, capitals(model)), curve(converted, capitals(model)))
    if kind == "classical":
        horizon = scenario.horizon
        assert_same(
            model.ruin_by_horizon(capitals(model), horizon),
            converted.ruin_by_horizon(capitals(model), horizon / factor),
        )


@settings(max_examples=12)
@given(seeds)
def test_ruin_rises_with_the_horizon_up_to_ruin_ever(seed):
    scenario = random_scenario(seed, "classical", loadings=(-0.3, 0, 0.1, 1))
    model = scenario.model
    by_then = model.ruin_by_horizon(scenario.capital, np.array([0, 0.5, 6, 80]) / model.claim_rate)
    assert by_then.value[0] == 0
    assert np.all(by_then.low[:-1] <= by_then.high[1:])
    assert by_then.value[-1] <= model.ruin_probability(scenario.capital).value
