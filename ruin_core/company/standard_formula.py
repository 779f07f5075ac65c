"""Premium and reserve risk by the Solvency II standard formula: Delegated Regulation 2015/35, articles 115 to 117."""

import math
from collections.abc import Sequence

from ruin_core.company.lines import Line
from ruin_core.company.segments import SEGMENTS, Segment, correlation
from ruin_core.errors import NoAnswer
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS

DEVIATIONS = 3
COVER_CREDIT = 0.8
METHOD = "the Solvency II standard formula for premium and reserve risk, which is one part of the SCR"


def require_segments(lines: Sequence[Line], remedy: str = "Give every line a segment.") -> None:
    for line in lines:
        if line.segment is None:
            raise NoAnswer(f"The standard formula needs a segment for the line {line.name!r}. {remedy}")


def premium_and_reserve_risk(lines: Sequence[Line], layer_costs: Sequence[float]) -> float:
    """`layer_costs` holds, for each line, the cost of its treaties other than the quota share."""
    require_segments(lines)
    deviations: dict[Segment, float] = {}
    for name, segment in SEGMENTS.items():
        members = [(line, cost) for line, cost in zip(lines, layer_costs, strict=True) if line.segment == name]
        net_premium = max(sum(line.premium * line.kept_share - cost for line, cost in members), 0.0)
        covered = segment.credit_for_cover and any(line.cover(EXCESS_OF_LOSS) for line, _ in members)
        premium_risk = segment.premium_deviation * net_premium * (COVER_CREDIT if covered else 1.0)
        reserve_risk = segment.reserve_deviation * sum(line.reserves for line, _ in members)
        deviations[segment] = math.sqrt(premium_risk**2 + premium_risk * reserve_risk + reserve_risk**2)
    variance = sum(
        correlation(first, second) * deviations[first] * deviations[second]
        for first in deviations
        for second in deviations
    )
    return DEVIATIONS * math.sqrt(variance)
