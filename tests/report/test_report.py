"""The board pack and the seven answers, read back from their PDFs and workbooks."""

import math
from dataclasses import replace
from importlib.metadata import version

import pytest
from click.testing import CliRunner

from ruin_core import ExcessOfLoss, InvalidInput, Pareto, QuotaShare, Regimes
from ruin_core.decisions.stress import Stress
from ruin_core.models import MODELS
from ruinboard import report, wording
from ruinboard.charts import Axis, Chart, Series
from ruinboard.cli import main
from ruinboard.content.models.specs import TITLES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.content.seven_questions import QUESTIONS
from ruinboard.report import board, drawing
from ruinboard.report.document import Pack
from ruinboard.workspace import file
from tests.report.reading import SMALL, book, calculator, figures, holding, pages, printed, records, sheets

NAME = '=1+1 Zażółć #read("x") *gęślą* $x$ <b>\x00\x1b\ud800'
CURRENCY = r"$\frac{zł$"


def test_the_pack_has_the_answer_the_stresses_the_outlook_the_assumptions_and_the_imprint():
    first, stresses, outlook, levers, method = printed(holding(POLISH_INSURER))
    assert "the chance of ruin is 0.351%, about 1 in 285" in first
    assert "469,000 PLZ" in first
    assert "The worst case is" in stresses
    assert "Reverse stress" in stresses
    assert "0.0372% 0.350% 0.351% 0.351%" in outlook
    assert "Quota share" in levers
    assert "low 10,000; high 22,000" in method
    assert "not a regulatory Solvency II calculation" in method
    assert f"Ruinboard {version('ruinboard')} · seed 7 · 200 paths" in first


def test_the_workbook_holds_real_numbers():
    workbook = book(holding(SMALL))
    found = figures(workbook)
    assert found["ruin_probability"]["Value"] == pytest.approx(math.exp(-8 / 3) / 1.5, rel=1e-9)
    assert found["required_capital"]["Value"] == pytest.approx(3 * math.log(200 / 1.5))
    assert found["required_capital"]["Unit"] == "EUR"
    assert ("Small", "claim_size.mean", 1) in workbook["Assumptions"].values
    curve = next(row["Sheet"] for row in records(workbook["Charts"]) if row["Chart"].startswith("How capital lowers"))
    line = [row[1:3] for row in workbook[curve].values if row[0] == "Theory"]
    assert len(line) > 50
    assert [chance for _, chance in line] == pytest.approx([math.exp(-capital / 3) / 1.5 for capital, _ in line])


@pytest.mark.parametrize("name", [name for name in MODELS if name != "classical"])
def test_every_model_has_a_pack_with_its_treaty(name):
    scenario = replace(SMALL, reinsurance=QuotaShare(0.8, 0.6))
    workspace = holding(scenario, stresses=(Stress("", premium=0.98),)).with_board_model(name)
    sections = board.document([workspace], calculator()).subjects[0].sections
    chance = wording.estimate(workspace.scenario().theory("ruin_probability"))
    assert f"the chance of ruin is {chance}" in sections[1].finding.answer.sentence
    assumed = dict(sections[-2].finding.tables[0].rows)
    assert assumed["Model"].startswith(TITLES[name])
    assert assumed["Reinsurance"] == "Quota share that keeps 80% of the claims, at a reinsurer's margin of 60%"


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
    assert "ruin is certain" in printed(holding(scenario))[0]
    found = figures(book(holding(scenario)))
    assert found["ruin_probability"]["Value"] == 1
    assert found["required_capital"]["Value"] is None


def test_a_heavy_tail_has_no_coefficient_and_says_why():
    heavy = holding(replace(SMALL, model=replace(SMALL.model, claim_size=Pareto(3, 2))))
    assert "heavy-tailed" in figures(book(heavy))["adjustment_coefficient"]["Method"]
    assert len(printed(heavy)) == 5


def test_a_users_text_stays_text():
    model = Regimes.like(SMALL.model, 1)
    model = replace(model, states=(replace(model.states[0], name="=cmd|$^$\x07"), model.states[1]))
    workspace = holding(replace(SMALL, model=model, name=NAME, currency=CURRENCY), stresses=(Stress(NAME, 1.1),))
    text = " ".join(printed(workspace))
    assert all(part in text for part in (NAME[:-3], CURRENCY, "=cmd|$^$"))
    assert book(workspace)["Figures"]["A2"].value == NAME[:-3]
    assert {cell.data_type for sheet in book(workspace) for row in sheet.iter_rows() for cell in row} == {"s", "n"}


def test_several_scenarios_start_side_by_side():
    text = printed(holding(SMALL), holding(replace(SMALL, capital=0)))
    assert len(text) == 11
    assert all(part in text[0] for part in ("1. Small", "4.63%", "2. Small", "66.7%", "a diamond marks"))


def test_the_seven_answers_fit_ten_pages():
    text = pages(report.seven_answers(POLISH_INSURER, "pdf", calculator(), ()))
    assert len(text) <= 10
    assert all(figure in text[0] for figure in ("0.351%", "2.00%", "30.8%", "5,720 PLZ", "25.6%"))
    assert all(question.text in page for question, page in zip(QUESTIONS, text[1:8], strict=True))
    assert "0.919183" in text[2]
    assert sheets(report.seven_answers(POLISH_INSURER, "xlsx", calculator(), ()))["Answers"].max_row == 1 + len(
        QUESTIONS
    )


def test_too_many_scenarios_are_refused():
    with pytest.raises(InvalidInput, match="1 to 10 scenarios"):
        report.board_pack([holding(SMALL)] * 11, "pdf", calculator())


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
    assert figures(sheets(Pack((tmp_path / "pack.XLSX").read_bytes())))["mean_deficit"]["Value"] == 1
    assert run("ruined.toml --seven-questions --output answers.pdf").exit_code == 0
    assert pages(Pack((tmp_path / "answers.pdf").read_bytes()))[0].count("ruin is certain (100%)") == len(QUESTIONS)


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


def test_each_of_several_files_keeps_its_own_models_and_takes_the_firsts_prices(run, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(report, "board_pack", lambda workspaces, *_: asked.extend(workspaces) or Pack(b""))
    first = holding(SMALL, cost_of_capital=0.07, stresses=(Stress("Ours", 1.2),))
    second = holding(SMALL).with_model(replace(first.model("interest"), interest=0.09))
    (tmp_path / "first.toml").write_text(file.write(first), encoding="utf-8")
    (tmp_path / "second.toml").write_text(file.write(second, "interest"), encoding="utf-8")
    assert run("first.toml second.toml regimes.toml --output pack.pdf").exit_code == 0
    assert [each.board_model for each in asked] == ["classical", "interest", "regimes"]
    assert asked[1].board_scenario().model.interest == 0.09
    assert {(each.cost_of_capital, each.stresses) for each in asked} == {(0.07, first.stresses)}


@pytest.mark.parametrize("log", [True, False])
def test_a_ranking_on_a_log_scale_is_dots_and_a_long_name_is_wrapped(log):
    name = "A storm, a flood and a fall in investments together"
    ranking = Series("ranking", "", [0.1, 1e-9], labels=[name, "Calm"], texts=["10%", "tiny"])
    chart = Chart("", Axis("Chance", "probability", log=log, low=1e-4), Axis("Case"), [ranking], "")
    drawn = drawing.svg(chart, 240, drawing.ranking_height(chart, 240))
    assert drawn.count("<circle ") == (2 if log else 0)
    assert name not in drawn
    assert all(word in drawn for word in name.split())
