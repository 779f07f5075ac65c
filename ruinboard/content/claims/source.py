"""Where the insurer's claims came from, and how unsure that leaves its figures. It holds none of the claims."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, asdict, dataclass, fields
from typing import Any, Self

from ruin_core import InvalidInput
from ruin_core.checks import number, records, store, store_numbers, whole_number
from ruin_core.company.assumptions import MAX_LINES
from ruin_core.scenario import AnyScenario
from ruinboard.content.claims import stamps

LONGEST_TEXT, MOST_TEXTS = 700, 12

_NONE_ENOUGH = "none"  # JSON has no infinity.


@dataclass(frozen=True, kw_only=True)
class Book:
    """The claims of one file that became the insurer's, or one line's.

    Attributes:
        period, law: In words; `law` fits the middle of a sentence and names the tail.
        line: Its name when it was adopted; empty for the whole insurer.
        cost_error: Half the 95% interval of the yearly cost of claims, as a share of it.
        largest, threshold: The largest claim, as indexed, and the size below which the file lists none.
        assumed_end: In a saved file, a largest claim that was assumed and never confirmed; or 0.
        notes: What the reader assumed.
        stamp: `stamps.of_claims` of what was adopted.
    """

    file: str
    column: str
    period: str
    claims: int
    largest: float
    law: str
    cost_error: float
    stamp: str
    line: str = ""
    threshold: float = 0.0
    assumed_end: float = 0.0
    adjustments: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("file", "column", "period", "law", "stamp", "line"):
            _text(name, getattr(self, name))
        for name in ("adjustments", "notes", "warnings"):
            listed = records(name, getattr(self, name), str, 0, MOST_TEXTS)
            store(self, {name: tuple(_text(name, each) for each in listed)})
        whole_number("claims", self.claims, 1, 10**9)
        store_numbers(self, "largest", "cost_error", "threshold", "assumed_end", low=0)


@dataclass(frozen=True, kw_only=True)
class Source:
    """What was adopted from claims files.

    Attributes:
        whole: The stamp of all the books as one, if they were all of the insurer's claims.
        capitals: The capital needed under each choice of tail, the adopted one first; infinite if none is enough.
        interval: The ends of the 95% interval of the capital needed, or nothing.
        terms: `stamps.of_terms` of the scenario for which those two were worked out.
    """

    books: tuple[Book, ...]
    whole: str = ""
    capitals: tuple[tuple[str, float], ...] = ()
    interval: tuple[float, ...] = ()
    terms: str = ""

    def __post_init__(self) -> None:
        _text("whole", self.whole)
        _text("terms", self.terms)
        pairs = (records("capitals", pair, object, 2, 2) for pair in records("capitals", self.capitals, object, 0, 12))
        ends = tuple(map(_capital, records("interval", self.interval, object, 0, 2)))
        if len(ends) == 1 or ends != tuple(sorted(ends)):
            raise InvalidInput("interval must hold a lower and an upper end, or nothing.")
        capitals = tuple((_text("capitals", name), _capital(amount)) for name, amount in pairs)
        store(self, {"books": records("books", self.books, Book, 1, MAX_LINES), "capitals": capitals, "interval": ends})

    def to_dict(self) -> dict[str, Any]:
        plain: dict[str, Any] = _plain(asdict(self))
        return plain

    @classmethod
    def from_dict(cls, table: object) -> Self:
        given = _keys("source", table, cls)
        books = records("books", given["books"], object, 1, MAX_LINES)
        given["books"] = tuple(Book(**_keys("Each of books", book, Book)) for book in books)
        return cls(**given)

    def in_force(self, scenario: AnyScenario) -> list[tuple[str, Book]]:
        """The books that the scenario still holds unchanged, each with the name that its line has now."""
        books = {book.stamp: book for book in self.books}
        lines = (
            (name, stamps.of_claims(rate * scenario.year, law)) for name, rate, law in scenario.model.claims_by_line
        )
        held = [(name, books[stamp]) for name, stamp in lines if stamp in books]
        return held or [(book.line, book) for book in self.books if self.whole == stamps.of_all_claims(scenario)]


def clipped(texts: Iterable[str]) -> tuple[str, ...]:
    """As many of the texts, and as much of each, as a book holds."""
    kept = list(dict.fromkeys(filter(None, texts)))[:MOST_TEXTS]
    return tuple(text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 1] + "…" for text in kept)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str) or len(value) > LONGEST_TEXT:
        raise InvalidInput(f"{name} must be text of at most {LONGEST_TEXT} characters.")
    return value


def _capital(value: object) -> float:
    return math.inf if value in (_NONE_ENOUGH, math.inf) else number("A capital", value, 0, 1e300)


def _keys(name: str, table: object, kind: Any) -> dict[str, Any]:
    known = {field.name for field in fields(kind)}
    needed = {field.name for field in fields(kind) if field.default is MISSING}
    if not isinstance(table, Mapping) or not needed <= table.keys() <= known:
        raise InvalidInput(f"{name} must be a table as the dashboard saved it. Delete the source to go on without it.")
    return dict(table)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items() if each != ()}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return _NONE_ENOUGH if value == math.inf else value
