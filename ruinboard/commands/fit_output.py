"""What `ruinboard fit` prints: lines of text for people, and one record for scripts."""

import math
from dataclasses import asdict

from ruin_core import Company, NoAnswer, RuinError, Scenario, required_capital
from ruin_core.claims import Arrivals, Fits, fit_laws
from ruin_core.decisions.assessment import assess
from ruin_core.results import caught
from ruin_core.scenario import law_to_dict
from ruinboard import wording
from ruinboard.content.claims import by_line, history, sentences, study
from ruinboard.content.claims.study import Study, Terms
from ruinboard.content.figures import Answer, Table


def record(found: Study, terms: Terms, warnings: list[str]) -> dict[str, object]:
    ledger, seen, past = found.ledger, study.adjusted(found, terms), found.history
    rate = study.yearly_rate(found, terms)
    # Scripts read `fits` as plain laws of the amounts, whatever threshold or limit is noticed.
    is_plain = seen.fits.sample.is_complete and seen.fits.sample.limits.min() == math.inf
    plain = seen.fits if is_plain else fit_laws(seen.ledger.amounts)
    return {
        "claims": len(ledger.amounts),
        "total": float(f"{ledger.total:.15g}"),
        "first_date": ledger.first_date and ledger.first_date.isoformat(),
        "last_date": ledger.last_date and ledger.last_date.isoformat(),
        "days": terms.days,
        "claims_a_year": rate,
        "claim_rate": rate and rate / 365,
        "warnings": [*ledger.warnings, *warnings, *_clustering(found), *ledger.notes],
        "threshold": seen.fits.sample.threshold or None,
        "limit": seen.fits.sample.limit,
        "at_limit": seen.fits.sample.censored_count,
        "years": [asdict(year) for year in past.years] if past else [],
        "count_trend": past and past.count_trend and asdict(past.count_trend),
        "size_trend": past and past.size_trend and asdict(past.size_trend),
        "frequency_cv": past and past.frequency_cv and past.frequency_cv.value,
        "fits": _fits(plain),
        "not_fitted": plain.not_fitted,
        "adjusted_fits": None if plain is seen.fits else _fits(seen.fits),
        "tails": [_tail(found, each) for each in study.tail_choices(found, terms).values()],
        "capital": terms.capital,
        "advised": law_to_dict(seen.advice.law),
    } | ({} if study.choice(found, terms) == seen.advice.choice else {"chosen": law_to_dict(study.law(found, terms))})


def _fits(fits: Fits) -> list[dict[str, object]]:
    return [
        {"claim_size": law_to_dict(fit.law), "log_likelihood": fit.log_likelihood, "aic": fit.aic}
        | ({"losses": law_to_dict(fit.losses)} if fit.losses else {})
        for fit in fits.ranked
    ]


def _clustering(found: Study) -> list[str]:
    arrivals = caught(study.arrivals, found)
    return [_said(sentences.arrivals(arrivals))] if isinstance(arrivals, Arrivals) and arrivals.better_model else []


def _tail(found: Study, terms: Terms) -> dict[str, object]:
    chosen = study.choice(found, terms)
    tail = {"law": chosen.law, "tail_from": chosen.tail_from, "largest": chosen.largest}
    try:
        return tail | {"required_capital": required_capital(study.insurer(found, terms), terms.target).value}
    except RuinError as reason:
        return tail | {"required_capital": None, "reason": str(reason)}


def company_record(scenario: Scenario[Company]) -> dict[str, object]:
    lines = [
        {
            "name": line.name,
            "claims_a_year": line.claim_rate,
            "frequency_cv": line.frequency_cv,
            "advised": law_to_dict(line.claim_size),
        }
        for line in scenario.model.lines
    ]
    return {"lines": lines, "capital": scenario.capital}


def summary(found: Study, terms: Terms) -> list[str]:
    result = assess(Scenario(study.insurer(found, terms), terms.capital, target=terms.target), budget=study.BUDGET)
    needed = sentences.capital_text(found, result)
    return [
        "",
        _volume(found, terms),
        _said(sentences.answer(found, terms)),
        f"Capital needed under {sentences.law_words(found, terms)}: {needed}. That is for a "
        f"{wording.percent(terms.target)} chance of ruin, ever, at a margin of {wording.percent(terms.loading)}, "
        "and counts only the luck of claims.",
    ]


def details(found: Study, terms: Terms) -> list[str]:
    seen, tails = study.adjusted(found, terms), study.under_each_tail(found, terms)
    lines = [
        "",
        *_aligned(sentences.tails_table(found, terms, tails)),
        sentences.tails_note(found, terms, tails),
        sentences.premium_note(found, terms),
        "To choose, use --tail, --tail-from and --largest.",
        "",
        *_aligned(sentences.fits_table(seen)),
        *sentences.not_fitted(seen),
        "",
        *_aligned(sentences.comparison_table(seen, study.under_each_law(found, terms))),
        "",
    ]
    if found.history and len(found.history.years) > 1:
        lines += [*_aligned(history.table(found)), _said(history.answer(found)), history.frequency_note(found)]
        lines.append("To adjust for growth, use --inflation and --volume.")
    try:
        lines.append(_said(sentences.arrivals(study.arrivals(found))))
    except NoAnswer as reason:
        lines.append(str(reason))
    if len(found.ledger.line_names) > 1:
        lines.append(f"The file has {len(found.ledger.line_names)} lines of business: use --company to fit each.")
    return lines


def company(found: Study, terms: Terms, books: tuple[by_line.Book, ...], scenario: Scenario[Company]) -> list[str]:
    chance = wording.probability(scenario.model.ruin_by_horizon(scenario.capital, 1).value)
    return [
        "",
        _volume(found, terms),
        "",
        *_aligned(by_line.table(books)),
        "",
        f"With {wording.money(scenario.capital, scenario.currency)} of capital and premiums "
        f"{wording.percent(terms.loading)} above the claims, the chance of ruin within a year is {chance}. "
        "That leaves out expenses, reserves, investments and shocks common to all lines: add them to the scenario.",
    ]


def _volume(found: Study, terms: Terms) -> str:
    ledger, count = found.ledger, len(found.ledger.amounts)
    pace = "The dates do not give a period: say what the file covers with --days."
    if terms.days:
        pace = f"That is {wording.number(365 * count / terms.days)} a year, over {terms.days:,g} days."
    return f"{count:,} claims, totalling {f'{ledger.total:,.2f} {ledger.currency}'.strip()}. {pace}"


def _said(answer: Answer) -> str:
    return f"{answer.sentence} {answer.verdict}".strip()


def _aligned(table: Table) -> list[str]:
    rows = [table.headings, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
