"""A scenario read back in words, so that whoever typed it can see what was understood."""

import math
from collections.abc import Iterator

from ruin_core import Dependent, Empirical, Interest, Law, Regimes, Renewal, Saturating, Scenario
from ruinboard import wording

Line = tuple[str, str]

_MOST_VALUES_LISTED = 8
_INCOME_CURVES = {"log": "ln(1 + t)", "sqrt": "the square root of t"}


def in_words(scenario: Scenario) -> list[Line]:
    """Each assumption under its heading. The capital and the limit keep every digit; rates are also by the year."""
    model, currency, year = scenario.model, scenario.currency, scenario.year
    premiums, claims = (wording.yearly(rate, year, currency) for rate in (model.expected_income, model.expected_claims))
    lines = [
        ("Capital", exactly(scenario.capital, currency)),
        ("Premiums", f"{premiums}: a margin of {wording.percent(model.loading)} on expected claims of {claims}"),
        *_income(scenario),
        *_claims(scenario),
    ]
    cover = "none"
    if treaty := scenario.reinsurance:
        cover = f"{wording.treaty(treaty, currency)}, at a reinsurer's margin of {wording.percent(treaty.loading)}"
    return [
        *lines,
        ("Reinsurance", cover),
        ("Limit", f"a chance of ruin of {exactly(100 * scenario.target)}% is accepted"),
        ("Horizon", wording.duration(scenario.horizon_or_year, year)),
    ]


def exactly(value: float, unit: str = "") -> str:
    return f"{wording.digits(value, 10)} {unit}".rstrip()


def yearly_interest(force: float, year: float) -> str:
    growth = force * year
    return f"{wording.percent(math.expm1(growth))} a year" if growth < math.log(101) else "over 10,000% a year"


def _income(scenario: Scenario) -> Iterator[Line]:
    model, currency, unit = scenario.model, scenario.currency, scenario.time_unit
    rate = f"{wording.digits(model.premium_rate, 6)} {currency}".rstrip()
    if isinstance(model, Saturating):
        yield "Income", f"{rate} times {_INCOME_CURVES[model.income]}, t {unit}s after the last claim"
    else:
        yield "Steady income", f"{rate} a {unit}"
    if arrivals := getattr(model, "premium_arrival_rate", None):
        yield "Payments", _rate(arrivals, scenario)
    if size := getattr(model, "premium_size", None):
        yield "Payment sizes", _law(size, currency)
    if isinstance(model, Interest):
        force = f"{wording.percent(model.interest)} a {unit}"
        yield "Interest", f"a force of {force}, which compounds to {yearly_interest(model.interest, scenario.year)}"


def _claims(scenario: Scenario) -> Iterator[Line]:
    model = scenario.model
    if isinstance(model, Regimes):
        yield from _states(scenario, model)
        return
    yield "Claims", _rate(model.insurer.claim_rate, scenario)
    yield "Claim sizes", _law(getattr(model, "claim_size", None) or model.insurer.claim_size, scenario.currency)
    if isinstance(model, Renewal | Saturating):
        yield "Between claims", _waits(model.waits, scenario.year)
    if isinstance(model, Dependent):
        yield from _environments(scenario, model)


def _states(scenario: Scenario, model: Regimes) -> Iterator[Line]:
    for state, rates in zip(model.states, model.switching, strict=True):
        spell = wording.duration(1 / sum(rates), scenario.year)
        exits = [(to.name, rate / sum(rates)) for to, rate in zip(model.states, rates, strict=True) if rate]
        following = " or ".join(f"{name} ({wording.percent(share)})" if share < 1 else name for name, share in exits)
        yield f"State {state.name}", f"lasts {spell} on average, then {following}"
        yield "  Claims", _rate(state.claim_rate, scenario)
        yield "  Claim sizes", _law(state.claim_size, scenario.currency)
    named = model.start in (state.name for state in model.states)
    yield "Starts in", model.start if named else "any state, by its long-run share"


def _environments(scenario: Scenario, model: Dependent) -> Iterator[Line]:
    for number, row in enumerate(model.environments or (), 1):
        claims, payments = _rate(row.claim_rate, scenario), _rate(row.premium_arrival_rate, scenario)
        yield f"Environment {number}", f"chance {wording.percent(row.weight)}; claims {claims}; payments {payments}"
    if drawn := model.intensities:
        yield "Payments", _rate(drawn.premium_arrival_rate, scenario)
        spreads = f"claims by {wording.percent(drawn.claim_cv)}, payments by {wording.percent(drawn.premium_cv)}"
        yield "Rates vary", f"{spreads}, with a correlation of {exactly(drawn.correlation)}"


def _rate(rate: float, scenario: Scenario) -> str:
    typed = f"{wording.digits(rate, 7)} a {scenario.time_unit}"
    return typed if scenario.year == 1 else f"{typed}, or {wording.yearly(rate, scenario.year)}"


def _law(law: Law, unit: str) -> str:
    if not isinstance(law, Empirical):
        return wording.law(law, unit)
    count = len(law.values)
    if count <= _MOST_VALUES_LISTED:
        seen = "; ".join(map(exactly, law.values))
    else:
        seen = f"from {exactly(min(law.values))} to {exactly(max(law.values))}"
    return f"Empirical, {count:,} value{'s' * (count > 1)}, average {wording.money(law.mean, unit)} ({seen})"


def _waits(law: Law, year: float) -> str:
    spread = wording.duration(math.sqrt(law.variance), year)
    return f"{wording.LAW_NAMES[law.name]}, average {wording.duration(law.mean, year)}, standard deviation {spread}"
