"""Make packs, and read them back."""

import io
from functools import cache

from openpyxl import load_workbook
from pypdf import PdfReader

from ruin_core import Classical, Exponential, Scenario
from ruinboard import report
from ruinboard.workspace import Workspace
from tests.site.reading import BriefSampling

SAMPLING = BriefSampling(paths=200, seed=7)
SMALL = Scenario(Classical(premium_rate=15, claim_rate=10, claim_size=Exponential(1)), 8, "Small", "EUR", "year")

_RESULTS = {}


def calculator():
    """The tests' packs have much in common, and work it out once."""
    return report.PackCalculator(SAMPLING, results=_RESULTS)


def holding(scenario, **settings):
    return Workspace(SMALL, **settings).loaded(scenario)


def pages(pack):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pack.content)).pages]


def sheets(pack):
    return load_workbook(io.BytesIO(pack.content))


@cache
def printed(*workspaces):
    return pages(report.board_pack(workspaces, "pdf", calculator()))


@cache
def book(*workspaces):
    return sheets(report.board_pack(workspaces, "xlsx", calculator()))


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def figures(workbook):
    """The last scenario's, by quantity."""
    return {row["Quantity"]: row for row in records(workbook["Figures"])}
