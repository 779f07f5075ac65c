"""A company's lines by the figures of its annual report, and when those figures are revised."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ruin_core import Company, InvalidInput, Law, Line, Lognormal
from ruin_core.company import line_from_report
from ruin_core.company.starting_values import MAX_LOSS_RATIO, MIN_LOSS_RATIO, catastrophe_line
from ruin_core.filings.filing import USUAL_CLAIMS, Reported
from ruinboard.content import reshaping

SHOCKS = ("frequency_cv", "reserve_cv")
STARTED = ("claim_size", *SHOCKS)  # the fields of a line that have a starting value


def reported(line: Line) -> Reported:
    ratio = line.claim_rate * line.claim_size.mean / line.premium if line.premium else None
    return Reported(line.name, line.segment, line.premium, ratio, line.expenses, line.reserves, line.claim_rate)


def starting_line(line: Line, company: Company) -> Line | None:
    """None unless it has a segment, and a loss ratio that a report could show."""
    ratio = reported(line).loss_ratio
    if not (line.segment and ratio and MIN_LOSS_RATIO <= ratio <= MAX_LOSS_RATIO):
        return None
    figures = line.premium, ratio, line.expenses, line.reserves, line.claim_rate
    return line_from_report(line.name, line.segment, *figures, company.cost_cv, company.euro)


def at_start(line: Line, company: Company) -> set[str]:
    """The names of the fields that hold their starting values."""
    start = starting_line(line, company)
    if start is None:
        return set()
    same = {name for name in SHOCKS if math.isclose(getattr(line, name), getattr(start, name), abs_tol=1e-9)}
    own, usual = reshaping.losses(line.claim_size), start.claim_size
    if isinstance(own, Lognormal) and isinstance(usual, Lognormal) and math.isclose(own.sigma, usual.sigma):
        same.add("claim_size")
    return same


def restarted(line: Line, company: Company, fields: Collection[str]) -> Line:
    """With these fields at their starting values, if it has any. Its average claim and its policy terms stay."""
    start = starting_line(line, company)
    if start is None:
        return line
    values = {name: getattr(start, name) for name in set(fields) - at_start(line, company)}
    if "claim_size" in values:
        values["claim_size"] = reshaping.of_kind(start.claim_size, line.claim_size)
    return replace(line, **values)


def revised(line: Line, field: str, value: Any, loss_ratio: float | None = None) -> Line:
    """With one field of `Reported` changed and the others as they were, so the average claim gives way.

    `loss_ratio` is the one to go back to, if the line has no premium at present.
    """
    if field == "loss_ratio" and not line.premium:
        raise InvalidInput("A line without a premium has no loss ratio. Give it a premium, or set its average claim.")
    ratio = value if field == "loss_ratio" else reported(line).loss_ratio or loss_ratio
    new = line if field == "loss_ratio" else replace(line, **{field: value})
    if field in ("premium", "loss_ratio", "claim_rate") and new.premium and ratio:
        return replace(new, claim_size=reshaping.at_average(line.claim_size, new.premium * ratio / new.claim_rate))
    return new


def with_claim_size(line: Line, law: Law) -> Line:
    """A loss ratio is that of the accounts, which already allow for policy terms; so terms only reshape the claims.

    In a line without one, a deductible takes the small claims out of the count.
    """
    old = line.claim_size
    if line.premium and reshaping.losses(law) == reshaping.losses(old):
        return replace(line, claim_size=reshaping.at_average(law, old.mean))
    return replace(line, claim_size=law, claim_rate=line.claim_rate * reshaping.change_in_count(old, law))


def unused_name(taken: Sequence[str], stem: str = "Line") -> str:
    return next(name for count in range(len(taken) + 1, 2 * len(taken) + 2) if (name := f"{stem} {count}") not in taken)


def another_line(company: Company) -> Line:
    """A tenth of the book, to be typed over."""
    name, premium = unused_name([line.name for line in company.lines]), _tenth(company)
    return line_from_report(
        name, "property", premium, 0.65, 0.3, premium / 2, USUAL_CLAIMS, company.cost_cv, company.euro
    )


def catastrophe(company: Company) -> Line:
    """With a 1-in-200 of half the book, to be typed over."""
    names = [line.name for line in company.lines]
    name = unused_name(names, "Catastrophes") if "Catastrophes" in names else "Catastrophes"
    return catastrophe_line(5 * _tenth(company), name)


def _tenth(company: Company) -> float:
    book = sum(line.premium or line.claim_rate * line.claim_size.mean for line in company.lines)
    return float(f"{book / 10:.1g}")
