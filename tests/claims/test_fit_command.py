import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from ruin_core import Scenario
from ruinboard.cli import main

FILES = Path(__file__).parent / "files"


def fit(*arguments):
    return CliRunner().invoke(main, ["fit", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("name", ["polish_excel.csv", "us_export.csv", "ledger.xlsx"])
def test_every_spelling_prints_the_same_json(name):
    assert fit(FILES / name, "--json").stdout == fit(FILES / "clean.csv", "--json").stdout


def test_json_has_the_totals_and_the_best_fit_first():
    result = fit(FILES / "polish_excel.csv", "--json")
    found = json.loads(result.stdout)
    summary = [found[key] for key in ("claims", "total", "first_date", "last_date")]
    assert summary == [60, 613_506.06, "2025-01-05", "2025-07-17"]
    assert [each["aic"] for each in found["fits"]] == sorted(each["aic"] for each in found["fits"])
    assert found["fits"][0]["claim_size"].keys() == {"law", "mu", "sigma"}
    assert "Left out row 64 (a total or summary): Razem" in result.stderr


def test_the_scenario_written_describes_the_ledger_and_meets_the_limit(tmp_path):
    result = fit(FILES / "polish_excel.csv", "--output", tmp_path / "ours.toml")
    scenario = Scenario.load(tmp_path / "ours.toml")
    assert scenario.model.claim_size.mean == pytest.approx(613_506.06 / 60)
    assert scenario.currency == "PLN"
    assert (scenario.model.claim_rate, scenario.model.premium_rate) == pytest.approx((60 / 194, 1.1 * 613_506.06 / 194))
    chance = scenario.theory("ruin_probability").value
    assert 0.004 < chance <= 0.005
    assert f"{chance:.3%}" in result.stdout


def test_without_dates_the_period_is_asked_for(tmp_path):
    arguments = (FILES / "clean.csv", "--date", "none", "--json", "--output", tmp_path / "ours.toml")
    refused = fit(*arguments)
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert "--days" in refused.stderr
    assert json.loads(fit(*arguments, "--days", 30, "--law", "gamma", "--capital", 5).stdout)["first_date"] is None
    scenario = Scenario.load(tmp_path / "ours.toml")
    assert (scenario.model.claim_rate, scenario.model.claim_size.name, scenario.capital) == (2, "gamma", 5)


def test_a_question_comes_with_flags_that_answer_it(tmp_path):
    (file := tmp_path / "claims.csv").write_text("date;amount\n01/02/2025;7\n03/04/2025;8\n")
    asked = fit(file, "--json")
    assert asked.exit_code == 1
    replies = [shlex.split(line)[:2] for line in asked.stderr.splitlines()[1:]]
    assert [json.loads(fit(file, "--json", *reply).stdout)["first_date"] for reply in replies] == [
        "2025-02-01",
        "2025-01-02",
    ]


def test_the_whole_list_of_rows_left_out_is_written_as_text(tmp_path):
    (file := tmp_path / "claims.csv").write_text("name;amount\na;7\nb;9\n" + "=1+1;0\n" * 60)
    assert "60 rows left out" in fit(file, "--json", "--left-out", tmp_path / "out.csv").stderr
    assert (tmp_path / "out.csv").read_text().count("zero amount,'=1+1") == 60


def test_the_bootstrap_is_on_offer():
    assert "with 95% confidence" in fit(FILES / "clean.csv", "--json", "--law", "exponential", "--bootstrap").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--amount", "Cost"], "no column “Cost”"),
        (["--sheet", "2025"], "No sheet"),
        (["--law", "pareto"], "no pareto fit"),
        (["--days", "nan"], "period covered"),
        (["--loading", "-3"], "safety margin"),
        (["--capital", "-1"], "capital"),
        (["--output", FILES / "absent" / "ours.toml"], "Cannot write"),
    ],
)
def test_bad_options_name_the_cause(arguments, cause):
    result = fit(FILES / "clean.csv", "--json", *arguments)
    assert result.exit_code == 1
    assert cause in result.stderr


def test_the_claims_file_is_never_overwritten(tmp_path):
    (file := tmp_path / "claims.csv").write_text("7\n8\n")
    assert "overwrite" in fit(file, "--days", 9, "--output", file).stderr
    assert file.read_text() == "7\n8\n"
    assert "cannot be opened" in fit(tmp_path / "absent.csv").stderr


def test_polish_headings_survive_a_western_console():
    result = CliRunner(charset="cp1252").invoke(main, ["fit", str(FILES / "polish_excel.csv")], catch_exceptions=False)
    assert "Kwota wyp?aty" in result.stdout
