"""What a report says, with nothing on how it is set."""

import datetime
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import TypeAlias

from ruin_core.decisions.calculator import Outcome, Sampling
from ruin_core.quantities import COMPANY_QUANTITIES
from ruin_core.results import Result
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart
from ruinboard.content.finding import Finding

Row: TypeAlias = Sequence[str | float | None]
Outcomes: TypeAlias = Mapping[str, Outcome]

# Controls, halves of surrogate pairs, invisible formatting, and code points that are no character.
_UNPRINTABLE = ("Cc", "Cs", "Cf", "Cn", "Zl", "Zp")
_JOINERS = "\u200c\u200d"  # Persian and Indian names are spelled with them.


@dataclass(frozen=True, eq=False)
class Section:
    """With a `title`, it starts a new page. If that is a `summary`, it is dated, and made to fit on one sheet.

    Another page runs on, if it would not fit at `least_scale`.
    """

    finding: Finding
    heading: str = ""
    title: str = ""
    summary: bool = False
    least_scale: float = 0.84


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of real numbers, for the workbook only."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Row]


@dataclass(frozen=True, eq=False)
class Subject:
    """One scenario: its pages, and its figures by quantity. `curve` makes its chart of ruin against capital.

    Neither that nor its `sheets` is worked out until a pack needs it.
    """

    name: str
    scenario: AnyScenario
    outcomes: Outcomes
    sections: Sequence[Section] = ()
    sheets: Callable[[], Sequence[Sheet]] = tuple
    curve: Callable[[], Result[Chart]] | None = None
    model: str = ""


@dataclass(frozen=True, eq=False)
class Document:
    """`opening` comes before the subjects' own sections."""

    title: str
    sampling: Sampling
    subjects: Sequence[Subject]
    opening: Sequence[Section] = ()
    date: datetime.date = field(default_factory=datetime.date.today)

    @property
    def dateline(self) -> str:
        return f"{self.title}, {self.date.day} {self.date:%B %Y}"

    @property
    def imprint(self) -> str:
        """What it takes to get the same figures again."""
        if all(subject.scenario.quantities == COMPANY_QUANTITIES for subject in self.subjects):
            return f"Ruinboard {version('ruinboard')}"
        method = "" if self.sampling.importance_sampling else ", no importance sampling"
        return f"Ruinboard {version('ruinboard')} · seed {self.sampling.seed} · {self.sampling.paths:,} paths{method}"


@dataclass(frozen=True)
class Pack:
    """A finished file. Whoever hands it over must show its `warning`, if it has one."""

    content: bytes
    warning: str = ""


def printable(text: str) -> str:
    """With a space for each character that a PDF or a workbook cannot hold."""
    return "".join(
        " " if unicodedata.category(each) in _UNPRINTABLE and each not in _JOINERS else each for each in text
    )


def name_of(scenario: AnyScenario) -> str:
    return printable(scenario.name).strip() or "Your insurer"


def without_scope(finding: Finding) -> Finding:
    """The first page says once which risks are counted."""
    return replace(finding, answer=finding.answer and replace(finding.answer, scope=""))
