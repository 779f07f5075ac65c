"""The solvency ratio year by year, or the capital where there is no requirement."""

import math

import numpy as np

from ruin_core.company import Fan
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.content import ranges

_MOST_TICKS = 8


def chart(found: CompanyInsurer, fan: Fan) -> Chart:
    """`fan` has the six levels that `capital_fan` gives by default."""
    scenario = found.scenario
    capitals = np.array([[scenario.capital, *quantile.value] for quantile in fan.quantiles])
    years = np.arange(capitals.shape[1])
    dates, minimum = (found.scenario.model.today, *fan.requirements), []
    if not all(each.solvency for each in dates):
        title, values = "Capital, year by year", capitals
        axis = Axis(ranges.titled("Capital", scenario.currency))
        markers = []
        ends = [wording.money(value, scenario.currency) for value in values[:, -1]]
    else:
        title, values = "Solvency ratio, year by year", capitals / [each.solvency for each in dates]
        axis, floor = Axis("Capital ÷ SCR", "percent"), found.floor or 0.0
        least = [max(each.minimum, floor) / each.solvency for each in dates]
        minimum = [Series("approximation", "Minimum (MCR)", years, least, colour="red")]
        markers = [
            Marker("SCR", y=1.0, colour="orange"),
            Marker(f"Target {wording.percent(scenario.target_ratio)}", y=scenario.target_ratio, colour="green"),
        ]
        ends = [wording.percent(value) for value in values[:, -1]]
    worst, low, lower, middle, upper, high = values
    return Chart(
        title,
        year_axis(int(years[-1])),
        axis,
        [
            Series("band", "9 futures in 10", years, low=low, high=high, colour="sky"),
            Series("band", "Half of them", years, low=lower, high=upper),
            Series("theory", "Middle", years, middle),
            Series("theory", "1 in 200 is worse", years, worst, colour="purple"),
            *minimum,
        ],
        f"{title}. In year {years[-1]} the middle outcome is {ends[3]}, nine in ten lie between {ends[1]} and "
        f"{ends[5]}, and one in 200 is below {ends[0]}.",
        [*markers, Marker("Ruin", y=0.0, colour="red"), today_marker(found)],
    )


def year_axis(last: int) -> Axis:
    shown = range(0, last + 1, math.ceil(last / _MOST_TICKS))
    ticks = tuple((float(year), f"Year {year}" if year else "Start") for year in shown)
    return Axis("At the end of each year", low=0, high=float(last), ticks=ticks)


def today_marker(found: CompanyInsurer) -> Marker:
    capital = found.scenario.capital
    if found.requirement is None:
        return Marker(wording.number(capital), 0.0, capital, follows="fan")
    return Marker(wording.percent(capital / found.requirement), 0.0, capital / found.requirement, follows="fan")
