"""A company's assumptions in words."""

from collections.abc import Callable, Iterator

from ruin_core import Company, Cover, Line, Scenario
from ruin_core.company import SEGMENTS
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.company import requirement, steps
from ruinboard.content.models.rows import Row, sizes
from ruinboard.wording import COVER_NAMES

Show = Callable[[float, str], str]

TITLE = "Whole company"
ASSUMES = "Lines of business with expenses, bad years, reserves, treaties and investments, over a plan of years."


def in_words(scenario: Scenario[Company], brief: bool = False) -> Iterator[Row]:
    """As typed; or `brief`, in three digits, without treaties or the laws' parameters, and each row by itself."""
    show: Show = wording.money if brief else wording.exactly
    company, currency = scenario.model, scenario.currency
    yield "Capital", show(scenario.capital, currency)
    if company.requirement is None:
        yield "Requirement", "worked out by the standard formula"
    else:
        yield "Requirement", show(company.requirement, currency)
    parts = {requirement.PARTS[key].lower(): amount for key, amount in company.filed.entered.items()}
    if parts := parts | ({} if company.filed.floor is None else {"legal floor": company.filed.floor}):
        yield (
            "Entered parts",
            "; ".join(f"{name} {show(amount, currency)}" for name, amount in parts.items()),
        )
    for line in company.lines:
        yield from _line(line, currency, show, brief)
    yield (
        "Cost shock",
        f"all claims and reserves vary by {_share(company.cost_cv)} a year, "
        f"and {_share(company.persistence)} of that lasts",
    )
    if company.other_risk:
        yield "Other risks", f"a standard deviation of {show(company.other_risk, currency)} a year"
    yield "Growth", f"{_share(company.growth)} a year in volume, and {_share(company.inflation)} in prices"
    if company.plan:
        yield "Plan", "; ".join(steps.in_words(step, currency) for step in company.plan)
    yield "Tax", f"{_share(company.tax)} of a profit"
    yield "Dividends", _dividends(company, currency, show)
    yield "Investments", _investments(company, currency, show)
    yield "Appetite", appetite.in_full(scenario)
    yield "Horizon", wording.duration(scenario.horizon_or_year, scenario.year)


def cover(treaty: Cover, currency: str, show: Show, in_tower: bool) -> str:
    """'keeps the first 1,000,000 EUR of each claim, for 600,000 EUR a year'. Of a tower's layer, as on a slip."""
    terms = (wording.slip if in_tower and treaty.kind == EXCESS_OF_LOSS else wording.terms)(treaty, currency, show)
    return f"{terms}, {price(treaty, currency, show)}" + ", in place of the real treaties" * treaty.stands_in


def price(treaty: Cover, currency: str, show: Show = wording.money) -> str:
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
    return f"{wording.digits(100 * value, 6)}%"


def _line(line: Line, currency: str, show: Show, brief: bool) -> Iterator[Row]:
    premium = f"premium {show(line.premium, currency)} a year, expenses {_share(line.expenses)}"
    if line.premium:
        premium += f", loss ratio {wording.percent(line.claim_rate * line.claim_size.mean / line.premium)}"
    segment = f"; segment {SEGMENTS[line.segment].title.lower()}" if line.segment else ""
    yield f"Line {line.name}", premium + segment
    claims = f"{show(line.claim_rate, '')} a year, varying by {_share(line.frequency_cv)}"
    parts = [("Claims", f"{claims}. {(wording.law if brief else sizes)(line.claim_size, currency)}")]
    if line.reserves or line.reserve_cv:
        parts.append(("Reserves", f"{show(line.reserves, currency)}, varying by {_share(line.reserve_cv)}"))
    if not brief:
        parts += [(COVER_NAMES[x.kind], cover(x, currency, show, len(line.layers) > 1)) for x in line.reinsurance]
    parts += [("Quoted, not in force", cover(quote, currency, show, True)) for quote in line.quotes]
    for label, words in parts:
        yield f"Line {line.name}: {label.lower()}" if brief else f"  {label}", words


def _dividends(company: Company, currency: str, show: Show) -> str:
    if company.dividends is None:
        return "none"
    ceiling = company.dividends.ceiling
    above = "" if ceiling is None else f", and all capital above {show(ceiling, currency)}"
    return f"{_share(company.dividends.payout)} of the profit after tax{above}"


def _investments(company: Company, currency: str, show: Show) -> str:
    if (assets := company.investments) is None:
        return "none"
    returns = f"earning {_share(assets.mean_return)} a year, give or take {_share(assets.volatility)}"
    return f"{show(assets.amount, currency)}, {returns}"
