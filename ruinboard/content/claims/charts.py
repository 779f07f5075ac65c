"""The claims beside the fitted laws. However long the ledger, a chart holds a few hundred points."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ruin_core import Empirical, Law, NoAnswer
from ruin_core.arrays import Floats
from ruin_core.claims import Arrivals
from ruin_core.claims.history import Year
from ruin_core.laws import Spliced
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.charts.scales import round_above
from ruinboard.content.claims.sentences import counted, law_name, law_phrase
from ruinboard.content.claims.study import Study, Terms, adjusted, choice, law, tail_range
from ruinboard.content.claims.study import mean_excess as excesses
from ruinboard.content.ranges import titled

_COLOURS: tuple[Colour, ...] = ("blue", "orange", "green")
_POINTS = 150


def _shown_laws(found: Study, terms: Terms, count: int) -> list[tuple[Colour, str, Law]]:
    """The chosen law, then the fitted tail and the best fits. The claims as they were are the dots themselves."""
    chosen = choice(found, terms).law
    laws = {f"Your choice: {law_name(chosen)}": caught(law, found, terms)} if chosen != Empirical.name else {}
    if chosen != Spliced.name and count > 2:
        laws[law_name(Spliced.name)] = caught(law, found, replace(terms, law=Spliced.name))
    laws |= {law_name(fit.name): fit.law for fit in adjusted(found, terms).fits.ranked if fit.name != chosen}
    usable = [(name, each) for name, each in laws.items() if isinstance(each, Law)]
    return [(colour, name, each) for colour, (name, each) in zip(_COLOURS[:count], usable, strict=False)]


def _ranked(study: Study) -> tuple[Floats, Floats]:
    """Some of the claims, the largest ones all, each with the share of claims above its midpoint."""
    count = len(study.ledger.amounts)
    ranks = np.union1d(np.geomspace(1, count, _POINTS).round(), np.linspace(1, count, _POINTS).round()).astype(int)
    return np.sort(study.ledger.amounts)[-ranks], (ranks - 0.5) / count


def histogram(found: Study, terms: Terms) -> Chart:
    study = adjusted(found, terms)
    amounts, currency = study.ledger.amounts, study.ledger.currency
    top = float(np.quantile(amounts, 0.98, method="higher"))
    width = round_above(top / min(max(2 * np.sqrt(len(amounts)), 8), 50), (1, 2, 2.5, 5, 10))
    edges = width * np.arange(int(top / width) + 2)
    middles = edges[:-1] + width / 2
    beyond = int(np.sum(amounts > edges[-1]))
    series = [Series("bars", "Claims in the file", middles, np.histogram(amounts, edges)[0], colour="grey")]
    for colour, name, each in _shown_laws(found, terms, 2):
        series.append(Series("theory", name, middles, -len(amounts) * np.diff(each.sf(edges)), colour=colour))
    return Chart(
        "Claim sizes" + (f" ({counted(beyond, 'larger claim')} not shown)" if beyond else ""),
        Axis(titled("Size of claim", currency), low=0, high=edges[-1]),
        Axis("Number of claims", low=0),
        series,
        f"The number of claims in steps of {wording.money(width, currency)}, and the number each law expects. "
        f"Half of the claims are below {wording.money(float(np.median(amounts)), currency)}.",
    )


def mean_excess(found: Study, terms: Terms) -> Chart:
    seen, currency = excesses(found, terms), found.ledger.currency
    if len(seen.thresholds) < 2:
        raise NoAnswer("There are too few different claims for a mean-excess plot.")
    at, spread = seen.thresholds, 1.96 * seen.errors
    series = [
        Series(
            "band", "95% interval", at, low=np.maximum(seen.means - spread, 0), high=seen.means + spread, colour="grey"
        ),
        Series("points", "Claims in the file", at, seen.means, colour="ink"),
    ]
    for colour, name, each in _shown_laws(found, terms, 3)[:2]:
        with np.errstate(divide="ignore", invalid="ignore"):
            series.append(Series("theory", name, at, each.stop_loss(at) / each.sf(at), colour=colour))
    span = tail_range(found, terms)
    return Chart(
        "Mean excess: how far claims go beyond a size",
        Axis(titled("Size of claim", currency), low=0),
        Axis(titled("Average excess over it", currency), low=0, high=1.1 * float(np.max(seen.means + spread)) or None),
        series,
        f"Claims above {wording.money(at[0], currency)} exceed it by {wording.money(seen.means[0], currency)} on "
        f"average, and those above {wording.money(at[-1], currency)} by {wording.money(seen.means[-1], currency)}.",
        [Marker("Tail starts", x=terms.tail_from or span[1])] if span else [],
    )


def tail(found: Study, terms: Terms) -> Chart:
    study = adjusted(found, terms)
    sizes, shares = _ranked(study)
    currency = study.ledger.currency
    low, high = float(np.quantile(study.ledger.amounts, 0.1)) / 1.1, 5 * sizes[0]
    grid = np.geomspace(low, high, _POINTS)
    series = [Series("points", "Claims in the file", sizes[sizes >= low], shares[sizes >= low], colour="ink")]
    for colour, name, each in _shown_laws(found, terms, 3):
        series.append(Series("theory", name, grid, each.sf(grid), colour=colour))
    return Chart(
        "The tail: a line below the dots is too hopeful",
        Axis(titled("Size of claim, log scale", currency), log=True, low=low, high=high),
        Axis("Share of claims that are larger", "probability", log=True, low=shares[0] / 10, high=1),
        series,
        f"The share of claims above each size, up to the largest of {wording.money(sizes[0], currency)}, "
        "in the file and under the best-fitting laws.",
    )


def quantiles(found: Study, terms: Terms) -> Chart:
    study, name = adjusted(found, terms), choice(found, terms).law
    sizes, shares = _ranked(study)
    if name == Empirical.name:
        name, expected = study.fits.ranked[0].name, study.fits.ranked[0].law.isf(shares)
    else:
        expected = law(found, terms).isf(shares)
    ends = [min(sizes[-1], expected[-1]), max(sizes[0], expected[0])]
    currency = study.ledger.currency
    return Chart(
        f"Q–Q plot against {law_phrase(name)}",
        Axis(titled("Size the law expects, log scale", currency), log=True),
        Axis(titled("Size in the file", currency), log=True),
        [
            Series("approximation", "A perfect fit", ends, ends, colour="blue"),
            Series("points", "Claims in the file", expected, sizes, colour="ink"),
        ],
        f"Each claim against the size that {law_phrase(name)} expects at its rank. The largest is "
        f"{wording.money(sizes[0], currency)}, where the law expects {wording.money(expected[0], currency)}.",
    )


def counts(found: Study) -> Chart:
    return _by_year(found, "Claims a year", "Claims, at a whole year's pace", lambda year: year.yearly_claims)


def averages(found: Study) -> Chart:
    axis = titled("Average claim, not indexed", found.ledger.currency)
    return _by_year(found, "The average claim", axis, lambda year: year.average or math.nan)


def _by_year(found: Study, title: str, axis: str, value: Callable[[Year], float]) -> Chart:
    years = found.history.years if found.history else ()
    kinds: tuple[tuple[str, Colour, bool], ...] = (("Whole years", "blue", True), ("Part of a year", "grey", False))
    series = [
        Series("bars", name, [year.year for year in some], list(map(value, some)), colour=colour)
        for name, colour, whole in kinds
        if (some := [year for year in years if year.is_whole == whole])
    ]
    ticks = tuple((float(year.year), str(year.year)) for year in years[:: len(years) // 8 + 1])
    alt = "; ".join(f"{year.year}: {wording.number(value(year))}" for year in years)
    return Chart(title, Axis("Year", ticks=ticks), Axis(axis, low=0), series, f"{alt}.")


def arrivals(found: Arrivals) -> Chart:
    weeks = found.period_days // 7
    middles = weeks * (np.arange(len(found.counts)) + 0.5)
    mean = float(found.counts.mean())
    low, high = found.usual_range
    ends = [0, weeks * len(found.counts)]
    return Chart(
        f"Claims per {'week' if weeks == 1 else f'{weeks} weeks'}",
        Axis("Weeks from the first claim"),
        Axis("Number of claims", low=0),
        [
            Series("band", "Where 95% would lie at a steady rate", ends, low=[low, low], high=[high, high]),
            Series("theory", "Average", ends, [mean, mean]),
            Series("points", "Claims in the file", middles, found.counts, colour="ink"),
        ],
        f"The counts run from {found.counts.min()} to {found.counts.max()}; "
        f"at a steady rate 95% would lie from {low} to {high}.",
    )
