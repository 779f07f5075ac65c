"""From one year's amounts by line to the ratios of a usual year."""

from collections.abc import Sequence
from typing import NamedTuple

from ruin_core.company.assumptions import MAX_LINES
from ruin_core.errors import InvalidInput
from ruin_core.filings.filing import USUAL_CLAIMS, Reported

BEST_COMBINED_RATIO = 0.95  # One year's claims are flattered by luck and by releases from the reserves.
_SMALL_LINE = 0.01  # of the premium
_LOSS_RATIOS, _EXPENSE_RATIOS = (0.05, 3.0), (0.0, 1.0)  # beyond which a ratio is absurd
_LEAST_KEPT = 0.02


class LineAccounts(NamedTuple):
    """The `premium` is gross, and the rest net of reinsurance."""

    name: str
    segment: str | None
    premium: float
    net_premium: float
    claims: float
    expenses: float
    reserves: float
    claim_rate: float = USUAL_CLAIMS


def usual_year(accounts: Sequence[LineAccounts]) -> tuple[tuple[Reported, ...], list[str]]:
    """The lines with a premium or reserves; and what was changed."""
    lines = [line for line in accounts if line.premium > 0 or line.reserves > 0]
    if len(lines) > MAX_LINES:
        raise InvalidInput(f"There are {len(lines)} lines, and a company may have {MAX_LINES}. Merge the smallest.")
    written = [line for line in lines if line.premium > 0]
    whole = sum(line.premium for line in written)
    plain = [line for line in written if line.premium >= _SMALL_LINE * whole and _ratios(line)]
    if not plain:
        raise InvalidInput(
            "No line has claims and expenses that fit its premium. Give them as amounts in one unit, not as ratios."
        )
    net = sum(line.net_premium for line in plain)
    average = sum(line.claims for line in plain) / net, sum(line.expenses for line in plain) / net
    scale = max((BEST_COMBINED_RATIO - average[1]) / average[0], 1.0)

    def reported(line: LineAccounts) -> Reported:
        reserves = max(line.reserves, 0.0)
        if line.premium <= 0:
            return Reported(line.name, line.segment, 0.0, None, 0.0, reserves)
        loss_ratio, expenses = (line in plain and _ratios(line)) or average
        kept = min(max(line.net_premium / line.premium, _LEAST_KEPT), 1.0)
        ratios = scale * loss_ratio, expenses
        adjusted = ratios[: scale > 1] if line in plain else ratios
        return Reported(line.name, line.segment, line.premium, *ratios, reserves, line.claim_rate, kept, adjusted)

    said = {
        "These take the company’s average ratios, being very small or having an odd one": [
            x for x in written if x not in plain
        ],
        "These have reserves and no premium, and are in run-off": [x for x in lines if x.premium <= 0],
        "These have negative reserves, which count as 0": [x for x in lines if x.reserves < 0],
    }
    notes = [f"{why}: {', '.join(line.name for line in which)}." for why, which in said.items() if which]
    if scale > 1:
        notes.append(
            f"The reported combined ratio is {sum(average):.1%}. One year is flattered by luck and by releases from "
            f"the reserves, so the loss ratios are raised to give {BEST_COMBINED_RATIO:.0%}. "
            "Enter the budget’s in their place."
        )
    return tuple(map(reported, lines)), notes


def _ratios(line: LineAccounts) -> tuple[float, float] | None:
    """The net book's loss and expense ratios, unless one is absurd."""
    if line.net_premium <= 0:
        return None
    claims, expenses = line.claims / line.net_premium, line.expenses / line.net_premium
    is_plain = _LOSS_RATIOS[0] <= claims <= _LOSS_RATIOS[1] and _EXPENSE_RATIOS[0] <= expenses <= _EXPENSE_RATIOS[1]
    return (claims, expenses) if is_plain else None
