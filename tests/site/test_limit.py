"""The limit may apply to the horizon, and every page then follows it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from ruin_core import Classical, Exponential, InvalidInput, Scenario, Simulation
from ruin_core.precision import round_up
from ruinboard import wording
from ruinboard.cli import main
from ruinboard.workspace import Workspace, file, link
from tests.site.driving import answer, figures, open_page, workspace
from tests.site.test_pages import charts, readable, words

EVER = Scenario(Classical(premium_rate=11, claim_rate=10, claim_size=Exponential(1)), 16, "Small", "EUR", "year")
YEAR = replace(EVER, limit_applies="horizon")


@pytest.mark.parametrize("name", ["summary", "classical", "polish_insurer"])
def test_the_verdict_and_the_capital_follow_the_limit(name):
    chance, needed = (YEAR.theory(quantity).value for quantity in ("ruin_by_horizon", "required_capital_by_horizon"))
    assert chance < YEAR.target < YEAR.theory("ruin_probability").value
    app = readable(open_page(name, YEAR))
    assert f"chance of ruin within a year is {wording.probability(chance)}" in words(app)
    assert "inside your 0.5% limit" in words(app)
    assert figures(app)["Capital needed"] == wording.money(round_up(needed), "EUR")
    assert charts(app)[0]["layouts"][0]["yaxis"]["title"]["text"] == "Chance of ruin within a year"


def test_the_sidebar_switches_it_and_a_simulated_model_follows():
    app = open_page("interest", EVER, {"fold_limit": True})
    assert "above your 0.5% limit" in answer(app)
    app.selectbox(key="limit_applies").set_value("horizon").run()
    assert workspace(app).base == YEAR
    assert "simulated chance of ruin within a year" in answer(readable(app))
    assert "This part studies ruin ever" in words(app)


def test_compare_follows_it():
    assert "chance of ruin within a year runs from" in answer(readable(open_page("compare", YEAR)))


def test_a_loss_making_book_inside_the_limit_is_no_all_clear():
    app = open_page("classical", replace(YEAR, model=YEAR.model.with_loading(-0.05), capital=30))
    assert "inside your 0.5% limit. But the book makes no profit" in answer(readable(app))
    assert "status unsure" in app.main.markdown[0].value


def test_the_premium_by_the_horizon_just_meets_the_limit(tmp_path):
    (path := tmp_path / "year.toml").write_text(replace(YEAR, capital=10).to_toml())
    rows = [json.loads(line) for line in CliRunner().invoke(main, ["run", str(path), "--json"]).stdout.splitlines()]
    premium = next(row["value"] for row in rows if row["quantity"] == "required_premium_by_horizon")
    assert replace(YEAR.model, premium_rate=premium).ruin_by_horizon(10, 1).value == pytest.approx(0.005, rel=1e-4)


def test_files_and_links_keep_it_and_the_cost_of_capital():
    held = Workspace(YEAR, cost_of_capital=0.06)
    assert link.decode(link.encode(held)) == file.read(file.write(held)).workspace == held
    assert "limit_applies" not in EVER.to_dict()
    with pytest.raises(InvalidInput, match="Choose from: ever, horizon"):
        Scenario.from_dict(EVER.to_dict() | {"limit_applies": "year"})


def test_rare_ruin_within_a_few_claims_is_simulated_within_its_interval():
    capitals = np.linspace(0, 40, 9)
    truth = YEAR.model.ruin_by_horizon(capitals, 1).value
    found = [Simulation(YEAR.model, paths=1500, seed=seed).ruin_by_horizon(capitals, 1) for seed in range(4)]
    assert truth[-1] < 1e-8
    assert np.mean([(each.low <= truth) & (truth <= each.high) for each in found]) > 0.85
    assert np.mean([each.value for each in found], axis=0) == pytest.approx(truth, rel=0.5)
