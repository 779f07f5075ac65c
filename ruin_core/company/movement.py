"""The analysis of movement: from an earlier solvency ratio to today's, one cause at a time."""

from dataclasses import replace
from typing import Any, NamedTuple

from ruin_core.company.company import Company
from ruin_core.company.lines import Line
from ruin_core.errors import NoAnswer


class Movement(NamedTuple):
    cause: str
    before: float
    after: float


def ratio_movements(earlier: Company, then: float, company: Company, capital: float) -> list[Movement]:
    """`then` is the earlier capital. Each cause is put in on top of those before it, so they add up exactly.

    An SCR that was entered moves with its estimate, and whatever that leaves of today's is the last cause.
    """
    old = {line.name: line for line in earlier.lines}

    def keeping(*names: str) -> tuple[Line, ...]:
        """Today's lines, with these fields as they were. A new line comes whole."""
        kept = ({name: getattr(old.get(line.name, line), name) for name in names} for line in company.lines)
        return tuple(replace(line, **fields) for line, fields in zip(company.lines, kept, strict=True))

    changes: dict[str, dict[str, Any]] = {
        "Premiums and claims": {"lines": keeping("reserves", "reinsurance")},
        "Reserves": {"lines": keeping("reinsurance")},
        "Reinsurance": {"lines": company.lines},
        "Investments": {"investments": company.investments},
    }
    stages = {"Own funds": (stage := replace(earlier, plan=()))}
    for cause, fields in changes.items():
        stages[cause] = stage = stage.proposing(**fields)
    stages["Other parts of the SCR"] = company
    if not all(each.today.solvency for each in stages.values()):
        raise NoAnswer("A solvency ratio needs an SCR above zero, then and now. Enter it in both files.")
    ratios = [then / earlier.today.solvency, *(capital / each.today.solvency for each in stages.values())]
    return list(map(Movement, stages, ratios, ratios[1:]))
