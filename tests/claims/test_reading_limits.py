"""Small workbooks that ask for much memory or time are read or refused, and the reader's own process is unharmed."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from ruin_core.claims import read_claims
from ruin_core.claims.reading import confinement
from ruin_core.errors import InvalidInput

AMOUNT = "<c><v>7.5</v></c>"
NOTE = '<c t="s"><v>0</v></c>'


def workbook(*sheets, note=""):
    """Each sheet is the XML of its rows; `note` is the one shared text."""
    book, frame, result = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for _ in sheets[1:]:
        book.create_sheet()
    book.save(frame)
    parts = {
        f"xl/worksheets/sheet{number}.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
        for number, rows in enumerate(sheets, 1)
    }
    parts["xl/sharedStrings.xml"] = f"<sst><si><t>{note}</t></si></sst>"
    with zipfile.ZipFile(frame) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        for name, content in ({name: source.read(name) for name in source.namelist()} | parts).items():
            out.writestr(name, content)
    return result.getvalue()


def row(*cells):
    return f"<row>{''.join(cells)}</row>"


@pytest.fixture
def processes(monkeypatch):
    started, start = [], subprocess.Popen

    def remembered(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", remembered)
    return started


def test_cells_without_an_address_are_read():
    ledger = read_claims(workbook(row(NOTE) + row(AMOUNT) * 25_000 + row() + row("<c><v>-1</v></c>"), note="Amount"))
    assert (ledger.amount_column, ledger.total) == ("Amount", 187_500)
    assert ledger.left_out["row"].tolist() == [25_003]


def test_a_long_note_on_every_row_is_cut_short_and_the_claims_are_read(monkeypatch):
    monkeypatch.setattr(confinement, "MAX_CONTENT", 2**20)
    assert read_claims(workbook(row(AMOUNT, NOTE) * 1_000, note="x" * 30_000)).total == 7_500


def test_a_text_cut_short_does_not_become_an_amount():
    assert read_claims(workbook(row(AMOUNT) * 2 + row(NOTE), note="5" + " " * 900 + "million")).total == 15


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ([row(AMOUNT, NOTE) * 100_000], "more than 1,024 MB of memory .* long text repeated .* save them as CSV"),
        ([row(AMOUNT * 16_000) + row(AMOUNT) * 100_000], "more than 1,024 MB of memory .* cells far outside"),
        ([row(AMOUNT * 1_000) + row(AMOUNT) * 90_000], "more than 1,024 MB of memory"),
        ([row(AMOUNT * 1_001)], "1,001 columns"),
        ([row() * 1_100_000 + row(AMOUNT)], "more than 1,000,000 rows"),
        ([row('<c r="ALL1"><v>7</v></c>')] * 6, "5,000 columns in all"),
        ([""] * 201, "more than 200 sheets"),
    ],
    ids=["shared note", "very wide and long", "wide and long", "wide", "long", "many columns", "many sheets"],
)
def test_what_passes_a_limit_is_refused_and_its_process_is_gone(sheets, cause, processes):
    with pytest.raises(InvalidInput, match=cause):
        read_claims(workbook(*sheets, note="x" * 30_000))
    assert [process.returncode is not None for process in processes] == [True]


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("MAX_SECONDS", 0, "more than 0 seconds"), ("MAX_CONTENT", 2**20, "cells hold more than 1 MB")],
)
def test_time_and_content_are_limited(limit, value, cause, monkeypatch):
    monkeypatch.setattr(confinement, limit, value)
    with pytest.raises(InvalidInput, match=cause):
        read_claims(workbook(row(AMOUNT, NOTE) * 20_000, note="x" * 100))


def test_a_process_that_cannot_start_is_not_blamed_on_the_workbook(monkeypatch, tmp_path):
    content = workbook(row(AMOUNT))
    monkeypatch.setattr(confinement, "_PROGRAM", tmp_path / "absent.py")
    with pytest.raises(InvalidInput, match="could not be started"):
        read_claims(content)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pytest.raises(InvalidInput, match="could not be started"):
        read_claims(content)
