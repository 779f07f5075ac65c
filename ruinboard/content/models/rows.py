"""How the fields that several models share read among the assumptions."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from typing import Any, TypeAlias

from ruin_core import Empirical, Law, Scenario
from ruin_core.laws import Layer
from ruinboard import wording
from ruinboard.wording.laws import title

Row: TypeAlias = tuple[str, str]
Describe: TypeAlias = Callable[[Scenario, Any], Iterable[Row]]  # given the field's value

_MOST_VALUES_LISTED = 8


def rate(value: float, scenario: Scenario, currency: str = "") -> str:
    """'4 a day, or 1,460 a year'."""
    typed = f"{wording.exactly(value, currency)} a {scenario.time_unit}"
    return typed if scenario.year == 1 else f"{typed}, or {wording.yearly(value, scenario.year, currency)}"


def sizes(law: Law, unit: str) -> str:
    if not isinstance(law, Empirical):
        return f"{wording.law(law, unit)} ({_parameters(law)})"
    count = len(law.values)
    seen = f"from {wording.exactly(min(law.values))} to {wording.exactly(max(law.values))}"
    if count <= _MOST_VALUES_LISTED:
        seen = "; ".join(map(wording.exactly, law.values))
    if law.weights:
        seen += f", with weights {plain(law.weights)}" if count <= _MOST_VALUES_LISTED else ", with weights"
    return f"Empirical, {count:,} value{'s' * (count > 1)}, average {wording.money(law.mean, unit)} ({seen})"


def plain(value: object) -> str:
    """Any value that a field may hold."""
    if isinstance(value, Law):
        return sizes(value, "")
    if isinstance(value, tuple) and isinstance(value[0] if value else None, tuple):
        return ", ".join(f"[{plain(row)}]" for row in value)
    if isinstance(value, tuple):
        listed = " / ".join(map(plain, value[:_MOST_VALUES_LISTED]))
        return listed if len(value) <= _MOST_VALUES_LISTED else f"{listed} and {len(value) - _MOST_VALUES_LISTED} more"
    return wording.exactly(value) if isinstance(value, float | int) else str(value)


def _parameters(law: Any) -> str:
    given = {field.name.replace("_", " "): getattr(law, field.name) for field in fields(law)}
    if isinstance(law, Layer):
        losses = sizes(law.law, "") if isinstance(law.law, Empirical) else _parameters(law.law)
        return "; ".join([losses, *(f"{term} {plain(given[term])}" for term in ("deductible", "limit") if given[term])])
    return "; ".join(f"{name} {plain(value)}" for name, value in given.items())


def _steady_income(scenario: Scenario, premium_rate: float) -> Iterator[Row]:
    yield "Steady income", rate(premium_rate, scenario, scenario.currency)


def _waits(scenario: Scenario, law: Law) -> Iterator[Row]:
    mean, spread = (wording.duration(time, scenario.year) for time in (law.mean, math.sqrt(law.variance)))
    given = "" if isinstance(law, Empirical) else f" ({_parameters(law)})"
    yield "Claims", rate(1 / law.mean, scenario)
    yield "Between claims", f"{title(law)}, average {mean}, standard deviation {spread}{given}"


SHARED: dict[str, Describe] = {
    "premium_rate": _steady_income,
    "premium_arrival_rate": lambda scenario, value: [("Payments", rate(value, scenario))],
    "premium_size": lambda scenario, law: [("Payment sizes", sizes(law, scenario.currency))],
    "claim_rate": lambda scenario, value: [("Claims", rate(value, scenario))],
    "waits": _waits,
    "claim_size": lambda scenario, law: [("Claim sizes", sizes(law, scenario.currency))],
}
