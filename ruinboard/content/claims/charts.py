"""The claims beside the fitted laws. However long the ledger, a chart holds a few hundred points."""

import numpy as np

from ruin_core import Empirical, Law
from ruin_core.arrays import Floats
from ruin_core.claims import Arrivals
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Series
from ruinboard.charts.scales import round_above
from ruinboard.content.claims.sentences import counted, law_name, law_phrase
from ruinboard.content.claims.study import Study
from ruinboard.content.ranges import titled

_COLOURS: tuple[Colour, ...] = ("blue", "orange", "green")
_POINTS = 150


def _shown_laws(study: Study, chosen: str, count: int) -> dict[Colour, Law]:
    """The chosen law, then the best of the others."""
    fitted = sorted((fit.law for fit in study.fits.ranked), key=lambda law: law.name != chosen)
    return dict(zip(_COLOURS[:count], fitted, strict=False))


def _ranked(study: Study) -> tuple[Floats, Floats]:
    """Some of the claims, the largest ones all, each with the share of claims above its midpoint."""
    count = len(study.ledger.amounts)
    ranks = np.union1d(np.geomspace(1, count, _POINTS).round(), np.linspace(1, count, _POINTS).round()).astype(int)
    return np.sort(study.ledger.amounts)[-ranks], (ranks - 0.5) / count


def histogram(study: Study, chosen: str) -> Chart:
    amounts, currency = study.ledger.amounts, study.ledger.currency
    top = float(np.quantile(amounts, 0.98, method="higher"))
    width = round_above(top / min(max(2 * np.sqrt(len(amounts)), 8), 50), (1, 2, 2.5, 5, 10))
    edges = width * np.arange(int(top / width) + 2)
    middles = edges[:-1] + width / 2
    beyond = int(np.sum(amounts > edges[-1]))
    series = [Series("bars", "Claims in the file", middles, np.histogram(amounts, edges)[0], colour="grey")]
    for colour, law in _shown_laws(study, chosen, 2).items():
        series.append(
            Series("theory", law_name(law.name), middles, -len(amounts) * np.diff(law.sf(edges)), colour=colour)
        )
    return Chart(
        "Claim sizes" + (f" ({counted(beyond, 'larger claim')} not shown)" if beyond else ""),
        Axis(titled("Size of claim", currency), low=0, high=edges[-1]),
        Axis("Number of claims", low=0),
        series,
        f"The number of claims in steps of {wording.money(width, currency)}, and the number each law expects. "
        f"Half of the claims are below {wording.money(float(np.median(amounts)), currency)}.",
    )


def tail(study: Study, chosen: str) -> Chart:
    sizes, shares = _ranked(study)
    currency = study.ledger.currency
    low, high = float(np.quantile(study.ledger.amounts, 0.1)) / 1.1, 1.5 * sizes[0]
    grid = np.geomspace(low, high, _POINTS)
    series = [Series("points", "Claims in the file", sizes[sizes >= low], shares[sizes >= low], colour="ink")]
    for colour, law in _shown_laws(study, chosen, 3).items():
        series.append(Series("theory", law_name(law.name), grid, law.sf(grid), colour=colour))
    return Chart(
        "The tail: a line below the dots is too hopeful",
        Axis(titled("Size of claim, log scale", currency), log=True, low=low, high=high),
        Axis("Share of claims that are larger", "probability", log=True, low=shares[0] / 10, high=1),
        series,
        f"The share of claims above each size, up to the largest of {wording.money(sizes[0], currency)}, "
        "in the file and under the best-fitting laws.",
    )


def quantiles(study: Study, chosen: str) -> Chart:
    sizes, shares = _ranked(study)
    law = study.fits.ranked[0].law if chosen == Empirical.name else study.fits.laws[chosen]
    expected = law.isf(shares)
    ends = [min(sizes[-1], expected[-1]), max(sizes[0], expected[0])]
    currency = study.ledger.currency
    return Chart(
        f"Q–Q plot against {law_phrase(law.name)}",
        Axis(titled("Size the law expects, log scale", currency), log=True),
        Axis(titled("Size in the file", currency), log=True),
        [
            Series("approximation", "A perfect fit", ends, ends, colour="blue"),
            Series("points", "Claims in the file", expected, sizes, colour="ink"),
        ],
        f"Each claim against the size that {law_phrase(law.name)} expects at its rank. The largest is "
        f"{wording.money(sizes[0], currency)}, where the law expects {wording.money(expected[0], currency)}.",
    )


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
