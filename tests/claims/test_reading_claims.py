"""When each claim happened, which rows belong to it, and its line, limit and deductible."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core.claims import Ambiguous, ReadOptions
from ruin_core.errors import InvalidInput
from tests.claims.test_reading import left_out, read
from tests.claims.test_reading_fuzz import seeded

YEARS = (date(2021, 1, 1), date(2023, 12, 31))
MONTHS = (date(2023, 2, 1), date(2024, 2, 29))
QUARTERS = (date(2023, 4, 1), date(2024, 3, 31))
DAYS = (date(2023, 2, 14), date(2024, 2, 3))


def dated(headings, cells, **options):
    rows = [f"{cell};{7.5 + row**2}" for row, cell in enumerate(cells.split("|") * 2)]
    return read("\n".join([f"{headings};Loss", *rows] if headings else rows), **options)


@pytest.mark.parametrize(
    ("headings", "cells", "unit", "period"),
    [
        ("AY", "2021|2023", "year", YEARS),
        ("Rok szkody", "2021|2023", "year", YEARS),
        ("Schadenjahr", "2021.0|2023.0", "year", YEARS),
        ("Année de survenance", "2021|2023", "year", YEARS),
        ("Date", "2021|2023", "year", YEARS),
        ("Year", "21|23", "year", YEARS),
        ("Year", "72|92", "year", (date(1972, 1, 1), date(1992, 12, 31))),
        ("Year", "2023", "year", (date(2023, 1, 1), date(2023, 12, 31))),
        ("Financial year", "2021/22|2023/24", "year", YEARS),
        ("", "2021|2023", "year", YEARS),
        ("Date", "31.12.2021|31.12.2023", "year", YEARS),
        ("Build year;Year", "1988;2021|1990;2023", "year", YEARS),
        ("Date paid;Accident year", "2021-05-14;2021|2026-01-20;2023", "year", YEARS),
        ("Period", "2023Q2|2023 Q3|Q1 2024", "quarter", QUARTERS),
        ("Year;Quarter", "2023;Q2|2024;Q1", "quarter", QUARTERS),
        ("Date", "2023-06-30|2023-09-30|2024-03-31", "quarter", QUARTERS),
        ("Month", "02/2023|2/2024", "month", MONTHS),
        ("Month", "202302|202402", "month", MONTHS),
        ("Kuukausi", "2023-02|2024-02", "month", MONTHS),
        ("Date", "Feb-23|Feb-24", "month", MONTHS),
        ("Miesiąc", "luty 2023|luty 2024", "month", MONTHS),
        ("Date", "2023-02-01|2023-07-01|2024-02-01", "month", MONTHS),
        ("Month;Year", "February;2023|Feb;2024", "month", MONTHS),
        ("Report year;Report month;Loss year;Loss month", "2023;9;2023;2|2025;1;2024;2", "month", MONTHS),
        ("Dzień;Miesiąc;Rok", "14;2;2023|3;2;2024", "day", DAYS),
        ("Schadenjahr;Schadenmonat;Schadentag", "2023;02;14|2024;02;03", "day", DAYS),
        ("Accident year;Date", "2023;2023-02-14|2024;2024-02-03", "day", DAYS),
        ("Year;Date reported", "2022;2023-02-14|2024;2024-02-03", "day", DAYS),
    ],
)
def test_coarse_and_split_dates_give_a_whole_period(headings, cells, unit, period):
    ledger = dated(headings, cells)
    assert (ledger.date_unit, ledger.period, ledger.days) == (unit, period, (period[1] - period[0]).days + 1)
    assert (ledger.first_date, ledger.last_date) == period
    assert any(f"whole {unit}" in note for note in ledger.notes) == (unit != "day")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Model year", "2011|2019"),
        ("Year of birth", "1961|1990"),
        ("Month", "3|11"),
        ("Date", "Jan 05|Mar 28"),
        ("Nr szkody", "1/2023|2/2023"),
    ],
)
def test_what_only_looks_like_a_period_gives_none(headings, cells):
    assert dated(headings, cells).period is None


@pytest.mark.parametrize(
    "headings",
    [
        "Loss report date;DOL",
        "Data zgłoszenia szkody;Data szkody",
        "Date de déclaration du sinistre;Date du sinistre",
        "Schadenmeldedatum;Unfalltag",
        "Fecha de pago;Fecha siniestro",
        "REPDATE;ACCDATE",
        "Report date;Date",
        "Ilmoitettu;Sattunut",
    ],
)
def test_the_accident_comes_before_the_report(headings):
    assert dated(headings, "2023-03-20;2023-02-14|2024-04-13;2024-02-03").period == DAYS


def test_the_unit_and_the_columns_of_the_dates_can_be_chosen():
    assert dated("Date", "2021-01-01|2023-01-01", date_unit="day").days == 731
    assert dated("Date", "2021-03-14|2023-10-20", date_unit="year").period == YEARS
    assert dated("a;b", "2;2023|2;2024", date="b + a").period == MONTHS
    assert dated("Year;Month;Day", "2023;2;14|2023;2;30|2024;2;3").lost_rows == {"no readable date": 2}
    with pytest.raises(InvalidInput, match="gives only the year"):
        dated("Year", "2021|2023", date_unit="day")
    with pytest.raises(InvalidInput, match="one of: day, month"):
        ReadOptions(date_unit="week")


def test_a_thin_last_year_is_pointed_out():
    assert "2023 has 6 of the claims" in dated("Year", "2021|2022|" * 15 + "2023|2023|2023").warnings[0]


PAYMENTS = "A1;2024-01-05;70\nA2;2024-02-13;9.5\nA1;2024-01-05;30\nA3;2024-03-20;5\nA1;2024-01-05;-20\n"


@pytest.mark.parametrize(
    "heading",
    ["Claim", "Reference", "File No", "CLAIMNO", "claim_id", "Claim #", "Numer sprawy", "Nr szkody", "Schadennummer",
     "Schaden-Nr.", "Aktenzeichen", "N° de sinistre", "Nº siniestro", "Dossier", "Skadenr",
     "Insurer claim number", "Numer szkody w systemie", "Číslo škody", "ID"],
)  # fmt: skip
def test_payments_of_one_claim_are_added_up_net_of_refunds(heading):
    ledger = read(f"{heading};Date;Amount\n{PAYMENTS}")
    assert (ledger.amounts.tolist(), ledger.claim_column, ledger.payments) == ([80, 9.5, 5], heading, "sum")
    assert ["5 rows became 3 claims" in each for each in ledger.warnings] == [True]
    assert not ledger.lost_rows


@pytest.mark.parametrize("heading", ["Policy no", "Customer ID", "Claim type", "Loss code", "Claimant ID"])
def test_other_repeats_are_no_claim_numbers_unless_chosen(heading):
    text = f"{heading};Date;Amount\n{PAYMENTS}"
    assert (len(read(text).amounts), read(text).warnings) == (4, ())
    assert read(text, claim_column=heading).amounts.tolist() == [80, 9.5, 5]


def test_equal_amounts_are_not_taken_for_one_claim():
    rows = "500;1.5\n9000;2\n500;7\n70;3\n"
    assert read(f"Loss;Indexed\n{rows}", amount="Indexed").claim_column is None
    assert read(f"Claim;Paid\n{rows}").payments == "separate"


def test_the_treatment_of_repeats_can_be_chosen():
    text = f"Claim;Date;Amount\n{PAYMENTS}"
    assert read(text, payments="separate").amounts.tolist() == [70, 9.5, 30, 5]
    assert read(text, claim_column="none").amounts.tolist() == [70, 9.5, 30, 5]
    last = read(text, payments="last")
    assert (last.amounts.tolist(), last.lost_rows, last.warnings) == ([9.5, 5], {"negative amount": 3}, ())
    with pytest.raises(InvalidInput, match="which column holds the claim numbers"):
        read("Amount\n7\n8\n", payments="sum")


def test_a_claim_is_dated_by_its_first_payment_and_dropped_if_all_was_refunded():
    ledger = read(
        "Claim no;Date paid;Paid\n1;2024-03-15;5\n1;2024-01-20;9\n1;;2\n2;2024-02-13;0.3\n2;2024-02-14;-0.1\n"
        "2;2024-02-15;-0.2\n;2024-04-13;3\n;2024-04-14;4\n"
    )
    assert (ledger.amounts.tolist(), ledger.first_date) == ([16, 3, 4], date(2024, 1, 20))
    assert left_out(ledger) == dict.fromkeys([5, 6, 7], "zero amount")


@pytest.mark.parametrize("heading", ["Loss date", "Date"])
def test_numbers_used_again_each_year_are_different_claims(heading):
    ledger = read(f"Claim no;{heading};Paid\n1;2023-01-15;5\n2;2023-02-15;9\n1;2024-01-20;2\n2;2024-03-14;7\n")
    assert (len(ledger.amounts), "repeats an earlier value in 2" in ledger.warnings[0]) == (4, True)


@pytest.mark.parametrize(
    ("headings", "early", "late"),
    [
        ("Valuation date;Incurred", "2023-12-31", "2024-12-31"),
        ("Stan na;Wypłaty narastająco", "31.12.2023", "30.06.2024"),
        ("Development year;Cumulative paid", "9", "10"),
        ("Date paid;Paid to date", "2023-11-14", "2024-01-20"),
    ],
)
def test_running_totals_are_taken_at_their_latest_in_any_order(headings, early, late):
    rows = [f"K1;{late};90", f"K1;{early};40", f"K2;{early};7", f"K2;{late};8", f"K3;{late};5"]
    ledger = read("\n".join([f"Claim;{headings}", *rows]))
    assert (ledger.amounts.tolist(), ledger.payments) == ([90, 8, 5], "last")


@pytest.mark.parametrize("growth", [0, 10], ids=["copies", "always rising"])
def test_repeats_that_do_not_look_like_payments_bring_a_question(growth):
    text = "Claim;Amount\n" + "".join(f"K{row // 3};{row // 3 + 1 + growth * (row % 3)}\n" for row in range(12))
    with pytest.raises(Ambiguous, match="such as “K0”") as asked:
        read(text)
    totals = {how: read(text, payments=how).total for how in asked.value.choices}
    assert totals == {"sum": 30 + 12 * growth, "last": 10 + 8 * growth, "separate": 30 + 12 * growth}


@settings(seeded, max_examples=8)
@given(st.lists(st.tuples(st.integers(1, 6), st.integers(1, 10**6)), min_size=2, max_size=25))
def test_payments_and_their_running_totals_give_the_same_claims(payments):
    totals, rows = {}, []
    for claim, cents in payments:
        totals[claim] = totals.get(claim, 0) + cents
        rows.append(f"K{claim};{cents / 100:.2f};{totals[claim] / 100:.2f}")
    for amount, how in (("a", "sum"), ("b", "last")):
        ledger = read("\n".join(["Claim;a;b", *rows]), amount=amount, claim_column="Claim", payments=how)
        assert 100 * ledger.amounts == pytest.approx(list(totals.values()))


LINES = "Motor;2024-01-05;7\nFire;2024-02-13;90\nMOTOR;2024-03-20;5\n;2024-12-31;1\n"


@pytest.mark.parametrize("heading", ["Line of business", "LoB", "Line", "Sparte", "Grupa ubezpieczeń", "Product"])
def test_a_line_keeps_the_period_of_the_whole(heading):
    ledger = read(f"{heading};Date;Amount\n{LINES}")
    assert (ledger.line_column, ledger.line_names) == (heading, ("Fire", "Motor", "Not given"))
    motor = ledger.of_line("Motor")
    assert (motor.amounts.tolist(), motor.last_date, motor.days) == ([7, 5], date(2024, 3, 20), 362)


def test_the_column_of_lines_can_be_chosen_or_switched_off():
    assert read(f"Cause;Date;Amount\n{LINES}").lines is None
    assert read(f"Cause;Date;Amount\n{LINES}", line_column="1").line_names[0] == "Fire"
    assert read("Line;Amount\n1;7.5\n2;8\n3;4\n").lines is None
    with pytest.raises(InvalidInput, match="no line “Fire”"):
        read(f"Line;Date;Amount\n{LINES}", line_column="none").of_line("Fire")
    with pytest.raises(InvalidInput, match="60 different values"):
        read("Name;Amount\n" + "".join(f"n{row};7.5\n" for row in range(60)), line_column="Name")


@pytest.mark.parametrize(
    ("text", "limits", "deductibles"),
    [
        ("Loss;Limit\n7.5;15,000\n15000;15,000\n90;NA\n", [15_000, 15_000, np.inf], None),
        ("Loss;Censored\n7.5;no\n15000;yes\n90;no\n", None, None),
        ("Loss;Limit;Limit reached\n7.5;500;0\n480;500;1\n90;-99;0\n", [500, 500, np.inf], None),
        ("Paid;Sum insured;Excess\n7.5;500;50\n450;500;50\n90;900;-\n", [500, 500, 900], [50, 50, 0]),
        ("Loss (000);Limit\n0.5;15000\n15;15000\n9;20000\n", [15_000, 15_000, 20_000], None),
        ("Loss (000);Limit\n0.5;15\n15;15\n9;20\n", [15_000, 15_000, 20_000], None),
    ],
)
def test_limits_and_deductibles(text, limits, deductibles):
    ledger = read(text)
    assert ledger.at_limit.tolist() == [False, True, False]
    assert [None if each is None else each.tolist() for each in (ledger.limits, ledger.deductibles)] == [
        limits,
        deductibles,
    ]
    assert ledger.where(ledger.at_limit).at_limit.tolist() == [True]
    assert read(text, limit_column="none").at_limit is None


def test_a_limit_that_claims_exceed_is_not_believed():
    ledger = read("Loss;Limit\n700.5;500\n800;500\n90;500\n")
    assert (ledger.limits, "exceeds “Limit” in 2" in ledger.warnings[0]) == (None, True)
