"""One ledger as the lines of a company."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ruin_core import Company, Empirical, InvalidInput, Line, Scenario
from ruin_core.claims import Ledger
from ruin_core.claims.reading.questions import quoted
from ruin_core.claims.sample import FEWEST_CLAIMS
from ruin_core.company.assumptions import MAX_LINES
from ruin_core.precision import round_up
from ruin_core.progress import Progress, part, unreported
from ruinboard import wording
from ruinboard.content.claims import cautions, sentences, study
from ruinboard.content.claims.study import ADVISED, Study, Terms
from ruinboard.content.figures import Table

_FEWEST_FOR_A_LINE = 5
POOLED = "Other lines"


@dataclass(frozen=True, eq=False)
class Book:
    """The claims of one line, or of the small `members` together."""

    name: str
    study: Study
    terms: Terms
    members: tuple[str, ...]

    def line(self, loading: float | None = None) -> Line:
        """Its premium is its claims plus the margin, with no expenses: the ledger holds neither."""
        rate, law = study.yearly_rate(self.study, self.terms), study.law(self.study, self.terms)
        if rate is None:
            raise InvalidInput("The file's dates do not give a period. Say how many days it covers.")
        spread = self.study.history and self.study.history.frequency_cv
        return Line(
            name=self.name,
            premium=(1 + (self.terms.loading if loading is None else loading)) * rate * law.mean,
            claim_rate=rate,
            claim_size=law,
            frequency_cv=study.frequency_cv(self.study, self.terms, spread.value if spread else 0.0),
        )


def books(
    found: Study, terms: Terms, renamed: tuple[tuple[str, str], ...] = (), progress: Progress = unreported
) -> tuple[Book, ...]:
    """Each under its own advised law. The period, the margin and the adjustments are those of the `terms`.

    `renamed` has pairs of an old and a new name. Lines that then have one name are fitted as one.
    """
    ledger, made = found.ledger, []
    united: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for name, members in groups(ledger).items():
        united[dict(renamed).get(name, name)] += members
    for index, (name, members) in enumerate(united.items()):
        part(progress, index, len(united))
        own = Study.of(found.name, ledger.where(pd.Series(ledger.lines).isin(members).to_numpy()), found.target)
        own_terms = replace(
            terms,
            law=ADVISED,
            tail_from=None,
            keep_average=True,
            # A line may hold too few claims to show the threshold of the whole.
            threshold=(found.fits.sample.threshold or None) if terms.threshold is None else terms.threshold,
            recent_volume=terms.recent_volume and bool(own.history and own.history.recent_claims),
        )
        made.append(Book(name, own, own_terms, members))
    return tuple(made)


def groups(ledger: Ledger) -> dict[str, tuple[str, ...]]:
    """Lines too small to describe, and those past the most that a company can have, go together."""
    if ledger.lines is None:
        return {}
    counts, names = pd.Series(ledger.lines).value_counts(), ledger.line_names
    alone = [name for name in names if counts[name] >= _FEWEST_FOR_A_LINE]
    if len(alone) < len(names) or len(alone) > MAX_LINES:
        alone = [name for name in alone if name != POOLED][: MAX_LINES - 1]
    if 0 < len(ledger.amounts) - np.sum(counts[alone]) < FEWEST_CLAIMS:
        alone.pop()
    rest = tuple(name for name in names if name not in alone)
    return {name: (name,) for name in alone} | ({rest[0] if len(rest) == 1 else POOLED: rest} if rest else {})


def table(lines: tuple[Book, ...]) -> Table:
    def row(book: Book) -> tuple[str, ...]:
        sample = study.adjusted(book.study, book.terms).fits.sample
        rate, past = study.yearly_rate(book.study, book.terms), book.study.history
        return (
            book.name,
            f"{sample.count:,}",
            wording.number(rate) if rate else "not known",
            wording.money(sample.mean, book.study.ledger.currency),
            sentences.rough_percent(past.frequency_cv.value) if past and past.frequency_cv else "not known",
            wording.capitalised(sentences.law_words(book.study, book.terms)),
        )

    headings = ("Line", "Claims", "A year", "Average claim", "Rate varies by", "Advised law")
    return Table(headings, [row(book) for book in lines])


def warnings(lines: tuple[Book, ...]) -> list[str]:
    def named(chosen: list[Book]) -> str:
        return ", ".join(quoted(book.name) for book in chosen)

    told = [
        f"{quoted(book.name)} holds lines too small to stand alone: {', '.join(map(quoted, book.members))}."
        for book in lines
        if len(book.members) > 1
    ]
    if few := [book for book in lines if len(book.study.ledger.amounts) < cautions.FEW_CLAIMS]:
        told.append(f"With fewer than {cautions.FEW_CLAIMS} claims, the figures are very uncertain for {named(few)}.")
    if heavy := [book for book in lines if study.needs_largest(book.study, book.terms)]:
        told.append(f"The tail is heavy for {named(heavy)}, and has no end. Give the largest claim that is possible.")
    if short := [book for book in lines if not (book.study.history and book.study.history.frequency_cv)]:
        told.append(
            f"The years are too few to tell how much the claim rate varies for {named(short)}. Only the doubt "
            "about the average is in frequency_cv, which understates the risk of a bad year."
        )
    return told


def scenario(found: Study, terms: Terms, lines: tuple[Book, ...], capital: float | None = None) -> Scenario[Company]:
    """Over one year. The default capital is enough under both the advised laws and the claims as they were."""
    company = Company(lines=tuple(book.line() for book in lines))
    if capital is None:
        as_they_were = (replace(book, terms=replace(book.terms, law=Empirical.name)).line() for book in lines)
        both = (company, Company(lines=tuple(as_they_were)))
        capital = max(each.required_capital(terms.target, 1).value for each in both)
        capital = capital and round_up(capital)
    return Scenario(
        company, capital, found.name, found.ledger.currency, time_unit="year", horizon=1, target=terms.target
    )
