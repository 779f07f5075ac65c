"""A document as a workbook: its figures as real numbers, and text that stays text."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from ruin_core import Estimate
from ruin_core.quantities import QUANTITIES
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart, palette
from ruinboard.content import figures
from ruinboard.report.document import Document, Subject, printable
from ruinboard.report.method_page import meaning_of_ruin

Row = Sequence[str | float | None]

_HEADING = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=palette.LIGHT["blue"].lstrip("#"))
_WRAPPED = Alignment(vertical="top", wrap_text=True)
_NARROWEST, _WIDEST = 14, 70
_MOST_VALUES_LISTED = 1_000


def write(document: Document) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    subjects = document.subjects
    headings = ("Scenario", "Figure", "Value", "Unit", "Error", "Low", "High", "Source", "Method", "Quantity")
    _sheet(book, "Figures", headings, (row for subject in subjects for row in _figures(subject)))
    _sheet(book, "Answers", ("Scenario", "Topic", "Answer"), (row for each in subjects for row in _answers(each)))
    sheets = [(subject.name, each) for subject in subjects for each in subject.sheets]
    for title, names in {each.name: each.headings for _, each in sheets}.items():
        stacked = [(name, *row) for name, each in sheets if each.name == title for row in each.rows]
        _sheet(book, title, ("Scenario", *names), stacked)
    assumed = [(each.name, *pair) for each in subjects for pair in _flattened("", each.scenario.to_dict())]
    _sheet(book, "Assumptions", ("Scenario", "Key in the scenario file", "Value"), assumed)
    charts = [(subject.name, chart) for subject in subjects for chart in _charts(subject)]
    index = [(f"Chart {number}", name, chart.title, chart.alt) for number, (name, chart) in enumerate(charts, 1)]
    _sheet(book, "Charts", ("Sheet", "Scenario", "Chart", "What it shows"), index)
    for (sheet, *_), (_, chart) in zip(index, charts, strict=True):
        columns, *rows = chart.rows()
        _sheet(book, sheet, columns, rows)
    _sheet(book, "About", (document.title,), ([line] for line in _about(document)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _about(document: Document) -> list[str]:
    return [
        document.imprint,
        "Chances and margins are fractions: 0.005 is 0.5%. For theory, Error is the estimated absolute error. For a "
        "simulation it is the standard error, and Low to High is the 95% interval.",
        *dict.fromkeys(meaning_of_ruin(subject.scenario) for subject in document.subjects),
        figures.SOLVENCY_CAVEAT,
    ]


def _figures(subject: Subject) -> Iterator[Row]:
    scenario = subject.scenario
    for quantity, found in subject.outcomes.items():
        start, unit = (subject.name, figures.label(scenario, quantity)), _unit(scenario, quantity)
        if isinstance(found, Estimate):
            yield *start, found.value, unit, found.error, found.low, found.high, found.source, found.method, quantity
        else:
            yield *start, None, unit, None, None, None, "no answer", str(found), quantity


def _unit(scenario: AnyScenario, quantity: str) -> str:
    money = scenario.currency or "money"
    units = {
        "chance": "fraction",
        "time": f"{scenario.time_unit}s",
        "money": money,
        "money per time": f"{money} a {scenario.time_unit}",
        "per money": f"per {scenario.currency or 'unit of money'}",
    }
    return units[QUANTITIES[quantity].unit]


def _answers(subject: Subject) -> Iterator[Row]:
    answers = {
        section.heading or section.title: " ".join(filter(None, (answer.sentence, answer.verdict, answer.scope)))
        for section in subject.sections
        if (answer := section.finding.answer)
    }
    return ((subject.name, topic, text) for topic, text in answers.items())


def _charts(subject: Subject) -> Iterator[Chart]:
    """Single simulated paths are illustrations, and no figures to work with."""
    charts = (chart for section in subject.sections for chart in section.finding.charts if isinstance(chart, Chart))
    return (chart for chart in charts if not any(series.kind == "paths" for series in chart.series))


def _flattened(key: str, value: Any) -> Iterator[tuple[str, str | float]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _flattened(f"{key}.{name}" if key else name, item)
    elif isinstance(value, list) and len(value) > _MOST_VALUES_LISTED:
        yield f"{key} (number of values; they are in the scenario file)", len(value)
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from _flattened(f"{key}[{number}]", item)
    else:
        yield key, value


def _sheet(book: Workbook, name: str, headings: Row, rows: Iterable[Row]) -> None:
    sheet = book.create_sheet(name)
    widths = [_NARROWEST] * len(headings)
    for down, row in enumerate([headings, *rows], 1):
        for across, value in enumerate(row, 1):
            cell = sheet.cell(down, across)
            if isinstance(value, str):
                cell.value = printable(value)
                cell.data_type = "s"  # Or openpyxl would take a leading "=" for a formula.
                cell.quotePrefix = value.lstrip().startswith(("=", "+", "-", "@"))
                widths[across - 1] = min(max(widths[across - 1], len(value) + 2), _WIDEST)
            elif value is not None and math.isfinite(value):
                cell.value = value
                cell.number_format = "#,##0" if abs(value) >= 10_000 else "General"
            cell.alignment = _WRAPPED
    for across, width in enumerate(widths, 1):
        sheet.cell(1, across).font, sheet.cell(1, across).fill = _HEADING
        sheet.column_dimensions[get_column_letter(across)].width = width
    sheet.freeze_panes = "A2"
