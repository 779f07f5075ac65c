"""Writing down the source of the claims that are adopted."""

from collections.abc import Sequence
from dataclasses import replace

from ruin_core.claims import Ledger
from ruin_core.results import is_pending
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.claims import cautions, sentences, stamps, study
from ruinboard.content.claims.source import Book, Source, clipped
from ruinboard.content.claims.tails import Option, Part, credible


def book(file_name: str, part: Part, warnings: Sequence[str]) -> Book:
    found, terms = part.study, part.terms
    ledger, sample = found.ledger, study.adjusted(found, terms).fits.sample
    return Book(
        file="".join(filter(str.isprintable, file_name))[-100:],
        column=ledger.amount_column[:100],
        period=_period(ledger, terms.days),
        line=part.line,
        claims=len(ledger.amounts),
        largest=float(sample.largest),
        law=sentences.law_words(found, terms),
        threshold=sample.threshold,
        cost_error=sample.cost_error,
        stamp=stamps.of_claims(study.yearly_rate(found, terms) or 0, study.law(found, terms)),
        adjustments=clipped(sentences.adjustments(found, terms)),
        notes=clipped([*ledger.notes, sentences.lost_rows(ledger), *cautions.notes(found, terms)]),
        warnings=clipped(warnings),
    )


def _period(ledger: Ledger, days: float | None) -> str:
    if ledger.period is None or days != ledger.days:
        return f"said to cover {wording.duration(days or 0, 365)}"
    first, last = ledger.period
    if ledger.date_unit == "year":
        return str(first.year) if first.year == last.year else f"{first.year} to {last.year}"
    return f"{first:%B %Y} to {last:%B %Y}"


def source(books: Sequence[Book], scenario: AnyScenario, earlier: Source | None) -> Source:
    """Lines that were adopted before, and are still there, keep their record."""
    new = Source(books=tuple(books), whole=stamps.of_all_claims(scenario))
    if (lines := len(scenario.model.claims_by_line)) == 1:
        return new
    held = dict(earlier.in_force(scenario) if earlier else ()) | dict(new.in_force(scenario))
    return Source(books=tuple(held.values()), whole=new.whole if len(held) == lines else "")


def with_doubts(plain: Source, scenario: AnyScenario, options: Sequence[Option], interval: Sequence[float]) -> Source:
    """With the capital under each tail, once all are worked out, and the `interval` of the adopted one."""
    ordered = sorted(credible(options), key=lambda option: not option.is_chosen)
    if is_pending(*(option.needed for option in options)) or not (ordered and ordered[0].is_chosen):
        return plain
    capitals = tuple((option.label, option.amount) for option in ordered)
    return replace(plain, capitals=capitals, interval=tuple(interval), terms=stamps.of_terms(scenario))
