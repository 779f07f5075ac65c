"""The page once a file has been read."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from ruin_core import RuinError
from ruinboard import wording
from ruinboard.content.claims import by_line, cautions, sentences, study, tails
from ruinboard.content.claims.study import Study
from ruinboard.content.figures import Answer, Figure
from ruinboard.site import inputs, layout
from ruinboard.site.claims import file_controls, review, tabs
from ruinboard.site.claims.draft import Draft
from ruinboard.site.claims.open_file import ClaimsFile
from ruinboard.site.session import state

_MOST_WARNINGS = 4
_TABS = "claims_tab"
_UNMATCHED = Answer(
    "The file has lines that your company lacks, or calls by another name.",
    "Say which is which, so that no business is counted twice.",
    "unsure",
)


def show(file: ClaimsFile, found: Study) -> None:
    try:
        _show(file, found)
    except RuinError as error:  # The input that caused it may not have been drawn, so offer another way back.
        layout.explain(error)
        inputs.button("Go back to the usual choices", key="claims_reset", on_click=file.forget_choices)
        file_controls.settings(file)


def _show(file: ClaimsFile, found: Study) -> None:
    draft, ledger = Draft(file, found), found.ledger
    if file.reviewing and _can_be_adopted(draft) and not state.presenting():
        review.show(draft)
        return
    layout.answer(tails.answer(found, draft.options, draft.currency) if all(draft.matches.values()) else _UNMATCHED)
    layout.figures(_figures(draft))
    with st.container():
        _warn(ledger.warnings)
    main, panel = layout.main_and_panel()
    with main:
        if all(draft.matches.values()):
            layout.chart(tails.chart(draft.options, draft.currency), "main", height=290)
            layout.note(_basis(draft))
        elif layout.ready(books := draft.books):
            layout.table(by_line.table(books))
    if panel is None:
        return
    with panel:
        _panel(draft)
    with st.container():
        _cautions(draft)
    read = (sentences.how_read(ledger), *ledger.notes, sentences.lost_rows(ledger))
    layout.note(f"{' '.join(filter(None, read))} To check or change this, open “The file” below.")
    with st.container():
        if len(draft.parts) > 1 and draft.shown:
            names = {part.line: part.line for part in draft.parts}
            show_line = partial(setattr, file, "line")
            inputs.choice("The tabs show the line", draft.shown.line, names, key="claims_shown", on_change=show_line)
    contents = {
        "The tail": partial(tabs.tail, draft),
        "By year": partial(tabs.years, draft),
        "Lines": partial(tabs.lines, draft),
        "How sure are we?": partial(tabs.certainty, draft),
        "The fits": partial(tabs.fits, draft),
        "The file": partial(file_controls.settings, file),
    }
    if file.tab and _TABS not in st.session_state:  # Streamlit forgets tabs that a run has not drawn.
        st.session_state[_TABS] = file.tab
    file.tab = st.session_state.get(_TABS)
    layout.tabs(contents, _TABS)


def _cautions(draft: Draft) -> None:
    """A threshold or a limit that was noticed, then the warnings on the fit."""
    if notes := dict.fromkeys(text for part in draft.parts for text in cautions.notes(part.study, part.terms)):
        layout.explain(" ".join(notes))
    told = dict.fromkeys(text for each in draft.warnings or () for text in each)
    warnings = [text for text in told if text not in (*draft.found.ledger.warnings, cautions.NEEDS_LARGEST)]
    _warn(warnings[:_MOST_WARNINGS])
    if more := warnings[_MOST_WARNINGS:]:
        layout.fold(sentences.counted(len(more), "more warning"), partial(_warn, more), "claims_warnings")


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        layout.warn(warning)


def _can_be_adopted(draft: Draft) -> bool:
    return bool(draft.terms.days and draft.chosen and draft.chosen.scenario and all(draft.matches.values()))


def _basis(draft: Draft) -> str:
    if not (draft.chosen and draft.chosen.scenario):
        return ""
    stand_in = "" if draft.terms.days else " Until the period is given, the file is taken as one year's claims."
    return tails.basis(draft.chosen.scenario) + stand_in


def _yearly_claims(draft: Draft) -> float:
    return sum(study.yearly_rate(part.study, part.terms) or 0 for part in draft.parts)


def _figures(draft: Draft) -> list[Figure]:
    ledger, terms = draft.found.ledger, draft.terms
    lost = sum(ledger.lost_rows.values())
    pace = Figure("Claims a year", "Not known", "give the period covered")
    if terms.days:
        span = "at today's volume" if terms.recent_volume else f"over {wording.duration(terms.days, 365)}"
        pace = Figure("Claims a year", wording.number(_yearly_claims(draft)) if draft.parts else "…", span)
    indexed = (
        f"claims indexed by {wording.percent(terms.inflation)} a year" if terms.inflation else "with the tail chosen"
    )
    return [
        Figure(
            "Invented claims read" if draft.file.invented else "Claims read",
            f"{len(ledger.amounts):,}",
            f"{sentences.counted(lost, 'row')} left out" if lost else "no claim left out",
        ),
        Figure("Total of claims", wording.money(ledger.total, draft.currency), f"exactly {ledger.total:,.2f}"),
        pace,
        _capital(draft, indexed),
    ]


def _capital(draft: Draft, note: str) -> Figure:
    if not all(draft.matches.values()):
        return Figure("Capital needed", "Not known", "match the lines")
    if draft.chosen and tails.needs_largest(draft.chosen):
        return Figure("Capital needed", "Not known", "give the largest possible claim")
    return Figure("Capital needed", draft.chosen.text(draft.currency) if draft.chosen else "…", note)


def _match_lines(draft: Draft) -> None:
    company = state.workspace().company
    for number, (name, own) in enumerate(draft.matches.items() if company else ()):
        assert company
        lines = {line.name: line.name for line in company.lines}
        options = ({} if own else {"": "Choose…"}) | {name: "A new line"} | lines
        match = partial(draft.file.match, name)
        inputs.choice(f"“{name}” in the file is", own or "", options, key=f"claims_match_{number}", on_change=match)


def _panel(draft: Draft) -> None:
    file, options = draft.file, {option.label: option for option in draft.options}
    if draft.chosen:
        inputs.choice(
            "Claims larger than any seen",
            draft.chosen.label,
            {label: label for label in options},
            key="claims_tail",
            on_change=lambda label: draft.choose_tail(options[label].parts),
            help="The file cannot settle this. The tab “The tail” has the evidence, and finer choices.",
        )
        if len(draft.parts) == 1 and (draft.terms.largest or tails.needs_largest(draft.chosen)):
            tabs.largest_box(draft, draft.parts[0], "claims_end")
    into = partial(setattr, file, "into")
    inputs.choice("Adopt the claims into", draft.into, draft.destinations, key="claims_into", on_change=into)
    _match_lines(draft)
    if draft.found.ledger.days is None:
        tabs.days_box(draft)
    if draft.terms.days is None:
        layout.warn("How many days does the file cover? It has no dates that tell.")
    elif draft.adoption:
        st.success("Every page now uses these claims.", icon=":material/check:")
        layout.page_link("summary")
        if not review.complete_record(draft):
            layout.note("Stay a moment for the Summary to say how unsure the capital is: that is being worked out.")
    elif _can_be_adopted(draft):
        start = partial(setattr, file, "reviewing", True)
        inputs.button("See what adopting changes", key="claims_review", on_click=start, type="primary")
    if count := len({text for each in draft.warnings or () for text in each}):
        layout.note(f"Read the {sentences.counted(count, 'warning')} on this page before you rely on the figures.")
