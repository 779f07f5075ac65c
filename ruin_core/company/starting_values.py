"""A line of business from the figures of an annual report."""

import math

from ruin_core.checks import choice, number
from ruin_core.company.assumptions import MAX_COST_CV
from ruin_core.company.lines import MAX_CLAIM_RATE, MAX_FREQUENCY_CV, MIN_CLAIM_RATE, Line
from ruin_core.company.segments import SEGMENTS
from ruin_core.laws import Lognormal

MIN_LOSS_RATIO, MAX_LOSS_RATIO = 0.01, 10.0


def line_from_report(
    name: str,
    segment: str,
    premium: float,
    loss_ratio: float,
    expense_ratio: float,
    reserves: float,
    claim_rate: float,
    cost_cv: float = 0.0,
) -> Line:
    """A line with starting values for all that an annual report does not say. Use it before claims have been fitted.

    Claims are lognormal, with the illustrative `SEGMENTS[segment].claim_cv`. The frequency shock brings the standard
    deviation of the year's claims up to the standard formula's, and `reserve_cv` does the same for the reserves.
    Either is 0 where luck and the cost shock already spread more than that.

    Args:
        name, segment, premium, reserves: As in `Line`.
        loss_ratio, expense_ratio: Gross claims and expenses, as shares of the premium.
        claim_rate: Roughly how many claims there are in a year.
        cost_cv: The cost shock of the company that the line will join.

    >>> line = line_from_report("Motor", "motor_liability", 60e6, 0.7, 0.24, 85e6, 11_000, cost_cv=0.04)
    >>> round(line.frequency_cv, 3), round(line.reserve_cv, 3)
    (0.131, 0.081)
    """
    figures = SEGMENTS[choice("segment", segment, SEGMENTS)]
    premium = number("premium", premium)
    loss_ratio = number("loss_ratio", loss_ratio, MIN_LOSS_RATIO, MAX_LOSS_RATIO)
    claim_rate = number("claim_rate", claim_rate, MIN_CLAIM_RATE, MAX_CLAIM_RATE)
    cost_square = 1 + number("cost_cv", cost_cv, 0, MAX_COST_CV) ** 2

    log_variance = math.log1p(figures.claim_cv**2)
    mean_claim = premium * loss_ratio / claim_rate
    luck_variance = (1 + figures.claim_cv**2) / claim_rate
    claims_cv = figures.premium_deviation / loss_ratio
    frequency_variance = (1 + claims_cv**2) / cost_square - 1 - luck_variance
    reserve_variance = (1 + figures.reserve_deviation**2) / cost_square - 1
    return Line(
        name=name,
        segment=segment,
        premium=premium,
        expenses=number("expense_ratio", expense_ratio, 0, 1),
        claim_rate=claim_rate,
        claim_size=Lognormal(mu=math.log(mean_claim) - log_variance / 2, sigma=math.sqrt(log_variance)),
        frequency_cv=min(math.sqrt(max(frequency_variance, 0.0)), MAX_FREQUENCY_CV),
        reserves=reserves,
        reserve_cv=math.sqrt(max(reserve_variance, 0.0)),
    )
