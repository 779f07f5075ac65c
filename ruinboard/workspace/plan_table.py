"""Steps as a table of years by lines: what a cell shows, and the steps once it has been typed over."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core import InvalidInput, Line, Step
from ruin_core.company.plan import MAX_STEPS, YEARLY, factor, struck_line, volume_factor

AMOUNTS = ("catastrophe", "capital")


@dataclass(frozen=True)
class PlanTable:
    """A cell of the whole company has no line."""

    lines: Sequence[Line]
    steps: tuple[Step, ...]
    years: int

    def cell(self, key: str, year: int, line: Line | None) -> float:
        """An amount, or a factor on what the year would be without any step."""
        name = line.name if line else None
        if key in YEARLY:
            by_volume = volume_factor(self.lines, self.steps, line, year) if line and key == "volume" else None
            return by_volume or factor(self.steps, key, year, None, name)
        now = [step for step in self.steps if step.year == year and (line is None or step.line in (None, name))]
        if key == "catastrophe":
            now = [step for step in now if step.line or line is struck_line(self.lines)]
        return neutral(key) + math.fsum(getattr(step, key) - neutral(key) for step in now)

    def with_cell(self, key: str, year: int, line: Line | None, value: float) -> tuple[Step, ...]:
        """A yearly factor also holds in the years that follow, as far as they read the same."""
        old, name = self.cell(key, year, line), line.name if line else None
        if key == "catastrophe":  # which is one claim, so the new amount replaces the old
            is_own = [x.year == year and (x.line or struck_line(self.lines).name) == name for x in self.steps]
            rest = [replace(x, catastrophe=0) if own else x for x, own in zip(self.steps, is_own, strict=True)]
            return _tidied([*rest, Step(year=year, line=name, catastrophe=value)])
        later = range(year + 1, self.years + 1) if key in YEARLY else ()
        until = next((each - 1 for each in later if not math.isclose(self.cell(key, each, line), old)), None)
        steps = list(self.steps)
        at = next((at for at, x in enumerate(steps) if (x.year, x.until, x.line) == (year, until, name)), len(steps))
        step = steps[at] if at < len(steps) else Step(year=year, until=until, line=name)
        own = getattr(step, key) * value / old if key in YEARLY else getattr(step, key) + value - old
        change: dict[str, Any] = {key: float(f"{own:.12g}")}
        return _tidied([*steps[:at], replace(step, **change), *steps[at + 1 :]])


def neutral(key: str) -> float:
    return 0.0 if key in AMOUNTS else 1.0


def _tidied(steps: Sequence[Step]) -> tuple[Step, ...]:
    kept = tuple(step for step in steps if step != Step(year=step.year, until=step.until, line=step.line))
    if len(kept) > MAX_STEPS:
        raise InvalidInput(f"There can be {MAX_STEPS} changes. Set another back to 0 first.")
    return kept
