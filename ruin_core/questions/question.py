"""Any quantity, put to an insurer before reinsurance: the one road that scenarios, comparisons and stresses take."""

from dataclasses import dataclass, replace
from typing import Any

from ruin_core.errors import NoAnswer, NoTheory
from ruin_core.estimate import Estimate, computed_number, with_note
from ruin_core.quantities import QUANTITIES, Quantity
from ruin_core.questions.capital import required_capital
from ruin_core.questions.premium import required_premium
from ruin_core.questions.subject import Subject, model_of, with_model
from ruin_core.reinsurance.treaties import Treaty, net_of
from ruin_core.simulation import Simulation


@dataclass(frozen=True)
class Question:
    """`horizon` counts only for a quantity that is by the horizon."""

    quantity: Quantity
    capital: float
    target: float
    reinsurance: Treaty | None = None
    horizon: float | None = None

    def put_to(self, gross: Subject) -> Estimate[float]:
        quantity, model = self.quantity, model_of(gross)
        if not quantity.of_models:
            raise NoAnswer(f'{quantity.name} is a figure of the whole company. It needs model = "company".')
        horizon = self.horizon if quantity.by_horizon else None
        if quantity.solves_for == "premium":
            return required_premium(gross, self.capital, self.target, horizon, self.reinsurance)
        try:
            net = with_model(gross, net_of(model, self.reinsurance))
        except NoAnswer as reason:  # The treaty costs more than all the income, which only interest could make up.
            if quantity.name == "ruin_probability" and gross is model and model.with_loading(-1).ruin_floor > 0.5:
                return computed_number(1.0, 0.0, str(reason), self.capital)
            raise
        if quantity.solves_for == "capital":
            return required_capital(net, self.target, horizon)
        if quantity.sample is None and isinstance(net, Simulation):
            raise NoAnswer(f"{quantity.label} is the root of an equation; it is not simulated.")
        arguments = [self.capital] * quantity.uses_capital + [horizon] * quantity.by_horizon
        estimate: Estimate[float] = getattr(net, quantity.name)(*arguments)
        return estimate

    def answer(self, simulation: Simulation) -> Estimate[float]:
        """By the theory of the simulation's model where there is one, and otherwise by the simulation."""
        try:
            return self.put_to(model_of(simulation))
        except NoTheory:
            return self._within_ever(self.put_to(simulation), simulation)

    def _within_ever(self, simulated: Estimate[float], simulation: Simulation) -> Estimate[float]:
        """Noise must not put a figure by the horizon above the computed one for "ever"."""
        if self.quantity.for_ever is None:
            return simulated
        try:
            most = replace(self, quantity=QUANTITIES[self.quantity.for_ever]).put_to(model_of(simulation)).value
        except NoAnswer:
            return simulated
        capped: Any = {name: min(getattr(simulated, name), most) for name in ("value", "low", "high")}
        found = replace(simulated, **capped)
        return with_note(found, "capped at the computed figure for ruin ever") if simulated.value > most else found
