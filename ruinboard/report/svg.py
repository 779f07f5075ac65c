"""Shapes and words as SVG. Lengths are in points, from the top left corner."""

import unicodedata
from collections.abc import Sequence
from typing import Literal
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike

from ruinboard.charts.description import floats
from ruinboard.report.document import printable

FONT = 7.0
CHARACTER = 0.6 * FONT
_LINE, _CAPITAL = 1.2 * FONT, 0.73 * FONT
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}
_FAR = 1e4  # Points much further outside upset a PDF's dashes.


def breadth(text: str) -> float:
    """Of its longest line, roughly."""
    widths = ((1.7 if unicodedata.east_asian_width(x) in "WF" else 0.9 for x in line) for line in text.split("\n"))
    return CHARACTER * max(map(sum, widths))


class Layer:
    """What is added later lies on top. A keyword's underscores are the dashes of SVG's own names."""

    def __init__(self, element: ElementTree.Element) -> None:
        self.element = element

    @classmethod
    def picture(cls, width: float, height: float) -> "Layer":
        box = f"0 0 {width:g} {height:g}"
        root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=box)
        return cls(root)

    def __str__(self) -> str:
        return ElementTree.tostring(self.element, encoding="unicode")

    def add(self, tag: str, **look: str | float) -> "Layer":
        named = {key.replace("_", "-"): x if isinstance(x, str) else f"{x:.2f}" for key, x in look.items()}
        return Layer(ElementTree.SubElement(self.element, tag, named))

    def clipped(self, across: Sequence[float], down: Sequence[float]) -> "Layer":
        self.add("clipPath", id="plot").box(across, down)
        return self.add("g", clip_path="url(#plot)")

    def box(self, across: Sequence[float], down: Sequence[float], **look: str | float) -> None:
        self.shape([across[0], *across, across[1]], [*down, *down[::-1]], **look)

    def dot(self, across: float, down: float, size: float, **look: str | float) -> None:
        self.add("circle", cx=across, cy=down, r=size / 2, **look)

    def shape(self, across: ArrayLike, down: ArrayLike, **look: str | float) -> None:
        """Each run of points between two NaNs is an outline."""
        self.add("path", d="".join(f"M{run}Z" for run in _runs(across, down)), **look)

    def line(self, across: ArrayLike, down: ArrayLike, colour: str, width: float, dash: Sequence[float] = ()) -> None:
        """It breaks at a NaN. The `dash` is on and off, in line widths."""
        self.add(
            "path",
            d="".join(f"M{run}" for run in _runs(across, down)),
            fill="none",
            stroke=colour,
            stroke_width=width,
            stroke_linejoin="round",
            stroke_dasharray=" ".join(f"{width * each:.2f}" for each in dash) or "none",
        )

    def words(
        self,
        text: str,
        at: tuple[float, float],
        anchor: tuple[float, float],
        colour: str,
        *,
        backing: str = "",
        weight: Literal["normal", "bold"] = "normal",
    ) -> None:
        """The `anchor` is the point of their box that lies `at` that place, in shares of its width and height."""
        lines = text.split("\n")
        width, height = 1.15 * breadth(text), _LINE * len(lines)
        left, top = at[0] - anchor[0] * width, at[1] - anchor[1] * height
        if backing:
            self.box((left - 1, left + width + 1), (top, top + height), fill=backing, opacity=0.95)
        look = {"font_family": "DejaVu Sans", "font_weight": weight, "text_anchor": _ANCHORS[anchor[0]]}
        for number, line in enumerate(lines):
            base = top + _LINE * (number + 0.5) + _CAPITAL / 2
            self.add("text", x=at[0], y=base, fill=colour, font_size=FONT, **look).element.text = printable(line)

    def turned(self, across: float, down: float) -> "Layer":
        """For words that read upwards, with its origin there."""
        return self.add("g", transform=f"translate({across:.2f} {down:.2f}) rotate(-90)")


def _runs(across: ArrayLike, down: ArrayLike) -> list[str]:
    points = np.column_stack(np.broadcast_arrays(floats(across), floats(down)))
    runs = np.split(points, np.flatnonzero(~np.isfinite(points).all(axis=1)))
    known = (np.clip(run[bool(number) :], -_FAR, _FAR) for number, run in enumerate(runs))
    return [" ".join(f"{x:.2f},{y:.2f}" for x, y in run.tolist()) for run in known if len(run)]
