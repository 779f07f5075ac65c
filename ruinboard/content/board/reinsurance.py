"""What a treaty would save in capital, and cost in profit."""

import math
from collections.abc import Mapping
from typing import TypeAlias

from ruin_core import ExcessOfLoss, QuotaShare, Scenario
from ruin_core.decisions import RetentionOption, RetentionSearch, Treaty, best_retention
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.content import figures, ranges
from ruinboard.content.figures import Answer, Progress, Sampling, Table, part, unreported

TREATY_NAMES: dict[type[Treaty], str] = {QuotaShare: "Quota share", ExcessOfLoss: "Excess of loss"}
USUAL_REINSURER_LOADING = 0.15
_COLOURS: tuple[Colour, ...] = ("blue", "green")
_WORTHWHILE = 0.995  # A treaty must save at least half a percent of the capital.

Searches: TypeAlias = Mapping[type[Treaty], RetentionSearch]


def search(scenario: Scenario, loading: float, sampling: Sampling, progress: Progress = unreported) -> Searches:
    """Both kinds of treaty, each in place of any that the scenario has."""
    found = {}
    for index, kind in enumerate(TREATY_NAMES):
        watch = part(progress, index, len(TREATY_NAMES))
        simulation = sampling.of(scenario.model, lambda _: progress(0))
        found[kind] = best_retention(simulation, kind, loading, scenario.target, progress=watch)
    return found


def capital(option: RetentionOption | None) -> float:
    return option.required_capital.value if option and option.required_capital else math.inf


def without_treaty(searches: Searches) -> RetentionOption:
    """A quota share that keeps everything."""
    return searches[QuotaShare].options[-1]


def best(searches: Searches, kind: type[Treaty]) -> RetentionOption | None:
    """The treaty of this kind that needs least capital, if it needs less than none at all."""
    option, bare = searches[kind].best, without_treaty(searches)
    if option is None or option.required_capital is None:
        return None
    # A saving within the simulation's noise is no saving.
    return option if option.required_capital.high < _WORTHWHILE * capital(bare) else None


def cheapest_cure(searches: Searches, held: float) -> RetentionOption | None:
    """Of the treaties tried, the one that meets the limit with the capital held and gives up least profit."""
    options = [option for found in searches.values() for option in found.options]
    enough = [option for option in options if option.required_capital and option.required_capital.high <= held]
    return min(enough, key=lambda option: option.profit_given_up, default=None)


def cost(scenario: Scenario, option: RetentionOption) -> str:
    return wording.yearly(option.profit_given_up, scenario.year, scenario.currency)


def answer(scenario: Scenario, searches: Searches, loading: float) -> Answer:
    price = f"At a reinsurer's margin of {wording.percent(loading)}"
    option = min((best(searches, kind) for kind in searches), key=capital)
    bare = without_treaty(searches)
    if option is None:
        reason = bare.reason or "The cover costs more safety in lost margin than it brings."
        return Answer(f"{price}, no treaty lowers the capital needed. {reason}")
    before, after = (_needed(scenario, each) for each in (bare, option))
    return Answer(
        f"{price}, the treaty that needs least capital is {wording.treaty(option.treaty, scenario.currency)}.",
        f"It needs {after} instead of {before}, and gives up {cost(scenario, option)}.",
    )


def _needed(scenario: Scenario, option: RetentionOption) -> str:
    required = option.required_capital
    if required is None:
        return "more than any capital" if option.nothing_suffices else "an unknown amount"
    return figures.value(scenario, "required_capital", required) + (" (simulated)" if required.paths else "")


def table(scenario: Scenario, searches: Searches) -> Table:
    rows = [("No treaty", _needed(scenario, without_treaty(searches)), "none", "")]
    for kind, name in TREATY_NAMES.items():
        fatal = [option for option in searches[kind].options if option.nothing_suffices]
        danger = ""
        if fatal and len(fatal) < len(searches[kind].options):
            danger = f"No capital is enough at a retention of {_retention(scenario, fatal[-1].treaty)} or less."
        if option := best(searches, kind):
            label = f"{name}, retention {_retention(scenario, option.treaty)}"
            rows.append((label, _needed(scenario, option), cost(scenario, option), danger))
        else:
            rows.append((name, "no saving at this price", "", danger))
    return Table(("Best of its kind", "Capital needed", "Profit given up", "Danger"), rows)


def _retention(scenario: Scenario, treaty: Treaty) -> str:
    is_share = isinstance(treaty, QuotaShare)
    return wording.percent(treaty.retention) if is_share else wording.money(treaty.retention, scenario.currency)


def chart(scenario: Scenario, searches: Searches) -> Chart:
    """Capital needed against profit given up, which puts both kinds of treaty on one scale."""
    series, markers = [], [Marker("Held today", y=scenario.capital)]
    for (kind, name), colour in zip(TREATY_NAMES.items(), _COLOURS, strict=True):
        options = [option for option in searches[kind].options if option.required_capital]
        x, y = [option.profit_given_up * scenario.year for option in options], [capital(option) for option in options]
        estimates = [option.required_capital for option in options if option.required_capital]
        if any(estimate.source == "simulation" for estimate in estimates):
            low, high = [each.low for each in estimates], [each.high for each in estimates]
            series.append(Series("simulation", f"{name} (simulated)", x, y, low, high, colour))
        else:
            series.append(Series("theory", name, x, y, colour=colour))
        if option := best(searches, kind):
            label = f"Keep {_retention(scenario, option.treaty)}"
            markers.append(Marker(label, option.profit_given_up * scenario.year, capital(option), colour))
    bare = capital(without_treaty(searches))
    top = max(1.4 * bare, 1.15 * scenario.capital) if 0 < bare < math.inf else None
    return Chart(
        "What reinsurance saves, and what it costs",
        Axis(ranges.titled("Profit given up a year", scenario.currency), low=0),
        Axis(ranges.titled("Capital needed", scenario.currency), low=0, high=top),
        series,
        "Capital needed against the profit given up to the reinsurer, for quota-share and excess-of-loss treaties.",
        markers,
    )
