"""What a report says, with nothing on how it is set."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version

from ruin_core import RuinError
from ruin_core.estimate import Whole
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart
from ruinboard.content.figures import Sampling
from ruinboard.content.finding import Finding

# Controls, halves of surrogate pairs, invisible formatting, and code points that are no character.
_UNPRINTABLE = ("Cc", "Cs", "Cf", "Cn", "Zl", "Zp")


@dataclass(frozen=True, eq=False)
class Section:
    """With a `title`, it starts a new page."""

    finding: Finding
    heading: str = ""
    title: str = ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table of real numbers, for the workbook only."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]


@dataclass(frozen=True, eq=False)
class Subject:
    """One scenario: its pages, and its figures by quantity. `curve` is its chart of ruin against capital."""

    name: str
    scenario: AnyScenario
    outcomes: Mapping[str, Whole | RuinError]
    sections: Sequence[Section]
    sheets: Sequence[Sheet] = ()
    curve: Chart | RuinError | None = None


@dataclass(frozen=True, eq=False)
class Document:
    """`opening` comes before the subjects' own sections."""

    title: str
    sampling: Sampling
    subjects: Sequence[Subject]
    opening: Sequence[Section] = ()

    @property
    def imprint(self) -> str:
        """What it takes to get the same figures again."""
        method = "" if self.sampling.importance_sampling else ", no importance sampling"
        return f"Ruinboard {version('ruinboard')} · seed {self.sampling.seed} · {self.sampling.paths:,} paths{method}"


def printable(text: str) -> str:
    """With a space for each character that a PDF or a workbook cannot hold."""
    return "".join(" " if unicodedata.category(character) in _UNPRINTABLE else character for character in text)
