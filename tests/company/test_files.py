"""A company in a scenario file and on the command line."""

import json

import pytest
from click.testing import CliRunner

from ruin_core import InvalidInput, NoAnswer, Scenario
from ruin_core.quantities import COMPANY_QUANTITIES
from ruinboard.cli import main
from tests.core.samples import POLISH

FILE = """
format = 1
model = "company"
currency = "EUR"
capital = 40
horizon = 3
requirement = 20
tax = 0.2
dividends = { payout = 0.4 }
investments = { amount = 50, mean_return = 0.03, volatility = 0.05 }

[[lines]]
name = "Homes"
segment = "property"
premium = 150
expenses = 0.25
claim_rate = 100
claim_size = { law = "lognormal", mean = 1, cv = 1 }
reinsurance = [{ kind = "excess_of_loss", retention = 8, price = 0.5 }]
"""


def run(tmp_path, text, *flags):
    (tmp_path / "ours.toml").write_text(text)
    return CliRunner().invoke(main, ["run", str(tmp_path / "ours.toml"), *flags], catch_exceptions=False)


def test_a_company_is_saved_whole_and_plans_in_years():
    scenario = Scenario.from_toml(FILE)
    assert Scenario.from_toml(scenario.to_toml()) == scenario
    assert scenario.time_unit == Scenario(scenario.model, 1).time_unit == "year"
    assert scenario.theory("ruin_by_horizon") == scenario.model.ruin_by_horizon(40, 3)


def test_run_reads_it_back_and_gives_its_own_quantities(tmp_path):
    assert "keeps the first 8 EUR of each claim, for 0.5 EUR a year" in run(tmp_path, FILE).stdout
    rows = [json.loads(line) for line in run(tmp_path, FILE, "--json", "--simulate").stdout.splitlines()]
    theory = {row["quantity"]: row["value"] for row in rows if row["source"] == "theory"}
    assert tuple(theory) == COMPANY_QUANTITIES
    simulated = [row for row in rows if row["source"] == "simulation"]
    assert len(simulated) == 5
    assert all(abs(row["value"] - theory[row["quantity"]]) < 4 * row["error"] for row in simulated)


def test_a_quantity_of_the_other_kind_of_model_has_a_reason():
    with pytest.raises(NoAnswer, match="no meaning for a company"):
        Scenario.from_toml(FILE).theory("ruin_probability")
    with pytest.raises(NoAnswer, match='model = "company"'):
        Scenario(POLISH, 1).answer("standard_formula")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("horizon = 3", "horizon = 2.5", "horizon"),
        ("horizon = 3", 'time_unit = "day"', "planned in years"),
        ("horizon = 3", "loading = 0.1", r"under \[\[lines\]\]"),
        ("expenses = 0.25", "expenses = 25", "Homes.*expenses"),
        ("expenses = 0.25", "growth = 0.03", "belongs to the company itself"),
        ("price = 0.5", "price = 0.5, loading = 0.1", "one cost"),
        ('model = "company"', 'model = "classical"', "choose a model that has: company"),
        ('model = "company"', 'model = "compagny"', "Did you mean 'company'"),
    ],
)
def test_bad_input_is_refused_by_name(old, new, message):
    with pytest.raises(InvalidInput, match=message):
        Scenario.from_toml(FILE.replace(old, new))


def test_amounts_in_different_units_are_warned_of(tmp_path):
    assert "“Homes” has a premium of 150,000" in run(tmp_path, FILE.replace("150", "150e3"), "--json").stderr
