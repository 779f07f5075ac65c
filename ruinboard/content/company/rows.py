"""A company's assumptions in words."""

from collections.abc import Callable, Iterator

from ruin_core import Company, Cover, Line, Scenario
from ruin_core.company import SEGMENTS
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.company import requirement, steps
from ruinboard.content.models.rows import Row
from ruinboard.wording import COVER_NAMES

TITLE = "Whole company"
ASSUMES = "Lines of business with expenses, bad years, reserves, treaties and investments, over a plan of years."


def in_words(scenario: Scenario[Company]) -> Iterator[Row]:
    company, currency = scenario.model, scenario.currency
    yield "Capital", wording.money(scenario.capital, currency)
    if company.requirement is None:
        yield "Requirement", "worked out by the standard formula"
    else:
        yield "Requirement", wording.money(company.requirement, currency)
    parts = {requirement.PARTS[key].lower(): amount for key, amount in company.filed.entered.items()}
    if parts := parts | ({} if company.filed.floor is None else {"legal floor": company.filed.floor}):
        yield (
            "Entered parts",
            "; ".join(f"{name} {wording.money(amount, currency)}" for name, amount in parts.items()),
        )
    for line in company.lines:
        yield from _line(line, currency)
    yield (
        "Cost shock",
        f"all claims and reserves vary by {_share(company.cost_cv)} a year, "
        f"and {_share(company.persistence)} of that lasts",
    )
    if company.other_risk:
        yield "Other risks", f"a standard deviation of {wording.money(company.other_risk, currency)} a year"
    yield "Growth", f"{_share(company.growth)} a year in volume, and {_share(company.inflation)} in prices"
    if company.plan:
        yield "Plan", "; ".join(steps.in_words(step, currency) for step in company.plan)
    yield "Tax", f"{_share(company.tax)} of a profit"
    yield "Dividends", _dividends(company, currency)
    yield "Investments", _investments(company, currency)
    yield "Appetite", appetite.in_full(scenario)
    yield "Horizon", wording.duration(scenario.horizon_or_year, scenario.year)


def cover(treaty: Cover, currency: str, of_line: bool = True) -> str:
    """'80 million xs 6 million EUR, for 2.4 million EUR a year'. A line's layer may be one of several."""
    terms = (
        wording.slip(treaty, currency)
        if of_line and treaty.kind == EXCESS_OF_LOSS
        else wording.terms(treaty, currency, wording.exactly)
    )
    return (
        f"{terms}, {price(treaty, currency, wording.money if of_line else wording.exactly)}"
        + ", in place of the real treaties" * treaty.stands_in
    )


def price(treaty: Cover, currency: str, show: Callable[[float, str], str] = wording.exactly) -> str:
    if treaty.rate_on_line is not None:
        return f"at a rate on line of {_share(treaty.rate_on_line)}"
    if treaty.price is not None:
        return f"for {show(treaty.price, currency)} a year"
    if len(treaty.slide) > 1:
        points = (f"{_share(commission)} at {_share(ratio)}" for ratio, commission in treaty.slide)
        return f"at a commission that slides with the loss ratio: {', '.join(points)}"
    if treaty.slide:
        return f"at a commission of {_share(treaty.slide[0][1])}"
    return f"at a reinsurer's margin of {_share(treaty.loading or 0)}"


def _share(value: float) -> str:
    return f"{wording.digits(100 * value, 4)}%"


def _line(line: Line, currency: str) -> Iterator[Row]:
    premium = f"premium {wording.money(line.premium, currency)} a year, expenses {_share(line.expenses)}"
    if line.premium:
        premium += f", loss ratio {wording.percent(line.claim_rate * line.claim_size.mean / line.premium)}"
    segment = f"; segment {SEGMENTS[line.segment].title.lower()}" if line.segment else ""
    yield f"Line {line.name}", premium + segment
    claims = f"{wording.number(line.claim_rate)} a year, varying by {_share(line.frequency_cv)}"
    yield "  Claims", f"{claims}. {wording.law(line.claim_size, currency)}"
    if line.reserves or line.reserve_cv:
        yield "  Reserves", f"{wording.money(line.reserves, currency)}, varying by {_share(line.reserve_cv)}"
    for treaty in line.reinsurance:
        yield f"  {COVER_NAMES[treaty.kind]}", cover(treaty, currency)
    for quote in line.quotes:
        yield "  Quoted, not in force", cover(quote, currency)


def _dividends(company: Company, currency: str) -> str:
    if company.dividends is None:
        return "none"
    ceiling = company.dividends.ceiling
    above = "" if ceiling is None else f", and all capital above {wording.money(ceiling, currency)}"
    return f"{_share(company.dividends.payout)} of the profit after tax{above}"


def _investments(company: Company, currency: str) -> str:
    if (assets := company.investments) is None:
        return "none"
    returns = f"earning {_share(assets.mean_return)} a year, give or take {_share(assets.volatility)}"
    return f"{wording.money(assets.amount, currency)}, {returns}"
