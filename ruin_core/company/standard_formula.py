"""Premium and reserve risk by the standard formula, and the linear MCR: Regulation 2015/35, articles 115–117 and 250.

A segment's deviation is s = √((σp·P)² + σp·σr·P·R + (σr·R)²), and the charge is 3·√(Σ Σ correlation·s·s′).
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ruin_core.company.segments import RELIEVED_BY_COVER, SEGMENTS, correlation

DEVIATIONS = 3
RELIEF = 0.8
METHOD = "the Solvency II standard formula for premium and reserve risk, which is one part of the SCR"


class Volume(NamedTuple):
    """A segment's net premium and net reserves, and whether it has an excess of loss or a stop loss."""

    premium: float
    reserves: float
    is_covered: bool


def premium_and_reserve_risk(volumes: Mapping[str, Volume], *, of_health: bool = False) -> float:
    deviations = {}
    for name, volume in volumes.items():
        if (segment := SEGMENTS[name]).is_health == of_health:
            relief = RELIEF if volume.is_covered and name in RELIEVED_BY_COVER else 1.0
            premium, reserve = (
                segment.premium_deviation * relief * volume.premium,
                segment.reserve_deviation * volume.reserves,
            )
            deviations[segment] = math.sqrt(premium**2 + premium * reserve + reserve**2)
    variance = sum(correlation(a, b) * deviations[a] * deviations[b] for a in deviations for b in deviations)
    return DEVIATIONS * math.sqrt(variance)


def linear_minimum(volumes: Mapping[str, Volume]) -> float:
    return sum(
        SEGMENTS[name].minimum_on_reserves * volume.reserves + SEGMENTS[name].minimum_on_premium * volume.premium
        for name, volume in volumes.items()
    )
