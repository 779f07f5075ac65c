"""Seeded insurers of 1,000 to 1,000,000 claims a year: the figures give their targets back, and agree with each other.

RUINBOARD_SWEEP sets how many a model; a wider sweep is for a spare hour.
"""

import os
from dataclasses import replace

import pytest

from ruin_core import NoAnswer
from ruin_core.decisions import remedies
from ruin_core.decisions.assessment import assess
from ruin_core.decisions.calculator import AtOnce, Sampling, answered
from ruin_core.decisions.insurer import Prices
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.decisions.pricing import Pricing
from ruin_core.estimate import Whole
from ruin_core.models import MODELS
from ruinboard.content import ruin
from ruinboard.content.claim_by_claim import frontier
from tests.core.samples import large_book

SEEDS = range(int(os.environ.get("RUINBOARD_SWEEP", "1")))
PAGES, OTHER_SEED = Sampling(), Sampling(seed=1)


def gives_the_target_back(scenario, required, quantity):
    """Somewhere within the requirement's own error, the chance of ruin is the target, within its own."""
    reach = 4 if required.source == "simulation" else 1
    ends = (max(required.value - reach * required.error, 0), required.value + reach * required.error)
    short, ample = (answered(replace(scenario, capital=end), quantity, OTHER_SEED) for end in ends)
    slack = 1e-6 * scenario.target
    enough = ample.value - reach * ample.error <= scenario.target + slack
    return enough and (ends[0] == 0 or short.value + reach * short.error >= scenario.target - slack)


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.sweep
def test_a_large_book_has_whole_answers_that_agree(kind, seed):
    scenario = large_book(seed, kind)
    found = ruin.work_out(scenario, AtOnce(PAGES))
    ever, capital = found.chance, found.required_capital
    in_a_year = answered(scenario, "ruin_by_horizon", PAGES)
    capital_for_a_year = answered(scenario, "required_capital_by_horizon", PAGES)

    assert ever.source == "theory"
    assert in_a_year.value <= ever.value + ever.error
    assert gives_the_target_back(scenario, capital_for_a_year, "ruin_by_horizon")
    assert capital_for_a_year.error <= 0.1 * capital_for_a_year.value
    assert ruin.check(found).agrees, ruin.check(found).sentence
    assert "Theory only" not in ruin.check(found).sentence

    compared = assess(scenario, **PAGES.settings())
    assert compared.ruin_probability == ever
    status = ruin.answer(scenario, ever).status
    insurer = ModelInsurer(scenario, AtOnce(PAGES))
    assert frontier.answer(insurer).status == status
    if scenario.net_model.ruin_floor >= scenario.target:
        assert isinstance(capital, NoAnswer)
        assert status == "outside"
        return
    assert isinstance(capital, Whole), capital
    assert compared.required_capital == capital
    assert gives_the_target_back(scenario, capital, "ruin_probability")
    assert capital_for_a_year.value <= capital.high + capital_for_a_year.error
    assert (ruin.surplus_figure(scenario, capital).label == "Capital to spare") == (status == "inside")
    if status == "outside":
        assert remedies.capital(Pricing(insurer, Prices())).proposal.capital >= capital.value
