"""The retention that needs the least capital, or that costs least once capital has a price."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

from scipy.optimize import brentq, minimize_scalar

from ruin_core.checks import number, whole_number
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Whole
from ruin_core.models import Model
from ruin_core.questions.capital import required_capital
from ruin_core.questions.subject import DEFAULT_TARGET, Subject, model_of, theory_else_simulation
from ruin_core.reinsurance.treaties import ExcessOfLoss, Treaty
from ruin_core.simulation import Simulation

if TYPE_CHECKING:
    import pandas as pd

_MOST_PROBES = 3  # between the best retention and one whose capital is unknown
_SAME_RETENTION = 0.01  # relative
_MOST_RAISES, _RAISE, _WORTH_RAISING = 8, 3.0, 0.998

# What the search lowers, from an option and a figure for its capital.
_Total: TypeAlias = Callable[["RetentionOption", float], float]


@dataclass(frozen=True)
class RetentionOption:
    """One treaty, the profit it gives up per time unit, and the capital then required, or why there is none."""

    treaty: Treaty
    profit_given_up: float
    required_capital: Whole | None
    reason: str = ""
    nothing_suffices: bool = False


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
    cost_of_capital: float | None = None,
) -> RetentionSearch:
    """Search retentions of one kind of `treaty`, at the reinsurer's `loading`, for the least required capital.

    Theory answers where it can. Elsewhere the figure is simulated: with the settings of `model`, if that is a
    `Simulation`. The largest retention tried cedes next to nothing; if it is best, the treaty does not help.
    Raises `NoAnswer` if the best may lie among retentions whose capital could not be found.

    The capital is that of `required_capital` for this `target` and `horizon`. The search starts from `points`
    retentions, and calls `progress` with the fraction done.

    With a `cost_of_capital`, a rate per time unit, the best is the retention of three digits with the least total
    cost: the profit given up, plus that rate on the required capital.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> best = best_retention(insurer, QuotaShare, loading=0.3).best
    >>> round(best.treaty.retention, 2), round(best.required_capital.value, 1)
    (0.63, 26.3)
    >>> best_retention(insurer, QuotaShare, loading=0.3, cost_of_capital=0.001).best.treaty.retention
    1.0
    """
    gross, points = model_of(model), whole_number("points", points, 4, 200)
    settings = model if isinstance(model, Simulation) else Simulation(gross)
    options: dict[float, RetentionOption] = {}
    unknown: dict[float, float] = {}  # retentions whose capital could not be found, with the least that it can be
    rate = None if cost_of_capital is None else number("cost_of_capital", cost_of_capital, low=0)

    def total(option: RetentionOption, capital: float) -> float:
        return capital if rate is None or capital == math.inf else option.profit_given_up + rate * capital

    def rounded(retention: float) -> float:
        return retention if rate is None else float(f"{retention:.3g}")

    def tried(retention: float) -> float:
        if progress:
            progress(min(len(options) / (points + 8), 1.0))
        if (retention := rounded(retention)) not in options:
            options[retention], least = _option(settings, treaty(retention, loading), target, horizon)
            if not (options[retention].required_capital or options[retention].nothing_suffices):
                unknown[retention] = least
        found = options[retention].required_capital
        return total(options[retention], found.value if found else math.inf)

    grid = list(dict.fromkeys(map(rounded, _grid(gross, treaty, loading, points, horizon))))
    totals = [tried(retention) for retention in grid]
    # In a large book with a heavy tail, the cheapest cover starts above all but the rarest claims.
    for _ in range(_MOST_RAISES if rate is not None and treaty is ExcessOfLoss else 0):
        if not totals[-1] < _WORTH_RAISING * min(totals[:-1]):
            break
        grid.append(rounded(_RAISE * grid[-1]))
        totals.append(tried(grid[-1]))
    best = _best(options, total)
    if best and (found := best.required_capital) and found.source == "theory" and found.value > 0:
        place = grid.index(best.treaty.retention)
        low, high = grid[max(place - 1, 0)], grid[min(place + 1, len(grid) - 1)]
        minimize_scalar(
            lambda retention: min(tried(float(retention)), 10 * abs(totals[place])),
            bounds=(low, high),
            method="bounded",
            options={"xatol": 2e-3 * high, "maxiter": 10},
        )
    for probes in range(_MOST_PROBES + 1):
        best = _best(options, total)
        rival = _rival(options, unknown, best, total)
        if rival is None:
            break
        if best is None or probes == _MOST_PROBES:
            raise NoAnswer(
                f"The best retention cannot be told: the capital at {rival:,.6g} is unknown. {options[rival].reason}"
            )
        # The total falls and then rises with the retention, so a higher figure on the way would rule the rival out.
        tried(math.sqrt(rival * best.treaty.retention))
    return RetentionSearch(tuple(options[retention] for retention in sorted(options)), best)


def _option(settings: Simulation, terms: Treaty, target: float, horizon: float | None) -> tuple[RetentionOption, float]:
    """With the least that its capital can be."""
    gross, least = model_of(settings), math.inf
    cost = terms.expected_cost(gross)
    try:
        net, least = replace(settings, model=terms.apply(gross)), 0.0
        found = theory_else_simulation(lambda subject: required_capital(subject, target, horizon), net)
        least = found.low
        return RetentionOption(terms, cost, found.whole()), least
    except NoAnswer as reason:
        hopeless = least == math.inf or isinstance(reason, NothingSuffices)
        return RetentionOption(terms, cost, None, str(reason), hopeless), least


def _grid(gross: Model, treaty: type[Treaty], loading: float, points: int, horizon: float | None) -> list[float]:
    grid: list[float] = treaty._candidates(gross, points).tolist()
    profit = gross.expected_income - gross.expected_claims

    def profit_left(retention: float) -> float:
        return profit - treaty(retention, loading).expected_cost(gross)

    if horizon is not None or not profit_left(grid[0]) < 0 < profit_left(grid[-1]):
        return grid
    # Below this retention ruin is certain; spend the points where there is something to choose.
    least = float(brentq(profit_left, grid[0], grid[-1], rtol=1e-6))
    first = (
        float(brentq(lambda retention: profit_left(retention) - 0.15 * profit, least, grid[-1], rtol=1e-6))
        if profit_left(grid[-1]) > 0.2 * profit
        else least
    )
    return [0.98 * least, *(first * (grid[-1] / first) ** (k / (points - 2)) for k in range(points - 2)), grid[-1]]


def _best(options: dict[float, RetentionOption], total: _Total) -> RetentionOption | None:
    """The option whose total is lowest at the top of its error, so that noise wins nothing.

    Cover must show that it helps: the largest retention is best unless that option's total is clearly below its own.
    """
    known = {key: found for key in sorted(options, reverse=True) if (found := options[key].required_capital)}
    if not known:
        return None
    most = {retention: total(options[retention], found.high) for retention, found in known.items()}
    lowest, bare = min(most, key=most.__getitem__), max(options)
    return options[bare if bare in known and total(options[bare], known[bare].low) <= most[lowest] else lowest]


def _rival(
    options: dict[float, RetentionOption], unknown: dict[float, float], best: RetentionOption | None, total: _Total
) -> float | None:
    """A retention of unknown capital that could be better than `best`, since no worse one lies between them."""
    if best is None or best.required_capital is None:
        return max(unknown, default=None)
    most, centre, retentions = total(best, best.required_capital.high), best.treaty.retention, sorted(options)
    place = retentions.index(centre)
    for side in (retentions[:place][::-1], retentions[place + 1 :]) if most > 0 else ():
        for retention in side:
            other = options[retention].required_capital
            if total(options[retention], other.low if other else unknown.get(retention, math.inf)) > most:
                break
            if retention in unknown and abs(retention / centre - 1) > _SAME_RETENTION:
                return retention
    return None
