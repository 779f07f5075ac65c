"""A document as a PDF. All text reaches the template as JSON, where it cannot be taken for markup."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib.resources import files
from typing import Any

import typst

from ruin_core import RuinError
from ruinboard import wording
from ruinboard.charts import Chart, palette
from ruinboard.content.figures import Table
from ruinboard.content.finding import Formula
from ruinboard.report import drawing, fonts
from ruinboard.report.document import Document, Pack, Section, printable
from ruinboard.report.pack_calculator import PackCalculator

Json = dict[str, Any]

# In points. The template's text is 493 wide.
_FULL_WIDTH, _HALF_WIDTH = 493.0, 239.0
_ROOM_FOR_CHARTS, _TALLEST = 400.0, 240.0
_SCOPE = 45.0
_SHORTEST_COLUMN, _LONGEST_COLUMN, _FEW_COLUMNS = 14, 44, 4


def write(document: Document, calculator: PackCalculator) -> Pack:
    pages = [("", page) for page in _pages(document.opening)]
    pages += [(subject.name, page) for subject in document.subjects for page in _pages(subject.sections)]
    data = {
        "title": document.title,
        "dateline": document.dateline,
        "imprint": document.imprint,
        "colours": palette.LIGHT,
        "pages": [_page(subject, sections) for subject, sections in calculator.parts(pages)],
    }
    text = json.dumps(_cleaned(data), ensure_ascii=False)
    found = fonts.for_text(text)
    template = files(__package__).joinpath("template.typ").read_bytes()
    inputs = {"data": found.settable(text), "warning": found.warning}
    content = typst.compile(template, font_paths=found.loaded(), sys_inputs=inputs)
    return Pack(content, found.warning)


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: item if key == "svg" else _cleaned(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_cleaned(item) for item in value]
    return printable(value) if isinstance(value, str) else value


def _pages(sections: Sequence[Section]) -> Iterator[Sequence[Section]]:
    starts = [index for index, section in enumerate(sections) if section.title]
    for start, end in zip(starts, [*starts[1:], len(sections)], strict=False):
        yield sections[start:end]


def _page(subject: str, sections: Sequence[Section]) -> Json:
    """The rows of charts share the room that a page has for them. Two charts get a row each if there is room."""
    counts = [len(section.finding.charts) for section in sections]
    stacked = sum(counts) <= 2 and (len(sections) == 1 or max(counts) < 2)
    widths = [_widths(count, stacked) for count in counts]
    rows = sum(1 if wide else 0.5 for each in widths for wide in each)
    room = _ROOM_FOR_CHARTS - _SCOPE * sum(bool(each.finding.answer and each.finding.answer.scope) for each in sections)
    height = min(room / max(rows, 1), _TALLEST)
    parts = [_section(section, wide, height) for section, wide in zip(sections, widths, strict=True)]
    opening = {key: getattr(sections[0], key) for key in ("title", "summary", "least_scale")}
    return {"subject": subject, **opening, "sections": parts}


def _widths(count: int, stacked: bool) -> list[bool]:
    """Whether each chart has the full width."""
    return [stacked or (count % 2 == 1 and at == 0) for at in range(count)]


def _section(section: Section, wide: Sequence[bool], height: float) -> Json:
    finding = section.finding
    return {
        "heading": section.heading,
        "answer": finding.answer and asdict(finding.answer),
        "figures": [asdict(figure) for figure in finding.figures],
        "lead": finding.lead,
        "formula": finding.formula and _formula(finding.formula),
        "charts": [_chart(chart, full, height) for chart, full in zip(finding.charts, wide, strict=True) if chart],
        "tables": [_table(table) for table in finding.tables if isinstance(table, Table)],
        "notes": [str(note) for note in (*finding.tables, *finding.notes) if note and not isinstance(note, Table)],
    }


def _formula(formula: Formula) -> Json:
    terms = [
        {"negative": weight < 0, "weight": wording.digits(abs(weight), 6), "rate": wording.digits(rate, 6)}
        for rate, weight in sorted(zip(formula.rates, formula.weights, strict=True))
    ]
    return {"subscript": formula.subscript, "terms": terms}


def _table(table: Table) -> Json:
    """Columns share the width by the length of their text, within limits that keep sentences from taking it all."""

    def share(heading: str, *cells: str) -> int:
        if len(table.headings) > _FEW_COLUMNS and (longest := max(map(len, cells), default=0)) < _SHORTEST_COLUMN:
            return max(longest, *map(len, heading.split()), 6) + 4  # Among many, figures need no wide column.
        most = _LONGEST_COLUMN if len(table.headings) <= 2 * _FEW_COLUMNS else 2 * _SHORTEST_COLUMN
        return min(max(_SHORTEST_COLUMN, len(heading), *map(len, cells)), most) + 3

    shares = [share(*column) for column in zip(table.headings, *table.rows, strict=True)]
    if len(shares) in (2, 3) and [share > _LONGEST_COLUMN for share in shares[1:]] in ([True], [True, False]):
        shares[1] *= 2
    return {"headings": table.headings, "rows": table.rows, "shares": shares}


def _chart(chart: Chart | RuinError, wide: bool, height: float) -> Json:
    if not isinstance(chart, Chart):
        return {"wide": wide, "reason": str(chart)}
    width = _FULL_WIDTH if wide else _HALF_WIDTH
    if chart.categories:
        height = drawing.ranking_height(chart, width)
    elif not wide:
        height = min(height, 0.8 * _HALF_WIDTH)
    drawn = zip(chart.series, drawing.dashes(chart), strict=True)
    kinds = {"ranking": "points"} if chart.x.log else {}
    legend = [(each.name, kinds.get(each.kind, each.kind), each.colour, dash) for each, dash in drawn if each.listed]
    legend += [(span.label, "band", span.colour, ()) for span in chart.spans]
    if chart.heatmap:
        legend.append((chart.heatmap.level_name, "theory", "ink", ()))
    return {
        "wide": wide,
        "title": chart.title,
        "alt": chart.alt,
        "legend": [entry for entry in dict.fromkeys(legend) if entry[0]],
        "svg": drawing.svg(chart, width, height),
    }
