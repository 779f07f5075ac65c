"""A large claims file is read by another process, to the same result."""

import sys
from pathlib import Path

import pytest

from ruin_core.claims import Ambiguous, ReadOptions
from ruinboard.content.claims import reading
from ruinboard.content.claims.study import SAMPLE
from ruinboard.site.claims import reader
from ruinboard.site.workers import worker

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere the server does the work itself.")

WORKBOOK = min(Path(__file__).parents[1].rglob("*.xlsx"))


@pytest.fixture(scope="module", autouse=True)
def processes():
    with worker.available():
        yield


def read(content, tables=(), **options):
    done = reader.Reading("ours", content, ReadOptions(**options), 0.005, list(tables))
    return done, done.outcome(patience=90)


def send_all_away(monkeypatch):
    monkeypatch.setattr(reader, "_SMALL_BYTES", 0)
    monkeypatch.setattr(reading, "ledger_from", None)  # So that it cannot be read here.


@pytest.mark.parametrize("path", [SAMPLE, WORKBOOK])
def test_the_study_and_the_tables_are_the_same(path, monkeypatch):
    here, study = read(path.read_bytes())
    send_all_away(monkeypatch)
    there, theirs = read(path.read_bytes())
    assert theirs.ledger.amounts.tolist() == there.ledger.amounts.tolist() == study.ledger.amounts.tolist()
    assert (theirs.advice.law, theirs.suggested_capital) == (study.advice.law, study.suggested_capital)
    assert theirs.history.recent_claims == study.history.recent_claims
    assert there.tables[0].body.equals(here.tables[0].body)


def test_a_question_comes_back_whole_and_can_be_answered(monkeypatch):
    send_all_away(monkeypatch)
    content = b"amount\n1.250\n2.500\n3.750\n1.100\n9.400\n4.200"
    first, asked = read(content)
    assert isinstance(asked, Ambiguous)
    assert (asked.option, sorted(asked.choices)) == ("decimal", [",", "."])
    second, _ = read(content, first.tables, decimal=",")
    assert second.tables == first.tables
    assert second.ledger.amounts[0] == 1250
