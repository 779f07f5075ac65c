"""Adopting the claims: what would change, what else the visitor may ask for, and the click that does it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ruin_core.results import is_pending
from ruinboard import wording
from ruinboard.content.claims.source import Source
from ruinboard.content.figures import Answer
from ruinboard.site import inputs, layout
from ruinboard.site.claims import adoption, preview
from ruinboard.site.claims.draft import INSURER, Draft
from ruinboard.site.session import changes, state
from ruinboard.workspace import Workspace


def show(draft: Draft) -> None:
    before, after, file = draft.before, draft.after(draft.parts), draft.file
    keeps_premium = adoption.keeps_premium(before, file.other_changes, into_lines=draft.into != INSURER)
    layout.answer(_answer(draft, after, keeps_premium))
    left, right = st.columns([6, 4], gap="large")
    with right:
        _other_changes(draft, after, keeps_premium)
        recorded = draft.source()
        with st.container(horizontal=True, vertical_alignment="center"):
            if recorded:
                adopt, does = partial(_adopt, draft, recorded[0]), f"Adopt “{file.name}”"
                inputs.button("Adopt these claims", key="claims_adopt", on_click=adopt, type="primary", does=does)
            else:
                st.button("Adopt these claims", key="claims_awaited", disabled=True)
            inputs.button("Back", key="claims_back", on_click=partial(setattr, file, "reviewing", False))
        layout.note("You can undo this at the top of the sidebar.")
    with left:
        for warning in preview.misfits(before, after, file.other_changes, draft.found.ledger.currency):
            layout.warn(warning)
        table = preview.changes(before, after)
        if table.rows:
            layout.table(table)
        layout.note("All else stays as it is: the limit, reinsurance, stresses and each model's own assumptions.")


def _answer(draft: Draft, after: Workspace, keeps_premium: bool) -> Answer:
    if keeps_premium:
        premium = "Premiums stay as they are."
    elif draft.other_changes.margin is None:
        premium = "The premium follows them, so that the margin stays."
    else:
        premium = f"The premium is set for a margin of {wording.percent(draft.other_changes.margin)}."
    currency, chosen = after.base.currency, draft.chosen
    needs = f"The capital needed is {chosen.text(currency)}; " if chosen and not is_pending(chosen.needed) else ""
    held = f"{'the' if needs else 'The'} capital held is {wording.money(after.base.capital, currency)}."
    return Answer(f"Adopting puts the claims of “{draft.file.name}” on every page. {premium}", needs + held)


def _other_changes(draft: Draft, after: Workspace, keeps_premium: bool) -> None:
    file, base, found = draft.file, after.base, draft.found
    layout.subheading("Change as well, if you wish")
    left, right = st.columns([2, 1])
    with left:
        inputs.text("Name", base.name, key="claims_wish_name", on_change=lambda name: file.change_as_well(name=name))
        inputs.number(
            "Your capital",
            base.capital,
            key="claims_wish_capital",
            on_change=lambda held: file.change_as_well(capital=held),
        )
    with right:
        inputs.text(
            "Currency", base.currency, key="claims_wish_unit", on_change=lambda unit: file.change_as_well(currency=unit)
        )
        inputs.number(
            "Margin, %",
            round(after.insurer.loading, 4),
            key="claims_wish_margin",
            on_change=lambda margin: file.change_as_well(margin=margin),
            percent=True,
            help="Before reinsurance. In a company it is set for the lines that take the file's claims.",
        )
    own = {"name": found.name} | ({"currency": found.ledger.currency} if found.ledger.currency else {})
    if any(getattr(base, field) != value for field, value in own.items()):
        label = f"Take the file's {' and '.join(own)}: {', '.join(own.values())}"
        inputs.button(label, key="claims_labels", on_click=partial(file.change_as_well, **own))
    inputs.toggle(
        "Keep the premium, not the margin",
        keeps_premium,
        key="claims_keep_premium",
        on_change=lambda keep: file.change_as_well(premium="premium" if keep else "margin", margin=None),
    )
    company = draft.before.company
    taken = {adoption.line_called(company, part.line) for part in draft.parts} if company else set()
    if company and draft.into != INSURER and set(company.lines) - taken:
        inputs.toggle(
            "Remove the company's other lines",
            file.other_changes.only_these_lines,
            key="claims_only",
            on_change=lambda only: file.change_as_well(only_these_lines=only),
        )


def _adopt(draft: Draft, source: Source) -> None:
    if not changes.has_unseen_refusal("claims_wish"):
        draft.adopt(source)


def complete_record(draft: Draft) -> bool:
    """Add to an adopted source what has been worked out since the click. Returns whether nothing is still to come."""
    if not (recorded := draft.source()):
        return False
    source, is_complete = recorded
    with state.changing():
        held = state.workspace().source
        is_news = held is not None and held.books == source.books and source.terms != "" and held != source
        if is_news:
            state.store(replace(state.workspace(), source=source))
    if is_news:
        st.rerun()  # The address is written before the page.
    return is_complete
