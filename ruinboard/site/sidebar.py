"""The one insurer that every page describes."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ruin_core import Company, InvalidInput, Law
from ruin_core.decisions.calculator import MOST_SEED, PATH_CHOICES
from ruin_core.results import caught
from ruinboard import wording
from ruinboard.content import ranges, reshaping
from ruinboard.content.company import rows
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.models.specs import TITLES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site import files, inputs, layout
from ruinboard.site.catalogue import COMPANY, SUMMARY, Entry
from ruinboard.site.company import editing, plan_editor, report_form, scale
from ruinboard.site.editors import law_editor, treaty_editor
from ruinboard.site.session import state

_MODELS = {**TITLES, Company.name: rows.TITLE}
_LIMIT_SPANS = {"ever": "Ruin ever", "horizon": "Ruin within the horizon"}
_REST_OF_APPETITE = (
    ("breach_limit", "Accepted chance of falling below the requirement (%)", 0.005, 0.25, 0.005),
    ("target_ratio", "Target solvency ratio (%)", 1.0, 3.0, 0.05),
)
_TIME_UNITS = {unit: unit.capitalize() for unit in ("day", "week", "month", "year")}


def show(entry: Entry) -> None:
    workspace = state.workspace()
    planned = entry == COMPANY or workspace.uses_company
    st.header(wording.markdown(workspace.base.name or "Your insurer"), anchor=False)
    if entry == SUMMARY and workspace.base.name == POLISH_INSURER.name and not workspace.company:
        _ways_in()
    capital_slider(entry)
    margin_slider(entry)
    # On a model's page it is the way to set the company aside.
    if entry != COMPANY and (entry.model is None or workspace.uses_company):
        inputs.choice("Model", workspace.board_model, _MODELS, key="board_model", on_change=_set_model)
    with st.container(gap="xsmall"):
        if not planned:  # A company's are on its own page, line by line.
            layout.fold("Claims and premium", _claims, "fold_claims")
        layout.fold(
            "Risk appetite and horizon" if planned else "Limit and horizon", partial(_limit, planned), "fold_limit"
        )
        if not planned:
            layout.fold("Reinsurance", treaty_editor.edit, "fold_treaty")
        layout.fold("Name and units", partial(_names, planned), "fold_names")
        layout.fold("Simulation", _sampling, "fold_sampling")
        layout.fold("Examples, open and save", partial(files.show, entry.saves), "fold_files")
    inputs.button("Present", key="present", on_click=partial(state.present, True), icon=":material/slideshow:")


def _ways_in() -> None:
    with st.container(key="ways_in", gap="xsmall"):
        layout.note("A textbook case: move its sliders. Or:")
        inputs.button("Start from your filing", key="start_filing", on_click=report_form.start, type="primary")
        inputs.button("Open an example company", key="start_example", on_click=partial(state.load, MUTUAL))


def _shows_company(entry: Entry) -> bool:
    return entry == COMPANY or (entry.model is None and state.workspace().uses_company)


def capital_slider(entry: Entry) -> None:
    workspace = state.workspace()
    base, planned = workspace.base, entry == COMPANY or workspace.uses_company
    inputs.slider(
        ranges.titled("Starting capital", base.currency),
        base.capital,
        0,
        scale.ample_capital(workspace.company_scenario().model) if planned else ranges.capital_scale(base.model),
        key="capital",
        on_change=lambda capital: state.change(capital=capital),
    )


def margin_slider(entry: Entry) -> None:
    workspace, of_company = state.workspace(), _shows_company(entry)

    def set_margin(margin: float) -> None:
        latest = state.workspace()
        editing.store(latest.with_company_loading(margin) if of_company else latest.with_loading(margin))

    margin = caught(lambda: workspace.company_scenario().model.loading) if of_company else workspace.insurer.loading
    if not isinstance(margin, float):
        layout.note(f"The safety margin cannot be worked out. {margin}")
        return
    if workspace.uses_company and not math.isclose(margin, round(margin, 6)):
        margin = round(margin, 4)  # It comes from the accounts and was not typed, so its digits go on and on.
    label = "Safety margin on expected claims (%)"
    inputs.slider(label, margin, -0.2, 0.6, step=0.005, percent=True, key="margin", on_change=set_margin)
    if of_company or workspace.uses_company:
        basis = "both after reinsurance" if of_company else "here before reinsurance"
        layout.note(f"Premiums net of expenses over expected claims, {basis}. It moves every line’s premium.")


def _set_model(name: str) -> None:
    editing.store(state.workspace().with_board_model(name))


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


def _limit(planned: bool) -> None:
    base = state.workspace().base
    inputs.slider(
        "Accepted chance of ruin (%)",
        base.target,
        0.0005,
        0.05,
        step=0.0005,
        percent=True,
        key="target",
        on_change=lambda target: state.change(target=target),
    )
    if planned:
        for key, label, low, high, step in _REST_OF_APPETITE:
            change = partial(_set_appetite, key)
            inputs.slider(label, getattr(base, key), low, high, step=step, percent=True, key=key, on_change=change)
        years = state.workspace().company_scenario().horizon_or_year
        set_years = plan_editor.set_years
        inputs.slider("Horizon (whole years)", years, 1, 10, step=1, is_time=True, key="years", on_change=set_years)
        layout.note("Both chances are within this horizon. The target holds today, and on average at each year’s end.")
        return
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


def _names(planned: bool) -> None:
    base = state.workspace().base
    inputs.text("Name", base.name, key="name", on_change=lambda name: state.change(name=name))
    inputs.text("Currency", base.currency, key="currency", on_change=lambda unit: state.change(currency=unit))
    if planned:
        layout.note("A company is planned in years. Changing the currency converts nothing.")
        return
    inputs.choice(
        "Time unit",
        base.time_unit,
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
