"""A company from the figures of its annual report, and its lines when those figures are revised."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruin_core import Company, InvalidInput, Law, Line, Lognormal, Pareto
from ruin_core.company import Investments, line_from_report
from ruin_core.company.starting_values import MAX_LOSS_RATIO, MIN_LOSS_RATIO
from ruin_core.decisions.as_company import ORDINARY_COST_CV
from ruinboard.content import reshaping

# Illustrations for what a first entry leaves out. The page shows each and says so.
USUAL_CLAIMS, USUAL_YEARS = 5_000.0, 5
USUAL_INFLATION, USUAL_TAX, USUAL_RETURN, USUAL_VOLATILITY = 0.02, 0.2, 0.03, 0.035
SHOCKS = ("frequency_cv", "reserve_cv")
STARTED = ("claim_size", *SHOCKS)  # the fields of a line that have a starting value


@dataclass(frozen=True)
class Reported:
    """One line as the report gives it. None is a figure still to come, or the loss ratio of a line without premium."""

    name: str
    segment: str | None = None
    premium: float | None = None
    loss_ratio: float | None = None
    expenses: float | None = None
    reserves: float | None = None
    claim_rate: float = USUAL_CLAIMS


def reported(line: Line) -> Reported:
    ratio = line.claim_rate * line.claim_size.mean / line.premium if line.premium else None
    return Reported(line.name, line.segment, line.premium, ratio, line.expenses, line.reserves, line.claim_rate)


def starting_line(figures: Reported, cost_cv: float) -> Line | None:
    """None unless the figures are whole, with a segment and a loss ratio that a report could show."""
    premium, ratio = figures.premium, figures.loss_ratio
    if not (figures.segment and premium and ratio) or figures.expenses is None or figures.reserves is None:
        return None
    if not MIN_LOSS_RATIO <= ratio <= MAX_LOSS_RATIO:
        return None
    return line_from_report(
        figures.name, figures.segment, premium, ratio, figures.expenses, figures.reserves, figures.claim_rate, cost_cv
    )


def starting_company(
    lines: Sequence[Line], capital: float, requirement: float | None, invested: float | None
) -> Company:
    amount = capital + sum(line.reserves for line in lines) if invested is None else invested
    return Company(
        lines=tuple(lines),
        requirement=requirement,
        cost_cv=ORDINARY_COST_CV,
        inflation=USUAL_INFLATION,
        tax=USUAL_TAX,
        investments=Investments(amount=amount, mean_return=USUAL_RETURN, volatility=USUAL_VOLATILITY),
    )


def at_start(line: Line, cost_cv: float) -> set[str]:
    """The names of the fields that hold their starting values."""
    start = starting_line(reported(line), cost_cv)
    if start is None:
        return set()
    same = {name for name in SHOCKS if math.isclose(getattr(line, name), getattr(start, name), abs_tol=1e-9)}
    own, usual = reshaping.losses(line.claim_size), start.claim_size
    if isinstance(own, Lognormal) and isinstance(usual, Lognormal) and math.isclose(own.sigma, usual.sigma):
        same.add("claim_size")
    return same


def restarted(line: Line, cost_cv: float, fields: Collection[str]) -> Line:
    """With these fields at their starting values, if it has any. Its average claim and its policy terms stay."""
    start = starting_line(reported(line), cost_cv)
    if start is None:
        return line
    values = {name: getattr(start, name) for name in set(fields) - at_start(line, cost_cv)}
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
    return line_from_report(name, "property", premium, 0.65, 0.3, premium / 2, USUAL_CLAIMS, company.cost_cv)


def catastrophe(company: Company) -> Line:
    """Once in ten years, for a tenth of the book on average, with no premium of its own."""
    names = [line.name for line in company.lines]
    name = unused_name(names, "Catastrophes") if "Catastrophes" in names else "Catastrophes"
    return Line(name=name, segment="property", premium=0, claim_rate=0.1, claim_size=Pareto(3, 2 * _tenth(company)))


def _tenth(company: Company) -> float:
    book = sum(line.premium or line.claim_rate * line.claim_size.mean for line in company.lines)
    return float(f"{book / 10:.1g}")
