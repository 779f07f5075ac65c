"""What is valid in a scenario but probably not what was meant. Each warning says what to write instead."""

import math
from collections.abc import Iterator
from typing import Any

from ruin_core import Company, Empirical, ExcessOfLoss, Interest, Regimes, Scenario
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.wording import exactly, yearly_interest

_DECIMAL_POINT = "A point is a decimal point, so 500.000 is 500; and all amounts must be in one unit."
_SET_THE_UNIT = 'If your rates are per year, set time_unit = "year".'


def likely_slips(scenario: Scenario[Any]) -> list[str]:
    """Plain-text warnings; none for a scenario that looks like an insurer or a textbook case."""
    if isinstance(scenario.model, Company):
        return [*_target(scenario), *_company(scenario)]
    checks = [_typed_margin, _target, _capital, _lists, _treaty]
    if not _is_textbook_case(scenario):
        checks += [_premium_scale, _interest, _pace, _horizon]
    return [warning for check in checks for warning in check(scenario)]


def _is_textbook_case(scenario: Scenario) -> bool:
    """One claim a time unit, of size 1 or less, in no currency: its units are not days and money."""
    insurer = as_classical(scenario.model)
    return not scenario.currency and math.isclose(insurer.claim_rate, 1) and insurer.claim_size.mean <= 1


def _is_typed_percentage(margin: float) -> bool:
    """A margin that follows from a premium is seldom a round number; a typed one is."""
    return math.isclose(margin, round(margin, 2), abs_tol=1e-9) and 2 <= round(margin, 2) <= 100


def _typed_margin(scenario: Scenario) -> Iterator[str]:
    margin = scenario.model.loading
    said = f"The margin on expected claims is {wording.percent(margin)}."
    if _is_typed_percentage(margin):
        yield f"{said} For {exactly(margin)}%, write loading = {exactly(margin / 100)}."
    elif math.isclose(margin, round(margin, 2)) and 1.005 < margin < 1.4:
        yield f"{said} For premiums of {wording.percent(margin)} of the claims, write loading = {margin - 1:.2g}."


def _premium_scale(scenario: Scenario) -> Iterator[str]:
    model = scenario.model
    if model.expected_income and not -0.75 <= model.loading <= 5 and not _is_typed_percentage(model.loading):
        premiums, claims = (
            wording.yearly(rate, scenario.year, scenario.currency)
            for rate in (model.expected_income, model.expected_claims)
        )
        yield (
            f"Premiums are {premiums} against claims of {claims}. "
            f"Check that both rates are per {scenario.time_unit}. {_DECIMAL_POINT}"
        )


def _target(scenario: Scenario) -> Iterator[str]:
    target = scenario.target
    said = f"The limit accepts a chance of ruin of {exactly(100 * target)}%."
    if target > 0.5:
        yield f"{said} To be {exactly(100 * target)}% safe, write target = {exactly(1 - target)}."
    elif target > 0.2:
        yield f"{said} For {exactly(target)}%, write target = {exactly(target / 100)}."


def _interest(scenario: Scenario) -> Iterator[str]:
    model, unit, year = scenario.model, scenario.time_unit, scenario.year
    if not isinstance(model, Interest) or model.interest * year <= 0.25:
        return
    meant = model.interest / 100 if model.interest >= 1 or unit == "year" else model.interest
    yield (
        f"Interest of {wording.percent(model.interest)} a {unit} compounds to {yearly_interest(model.interest, year)}. "
        f"For {wording.percent(meant)} a year, write interest = {wording.digits(math.log1p(meant) / year, 4)}."
    )


def _capital(scenario: Scenario) -> Iterator[str]:
    capital, currency, claim = scenario.capital, scenario.currency, scenario.model.averages.claim_size
    said, average = f"The capital of {exactly(capital, currency)}", wording.money(claim.mean, currency)
    years = capital / (scenario.model.expected_claims * scenario.year)
    if 0 < capital < claim.mean / 20 or (0 < capital < 1000 and claim.mean > 2000):
        yield f"{said} is less than one average claim, {average}. {_DECIMAL_POINT}"
    elif years > 10 and capital > 2000 * math.sqrt(claim.moment(2)):
        yield f"{said} would pay {wording.number(years)} years of claims, which average {average}. {_DECIMAL_POINT}"


def _lists(scenario: Scenario) -> Iterator[str]:
    model = scenario.model
    holders = [model, *model.states] if isinstance(model, Regimes) else [model]
    laws = [getattr(holder, key, None) for holder in holders for key in ("claim_size", "premium_size")]
    for law in dict.fromkeys(laws):
        if isinstance(law, Empirical) and _is_split_at_thousands(law.values, scenario.capital):
            at = next(at for at in range(1, len(law.values)) if law.values[at] >= 100)
            thousands, rest = map(int, law.values[at - 1 : at + 1])
            yield (
                f"The list holds {len(law.values):,} values, average {wording.money(law.mean, scenario.currency)}: "
                f"every comma starts a new value. If {thousands},{rest} is one amount, write {thousands}{rest}."
            )


def _is_split_at_thousands(values: tuple[float, ...], capital: float) -> bool:
    """Whether [12, 500, 18, 250] was typed as [12,500, 18,250]. The part after such a comma has three digits."""
    if len(values) < 2 or values[-1] < 100 or any(value >= 1000 or value % 1 for value in values):
        return False
    short = [at for at, value in enumerate(values) if value < 100]
    if any(values[at + 1] < 100 for at in short):
        return False
    return len(short) >= max(2, len(values) / 3) or capital > 500 * max(values)


def _pace(scenario: Scenario) -> Iterator[str]:
    model, unit, year = scenario.model, scenario.time_unit, scenario.year
    if unit == "year":
        return
    if (rate := model.averages.claim_rate) * year > 3e6:
        yield f"{wording.number(rate)} claims a {unit} are {wording.yearly(rate, year)}. {_SET_THE_UNIT}"
    elif isinstance(model, Regimes) and (leaving := max(map(sum, model.switching))) * year > 365:
        yield f"One of the states lasts only {wording.duration(1 / leaving, year)} on average. {_SET_THE_UNIT}"


def _horizon(scenario: Scenario) -> Iterator[str]:
    horizon, unit = scenario.horizon, scenario.time_unit
    if unit == "day" and horizon in (1, 2, 3, 5):
        said = f"The horizon is {wording.duration(horizon, scenario.year)}."
        yield f"{said} For {wording.period(horizon, 1)}, write horizon = {365 * horizon:g}."
    elif unit != "day" and horizon in (360, 365):
        said = f"The horizon is {horizon:g} {unit}s."
        yield f"{said} For a year, leave the horizon out."


def _treaty(scenario: Scenario) -> Iterator[str]:
    treaty, currency = scenario.reinsurance, scenario.currency
    if treaty and treaty.loading >= 5:
        yield (
            f"The reinsurer's margin is {wording.percent(treaty.loading)}. "
            f"For {exactly(treaty.loading)}%, write loading = {exactly(treaty.loading / 100)} in the treaty."
        )
    if isinstance(treaty, ExcessOfLoss):
        claim = scenario.model.averages.claim_size
        if treaty.retention < claim.mean / 10 and claim.cdf(treaty.retention) < 0.25:
            yield (
                f"The treaty keeps the first {exactly(treaty.retention, currency)} of each claim, and claims average "
                f"{wording.money(claim.mean, currency)}. This retention is an amount, not a share. {_DECIMAL_POINT}"
            )


def _company(scenario: Scenario[Company]) -> Iterator[str]:
    company, currency = scenario.model, scenario.currency
    for line in company.lines:
        claims = line.claim_rate * line.claim_size.mean
        if line.premium and not 0.1 <= claims / line.premium <= 3:
            premium, cost = (wording.money(amount, currency) for amount in (line.premium, claims))
            yield f"The line {line.name} has a premium of {premium} against claims of {cost} a year. {_DECIMAL_POINT}"
    premiums = sum(line.premium for line in company.lines)
    if scenario.capital and premiums and not 0.002 <= scenario.capital / premiums <= 100:
        held, written = exactly(scenario.capital, currency), wording.money(premiums, currency)
        yield f"The capital of {held} is out of scale with premiums of {written} a year. {_DECIMAL_POINT}"
