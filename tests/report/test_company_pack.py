"""A company's board pack, alone and beside another model."""

import io
from dataclasses import replace
from functools import cache

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from ruin_core import Company, Exponential, Line, Scenario
from ruinboard import wording
from ruinboard.cli import main
from ruinboard.content.board.stresses import named
from ruinboard.report import board, pdf, workbook
from tests.report.test_report import SAMPLING, SMALL, pages

NAME = '=1+1 #read("x") *Homes*'
LINE = Line(name=NAME, premium=110, claim_rate=100, claim_size=Exponential(1), frequency_cv=0.1)
COMPANY = Scenario(Company(lines=[LINE], requirement=30), 80, "Mutual", "EUR", horizon=2)


@cache
def mixed():
    return board.document([COMPANY, SMALL], SAMPLING, [named(claim_size=1.1)], 0.15, target_ratio=1.8)


def test_a_mixed_pack_answers_for_each_kind_and_says_that_they_differ():
    together, first, *rest = pages(pdf.write(mixed()))
    chance = wording.probability(COMPANY.theory("ruin_by_horizon").value)
    assert "not like for like" in together
    assert chance in together
    assert f"of ruin {chance}" in first
    assert "your target is 180%" in first
    assert any(NAME in page for page in rest)
    assert "Only the luck of claims is counted" in rest[-4]


def test_the_workbook_holds_the_accounts_as_numbers_and_a_lines_name_as_text():
    book = load_workbook(io.BytesIO(workbook.write(mixed())))
    headings, first, _ = book["Accounts"].iter_rows(values_only=True)
    assert dict(zip(headings, first, strict=True))["Closing capital"] == pytest.approx(90)
    cell = book["Risk by line"]["B2"]
    assert (cell.value, cell.data_type) == (NAME, "s")


def test_the_command_writes_a_companys_pack_and_refuses_the_seven_questions(tmp_path):
    file, output = tmp_path / "company.toml", tmp_path / "pack.xlsx"
    file.write_text(replace(COMPANY, horizon=1).to_toml(), encoding="utf-8")
    command = ["report", str(file), "--output", str(output), "--paths", "200"]
    refused = CliRunner().invoke(main, [*command, "--seven-questions"])
    assert refused.exit_code == 1
    assert "this scenario is a whole company" in refused.output
    assert not output.exists()
    assert CliRunner().invoke(main, command).exit_code == 0
    assert "Accounts" in load_workbook(output).sheetnames
