"""A quantity put to the whole company."""

from dataclasses import dataclass

from ruin_core.company import Company, CompanySimulation
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate
from ruin_core.quantities import Quantity


@dataclass(frozen=True)
class CompanyQuestion:
    quantity: Quantity
    capital: float
    target: float
    horizon: float

    def put_to(self, subject: Company | CompanySimulation) -> Estimate[float]:
        quantity = self.quantity
        if not quantity.of_company:
            raise NoAnswer(
                f"{quantity.name} has no meaning for a company, whose capital is checked at each year's end of a plan. "
                "Ask for ruin_by_horizon or required_capital_by_horizon."
            )
        if quantity.sample is None and isinstance(subject, CompanySimulation):
            raise NoAnswer(f"{quantity.name} is a formula; it is not simulated.")
        if quantity.solves_for == "capital":
            return subject.required_capital(self.target, self.horizon)
        arguments = (self.capital, self.horizon) if quantity.by_horizon else ()
        estimate: Estimate[float] = getattr(subject, quantity.name)(*arguments)
        return estimate
