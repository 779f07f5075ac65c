"""What a study shows, in sentences and tables of plain text."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields

from ruin_core import Empirical, Law, Scenario
from ruin_core.claims import Arrivals, Bootstrap, Ledger
from ruin_core.claims.fitting import MissedTail
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.uncertainty import RESAMPLES
from ruin_core.decisions import ModelResult
from ruinboard import wording
from ruinboard.content import assessments
from ruinboard.content.claims.study import Study, Terms
from ruinboard.content.figures import Answer, Table
from ruinboard.content.models.specs import TITLES

BOOTSTRAP_METHOD = (
    f"A bootstrap: the ledger is redrawn {RESAMPLES} times (seed 0), with the number of claims varying too, and the "
    "law is refitted each time while the premium stays put. It cannot allow for a wrong law or a changing portfolio."
)
_FEW_CLAIMS = 30
_AS_THEY_WERE = "Claims as they were (empirical)"


def law_name(name: str) -> str:
    return _AS_THEY_WERE if name == Empirical.name else name.capitalize()


def law_phrase(name: str) -> str:
    """For the middle of a sentence."""
    if name == Empirical.name:
        return "the claims as they were"
    return f"the {name.capitalize() if name in ('pareto', 'weibull') else name} law"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def answer(study: Study) -> Answer:
    ledger, best = study.ledger, study.fits.ranked[0]
    sentence = (
        f"The file holds {len(ledger.amounts):,} claims averaging "
        f"{wording.money(study.fits.empirical.mean, ledger.currency)}. "
        f"{_sentence(law_phrase(best.law.name))} fits best."
    )
    if best.missed_tail:
        return Answer(sentence, "But it misses the largest claims, and so understates the risk.", "unsure")
    return Answer(sentence, "It accounts for the largest claims too.")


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


def fit_warnings(study: Study) -> Iterator[str]:
    best = study.fits.ranked[0]
    if best.missed_tail:
        yield (
            f"{_sentence(law_phrase(best.law.name))} is best by AIC but misses the tail: "
            f"{_missed(best.missed_tail, study.ledger)}. Large claims decide ruin, so the claims as they were are the "
            "safer choice, though they allow for nothing larger than has happened."
        )
    if study.fits.suggests_infinite_mean:
        yield (
            "A Pareto law with an infinite average would fit better than any law shown. If that is the truth, "
            "no premium is enough without a cap on each claim."
        )
    if len(study.ledger.amounts) < _FEW_CLAIMS:
        yield f"With fewer than {_FEW_CLAIMS} claims, the fits and every figure drawn from them are very uncertain."


def _missed(miss: MissedTail, ledger: Ledger) -> str:
    size, largest = (wording.money(amount, ledger.currency) for amount in (miss.size, ledger.amounts.max()))
    if miss.observed == 1:
        chance = f"at {wording.odds(-math.expm1(-miss.expected))}".replace("at below", "below")
        return f"the largest claim is {largest}, and the law puts the chance of one so large in this file {chance}"
    expected = wording.digits(miss.expected, 2) if miss.expected >= 0.01 else "almost none"
    return f"{miss.observed:,} claims reach {size} where it expects {expected}, and the largest is {largest}"


def fits_table(study: Study) -> Table:
    best = study.fits.ranked[0].aic
    rows = [
        (
            law_name(fit.law.name),
            _parameters(fit.law),
            *map(_one_decimal, (fit.log_likelihood, fit.aic, fit.aic - best)),
        )
        for fit in study.fits.ranked
    ]
    return Table(("Law", "Parameters", "Log-likelihood", "AIC", "Behind the best"), rows)


def not_fitted(study: Study) -> list[str]:
    return [f"{law_name(name)} is not listed. {reason}" for name, reason in study.fits.not_fitted.items()]


def _one_decimal(value: float) -> str:
    return f"{value:,.1f}".replace("-", "−")


def _parameters(law: Law) -> str:
    def shown(value: float | tuple[float, ...]) -> str:
        return " and ".join(wording.digits(part, 5) for part in (value if isinstance(value, tuple) else (value,)))

    return ", ".join(f"{field.name} {shown(getattr(law, field.name))}" for field in fields(law))  # type: ignore[arg-type]


def premium_note(study: Study, terms: Terms) -> str:
    return (
        f"Every law faces the same capital, {wording.money(terms.capital, study.ledger.currency)}, "
        f"and the same premium: the claims actually paid plus {wording.percent(terms.loading)}. "
        f"The capital needed keeps the chance of ruin, ever, within {wording.percent(terms.target)}."
    )


def comparison_table(study: Study, results: Mapping[str, ModelResult]) -> Table:
    misses = {fit.law.name: "misses them" if fit.missed_tail else "covers them" for fit in study.fits.ranked}
    currency = study.ledger.currency
    rows = [
        (
            law_name(name),
            wording.money(result.model.averages.claim_size.mean, currency),
            misses.get(name, "stops at the largest"),
            assessments.chance_text(result),
            capital_text(study, result),
        )
        for name, result in results.items()
    ]
    return Table(("Law, best fit first", "Average claim", "Largest claims", "Chance of ruin", "Capital needed"), rows)


def capital_text(study: Study, result: ModelResult) -> str:
    return assessments.capital_text(Scenario(result.model, 0, currency=study.ledger.currency), result)


def interval(study: Study, terms: Terms, found: Bootstrap) -> Answer:
    least, most = (
        wording.money(wording.round_up(end), study.ledger.currency) if end < math.inf else ""
        for end in found.required_capital
    )
    if most:
        capital = f"the capital needed between {least} and {most}"
    else:
        capital = f"the capital needed is {least} or more, with no upper end" if least else "no capital is enough"
    low, high = map(wording.probability, found.ruin_probability)
    chance = (
        f"is {low}" if low == high else f"lies between {low.replace('below 1 in 1 trillion', 'almost 0')} and {high}"
    )
    sentence = f"Under {law_phrase(terms.law)}, with 95% confidence, the chance of ruin {chance}, and {capital}."
    if found.unprofitable >= 0.025:
        share = wording.percent(float(f"{found.unprofitable:.2g}"))
        verdict = f"The data cannot show that the premium covers the claims: in {share} of the redraws it does not."
        return Answer(sentence, verdict, "unsure")
    return Answer(sentence)


def arrivals(found: Arrivals) -> Answer:
    period = "week" if found.period_days == 7 else f"{found.period_days // 7} weeks"
    sentence = (
        f"The number of claims per {period} has {wording.digits(found.dispersion, 2)} times the variance that "
        "independent arrivals at a steady rate (Poisson) would give."
    )
    page = f"the page “{TITLES.get(found.better_model or '')}”"
    verdict = {
        "poisson": "That is close enough for the classical model.",
        "bursts": f"Claims come in bursts, so the classical model understates the risk: see {page}.",
        "spells": f"Busy and quiet spells (or a trend, or seasons) make the classical model too hopeful: see {page}.",
        "regular": f"Claims come more regularly than that, so the classical model overstates the risk: see {page}.",
    }[found.pattern]
    return Answer(sentence, verdict, "inside" if found.pattern == "poisson" else "unsure")


def _sentence(phrase: str) -> str:
    return phrase[0].upper() + phrase[1:]
