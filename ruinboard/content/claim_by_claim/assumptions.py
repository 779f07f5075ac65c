"""A scenario read back in words: what `run` understood, and what a pack assumed."""

from collections.abc import Iterator
from dataclasses import fields

from ruin_core import Scenario
from ruinboard import wording
from ruinboard.content import ruin
from ruinboard.content.models import rows
from ruinboard.content.models.rows import Row
from ruinboard.content.models.specs import SPECS


def in_words(scenario: Scenario) -> list[Row]:
    model, currency, year = scenario.model, scenario.currency, scenario.year
    premiums, claims = (wording.yearly(rate, year, currency) for rate in (model.expected_income, model.expected_claims))
    cover = "none"
    if treaty := scenario.reinsurance:
        cover = f"{wording.treaty(treaty, currency)}, at a reinsurer's margin of {wording.percent(treaty.loading)}"
    return [
        ("Capital", wording.exactly(scenario.capital, currency)),
        ("Premiums", f"{premiums}: a margin of {wording.percent(model.loading)} on expected claims of {claims}"),
        *_fields(scenario),
        ("Reinsurance", cover),
        ("Limit", f"a chance of ruin of {wording.exactly(100 * scenario.target)}%{ruin.span(scenario)} is accepted"),
        ("Horizon", wording.duration(scenario.horizon_or_year, year)),
    ]


def _fields(scenario: Scenario) -> Iterator[Row]:
    """Every field of the model. One that its spec does not word still shows, under its key."""
    model = scenario.model
    worded = {**rows.SHARED, **SPECS[model.name].rows}
    given = {field.name: value for field in fields(model) if (value := getattr(model, field.name)) is not None}
    for name, describe in worded.items():
        if name in given:
            yield from describe(scenario, given[name])
    for name in given:
        if name not in worded:
            yield name.replace("_", " ").capitalize(), rows.plain(given[name])
