"""Another time unit relabels the rates that were typed by that unit. Whatever is labelled in years stays as it is."""

import math
from dataclasses import replace

from ruin_core import Interest, Model, Perturbed, Regimes, Scenario
from ruin_core.scenario import UNITS_A_YEAR


def relabelled(scenario: Scenario, unit: str) -> Scenario:
    old, new = scenario.year, replace(scenario, time_unit=unit).year
    horizon = scenario.horizon and scenario.horizon / old * new
    return replace(scenario, model=model_in(scenario.model, scenario.time_unit, unit), time_unit=unit, horizon=horizon)


def model_in(model: Model, old_unit: str, new_unit: str) -> Model:
    if old_unit == new_unit:
        return model
    old, new = UNITS_A_YEAR[old_unit], UNITS_A_YEAR[new_unit]
    if isinstance(model, Interest):
        return replace(model, interest=model.interest * old / new)
    if isinstance(model, Perturbed):
        return replace(model, volatility=model.volatility * math.sqrt(old / new))
    if isinstance(model, Regimes):  # A spell that was never typed over is an illustration in months.
        usual = [rate for row in Regimes.like(model.insurer, old).switching for rate in row]
        rates = [
            [x * old / new if any(math.isclose(x, y) for y in usual) else x for x in row] for row in model.switching
        ]
        return replace(model, switching=tuple(map(tuple, rates)))
    return model
