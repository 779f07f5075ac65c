"""Suspect values in a claim-by-claim scenario."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import Empirical, ExcessOfLoss, Interest, Regimes, Scenario
from ruin_core.decisions.insurer import USUAL_REINSURER_MARGIN
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.wording import exactly, yearly_interest
from ruinboard.workspace.plausibility.suspect import (
    DECIMAL_POINT,
    Correction,
    Suspect,
    as_fraction,
    as_percentage,
    correction,
    in_another_unit,
    out_of_scale,
    reinsurer_margin,
)
from ruinboard.workspace.workspace import Workspace

_MARGIN, _TREATY = "The margin on expected claims", "the treaty"
_LONGEST_PLAN = 50  # A horizon of no more than this was meant in years too.


def suspects(scenario: Scenario) -> list[Suspect]:
    checks = [_typed_margin, _capital, _lists, _treaty]
    if not _is_textbook_case(scenario):
        checks += [_premium_scale, _interest, _pace, _horizon]
    return [suspect for check in checks for suspect in check(scenario)]


def _is_textbook_case(scenario: Scenario) -> bool:
    """One claim a time unit, of size 1 or less, in no currency: its units are not days and money."""
    insurer = as_classical(scenario.model)
    return not scenario.currency and math.isclose(insurer.claim_rate, 1) and insurer.claim_size.mean <= 1


def _set(name: str, value: Any, workspace: Workspace) -> Workspace:
    return workspace.changed(**{name: value})


def _set_margin(margin: float, workspace: Workspace) -> Workspace:
    return workspace.with_loading(margin)


def _is_typed_percentage(margin: float) -> bool:
    """A margin that follows from a premium is seldom a round number; a typed one is."""
    return math.isclose(margin, round(margin, 2), abs_tol=1e-9) and 2 <= round(margin, 2) <= 100


def _typed_margin(scenario: Scenario) -> Iterator[Suspect]:
    margin = round(scenario.model.loading, 11)
    if _is_typed_percentage(margin):
        yield as_percentage("loading", _MARGIN, margin, _set_margin)
    elif math.isclose(margin, round(margin, 2)) and 1.005 < margin < 1.4:
        meant = correction("loading", margin - 1, f"premiums of {wording.percent(margin)} of the claims", _set_margin)
        yield Suspect("loading", margin, f"{_MARGIN} is {wording.percent(margin)}.", (meant,))
    elif margin >= 0.0003 and scenario.currency:
        yield from as_fraction("loading", _MARGIN, margin, 0.003, _set_margin)


def _premium_scale(scenario: Scenario) -> Iterator[Suspect]:
    model, unit = scenario.model, scenario.time_unit
    if not model.expected_income or -0.75 <= model.loading <= 5 or _is_typed_percentage(model.loading):
        return
    income, claims = model.expected_income, model.expected_claims
    likely = [x for x in (in_another_unit(income, claims), income / scenario.year) if 0.7 < x / claims < 2]

    def sets(income: float, workspace: Workspace) -> Workspace:
        return workspace.with_loading(income / claims - 1)

    earned, paid = (wording.yearly(rate, scenario.year, scenario.currency) for rate in (income, claims))
    yield Suspect(
        "premium_rate",
        income,
        f"Premiums are {earned} against claims of {paid}. Check that both rates are per {unit}.",
        tuple(
            correction("premium_rate", x, f"{wording.money(x, scenario.currency)} a {unit}", sets) for x in likely[:1]
        ),
        DECIMAL_POINT,
    )


def _interest(scenario: Scenario) -> Iterator[Suspect]:
    model, unit, year = scenario.model, scenario.time_unit, scenario.year
    if not isinstance(model, Interest):
        return

    def sets(force: float, workspace: Workspace) -> Workspace:
        return workspace.with_model(replace(model, interest=force))

    if model.interest * year > 0.25:
        meant = model.interest / 100 if model.interest >= 1 or unit == "year" else model.interest
        doubt = f"Interest of {wording.percent(model.interest)} a {unit} compounds to"
    elif 1e-4 <= (rate := math.expm1(model.interest * year)) <= 0.001:
        meant, doubt = 100 * rate, "Interest is only"
    else:
        return
    force = float(f"{math.log1p(meant) / year:.4g}")
    fix = replace(
        correction("interest", force, f"{wording.percent(meant)} a year", sets),
        apply=partial(sets, math.log1p(meant) / year),
    )
    yield Suspect("interest", model.interest, f"{doubt} {yearly_interest(model.interest, year)}.", (fix,))


def _capital(scenario: Scenario) -> Iterator[Suspect]:
    capital, currency, claim = scenario.capital, scenario.currency, scenario.model.averages.claim_size
    average = wording.money(claim.mean, currency)
    years = capital / (scenario.model.expected_claims * scenario.year)
    if 0 < capital < claim.mean / 20 or (0 < capital < 1000 and claim.mean > 2000):
        doubt = f"is less than one average claim, {average}"
    elif years > 10 and capital > 2000 * math.sqrt(claim.moment(2)):
        doubt = f"would pay {wording.number(years)} years of claims, which average {average}"
    else:
        return
    # Ruin theory asks for some tens of claims, and a real insurer holds some months of them.
    usual = math.sqrt(30 * claim.mean * max(30 * claim.mean, capital / years / 2))
    suspect = out_of_scale("capital", "", capital, "", usual, currency, partial(_set, "capital"))
    yield replace(suspect, doubt=f"The capital of {exactly(capital, currency)} {doubt}.")


def _lists(scenario: Scenario) -> Iterator[Suspect]:
    model = scenario.model
    holders = [model, *model.states] if isinstance(model, Regimes) else [model]
    laws = [getattr(holder, key, None) for holder in holders for key in ("claim_size", "premium_size")]
    for law in dict.fromkeys(laws):
        if isinstance(law, Empirical) and _is_split_at_thousands(law.values, scenario.capital):
            at = next(at for at in range(1, len(law.values)) if law.values[at] >= 100)
            thousands, rest = map(int, law.values[at - 1 : at + 1])
            doubt = (
                f"The list holds {len(law.values):,} values, average {wording.money(law.mean, scenario.currency)}: "
                f"every comma starts a new value. If {thousands},{rest} is one amount, write {thousands}{rest}."
            )
            yield Suspect("values", f"{thousands},{rest}", doubt)


def _is_split_at_thousands(values: tuple[float, ...], capital: float) -> bool:
    """Whether [12, 500, 18, 250] was typed as [12,500, 18,250]. The part after such a comma has three digits."""
    if len(values) < 2 or values[-1] < 100 or any(value >= 1000 or value % 1 for value in values):
        return False
    short = [at for at, value in enumerate(values) if value < 100]
    if any(values[at + 1] < 100 for at in short):
        return False
    return len(short) >= max(2, len(values) / 3) or capital > 500 * max(values)


def _pace(scenario: Scenario) -> Iterator[Suspect]:
    model, unit, year = scenario.model, scenario.time_unit, scenario.year
    if unit == "year":
        return
    if (rate := model.averages.claim_rate) * year > 3e6:
        doubt = f"{wording.number(rate)} claims a {unit} are {wording.yearly(rate, year)}."
    elif isinstance(model, Regimes) and (leaving := max(map(sum, model.switching))) * year > 365:
        doubt = f"One of the states lasts only {wording.duration(1 / leaving, year)} on average."
    else:
        return

    def in_years(workspace: Workspace) -> Workspace:
        horizon, relabelled = workspace.base.horizon, workspace.with_time_unit("year")
        return relabelled.changed(horizon=horizon) if horizon and horizon <= _LONGEST_PLAN else relabelled

    yield Suspect("time_unit", unit, doubt, (Correction("rates a year", 'set time_unit = "year"', in_years),))


def _horizon(scenario: Scenario) -> Iterator[Suspect]:
    horizon, unit, sets = scenario.horizon, scenario.time_unit, partial(_set, "horizon")
    if unit == "day" and horizon in (1, 2, 3, 5):
        meant = correction("horizon", 365 * horizon, wording.period(horizon, 1), sets)
        yield Suspect("horizon", horizon, f"The horizon is {wording.duration(horizon, scenario.year)}.", (meant,))
    elif unit != "day" and horizon in (360, 365):
        meant = Correction("a year", "leave the horizon out", partial(sets, None))
        yield Suspect("horizon", horizon, f"The horizon is {horizon:g} {unit}s.", (meant,))


def _treaty(scenario: Scenario) -> Iterator[Suspect]:
    treaty, currency, claim = scenario.reinsurance, scenario.currency, scenario.model.averages.claim_size
    if treaty is None:
        return

    def sets(name: str, value: Any, workspace: Workspace) -> Workspace:
        return workspace.changed(reinsurance=replace(treaty, **{name: value}))

    keeps = partial(sets, "retention")
    yield from reinsurer_margin(
        "loading", "", treaty.loading, USUAL_REINSURER_MARGIN, partial(sets, "loading"), _TREATY
    )
    if not isinstance(treaty, ExcessOfLoss):
        yield from as_fraction("retention", "The share kept", treaty.retention, 0.01, keeps, _TREATY)
    elif treaty.retention < claim.mean / 10 and claim.cdf(treaty.retention) < 0.25:
        beside = f"claims that average {wording.money(claim.mean, currency)}. This retention is an amount, not a share"
        yield out_of_scale(
            "retention", "Kept of each claim", treaty.retention, beside, 10 * claim.mean, currency, keeps, _TREATY
        )
    elif treaty.limit and treaty.limit < treaty.retention / 200:
        beside, pays = f"a retention of {wording.money(treaty.retention, currency)}", partial(sets, "limit")
        yield out_of_scale(
            "limit", "The treaty's limit", treaty.limit, beside, treaty.retention, currency, pays, _TREATY
        )
