"""Which column is the loss, in what unit, and whether the rows are claims at all."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core.claims import Ambiguous
from ruin_core.errors import InvalidInput
from tests.claims.test_reading import left_out, read, read_claims, workbook
from tests.claims.test_reading_fuzz import seeded

_rng = np.random.default_rng(3)
INCURRED = np.round(_rng.lognormal(8, 1, 30), 2)
RESERVE = np.round(INCURRED * _rng.uniform(0.3, 1, 30) * (np.arange(30) % 3 == 0), 2)
EXPENSE = np.round(50 + 0.05 * INCURRED, 2)
RECOVERY = np.round(0.2 * INCURRED * (np.arange(30) % 5 == 1), 2)
FIGURES = {
    "I": INCURRED,
    "P": INCURRED - RESERVE,
    "R": RESERVE,
    "E": EXPENSE,
    "V": RECOVERY,
    "-": -RECOVERY,
    "N": INCURRED - RECOVERY,
    "T": INCURRED + EXPENSE,
    "D": np.full(30, 250.0),
    "G": INCURRED + 250,
    "X": np.round(INCURRED * _rng.uniform(1.1, 1.6, 30), 2),
    "S": np.round(_rng.uniform(1e5, 9e5, 30), 2),
}


def table(headings, figures):
    rows = zip(*(FIGURES[letter] for letter in figures), strict=True)
    return "\n".join([headings, *(";".join(f"{value:.2f}" for value in row) for row in rows)])


def said(ledger):
    return " ".join(ledger.notes + ledger.warnings)


@pytest.mark.parametrize(
    ("headings", "figures", "loss", "remark"),
    [
        ("Paid;Outstanding;Incurred", "PRI", "I", "“Paid” plus “Outstanding”"),
        ("Zahlungen;Rückstellung;Gesamt", "PRI", "I", "“Zahlungen” plus"),
        ("Schadenaufwand;Schadenzahlung;Regulierungskosten", "IPE", "I", "paid so far"),
        ("Règlements;Provisions;Recours;Charge", "PRVN", "N", "less “Recours”"),
        ("Pagado;Pendiente;Coste", "PRI", "I", "plus “Pendiente”"),
        ("Betaald;Reserve;Totaal", "PRI", "I", "plus"),
        ("PAIDAMT;OSRESERVE;TOTALINCURRED", "PRI", "I", "plus"),
        ("Maksettu;Varaus;Yhteensä", "PRI", "I", "“Maksettu” plus “Varaus”"),
        ("Paid;Reserve;Recoveries;Net", "PR-N", "N", "less “Recoveries”"),
        ("Loss;ALAE;Total", "IET", "T", "“Loss” plus “ALAE”"),
        ("Loss paid;Loss reserve;Loss incurred;Expenses;Total incurred", "PRIET", "T", "plus “Expenses”"),
        ("Amount paid;Total", "PI", "I", "paid so far"),
        ("ClaimPaid;ClaimCharge;InsuredValue", "PIS", "I", "paid so far"),
        ("Paid loss;Reported loss", "PI", "I", "paid so far"),
        ("Paid;Claim cost", "PI", "I", "paid so far"),
        ("Schadenhöhe;Bezahlte Kosten", "IE", "I", "“Bezahlte Kosten” could also"),
        ("Paid;O/S", "PR", "I", "“O/S” was added"),
        ("Wypłata;Rezerwa", "PR", "I", "“Rezerwa” was added"),
        ("Legal fees paid;Damage", "EI", "I", "expenses in “Legal fees paid”"),
        ("Loss adjustment expense amount;Loss", "EI", "I", "not added"),
        ("Kwota kosztów likwidacji;Szkoda", "EI", "I", "likwidacji"),
        ("Montant des frais;Sinistre", "EI", "I", "frais"),
        ("Gastos pagados;Importe", "EI", "I", "Gastos"),
        ("Loss;Deductible;Paid", "GDI", "I", "before the deductible"),
        ("Loss;Deductible;Adjusted loss", "GDI", "I", "before the deductible"),
        ("Loss;Loss2012", "IX", "I", "other prices"),
        ("Indexed amount;Amount", "XI", "I", "other prices"),
    ],
)
def test_the_whole_loss_is_taken_and_the_choice_explained(headings, figures, loss, remark):
    ledger = read(table(headings, figures))
    assert ledger.amounts == pytest.approx(FIGURES[loss])
    assert remark in said(ledger)


@pytest.mark.parametrize(
    ("headings", "figures", "warning"),
    [
        ("Paid;Reserve", "IX", "choose “Paid + Reserve”"),
        ("Loss;Other cost", "IE", "“Other cost” could also"),
        ("Amount paid;Total", "IX", "“Total” could also"),
        ("Incurred medical;Total paid", "IX", "“Total paid” could also"),
        ("Average claim amount", "I", "averages"),
    ],
)
def test_a_plausible_rival_is_named(headings, figures, warning):
    ledger = read(table(headings, figures))
    assert ledger.amounts == pytest.approx(INCURRED)
    assert [warning in each for each in ledger.warnings] == [True]


@pytest.mark.parametrize(
    ("headings", "figures"),
    [("Loss;Paid", "XI"), ("Claim towing amount;Loss", "EI"), ("Gross incurred;Net incurred", "IN"), ("ALAE", "E")],
)
def test_real_doubt_brings_a_question(headings, figures):
    with pytest.raises(Ambiguous) as asked:
        read(table(headings, figures))
    assert list(asked.value.choices) == headings.split(";")


@pytest.mark.parametrize(
    ("headings", "figures"),
    [("Loss & ALAE;Premium", "IS"), ("Medical expenses;Sum insured", "IS"), ("Paid;Initial reserve", "IX")],
)
def test_other_money_is_passed_over_by_name_and_without_a_warning(headings, figures):
    ledger = read(table(headings, figures))
    assert (ledger.amounts == pytest.approx(INCURRED), ledger.warnings) == (True, ())
    assert headings.split(";")[1] in said(ledger)


@pytest.mark.parametrize(("headings", "figures"), [("Paid;Vahinko", "IX"), ("Amount;Theft", "IE"), ("BI;PD", "IX")])
def test_money_under_an_unknown_heading_brings_a_question_that_offers_the_sum(headings, figures):
    with pytest.raises(Ambiguous) as asked:
        read(table(headings, figures))
    assert list(asked.value.choices) == [headings.replace(";", " + "), *headings.split(";")]


@settings(seeded, max_examples=10)
@given(st.permutations(range(5)), st.sampled_from(["Paid;Reserve;Total;Premium;Fee", "Aa;Bb;Cc;Premium;Fee"]))
def test_the_sum_is_found_wherever_it_stands(order, headings):
    text = table(";".join(headings.split(";")[at] for at in order), ["PRISE"[at] for at in order])
    assert read(text).amounts == pytest.approx(INCURRED)


def test_columns_can_be_added_up_and_blanks_in_one_count_as_nothing():
    text = "Building;Contents\n1.200;-\n;300,50\n5;6\n-;\n"
    ledger = read(text, amount="Building + 2")
    assert (ledger.amount_column, ledger.amounts.tolist()) == ("Building + Contents", [1200, 300.5, 11])
    assert left_out(ledger) == {5: "no amount"}


def test_one_reserve_in_a_long_file_is_not_overlooked():
    assert read("Paid;Reserve\n" + "7.5;\n" * 9_000 + "2;1000000\n").total == 1_067_502


def test_a_sum_is_found_among_the_numbers_of_a_workbook():
    rows = [("Paid", "Reserve", "Razem"), (1.234, 0, 1.234), (2.5, 4, 6.5), ("-", 3, 3), (7, None, 7)]
    assert read_claims(workbook(Claims=rows)).amounts.tolist() == [1.234, 6.5, 3, 7]


@pytest.mark.parametrize("cell", ["-", "–", "--", "$ -", "- zł", "-   €", "NULL", "(null)", "\\N", "nil", "brak"])
def test_a_dash_or_null_is_nothing_paid(cell):
    ledger = read("Name;Kár\n" + f"a;{cell}\n" * 9 + "b;7.5\nc;8.25\n")
    assert (ledger.amount_column, ledger.total, ledger.lost_rows) == ("Kár", 15.75, {"no amount": 9})


def test_many_unknown_amounts_are_listed_and_do_not_stop_the_reading():
    assert read("Paid\n7.5\n" + "NA\n" * 9 + "8\n").lost_rows == {"the amount is not a number": 9}


@pytest.mark.parametrize(
    ("heading", "unit", "currency"),
    [
        ("Loss ('000)", 1e3, ""), ("Amount (USD 000s)", 1e3, "USD"), ("Loss £000", 1e3, "GBP"),
        ("Paid (in 1,000 EUR)", 1e3, "EUR"), ("Amount x1000", 1e3, ""), ("Schaden in TEUR", 1e3, "EUR"),
        ("Montant k€", 1e3, "EUR"), ("Importe (miles de euros)", 1e3, ""), ("loss_k", 1e3, ""),
        ("Beløb tkr", 1e3, "kr"), ("Loss (£m)", 1e6, "GBP"), ("Loss mDKK", 1e6, "DKK"), ("Kwota w mln zł", 1e6, "PLN"),
        ("Betrag (Mio. €)", 1e6, "EUR"), ("LossInMillions", 1e6, ""), ("Loss USD bn", 1e9, "USD"),
        ("Losses over 1 million", 1, ""), ("Loss above 100,000", 1, ""), ("Loss xs 1000", 1, ""),
        ("Loss over 5m EUR", 1, "EUR"), ("Amount 2000", 1, ""), ("Loss (over 1 000 000)", 1, ""),
        ("Amount TRY", 1, "TRY"), ("Loss (1000 and over)", 1, ""),
    ],
)  # fmt: skip
def test_a_heading_gives_the_unit(heading, unit, currency):
    ledger = read(f"id;{heading}\n1;4.92\n2;6.5\n")
    assert ledger.amounts.tolist() == [round(4.92 * unit, 2), 6.5 * unit]
    assert (ledger.unit, ledger.currency, "multiplied" in said(ledger)) == (unit, currency, unit > 1)


@pytest.mark.parametrize(
    "text",
    [
        "Claims 2025, amounts in thousands\nid;Loss\n1;4.5\n2;6\n",
        "id;Loss\n;EUR '000\n1;4.5\n2;6\n",
        "id;Loss\n1;4.5\n2;6\nKwoty w tys. zł;\n",
    ],
)
def test_a_caption_gives_the_unit_with_a_warning_and_can_be_overruled(text):
    ledger = read(text)
    assert (ledger.total, ["multiplied by 1,000" in each for each in ledger.warnings]) == (10_500, [True])
    assert read(text, unit="1").total == 10.5


def test_mil_is_asked_about():
    with pytest.raises(Ambiguous) as asked:
        read("Valor (R$ mil)\n4.5\n6\n")
    assert read("Valor (R$ mil)\n4.5\n6\n", **{asked.value.option: "1000"}).total == 10_500


@pytest.mark.parametrize(
    "count", ["Number of claims", "Claims", "ClaimNb", "Liczba szkód", "Anzahl Schäden", "Nombre de sinistres", "Count"]
)
def test_a_summary_is_refused_unless_the_amounts_are_chosen(count):
    text = f"Year;{count};Total paid\n2021;120;9100.5\n2022;1,340;88200\n2023;95;7000\n"
    with pytest.raises(InvalidInput, match=r"summary table.*1,555 claims in 3 rows"):
        read(text)
    assert "1,555 claims" in read(text, amount="Total paid").warnings[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("numclaims;Amount\n1;70\n2;90.5\n1;8\n0;0\n", "counts 4 claims in 3 rows"),
        ("Year;Loss\n2021;70\n2022;90.5\n2023;8\n", "totals for each year"),
        ("Number of vehicles;Claim number;Amount\n8;17;70\n9;90;90.5\n7;55;8\n", None),
    ],
)
def test_rows_that_may_be_groups_bring_a_warning(text, warning):
    assert [warning in each for each in read(text).warnings] == [True] * bool(warning)


def test_a_triangle_is_refused():
    rows = [";".join([str(2018 + year), *(str(100 * lag + year) for lag in range(1, 7 - year))]) for year in range(6)]
    with pytest.raises(InvalidInput, match="triangle"):
        read("\n".join(["AY;Dev1;Dev2;Dev3;Dev4;Dev5;Dev6", *rows]))
