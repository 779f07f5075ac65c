"""Each number keeps one unit, and no row is dropped."""

import math
from dataclasses import replace

import pytest

from ruin_core import Empirical, NoAnswer
from ruinboard.charts import Axis, Chart, Series
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.report import workbook, xlsx
from ruinboard.report.document import Document, Section, Subject
from tests.report.reading import SAMPLING, SMALL, book, calculator, figures, holding, printed, records, sheets


def written(*sections, scenario=SMALL):
    return sheets(workbook.write(Document("Pack", SAMPLING, [Subject("A", scenario, {}, sections)]), calculator()))


def test_a_book_that_is_given_by_the_day_has_its_figures_by_the_year():
    found = figures(book(holding(POLISH_INSURER)))
    premium, time = (POLISH_INSURER.theory(name).value for name in ("required_premium", "mean_time_to_ruin"))
    assert (found["required_premium"]["Value"], found["required_premium"]["Unit"]) == (
        pytest.approx(365 * premium),
        "PLZ a year",
    )
    assert found["required_premium"]["Low"] <= 365 * premium <= found["required_premium"]["High"]
    assert (found["mean_time_to_ruin"]["Value"], found["mean_time_to_ruin"]["Unit"]) == (
        pytest.approx(time / 365),
        "years",
    )
    assert not any("day" in row["Unit"] for row in found.values())
    method = printed(holding(POLISH_INSURER))[-1]
    assert f"{int(premium):,}" not in method
    assert f"Average time to ruin {time / 365:.3g} years" in method


def test_equal_labels_keep_their_rows():
    sections = [Section(Finding(Answer(text), tables=[Table(("Case",), [("Same",)] * 2)]), "Topic") for text in "12"]
    found = written(*sections)
    assert [row["Answer"] for row in records(found["Answers"])] == ["1", "2"]
    assert [row[2] for row in found["As printed"].values].count("Same") == 4


def test_what_has_no_answer_keeps_its_row_and_says_why():
    ranking = Series("ranking", "", [3, math.nan], labels=["Mild", "Severe"], texts=["3", "none is enough"])
    charts = [Chart("Needed", Axis("Capital"), Axis("Case"), [ranking], ""), NoAnswer("The tail is too heavy.")]
    found = written(Section(Finding(charts=charts, tables=[NoAnswer("No table.")]), "Stresses"))
    assert [row[1:] for row in found["Chart 1"].values][1:] == [("Mild", 3, "3"), ("Severe", None, "none is enough")]
    assert records(found["Charts"])[1]["What it shows"] == "The tail is too heavy."
    assert ("A", "Stresses", "No table.") in found["As printed"].values


def test_a_long_law_is_listed_whole_over_as_many_sheets_as_it_takes(monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 1000)
    values = [1 + number / 8 for number in range(1200)]
    found = written(scenario=replace(SMALL, model=replace(SMALL.model, claim_size=Empirical(values))))
    assert [
        row["claim_size.values of A"] for name in ("Long lists", "Long lists (2)") for row in records(found[name])
    ] == values


def test_a_text_too_long_for_a_cell_goes_on_below():
    text = "abcdefg" * 6000
    assert "".join(row["Answer"] for row in records(written(Section(Finding(Answer(text))))["Answers"])) == text
