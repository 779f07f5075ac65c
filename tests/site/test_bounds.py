"""A simulation that was cut short never becomes a verdict, a remedy, a ranking or a row's value."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from ruin_core import (
    Estimate,
    Interest,
    NoAnswer,
    NoTheory,
    QuotaShare,
    Renewal,
    Scenario,
    Simulation,
    best_retention,
    precision,
)
from ruin_core.decisions import remedies
from ruin_core.decisions.assessment import assess
from ruin_core.decisions.calculator import AtOnce, Sampling, answered
from ruin_core.decisions.insurer import Prices
from ruin_core.decisions.model_insurer import ModelInsurer
from ruin_core.decisions.pricing import Pricing
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.cli import main
from ruinboard.content import ruin
from ruinboard.content.board import compare
from ruinboard.content.claim_by_claim import frontier, over_time
from tests.core.samples import ERRATIC, POLISH

SCENARIO = Scenario(ERRATIC, 1e7)
FEW = {"paths": 200, "budget": 2e5}


@pytest.fixture
def cut_short(monkeypatch):
    """No theory, and a budget that soon runs out."""

    def refuse(self, capital):
        raise NoTheory("None here.")

    monkeypatch.setattr(Renewal, "_ruin_probability", refuse)
    monkeypatch.setattr(Sampling, "budget", 2e5)


def test_an_estimate_knows_its_kind():
    simulation = Simulation(replace(ERRATIC, claim_size=ERRATIC.waits), **FEW)
    chance, deficit = simulation.ruin_probability(30), simulation.mean_deficit(30)
    assert (chance.kind, deficit.kind) == ("lower_bound", "partial")
    assert f"{chance.horizon:,.0f}" in chance.method
    assert simulation.ruin_by_horizon(30, 10).whole().kind == "whole"
    for estimate in (chance, deficit):
        with pytest.raises(NoAnswer, match="late ruin"):
            estimate.whole()
    with pytest.raises(NoAnswer, match="late ruin"):
        replace(POLISH.ruin_probability(1).whole(), horizon=5)


@pytest.mark.usefixtures("cut_short")
def test_nothing_is_advised_from_a_bound():
    found = ruin.work_out(SCENARIO, AtOnce(Sampling(200)))
    required = found.required_capital
    assert ruin.answer(SCENARIO, found.chance).status == "neutral"
    insurer = ModelInsurer(SCENARIO, AtOnce(Sampling(200)))
    assert frontier.answer(insurer).status == "neutral"
    assert "spare" not in ruin.surplus_figure(SCENARIO, required).label
    assert type(caught(remedies.capital, Pricing(insurer, Prices()))) is NoAnswer
    with pytest.raises(NoAnswer, match="cannot be told"):
        best_retention(Simulation(ERRATIC, **FEW), QuotaShare, 0.01, points=4)

    results = {"Erratic": assess(Scenario(ERRATIC, 1e7), **FEW), "Polish": assess(Scenario(POLISH, 1e7))}
    assert all(figure.note == "Polish" for figure in compare.headline(SCENARIO, results))
    answer = compare.answer(SCENARIO, results)
    assert answer.status == "unsure"
    assert "leaves out Erratic" in answer.sentence


@pytest.mark.usefixtures("cut_short")
def test_run_gives_a_bound_no_value(tmp_path, monkeypatch):
    monkeypatch.setattr("ruin_core.scenario.Simulation", lambda model, **_: Simulation(model, **FEW))
    file = tmp_path / "erratic.toml"
    file.write_text(replace(SCENARIO, capital=30).to_toml())
    asked = ["--quantity", "ruin_probability", "--quantity", "ruin_by_horizon"]
    ever, in_a_year = map(
        json.loads, CliRunner().invoke(main, ["run", str(file), "--json", *asked]).stdout.splitlines()
    )
    assert (ever["kind"], ever["value"]) == ("lower_bound", None)
    assert 0 < ever["at_least"] < 1
    assert in_a_year["kind"] == "whole"
    assert in_a_year["value"] > 0


def test_a_requirement_within_its_error_of_the_capital_is_too_close_to_call():
    required = Estimate(95.0, 5.0, 85.0, 105.0, 0.005, "", "simulation", 1000).whole()
    scenario = Scenario(POLISH, 100)
    assert ruin.surplus_figure(scenario, required).value == "Too close to call"
    insurer = ModelInsurer(scenario, AtOnce(Sampling(200)))
    vars(insurer)["required_capital"] = required
    assert frontier.answer(insurer).status == "unsure"
    assert remedies.capital(Pricing(insurer, Prices())).proposal.capital == 105


def test_a_chance_lost_in_its_error_reads_as_a_ceiling():
    lost = Estimate(0.0, 0.02, 0.0, 0.02, 1.0, "").whole()
    assert wording.estimate(lost) == "below 2.00%"
    assert precision.status(lost, 0.005) == "unsure"
    assert "exact" not in wording.accuracy(lost)


@pytest.mark.parametrize("seed", range(4))
def test_ruin_in_a_year_has_one_value_and_never_exceeds_ruin_ever(seed):
    scenario, sampling = Scenario(Interest.like(POLISH.with_loading(0.3)), 150_000), Sampling(300, seed)
    ever, in_a_year, capital, capital_for_a_year = (
        answered(scenario, quantity, sampling)
        for quantity in ("ruin_probability", "ruin_by_horizon", "required_capital", "required_capital_by_horizon")
    )
    assert in_a_year.value <= ever.value
    assert capital_for_a_year.value <= capital.value
    found = over_time.readings(scenario, sampling)
    assert found.value[found.at == 1] == in_a_year.value
    assert found.value.tolist() == sorted(found.value)
    assert found.value[-1] <= ever.value
