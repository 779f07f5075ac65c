"""Claims files as people save them. The four in files/ hold the same 60 invented claims."""

import io
import zipfile
from datetime import date, datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from ruin_core.claims import Ambiguous, ReadOptions, read_claims
from ruin_core.errors import InvalidInput

FILES = Path(__file__).parent / "files"


def read(text, encoding="utf-8", **options):
    return read_claims(text.encode(encoding), ReadOptions(**options))


def left_out(ledger):
    return dict(zip(ledger.left_out["row"], ledger.left_out["reason"], strict=True))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "columns", "currency", "rows"),
    [
        ("clean.csv", ("amount", "date"), "", {}),
        ("us_export.csv", ("Paid Amount", "Loss Date"), "$", {}),
        ("ledger.xlsx", ("Amount", "Date"), "", {1: "above the table", 64: "a total or summary"}),
        (
            "polish_excel.csv",
            ("Kwota wypłaty", "Data zgłoszenia"),
            "PLN",
            {1: "above the table", 64: "a total or summary"},
        ),
    ],
)
def test_the_sample_files_agree(name, columns, currency, rows):
    ledger = read_claims(FILES / name)
    assert (len(ledger.amounts), ledger.total) == (60, pytest.approx(613_506.06, abs=1e-6))
    assert (ledger.first_date, ledger.last_date, ledger.days) == (date(2025, 1, 5), date(2025, 7, 17), 194)
    assert (ledger.amount_column, ledger.date_column) == columns
    assert (ledger.currency, left_out(ledger), ledger.warnings) == (currency, rows, ())


@pytest.mark.parametrize(
    "cell",
    ["1234567.5", "1,234,567.50", "1.234.567,50", "1 234 567,5 zł", "1\u202f234\u202f567,50\u00a0€", "CHF 1'234'567.50",
     "₹12,34,567.50", "1.2345675E+06",
     "1,2345675e6", "+1234567.5", "kr. 1.234.567,50", "１２３４５６７．５", "'1234567.5",
     "1234567.50 eur", "US$ 1,234,567.50"],
)  # fmt: skip
def test_spellings_of_an_amount(cell):
    assert read(f"id;amount\n1;{cell}\n").amounts.tolist() == [1_234_567.5]


@pytest.mark.parametrize("cell", ["-5.25", "(5.25)", "5.25-", "−5.25", "-$5.25", "$-5.25", "($5.25)", "- 5.25 €"])
def test_spellings_of_a_refund(cell):
    assert left_out(read(f"id;amount\n1;7.5\n2;{cell}\n")) == {3: "negative amount"}


@pytest.mark.parametrize(
    "cell", ["12k", "1.2 mln", "5%", "12 34", "1,2,3", "10-20", "100²", "NaN", "inf", "1e999", "#N/A"]
)
def test_what_is_not_quite_a_number_is_listed(cell):
    ledger = read(f"id;amount\n1;7.5\n2;{cell}\n3;8.5\n")
    assert (ledger.amounts.tolist(), left_out(ledger)) == ([7.5, 8.5], {3: "the amount is not a number"})


@pytest.mark.parametrize(
    "cell",
    ["2025-03-14", "2025/3/14", "14.03.2025", "14. 3. 2025", "14.03.2025 r.", "3/14/2025 9:30 PM", "14 Mar 2025",
     "14-Mar-25", "March 14th, 2025", "Friday, March 14, 2025", "14 marca 2025", "14. März 2025", "14 III 2025",
     "14MAR2025", "20250314", "45730", "45730,75", "2025-03-14T23:30:00-05:00", "2025年3月14日", "3/14/25"],
)  # fmt: skip
def test_spellings_of_a_date(cell):
    assert read(f"date;amount\n{cell};7.5\n").first_date == date(2025, 3, 14)


@pytest.mark.parametrize(
    ("encoding", "heading", "cell", "currency"),
    [
        ("cp1250", "Wartość", "7\u00a0256,65 zł", "PLN"),
        ("iso8859_2", "Wartość", "7256,65 zł", "PLN"),
        ("cp852", "Wartość", "7\u00a0256,65 zł", "PLN"),
        ("cp1252", "Amount", "£7,256.65", "GBP"),
        ("cp1252", "Schadenhöhe", "7.256,65 €", "EUR"),
        ("cp1251", "Сумма", "7256,65 руб.", "RUB"),
        ("utf-16-le", "Wartość", "7256,65", ""),
        ("utf-32", "Wartość", "7256,65", ""),
    ],
)
@pytest.mark.parametrize("count", [1, 40])
def test_encodings(encoding, heading, cell, currency, count):
    ledger = read(f"Nr;{heading}\n" + "".join(f"{row};{cell}\n" for row in range(count)), encoding)
    assert (ledger.amount_column, ledger.amounts.tolist(), ledger.currency) == (heading, [7256.65] * count, currency)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("kwota\n7256,65\n12,5\n800\n", [7256.65, 12.5, 800]),
        ("Kwota, zł\n7256,65\n12,5\n", [7256.65, 12.5]),
        ("7256,65\n12,5\n980,1\n", [7256.65, 12.5, 980.1]),
        ("7,256.65\n1,012.50\n", [7256.65, 1012.5]),
        ("id,amount\n1,500\n2,730\n3,20\n", [500, 730, 20]),
        ("Paid amount\n7 256,65\n1 012,50\n", [7256.65, 1012.5]),
        ("Loss date    Paid amount\n2025-01-05      7 256,65\n2025-01-06        800,00\n", [7256.65, 800]),
        ("2025-01-05 7256.65\n2025-01-06 800\n", [7256.65, 800]),
        ("a;b\n1;7.256,-\n2;800,-\n3;1.000,50\n", [7256, 800, 1000.5]),
        ("amount\n0.125\n1.234\n", [0.125, 1.234]),
        ("amount\n$.50\n$7.25\n", [0.5, 7.25]),
        ("100200;500\n100201;12000\n100202;730\n", [500, 12000, 730]),
        ("Claim;Policy;Year;Paid\n7;881;2024;500\n91;45012;2025;20\n1300;5;2025;70\n", [500, 20, 70]),
        ("Premium;Loss;Deductible\n10.5;500;1.5\n12.5;20;2.5\n11.5;7000;1.5\n", [500, 20, 7000]),
        ("Exported;2025-08-01\nRows;2\n\ndate;amount\n2025-01-05;7\n2025-01-06;8\n", [7, 8]),
        ("amount\nn/a\n7\n8\n", [7, 8]),
        ("Vehicle value;Policy amount;Loss\n50000;60000;650\n70000;90000;8200\n", [650, 8200]),
        ("VAT;Amount incl. VAT\n23;123\n46;246\n", [123, 246]),
        ("Claim;Paid to date\n17;100\n90;12\n", [100, 12]),
        ("16000\n16000\n16000\n", [16000] * 3),
        ("id,amount\n1,5\n2,6\n3,7\n4,9\n,27\n", [5, 6, 7, 9]),
        ("kind;amount\nTotal loss;7\nMax Muster;8\nTotal;15\n", [7, 8]),
        (
            "month;amount\nJan;7\nJan;8\nTotal Jan;15\nFeb;1\nFeb;2\nFeb total;3\nGrand total;18\nAverage;4.5\n",
            [7, 8, 1, 2],
        ),
        ("7.25\n8.5\n11\n26.75\n", [7.25, 8.5, 11]),
        ("100\n200\n300\n600\n", [100, 200, 300, 600]),
        ("a;date;amount\nx;2025-01-05;7\nTotal;2025-01-06;8\nTotal;2025-01-06;15\n", [7, 8]),
        ('date,amount,note\n2025-01-05,7,"fire,\nthen flood"\n2025-01-06,8,5" pipe\n', [7, 8]),
    ],
)
def test_layouts(text, amounts):
    assert read(text).amounts.tolist() == amounts


def test_every_row_left_out_is_listed_with_its_reason():
    lines = ["Claims 2025", "", "date;amount", *[f"2025-01-{day};{day}.5" for day in range(10, 15)]]
    lines += ["2025-02-01;0", "2025-02-02;-4", "2025-02-03;", "date;amount", "2025-02-30;9", "2025-02-04;1;5"]
    lines += ["2025-02-05;1e30", "Total;99"]
    ledger = read("\n".join(lines))
    assert ledger.amounts.tolist() == [10.5, 11.5, 12.5, 13.5, 14.5]
    assert left_out(ledger) == {
        1: "above the table",
        9: "zero amount",
        10: "negative amount",
        11: "no amount",
        12: "repeats the header",
        13: "no readable date",
        14: "more cells than the other rows",
        15: "the amount is implausibly large or small",
        16: "a total or summary",
    }
    assert sum(ledger.lost_rows.values()) == 6


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("amount\n1.234\n856\n", "decimal", {".": 857.234, ",": 2090}),
        ("id;amount\n1;1,5\n2;2.5\n3;1.000\n", "decimal", {".": 3.5, ",": 1001.5}),
        ("Gross amount;Net amount\n7;5\n8;6\n", "amount", {"Gross amount": 15, "Net amount": 11}),
        ("1,2500\n2,7300\n3,1000\n", "separator", {"none": 7.08, "comma": 10_800}),
    ],
)
def test_two_readings_bring_a_question(text, option, answers):
    with pytest.raises(Ambiguous) as asked:
        read(text)
    assert asked.value.option == option
    assert {choice: read(text, **{option: choice}).total for choice in asked.value.choices} == pytest.approx(answers)


def test_day_or_month_first_is_asked_unless_a_row_settles_it():
    text = "date;amount\n01/02/2025;7\n03/04/2025;8\n"
    with pytest.raises(Ambiguous, match="row 2") as asked:
        read(text)
    assert asked.value.choices == {
        "dmy": "Day, month, year: 1 February 2025",
        "mdy": "Month, day, year: 2 January 2025",
    }
    assert read(text, date_order="mdy").first_date == date(2025, 1, 2)
    assert read(text + "13/04/2025;9\n").first_date == date(2025, 2, 1)
    with pytest.raises(Ambiguous):
        read(text + "13/04/2025;9\n04/14/2025;9\n")


@pytest.mark.parametrize("form", ["{:%d.%m.%y}", "{:%y-%m-%d}", "{:%m/%d/%y}"])
def test_two_digit_years(form):
    days = [date(2025, 1 + day % 7, day) for day in range(1, 29)]
    assert read("\n".join(f"{form.format(day)};7.5" for day in days)).dates.tolist() == days


def test_the_day_of_loss_is_preferred_and_guesses_can_be_overridden():
    text = "Birth date;Date paid;Date of loss;Paid;Reserve\n1970-01-01;2025-03-01;2025-02-01;7;90\n"
    assert read(text).first_date == date(2025, 2, 1)
    chosen = read(text, amount="reserve", date="2")
    assert (chosen.total, chosen.first_date) == (90, date(2025, 3, 1))
    assert read(text, date="none").days is None


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("id;amount\n1;7\n2;8\nTotal;20\n", "says 20.00, but the rows read add up to 15.00"),
        ("amount;currency\n7;EUR\n8;PLN\n", "several currencies"),
        ("date;amount\nspring;7\nsummer;8\n", "No dates were taken"),
        ("Claim no;Paid\n7;5\n7;6\n8;9\n", "repeats an earlier value in 1 of the rows"),
        ("Claim;Kár\n884213;100\n119;200\n5012;50\n", "“Kár” could also hold them"),
        ("id;amount\n" + "1;7\n" * 6 + "id;premium\n1;500\n", "Row 8 looks like the header of another table"),
        ("amount;Claim total\n7.5;8.5\n", "“Claim total” could also hold them"),
        ("date;amount\n" + "1925-01-01;7\n2025-01-01;7\n" * 15, "no claim between 1925-01-01"),
        ("date;amount\n2025-01-01;7\n2025-05-03;8\nlast spring;900\n", "the largest 900.00"),
        ("date;amount\n" + "2025-05-01;7\n1/14/2025;7\n" * 3, "swapped their day and month"),
    ],
)
def test_doubts_are_voiced(text, warning):
    assert [warning in said for said in read(text).warnings] == [True]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"date,amount\n", "no claims"),
        (b"Claim no;date\n1;2025-01-05\n2;2025-01-06\n3;2025-01-07\n", "No column looks like claim amounts"),
        (b"date,amount\n2025-01-05,7256,65\n2025-01-06,800,10\n", "contains the separator"),
        (
            b"date,amount,note\n2025-01-05,7,256.65,\n2025-01-06,1,800.10,\n2025-01-07,90.10,\n",
            "contains the separator",
        ),
        (
            b'date,amount,note\n2025-01-05,7,"\n2025-01-06,8,x\n2025-01-07,9,"\n2025-01-08,5,y\n',
            "quotation mark in row 2",
        ),
        (b'date,amount\n2025-01-05,"7\n' + b"2025-01-06,8\n" * 20_000, "quotation mark"),
        (b"id;amount\n1;$7\n2;8 EUR\n", "several currencies"),
        (b"amount\n-7\n-8\n", "minus sign"),
        (b"amount\n7 tys.\n8 tys.\n", "7 tys."),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old xls"),
        (b"%PDF-1.7", "not a text file"),
        (b"<html><table>", "web page"),
        ((FILES / "ledger.xlsx").read_bytes()[:3000], "damaged"),
        (b"7\n" * 1_001_002, "more than 1,000,000 rows"),
        (b"1;2" * 2_000, "1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InvalidInput, match=cause):
        read_claims(content)


def test_a_file_over_the_limit_is_refused():
    with pytest.raises(InvalidInput, match="larger than 100 MB"):
        read_claims(bytes(100 * 2**20 + 1))


def test_a_workbook_that_unpacks_too_far_is_refused():
    buffer = io.BytesIO((FILES / "ledger.xlsx").read_bytes())
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", bytes(101 * 2**20))
    with pytest.raises(InvalidInput, match="unpacks to 101 MB"):
        read_claims(buffer.getvalue())


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_the_memory():
    book = openpyxl.load_workbook(FILES / "ledger.xlsx")
    book["Claims"]["XFD900000"] = 1
    with pytest.raises(InvalidInput, match="900,000 rows and 16,384 columns"):
        read_claims(saved(book))


def test_numbers_stored_in_a_workbook_need_no_decimal_mark():
    rows = [("Date", "Amount"), (datetime(2025, 1, 5, 9, 30), 1.234), ("14.01.2025", "2.500,5"), (45_730, True)]
    ledger = read_claims(workbook(Claims=rows))
    assert ledger.amounts.tolist() == [1.234, 2500.5]
    assert ledger.dates.tolist() == [date(2025, 1, 5), date(2025, 1, 14)]
    assert left_out(ledger) == {4: "the amount is not a number"}


def test_rows_and_columns_are_numbered_as_the_spreadsheet_shows_them():
    content = workbook(Claims=[(), (), (None, None, 7.5), (None, None, -1), (None, None, 9)])
    ledger = read_claims(content, ReadOptions(amount="3"))
    assert (ledger.amount_column, left_out(ledger)) == ("Column 3", {4: "negative amount"})


def test_other_sheets_with_claims_are_named_and_can_be_chosen():
    content = workbook(Old=[("Paid",), (1,), (2,), (4,)], New=[("Amount",), (10,), (20,), (40,), (90,)])
    ledger = read_claims(content)
    assert (ledger.sheet, ledger.total) == ("New", 160)
    assert "“Old” (3 rows)" in ledger.warnings[0]
    assert read_claims(content, ReadOptions(sheet="old")).total == 7


def test_a_long_file_is_read_to_the_cent():
    cents = np.random.default_rng(0).integers(1, 10**9, 45_000)
    lines = [f"{row};05.01.2025;{cent // 100:_},{cent % 100:02} zł".replace("_", " ") for row, cent in enumerate(cents)]
    lines[30_000] = "x;13.01.2025;n/a"
    ledger = read("\n".join(["Nr;Data;Kwota", *lines]))
    assert np.array_equal(ledger.amounts, np.delete(cents, 30_000) / 100)
    assert left_out(ledger) == {30_002: "the amount is not a number"}
