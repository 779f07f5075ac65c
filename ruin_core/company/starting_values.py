"""A line of business from the figures of an annual report. docs/starting.md has the back-test of these values."""

import math

from ruin_core.checks import choice, number
from ruin_core.company.assumptions import MAX_COST_CV
from ruin_core.company.lines import MAX_CLAIM_RATE, MAX_FREQUENCY_CV, MIN_CLAIM_RATE, Line
from ruin_core.company.segments import SEGMENTS
from ruin_core.laws import Lognormal, Pareto

MIN_LOSS_RATIO, MAX_LOSS_RATIO = 0.01, 10.0
LARGE_BOOK, SIZE_EXPONENT = 50e6, 0.2  # in euros of gross premium
LARGE_COST_CV, PERSISTENCE = 0.04, 0.9
_CATASTROPHE_RATE = 0.2
_MOST_SIZE_FACTOR = 3.0  # that of 200,000 euros, a fifth of the smallest book in the back-test


def size_factor(premium: float, euro: float | None) -> float:
    """Small books swing more. `euro` is the units of the currency to one euro; without it, the book counts as large."""
    if not (euro and premium):
        return 1.0
    return min(max(float((LARGE_BOOK * euro / premium) ** SIZE_EXPONENT), 1.0), _MOST_SIZE_FACTOR)


def with_cost_shock(own_cv: float, cost_cv: float) -> float:
    """The whole spread of an amount that has both shocks."""
    return math.sqrt((1 + own_cv**2) * (1 + cost_cv**2) - 1)


def without_cost_shock(whole_cv: float, cost_cv: float, luck_variance: float = 0.0) -> float:
    """What the cost shock, and any luck, leave of a whole spread; 0 if nothing."""
    variance = (1 + whole_cv**2) / (1 + cost_cv**2) - 1 - luck_variance
    return math.sqrt(variance) if variance > 1e-14 else 0.0


def line_from_report(
    name: str,
    segment: str,
    premium: float,
    loss_ratio: float,
    expense_ratio: float,
    reserves: float,
    claim_rate: float,
    cost_cv: float = 0.0,
    euro: float | None = None,
) -> Line:
    """A line with starting values for all that an annual report does not say. Use it before claims have been fitted.

    Claims are lognormal, with the illustrative `SEGMENTS[segment].claim_cv`. The frequency shock brings the standard
    deviation of the year's claims up to the standard formula's, times the `size_factor`; `reserve_cv` does the same
    for the reserves. Either is 0 where luck and the cost shock already spread more.

    Args:
        name, segment, premium, reserves: As in `Line`.
        loss_ratio, expense_ratio: Gross claims and expenses, as shares of the premium.
        claim_rate: Roughly how many claims there are in a year.
        cost_cv: The cost shock of the company that the line will join.
        euro: Units of the currency to one euro.

    >>> line = line_from_report("Motor", "motor_liability", 60e6, 0.7, 0.24, 85e6, 11_000, cost_cv=0.04)
    >>> round(line.frequency_cv, 3), round(line.reserve_cv, 3)
    (0.131, 0.081)
    """
    figures = SEGMENTS[choice("segment", segment, SEGMENTS)]
    premium = number("premium", premium)
    loss_ratio = number("loss_ratio", loss_ratio, MIN_LOSS_RATIO, MAX_LOSS_RATIO)
    claim_rate = number("claim_rate", claim_rate, MIN_CLAIM_RATE, MAX_CLAIM_RATE)
    cost_cv, scale = number("cost_cv", cost_cv, 0, MAX_COST_CV), size_factor(premium, euro)

    log_variance = math.log1p(figures.claim_cv**2)
    mean_claim = premium * loss_ratio / claim_rate
    luck_variance = (1 + figures.claim_cv**2) / claim_rate
    frequency_cv = without_cost_shock(scale * figures.premium_deviation / loss_ratio, cost_cv, luck_variance)
    return Line(
        name=name,
        segment=segment,
        premium=premium,
        expenses=number("expense_ratio", expense_ratio, 0, 1),
        claim_rate=claim_rate,
        claim_size=Lognormal(mu=math.log(mean_claim) - log_variance / 2, sigma=math.sqrt(log_variance)),
        frequency_cv=min(frequency_cv, MAX_FREQUENCY_CV),
        reserves=reserves,
        reserve_cv=without_cost_shock(scale * figures.reserve_deviation, cost_cv),
    )


def catastrophe_line(one_in_200: float, name: str = "Catastrophes") -> Line:
    """Events once in five years, with a Pareto tail of index 2, whose largest of 200 years is this net amount."""
    law = Pareto(2, 1)
    return Line(
        name=name,
        segment="property",
        premium=0,
        claim_rate=_CATASTROPHE_RATE,
        claim_size=law.scaled(one_in_200 / float(law.isf(1 / 200 / _CATASTROPHE_RATE))),
    )
