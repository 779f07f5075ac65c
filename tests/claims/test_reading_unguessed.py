"""Ordinary ledgers that a guess would misread: the reader is right, or it asks. All the files are invented."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from ruin_core import InvalidInput
from ruin_core.claims import Ambiguous, ReadOptions, read_claims
from tests.claims.test_reading import left_out, read, workbook

LEDGERS = Path(__file__).parent / "ledgers"
TOTAL = pytest.approx(2_249_689, abs=0.5)  # of the 400 claims that several of the files hold


def text(name):
    return (LEDGERS / name).read_text(encoding="utf-8")


def asked(content):
    with pytest.raises(Ambiguous) as question:
        read_claims(content.encode() if isinstance(content, str) else content)
    return question.value


def cells(origins, ages, lines=("",)):
    rng = np.random.default_rng(0)
    return "\n".join(
        f"{line},{origin},{age},{rng.integers(1_000, 900_000)}"
        for line in lines
        for at, origin in enumerate(origins)
        for age in ages(at)
    )


YEARS = range(2011, 2021)
TRIANGLES = {
    **{kind: text(f"triangle_long_{kind}.csv") for kind in ("calendar", "cumulative", "incremental")},
    "months, two lines": "lob,AY,lag,paid\n" + cells(YEARS, lambda at: range(12, 121 - 12 * at, 12), "AB"),
    "cut at six years": "x,rok,k,kwota\n" + cells(YEARS, lambda at: range(min(8, 10 - at)), "A"),
    "valuation dates": "x,origin,as at,loss\n" + cells(YEARS, lambda at: (f"{y}-12-31" for y in YEARS[at:]), "A"),
    "square": "x,AccidentYear,DevelopmentLag,IncurLoss\n" + cells(YEARS, lambda at: range(1, 11), "AB"),
}


@pytest.mark.parametrize("name", TRIANGLES)
def test_a_triangle_with_a_row_for_each_cell_is_refused(name):
    with pytest.raises(InvalidInput, match="triangle"):
        read(TRIANGLES[name])


@pytest.mark.parametrize("count", [40, 150, 3_000])
def test_claims_with_an_accident_and_a_report_year_are_no_triangle(count):
    rng = np.random.default_rng(count)
    years = rng.integers(2015, 2023, count)
    reported = np.minimum(years + rng.geometric(0.4, count) - 1, 2022)
    rows = (f"{a},{b},{rng.lognormal(8, 1):.2f}" for a, b in zip(years, reported, strict=True))
    assert len(read("Accident year,Report year,Incurred\n" + "\n".join(rows)).amounts) == count


@pytest.mark.parametrize("heading", ["RBNS", "OCR", "Estimate"])
def test_a_reserve_is_known_by_its_figures_and_named(heading):
    ledger = read(text("paid_and_rbns.csv").replace("RBNS", heading))
    assert ledger.total == TOTAL
    assert [heading in warning for warning in ledger.warnings] == [True]


def test_an_unknown_column_that_could_be_a_recovery_is_not_added_unasked():
    rng = np.random.default_rng(0)
    rows = (f"{paid:.2f},{paid * rng.uniform(0.1, 0.8) * (rng.random() < 0.3):.2f}" for paid in rng.lognormal(8, 1, 99))
    assert list(asked("Paid,S&S\n" + "\n".join(rows)).choices) == ["Paid + S&S", "Paid", "S&S"]


@pytest.mark.parametrize(
    ("name", "total"), [("building_and_contents.csv", TOTAL), ("damage_beside_measurements.csv", 4_946_000_000)]
)
def test_the_first_answer_to_the_question_gives_the_whole_loss(name, total):
    question = asked(text(name))
    assert read(text(name), **{question.option: next(iter(question.choices))}).total == total


@pytest.mark.parametrize("heading", ["Rate", "Annual probability", "lambda", "Frequency"])
def test_an_event_loss_table_is_refused_by_its_column_of_rates(heading):
    with pytest.raises(InvalidInput, match=f"“{heading}”"):
        read(text("event_loss_table.csv").replace("Rate", heading))


def test_a_table_of_return_periods_is_refused_too():
    with pytest.raises(InvalidInput, match="“Return period”"):
        read("Return period,Loss\n2,100000\n10,900000\n50,4000000\n200,12000000\n")


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("Loss run - Duluth MN office", 1),
        ("Paper Mill claims", 1),
        ("THOUSAND OAKS BRANCH", 1),
        ("Amounts in thousands", 1e3),
        ("Loss run Duluth (EUR mn)", 1e6),
        ("Szkody w tys. zł", 1e3),
        ("Motor Claims $ Thousands", 1e3),
        ("Claims in MN", None),
        ("Motor Portfolio Thousands", None),
        ("figures: million", None),
    ],
)
def test_a_title_sets_the_unit_only_if_it_leaves_no_doubt(title, unit):
    content = text("title_with_MN.csv").replace("Loss run - Duluth MN office", title)
    if unit:
        assert read(content).total / unit == TOTAL
    else:
        assert asked(content).option == "unit"


@pytest.mark.parametrize("time", ["", ":00:00:00", " 09:30"])
def test_october_survives_dates_as_sas_writes_them(time):
    ledger = read(text("dates_like_02OCT2021.csv").replace("2021,", f"2021{time},"))
    assert (len(ledger.amounts), ledger.total) == (400, TOTAL)


def test_a_storm_of_1900_is_a_claim_and_a_spreadsheets_empty_date_is_none():
    ledger = read(text("storm_in_1900.csv"))
    assert (len(ledger.amounts), ledger.total, ledger.first_date) == (40, 19_397_987, date(1900, 8, 20))
    assert left_out(read("date,amount\n1900-01-01,5\n2025-01-13,7\n2025-03-14,8")) == {2: "no readable date"}


@pytest.mark.parametrize("stray", ["2027-11-01", "2012-11-01", "2204-11-01"])
def test_one_row_does_not_set_the_period_unasked(stray):
    content = text("one_date_in_the_future.csv").replace("2027-11-01", stray)
    if stray < "2100":
        question = asked(content)
        assert (question.option, "row 401" in str(question)) == ("stray_dates", True)
        assert read(content, stray_dates="right").days > 2_400
    ledger = read(content, stray_dates="wrong")
    assert 365 * len(ledger.amounts) / ledger.days == pytest.approx(101, abs=1)


@pytest.mark.parametrize("count", [12, 50, 2_000])
def test_chance_gaps_bring_no_question(count):
    for seed in range(15):
        days = np.random.default_rng(seed).integers(0, 3_000, count)
        rows = (f"{date(2015, 1, 1) + timedelta(int(day))},{day + 0.5}" for day in days)
        assert read("date,amount\n" + "\n".join(rows)).days == np.ptp(days) + 1


def test_three_days_give_no_period():
    ledger = read(text("one_event_three_days.csv"))
    assert (len(ledger.amounts), ledger.days, len(ledger.warnings)) == (60, None, 1)


def test_a_sheet_a_year_is_asked_about_and_read_as_one():
    content = workbook(
        Y2023=[("Loss run",), ("Date", "Amount"), (date(2023, 2, 1), 1.5), (date(2023, 9, 3), 2)],
        Y2024=[("amount", "date"), (4, date(2024, 1, 9)), (0, date(2024, 2, 1)), (8, date(2024, 12, 30))],
    )
    assert list(asked(content).choices) == ["all", "Y2023", "Y2024"]
    ledger = read_claims(content, ReadOptions(sheet="all"))
    assert (ledger.amounts.tolist(), ledger.period) == ([1.5, 2, 4, 8], (date(2023, 2, 1), date(2024, 12, 30)))
    assert left_out(ledger) == {1: "above the table", 7: "zero amount"}


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
def test_an_error_in_a_workbook_is_named_as_in_a_csv(error):
    ours, plain = read_claims(workbook(Claims=[("Amount",), (7,), (error,), (9,)])), read(f"Amount\n7\n{error}\n9")
    assert ours.left_out.to_numpy().tolist() == plain.left_out.to_numpy().tolist()
    assert ours.left_out["content"].tolist() == [error]
