"""What a chart shows, with nothing on how it is drawn. All text is plain text."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ruin_core import Estimate
from ruin_core.arrays import Floats
from ruinboard.charts.palette import Colour
from ruinboard.wording import cell

Kind = Literal["theory", "simulation", "approximation", "band", "bars", "ranking", "paths", "points"]


def floats(values: ArrayLike) -> Floats:
    return np.atleast_1d(np.asarray(values, dtype=float))


@dataclass(frozen=True)
class Axis:
    """`title` names the unit. Probabilities and percentages are given as fractions. Open ends follow the data."""

    title: str
    kind: Literal["number", "probability", "percent"] = "number"
    log: bool = False
    low: float | None = None
    high: float | None = None
    ticks: tuple[tuple[float, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Series:
    """One entry of the legend; an empty `name`, or `listed=False`, leaves it out.

    theory: a line. approximation: a dashed line. simulation: dots, with the intervals `low` to `high`.
    points: small dots. band: the area from `low` to `high`. paths: thin lines, parted by NaN. bars: upright, at `x`.
    ranking: level bars of length `x`, one for each of `labels` from the top down, with `texts` at their ends.
    They start at `low`, if that is given. On a log scale a length means nothing, so they are drawn as dots.
    """

    kind: Kind
    name: str
    x: ArrayLike = ()
    y: ArrayLike = ()
    low: ArrayLike = ()
    high: ArrayLike = ()
    colour: Colour = "blue"
    labels: Sequence[str] = ()
    texts: Sequence[str] = ()
    listed: bool = True

    @classmethod
    def of(
        cls, estimate: Estimate[Floats], name: str = "", colour: Colour | None = None, x: ArrayLike | None = None
    ) -> Self:
        """A line for theory, dots for a simulation."""
        at = floats(estimate.at if x is None else x)
        if estimate.source == "theory":
            return cls("theory", name or "Theory", at, estimate.value, colour=colour or "blue")
        name = name or "Simulation, 95% interval"
        return cls("simulation", name, at, estimate.value, estimate.low, estimate.high, colour or "orange")

    @classmethod
    def awaited(cls, name: str = "", colour: Colour = "orange") -> Self:
        """Holds a simulation's place in the legend until it arrives."""
        return cls("simulation", name or "Simulation, 95% interval", colour=colour)


@dataclass(frozen=True, eq=False)
class Heatmap:
    """`z[row, column]` at `y[row]`, `x[column]`, coloured along `scale`, with a line where it crosses `level`."""

    x: ArrayLike
    y: ArrayLike
    z: ArrayLike
    scale: Axis
    level: float | None = None
    level_name: str = ""


@dataclass(frozen=True)
class Marker:
    """An upright line (only `x`), a level line (only `y`), or a point (both).

    On a page, one that `follows` a name is moved by the marker of that name while the capital handle is dragged.
    """

    label: str
    x: float | None = None
    y: float | None = None
    colour: Colour = "ink"
    follows: str = ""


@dataclass(frozen=True)
class Span:
    """A shaded stretch of the x axis. Spans with one label share an entry in the legend."""

    label: str
    start: float
    end: float
    colour: Colour = "grey"


@dataclass(frozen=True)
class Note:
    """Words with an arrow to a point; they stand `right` and `up` of it, in pixels."""

    text: str
    x: float
    y: float
    right: int = 0
    up: int = 36


@dataclass(frozen=True, eq=False)
class Chart:
    """`alt` tells a reader who cannot see the chart what it shows. `offer_log` lets the reader switch the y axis."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    alt: str
    markers: Sequence[Marker] = ()
    spans: Sequence[Span] = ()
    notes: Sequence[Note] = ()
    heatmap: Heatmap | None = None
    offer_log: bool = False

    @property
    def categories(self) -> list[str]:
        """The rows of a ranking, from the top down."""
        return list(dict.fromkeys(label for series in self.series for label in series.labels))

    def rows(self) -> Iterator[list[str | float | None]]:
        """The plotted numbers as a table under a heading row; None where there is no number."""
        yield ["Series", _heading(self.x), _heading(self.y), "Low", "High", *(["Value"] if self.heatmap else [])]
        for series in self.series:
            x, y, low, high = (_finite(part) for part in (series.x, series.y, series.low, series.high))
            columns = [column or [None] * len(x) for column in (x, list(series.labels) or y, low, high)]
            yield from ([series.name, *row] for row in zip(*columns, strict=True) if row[0] is not None)
        if self.heatmap:
            name = _heading(self.heatmap.scale)
            for level, values in zip(_finite(self.heatmap.y), floats(self.heatmap.z), strict=True):
                for place, value in zip(_finite(self.heatmap.x), _finite(values), strict=True):
                    yield [name, place, level, None, None, value]

    def to_csv(self) -> str:
        text = io.StringIO()
        csv.writer(text).writerows([cell(item) if isinstance(item, str) else item for item in r] for r in self.rows())
        return text.getvalue()


def _heading(axis: Axis) -> str:
    return axis.title if axis.kind == "number" else f"{axis.title} (fraction)"


def _finite(values: ArrayLike) -> list[float | None]:
    array = floats(values)
    return [value if known else None for value, known in zip(array.tolist(), np.isfinite(array), strict=True)]
