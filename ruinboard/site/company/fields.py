"""A company's numbers under the page's own names, each with its limits, so that a refusal can name the box."""

from collections.abc import Callable
from dataclasses import dataclass

from ruin_core import InvalidInput
from ruin_core.checks import LARGEST, SMALLEST
from ruin_core.company import assumptions, lines, starting_values
from ruin_core.reinsurance.cover import (
    MAX_COVER_LOADING,
    MAX_REINSTATEMENT_RATE,
    MAX_REINSTATEMENTS,
    QUOTA_SHARE,
    STOP_LOSS,
)
from ruinboard import wording
from ruinboard.site import inputs


@dataclass(frozen=True)
class Field:
    title: str
    low: float = 0.0
    high: float = LARGEST
    percent: bool = False
    help: str | None = None

    def checked(self, value: float) -> float:
        if self.low <= value <= self.high:
            return value
        if self.percent:
            low, high, given = (f"{wording.exactly(100 * each)}%" for each in (self.low, self.high, value))
            hint = " Type 70 for 70%." if 0 < value < self.low else ""
            raise InvalidInput(f"“{self.title}” must be from {low} to {high}, not {given}.{hint}")
        rule = f"at most {wording.exactly(self.high)}" if value > self.high else f"at least {wording.exactly(self.low)}"
        raise InvalidInput(f"“{self.title}” must be {'above 0' if value < self.low == SMALLEST else rule}.")

    def box(
        self,
        value: float | None,
        key: str,
        on_change: Callable[[float], None],
        *,
        on_empty: Callable[[], None] | None = None,
        placeholder: str = "",
        shows_label: bool = True,
    ) -> None:
        inputs.optional_number(
            f"{self.title} (%)" if self.percent else self.title,
            value,
            key=key,
            on_change=lambda typed: on_change(self.checked(typed)),
            on_empty=on_empty,
            placeholder=placeholder,
            percent=self.percent,
            help=self.help,
            shows_label=shows_label,
        )


def _share(title: str, low: float, high: float, help: str | None = None) -> Field:
    return Field(title, low, high, True, help)


# By their names in `Reported`.
REPORTED = {
    "premium": Field("Gross premium"),
    "loss_ratio": _share("Loss ratio", starting_values.MIN_LOSS_RATIO, starting_values.MAX_LOSS_RATIO),
    "expenses": _share("Expense ratio", 0, 1),
    "reserves": Field("Net reserves"),
    "claim_rate": Field("Claims a year", lines.MIN_CLAIM_RATE, lines.MAX_CLAIM_RATE),
}
SHOCKS = {
    "frequency_cv": _share(
        "Bad years: swing in the claims",
        0,
        lines.MAX_FREQUENCY_CV,
        "The whole standard deviation of a year’s claims beyond luck, the cost shock included.",
    ),
    "reserve_cv": _share(
        "Swing in the reserves",
        0,
        lines.MAX_RESERVE_CV,
        "The whole standard deviation of a year’s change in the reserves, the cost shock included.",
    ),
}

EURO = Field(
    "Worth of a euro", SMALLEST, help="In the currency. Small books swing more, and the legal floor is in euros."
)
CATASTROPHE = Field("Catastrophes: net 1 in 200", help="Their cost in the worst year of 200, after reinsurance.")
OWN_FUNDS = Field("Own funds")
REQUIREMENT = Field("Required capital (SCR)", help="Today’s, as filed. Left empty, the standard formula estimates it.")
COST_SHOCK = _share(
    "Cost shock",
    0,
    assumptions.MAX_COST_CV,
    "The standard deviation of a yearly shock to the cost of all claims and reserves at once.",
)
PERSISTENCE = _share(
    "Share of it that lasts", 0, assumptions.MAX_PERSISTENCE, "Into the next year. At 0 the years are independent."
)
OTHER_RISK = Field(
    "Other risks", help="The standard deviation a year of reinsurers’ default, operations and life business."
)
GROWTH = _share(
    "Growth a year", assumptions.MIN_GROWTH, assumptions.MAX_GROWTH, "In the volume of business, on top of inflation."
)
INFLATION = _share("Inflation a year", assumptions.MIN_INFLATION, assumptions.MAX_INFLATION)
TAX = _share("Tax on profit", 0, 1)
PAYOUT = _share("Share of profit paid out", 0, 1, "Of the profit after tax.")
CEILING = Field("Pay out all capital above", SMALLEST)
INVESTED = Field("Invested assets")
RETURN = _share("Average return", -1, 1)
VOLATILITY = _share("Swing in the return", 0, 1, "The standard deviation of a year’s return.")

RETENTIONS = {
    QUOTA_SHARE: _share("Share kept", 0.0001, 1),
    STOP_LOSS: Field("Kept of the year’s claims", SMALLEST),
}
COVER_LIMIT = Field("Most that the treaty pays", SMALLEST)
COSTS = {
    "loading": _share("Reinsurer’s margin", -1, MAX_COVER_LOADING, "On top of the claims it expects to pay."),
    "price": Field("Price a year"),
    "rate_on_line": _share("Rate on line", 0, MAX_COVER_LOADING, "The price as a share of the limit that is placed."),
    "commission": _share("Commission", 0, 1, "The share of the ceded premium that is handed back."),
}
# With what each is when its box is empty, and what the box then says.
LAYER = {
    "limit": (Field("Limit", SMALLEST), None, "no limit"),
    "retention": (Field("Excess of", SMALLEST), None, ""),
    "share": (_share("Placed", 0.0001, 1), 1.0, "100"),
    "reinstatements": (Field("Reinstated", 0, MAX_REINSTATEMENTS), None, "always"),
    "reinstatement_rate": (_share("At", 0, MAX_REINSTATEMENT_RATE), None, ""),
    "aggregate_deductible": (Field("Annual deductible"), 0.0, "none"),
}
LARGEST_EVENT = Field("Largest possible event", SMALLEST, help="Such as all that is insured in the worst region.")
