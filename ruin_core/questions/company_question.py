"""A quantity put to the whole company."""

from typing import Any

from ruin_core.company import CompanySimulation
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate
from ruin_core.questions.question import Question


class CompanyQuestion(Question):
    simulation = CompanySimulation

    def answer(self, simulation: Any) -> Estimate[float]:
        """Every figure of a company has a theory."""
        return self.put_to(simulation.company)

    def put_to(self, subject: Any) -> Estimate[float]:
        quantity = self.quantity
        if not quantity.of_company:
            raise NoAnswer(
                f"{quantity.name} has no meaning for a company, whose capital is checked at each year's end of a plan. "
                "Ask for ruin_by_horizon or required_capital_by_horizon."
            )
        if quantity.sample is None and isinstance(subject, CompanySimulation):
            raise NoAnswer(f"{quantity.name} is a formula; it is not simulated.")
        name, given = ("required_capital", self.target) if quantity.solves_for else (quantity.name, self.capital)
        arguments = (given, self.horizon) if quantity.by_horizon else ()
        estimate: Estimate[float] = getattr(subject, name)(*arguments)
        return estimate
