"""A company's board pack, alone and beside another model."""

from dataclasses import replace

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from ruin_core import Company, Cover, Exponential, Line, Scenario
from ruin_core.decisions.stress import Stress
from ruinboard import wording
from ruinboard.cli import main
from tests.report.reading import SMALL, book, holding, printed

NAME = '=1+1 #read("x") *Homes*'
LINE = Line(name=NAME, premium=110, claim_rate=100, claim_size=Exponential(1), frequency_cv=0.1)
COMPANY = Scenario(Company(lines=[LINE], requirement=30), 80, "Mutual", "CZK", horizon=2)
MIXED = holding(replace(COMPANY, target_ratio=1.8), stresses=(Stress("", claim_size=1.1),)), holding(SMALL)


def test_a_mixed_pack_answers_for_each_kind_and_says_that_they_differ():
    together, first, *rest = printed(*MIXED)
    chance = wording.probability(COMPANY.theory("ruin_by_horizon").value)
    assert "not like for like" in together
    assert chance in together
    assert f"of ruin {chance}" in first
    assert "target 180%" in first
    assert any(NAME in page for page in rest)
    assert "Only the luck of claims is counted" in rest[-5]


def test_a_companys_first_page_has_its_risks_the_other_models_and_the_advice():
    first = printed(*MIXED)[1]
    assert "Risks counted: the luck of claims and bad years. Not counted" in first
    assert "The claim-by-claim models ask another question" in first
    assert "The verdict is the company’s." in first
    assert "Each by itself" in first


def test_a_proposal_names_each_difference_once():
    covered = replace(LINE, frequency_cv=0.2, reinsurance=[Cover(kind="quota_share", retention=0.7, commission=0.1)])
    pinned = replace(COMPANY, model=replace(COMPANY.model, lines=[covered]))
    rows = [
        row[2:5]
        for row in book(replace(MIXED[0], pinned=pinned))["As printed"].values
        if "ropos" in row[1] or "differ" in row[1]
    ]
    assert sum("keeps 70%" in str(row[1]).lower() for row in rows) == 1
    assert sum("varying by 20%" in str(row[1]) and "varying by 10%" in str(row[2]) for row in rows) == 1


def test_the_workbook_holds_the_accounts_as_numbers_and_a_lines_name_as_text():
    workbook = book(*MIXED)
    headings, first, _ = workbook["Accounts"].iter_rows(values_only=True)
    assert dict(zip(headings, first, strict=True))["Closing capital"] == pytest.approx(90)
    cell = workbook["Risk by line"]["B2"]
    assert (cell.value, cell.data_type) == (NAME, "s")


def test_the_command_writes_a_companys_pack_and_refuses_the_seven_questions(tmp_path):
    file, output = tmp_path / "company.toml", tmp_path / "pack.xlsx"
    file.write_text(replace(COMPANY, horizon=1).to_toml(), encoding="utf-8")
    command = ["report", str(file), "--output", str(output), "--paths", "200"]
    refused = CliRunner().invoke(main, [*command, "--seven-questions"])
    assert refused.exit_code == 1
    assert "--seven-questions" in refused.output
    assert not output.exists()
    assert CliRunner().invoke(main, command).exit_code == 0
    assert "Accounts" in load_workbook(output).sheetnames
