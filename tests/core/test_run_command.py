"""`ruinboard run`, and a seeded sweep of every model, law and quantity through it."""

import json

import pytest
from click.testing import CliRunner

from ruin_core import NoAnswer
from ruin_core.models import MODELS
from ruin_core.quantities import MODEL_QUANTITIES
from ruinboard.cli import main
from tests.core.samples import EXAMPLES, random_scenario

POLISH_FILE = str(EXAMPLES / "polish_insurer.toml")


def run(*arguments):
    return CliRunner().invoke(main, ["run", *map(str, arguments)], catch_exceptions=False)


def rows(*arguments):
    return [json.loads(line) for line in run(*arguments, "--json").stdout.splitlines()]


def test_json_rows_put_theory_beside_simulation():
    theory, simulation = rows(POLISH_FILE, "--quantity", "ruin_probability", "--simulate", "--paths", 2000, "--seed", 7)
    assert list(theory) == ["scenario", "quantity", "source", "value", "error", "method", "kind", "at_least"]
    assert (theory["kind"], simulation["kind"]) == ("whole", "whole")
    assert (theory["scenario"], theory["source"], simulation["source"]) == (POLISH_FILE, "theory", "simulation")
    assert theory["value"] == pytest.approx(0.003505912304, rel=1e-6)
    assert simulation["value"] == pytest.approx(theory["value"], abs=4 * simulation["error"])
    assert "2,000 paths, seed 7" in simulation["method"]


def test_the_table_holds_every_quantity():
    table = run(POLISH_FILE).stdout
    assert all(quantity in table for quantity in MODEL_QUANTITIES)
    assert "0.003505912" in table


def test_where_only_simulation_can_answer_its_row_comes_unasked():
    [row] = rows(EXAMPLES / "renewal.toml", "--quantity", "ruin_by_horizon", "--paths", 200)
    assert row["source"] == "simulation"
    assert "simulated only" in row["method"]


def test_a_quantity_that_does_not_exist_is_null_with_the_reason():
    [row] = rows(EXAMPLES / "dependent.toml", "--quantity", "required_capital")
    assert (row["value"], row["error"]) == (None, None)
    assert "No capital is enough" in row["method"]


def test_a_bad_file_is_reported_and_the_others_still_run(tmp_path):
    (tmp_path / "bad.toml").write_text("format = 7")
    result = run(
        tmp_path / "bad.toml", tmp_path / "absent.toml", tmp_path, POLISH_FILE, "--quantity", "mean_deficit", "--json"
    )
    assert result.exit_code == 1
    assert len(result.stderr.splitlines()) == 3
    assert "bad.toml: This scenario has format 7" in result.stderr
    assert json.loads(result.stdout)["value"] == pytest.approx(5724.884786)


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(6))
def test_every_quantity_of_a_random_scenario_is_a_sound_figure_or_a_reason(kind, seed):
    scenario = random_scenario(seed, kind, loadings=(-1, -0.2, 0, 0.1, 0.3, 0.3, 3), treaties=True)
    for quantity in MODEL_QUANTITIES:
        if quantity == "required_premium" and seed:
            continue  # a dozen solutions each
        try:
            found = scenario.answer(quantity, paths=200, budget=3e5)
        except NoAnswer as reason:
            found = str(reason)
        if isinstance(found, str):
            assert found.endswith("."), quantity
        else:
            most = 1 if "probability" in quantity or quantity == "ruin_by_horizon" else 1e40
            assert 0 <= found.low <= found.value <= found.high <= most, (quantity, found)
            assert 0 <= found.error < 1e40, (quantity, found)
