"""Axes and ranges that suit a scenario's scale, whether a claim costs 1 or a billion."""

import numpy as np

from ruin_core import Scenario
from ruin_core.models import Model
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Axis
from ruinboard.charts.scales import round_above

_ROUND_ENDS = (1, 1.5, 2, 3, 5, 7.5, 10)
_TIME_SPANS = (("years", 1.0, 2.0), ("months", 1 / 12, 0.5), ("days", 1 / 365, 2 / 365), ("hours", 1 / 8760, 0.0))


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def capital_axis(scenario: AnyScenario) -> Axis:
    return Axis(titled("Starting capital", scenario.currency))


def ruin_axis(title: str = "Chance of ruin", *, log: bool = True) -> Axis:
    return Axis(title, "probability", log=log)


def time_axis(title: str, longest: float, year: float) -> tuple[Axis, float]:
    """An axis in the unit that suits times up to `longest`, and the factor that converts times to it."""
    name, years, _ = next(span for span in _TIME_SPANS if longest / year >= span[2])
    return Axis(f"{title} ({name})"), 1 / (year * years)


def capital_scale(model: Model) -> float:
    """A capital that is ample at a usual margin: 150 times the average fall to a new low."""
    claims = model.averages.claim_size
    fall = min(claims.moment(2) / (2 * claims.mean), 20 * claims.mean)
    return round_above(150 * fall, _ROUND_ENDS)


def capital_top(scenario: Scenario, required: float | None = None) -> float:
    """Where a chart against capital ends: past both the capital held and the capital needed."""
    wanted = capital_scale(scenario.model) / 3 if required is None else required
    return round_above(1.4 * max(scenario.capital, wanted, 3 * scenario.model.averages.claim_size.mean), _ROUND_ENDS)


def capitals(scenario: AnyScenario, top: float, steps: int) -> tuple[float, ...]:
    """Even steps from 0 to `top`, with the scenario's own capital in place of the one nearest to it."""
    even = np.linspace(0, top, steps + 1)
    kept = even[(np.abs(even - scenario.capital) >= 0.4 * top / steps) | (even == 0)]
    return tuple(np.union1d(kept, [scenario.capital]).tolist())
