"""The mixture law in every model, and a company's averages."""

import numpy as np
import pytest

from ruin_core import (
    Company,
    Empirical,
    Exponential,
    Hyperexponential,
    InvalidInput,
    Line,
    Lognormal,
    Pareto,
    Scenario,
    Simulation,
)
from ruin_core.decisions.as_company import with_ordinary_bad_years
from ruin_core.laws import Mixture
from ruin_core.models import MODELS
from tests.core.samples import POLISH, classical

TWO_EXPONENTIALS = Mixture((0.8, 0.2), (Exponential(0.5), Exponential(3)))
TABLE_AND_TAIL = Mixture((0.9, 0.1), (Empirical((0.2, 0.5, 1.1)), Pareto(2.5, 6)))


@pytest.mark.parametrize("kind", MODELS)
def test_a_mixture_of_exponentials_has_the_closed_form_answer(kind):
    capitals = np.array([0, 4, 60.0])
    mixed, closed = (
        MODELS[kind].like(classical(law, 0.3), 20).ruin_probability(capitals)
        for law in (TWO_EXPONENTIALS, Hyperexponential((0.8, 0.2), (0.5, 3)))
    )
    assert mixed.value == pytest.approx(closed.value, rel=1e-5)


@pytest.mark.parametrize("kind", ["classical", "renewal", "regimes"])
def test_a_table_beside_a_heavy_tail_agrees_with_simulation(kind):
    model = MODELS[kind].like(classical(TABLE_AND_TAIL, 0.4), 20)
    found = Simulation(model, 2000).ruin_probability(100)
    assert abs(found.value - model.ruin_probability(100).value) < 3.5 * found.error < 0.3 * found.value


def test_quantiles_invert_the_tail_and_land_on_atoms():
    tails = np.geomspace(1e-200, 0.05, 30)
    assert TABLE_AND_TAIL.sf(TABLE_AND_TAIL.isf(tails)) == pytest.approx(tails, rel=1e-8, abs=0)
    assert TABLE_AND_TAIL.quantile([0.2, 0.5, 0.8]).tolist() == [0.2, 0.5, 1.1]


def test_a_mixture_is_saved_and_a_nested_one_refused():
    scenario = Scenario(classical(TABLE_AND_TAIL, 0.1), 5)
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    table = scenario.to_dict()
    table["claim_size"]["laws"][0] = dict(scenario.to_dict()["claim_size"])
    with pytest.raises(InvalidInput, match="cannot hold another"):
        Scenario.from_dict(table)


def test_a_companys_averages_are_its_lines_as_one_book():
    lines = [
        Line(name="Small", premium=200, expenses=0.25, claim_rate=90, claim_size=Exponential(1)),
        Line(name="Large", premium=100, expenses=0.1, claim_rate=10, claim_size=Exponential(8)),
    ]
    averages = Company(lines=lines).averages
    assert (averages.premium_rate, averages.claim_rate, averages.claim_size.mean) == pytest.approx((240, 100, 1.7))
    assert with_ordinary_bad_years(POLISH, 365).averages.claim_size == POLISH.claim_size


def test_ordinary_bad_years_triple_the_need_of_a_mid_size_insurer():
    insurer = classical(Lognormal(6.654299417, 1.683215181), 0.05, 25_000)
    assert with_ordinary_bad_years(insurer, 1).required_capital(0.005, 1).value == pytest.approx(12_978_222, rel=1e-3)
