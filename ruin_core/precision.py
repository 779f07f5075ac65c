"""What an estimate's error leaves sure, and the rounding of amounts that must be enough."""

from decimal import ROUND_CEILING, Context
from typing import Literal

from ruin_core.estimate import Estimate, Whole

Status = Literal["inside", "outside", "unsure"]

ROUGH = 0.002  # A relative error that shows in the third digit.
SMALLEST_CHANCE = 1e-12  # below which the solvers resolve nothing


def is_rough(result: Estimate[float]) -> bool:
    """Whether the error reaches the digits that are shown."""
    return bool(result.high - result.low > max(2 * ROUGH * abs(result.value), SMALLEST_CHANCE))


def status(result: Whole, limit: float) -> Status:
    """Where a chance of ruin stands against the limit, allowing for its error."""
    if result.source == "theory" and not is_rough(result):
        # A capital found for this limit must count as meeting it.
        return "inside" if result.value <= limit * (1 + 1e-6) else "outside"
    if result.low > limit:
        return "outside"
    return "inside" if result.high <= limit else "unsure"


def round_up(value: float) -> float:
    """The next number of three digits, for an amount that must be enough."""
    return float(Context(prec=3, rounding=ROUND_CEILING).create_decimal(f"{value:.12g}"))
