"""The last page of a report: what was assumed, and how each figure was found."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

from ruin_core import Dependent, Law, Regimes, RuinError, Scenario
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import compare, figures
from ruinboard.content.figures import Sampling, Table
from ruinboard.content.findings import Finding
from ruinboard.report.document import Section

Row = tuple[str, str]

_MOST_VALUES_LISTED = 10
_INCOME_CURVES = {
    "log": "logarithm of 1 + the time since the last claim",
    "sqrt": "square root of the time since the last claim",
}


def sections(scenario: Scenario, outcomes: Mapping[str, Whole | RuinError], sampling: Sampling) -> list[Section]:
    simulated = (
        f"Simulations use seed {sampling.seed} and up to {sampling.paths:,} paths, so the same scenario gives the same "
        "figures again. In the charts, lines are theory, dashed lines are approximations, and dots are simulations "
        "with their 95% intervals."
    )
    assumed = Finding(tables=[Table(("Assumption", "Value"), list(_rows(scenario)))], notes=[figures.MEANING_OF_RUIN])
    found = Finding(tables=[figures.method_table(scenario, outcomes)], notes=[simulated, figures.SOLVENCY_CAVEAT])
    return [Section(assumed, title="Assumptions and method"), Section(found, "How each figure was found")]


def _rows(scenario: Scenario) -> Iterator[Row]:
    model, currency, year = scenario.model, scenario.currency, scenario.year
    yield "Model", f"{wording.MODEL_NAMES[model.name]}. {compare.ASSUMPTIONS[model.name]}"
    yield "Starting capital", f"{_exact(scenario.capital)} {currency}"
    yield (
        "Expected premiums",
        f"{wording.yearly(model.expected_income, year, currency)}, a margin of {wording.percent(model.loading)}",
    )
    yield "Expected claims", wording.yearly(model.expected_claims, year, currency)
    for field in fields(model):
        if (value := getattr(model, field.name)) is not None:
            yield from _parameter(scenario, field.name, value)
    if isinstance(model, Regimes):
        yield from _states(scenario, model)
    if isinstance(model, Dependent):
        yield from _environments(scenario, model)
    if treaty := scenario.reinsurance:
        terms = wording.treaty(treaty, currency)
        yield (
            "Reinsurance",
            f"{terms[0].upper()}{terms[1:]}, at a reinsurer's margin of {wording.percent(treaty.loading)}",
        )
    horizon = wording.duration(scenario.horizon_or_year, year)
    yield (
        "Limit and horizon",
        f"A {wording.percent(scenario.target)} chance of ruin is accepted; the horizon is {horizon}",
    )


def _parameter(scenario: Scenario, name: str, value: Any) -> Iterator[Row]:
    unit, currency = scenario.time_unit, scenario.currency
    match name:
        case "premium_rate":
            yield "Premium rate", f"{_exact(value)} {currency} a {unit}"
        case "claim_rate" | "premium_arrival_rate":
            yield "Claims" if name == "claim_rate" else "Premium payments", f"{_exact(value)} a {unit}, at random times"
        case "claim_size" | "premium_size":
            yield "Claim sizes" if name == "claim_size" else "Payment sizes", _law(value, currency)
        case "waits":
            yield "Time between claims", _law(value, f"{unit}s")
        case "interest":
            yearly = math.expm1(min(value * scenario.year, 700))
            yield "Interest", f"{wording.percent(yearly)} a year (a force of {_exact(value)} a {unit})"
        case "income":
            yield "Income", f"The premium rate times the {_INCOME_CURVES[value]}, in {unit}s"


def _states(scenario: Scenario, model: Regimes) -> Iterator[Row]:
    for state, rates in zip(model.states, model.switching, strict=True):
        exits = [f"to {to.name} {_exact(rate)}" for to, rate in zip(model.states, rates, strict=True) if rate]
        claims = (
            f"{_exact(state.claim_rate)} claims a {scenario.time_unit}. {_law(state.claim_size, scenario.currency)}"
        )
        yield f"State: {state.name}", f"{claims}. Switches a {scenario.time_unit}: {', '.join(exits)}"
    yield (
        "Starts in",
        model.start if model.start in (state.name for state in model.states) else "Any state, by its long-run share",
    )


def _environments(scenario: Scenario, model: Dependent) -> Iterator[Row]:
    per = f"a {scenario.time_unit}"
    for number, row in enumerate(model.environments or (), 1):
        rates = f"{_exact(row.claim_rate)} claims and {_exact(row.premium_arrival_rate)} payments {per}"
        yield f"Environment {number}", f"Chance {wording.percent(row.weight)}: {rates}"
    if drawn := model.intensities:
        yield "Claim rate", f"Gamma, average {_exact(drawn.claim_rate)} {per}, spread {wording.percent(drawn.claim_cv)}"
        yield (
            "Payment rate",
            f"Gamma, average {_exact(drawn.premium_arrival_rate)} {per}, spread {wording.percent(drawn.premium_cv)}",
        )
        yield "Their correlation", f"{_exact(drawn.correlation)} (Gaussian copula)"


def _law(law: Law, unit: str) -> str:
    def shown(value: float | tuple[float, ...]) -> str:
        if not isinstance(value, tuple):
            return _exact(value)
        return " / ".join(map(_exact, value)) if len(value) <= _MOST_VALUES_LISTED else f"({len(value):,} observed)"

    parameters: Any = law
    listed = "; ".join(f"{field.name} {shown(getattr(law, field.name))}" for field in fields(parameters))
    return f"{wording.law(law, unit)} ({listed})"


def _exact(value: float) -> str:
    return wording.digits(value, 9)
