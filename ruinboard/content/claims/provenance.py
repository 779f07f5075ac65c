"""A source in words, for the Summary and the pack. Nothing is said of claims or terms that have since been changed."""

import math
from dataclasses import replace

from ruin_core.precision import round_up
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.claims import stamps
from ruinboard.content.claims.source import Book, Source
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding
from ruinboard.content.presets import PRESETS

TITLE = "Where the claims come from"

_MUCH = 1.5  # times the capital under the adopted tail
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
    warned = f"See the {'warning' if count == 1 else f'{count} warnings'} under “{TITLE}”." if count else ""
    return f"{_origin(held, scenario)} {_doubt(source, held, scenario)} {warned}".strip()


def qualified(answer: Answer, source: Source | None, scenario: AnyScenario) -> Answer:
    """A verdict of "inside the limit" that the file cannot bear out is no all-clear."""
    if answer.status != "inside" or not (doubt := _reservation(source, scenario)):
        return answer
    return replace(answer, verdict=f"{answer.verdict} But {doubt}.".strip(), status="unsure")


def with_doubt(found: Finding, source: Source | None, scenario: AnyScenario) -> Finding:
    return replace(found, answer=found.answer and qualified(found.answer, source, scenario))


def caution(source: Source | None, scenario: AnyScenario) -> str:
    """The weightiest reason not to take "inside the limit" or "to spare" at its word; empty if there is none."""
    return f"{wording.capitalised(doubt)}." if (doubt := _reservation(source, scenario)) else ""


def _reservation(source: Source | None, scenario: AnyScenario) -> str:
    books = [book for _, book in source.in_force(scenario)] if source else []
    if not (source and books):
        return ""
    if is_examples(scenario, "capital"):
        return f"the capital is still that of the example “{scenario.name}”"
    applies = _applies(source, scenario)
    needs = [amount for _, amount in source.capitals] if applies else []
    if needs and needs[0] > scenario.capital:
        return ""  # The verdict is bad already.
    if short := sum(amount > scenario.capital for amount in needs):
        return f"the capital falls short under {short} of the {len(needs)} tails tried"
    if not needs and (end := max(book.assumed_end for book in books)):
        return f"the figures assume that no claim can exceed {wording.money(end, scenario.currency)}"
    if applies and source.interval:
        is_in_doubt = source.interval[1] > scenario.capital
        return "the file is too short to show that the capital is enough" if is_in_doubt else ""
    is_thin = len(books) == 1 and scenario.limit_horizon is None and books[0].cost_error > scenario.model.loading > 0
    if is_thin:
        return "the file is too short to show that the premium covers the claims"
    then = [] if applies else [amount for _, amount in source.capitals]
    return "when the file was adopted, another tail needed much more" if then and max(then) > _MUCH * then[0] else ""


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
    notes += dict.fromkeys(text for _, book in held for text in book.notes)
    said, doubt = f"{_origin(held, scenario)} {_doubt(source, held, scenario)}", caution(source, scenario)
    return Finding(Answer(said, doubt, "unsure" if doubt else "neutral"), tables=tables, notes=notes)


def is_examples(scenario: AnyScenario, field: str) -> bool:
    """Whether the scenario still has an example's name, and that example's value of this field."""
    example = (PRESETS | COMPANIES).get(scenario.name)
    return example is not None and getattr(example, field) == getattr(scenario, field)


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
    if len(held) < len(scenario.model.claims_by_line):
        subject, rest = f"The claims of {', '.join(f'“{name}”' for name, _ in held)}", " The other lines' do not."
    periods, laws = {book.period for book in books}, {book.law for book in books}
    period = f", {books[0].period}" if len(periods) == 1 and books[0].period else ""
    law = f". Sizes follow {books[0].law}" if len(laws) == 1 else ""
    adjusted = ", adjusted" if any(book.adjustments for book in books) else ""
    least = min(book.threshold for book in books)
    above = f" of {wording.money(least, scenario.currency)} or more" if least else ""
    count = sum(book.claims for book in books)
    return f"{subject} come from {_files(books)} ({count:,} claims{above}{period}{adjusted}){law}.{rest}"


def _doubt(source: Source, held: list[tuple[str, Book]], scenario: AnyScenario) -> str:
    said = []
    if _applies(source, scenario):
        amounts = [amount for _, amount in source.capitals]
        if amounts and _capital(min(amounts), scenario) != _capital(max(amounts), scenario):
            said.append(
                f"Depending on the tail, the capital needed is {_between(min(amounts), max(amounts), scenario)}."
            )
        if source.interval:
            low, high = source.interval
            said.append(f"With this tail, the 95% interval of the capital needed is {_between(low, high, scenario)}.")
    if said:
        return " ".join(said)
    error = max(book.cost_error for _, book in held)
    whose = "their yearly cost" if len(held) == 1 else "a line's yearly cost"
    return f"The file leaves {whose} unsure by {'up to ' * (len(held) > 1)}{_share(error)} either way."


def _between(low: float, high: float, scenario: AnyScenario) -> str:
    if low == math.inf:
        return "beyond any amount"
    if high == math.inf:
        return f"{_capital(low, scenario)} or more, with no upper end"
    return f"{wording.number(round_up(low))} to {_capital(high, scenario)}"


def _capital(amount: float, scenario: AnyScenario) -> str:
    return "None is enough" if amount == math.inf else wording.money(round_up(amount), scenario.currency)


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
            " ".join((f"{wording.capitalised(book.law)}.", *book.adjustments)),
            f"± {_share(book.cost_error)}",
        )
        for name, book in held
    ]
    return Table(("Business", "Claims", "Largest", "Taken as", "Yearly cost, 95% interval"), rows)
