"""A source in words, for the Summary and the pack. Nothing is said of claims or terms that have since been changed."""

import math

from ruin_core import Company
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.claims import stamps
from ruinboard.content.claims.source import Book, Source
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.presets import PRESETS

TITLE = "Where the claims come from"

_STALE = (
    "The capital under each choice of tail, and its interval, were worked out for other terms (premium, limit, model "
    "or reinsurance), so they are not quoted. Adopt the file again on the page “Your claims” to renew them."
)


def note(source: Source | None, scenario: AnyScenario) -> str:
    """One line; empty without a source."""
    if source is None:
        return ""
    held = source.in_force(scenario)
    if not held:
        return _changed(source, scenario)
    count = len(_warnings(held))
    warned = f"The file came with {count} warning{'s' * (count > 1)}." if count else ""
    return " ".join(
        filter(None, (_origin(held, scenario), _doubt(source, held, scenario), warned, _leftover(scenario)))
    )


def finding(source: Source, scenario: AnyScenario) -> Finding:
    """The first table describes the files; a second, if it still applies, has the capital under each tail."""
    held = source.in_force(scenario)
    if not held:
        return Finding(Answer(_changed(source, scenario), status="unsure"))
    tables, notes = [_facts(held, scenario.currency)], [f"Warning: {text}" for text in _warnings(held)]
    if _applies(source, scenario):
        rows = [
            (name + " (adopted)" * (index == 0), _capital(amount, scenario))
            for index, (name, amount) in enumerate(source.capitals)
        ]
        tables += [Table(("Claims beyond those seen", "Capital needed"), rows)] if len(rows) > 1 else []
    elif source.terms:
        notes.append(_STALE)
    notes += filter(None, [_leftover(scenario)])
    notes += dict.fromkeys(text for _, book in held for text in book.notes)
    return Finding(Answer(_origin(held, scenario), _doubt(source, held, scenario)), tables=tables, notes=notes)


def is_examples(scenario: AnyScenario, field: str) -> bool:
    """Whether the scenario still has an example's name, and that example's value of this field."""
    example = (PRESETS | COMPANIES).get(scenario.name)
    return example is not None and getattr(example, field) == getattr(scenario, field)


def _leftover(scenario: AnyScenario) -> str:
    return f"The capital is still that of the example “{scenario.name}”." if is_examples(scenario, "capital") else ""


def _applies(source: Source, scenario: AnyScenario) -> bool:
    return source.terms == stamps.of_terms(scenario)


def _files(books: list[Book]) -> str:
    return " and ".join(f"“{name}”" for name in dict.fromkeys(book.file for book in books))


def _changed(source: Source, scenario: AnyScenario) -> str:
    files = _files(list(source.books))
    if stamps.same_averages(source.whole, stamps.of_all_claims(scenario)):
        return f"Only the number and the average of the claims are those of {files}: their sizes follow another law."
    return f"The claims have been changed since they were taken from {files}, so that is no longer their source."


def _origin(held: list[tuple[str, Book]], scenario: AnyScenario) -> str:
    books = [book for _, book in held]
    subject, rest = "The claims", ""
    if isinstance(scenario.model, Company) and len(held) < len(scenario.model.lines):
        subject, rest = f"The claims of {', '.join(f'“{name}”' for name, _ in held)}", " The other lines' do not."
    periods, laws = {book.period for book in books}, {book.law for book in books}
    period = f", {books[0].period}" if len(periods) == 1 and books[0].period else ""
    law = f", as {books[0].law}" if len(laws) == 1 else ""
    adjusted = ", adjusted" if any(book.adjustments for book in books) else ""
    count = sum(book.claims for book in books)
    return f"{subject} come from {_files(books)} ({count:,} claims{period}{adjusted}){law}.{rest}"


def _doubt(source: Source, held: list[tuple[str, Book]], scenario: AnyScenario) -> str:
    said = []
    if _applies(source, scenario):
        amounts = [amount for _, amount in source.capitals]
        if amounts and _capital(min(amounts), scenario) != _capital(max(amounts), scenario):
            said.append(f"{_between(min(amounts), max(amounts), scenario)} according to the tail chosen")
        if source.interval:
            low, high = source.interval
            said.append(f"{_between(low, high, scenario)} from having only so many claims (95% interval)")
    if said:
        return f"The capital needed is {', and '.join(said)}."
    error = max(book.cost_error for _, book in held)
    whose = "their yearly cost" if len(held) == 1 else "a line's yearly cost"
    return f"So many claims leave {whose} unsure by {'up to ' * (len(held) > 1)}{_share(error)} either way."


def _between(low: float, high: float, scenario: AnyScenario) -> str:
    if low == math.inf:
        return "beyond any amount"
    if high == math.inf:
        return f"{_capital(low, scenario)} or more, with no upper end,"
    return f"{wording.number(wording.round_up(low))} to {_capital(high, scenario)}"


def _capital(amount: float, scenario: AnyScenario) -> str:
    return "None is enough" if amount == math.inf else wording.money(wording.round_up(amount), scenario.currency)


def _share(error: float) -> str:
    return wording.percent(float(f"{error:.2g}"))


def _warnings(held: list[tuple[str, Book]]) -> list[str]:
    return list(dict.fromkeys(text for _, book in held for text in book.warnings))


def _facts(held: list[tuple[str, Book]], currency: str) -> Table:
    rows = [
        (
            name or "All claims",
            f"{book.claims:,} from column “{book.column}” of “{book.file}”" + (book.period and f", {book.period}"),
            wording.money(book.largest, currency),
            " ".join((f"{book.law[:1].upper()}{book.law[1:]}.", *book.adjustments)),
            f"± {_share(book.cost_error)}",
        )
        for name, book in held
    ]
    return Table(("Business", "Claims", "Largest", "Taken as", "Yearly cost, 95% interval"), rows)
