"""Short digests by which a later edit of the claims, or of the terms that a figure was worked out on, is noticed."""

import zlib
from dataclasses import fields, is_dataclass, replace

import numpy as np

from ruin_core import Law
from ruin_core.laws.caching import cache_by_law
from ruin_core.scenario import AnyScenario

_AVERAGES = np.array([0.25, 0.5, 1, 2, 5, 20, 100, 1e3, 1e4, 1e5])  # Sizes, in average claims, at which laws are told.


def of_claims(yearly_rate: float, law: Law) -> str:
    """The number and the average of the claims, then a dash, then the shape of their law."""
    return f"{_digest((yearly_rate, law.mean))}-{_digest(_shape(law))}"


def of_all_claims(scenario: AnyScenario) -> str:
    averages = scenario.model.averages
    return of_claims(averages.claim_rate * scenario.year, averages.claim_size)


def same_averages(first: str, second: str) -> bool:
    return first.partition("-")[0] == second.partition("-")[0]


def of_terms(scenario: AnyScenario) -> str:
    """All that the capital needed depends on."""
    return _digest(replace(scenario, capital=0, name="", currency="", horizon=scenario.limit_horizon))


@cache_by_law(32)
def _shape(law: Law) -> tuple[float, ...]:
    return tuple(np.round(law.stop_loss(law.mean * _AVERAGES) / law.mean, 9) + 0.0)


def _digest(value: object) -> str:
    return f"{zlib.crc32(_spelled(value).encode(errors='replace')):08x}"


def _spelled(value: object) -> str:
    """To seven digits, so that a change of the time unit or a trip through a file is no edit."""
    if isinstance(value, Law):
        return _spelled((value.mean, *_shape(value)))
    if is_dataclass(value):
        return type(value).__name__ + _spelled(tuple(getattr(value, field.name) for field in fields(value)))
    if isinstance(value, tuple):
        return f"({','.join(map(_spelled, value))})"
    return f"{value:.7g}" if isinstance(value, int | float) else str(value)
