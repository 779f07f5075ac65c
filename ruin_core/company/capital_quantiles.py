"""The fan of capital over the plan."""

from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ruin_core.arrays import Floats, floats
from ruin_core.checks import number, numbers
from ruin_core.company.assumptions import FAN_LEVELS, MAX_LEVELS, MIN_LEVEL
from ruin_core.company.company import Company
from ruin_core.company.fan import Fan
from ruin_core.company.plan import checked_years
from ruin_core.company.theory.chain import Year, points_for_laws, refinements, with_worse_laws
from ruin_core.company.theory.failure import METHOD
from ruin_core.company.theory.forward import closings
from ruin_core.company.theory.years import Course
from ruin_core.estimate import Estimate

_FEWEST_POINTS = 1 << 9
_AIM, _LEAST_ERROR = 1e-3, 5e-5  # of the fan's width
_SELDOM = 1e-3  # for a good year
_QUARTILES = (0.25, 0.75)


def capital_fan(company: Company, capital: float, horizon: float, levels: ArrayLike = FAN_LEVELS) -> Fan:
    """The quantiles of capital at `levels`, at each year's end. Divide them by the requirements for solvency ratios.

    >>> from ruin_core.company import Line
    >>> from ruin_core.laws import Pareto
    >>> company = Company(lines=[Line(name="All", premium=110, claim_rate=100, claim_size=Pareto(4, 3))])
    >>> capital_fan(company, 50, 2, levels=[0.5]).quantiles[0].value.round()
    array([61., 71.])
    """
    capital = number("capital", capital, low=0)
    asked = numbers("levels", levels, MIN_LEVEL, 1 - MIN_LEVEL, MAX_LEVELS)
    years = _deep_enough(Course.of(company, checked_years(horizon)), capital, float(asked.min()))
    solved = np.append(asked, _QUARTILES)
    on_grid = cache(partial(_quantiles, years, capital, solved))
    for points in refinements(years, _FEWEST_POINTS):
        fine, coarse = on_grid(points), on_grid(points // 2)
        width = np.maximum(np.ptp(fine[-2:], axis=0), np.abs(fine - fine[-1]))
        from_chain = 2 * _by_worst_level(np.abs(fine - coarse), width)
        if (from_chain <= _AIM * width).all():
            break
    few = points_for_laws(years, points)
    from_laws = np.abs(_quantiles(with_worse_laws(years), capital, solved, few) - on_grid(few))
    errors = from_chain + from_laws + _LEAST_ERROR * width

    at = np.arange(1.0, len(years) + 1)
    quantiles = [
        Estimate(value, error, value - error, value + error, at, METHOD)
        for value, error in zip(fine[: asked.size], errors[: asked.size], strict=True)
    ]
    return Fan(tuple(asked.tolist()), tuple(quantiles), company.requirements(len(years)))


def _by_worst_level(gaps: Floats, width: Floats) -> Floats:
    """At one level the grids may agree by chance, so it takes the others' gaps, scaled down where it is narrower."""
    shares = np.divide(gaps, width, out=np.zeros(gaps.shape), where=width > 0).max(axis=0)
    return floats(np.clip(shares * width, gaps, gaps.max(axis=0)))


def _deep_enough(course: Course, capital: float, level: float) -> list[Year]:
    """With tables so long that hardly a company comes back from their end to the quantile at this level."""
    years = course.years(capital)
    while True:
        lowest = _quantiles(years, capital, np.array([level]), _FEWEST_POINTS // 2).min()
        gains = sum(max(year.change.quantile(1 - _SELDOM), 0.0) for year in years[1:])
        shorter, years = years, course.years(capital, gains - min(lowest, 0.0))
        if all(new.change.worst >= old.change.worst for old, new in zip(shorter, years, strict=True)):
            return years


def _quantiles(years: list[Year], capital: float, levels: Floats, points: int) -> Floats:
    """Levels × years."""
    return np.column_stack([closing.quantiles(levels) for closing in closings(years, capital, levels.min(), points)])
