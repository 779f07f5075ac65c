"""A company's board pack, alone and beside another model."""

import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from ruin_core import Company, Cover, Exponential, Investments, Line, Scenario
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.stress import Stress
from ruin_core.filings.filing import Filing, Reported
from ruin_core.filings.starting import start
from ruinboard import report, wording
from ruinboard.cli import main
from ruinboard.content.company import doubts
from ruinboard.content.models.specs import TITLES
from ruinboard.report import company_assumptions
from ruinboard.report.company_assumptions import ENTERED, FILED, STARTING
from tests.report.reading import SMALL, book, calculator, holding, printed

NAME = '=1+1 #read("x") *Homes*'
LINE = Line(name=NAME, premium=110, claim_rate=100, claim_size=Exponential(1), frequency_cv=0.1)
COMPANY = Scenario(Company(lines=[LINE], requirement=30), 80, "Mutual", "CZK", horizon=2)
MIXED = holding(replace(COMPANY, target_ratio=1.8), stresses=(Stress("", claim_size=1.1),)), holding(SMALL)
LAYER = Cover(kind="excess_of_loss", retention=10, limit=30, price=3.5, reinstatements=1)
STORMS = Line(name="Storms", premium=0, claim_rate=0.3, claim_size=Exponential(15), reinsurance=[LAYER])
WHOLE = replace(
    COMPANY.model, lines=[replace(LINE, premium=120), STORMS], investments=Investments(amount=90, volatility=0.05)
)
WITH_ALL = holding(replace(COMPANY, model=WHOLE, capital=55), stresses=()).with_last_time(COMPANY)
WITH_ALL = WITH_ALL.tried(replace(COMPANY, model=WHOLE.stressed(premium=1.031), capital=66))


def test_a_mixed_pack_answers_for_each_kind_and_says_that_they_differ():
    together, first, *rest = printed(*MIXED)
    chance = wording.probability(COMPANY.theory("ruin_by_horizon").value)
    assert "not like for like" in together
    assert chance in together
    assert f"of ruin {chance}" in first
    assert "target 180%" in first
    assert any(NAME in page for page in rest)
    assert "Only the luck of claims is counted" in rest[-5]


def test_a_pack_with_a_proposal_has_the_screens_figures_on_at_most_eight_pages():
    pages, view = printed(WITH_ALL), WITH_ALL.view(calculator())
    assert len(pages) == 8
    assert all(figure.value in pages[0] for figure in view.key_figures(WITH_ALL.prices))
    assert WITH_ALL.advice(calculator()).answer.sentence in pages[0]
    assert doubts.finding(view.insurer).answer.sentence in pages[4]
    assert not any(title in page for page in pages for title in TITLES.values())
    assert not re.search(r"\d[.,]?(\d,?){7}", " ".join(pages))


def test_each_assumption_is_marked_by_where_it_came_from():
    row = Reported("Motor", "motor_liability", 60e6, 0.71, 0.24, 85e6)
    started = start(Filing((row,), "EUR", capital=90e6, requirement=48e6), years=1)

    def marks(scenario):
        lines, whole = company_assumptions.finding(CompanyInsurer(scenario, calculator())).tables
        return [cell[-1] for cell in lines.rows[0][1:]], {x[at]: x[at + 2] for x in whole.rows for at in (0, 3)}

    line, whole = marks(Scenario.from_toml(started.to_toml()))
    assert line == list("FFFFSSSS")
    assert [whole[key] for key in ("Own funds", "SCR")] == [FILED, FILED]
    assert {whole[key] for key in ("Investments", "Swing of other risks", "Cost shock", "Tax on profit")} == {STARTING}
    edited = replace(started.model, tax=0.25, lines=[replace(started.model.lines[0], name="Cars", reserves=80e6)])
    line, whole = marks(replace(started, model=edited, capital=95e6))
    assert (line[:4], whole["Own funds"], whole["Tax on profit"]) == (list("FFFE"), ENTERED, ENTERED)


@pytest.mark.skipif(not (shutil.which("soffice") or os.environ.get("CI")), reason="LibreOffice is not installed.")
def test_libreoffice_opens_the_workbook_with_the_same_values(tmp_path):
    (tmp_path / "pack.xlsx").write_bytes(report.board_pack([WITH_ALL], "xlsx", calculator()).content)
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to"]
    subprocess.run([*command, "xlsx", "--outdir", tmp_path / "saved", tmp_path / "pack.xlsx"], check=True, timeout=200)
    ours, theirs = (load_workbook(each / "pack.xlsx", data_only=True) for each in (tmp_path, tmp_path / "saved"))

    def cells(sheet):
        return {cell.coordinate: cell.value for row in sheet.rows for cell in row if cell.value not in (None, "")}

    assert theirs.sheetnames == ours.sheetnames
    assert {"Accounts", "Against last time", "Doubts", "Causes", "Layers", "To a breach"} < set(ours.sheetnames)
    for sheet in ours:
        expected = {at: x if isinstance(x, str) else pytest.approx(x, rel=1e-13) for at, x in cells(sheet).items()}
        assert cells(theirs[sheet.title]) == expected
    assert NAME in cells(theirs["Causes"]).values()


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
