"""A document as a workbook: its figures as real numbers, and text that stays text. Rates are a year's."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from ruin_core import Estimate
from ruin_core.decisions.calculator import AtOnce
from ruin_core.quantities import QUANTITIES
from ruin_core.results import reason
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart
from ruinboard.charts.description import floats
from ruinboard.content import figures
from ruinboard.content.board.views import view_of
from ruinboard.content.figures import Table
from ruinboard.report import xlsx
from ruinboard.report.document import Document, Pack, Row, Section, Sheet, Subject
from ruinboard.report.pack_calculator import PackCalculator

# A scenario's name, a topic, and the section that treats it.
_Topic = tuple[str, str, Section]

_LONGEST_AMONG_OTHERS = 50


def write(document: Document, calculator: PackCalculator) -> Pack:
    subjects = document.subjects
    topics = [("All", each.title, each) for each in document.opening]
    topics += [(subject.name, *topic) for subject in subjects for topic in _topics(subject.sections)]
    headings = ("Scenario", "Figure", "Value", "Unit", "Error", "Low", "High", "Source", "Method", "Quantity")
    sheets = [
        Sheet("Figures", headings, [row for subject in subjects for row in _figures(subject)]),
        Sheet("Answers", ("Scenario", "Topic", "Answer"), list(dict.fromkeys(_answers(topics)))),
        *_stacked(subjects),
        _as_printed(topics),
        *_assumptions(subjects),
        *_charts(topics),
        Sheet("About", (document.dateline,), [[line] for line in _about(document)]),
    ]
    return Pack(xlsx.write(sheets, calculator))


def _topics(sections: Sequence[Section]) -> Iterator[tuple[str, Section]]:
    """A section without a heading goes on with the topic before it."""
    topic = ""
    for section in sections:
        topic = section.heading or ("In short" if section.summary else section.title) or topic
        yield topic, section


def _about(document: Document) -> list[str]:
    return [
        document.imprint,
        "Chances and margins are fractions: 0.005 is 0.5%. For theory, Error is the estimated absolute error. For a "
        "simulation it is the standard error, and Low to High is the 95% interval. Figures are not rounded; the PDF "
        "rounds a capital or premium needed upwards, so that what it shows is enough.",
        "Times are in years and rates are a year's. Only “Assumptions” copies the scenario file, in its own time_unit.",
        *(
            f"{each.name}: money is in {each.scenario.currency}."
            for each in document.subjects
            if each.scenario.currency
        ),
        *dict.fromkeys(
            view_of(subject.scenario, AtOnce(document.sampling)).meaning_of_ruin for subject in document.subjects
        ),
        figures.SOLVENCY_CAVEAT,
    ]


def _figures(subject: Subject) -> Iterator[Row]:
    scenario = subject.scenario
    given = {"capital": ("Capital held", "money"), "target": ("Limit on the chance of ruin", "chance")}
    for key, (label, kind) in given.items():
        yield subject.name, label, getattr(scenario, key), _unit(scenario, kind)[0], *[None] * 3, "given", None, key
    for quantity, found in subject.outcomes.items():
        start = subject.name, figures.label(scenario, quantity)
        unit, factor = _unit(scenario, QUANTITIES[quantity].unit)
        if isinstance(found, Estimate):
            value, *spread = (factor * each for each in (found.value, found.error, found.low, found.high))
            yield *start, value, unit, *spread, found.source, found.method, quantity
        else:
            yield *start, None, unit, None, None, None, "no answer", str(found), quantity


def _unit(scenario: AnyScenario, kind: str) -> tuple[str, float]:
    """Its name, and the factor that takes a figure there from the scenario's own unit of time."""
    money = scenario.currency or "money"
    return {
        "chance": ("fraction", 1.0),
        "time": ("years", 1 / scenario.year),
        "money": (money, 1.0),
        "money per time": (f"{money} a year", scenario.year),
        "per money": (f"per {scenario.currency or 'unit of money'}", 1.0),
    }[kind]


def _answers(topics: Sequence[_Topic]) -> Iterator[Row]:
    for name, topic, section in topics:
        if answer := section.finding.answer:
            yield name, topic, " ".join(filter(None, (answer.sentence, answer.verdict, answer.scope)))


def _stacked(subjects: Sequence[Subject]) -> Iterator[Sheet]:
    """The scenarios' sheets of one name as one."""
    sheets = [(subject.name, each) for subject in subjects for each in subject.sheets()]
    for title, headings in {each.name: each.headings for _, each in sheets}.items():
        rows = [(name, *row) for name, each in sheets if each.name == title for row in each.rows]
        yield Sheet(title, ("Scenario", *headings), rows)


def _as_printed(topics: Sequence[_Topic]) -> Sheet:
    """Every table, note and warning of the PDF, in its words."""
    rows: list[Row] = []
    for name, topic, section in topics:
        finding = section.finding
        rows += [(name, topic, each.label, each.value, each.note) for each in finding.figures]
        for table in finding.tables:
            if isinstance(table, Table):
                rows += [(name, topic, *row) for row in (table.headings, *table.rows)]
        rows += [(name, topic, note) for note in (finding.lead, reason(*finding.tables), *finding.notes) if note]
    return Sheet("As printed", ("Scenario", "Topic", "Tables and notes"), rows)


def _assumptions(subjects: Sequence[Subject]) -> Iterator[Sheet]:
    """A long list, such as a law's own claims, would bury the rest, so it has a sheet to itself."""
    short: list[Row] = []
    long: dict[tuple[float, ...], str] = {}
    for subject in subjects:
        for key, value in _flattened("", subject.scenario.to_dict()):
            if isinstance(value, list):
                heading = long.setdefault(tuple(value), f"{key} of {subject.name}")
                short.append((subject.name, key, f"{len(value):,} values, in “Long lists” under “{heading}”"))
            else:
                short.append((subject.name, key, value))
    yield Sheet("Assumptions", ("Scenario", "Key in the scenario file", "Value"), short)
    if long:
        yield Sheet("Long lists", list(long.values()), list(zip_longest(*long)))


def _flattened(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _flattened(f"{key}.{name}" if key else name, item)
    elif isinstance(value, list) and (len(value) <= _LONGEST_AMONG_OTHERS or isinstance(value[0], dict | list)):
        for number, item in enumerate(value, 1):
            yield from _flattened(f"{key}[{number}]", item)
    else:
        yield key, value


def _charts(topics: Sequence[_Topic]) -> list[Sheet]:
    """An index, then each chart's numbers."""
    index: list[Row] = []
    sheets: list[Sheet] = []
    for name, topic, section in topics:
        for chart in section.finding.charts:
            if isinstance(chart, Chart):
                headings, *rows = _ranked(chart) if chart.categories else chart.rows()
                sheets.append(Sheet(f"Chart {len(sheets) + 1}", list(map(str, headings)), rows))
                index.append((sheets[-1].name, name, chart.title, chart.alt))
            elif chart:
                index.append((None, name, topic, str(chart)))
    return [Sheet("Charts", ("Sheet", "Scenario", "Chart", "What it shows"), index), *sheets]


def _ranked(chart: Chart) -> Iterator[Row]:
    """Also the rows that have words and no number, such as “none is enough”."""
    _, measure, case, *_ = next(chart.rows())
    yield "Series", case, measure, "As printed"
    for series in chart.series:
        for label, value, text in zip(series.labels, floats(series.x).tolist(), series.texts, strict=True):
            if text or math.isfinite(value):
                yield series.name, label, value if math.isfinite(value) else None, text
