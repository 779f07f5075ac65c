"""The board pack and the seven answers, read back from their PDFs and workbooks."""

import io
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from importlib.metadata import version

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook
from pypdf import PdfReader

from ruin_core import Classical, ExcessOfLoss, Exponential, InvalidInput, Pareto, QuotaShare, Regimes, Scenario
from ruin_core.models import MODELS
from ruinboard import report, wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.cli import main
from ruinboard.content.board.stresses import STANDARD_STRESSES, named
from ruinboard.content.models.specs import TITLES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.content.seven_questions import QUESTIONS
from ruinboard.report import board, drawing, pdf, seven_questions, workbook
from tests.site.reading import BriefSampling

SAMPLING = BriefSampling(paths=200, seed=7)
SMALL = Scenario(Classical(premium_rate=15, claim_rate=10, claim_size=Exponential(1)), 8, "Small", "EUR", "year")
NAME = '=1+1 Zażółć #read("x") *gęślą* $x$ <b>\x00\x1b\ud800'
CURRENCY = r"$\frac{zł$"


@cache
def pack(*scenarios):
    return board.document(scenarios, SAMPLING, STANDARD_STRESSES, 0.15)


def pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def figures(content):
    rows = load_workbook(io.BytesIO(content))["Figures"].iter_rows(min_row=2, values_only=True)
    return {row[-1]: row for row in rows}


def test_the_pack_has_the_answer_the_options_the_assumptions_and_the_imprint():
    first, outlook, options, method = pages(pdf.write(pack(POLISH_INSURER)))
    assert "the chance of ruin is 0.351%, about 1 in 285" in first
    assert "469,000 PLZ" in first
    assert "0.0372% 0.350% 0.351% 0.351%" in outlook
    assert "Quota share" in options
    assert "The worst case is" in options
    assert "low 10,000; high 22,000" in method
    assert "not a regulatory Solvency II calculation" in method
    assert f"Ruinboard {version('ruinboard')} · seed 7 · 200 paths" in first


def test_the_pack_uses_the_boards_own_stresses_and_quote():
    options = pages(report.board_pack([SMALL], "pdf", SAMPLING, [named(claim_size=1.23)], 0.41))[2]
    assert "The worst case is “Claim size +23%”" in options
    assert "reinsurer's margin of 41%" in options


def test_the_workbook_holds_real_numbers():
    content = workbook.write(pack(SMALL))
    found = figures(content)
    assert found["ruin_probability"][2] == pytest.approx(math.exp(-8 / 3) / 1.5, rel=1e-9)
    assert found["required_capital"][2:4] == (pytest.approx(3 * math.log(200 / 1.5)), "EUR")
    book = load_workbook(io.BytesIO(content))
    assert ("Small", "claim_size.mean", 1) in book["Assumptions"].values
    line = [row[1:3] for row in book["Chart 1"].values if row[0] == "Theory"]
    assert len(line) > 50
    assert [chance for _, chance in line] == pytest.approx([math.exp(-capital / 3) / 1.5 for capital, _ in line])


@pytest.mark.parametrize("name", [name for name in MODELS if name != "classical"])
def test_every_model_has_a_pack_with_its_treaty(name):
    scenario = replace(SMALL, model=MODELS[name].like(SMALL.model, 1), reinsurance=QuotaShare(0.8, 0.6))
    text = pages(pdf.write(pack(scenario)))
    assert f"the chance of ruin is {wording.estimate(scenario.theory('ruin_probability'))}" in text[0]
    assert TITLES[name] in text[-1]
    assert "Quota share, keeping 80% of every claim, at a reinsurer's margin of 60%" in text[-1]


@pytest.mark.parametrize(
    "scenario",
    [
        replace(SMALL, model=SMALL.model.with_loading(-0.1), capital=0),
        replace(SMALL, reinsurance=ExcessOfLoss(0.5, 1)),
        replace(SMALL, reinsurance=QuotaShare(0.1, 5)),
    ],
    ids=["underpriced", "treaty takes the margin", "treaty takes all income"],
)
def test_certain_ruin_is_said_plainly(scenario):
    assert "ruin is certain" in pages(pdf.write(pack(scenario)))[0]
    found = figures(workbook.write(pack(scenario)))
    assert found["ruin_probability"][2] == 1
    assert found["required_capital"][2] is None


def test_a_heavy_tail_has_no_coefficient_and_says_why():
    scenario = replace(SMALL, model=replace(SMALL.model, claim_size=Pareto(3, 2)))
    assert "heavy-tailed" in figures(workbook.write(pack(scenario)))["adjustment_coefficient"][-2]
    assert len(pages(pdf.write(pack(scenario)))) == 4


def test_a_users_text_stays_text():
    model = Regimes.like(SMALL.model, 1)
    model = replace(model, states=(replace(model.states[0], name="=cmd|$^$\x07"), model.states[1]))
    document = pack(replace(SMALL, model=model, name=NAME, currency=CURRENCY))
    text = " ".join(pages(pdf.write(document)))
    assert all(part in text for part in (NAME[:-3], CURRENCY, "=cmd|$^$"))
    book = load_workbook(io.BytesIO(workbook.write(document)))
    assert book["Figures"]["A2"].value == NAME[:-3]
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} == {"s", "n"}


def test_several_scenarios_start_side_by_side():
    text = pages(pdf.write(pack(SMALL, replace(SMALL, capital=0))))
    assert len(text) == 9
    assert all(part in text[0] for part in ("1. Small", "4.63%", "2. Small", "66.7%", "a diamond marks"))


def test_the_seven_answers_fit_ten_pages():
    document = seven_questions.document(POLISH_INSURER, SAMPLING, ())
    text = pages(pdf.write(document))
    assert len(text) <= 10
    assert all(figure in text[0] for figure in ("0.351%", "2.00%", "30.8%", "5,720 PLZ", "25.6%"))
    assert all(question.text in page for question, page in zip(QUESTIONS, text[1:8], strict=True))
    assert "0.919183" in text[2]
    assert load_workbook(io.BytesIO(workbook.write(document)))["Answers"].max_row == 1 + len(QUESTIONS)


def test_charts_drawn_on_several_threads_match_those_drawn_alone():
    def drawn(top):
        series = [Series("theory", "line", [0, top], [1, top])]
        chart = Chart("", Axis(CURRENCY), Axis("y"), series, "", [Marker(CURRENCY, x=1)])
        return [line for line in drawing.svg(chart, 240, 150).splitlines() if line.startswith(("L ", "M "))]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(drawn, range(2, 6))) == [drawn(top) for top in range(2, 6)]


def test_too_many_scenarios_are_refused():
    with pytest.raises(InvalidInput, match="1 to 10 scenarios"):
        report.board_pack([SMALL] * 11, "pdf")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, scenario in {
        "small": SMALL,
        "ruined": replace(SMALL, model=SMALL.model.with_loading(-0.2)),
        "regimes": replace(SMALL, model=Regimes.like(SMALL.model)),
    }.items():
        (tmp_path / f"{name}.toml").write_text(scenario.to_toml(), encoding="utf-8")
    return lambda line: CliRunner().invoke(main, ["report", "--paths", "200", *line.split()], catch_exceptions=False)


def test_the_command_writes_the_kind_that_the_name_asks_for(run, tmp_path):
    assert run("small.toml --output pack.XLSX").exit_code == 0
    assert figures((tmp_path / "pack.XLSX").read_bytes())["mean_deficit"][2] == 1
    assert run("ruined.toml --seven-questions --output answers.pdf").exit_code == 0
    assert pages((tmp_path / "answers.pdf").read_bytes())[0].count("ruin is certain (100%)") == len(QUESTIONS)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("small.toml --output pack.doc", "ends in .pdf or .xlsx"),
        ("small.toml --output nowhere/pack.pdf", "There is no folder nowhere"),
        ("small.toml missing.toml --output pack.pdf", "missing.toml: The file cannot be read"),
        ("regimes.toml --seven-questions --output pack.pdf", "about the classical model"),
        ("small.toml small.toml --seven-questions --output pack.pdf", "takes one scenario file"),
    ],
)
def test_the_command_explains_a_refusal_and_writes_nothing(run, tmp_path, line, message):
    result = run(line)
    assert result.exit_code != 0
    assert message in result.stderr
    assert not list(tmp_path.glob("pack.*"))
