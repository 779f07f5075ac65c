"""A ledger's years in words: their counts and averages, their trends, and how much they differ."""

import math
from collections.abc import Iterator

from ruin_core import NoAnswer
from ruin_core.claims.history import Year
from ruin_core.claims.trends import Trend
from ruinboard import wording
from ruinboard.content.claims.sentences import change, rough_percent
from ruinboard.content.claims.study import Study, Terms, arrivals
from ruinboard.content.figures import Answer, Table

_NOTABLE_GAP = 0.05  # between the last year and the whole period


def table(found: Study) -> Table:
    def row(year: Year) -> tuple[str, ...]:
        return (
            str(year.year) if year.is_whole else f"{year.year} ({rough_percent(year.share)} of it)",
            f"{year.claims:,}",
            f"{year.yearly_claims:,.0f}" if year.share >= 1 / 13 else "",
            wording.money(year.average, found.ledger.currency) if year.average else "",
        )

    years = found.history.years if found.history else ()
    return Table(("Year", "Claims", "At that pace, a year", "Average claim"), [row(year) for year in years])


def answer(found: Study) -> Answer:
    past = found.history
    if not (past and past.count_trend):
        return Answer("Telling a trend from chance needs dated claims over three years or more.")
    trends = {"The number of claims": past.count_trend, "The typical claim": past.size_trend}
    sentence = " ".join(f"{subject} {_trend(trend)}." for subject, trend in trends.items() if trend)
    if found.fits.sample.threshold:
        return Answer(sentence, "Above a fixed threshold, inflation shows as more claims rather than larger ones.")
    return Answer(sentence)


def _trend(trend: Trend) -> str:
    ends = f"95% interval {rough_percent(trend.low)} to {rough_percent(trend.high)}"
    return f"{change(trend.rate)} ({ends})" if trend.is_clear else "shows no clear trend"


def frequency_note(found: Study) -> str:
    spread = found.history and found.history.frequency_cv
    if not spread:
        return "How much the claim rate varies between years needs four whole years, or five if there is a trend."
    if not spread.value:
        most = f", though up to {rough_percent(spread.high)} cannot be ruled out" if spread.high else ""
        return f"Chance and any trend explain the differences between {spread.years} years: frequency_cv is 0{most}."
    return (
        f"Beyond chance and any trend, the claim rate varies by {rough_percent(spread.value)} between years "
        f"(95% interval {rough_percent(spread.low)} to {rough_percent(spread.high)}, from {spread.years} years). "
        "That is the company model's frequency_cv; the classical model leaves it out."
    )


def warnings(found: Study, terms: Terms) -> Iterator[str]:
    if not (past := found.history):
        return
    count, size, recent = past.count_trend, past.size_trend, past.recent_claims
    growth = count.rate if count and count.is_clear else _weekly_growth(found)
    if growth and terms.days and not terms.recent_volume:
        average = 365 * len(found.ledger.amounts) / terms.days
        if not recent:
            yield f"The number of claims {change(growth)}, so the average over the file is not today's volume."
        elif (recent / average - 1) * math.copysign(1, growth) > _NOTABLE_GAP:
            yield (
                f"The number of claims {change(growth)}: the last twelve months had {recent:,}, against the "
                f"average of {wording.number(average)} a year that is used. Consider taking today's volume."
            )
    if found.fits.sample.threshold or terms.inflation:  # a fixed threshold hides inflation
        return
    if size and size.is_clear and abs(size.rate) * len(past.years) / 2 > _NOTABLE_GAP:
        yield f"The typical claim {change(size.rate)}, but amounts are as written. Consider indexing for inflation."


def _weekly_growth(found: Study) -> float:
    """It can show in a ledger with too few years for a trend between them."""
    try:
        return arrivals(found).trend
    except NoAnswer:
        return 0.0
