"""The years of a plan under stress, whose assumptions need not be the same from one year to the next."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ruin_core.company.lines import EXCESS_OF_LOSS, STOP_LOSS, Cover, Line
from ruin_core.company.plan import Plan
from ruin_core.company.theory.chain import Year
from ruin_core.company.theory.change import Change
from ruin_core.company.theory.exposure import Exposure, Layer
from ruin_core.company.theory.failure import CAPITAL_ACCURACY, METHOD, _over_years, _shortfall
from ruin_core.company.theory.means import year_income
from ruin_core.company.theory.tabulation import loss_law
from ruin_core.estimate import Estimate, computed_number

_NEXT_TO_NOTHING = 1e-9  # of a stop loss's retention, which cannot be 0


class StressedYear(NamedTuple):
    """The loss is that of `risks`. The income is that of `prices`, less `charge`, an amount in first-year prices."""

    risks: Plan
    prices: Plan
    charge: float = 0.0


def stressed_years(years: Sequence[StressedYear], requirement: float = 0.0) -> list[Year]:
    """`requirement` is the first year's; at 0, failure is ruin."""
    result = []
    for year, (risks, prices, charge) in enumerate(years, 1):
        income, law = year_income(prices, year), loss_law(Exposure.of(risks, year))
        change = Change(law, income.value - charge, income.error, risks.price_level(year), risks.retained_share)
        result.append(Year(change, requirement * risks.size(year), risks.ceiling(year)))
    return result


def least_capital_over(years: Sequence[Year], target: float) -> Estimate[float]:
    value, error = _over_years(years, target)
    shortfall = _shortfall(error / max(value, error), CAPITAL_ACCURACY) if error else ""
    return computed_number(value, error, METHOD + shortfall, at=target)


def after_claim(line: Line, gross: float) -> tuple[float, Line]:
    """What the line keeps of a claim that opens its year, and the line with what that leaves of its stop loss."""
    kept = _kept(line.cover(EXCESS_OF_LOSS), gross) * line.kept_share
    if (stop_loss := line.cover(STOP_LOSS)) is None:
        return kept, line
    others = tuple(cover for cover in line.reinsurance if cover.kind != STOP_LOSS)
    least, used = _NEXT_TO_NOTHING * stop_loss.retention, max(kept - stop_loss.retention, 0.0)
    if used < stop_loss.width - least:
        limit = None if stop_loss.limit is None else stop_loss.limit - used
        others += (replace(stop_loss, retention=max(stop_loss.retention - kept, least), limit=limit),)
    return _kept(stop_loss, kept), replace(line, reinsurance=others)


def _kept(cover: Cover | None, amount: float) -> float:
    return float(Layer(cover.retention, cover.width).kept(amount)) if cover else amount
