"""What the board's choices are priced at."""

from dataclasses import dataclass

from ruinboard.content.company.outlook import USUAL_TARGET_RATIO

USUAL_COST_OF_CAPITAL, USUAL_REINSURER_MARGIN = 0.1, 0.15


@dataclass(frozen=True)
class Prices:
    """The board's own figures, which no scenario holds.

    Attributes:
        cost_of_capital: What a unit of capital costs a year, beyond what it earns when invested.
        reinsurer_margin: What a reinsurer would add to the claims it expects to pay. A treaty in force has its own.
        target_ratio: The board's aim for a company's capital, as a multiple of the requirement.
        doubt: A sentence on why the claims file cannot bear out any room; empty if there is no such reason.
    """

    cost_of_capital: float = USUAL_COST_OF_CAPITAL
    reinsurer_margin: float = USUAL_REINSURER_MARGIN
    target_ratio: float = USUAL_TARGET_RATIO
    doubt: str = ""
