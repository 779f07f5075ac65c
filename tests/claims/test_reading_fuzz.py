"""Random files: the right result or a clear refusal, never a crash or a row lost unseen."""

import csv
import io
import zipfile
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from ruin_core.claims import Ambiguous, ReadOptions, read_claims
from ruin_core.errors import InvalidInput

FILES = Path(__file__).parent / "files"
SAMPLE_AMOUNTS = np.loadtxt(FILES / "clean.csv", delimiter=",", skiprows=1, usecols=1)
seeded = settings(max_examples=60, derandomize=True, deadline=None, database=None, phases=[Phase.generate])

HEADERS = [
    None,
    ("Claim no", "Loss date", "Paid", "Note"),
    ("LP.", "DATA", "KWOTA", "OPIS"),
    ("Azon", "Nap", "Kár", "Ok"),
]
DATES = {
    "%Y-%m-%d": "ymd",
    "%d.%m.%Y": "dmy",
    "%m/%d/%Y": "mdy",
    "%d/%m/%Y %H:%M": "dmy",
    "%d %b %Y": "dmy",
    "%d-%m-%y": "dmy",
}
NOTES = ["", "fire", "Total loss", "hail, then flood", 'a 5" pipe; burst', "two\nlines", "flat 12"]


@seeded
@given(
    seed=st.integers(0, 10**6),
    count=st.integers(5, 80),
    scale=st.sampled_from([3, 900, 40_000, 5e7]),
    places=st.sampled_from([0, 2, 3]),
    marks=st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\u00a0", ","), (" ", ".")]),
    money=st.sampled_from(["{}", "${}", "{} €", "EUR {}"]),
    date_form=st.sampled_from(list(DATES)),
    header=st.sampled_from(HEADERS),
    order=st.permutations(range(4)),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1250", "cp1252"]),
    title=st.booleans(),
    total=st.sampled_from([None, "", "Total", "Razem:"]),
)
def test_any_spelling_gives_the_same_claims(
    seed, count, scale, places, marks, money, date_form, header, order, separator, encoding, title, total
):
    rng = np.random.default_rng(seed)
    amounts = np.round(1 + scale * rng.lognormal(size=count), places)
    days = [date(2023, 11, 1) + timedelta(int(day)) for day in rng.integers(0, 3 * count, count)]

    def spelled(amount):
        return money.format(f"{amount:,.{places}f}".translate(dict(zip(b",.", marks, strict=True))))

    rows = [
        (100_200 + row, f"{day:{date_form}}", spelled(amount), rng.choice(NOTES))
        for row, (day, amount) in enumerate(zip(days, amounts, strict=True))
    ]
    rows = [*([header] if header else []), *rows, *([] if total is None else [(total, "", spelled(amounts.sum()), "")])]
    text = io.StringIO()
    text.write("Claims register\r\n\r\n" if title else "")
    csv.writer(text, delimiter=separator).writerows([row[column] for column in order] for row in rows)

    truth = {"decimal": marks[1], "date_order": DATES[date_form], "amount": str(order.index(2) + 1)}
    answers = {}
    while True:
        try:
            ledger = read_claims(text.getvalue().encode(encoding), ReadOptions(**answers))
            break
        except Ambiguous as question:
            answers[question.option] = truth.pop(question.option)
    assert ledger.amounts.tolist() == amounts.tolist()
    assert ledger.dates.tolist() == days
    assert not ledger.lost_rows


def assert_sound(content, options=None):
    with suppress(InvalidInput):
        ledger = read_claims(content, options)
        details = (ledger.lines, ledger.limits, ledger.at_limit, ledger.deductibles)
        assert all(each is None or len(each) == len(ledger.amounts) for each in details)
        assert np.all((ledger.amounts > 0) & np.isfinite(ledger.amounts))
        assert ledger.dates is None or (len(ledger.dates) == len(ledger.amounts) and not np.isnat(ledger.dates).any())


PIECES = [
    *"0123456789,;.\t\n\r\"' -()e$/:\x00",
    "\n",
    "2025-01-05",
    "1/2/25",
    "amount",
    "date",
    "Total",
    "zł",
    "1e308",
    "²",
]


@seeded
@given(
    st.binary(max_size=200) | st.lists(st.sampled_from(PIECES), max_size=60).map(lambda parts: "".join(parts).encode())
)
def test_noise(content):
    assert_sound(content)


HEADINGS = "Claim no|Paid|Reserve|Total|Loss ('000)|ALAE|Year|Month|Day|Date|As at|Line|Limit|Censored|Excess|Count|"
CELLS = "|-|NULL|0|1|2|-2|12|7.5|1.200|1e308|2023|2023-02|2023-01-01|2024-01-01|01/02/2024|Feb|Total|K1|yes|$5|5 €"
CHOICES = {"payments": ["sum", "last"], "date": ["1", "1+2"], "amount": ["2", "2+3"], "limit_column": ["3"]}


@settings(seeded, max_examples=25)
@given(st.integers(0, 10**6))
def test_any_columns_under_any_headings(seed):
    rng = np.random.default_rng(seed)
    headings = rng.choice(HEADINGS.split("|"), rng.integers(2, 7))
    rows = rng.integers(1, 12)
    columns = [rng.choice(rng.choice(CELLS.split("|"), rng.integers(1, 4)), rows) for _ in headings]
    options = {name: str(rng.choice(values)) for name, values in CHOICES.items() if rng.random() < 0.2}
    text = "\n".join(map(";".join, [headings, *zip(*columns, strict=True)]))
    assert_sound(text.encode(), ReadOptions(**options))


@seeded
@given(st.sampled_from(["clean.csv", "us_export.csv", "polish_excel.csv"]), st.integers(2, 60), st.data())
def test_damage_to_one_line_loses_no_other_claim_unseen(name, line, data):
    lines = (FILES / name).read_bytes().split(b"\r\n")
    line += 2 * (name == "polish_excel.csv")
    at = data.draw(st.integers(0, len(lines[line])))
    piece = data.draw(st.sampled_from([piece for piece in PIECES if piece not in "\r\n"])).encode("cp1250", "replace")
    lines[line] = lines[line][:at] + piece + lines[line][at + data.draw(st.integers(0, 3)) :]
    with suppress(InvalidInput):
        ledger = read_claims(b"\r\n".join(lines))
        assert len(ledger.amounts) + sum(ledger.lost_rows.values()) == 60
        assert np.isin(SAMPLE_AMOUNTS, ledger.amounts).sum() >= 59


@seeded
@given(st.data())
@pytest.mark.sweep
def test_damaged_workbooks(data):
    with zipfile.ZipFile(FILES / "ledger.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = data.draw(st.sampled_from(sorted(parts)))
    at = data.draw(st.integers(0, len(parts[name])))
    piece = data.draw(st.sampled_from([b"", b"<", b"9999999", b"ZZ", b'"', b"-", b"\xff"]))
    parts[name] = parts[name][:at] + piece + parts[name][at + data.draw(st.integers(0, 40)) :]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    assert_sound(buffer.getvalue())
