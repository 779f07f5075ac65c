"""The solvency ratio year by year under each stress: its low point, and the capital that would restore it."""

import math
from collections.abc import Mapping

from ruin_core.decisions.stress_test import StressResult
from ruin_core.precision import round_up
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Marker, Series
from ruinboard.charts.palette import SEQUENCE
from ruinboard.content import figures
from ruinboard.content.board.stress_words import UNSTRESSED
from ruinboard.content.company.fan import year_axis
from ruinboard.content.figures import Table

Results = Mapping[str, StressResult]

_MOST_LINES, _MOST_COLUMNS = 4, 5


def _ratios(result: StressResult) -> tuple[float, ...]:
    return result.check.ratios if result.check else ()


def low_point(result: StressResult) -> tuple[float, int]:
    """The ratio, and the year at whose end it comes."""
    return min((ratio, year) for year, ratio in enumerate(_ratios(result)) if year)


def to_restore(scenario: AnyScenario, result: StressResult) -> float:
    """The capital to add today, so that the ratio is on target in every year."""
    return max(result.need.for_ratio - scenario.capital, 0.0) if result.need and not result.need.reason else math.nan


def _worst_first(results: Results) -> list[str]:
    return sorted(results, key=lambda name: low_point(results[name]))


def _restoring(scenario: AnyScenario, result: StressResult) -> str:
    if not math.isfinite(amount := to_restore(scenario, result)):
        return "no answer"
    return wording.money(round_up(amount), scenario.currency) if amount else "none needed"


def sentence(scenario: AnyScenario, results: Results) -> str:
    name = next((each for each in _worst_first(results) if each != UNSTRESSED), UNSTRESSED)
    ratio, year = low_point(results[name])
    said = f"The worst case is “{name}”: on average the solvency ratio is {wording.percent(ratio)} after year {year}."
    if not to_restore(scenario, results[name]) > 0:
        return said
    target = wording.percent(scenario.target_ratio)
    return f"{said} Holding it at {target} would take {_restoring(scenario, results[name])} more capital."


def chart(scenario: AnyScenario, results: Results) -> Chart:
    names = [name for name in _worst_first(results) if name != UNSTRESSED][:_MOST_LINES]
    colours = dict(zip(names, SEQUENCE, strict=False))
    if UNSTRESSED in results:
        colours[UNSTRESSED] = "grey"
    years = range(scenario.whole_years + 1)
    lows = "; ".join(f"{name}: {wording.percent(low_point(results[name])[0])}" for name in colours)
    return Chart(
        "Solvency ratio under the worst stresses",
        year_axis(scenario.whole_years),
        Axis("Expected capital ÷ SCR", "percent"),
        [Series("theory", name, years, _ratios(results[name]), colour=colour) for name, colour in colours.items()],
        f"The lowest expected solvency ratio of each case. {lows}.",
        [
            Marker("SCR", y=1.0, colour="red"),
            Marker(f"Target {wording.percent(scenario.target_ratio)}", y=scenario.target_ratio),
        ],
    )


def table(scenario: AnyScenario, results: Results) -> Table:
    """Of a long plan, only some years."""
    years = sorted({math.ceil(scenario.whole_years * at / _MOST_COLUMNS) for at in range(1, _MOST_COLUMNS + 1)})

    def row(name: str) -> tuple[str, ...]:
        (ratio, year), ratios = low_point(results[name]), _ratios(results[name])
        check = results[name].check
        breach = figures.value(scenario, "breach_by_horizon", check.breach) if check and check.breach else "–"
        verdict = {"inside": "met", "outside": "not met"}.get(check.status if check else "", "too close")
        by_year = (wording.percent(ratios[each]) for each in years)
        return (
            name,
            *by_year,
            f"{wording.percent(ratio)} ({year})",
            _restoring(scenario, results[name]),
            breach,
            verdict,
        )

    ends = ("Low point (year)", "To restore the target", "Chance of a breach", "Appetite")
    headings = ("Expected solvency ratio", *(f"Year {year}" for year in years), *ends)
    return Table(headings, [row(name) for name in _worst_first(results)])
