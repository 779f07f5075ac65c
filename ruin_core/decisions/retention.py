"""The retention that needs the least capital."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from scipy.optimize import brentq, minimize_scalar

from ruin_core._checks import whole_number
from ruin_core.decisions.capital import required_capital
from ruin_core.decisions.reinsurance import Treaty
from ruin_core.decisions.subject import DEFAULT_TARGET, Subject, model_of, theory_else_simulation
from ruin_core.errors import NoAnswer
from ruin_core.estimate import Estimate
from ruin_core.simulation import Simulation

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class RetentionOption:
    """One treaty, the profit it gives up per time unit, and the capital then required, or why none is enough."""

    treaty: Treaty
    profit_given_up: float
    required_capital: Estimate[float] | None
    reason: str = ""


@dataclass(frozen=True)
class RetentionSearch:
    """The `options` tried, by increasing retention, and the `best`: None if no treaty lets any capital suffice."""

    options: tuple[RetentionOption, ...]
    best: RetentionOption | None

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(
            {
                "retention": option.treaty.retention,
                "profit_given_up": option.profit_given_up,
                "required_capital": option.required_capital and option.required_capital.value,
                "error": option.required_capital and option.required_capital.error,
                "method": option.required_capital.method if option.required_capital else option.reason,
            }
            for option in self.options
        )


def best_retention(
    model: Subject,
    treaty: type[Treaty],
    loading: float,
    target: float = DEFAULT_TARGET,
    horizon: float | None = None,
    *,
    points: int = 12,
    progress: Callable[[float], object] | None = None,
) -> RetentionSearch:
    """Search retentions of one kind of `treaty`, at the reinsurer's `loading`, for the least required capital.

    Theory answers where it can. Elsewhere the figure is simulated: with the settings of `model`, if that is a
    `Simulation`. The largest retention tried cedes next to nothing; if it is best, the treaty does not help.
    """
    gross, points = model_of(model), whole_number("points", points, 4, 200)
    settings = model if isinstance(model, Simulation) else Simulation(gross)
    options: dict[float, RetentionOption] = {}

    def capital(retention: float) -> float:
        if progress:
            progress(min(len(options) / (points + 8), 1.0))
        terms = treaty(retention, loading)
        try:
            net = replace(settings, model=terms.apply(gross))
            found = theory_else_simulation(lambda subject: required_capital(subject, target, horizon), net)
        except NoAnswer as reason:
            options[retention] = RetentionOption(terms, terms.expected_cost(gross), None, str(reason))
            return math.inf
        options[retention] = RetentionOption(terms, terms.expected_cost(gross), found)
        return found.value

    grid = treaty._candidates(gross, points).tolist()
    profit = gross.expected_income - gross.expected_claims

    def profit_left(retention: float) -> float:
        return profit - treaty(retention, loading).expected_cost(gross)

    if horizon is None and profit_left(grid[0]) < 0 < profit_left(grid[-1]):
        # Below this retention ruin is certain; spend the points where there is something to choose.
        least = float(brentq(profit_left, grid[0], grid[-1], rtol=1e-6))
        first = (
            float(brentq(lambda retention: profit_left(retention) - 0.15 * profit, least, grid[-1], rtol=1e-6))
            if profit_left(grid[-1]) > 0.2 * profit
            else least
        )
        grid = [0.98 * least, *(first * (grid[-1] / first) ** (k / (points - 2)) for k in range(points - 2)), grid[-1]]

    capitals = [capital(retention) for retention in grid]
    lowest = min(range(len(grid)), key=lambda k: (capitals[k], -k))
    found = options[grid[lowest]].required_capital
    if found is None:
        return RetentionSearch(tuple(options.values()), None)
    if found.source == "theory" and found.value > 0:
        low, high = grid[max(lowest - 1, 0)], grid[min(lowest + 1, len(grid) - 1)]
        minimize_scalar(
            lambda retention: min(capital(float(retention)), 10 * found.value),
            bounds=(low, high),
            method="bounded",
            options={"xatol": 2e-3 * high, "maxiter": 10},
        )
    ordered = tuple(options[retention] for retention in sorted(options))
    best = min(
        reversed(ordered), key=lambda option: option.required_capital.value if option.required_capital else math.inf
    )
    return RetentionSearch(ordered, best)
