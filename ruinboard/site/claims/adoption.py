"""Putting a file's claims into a workspace. The pin goes with the old claims; all else stays, unless asked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ruin_core import Classical, Company, Constant, InvalidInput, Law, Line
from ruin_core.checks import number, text
from ruin_core.company.assumptions import MAX_LINES
from ruin_core.decisions.as_company import ORDINARY_FREQUENCY_CV
from ruin_core.reinsurance.cover import STOP_LOSS
from ruinboard.workspace import Workspace
from ruinboard.workspace.workspace import as_one_book

WHOLE = ""  # In place of a line's name: all the claims of the file.
UNDIVIDED = "All business"


@dataclass(frozen=True)
class Claims:
    """`frequency_cv` is None if the file does not tell it. A line then keeps its own, from `least_cv` up."""

    yearly_rate: float
    law: Law
    frequency_cv: float | None = None
    least_cv: float = 0.0

    @property
    def yearly_cost(self) -> float:
        return self.yearly_rate * self.law.mean


@dataclass(frozen=True)
class OtherChanges:
    """What is to change besides the claims. None leaves a thing as it is.

    Attributes:
        premium: What stays as the claims change. By default an insurer keeps its margin, and a line its premium.
        margin: A margin before reinsurance, in place of either.
        only_these_lines: Whether a company loses the lines that the file lacks.
    """

    name: str | None = None
    currency: str | None = None
    capital: float | None = None
    premium: Literal["margin", "premium"] | None = None
    margin: float | None = None
    only_these_lines: bool = False

    def __post_init__(self) -> None:
        text("name", self.name or "")
        text("currency", self.currency or "")
        number("capital", self.capital or 0, low=0)
        number("margin", self.margin or 0, -0.99, 100)


def adopted(workspace: Workspace, claims: Mapping[str, Claims], other_changes: OtherChanges) -> Workspace:
    """`claims` are by the name of their line, which makes the company the Board's model; or the `WHOLE` insurer's."""
    if WHOLE in claims:
        new = _into_insurer(workspace, claims[WHOLE], other_changes)
    else:
        new = workspace.with_company(_into_company(workspace, claims, other_changes))
    asked = {name: getattr(other_changes, name) for name in ("name", "currency", "capital")}
    return replace(new, pinned=None).changed(**{name: value for name, value in asked.items() if value is not None})


def keeps_premium(workspace: Workspace, other_changes: OtherChanges, *, into_lines: bool) -> bool:
    """A company's premiums are facts from its accounts, whereas the sidebar sets a margin."""
    usual = "premium" if into_lines and workspace.company else "margin"
    return other_changes.margin is None and (other_changes.premium or usual) == "premium"


def line_called(company: Company, name: str) -> Line | None:
    return next((line for line in company.lines if line.name.strip().casefold() == name.strip().casefold()), None)


def _into_insurer(workspace: Workspace, claims: Claims, other_changes: OtherChanges) -> Workspace:
    old, year = workspace.insurer, workspace.base.year
    premium = old.premium_rate if other_changes.premium == "premium" else (1 + old.loading) * claims.yearly_cost / year
    new = workspace.with_insurer(
        Classical(premium_rate=premium, claim_rate=claims.yearly_rate / year, claim_size=claims.law)
    )
    return new if other_changes.margin is None else new.with_loading(other_changes.margin)


def _into_company(workspace: Workspace, claims: Mapping[str, Claims], other_changes: OtherChanges) -> Company:
    company = _divided(workspace.company_scenario().model, claims)
    keep = keeps_premium(workspace, other_changes, into_lines=True)
    lines = {} if other_changes.only_these_lines else {line.name: line for line in company.lines}
    for name, new in claims.items():
        if line := line_called(company, name):
            lines[line.name] = _with_claims(line, new, keep, other_changes.margin)
        else:
            margin = as_one_book(company).loading if other_changes.margin is None else other_changes.margin
            lines[name] = _with_claims(_blank(name), new, False, margin)
    if len(lines) > MAX_LINES:
        raise InvalidInput(
            f"That makes {len(lines)} lines, and a company may have {MAX_LINES}. Merge some in the file."
        )
    return company.with_lines(list(lines.values()))


def _divided(company: Company, claims: Mapping[str, Claims]) -> Company:
    """A company that is one undivided book is shared among the file's lines, which would otherwise count it twice."""
    book, *others = company.lines
    indivisible = any(
        cover.kind == STOP_LOSS or cover.fixed_price is not None or cover.has_annual_terms for cover in book.reinsurance
    )
    if others or book.name != UNDIVIDED or len(claims) < 2 or indivisible:
        return company
    total = sum(each.yearly_cost for each in claims.values())
    shares = {name: each.yearly_cost / total for name, each in claims.items()}
    lines = (
        replace(
            book,
            name=name,
            premium=share * book.premium,
            reserves=share * book.reserves,
            claim_size=book.claim_size.scaled(share),
        )
        for name, share in shares.items()
    )
    return replace(company, lines=tuple(lines), plan=tuple(replace(step, line=None) for step in company.plan))


def _blank(name: str) -> Line:
    return Line(name=name, premium=0, claim_rate=1, claim_size=Constant(1), frequency_cv=ORDINARY_FREQUENCY_CV)


def _with_claims(line: Line, claims: Claims, keep_premium: bool, margin: float | None) -> Line:
    premium = line.premium
    if margin is not None and line.expenses < 1:
        premium = (1 + margin) * claims.yearly_cost / (1 - line.expenses)
    elif not keep_premium:
        premium *= claims.yearly_cost / (line.claim_rate * line.claim_size.mean)
    spread = max(line.frequency_cv, claims.least_cv) if claims.frequency_cv is None else claims.frequency_cv
    return replace(line, premium=premium, claim_rate=claims.yearly_rate, claim_size=claims.law, frequency_cv=spread)
