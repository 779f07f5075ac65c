"""What a study shows, in sentences and tables of plain text."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace

from ruin_core import Empirical, Law, RuinError
from ruin_core.claims import Arrivals, Bootstrap, Ledger
from ruin_core.claims.advice import is_absurd
from ruin_core.claims.choices import NoAverage
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.uncertainty import RESAMPLES
from ruin_core.decisions.assessment import Assessment
from ruin_core.laws import Spliced
from ruin_core.precision import SMALLEST_CHANCE, round_up
from ruin_core.results import caught, reason
from ruinboard import wording
from ruinboard.content import assessments
from ruinboard.content.claims import study as studies
from ruinboard.content.claims.study import ADVISED, Study, Terms
from ruinboard.content.figures import Answer, Table
from ruinboard.content.models.specs import TITLES

BOOTSTRAP_METHOD = (
    f"A bootstrap: the ledger is redrawn {RESAMPLES} times (seed 0), with the number of claims varying too, and the "
    "law is refitted each time while the premium stays put. It cannot allow for a wrong law or a changing portfolio."
)
_BEYOND_MEANS = 1e5  # times all the claims in the file
_NAMES = {
    ADVISED: "As advised",
    Empirical.name: "Claims as they were (empirical)",
    Spliced.name: "Claims as they were, with a fitted tail",
}
_PHRASES = {
    ADVISED: "the advised law",
    Empirical.name: "the claims as they were",
    Spliced.name: "the claims as they were with a fitted tail",
}


def law_name(name: str) -> str:
    return _NAMES.get(name) or wording.capitalised(studies.law_title(name))


def law_phrase(name: str) -> str:
    """For the middle of a sentence."""
    return _PHRASES.get(name) or f"the {studies.law_title(name)} law"


def law_words(study: Study, terms: Terms) -> str:
    """The chosen law with its tail and its end, for the middle of a sentence."""
    chosen, currency = studies.choice(study, terms), study.ledger.currency
    words = law_phrase(chosen.law)
    if chosen.tail_from:
        kind = "cautious" if chosen.is_predictive else "fitted"
        words = f"the claims as they were and a {kind} tail above {wording.money(chosen.tail_from, currency)}"
    return f"{words}, with no claim above {wording.money(chosen.largest, currency)}" if chosen.largest else words


def adjustments(study: Study, terms: Terms) -> list[str]:
    """What was done to the file's figures at the user's wish."""
    done = []
    if terms.inflation and study.ledger.period:
        rate, year = wording.percent(terms.inflation), study.ledger.period[1].year
        done.append(f"Claims are indexed by {rate} a year to the prices of {year}.")
    if terms.recent_volume:
        recent = counted(round(studies.yearly_rate(study, terms) or 0), "claim")
        done.append(f"The volume is that of the last twelve months: {recent}.")
    return done


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def answer(study: Study, terms: Terms | None = None) -> Answer:
    """What is advised, whichever law the terms choose."""
    usual = studies.usual_terms(study, study.target)
    if terms:
        usual = replace(usual, threshold=terms.threshold, limit=terms.limit, inflation=terms.inflation)
    found = studies.adjusted(study, usual)
    sample, advice, best = found.fits.sample, found.advice, found.fits.ranked[0]
    sentence = (
        f"The file holds {sample.count:,} claims averaging {wording.money(sample.mean, study.ledger.currency)}"
        f"{' once indexed' if usual.inflation else ''}. We advise {law_words(study, usual)}."
    )
    if advice.law.largest == math.inf and is_absurd(advice.capital, advice.empirical_capital):
        return Answer(sentence, "The tail is heavy: the capital hangs on the largest claim that is possible.", "unsure")
    if advice.choice.law not in (Empirical.name, Spliced.name):
        return Answer(sentence, "It keeps the file's average and accounts for the largest claims.")
    if best.missed_tail:
        named = wording.capitalised(law_phrase(best.name))
        return Answer(sentence, f"{named} fits best but misses the largest claims.", "unsure")
    return Answer(sentence, "It keeps the file's average. No single law needs about the same capital.")


def how_read(ledger: Ledger) -> str:
    dates = "no dates"
    if ledger.date_column:
        dates = f"dates from {quoted(ledger.date_column)} ({ledger.first_date} to {ledger.last_date})"
    sheet = f", sheet {quoted(ledger.sheet)}" if ledger.sheet else ""
    return f"Read as {ledger.form}{sheet}: amounts from {quoted(ledger.amount_column)}, {dates}."


def lost_rows(ledger: Ledger) -> str:
    """Empty if no row that may have been a claim was left out."""
    reasons = "; ".join(f"{reason}: {count:,}" for reason, count in ledger.lost_rows.items())
    return f"{counted(sum(ledger.lost_rows.values()), 'row')} left out ({reasons})." if reasons else ""


def left_out_csv(ledger: Ledger) -> bytes:
    rows = ledger.left_out
    return rows.assign(content=rows["content"].map(wording.cell)).to_csv(index=False).encode("utf-8-sig")


def fits_table(study: Study) -> Table:
    best = study.fits.ranked[0].aic
    rows = [
        (
            law_name(fit.name),
            _parameters(fit.losses or fit.law),
            *map(_one_decimal, (fit.log_likelihood, fit.aic, fit.aic - best)),
        )
        for fit in study.fits.ranked
    ]
    return Table(("Law", "Parameters", "Log-likelihood", "AIC", "Behind the best"), rows)


def not_fitted(study: Study) -> list[str]:
    names: dict[str, list[str]] = {}
    for name, why in study.fits.not_fitted.items():
        names.setdefault(why, []).append(studies.law_title(name))
    whole = [] if study.fits.sample.is_complete else ["The parameters describe all losses, before threshold and limit."]
    return whole + [f"Not listed: {', '.join(laws)}. {reason}" for reason, laws in names.items()]


def _one_decimal(value: float) -> str:
    return f"{value:,.1f}".replace("-", "−")


def _parameters(law: Law) -> str:
    def shown(value: float | tuple[float, ...]) -> str:
        return " and ".join(wording.digits(part, 5) for part in (value if isinstance(value, tuple) else (value,)))

    return ", ".join(f"{field.name} {shown(getattr(law, field.name))}" for field in fields(law))  # type: ignore[arg-type]


def premium_note(study: Study, terms: Terms) -> str:
    return (
        f"Every law faces the same capital, {wording.money(terms.capital, study.ledger.currency)}, "
        f"and the same premium: the claims in the file plus {wording.percent(terms.loading)}. "
        f"{'Each is scaled to the average claim in the file. ' if terms.keep_average else ''}"
        f"The capital needed keeps the chance of ruin, ever, within {wording.percent(terms.target)}."
    )


def comparison_table(study: Study, results: Mapping[str, Assessment]) -> Table:
    misses = {fit.name: "misses them" if fit.missed_tail else "covers them" for fit in study.fits.ranked}
    currency = study.ledger.currency
    rows = [
        (
            law_name(name),
            wording.money(study.fits.laws[name].mean, currency),
            misses.get(name, "stops at the largest"),
            assessments.chance_text(result),
            capital_text(study, result),
        )
        for name, result in results.items()
    ]
    return Table(
        ("Law, best fit first", "Average as fitted", "Largest claims", "Chance of ruin", "Capital needed"), rows
    )


def tails_table(study: Study, terms: Terms, results: Mapping[str, Assessment | RuinError]) -> Table:
    rows, chosen = [], studies.choice(study, terms)
    for label, each in studies.tail_choices(study, terms).items():
        result, name = results[label], f"{label} (chosen)" if studies.choice(study, each) == chosen else label
        fitted = caught(studies.law, study, replace(each, keep_average=False))
        average = wording.money(fitted.mean, study.ledger.currency) if isinstance(fitted, Law) else "no fit"
        if isinstance(result, Assessment):
            rows.append((name, average, assessments.chance_text(result), capital_text(study, result)))
        elif isinstance(fitted, NoAverage):
            rows.append((name, "infinite", "certain", "none is enough"))
        else:
            rows.append((name, average, "not available", "not available"))
    return Table(("Tail beyond the largest claim", "Average as fitted", "Chance of ruin", "Capital needed"), rows)


def tails_note(study: Study, terms: Terms, results: Mapping[str, Assessment | RuinError]) -> str:
    found = [result.required_capital for result in results.values() if isinstance(result, Assessment)]
    capitals = [capital.value for capital in found if capital and capital.value > 0]
    sample = studies.adjusted(study, terms).fits.sample
    largest = wording.money(sample.largest, study.ledger.currency)
    note = f"The file cannot say what lies beyond its largest claim, {largest}."
    if sample.limit == sample.largest:
        note = f"No claim can exceed the limit of {largest}, so the tail matters little."
    if len(capitals) > 1 and (times := max(capitals) / min(capitals)) >= 1.5:
        note += f" The highest of these capitals is {wording.number(float(f'{times:.2g}'))} times the lowest."
    return f"{note} {reason(*results.values())}".strip()


def capital_text(study: Study, result: Assessment) -> str:
    if result.required_capital and result.required_capital.value > _BEYOND_MEANS * study.ledger.total:
        return "beyond any means"
    return assessments.capital_text(study.ledger.currency, result)


def interval(study: Study, terms: Terms, found: Bootstrap) -> Answer:
    least, most = (
        wording.money(round_up(end), study.ledger.currency) if end < math.inf else "" for end in found.required_capital
    )
    if most:
        capital = f"the capital needed between {least} and {most}"
    else:
        capital = f"the capital needed is {least} or more, with no upper end" if least else "no capital is enough"
    low, high = map(wording.probability, found.ruin_probability)
    chance = (
        f"is {low}"
        if low == high
        else f"lies between {'almost 0' if found.ruin_probability[0] < SMALLEST_CHANCE else low} and {high}"
    )
    sentence = f"Under {law_words(study, terms)}, with 95% confidence, the chance of ruin {chance}, and {capital}."
    if found.unprofitable >= 0.025:
        share = rough_percent(found.unprofitable)
        verdict = f"The data cannot show that the premium covers the claims: in {share} of the redraws it does not."
        return Answer(sentence, verdict, "unsure")
    return Answer(sentence)


def arrivals(found: Arrivals) -> Answer:
    period = "week" if found.period_days == 7 else f"{found.period_days // 7} weeks"
    variance = f"has {wording.digits(found.dispersion, 2)} times the variance that independent arrivals"
    sentence = f"The number of claims per {period} {variance} at a steady rate (Poisson) would give."
    if found.trend:
        sentence = (
            f"Counted per {period}, the number of claims {change(found.trend)}. "
            f"Apart from that, the number per {period} {variance} (Poisson) would give."
        )
    page = f"the page “{TITLES.get(found.better_model or '')}”"
    verdict = {
        "poisson": "That is close enough for the classical model.",
        "trend": "That is close enough for the classical model, at the volume of the time.",
        "bursts": f"Claims come in bursts, so the classical model understates the risk: see {page}.",
        "spells": f"Busy and quiet spells (or seasons, or growth) make the classical model too hopeful: see {page}.",
        "regular": f"Claims come more regularly than that, so the classical model overstates the risk: see {page}.",
    }[found.pattern]
    return Answer(sentence, verdict, "unsure" if found.better_model else "inside")


def change(rate: float) -> str:
    """'grows by 12% a year'."""
    return f"{'grows' if rate > 0 else 'falls'} by {rough_percent(abs(rate))} a year"


def rough_percent(share: float) -> str:
    return wording.percent(float(f"{share:.2g}"))
