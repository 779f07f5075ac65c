"""The inputs that are folded away below the sliders."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ruin_core import InvalidInput, Law
from ruin_core.decisions.calculator import MOST_SEED, PATH_CHOICES
from ruinboard import wording
from ruinboard.content import ranges, reshaping
from ruinboard.site import inputs, layout
from ruinboard.site.company import plan_editor
from ruinboard.site.editors import law_editor, treaty_editor
from ruinboard.site.session import state

Fold = tuple[str, Callable[[], None], str]  # its title, content and key

_LIMIT_SPANS = {"ever": "Ruin ever", "horizon": "Ruin within the horizon"}
_REST_OF_APPETITE = (
    ("breach_limit", "Accepted chance of falling below the requirement (%)", 0.005, 0.25, 0.005),
    ("target_ratio", "Target solvency ratio (%)", 1.0, 3.0, 0.05),
)
_TIME_UNITS = {unit: unit.capitalize() for unit in ("day", "week", "month", "year")}


def _set_claims(**changes: Any) -> None:
    """The premium follows, so that the margin stays."""
    insurer = state.workspace().insurer
    state.store_model(replace(insurer, **changes).with_loading(insurer.loading))


def _set_claim_sizes(law: Law) -> None:
    insurer = state.workspace().insurer
    _set_claims(claim_size=law, claim_rate=insurer.claim_rate * reshaping.change_in_count(insurer.claim_size, law))


def _set_premium(premium: float) -> None:
    workspace = state.workspace()
    state.store(workspace.with_loading(premium / workspace.insurer.expected_claims - 1))


def _claims() -> None:
    base, insurer = state.workspace().base, state.workspace().insurer
    inputs.amount(
        f"Claims a {base.time_unit}",
        insurer.claim_rate,
        key="claim_rate",
        on_change=lambda rate: _set_claims(claim_rate=rate),
    )
    law_editor.edit(
        "Claim sizes",
        insurer.claim_size,
        key="size",
        on_change=_set_claim_sizes,
        latest=lambda: state.workspace().insurer.claim_size,
        unit=base.currency,
        average=ranges.titled("Average claim", base.currency),
    )
    inputs.number(
        ranges.titled(f"Premium a {base.time_unit}, net of expenses", base.currency),
        insurer.premium_rate,
        key="premium",
        on_change=_set_premium,
    )
    layout.note(
        f"Premiums bring in {wording.yearly(insurer.expected_income, base.year, base.currency)}; claims cost "
        f"{wording.money(insurer.expected_claims * base.year, base.currency)}. "
        "When you change the claims, the premium follows and the margin stays."
    )


def _set_appetite(key: str, value: float) -> None:
    state.change(**{key: value})


def _accepted_ruin() -> None:
    inputs.slider(
        "Accepted chance of ruin (%)",
        state.workspace().base.target,
        0.0005,
        0.05,
        step=0.0005,
        percent=True,
        key="target",
        on_change=lambda target: state.change(target=target),
    )


def _appetite() -> None:
    _accepted_ruin()
    base = state.workspace().base
    for key, label, low, high, step in _REST_OF_APPETITE:
        change = partial(_set_appetite, key)
        inputs.slider(label, getattr(base, key), low, high, step=step, percent=True, key=key, on_change=change)
    years = state.workspace().company_scenario().horizon_or_year
    set_years = plan_editor.set_years
    inputs.slider("Horizon (whole years)", years, 1, 10, step=1, is_time=True, key="years", on_change=set_years)
    layout.note("Both chances are within this horizon. The target holds today, and on average at each year’s end.")


def _limit() -> None:
    _accepted_ruin()
    base = state.workspace().base
    inputs.choice(
        "The limit applies to",
        base.limit_applies,
        _LIMIT_SPANS,
        key="limit_applies",
        on_change=lambda span: state.change(limit_applies=span),
    )
    inputs.slider(
        "Horizon (years)",
        base.horizon_or_year / base.year,
        0.25,
        20,
        step=0.25,
        is_time=True,
        key="horizon",
        on_change=lambda years: state.change(horizon=years * state.workspace().base.year),
    )


def _names() -> None:
    base = state.workspace().base
    inputs.text("Name", base.name, key="name", on_change=lambda name: state.change(name=name))
    inputs.text("Currency", base.currency, key="currency", on_change=lambda unit: state.change(currency=unit))


def _names_of_company() -> None:
    _names()
    layout.note("A company is planned in years. Changing the currency converts nothing.")


def _names_and_time_unit() -> None:
    _names()
    inputs.choice(
        "Time unit",
        state.workspace().base.time_unit,
        _TIME_UNITS,
        key="time_unit",
        on_change=lambda unit: state.store(state.workspace().with_time_unit(unit)),
    )
    layout.note(
        "Currency and time unit say what the numbers mean. Changing them converts nothing, and what is given in years "
        "stays."
    )


def _sampling() -> None:
    def sets(name: str, value: object) -> None:
        changes: dict[str, Any] = {name: value}
        state.update(sampling=replace(state.sampling(), **changes))

    def set_seed(seed: float) -> None:
        if not (seed.is_integer() and 0 <= seed <= MOST_SEED):
            raise InvalidInput(f"Give a whole number from 0 to {MOST_SEED:,}.")
        sets("seed", int(seed))

    sampling = state.sampling()
    counts = {count: f"{count:,}" for count in sorted({*PATH_CHOICES, sampling.paths})}
    inputs.choice("Paths", sampling.paths, counts, key="paths", on_change=partial(sets, "paths"))
    inputs.number("Random seed", sampling.seed, key="seed", on_change=set_seed)
    inputs.toggle(
        "Importance sampling",
        sampling.importance_sampling,
        key="importance_sampling",
        on_change=partial(sets, "importance_sampling"),
    )
    layout.note("Importance sampling steers paths towards ruin and corrects for it, so that rare ruin is measured too.")


OF_MODEL: list[Fold] = [
    ("Claims and premium", _claims, "fold_claims"),
    ("Limit and horizon", _limit, "fold_limit"),
    ("Reinsurance", treaty_editor.edit, "fold_treaty"),
    ("Name and units", _names_and_time_unit, "fold_names"),
    ("Simulation", _sampling, "fold_sampling"),
]
# Its claims and treaties are on its own page, line by line.
OF_COMPANY: list[Fold] = [
    ("Risk appetite and horizon", _appetite, "fold_limit"),
    ("Name and units", _names_of_company, "fold_names"),
    ("Simulation", _sampling, "fold_sampling"),
]
