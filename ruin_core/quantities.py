"""One record for each figure that can be asked for. Models, the simulation, scenarios and reports all read it."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

Unit: TypeAlias = Literal["chance", "time", "money", "money per time", "per money"]
Sample: TypeAlias = Literal["ruin", "time", "deficit", "loans"]


@dataclass(frozen=True)
class Quantity:
    """Unless it `solves_for` something, a quantity is the method of its `name` on a model or a simulation.

    Attributes:
        label: In a director's words. {within} stands for the horizon.
        solves_for: What is sought so that the chance of ruin meets the target.
        for_ever: For a figure by the horizon, the same figure without one, which it cannot exceed.
        sample: How far a simulation must follow each ruined path; None if the figure is never simulated.
            Beyond "ruin" the figure is one given ruin. A "time" needs a margin other than 0, and "loans" one above 0.
        moment: The power of the time or amount that it averages, which takes one more finite moment of the claims.
        of_models, of_company: Whether it has a meaning for the claim-by-claim models, and for a company.
        of_scenario: False for a figure that only Python asks for, with arguments of its own.
    """

    name: str
    label: str
    unit: Unit
    solves_for: Literal["capital", "premium"] | None = None
    for_ever: str | None = None
    sample: Sample | None = "ruin"
    moment: int = 0
    of_models: bool = True
    of_company: bool = False
    of_scenario: bool = True

    @property
    def by_horizon(self) -> bool:
        return "{within}" in self.label

    @property
    def given_ruin(self) -> bool:
        return self.sample not in ("ruin", None)

    @property
    def uses_capital(self) -> bool:
        return self.solves_for != "capital" and self.sample is not None


_COMPANY_ONLY: dict[str, Any] = {"of_models": False, "of_company": True}

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("ruin_probability", "Chance of ruin, ever", "chance"),
        Quantity("ruin_by_horizon", "Chance of ruin {within}", "chance", for_ever="ruin_probability", of_company=True),
        Quantity("adjustment_coefficient", "Adjustment coefficient R", "per money", sample=None),
        Quantity("required_capital", "Capital needed", "money", "capital"),
        Quantity(
            "required_capital_by_horizon",
            "Capital needed for ruin {within}",
            "money",
            "capital",
            "required_capital",
            of_company=True,
        ),
        Quantity("required_premium", "Premium needed", "money per time", "premium"),
        Quantity(
            "required_premium_by_horizon",
            "Premium needed for ruin {within}",
            "money per time",
            "premium",
            "required_premium",
        ),
        Quantity("mean_time_to_ruin", "Average time to ruin", "time", sample="time", moment=1),
        Quantity("mean_deficit", "Average deficit at ruin", "money", sample="deficit", moment=1),
        Quantity("mean_recovery_time", "Average time to recover", "time", sample="loans", moment=1),
        Quantity("second_loan_probability", "Chance of a second loan", "chance", sample="loans"),
        Quantity("mean_largest_loan", "Average total loan", "money", sample="loans", moment=1),
        Quantity("breach_by_horizon", "Chance of falling below the requirement {within}", "chance", **_COMPANY_ONLY),
        Quantity("below_minimum_by_horizon", "Chance of falling below the MCR {within}", "chance", **_COMPANY_ONLY),
        Quantity("solvency_requirement", "Solvency capital requirement (SCR)", "money", sample=None, **_COMPANY_ONLY),
        Quantity("minimum_requirement", "Minimum capital requirement (MCR)", "money", sample=None, **_COMPANY_ONLY),
        Quantity("expected_profit", "Expected profit before tax", "money", **_COMPANY_ONLY),
        Quantity(
            "standard_formula", "Standard formula, premium and reserve risk", "money", sample=None, **_COMPANY_ONLY
        ),
        Quantity("sd_time_to_ruin", "Spread of the time to ruin", "time", sample="time", moment=2, of_scenario=False),
        Quantity("deficit_survival", "Chance of a larger deficit", "chance", sample="deficit", of_scenario=False),
        Quantity("largest_loan_survival", "Chance of a larger total loan", "chance", sample="loans", of_scenario=False),
    )
}
SCENARIO_QUANTITIES = tuple(name for name, quantity in QUANTITIES.items() if quantity.of_scenario)
BY_HORIZON = {quantity.for_ever: name for name, quantity in QUANTITIES.items() if quantity.for_ever}
# The premium by the horizon is a slow search, which a scenario asks for only where its limit applies to the horizon.
MODEL_QUANTITIES = tuple(
    name for name in SCENARIO_QUANTITIES if QUANTITIES[name].of_models and name != BY_HORIZON["required_premium"]
)
COMPANY_QUANTITIES = tuple(name for name in SCENARIO_QUANTITIES if QUANTITIES[name].of_company)
